import { SparkError } from "../../types/errors.js";
import { CsvTokenizer } from "../../values/csv/index.js";
import { excerpt } from "../../values/text-values.js";
import { unreadable } from "../files/errors.js";
import { BARE, Cells, ESCAPED, MISSING, QUOTED } from "../textual/cells.js";
import type { RecordScanner } from "../textual/records.js";
import type { TextRange } from "../textual/text-file.js";
import type { TextWindow } from "../textual/window.js";
import type { CsvLayout } from "./layout.js";
import { compilePlainLoop, type PlainLoop } from "./plain-loop.js";

const KINDS = { bare: BARE, quoted: QUOTED, escaped: ESCAPED };
const SPACE = 32;

/** Finds cells. One loop takes the records that most files have, and hands each other record to the tokenizer. */
export class CsvScanner implements RecordScanner {
  readonly cells: Cells;
  readonly tokenizer: CsvTokenizer;
  private readonly plainLoop: PlainLoop | undefined;

  constructor(
    private readonly layout: CsvLayout,
    private readonly range: TextRange,
    wanted?: ReadonlySet<number>,
  ) {
    this.cells = new Cells(layout.width, range);
    this.tokenizer = new CsvTokenizer(layout.options, layout.width + 1000);
    this.plainLoop = compilePlainLoop(layout.options, this.cells, wanted);
  }

  scan(window: TextWindow): void {
    const { cells } = this;
    if (this.range.from === 0) {
      window.position = Math.max(window.position, Math.min(this.layout.dataStart - window.origin, window.end));
    }
    do this.plainLoop?.(window, cells);
    while (cells.rows < cells.capacity && window.position < window.end && this.scanAnyRecord(window));
    if (this.layout.options.longestCell !== undefined) this.checkLengths(window, this.layout.options.longestCell);
  }

  private checkLengths({ bytes }: TextWindow, limit: number): void {
    const { cells, tokenizer } = this;
    for (let row = 0; row < cells.rows; row++) {
      if (cells.recordEnds[row] - cells.recordStarts[row] <= limit) continue;
      tokenizer.read(bytes, cells.recordStarts[row], cells.recordEnds[row], true);
      const long = tokenizer.texts().find((text) => text !== null && text.length > limit);
      if (!long) continue;
      const reason = `The cell ${excerpt(long)} has ${long.length} characters, and the option maxCharsPerColumn allows ${limit}.`;
      throw new SparkError("MALFORMED_CSV_RECORD", reason);
    }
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
