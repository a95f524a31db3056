import { SparkError } from "../../types/errors.js";
import { BINARY, LONG, STRING } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { asBuffer } from "../../values/cast-text.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { unsigned } from "./bit-operations.js";

const ALL_BITS = 2n ** 64n - 1n;

const unsignedText = (value: Whole, radix: number): string =>
  (value < 0 ? unsigned(value) : value).toString(radix).toUpperCase();

/**
 * A BIGINT in binary digits. A negative one is in two's complement.
 * @example
 * ```sql
 * SELECT bin(10) -- 1010
 * ```
 */
export const bin = scalar({ name: "bin", params: [P.long], returns: STRING, run: (value) => unsignedText(value, 2) });

/**
 * A BIGINT, or the bytes of text or binary data, in hexadecimal digits.
 * @example
 * ```sql
 * SELECT hex(255), hex('Hi') -- FF | 4869
 * ```
 */
export const hex = scalar({
  name: "hex",
  params: [P.ofTypes<Whole | Uint8Array | string, number | bigint | Uint8Array | string>(LONG, BINARY, STRING)],
  returns: STRING,
  run(value) {
    if (typeof value === "number" || typeof value === "bigint") return unsignedText(value, 16);
    return (typeof value === "string" ? Buffer.from(value) : asBuffer(value)).toString("hex").toUpperCase();
  },
});

/**
 * The bytes that hexadecimal digits stand for, or NULL if the text has anything else.
 * @example
 * ```sql
 * SELECT unhex('4869') -- Hi
 * ```
 */
export const unhex = scalar({
  name: "unhex",
  params: [P.string],
  returns: BINARY,
  nullable: "maybe",
  run: (text) =>
    /^[\da-f]*$/i.test(text) ? new Uint8Array(Buffer.from(text.length % 2 ? `0${text}` : text, "hex")) : null,
});

/** Reads digits up to the first character that is none, as an unsigned 64-bit number. */
function readDigits(text: string, radix: number, ansi: boolean): bigint {
  let value = 0n;
  for (const character of text) {
    const digit = parseInt(character, radix);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(radix) + BigInt(digit);
    if (value <= ALL_BITS) continue;
    if (ansi) throw new SparkError("ARITHMETIC_OVERFLOW", "The number given to `conv` has more than 64 bits.");
    return ALL_BITS;
  }
  return value;
}

function convert(written: string, from: number, to: number, ansi: boolean): string | null {
  const text = written.trim();
  if (text === "" || [from, Math.abs(to)].some((radix) => radix < 2 || radix > 36)) return null;
  const hasMinus = text.startsWith("-");
  const size = readDigits(hasMinus ? text.slice(1) : text, from, ansi);
  const hasTopBit = size >> 63n === 1n;
  if (to > 0) return unsignedText(!hasMinus ? size : hasTopBit ? ALL_BITS : -size, to);
  return (hasMinus || hasTopBit ? "-" : "") + unsignedText(hasTopBit ? -size : size, -to);
}

/**
 * Rewrites a number from one base to another, each from 2 to 36. The result is unsigned, unless its base is given as
 * negative.
 * @example
 * ```sql
 * SELECT conv('ff', 16, 2) -- 11111111
 * ```
 */
export const conv = scalar({
  name: "conv",
  params: [P.string, P.int, P.int],
  returns: STRING,
  nullable: "maybe",
  prepare:
    ({ mode }) =>
    (text, from, to) =>
      convert(text, from, to, mode.ansi),
});
