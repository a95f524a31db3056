import { CsvTokenizer } from "../../values/csv/index.js";
import { findByte, lineFinder, type RecordFinder } from "../textual/splitting.js";
import { readBytes, type TextFile } from "../textual/text-file.js";
import { MAX_RECORD_BYTES } from "../textual/window.js";
import type { CsvLayout } from "./layout.js";

const LOOK_AHEAD = 1 << 16;
const SCAN_BYTES = 1 << 20;
const CONVINCING_RECORDS = 16;

/**
 * Finds where to cut a file whose quoted cells may hold line breaks. A line either begins a record or lies in quotes,
 * and reading on under both suppositions soon comes to the same record end, which is then certain. With no quote
 * ahead they never meet. Then lines with the right number of cells are taken for records, unless `isExact`; the reader
 * of the split before checks that. All else is settled by following the quotes from the last cut.
 */
export function csvRecordFinder(file: TextFile, layout: CsvLayout, isExact: boolean): RecordFinder | undefined {
  const { quote, multiLine, lineSeparator = "\n", separator } = layout.options;
  if (lineSeparator !== "\n" || /[^\0-\x7F]/.test(separator + quote) || layout.dataStart > SCAN_BYTES / 2)
    return undefined;
  const nextLine = lineFinder(file);
  if (quote === "" || !multiLine) return nextLine;
  const tokenizer = new CsvTokenizer(layout.options, 0);
  const bytesFrom = (at: number, length: number): Buffer => readBytes(file.path, at, Math.min(at + length, file.size));
  const read = (bytes: Buffer, at: number, inQuotes = false): number =>
    tokenizer.read(bytes, at, bytes.length, false, inQuotes);

  function meetingPoint(bytes: Buffer): number | undefined {
    let [outside, inside] = [0, read(bytes, 0, true)];
    while (outside !== inside && outside >= 0 && inside >= 0) {
      if (outside < inside) outside = read(bytes, outside);
      else inside = read(bytes, inside);
    }
    return outside === inside && outside > 0 ? outside : undefined;
  }

  function looksLikeRecords(bytes: Buffer): boolean {
    for (let [seen, at] = [0, 0]; seen < CONVINCING_RECORDS; seen++) {
      if ((at = read(bytes, at)) < 0 || tokenizer.count !== layout.width) return false;
    }
    return layout.width > 1;
  }

  function followQuotes(line: number, known: number): number {
    if (findByte(file.path, quote.charCodeAt(0), known, line, SCAN_BYTES) === line) return line;
    for (let length = SCAN_BYTES; known < line;) {
      const bytes = bytesFrom(known, length);
      let at = known === 0 && bytes.toString("latin1", 0, 3) === "\xEF\xBB\xBF" ? 3 : 0;
      const first = at;
      for (let next; known + at < line && (next = read(bytes, at)) >= 0;) at = next;
      if (at > first) known += at;
      else if (known + length >= file.size || (length *= 4) > MAX_RECORD_BYTES) return file.size;
    }
    return known;
  }

  return (offset, known) => {
    const line = nextLine(offset);
    if (line === file.size) return line;
    const bytes = bytesFrom(line, LOOK_AHEAD);
    if (!bytes.includes(quote)) return !isExact && looksLikeRecords(bytes) ? line : followQuotes(line, known);
    const met = meetingPoint(bytes);
    return met === undefined ? followQuotes(line, known) : line + met;
  };
}
