// Passes over a file's cells that come before reading it: for the types of its columns, and for how it spells them.
import { type Field, isDatetime, isIntegral, isNumeric, type SqlType } from "../../types/sql-type.js";
import { cellText, cellTypeInferrer } from "../../values/csv/index.js";
import { patternFor } from "../../values/text-values.js";
import { OrderPoll } from "../spelling/dates.js";
import type { Spelling } from "../spelling/index.js";
import { MarkPoll } from "../spelling/numbers.js";
import { BARE, ESCAPED, MISSING } from "../textual/cells.js";
import { scanRecords } from "../textual/records.js";
import { scanDate, scanFraction, scanInteger, scanTimestamp } from "../textual/scan-values.js";
import { type TextFile, wholeOf } from "../textual/text-file.js";
import type { TextWindow } from "../textual/window.js";
import type { CsvLayout } from "./layout.js";
import { CsvScanner } from "./scanner.js";

/** The text of a cell, or null if it is missing, or is empty and has no quotes. */
export function rawText({ cells, tokenizer }: CsvScanner, window: TextWindow, cell: number): string | null {
  const kind = cells.kinds[cell];
  if (kind === MISSING || (kind === BARE && cells.starts[cell] === cells.ends[cell])) return null;
  const text = window.text(cells.starts[cell], cells.ends[cell]);
  return kind === ESCAPED ? tokenizer.unescape(text) : text;
}

/** Whether bytes are plainly a value of the type, so that no string need be made of them. */
function plainlyFits({ kind }: SqlType, view: DataView, start: number, end: number): boolean {
  if (kind === "date") return end - start === 10 && !Number.isNaN(scanDate(view, start));
  if (kind === "timestamp") return !Number.isNaN(scanTimestamp(view, start, end));
  const first = view.getUint8(start) === 45 ? start + 1 : start;
  if (view.getUint8(first) === 48 && first + 1 < end && view.getUint8(first + 1) !== 46) return false;
  if (kind === "double") return !Number.isNaN(scanFraction(view, start, end, 46, -1));
  return (
    (kind === "int" || kind === "long") &&
    Math.abs(scanInteger(view, start, end)) < (kind === "int" ? 2 ** 31 : Infinity)
  );
}

/** Widens `types` to hold every cell of the file. */
export async function inferTypes(file: TextFile, layout: CsvLayout, types: SqlType[]): Promise<void> {
  const { options } = layout;
  const scanner = new CsvScanner({ ...layout, width: types.length }, wholeOf(file));
  const { cells } = scanner;
  const widen = cellTypeInferrer(options, true);
  const hasPatterns = (options.dateFormat ?? options.timestampFormat) !== undefined;
  for await (const window of scanRecords(wholeOf(file), scanner)) {
    types.forEach((type, column) => {
      const first = column * cells.stride;
      for (let cell = first; cell < first + cells.rows && type.kind !== "string"; cell++) {
        const isPlain =
          !(hasPatterns && isDatetime(type)) && plainlyFits(type, window.view, cells.starts[cell], cells.ends[cell]);
        if (!isPlain) type = widen(type, cellText(rawText(scanner, window, cell), options));
      }
      types[column] = type;
    });
    if (types.every(({ kind }) => kind === "string")) return;
  }
}

/** How much of a file is looked at for a sign of its spelling, where nothing so far reads two ways. */
const SURVEY_BYTES = 1 << 18;
const VOTING_ROWS = 128;

/** Finds a file's decimal mark and the order of its dates, reading as far as that takes. */
export async function settleSpelling(file: TextFile, layout: CsvLayout, fields: readonly Field[]): Promise<Spelling> {
  const { options, positions } = layout;
  const stored = fields
    .map(({ type }, index) => ({ type, column: positions[index] }))
    .filter(({ column }) => column >= 0);
  const numbers = options.decimalMark ? [] : stored.filter(({ type }) => isNumeric(type));
  const dates = stored.filter(({ type }) => isDatetime(type) && patternFor(type, options) === undefined);
  const [marks, orders] = [new MarkPoll(), new OrderPoll()];
  const scanner = new CsvScanner(layout, wholeOf(file));
  const { starts, ends, stride } = scanner.cells;
  // Semicolons are what spreadsheets use where the comma is the decimal mark.
  const expectsCommas = options.separator === ";" && numbers.some(({ type }) => !isIntegral(type));
  let [pollsNumbers, pollsDates] = [numbers.length > 0, dates.length > 0];

  function poll(window: TextWindow, row: number): void {
    for (const { type, column } of pollsNumbers ? numbers : []) {
      const cell = column * stride + row;
      const isDigits = !Number.isNaN(scanInteger(window.view, starts[cell], ends[cell]));
      if (!isDigits) marks.add(rawText(scanner, window, cell) ?? "", isIntegral(type));
    }
    for (const { column } of pollsDates ? dates : []) {
      const cell = column * stride + row;
      if (Number.isNaN(scanDate(window.view, starts[cell]))) orders.add(rawText(scanner, window, cell) ?? "");
    }
  }

  if (!pollsNumbers && !pollsDates) return { decimalMark: options.decimalMark };
  for await (const window of scanRecords(wholeOf(file), scanner)) {
    for (let row = 0; row < scanner.cells.rows && (pollsNumbers || pollsDates); row++) {
      poll(window, row);
      if ((row + 1) % VOTING_ROWS !== 0) continue;
      const isEarly = window.origin + scanner.cells.recordStarts[row] < SURVEY_BYTES;
      const isInDoubt = expectsCommas || marks.hasCommaTie || (marks.hasTie && options.separator !== ",");
      pollsNumbers &&= !marks.isSettled && (isEarly || isInDoubt);
      pollsDates &&= orders.order === undefined && (isEarly || orders.hasTie);
    }
    if (!pollsNumbers && !pollsDates) break;
  }
  return { decimalMark: options.decimalMark ?? marks.mark, dateOrder: orders.order };
}
