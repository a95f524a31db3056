import type { NumberArray } from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import { CodeWriter } from "../../codegen/code-writer.js";
import type { Cells } from "./cells.js";
import { scanBoolean, scanDate, scanFraction, scanInteger, scanTimestamp } from "./scan-values.js";

/** How the usual spellings of a column look. */
export interface UsualSpelling {
  readonly type: SqlType;
  /** The kinds of cell that may be read straight from their bytes. */
  readonly directKinds: number;
  /** As a byte. A point, if left out. */
  readonly decimalMark?: number;
  /** Whether a timestamp with no zone is at UTC. */
  readonly isUtc?: boolean;
}

/** Reads a column's cells into `out` from `row` on, and gives the first row that it cannot read. */
export type NumberLoop = (view: DataView, cells: Cells, first: number, out: NumberArray, row: number) => number;

const INTEGER_BOUNDS: Partial<Record<SqlType["kind"], number>> = { byte: 127, short: 32_767, int: 2 ** 31 - 1 };

/** Code for the value between `start` and `end`, or NaN. */
function valueCode({ type, decimalMark = 46, isUtc }: UsualSpelling, writer: CodeWriter): string {
  const call = (scan: unknown, rest = "end"): string => `${writer.constant(scan)}(view, start, ${rest})`;
  switch (type.kind) {
    case "byte":
    case "short":
    case "int":
    case "long":
      return call(scanInteger);
    case "double":
      return call(scanFraction, `end, ${decimalMark}, -1`);
    case "float":
      return `Math.fround(${call(scanFraction, `end, ${decimalMark}, -1`)})`;
    case "decimal":
      return call(scanFraction, `end, ${decimalMark}, ${type.scale}`);
    case "date":
      return `end - start === 10 ? ${call(scanDate)} : NaN`;
    case "timestampNtz":
      return call(scanTimestamp);
    case "timestamp":
      return `end > start && view.getUint8(end - 1) === 90 ? ${call(scanTimestamp, "end - 1")} : ${isUtc ? call(scanTimestamp) : "NaN"}`;
    case "boolean":
      return call(scanBoolean);
    default:
      return "NaN";
  }
}

/** Each type has a loop of its own, so that V8 inlines its parser and sees one class of array. */
export function numberLoop(spelling: UsualSpelling): NumberLoop {
  const { type, directKinds } = spelling;
  const bound =
    type.kind === "decimal" ? Math.min(10 ** type.precision - 1, Number.MAX_SAFE_INTEGER) : INTEGER_BOUNDS[type.kind];
  const writer = new CodeWriter();
  writer.line("const { starts, ends, kinds, rows } = cells;");
  writer.block(`for (; row < rows && (${directKinds} >> kinds[first + row]) & 1; row++)`, () => {
    writer.line("const start = starts[first + row], end = ends[first + row];");
    writer.line(`const value = ${valueCode(spelling, writer)};`);
    writer.line(`if (${bound === undefined ? "value !== value" : `!(Math.abs(value) <= ${bound})`}) break;`);
    writer.line("out[row] = value;");
  });
  writer.line("return row;");
  return writer.compile(["view", "cells", "first", "out", "row"]);
}
