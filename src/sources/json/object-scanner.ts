import { ESCAPED, FRACTION, INTEGER, MISSING, NESTED, QUOTED, TRUTH } from "../textual/cells.js";
import { StringDictionary } from "../textual/string-dictionary.js";
import type { TextWindow } from "../textual/window.js";
import { findStringEnd, skipFraction, skipInteger, skipSpace, skipString, skipValue, skipWord } from "./skip.js";

const MOST_KEYS = 1 << 16;
const MOST_MEMBERS = 1 << 15;
/** The words kept of each key, with its closing quote and colon. A longer key is looked up each time. */
const KEY_WORDS = 8;

function grown(array: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

/** Finds the members of an object in standard JSON. It expects the key that followed the same key last time. */
export class ObjectScanner {
  /** The name of each key met so far, by its number. */
  readonly names: string[] = [];
  /** The members of the last object, four numbers each: key, kind, start and end. */
  members: Int32Array = new Int32Array(64);
  used = 0;
  /** For each key, the kinds of value that it has had, as bits. */
  readonly kindsSeen: number[] = [];

  private readonly keys = new StringDictionary();
  /** At `key + 1`, the key that followed it; at 0, the first of an object. */
  private following: Int32Array = new Int32Array(17);
  private lengths: Int32Array = new Int32Array(16);
  private words: Int32Array = new Int32Array(16 * KEY_WORDS);
  private keyEnd = 0;

  /** From an opening brace to after the closing one, or -1. Line ends before `linesEnd` are white space. */
  scan(window: TextWindow, at: number, linesEnd: number): number {
    const { bytes, view } = window;
    let { members, following, lengths, words } = this;
    let used = 0;
    let key = -1;
    for (let byte = 44; byte === 44;) {
      if (bytes[++at] !== 34 && bytes[(at = skipSpace(bytes, at, linesEnd))] !== 34) return -1;
      at++;
      const expected = following[key + 1];
      const length = lengths[expected];
      let word = expected * KEY_WORDS;
      let matched = 0;
      for (; matched + 4 < length && view.getInt32(at + matched, true) === words[word]; matched += 4) word++;
      const spare = (matched + 4 - length) << 3;
      if (spare >= 0 && length > 0 && view.getInt32(at + matched, true) << spare === words[word]) {
        key = expected;
        at += length;
      } else {
        if ((key = this.readKey(window, at, linesEnd, key)) < 0) return -1;
        ({ following, lengths, words } = this);
        at = this.keyEnd;
      }

      if ((byte = bytes[at]) <= 32) byte = bytes[(at = skipSpace(bytes, at, linesEnd))];
      let start = at;
      let end: number;
      let kind: number;
      if (byte === 34) {
        end = findStringEnd(view, at + 1);
        kind = bytes[end] === 34 ? QUOTED : ESCAPED;
        if (kind === QUOTED) start++;
        at = kind === QUOTED ? end + 1 : (end = skipString(bytes, view, end));
      } else if (byte <= 57) {
        if ((end = skipInteger(bytes, at)) < 0) return -1;
        at = skipFraction(bytes, end);
        kind = at === end ? INTEGER : FRACTION;
        end = at;
      } else if (byte === 91 || byte === 123) {
        at = end = skipValue(bytes, view, at, linesEnd, 1);
        kind = NESTED;
      } else {
        at = end = skipWord(view, at);
        kind = byte === 110 ? MISSING : TRUTH;
      }
      if (at < 0 || used > MOST_MEMBERS * 4) return -1;
      if (used === members.length) members = this.members = grown(members, used * 2);
      this.kindsSeen[key] |= 1 << kind;
      members[used] = key;
      members[used + 1] = kind;
      members[used + 2] = start;
      members[used + 3] = end;
      used += 4;
      if ((byte = bytes[at]) <= 32) byte = bytes[(at = skipSpace(bytes, at, linesEnd))];
    }
    this.used = used;
    return bytes[at] === 125 ? at + 1 : -1;
  }

  /** Gives the number of the key whose text begins at `at`, and sets `keyEnd` to after its colon. */
  private readKey(window: TextWindow, at: number, linesEnd: number, previous: number): number {
    const { bytes, view } = window;
    const end = skipString(bytes, view, at);
    if (end < 0 || this.names.length >= MOST_KEYS) return -1;
    this.keyEnd = skipSpace(bytes, end, linesEnd) + 1;
    if (bytes[this.keyEnd - 1] !== 58) return -1;
    const key = this.keys.codeOfBytes(window, at, end - 1);
    if (key === this.names.length) this.learnKey(window, at, end);
    this.following[previous + 1] = key;
    return key;
  }

  private learnKey(window: TextWindow, at: number, end: number): void {
    const key = this.names.push(JSON.parse(window.text(at - 1, end)) as string) - 1;
    this.kindsSeen.push(0);
    if (key === this.lengths.length) {
      this.following = grown(this.following, key * 2 + 1);
      this.lengths = grown(this.lengths, key * 2);
      this.words = grown(this.words, key * 2 * KEY_WORDS);
    }
    const length = this.keyEnd - at;
    if (length > KEY_WORDS * 4 || window.bytes.subarray(end, this.keyEnd - 1).some((byte) => byte !== 32)) return;
    this.lengths[key] = length;
    for (let done = 0; done < length; done += 4) {
      this.words[key * KEY_WORDS + done / 4] =
        window.view.getInt32(at + done, true) << (Math.max(done + 4 - length, 0) * 8);
    }
  }
}
