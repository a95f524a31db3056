import { actionSignal } from "../../plan/action-signal.js";
import type { SparkError } from "../../types/errors.js";
import { recordError } from "../files/errors.js";
import type { Fault } from "../format.js";
import { BrokenEncoding, lineAt, textChunks, type TextFile, type TextRange, wholeOf } from "./text-file.js";

export const MAX_RECORD_BYTES = 1 << 28;
/** Room after the text, for the line feed that stops scanners and for reads of several bytes at once. */
const SLACK = 64;

/** A stretch of text that scanners work on. `bytes[end]` is always a line feed, so their loops need no other bound. */
export class TextWindow {
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(this.bytes.buffer);
  /** The start of the first record that has not been read. */
  position = 0;
  end = 0;
  /** Whether no text follows `end`. */
  isLast = false;
  /** The offset of `bytes[0]` in the range's text. */
  origin = 0;

  /** Drops the text before `position`. */
  advance(): void {
    this.bytes.copyWithin(0, this.position, this.end);
    this.origin += this.position;
    this.end -= this.position;
    this.position = 0;
  }

  append(text: Uint8Array): void {
    const needed = this.end + text.length + SLACK;
    if (needed > this.bytes.length) {
      const larger = Buffer.allocUnsafe(this.end === 0 ? needed + (needed >> 4) : needed * 2);
      this.bytes.copy(larger, 0, 0, this.end);
      this.bytes = larger;
      this.view = new DataView(larger.buffer, larger.byteOffset, larger.length);
    }
    this.bytes.set(text, this.end);
    this.end += text.length;
    this.bytes.fill(10, this.end, this.end + SLACK);
  }

  text(from: number, to: number): string {
    return this.bytes.toString("utf8", from, to);
  }
}

/** An error that names the file and the line of an offset in the range's text. */
export async function errorAt(range: TextRange, offset: number, fault: Fault): Promise<SparkError> {
  return recordError(fault, { file: range.file.path, line: await lineAt(range, offset) });
}

const MIN_WINDOW_BYTES = 1 << 16;
const TURN_MILLISECONDS = 20;

/** Shared by all files, since many small ones take as long as a large one. */
let turnEnds = 0;

/** Gives one window again and again, with more text each time. The caller moves `position` past what it has read. */
export async function* windowsOf(range: TextRange): AsyncGenerator<TextWindow> {
  const window = new TextWindow();
  const refuse = (offset: number, reason: string): Promise<SparkError> =>
    errorAt(range, window.origin + offset, { condition: "FAILED_READ_FILE.NO_HINT", reason });
  let wanted = MIN_WINDOW_BYTES;
  try {
    for await (const chunk of textChunks(range)) {
      window.append(chunk);
      // Inference and surveys run on the calling thread, whose timers and sockets must not starve.
      if (performance.now() > turnEnds) {
        await new Promise((resume) => setImmediate(resume));
        turnEnds = performance.now() + TURN_MILLISECONDS;
      }
      actionSignal()?.throwIfAborted();
      if (window.end < wanted) continue;
      yield window;
      window.advance();
      if (window.end > MAX_RECORD_BYTES) {
        throw await refuse(0, `A record is over the limit of ${MAX_RECORD_BYTES >> 20} MiB. Is a quote left open?`);
      }
      // A record that is not yet whole is scanned again from its start, so the window doubles to keep that linear.
      wanted = Math.min(Math.max(MIN_WINDOW_BYTES, window.end * 2), MAX_RECORD_BYTES + 1);
    }
  } catch (error) {
    if (!(error instanceof BrokenEncoding)) throw error;
    throw await refuse(window.end, "The file began as UTF-8, but these bytes are not. Set the option encoding.");
  }
  window.append(new Uint8Array(0));
  window.isLast = true;
  yield window;
}

/** Looks at the start of a file, with more text each time, until `look` gives an answer. It must at the last. */
export async function lookAtStart<T>(file: TextFile, look: (window: TextWindow) => T | undefined): Promise<T> {
  let answer: T | undefined;
  for await (const window of windowsOf(wholeOf(file))) if ((answer = look(window)) !== undefined) break;
  return answer as T;
}
