import { BATCH_ROWS } from "../../batch/vector.js";
import { CsvTokenizer } from "../../values/csv/index.js";
import { unreadable } from "../files/errors.js";
import { BARE, Cells, ESCAPED, MISSING, QUOTED } from "../textual/cells.js";
import { findControlOr } from "../textual/lines.js";
import type { RecordScanner } from "../textual/records.js";
import type { TextRange } from "../textual/text-file.js";
import type { TextWindow } from "../textual/window.js";
import type { CsvLayout } from "./layout.js";

const KINDS = { bare: BARE, quoted: QUOTED, escaped: ESCAPED };
const [LF, CR, SPACE] = [10, 13, 32];

const isOneByte = (text: string): boolean => text.length === 1 && text < "\x80";

/** Finds cells. One loop takes the records that most files have, and hands each other record to the tokenizer. */
export class CsvScanner implements RecordScanner {
  readonly cells: Cells;
  readonly tokenizer: CsvTokenizer;
  private readonly isPlainDialect: boolean;
  private readonly separator: number;
  private readonly quote: number;
  private readonly comment: number;

  constructor(
    private readonly layout: CsvLayout,
    private readonly range: TextRange,
  ) {
    const { separator, quote, escape, comment, lineSeparator, trimsLeft, trimsRight } = layout.options;
    this.cells = new Cells(layout.width, range.file.compression ? BATCH_ROWS : range.to - range.from);
    this.tokenizer = new CsvTokenizer(layout.options, layout.width + 1000);
    const hasPlainSigns =
      isOneByte(separator) && [quote, escape, comment].every((sign) => sign === "" || isOneByte(sign));
    this.isPlainDialect = hasPlainSigns && lineSeparator === undefined && !trimsLeft && !trimsRight && layout.width > 0;
    this.separator = separator.charCodeAt(0);
    this.quote = quote === "" ? -1 : quote.charCodeAt(0);
    this.comment = comment === "" ? -1 : comment.charCodeAt(0);
  }

  scan(window: TextWindow): void {
    const { cells } = this;
    if (this.range.from === 0) {
      window.position = Math.max(window.position, Math.min(this.layout.dataStart - window.origin, window.end));
    }
    do if (this.isPlainDialect) this.scanPlainRecords(window);
    while (cells.rows < cells.capacity && window.position < window.end && this.scanAnyRecord(window));
  }

  /** Stops at a record that has an escape, a line break in quotes or the wrong number of cells, or may be empty. */
  private scanPlainRecords(window: TextWindow): void {
    const { bytes, view, end } = window;
    const { cells, separator, quote, comment } = this;
    const { starts, ends, kinds, recordStarts, recordEnds, stride, capacity } = cells;
    const lastColumn = (cells.width - 1) * stride;
    const separators = Math.imul(separator, 0x01010101);
    const quotes = Math.imul(quote, 0x01010101);
    const { escape } = this.layout.options;
    const escapeByte = escape === this.layout.options.quote || escape === "" ? -1 : escape.charCodeAt(0);
    const mayBeSkipped = this.layout.skipsEmptyRows || cells.width === 1;
    let row = cells.rows;
    let recordStart = window.position;
    records: while (row < capacity && bytes[recordStart] !== comment) {
      let at = recordStart;
      let byte: number;
      for (let cell = row; ; cell += stride) {
        if (bytes[at] === quote) {
          starts[cell] = ++at;
          while ((byte = bytes[(at = findControlOr(view, at, quotes))]) === 9) at++;
          if (byte !== quote) break records;
          if (escapeByte >= 0)
            for (let inside = starts[cell]; inside < at; inside++) if (bytes[inside] === escapeByte) break records;
          ends[cell] = at;
          kinds[cell] = QUOTED;
          byte = bytes[++at];
        } else {
          starts[cell] = at;
          while ((byte = bytes[(at = findControlOr(view, at, separators))]) !== separator && byte === 9) at++;
          ends[cell] = at;
          kinds[cell] = BARE;
        }
        if (cell - row === lastColumn) break;
        if (byte !== separator) break records;
        at++;
      }
      if ((byte !== LF && byte !== CR) || at + 1 >= end) break;
      if (mayBeSkipped && (starts[row] === ends[row] || bytes[starts[row]] <= SPACE) && this.isEmptyRow(bytes, row))
        break;
      recordStarts[row] = recordStart;
      recordEnds[row++] = at;
      recordStart = byte === CR && bytes[at + 1] === LF ? at + 2 : at + 1;
    }
    cells.rows = row;
    window.position = recordStart;
  }

  private isEmptyRow(bytes: Uint8Array, row: number): boolean {
    const { starts, ends, kinds, stride } = this.cells;
    for (let cell = row; cell < kinds.length; cell += stride) {
      if (kinds[cell] === MISSING) continue;
      for (let at = starts[cell]; at < ends[cell]; at++) if (bytes[at] > SPACE) return false;
    }
    return true;
  }

  private scanAnyRecord(window: TextWindow): boolean {
    const { cells, tokenizer, layout } = this;
    const [start, row] = [window.position, cells.rows];
    const next = tokenizer.read(window.bytes, start, window.end, window.isLast);
    if (next < 0) return false;
    window.position = next;
    if (tokenizer.kind === "comment" || (tokenizer.kind === "blank" && !layout.keepsBlankLines)) return true;
    for (let column = 0, cell = row; column < cells.width; column++, cell += cells.stride) {
      cells.kinds[cell] = column < tokenizer.count ? KINDS[tokenizer.forms[column]] : MISSING;
      cells.starts[cell] = column < tokenizer.count ? tokenizer.starts[column] : 0;
      cells.ends[cell] = column < tokenizer.count ? tokenizer.ends[column] : 0;
    }
    const reason = this.faultOfRecord();
    // A lone "" is a string, as that is how one is written.
    const isText = cells.width === 1 && cells.kinds[row] === QUOTED;
    if (layout.skipsEmptyRows && !isText && this.isEmptyRow(window.bytes, row) && !this.hasExtraText()) return true;
    if (reason !== undefined) cells.noteFault(row, { reason });
    cells.recordStarts[row] = start;
    cells.recordEnds[cells.rows++] = tokenizer.recordEnd;
    return true;
  }

  private hasExtraText(): boolean {
    const { tokenizer, cells } = this;
    return tokenizer.count > cells.width && tokenizer.texts().some((text, at) => at >= cells.width && text?.trim());
  }

  private faultOfRecord(): string | undefined {
    const { tokenizer, layout, range } = this;
    const { multiLine, unescapedQuotes } = layout.options;
    if (tokenizer.isQuoteOpen && multiLine) {
      if (range.to === range.file.size) return "A quote is never closed.";
      throw unreadable(
        range.file.path,
        "a long quoted cell holds what look like records. Set the option multiLine to true.",
      );
    }
    if (tokenizer.hasStrayQuote && (unescapedQuotes === "RAISE_ERROR" || layout.refusesStrayQuotes)) {
      return 'A quoted cell has a quote in it that is not doubled. If a backslash escapes it, set the option escape to "\\".';
    }
    const { count } = tokenizer;
    if (count === layout.width) return undefined;
    if (layout.leastWidth !== undefined && count >= layout.leastWidth && !this.hasExtraText()) return undefined;
    return `The record has ${count} ${count === 1 ? "cell" : "cells"}, and should have ${layout.width}.`;
  }
}
