import {
  type Json,
  JsonArray,
  JsonFault,
  JsonObject,
  type JsonOptions,
  JsonParser,
  parseJson,
} from "../../values/json/index.js";
import type { Fault } from "../format.js";
import { LineReader } from "../textual/lines.js";
import type { TextWindow } from "../textual/window.js";
import { ObjectScanner } from "./object-scanner.js";
import { extentOf, skipComment, skipSpace } from "./skip.js";

export interface JsonLayout {
  /** Whether each line is a record. Otherwise records follow each other, in arrays or not, with any white space. */
  readonly isLines: boolean;
  readonly lineSeparator?: string;
}

/** The scanner holds the record's members; it was parsed; it is bad; or the window has no more. */
export type RecordState = "scanned" | "parsed" | "bad" | "none";

/** Gives a text's records one after another. */
export class JsonRecordReader {
  readonly scanner = new ObjectScanner();
  /** The bounds of the last record. */
  start = 0;
  end = 0;
  parsed = new JsonObject([], [], "");
  fault: Fault = { reason: "" };
  /** Whether the last record was a line of standard JSON, and nothing else. */
  isAfterPlainLine = false;

  private readonly lines: LineReader;
  /** The rest of an array that was on one line, last first. */
  private waiting: Json[] = [];
  private isInArray = false;

  constructor(
    private readonly layout: JsonLayout,
    private readonly options: JsonOptions,
  ) {
    this.lines = new LineReader(layout.lineSeparator);
  }

  next(window: TextWindow): RecordState {
    if (!this.layout.isLines) return this.nextInStream(window);
    const { bytes, position } = window;
    if (bytes[position] === 123 && this.waiting.length === 0 && this.layout.lineSeparator === undefined) {
      const end = this.scanner.scan(window, position, 0);
      const next = bytes[end < 0 ? position : end] === 13 ? end + 1 : end;
      this.isAfterPlainLine = end >= 0 && next < window.end && bytes[next] === 10;
      if (this.isAfterPlainLine) return this.take(window, position, end, next + 1);
    }
    this.isAfterPlainLine = false;
    return this.nextLine(window);
  }

  private take(window: TextWindow, start: number, end: number, next: number): RecordState {
    this.start = start;
    this.end = end;
    window.position = next;
    return "scanned";
  }

  private nextLine(window: TextWindow): RecordState {
    while (this.waiting.length === 0) {
      if (!this.lines.next(window)) return "none";
      const { start, end } = this.lines;
      [this.start, this.end] = [start, end];
      const first = skipSpace(window.bytes, start, 0);
      if (window.bytes[first] === 123 && this.scanner.scan(window, first, 0) === end) return "scanned";
      const text = window.text(start, end);
      const parser = new JsonParser(text, this.options);
      if (parser.atEnd()) continue;
      const json = parser.next();
      if (json instanceof JsonFault) return this.refuse(json.reason);
      // Spark reads no further than a line's first value.
      if (this.options.typed && !/^[\s,]*(\/[/*].*)?$/.test(text.slice(parser.offset))) {
        return this.refuse("The line goes on after its record. Set the option multiLine if it holds several.");
      }
      const isRecords = json instanceof JsonArray && json.items.every((item) => item instanceof JsonObject);
      this.waiting = isRecords ? json.items.toReversed() : [json];
    }
    return this.accept(this.waiting.pop()!);
  }

  private accept(json: Json): RecordState {
    if (!(json instanceof JsonObject)) return this.refuse("The record is not a JSON object.");
    this.parsed = json;
    return "parsed";
  }

  private refuse(reason: string, offset?: number): RecordState {
    this.fault = { reason, offset };
    return "bad";
  }

  /** Moves past white space, commas and the brackets of an array of records. */
  private skipBetweenRecords(window: TextWindow): number {
    const { bytes, end } = window;
    for (let at = window.position; ;) {
      window.position = at = skipSpace(bytes, at, end);
      const afterComment = this.options.allowComments ? skipComment(bytes, at, end) : at;
      if (at >= end || (afterComment >= end && !window.isLast)) return end;
      if (afterComment > at) at = afterComment;
      else if (bytes[at] === 44) at++;
      else if (bytes[at] === (this.isInArray ? 93 : 91)) [at, this.isInArray] = [at + 1, !this.isInArray];
      else return at;
    }
  }

  private nextInStream(window: TextWindow): RecordState {
    const start = this.skipBetweenRecords(window);
    if (start >= window.end) {
      if (!window.isLast || !this.isInArray) return "none";
      this.isInArray = false;
      this.start = this.end = start;
      return this.refuse("The file ends inside an array.");
    }
    const scanned = window.bytes[start] === 123 ? this.scanner.scan(window, start, window.end) : -1;
    if (scanned >= 0) return this.take(window, start, scanned, scanned);
    const extent = extentOf(window.bytes, start, window.end);
    if (extent < 0 && !window.isLast) return "none";
    const end = extent < 0 ? window.end : extent;
    this.take(window, start, end, end);
    const text = window.text(start, end);
    const json = parseJson(text, this.options);
    if (!(json instanceof JsonFault)) return this.accept(json);
    if (extent < 0) this.isInArray = false;
    return this.refuse(json.reason, Buffer.byteLength(text.slice(0, json.offset)));
  }
}

/** Whether a file that begins with this text has a record on each line. */
export function hasRecordALine(window: TextWindow, options: JsonOptions): boolean {
  const { bytes, end } = window;
  let start = skipSpace(bytes, 0, end);
  while (options.allowComments && skipComment(bytes, start, end) > start)
    start = skipSpace(bytes, skipComment(bytes, start, end), end);
  const isArray = bytes[start] === 91;
  if (!isArray && bytes[start] !== 123) return true;
  const lineEnd = bytes.indexOf(10, start);
  // A very long line is read as a stream, which need not hold it whole.
  if (lineEnd >= end && !window.isLast) return false;
  const extent = extentOf(bytes, start, end);
  if (extent >= 0 && extent <= lineEnd) {
    const next = skipSpace(bytes, extent, 0);
    return isArray ? skipSpace(bytes, next, end) < end : !/^,? *\{/.test(window.text(next, Math.min(next + 8, end)));
  }
  // The first line is not a whole record: either the records are indented, or it is damaged.
  if (isArray || (extent >= 0 && !(parseJson(window.text(start, extent), options) instanceof JsonFault))) return false;
  return lineEnd + 1 >= end || (bytes[lineEnd + 1] === 123 && !/\[\s*$/.test(window.text(start, lineEnd)));
}
