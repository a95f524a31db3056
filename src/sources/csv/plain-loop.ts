import { CodeWriter } from "../../codegen/code-writer.js";
import type { CsvDialect } from "../../values/csv/index.js";
import { BARE, type Cells, QUOTED } from "../textual/cells.js";
import { findByteCode } from "../textual/find-byte-code.js";
import type { TextWindow } from "../textual/window.js";

/** Adds records to the cells up to one that has an escape, a line break in quotes or the wrong width, or may be empty. */
export type PlainLoop = (window: TextWindow, cells: Cells) => void;

/** Wider records are scanned in an inner loop, since V8 does not optimize a very long function. */
const MOST_UNROLLED = 40;

const isOneByte = (text: string): boolean => text.length === 1 && text < "\x80";

function hasText(bytes: Uint8Array, at: number, end: number, separator: number, quote: number): boolean {
  while (at < end && (bytes[at] <= 32 || bytes[at] === separator || bytes[at] === quote)) at++;
  return at < end;
}

/**
 * Compiles the loop for the records that most files have, where the dialect allows one.
 * Only the `wanted` columns are filled in. The dialect's signs are numbers in the code.
 */
export function compilePlainLoop(
  dialect: CsvDialect,
  { width, stride }: Cells,
  wanted?: ReadonlySet<number>,
): PlainLoop | undefined {
  const signs = [dialect.separator, dialect.quote, dialect.escape, dialect.comment];
  if (!signs.every((sign) => sign === "" || isOneByte(sign)) || width === 0) return undefined;
  if (dialect.lineSeparator !== undefined || dialect.trimsLeft || dialect.trimsRight) return undefined;
  const [separator, quote, escape, comment] = signs.map((sign) => (sign === "" ? -1 : sign.charCodeAt(0)));
  const writer = new CodeWriter();

  /** Stops at a line end, or at any other control character but a tab. */
  const findAny = (...bytes: number[]): string =>
    bytes.includes(9) ? findByteCode([], 14) : `for (;; at++) { ${findByteCode(bytes, 14)} if (byte !== 9) break; }`;

  function scanCell(cell: string | undefined): void {
    const keep = (kind: number): string =>
      cell ? `starts[${cell}] = start; ends[${cell}] = at; kinds[${cell}] = ${kind};` : "";
    writer.line(`start = at; ${findAny(separator)}`);
    writer.block(`if (bytes[start] === ${quote})`, () => {
      writer.line(`at = ++start; ${findAny(...new Set([quote, escape].filter((sign) => sign >= 0)))}`);
      writer.line(`if (byte !== ${quote}) break records; ${keep(QUOTED)} byte = bytes[++at];`);
    });
    writer.line(`else { ${keep(BARE)} }`);
  }

  writer.line("const { bytes, view } = window, last = window.end - 1;");
  writer.line("const { starts, ends, kinds, recordStarts, recordEnds, capacity } = cells;");
  writer.line("let row = cells.rows, position = window.position, at = 0, start = 0, byte = 0, word = 0;");
  writer.block("records: for (; row < capacity; row++)", () => {
    writer.line(`const first = bytes[(at = position)]; if (first === ${comment}) break;`);
    const passSeparator = `if (byte !== ${separator}) break records; at++;`;
    if (width > MOST_UNROLLED) {
      writer.block(`for (let cell = row; ; cell += ${stride})`, () => {
        scanCell("cell");
        writer.line(`if (cell >= ${(width - 1) * stride}) break; ${passSeparator}`);
      });
    }
    for (let column = 0; column < width && width <= MOST_UNROLLED; column++) {
      if (column > 0) writer.line(passSeparator);
      scanCell((wanted?.has(column) ?? true) ? `${column * stride} + row` : undefined);
    }
    writer.line("if ((byte !== 10 && byte !== 13) || at >= last) break;");
    const isFilled = `${writer.constant(hasText)}(bytes, position, at, ${separator}, ${quote})`;
    writer.line(`if ((first <= 32 || first === ${separator} || first === ${quote}) && !${isFilled}) break;`);
    writer.line("recordStarts[row] = position; recordEnds[row] = at;");
    writer.line("position = byte === 13 && bytes[at + 1] === 10 ? at + 2 : at + 1;");
  });
  writer.line("cells.rows = row; window.position = position;");
  return writer.compile(["window", "cells"]);
}
