import { CodeWriter } from "../../codegen/code-writer.js";
import { type Cells, ESCAPED, FRACTION, INTEGER, MISSING, NESTED, QUOTED, TRUTH } from "../textual/cells.js";
import { FIND_NON_DIGIT_CODE, findByteCode } from "../textual/find-byte-code.js";
import type { TextWindow } from "../textual/window.js";
import type { JsonRecordReader } from "./record-reader.js";
import { skipFraction, skipString, skipValue, skipWord } from "./skip.js";

/** What to do with the value of a key. */
export interface MemberRule {
  /** The kinds of value that the loop may take, as bits. */
  readonly kinds: number;
  /** The first cell of its column, or -1. */
  readonly firstCell: number;
}

/** Takes lines from the window's position for as long as they match, up to `limit`, and gives the row after the last. */
type LineLoop = (window: TextWindow, cells: Cells | undefined, row: number, limit: number) => number;

/** Any integer of this many characters is a long. */
export const SAFE_DIGITS = 18;
const MOST_MEMBERS = 48;
/** Text is compared all at once, so it must be shorter than the room after a window. */
const LONGEST_TEXT = 48;
/** Lines that must go the general way before a loop is compiled. It doubles, in case no pattern holds for long. */
const FIRST_PATIENCE = 64;

/** Code that leaves the loop unless the bytes at `at` are these, and then passes them. The bytes are numbers in it. */
function expectBytes(bytes: Buffer, writer: CodeWriter): void {
  const differences: string[] = [];
  for (let done = 0; done < bytes.length; done += 4) {
    const count = Math.min(4, bytes.length - done);
    const shift = 32 - count * 8;
    differences.push(`(view.getInt32(at + ${done}, true) << ${shift} ^ ${bytes.readUIntLE(done, count) << shift})`);
  }
  writer.line(`if ((${differences.join(" | ")}) !== 0) break;`);
  writer.line(`at += ${bytes.length};`);
}

/** The usual kinds are scanned in place, since V8 inlines only so much into one function. */
function scanValue(usual: number, writer: CodeWriter): void {
  const call = (skip: unknown, args: string): string => `${writer.constant(skip)}(${args})`;
  writer.line("start = at; byte = bytes[at];");
  if (usual === QUOTED || usual === ESCAPED) {
    writer.block("if (byte === 34)", () => {
      writer.line(`at++; ${findByteCode([34, 92], 32)}
      if (byte === 34) { kind = ${QUOTED}; start++; end = at++; }
      else { kind = ${ESCAPED}; if ((end = at = ${call(skipString, "bytes, view, at")}) < 0) break; }`);
    });
  } else if (usual === INTEGER || usual === FRACTION) {
    writer.block(
      "if ((byte - 48) >>> 0 <= 9 || (byte === 45 && ((byte = bytes[at + 1]) - 48) >>> 0 <= 9 && ++at))",
      () => {
        writer.line(`if (byte === 48) byte = bytes[++at]; else { ${FIND_NON_DIGIT_CODE} }
      kind = ${INTEGER};
      if (byte === 46) { end = ++at; ${FIND_NON_DIGIT_CODE} if (at === end) break; kind = ${FRACTION}; }
      if ((byte | 32) === 101) { kind = ${FRACTION}; if ((at = ${call(skipFraction, "bytes, at")}) < 0) break; }
      end = at;`);
      },
    );
  } else {
    writer.block("if ((byte | 32) === 123)", () => {
      writer.line(`kind = ${NESTED}; if ((end = at = ${call(skipValue, "bytes, view, at, 0, 1")}) < 0) break;`);
    });
  }
  writer.line(
    `else { kind = byte === 110 ? ${MISSING} : ${TRUTH}; if ((end = at = ${call(skipWord, "view, at")}) < 0) break; }`,
  );
}

/** A loop for lines that have the keys and spacing of the line that the reader has just scanned. */
function compileLoop(
  window: TextWindow,
  reader: JsonRecordReader,
  ruleOf: (key: number) => MemberRule,
): LineLoop | undefined {
  const { members, used } = reader.scanner;
  if (used > MOST_MEMBERS * 4) return undefined;
  const writer = new CodeWriter();
  writer.line("const { bytes, view } = window, last = window.end - 1;");
  writer.line("const { starts, ends, kinds, recordStarts, recordEnds } = cells ?? {};");
  writer.line("let position = window.position, at = 0, start = 0, end = 0, kind = 0, byte = 0, word = 0;");
  writer.line("for (; row < limit; row++) { at = position;");
  let done = reader.start;
  for (let member = 0; member <= used; member += 4) {
    const [key, kind, start, end] = members.subarray(member, member + 4);
    const quotes = kind === QUOTED ? 1 : 0;
    const text = window.bytes.subarray(done, member < used ? start - quotes : window.position);
    if (text.length > LONGEST_TEXT) return undefined;
    expectBytes(text, writer);
    if (member === used) break;
    done = end + quotes;
    const rule = ruleOf(key);
    // A null says nothing of what the key usually has.
    const usual =
      kind === MISSING
        ? [QUOTED, INTEGER, FRACTION].find((other) => (reader.scanner.kindsSeen[key] >> other) & 1)
        : kind;
    scanValue(usual ?? NESTED, writer);
    if (rule.kinds !== -1)
      writer.line(
        `if (!((${rule.kinds} >> kind) & 1) || (kind === ${INTEGER} && end - start > ${SAFE_DIGITS})) break;`,
      );
    const cell = `[${rule.firstCell} + row]`;
    if (rule.firstCell >= 0) writer.line(`kinds${cell} = kind; starts${cell} = start; ends${cell} = end;`);
  }
  writer.line("if (at > last) break;");
  writer.line(`if (cells) { recordStarts[row] = position; recordEnds[row] = at - ${window.position - reader.end}; }`);
  writer.line("position = at; }");
  writer.line("window.position = position; return row;");
  return writer.compile(["window", "cells", "row", "limit"]);
}

/**
 * Most files give every line the same keys in the same order. A loop compiled for one such line compares the text
 * between values as constants, and takes about half the time of the general scanner.
 */
export class LinePattern {
  private loop: LineLoop | undefined;
  private patience = FIRST_PATIENCE;
  /** Lines that went the general way, less a share of those that the loop took. */
  private misses = 0;

  constructor(
    private readonly reader: JsonRecordReader,
    private readonly ruleOf: (key: number) => MemberRule,
  ) {}

  /** To be called when the reader has scanned a line. It may leave the kinds of the row after the last half set. */
  takeLines(window: TextWindow, cells: Cells | undefined, row: number, limit: number): number {
    if (!this.reader.isAfterPlainLine) return row;
    if (++this.misses > this.patience) {
      this.loop = compileLoop(window, this.reader, this.ruleOf);
      [this.misses, this.patience] = [0, this.patience * 2];
    }
    const next = this.loop?.(window, cells, row, limit) ?? row;
    this.misses = Math.max(0, this.misses - ((next - row) >> 2));
    return next;
  }
}
