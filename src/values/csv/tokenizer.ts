import type { CsvDialect } from "./options.js";

/** How a cell was written: with no quotes; in quotes, which its bounds leave out; or so that it must be unescaped. */
export type CellForm = "bare" | "quoted" | "escaped";

const [LF, CR, SPACE] = [10, 13, 32];

/** Cuts UTF-8 into records and cells, in any dialect. After `read`, its members describe that record. */
export class CsvTokenizer {
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly forms: CellForm[] = [];
  /** Where the record's text ends, before its line end. */
  recordEnd = 0;
  /** A line of nothing but white space, or a comment. */
  kind: "cells" | "blank" | "comment" = "cells";
  isQuoteOpen = false;
  /** Whether a quoted cell had a quote that neither closed it nor was escaped. */
  hasStrayQuote = false;

  private readonly separator: Buffer;
  private readonly quote: Buffer;
  private readonly escape: Buffer;
  private readonly escapeOfEscape: Buffer;
  private readonly comment: Buffer;
  private readonly lineSeparator: Buffer | undefined;
  private bytes: Buffer = Buffer.alloc(0);
  private end = 0;

  /** Cells past `mostCells` are counted but not kept. */
  constructor(
    private readonly dialect: CsvDialect,
    private readonly mostCells = Infinity,
  ) {
    this.separator = Buffer.from(dialect.separator);
    this.quote = Buffer.from(dialect.quote);
    this.escape = Buffer.from(dialect.escape);
    this.escapeOfEscape = Buffer.from(dialect.escapeOfEscape);
    this.comment = Buffer.from(dialect.comment);
    this.lineSeparator = dialect.lineSeparator === undefined ? undefined : Buffer.from(dialect.lineSeparator);
  }

  /**
   * Reads the record at `at`, and gives the start of the next, or -1 if it needs text beyond `end`.
   * With `inQuotes`, it reads on from the middle of a quoted cell.
   */
  read(bytes: Buffer, at: number, end: number, isLast: boolean, inQuotes = false): number {
    const start = at;
    this.bytes = bytes;
    this.end = end;
    this.count = 0;
    this.isQuoteOpen = this.hasStrayQuote = false;
    const isComment = !inQuotes && this.has(this.comment, at);
    if (isComment) while (at < end && this.lineEndAt(at) === 0) at++;
    else {
      at = inQuotes ? this.quotedCell(at) : this.cell(at);
      while (this.has(this.separator, at)) at = this.cell(at + this.separator.length);
    }
    this.recordEnd = at;
    this.kind = isComment ? "comment" : this.count === 1 && this.skipBlanks(start) >= at ? "blank" : "cells";
    const next = at + this.lineEndAt(at);
    // A CR at the very end may be half of a CR LF.
    return !isLast && (at >= end || (next >= end && bytes[end - 1] === CR)) ? -1 : next;
  }

  /** The text of a cell of the last record, or null if it is empty and has no quotes. */
  text(cell: number): string | null {
    const [start, end, form] = [this.starts[cell], this.ends[cell], this.forms[cell]];
    const text = this.bytes.toString("utf8", start, end);
    return form === "escaped" ? this.unescape(text) : form === "bare" && text === "" ? null : text;
  }

  texts(): (string | null)[] {
    return Array.from({ length: Math.min(this.count, this.mostCells) }, (_, cell) => this.text(cell));
  }

  /** The value of an `escaped` cell, from its text with the quotes. */
  unescape(text: string): string {
    const { quote, escape, escapeOfEscape } = this.dialect;
    const inner = text.slice(1, text.length > 1 && text.endsWith(quote) ? -1 : undefined);
    if (escape === quote || escape === "") return escape === "" ? inner : inner.replaceAll(quote + quote, () => quote);
    const pieces = (escapeOfEscape ? inner.split(escapeOfEscape + escape) : [inner]).map((piece) =>
      piece.replaceAll(escape + quote, () => quote),
    );
    return pieces.join(escape);
  }

  private has(token: Buffer, at: number): boolean {
    if (this.bytes[at] !== token[0] || token.length === 0 || at + token.length > this.end) return false;
    for (let index = 1; index < token.length; index++) if (this.bytes[at + index] !== token[index]) return false;
    return true;
  }

  /** The length of the line end at `at`, or 0. */
  private lineEndAt(at: number): number {
    if (at >= this.end) return 0;
    if (this.lineSeparator) return this.has(this.lineSeparator, at) ? this.lineSeparator.length : 0;
    if (this.bytes[at] === CR) return at + 1 < this.end && this.bytes[at + 1] === LF ? 2 : 1;
    return this.bytes[at] === LF ? 1 : 0;
  }

  private endsCell(at: number): boolean {
    return at >= this.end || this.has(this.separator, at) || this.lineEndAt(at) > 0;
  }

  private skipBlanks(at: number): number {
    while (this.bytes[at] <= SPACE && !this.endsCell(at)) at++;
    return at;
  }

  private keep(start: number, end: number, form: CellForm): void {
    if (this.count < this.mostCells) {
      this.starts[this.count] = start;
      this.ends[this.count] = end;
      this.forms[this.count] = form;
    }
    this.count++;
  }

  private cell(at: number): number {
    if (this.dialect.trimsLeft) at = this.skipBlanks(at);
    return this.has(this.quote, at) ? this.quotedCell(at + this.quote.length) : this.bareCell(at, at);
  }

  private bareCell(start: number, at: number): number {
    const { bytes } = this;
    const [separator, lineEnd] = [this.separator[0], this.lineSeparator?.[0] ?? LF];
    for (; at < this.end; at++) {
      const byte = bytes[at];
      if ((byte === separator || byte === lineEnd || byte === CR) && this.endsCell(at)) break;
    }
    let end = at;
    if (this.dialect.trimsRight) while (end > start && bytes[end - 1] <= SPACE) end--;
    this.keep(start, end, "bare");
    return at;
  }

  private quotedCell(start: number): number {
    const { bytes, quote, escape, escapeOfEscape, dialect } = this;
    const opening = start - quote.length;
    let isEscaped = false;
    let at = start;
    for (; at < this.end && (dialect.multiLine || this.lineEndAt(at) === 0); at++) {
      if (bytes[at] !== quote[0] && bytes[at] !== escape[0] && bytes[at] !== escapeOfEscape[0]) continue;
      if (this.has(escape, at) && this.has(quote, at + escape.length)) {
        isEscaped = true;
        at += escape.length;
      } else if (this.has(escapeOfEscape, at) && this.has(escape, at + escapeOfEscape.length)) {
        isEscaped = true;
        at += escapeOfEscape.length;
      } else if (this.has(quote, at)) {
        const after = this.skipBlanks(at + quote.length);
        if (this.endsCell(after)) {
          if (isEscaped) this.keep(opening, at + quote.length, "escaped");
          else this.keep(start, at, "quoted");
          return after;
        }
        this.hasStrayQuote = true;
        if (dialect.unescapedQuotes !== "STOP_AT_CLOSING_QUOTE") return this.cellWithStrayQuote(opening, at);
      }
    }
    this.isQuoteOpen = true;
    if (isEscaped) this.keep(opening, at, "escaped");
    else this.keep(start, at, "quoted");
    return at;
  }

  /** As in Spark, the cell is then taken as it stands, quotes and all, up to the next separator. */
  private cellWithStrayQuote(opening: number, at: number): number {
    const next = this.bareCell(opening, at);
    if (this.dialect.unescapedQuotes === "SKIP_VALUE" && this.count <= this.mostCells) {
      this.ends[this.count - 1] = opening;
    }
    return next;
  }
}

/** The cells of one record given as text. An empty cell with no quotes is null. */
export function splitRecord(text: string, tokenizer: CsvTokenizer): (string | null)[] {
  const bytes = Buffer.from(text);
  tokenizer.read(bytes, 0, bytes.length, true);
  return tokenizer.texts();
}
