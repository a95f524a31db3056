// The first half of parsing by a pattern: text to fields, by the strict rules of java.time.
import { offsetStyleOf, wordsOf, type FieldToken, type OffsetStyle, type PatternToken } from "./pattern.js";
import { readZone } from "./zone-names.js";
import { MAX_OFFSET, type Zone } from "./zones.js";

/** Where each letter's value is kept. All offsets share one place. */
// prettier-ignore
export const SLOT = { G: 0, y: 1, M: 2, L: 2, d: 3, D: 4, a: 5, H: 6, k: 7, h: 8, K: 9, m: 10, s: 11, S: 12, X: 13 };
export const SLOT_COUNT = 14;

export interface Fields {
  /** NaN where the text has no such field. Words count from 1, and a fraction is in nanoseconds. */
  readonly values: Float64Array;
  zone: Zone | undefined;
}

/** Gives the position after what it read, or `FAILED`. */
export type Reader = (text: string, at: number, fields: Fields) => number;
const FAILED = -1;

/** A field that comes twice must agree with itself. */
function store({ values }: Fields, slot: number, value: number, end: number): number {
  if (!Number.isNaN(values[slot]) && values[slot] !== value) return FAILED;
  values[slot] = value;
  return end;
}

function digitsAt(text: string, at: number, most: number): number {
  let count = 0;
  while (count < most && text.charCodeAt(at + count) >= 48 && text.charCodeAt(at + count) <= 57) count++;
  return count;
}

function numberAt(text: string, at: number, length: number): number {
  let value = 0;
  for (let i = at; i < at + length; i++) value = value * 10 + text.charCodeAt(i) - 48;
  return value;
}

const MAX_DIGITS = 19;

/** The fewest and the most digits that a field takes. */
function widthOf({ letter, count }: FieldToken): [number, number] {
  if (letter === "S") return [1, count];
  if (count === 1 || (letter === "y" && count > 2)) return [count, MAX_DIGITS];
  return [count, letter === "D" ? 3 : count];
}

/** The digits that a field must leave to the fields right after it, so that `yyyyMMdd` can be read. */
function reservedBy(following: readonly PatternToken[]): number {
  let total = 0;
  for (const token of following) {
    if (token.kind !== "field" || !(token.letter in SLOT) || token.letter === "X" || wordsOf(token)) break;
    const [least, most] = widthOf(token);
    if (least !== most) break;
    total += most;
  }
  return total;
}

function numberReader(token: FieldToken, slot: number, following: readonly PatternToken[]): Reader {
  const { letter, count } = token;
  const [least, most] = widthOf(token);
  const reserved = least === most || letter === "S" ? 0 : reservedBy(following);
  const isSigned = letter === "y" && count !== 2;
  const base = letter === "y" && count === 2 ? 2000 : 0;
  return (text, at, fields) => {
    const sign = isSigned && (text[at] === "-" || text[at] === "+") ? text[at] : "";
    const start = at + sign.length;
    const available = digitsAt(text, start, most + reserved);
    if (available < least) return FAILED;
    const length = Math.max(least, available - reserved);
    // A year of more digits than its four or more letters must have a plus sign, and no other may.
    if (isSigned && sign !== "-" && (sign === "+") !== (count >= 4 && length > count)) return FAILED;
    const size = numberAt(text, start, length);
    const value = letter === "S" ? size * 10 ** (9 - length) : base + (sign === "-" ? -size : size);
    return store(fields, slot, value, start + length);
  };
}

function hasWordAt(text: string, at: number, word: string): boolean {
  return text.startsWith(word, at) || text.slice(at, at + word.length).toLowerCase() === word.toLowerCase();
}

function offsetReader({ prefix, zero, separator, padsHours, least, most }: OffsetStyle): Reader {
  const parts = ["", ""].map((_, index) =>
    index + 2 > most ? "" : `(?:${separator}([0-5]\\d))${index + 2 > least ? "?" : ""}`,
  );
  const pattern = new RegExp(`${prefix}([+-])(\\d\\d${padsHours ? "" : "?"})${parts.join("")}`, "iy");
  return (text, at, fields) => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (!match) return hasWordAt(text, at, zero) ? store(fields, SLOT.X, 0, at + zero.length) : FAILED;
    const size = Number(match[2]) * 3600 + Number(match[3] ?? 0) * 60 + Number(match[4] ?? 0);
    return size > MAX_OFFSET ? FAILED : store(fields, SLOT.X, match[1] === "-" ? -size : size, pattern.lastIndex);
  };
}

function zoneReader(takesNames: boolean): Reader {
  return (text, at, fields) => {
    const found = readZone(text, at, takesNames);
    if (!found) return FAILED;
    fields.zone = found[0];
    return at + found[1];
  };
}

function fieldReader(token: FieldToken, following: readonly PatternToken[]): Reader {
  if (token.letter === "V" || token.letter === "z") return zoneReader(token.letter === "z");
  const style = offsetStyleOf(token);
  if (style) return offsetReader(style);
  const slot = SLOT[token.letter as keyof typeof SLOT];
  const words = wordsOf(token);
  if (!words) return numberReader(token, slot, following);
  return (text, at, fields) => {
    const index = words.findIndex((word) => hasWordAt(text, at, word));
    return index < 0 ? FAILED : store(fields, slot, index + 1, at + words[index].length);
  };
}

function optionalReader(read: Reader): Reader {
  const saved = new Float64Array(SLOT_COUNT);
  return (text, at, fields) => {
    const { zone } = fields;
    saved.set(fields.values);
    const end = read(text, at, fields);
    if (end !== FAILED) return end;
    fields.values.set(saved);
    fields.zone = zone;
    return at;
  };
}

export function readerOf(tokens: readonly PatternToken[]): Reader {
  const readers = tokens.map((token, index): Reader => {
    if (token.kind === "field") return fieldReader(token, tokens.slice(index + 1, index + SLOT_COUNT));
    if (token.kind === "optional") return optionalReader(readerOf(token.tokens));
    return (text, at) => (hasWordAt(text, at, token.text) ? at + token.text.length : FAILED);
  });
  return (text, start, fields) => {
    let at = start;
    for (let i = 0; i < readers.length && at !== FAILED; i++) at = readers[i](text, at, fields);
    return at;
  };
}
