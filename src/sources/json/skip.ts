// Passes over standard JSON in bytes, checking it. Each function gives the end of a value, or -1 for anything else,
// which is left to the full parser. None passes a line end unless told to, so none passes the end of its window.
import { MAX_JSON_DEPTH } from "../../values/json/parse.js";

/** The first quote, backslash or control character at or after `at`. */
export function findStringEnd(view: DataView, at: number): number {
  for (; ; at += 4) {
    const word = view.getInt32(at, true);
    const found =
      (((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101) | (word - 0x20202020)) &
      ~word &
      0x80808080;
    if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
  }
}

const ESCAPES = new Set(Buffer.from('"\\/bfnrt'));
const isHex = (byte: number): boolean => (byte - 48) >>> 0 <= 9 || ((byte | 32) - 97) >>> 0 <= 5;

/** From inside a string, to after its closing quote. */
export function skipString(bytes: Uint8Array, view: DataView, at: number): number {
  while (bytes[(at = findStringEnd(view, at))] === 92) {
    if (
      bytes[at + 1] === 117 &&
      isHex(bytes[at + 2]) &&
      isHex(bytes[at + 3]) &&
      isHex(bytes[at + 4]) &&
      isHex(bytes[at + 5])
    )
      at += 6;
    else if (ESCAPES.has(bytes[at + 1])) at += 2;
    else return -1;
  }
  return bytes[at] === 34 ? at + 1 : -1;
}

function skipDigits(bytes: Uint8Array, at: number): number {
  const first = at;
  while ((bytes[at] - 48) >>> 0 <= 9) at++;
  return at === first ? -1 : at;
}

export function skipInteger(bytes: Uint8Array, at: number): number {
  if (bytes[at] === 45) at++;
  return bytes[at] === 48 ? at + 1 : skipDigits(bytes, at);
}

/** What may follow a number's whole part. */
export function skipFraction(bytes: Uint8Array, at: number): number {
  if (bytes[at] === 46 && (at = skipDigits(bytes, at + 1)) < 0) return -1;
  if ((bytes[at] | 32) !== 101) return at;
  return skipDigits(bytes, bytes[at + 1] === 45 || bytes[at + 1] === 43 ? at + 2 : at + 1);
}

/** `true`, `false` or `null`. */
export function skipWord(view: DataView, at: number): number {
  const word = view.getInt32(at);
  if (word === 0x74727565 || word === 0x6e756c6c) return at + 4;
  return word === 0x66616c73 && view.getUint8(at + 4) === 101 ? at + 5 : -1;
}

/** Line ends before `linesEnd` are white space too. */
export function skipSpace(bytes: Uint8Array, at: number, linesEnd: number): number {
  for (let byte; (byte = bytes[at]) <= 32; at++) {
    if (byte !== 32 && byte !== 9 && (at >= linesEnd || (byte !== 10 && byte !== 13))) break;
  }
  return at;
}

export function skipValue(bytes: Uint8Array, view: DataView, at: number, linesEnd: number, depth: number): number {
  const first = bytes[at];
  if (first === 34) return skipString(bytes, view, at + 1);
  if (first <= 57) return (at = skipInteger(bytes, at)) < 0 ? -1 : skipFraction(bytes, at);
  if (first !== 91 && first !== 123) return skipWord(view, at);
  if (depth >= MAX_JSON_DEPTH) return -1;
  const closing = first + 2;
  if (bytes[(at = skipSpace(bytes, at + 1, linesEnd))] === closing) return at + 1;
  for (;;) {
    if (first === 123) {
      if (bytes[at] !== 34 || (at = skipString(bytes, view, at + 1)) < 0) return -1;
      if (bytes[(at = skipSpace(bytes, at, linesEnd))] !== 58) return -1;
      at = skipSpace(bytes, at + 1, linesEnd);
    }
    if ((at = skipValue(bytes, view, at, linesEnd, depth + 1)) < 0) return -1;
    if (bytes[(at = skipSpace(bytes, at, linesEnd))] !== 44) return bytes[at] === closing ? at + 1 : -1;
    at = skipSpace(bytes, at + 1, linesEnd);
  }
}

/** Past a comment at `at`, or `at` if there is none. One that is not closed runs to `end`. */
export function skipComment(bytes: Buffer, at: number, end: number): number {
  if (bytes[at] !== 47 || (bytes[at + 1] !== 47 && bytes[at + 1] !== 42)) return at;
  const closing = bytes[at + 1] === 47 ? "\n" : "*/";
  const found = bytes.subarray(0, end).indexOf(closing, at + 2);
  return found < 0 ? end : found + closing.length;
}

/** Where a value ends by its brackets alone, however it breaks the standard, or -1 if it runs past `end`. */
export function extentOf(bytes: Buffer, at: number, end: number): number {
  for (let depth = 0; at < end;) {
    const byte = bytes[at];
    const afterComment = skipComment(bytes, at, end);
    if (afterComment > at) at = afterComment;
    else if (byte === 34 || byte === 39) {
      for (at++; at < end && bytes[at] !== byte; at++) if (bytes[at] === 92) at++;
      at++;
    } else if (byte === 91 || byte === 123) [at, depth] = [at + 1, depth + 1];
    else if (depth === 0) while (++at < end && bytes[at] > 32 && bytes[at] !== 44 && bytes[at] !== 93);
    else if (bytes[at++] === 93 || byte === 125) depth--;
    if (depth === 0) return at < end || (at === end && (byte === 93 || byte === 125)) ? at : -1;
  }
  return -1;
}
