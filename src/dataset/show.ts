import type { EvalMode } from "../types/settings.js";
import type { SqlType } from "../types/sql-type.js";
import type { MapValue, Value } from "../types/value.js";
import { toText } from "../values/cast.js";
import { engineRows } from "./actions.js";
import type { ActionOptions } from "./analysis.js";
import { checkCount, limit } from "./plans.js";
import type { Query } from "./query.js";
import { drawRecords, drawTable, fitCell, measureFor, printable, sparkWidth } from "./table-text.js";

/**
 * How `show` prints.
 * @example
 * ```ts
 * await spark.range(100).show({ numRows: 3, truncate: false, vertical: true });
 * ```
 */
export interface ShowOptions extends ActionOptions {
  /** The most rows to print: 20 if left out, and all with `Infinity`. */
  readonly numRows?: number | undefined;
  /** The most characters in a cell: 20 if left out or true. With false or 0, cells are whole and stand to the left. */
  readonly truncate?: boolean | number | undefined;
  /** Whether to print a line for each value, not a table. */
  readonly vertical?: boolean | undefined;
}

/** An options object, or Spark's `numRows`, `truncate` and `vertical` in turn. */
export type ShowArguments =
  [options?: ShowOptions] | [truncate: boolean] | [numRows: number, truncate?: boolean | number, vertical?: boolean];

const DEFAULT_ROWS = 20;
const DEFAULT_WIDTH = 20;

type Format = (value: Value) => string;

/** As a cast to string, but for NULL and for binary. */
function formatter(type: SqlType, mode: EvalMode): Format {
  const present = presentFormatter(type, mode);
  return (value) => (value === null ? "NULL" : present(value));
}

function presentFormatter(type: SqlType, mode: EvalMode): Format {
  switch (type.kind) {
    case "binary":
      return (bytes) =>
        `[${Array.from(bytes as Uint8Array, (byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ")}]`;
    case "array": {
      const element = formatter(type.element, mode);
      return (items) => `[${(items as Value[]).map((item) => element(item)).join(", ")}]`;
    }
    case "map": {
      const [key, value] = [formatter(type.key, mode), formatter(type.value, mode)];
      return (map) =>
        `{${(map as MapValue).keys.map((item, index) => `${key(item)} -> ${value((map as MapValue).values[index])}`).join(", ")}}`;
    }
    case "struct": {
      const fields = type.fields.map((field) => formatter(field.type, mode));
      return (struct) => `{${fields.map((format, index) => format((struct as Value[])[index])).join(", ")}}`;
    }
    default:
      // In ANSI mode a decimal is never written with an exponent.
      return toText(type, { ansi: true, timeZone: mode.timeZone });
  }
}

function optionsOf([first, truncate, vertical]: ShowArguments): ShowOptions {
  if (typeof first === "boolean") return { truncate: first };
  return typeof first === "object" ? first : { numRows: first, truncate, vertical };
}

/** @internal For a terminal, cells are aligned as it draws them. Otherwise the text is exactly Spark's. */
export async function showString(query: Query, args: ShowArguments, isForTerminal = false): Promise<string> {
  const options = optionsOf(args);
  const { numRows = DEFAULT_ROWS, truncate = true, vertical = false } = options;
  const width = truncate === true ? DEFAULT_WIDTH : Number(truncate);
  const isLimited = numRows < 2 ** 31 - 1 || Number.isNaN(numRows);
  const wanted = isLimited ? limit(query.plan, checkCount("The number of rows", numRows, 0) + 1) : query.plan;
  const { plan, rows } = await engineRows(query, wanted, options);

  const formats = plan.output.map(({ type }) => formatter(type, query.engine.conf.settings()));
  const names = plan.output.map(({ name }) => printable(name));
  const cells = rows.slice(0, numRows).map((row) => row.map((value, index) => fitCell(formats[index](value), width)));
  const measure = isForTerminal ? await measureFor([names, ...cells]) : sparkWidth;
  const text = vertical ? drawRecords(names, cells, measure) : drawTable(names, cells, width > 0, measure);
  if (vertical && cells.length === 0) return "(0 rows)";
  return rows.length > numRows ? `${text}only showing top ${numRows} ${numRows === 1 ? "row" : "rows"}` : text;
}
