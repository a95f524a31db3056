import { INT, STRING } from "../../types/sql-type.js";
import { lengthOf } from "../../values/text/code-points.js";
import { remainder } from "../../values/whole.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { textOrBytes, type TextOrBytes } from "./text-or-bytes.js";

/**
 * Turns text to upper case.
 * @example
 * ```sql
 * SELECT upper('Flint') -- FLINT
 * ```
 */
export const upper = scalar({
  name: "upper",
  aliases: ["ucase"],
  params: [P.string],
  returns: STRING,
  inline: ([text]) => `${text}.toUpperCase()`,
});

/**
 * Turns text to lower case.
 * @example
 * ```sql
 * SELECT lower('Flint') -- flint
 * ```
 */
export const lower = scalar({
  name: "lower",
  aliases: ["lcase"],
  params: [P.string],
  returns: STRING,
  inline: ([text]) => `${text}.toLowerCase()`,
});

function titleCase(letter: string): string {
  const code = letter.codePointAt(0)!;
  // These digraphs have a title case of their own, between the upper and the lower.
  if ([0x1c6, 0x1c9, 0x1cc, 0x1f3].includes(code)) return String.fromCharCode(code - 1);
  const [first, ...others] = letter.toUpperCase();
  return first + others.join("").toLowerCase();
}

/**
 * Gives each word a capital first letter, and lower case for the rest. Only spaces part words.
 * @example
 * ```sql
 * SELECT initcap('old FLINT-mine') -- Old Flint-mine
 * ```
 */
export const initcap = scalar({
  name: "initcap",
  params: [P.string],
  returns: STRING,
  run: (text) => text.toLowerCase().replace(/(?<![^ ])[^ ]/gu, titleCase),
});

/**
 * Counts the code points of text, or the bytes of a binary value.
 * @example
 * ```sql
 * SELECT length('naïve') -- 5
 * ```
 */
export const length = scalar({
  name: "length",
  aliases: ["len", "char_length", "character_length"],
  params: [textOrBytes],
  returns: INT,
  inline: ([value], { args }, writer) =>
    args[0].type.kind === "binary" ? `${value}.length` : `${writer.constant(lengthOf)}(${value})`,
});

const byteCount = (value: TextOrBytes): number => Buffer.byteLength(value);

/**
 * Counts the bytes of a binary value, or of text in UTF-8.
 * @example
 * ```sql
 * SELECT octet_length('naïve') -- 6
 * ```
 */
export const octetLength = scalar({ name: "octet_length", params: [textOrBytes], returns: INT, run: byteCount });

/**
 * Counts the bits of a binary value, or of text in UTF-8.
 * @example
 * ```sql
 * SELECT bit_length('ab') -- 16
 * ```
 */
export const bitLength = scalar({
  name: "bit_length",
  params: [textOrBytes],
  returns: INT,
  run: (value) => (byteCount(value) * 8) | 0,
});

/**
 * Gives the code point of the first character, or 0 for empty text.
 * @example
 * ```sql
 * SELECT ascii('Flint') -- 70
 * ```
 */
export const ascii = scalar({
  name: "ascii",
  params: [P.string],
  returns: INT,
  run: (text) => text.codePointAt(0) ?? 0,
});

/**
 * Gives the character whose code is the number modulo 256, or empty text for a negative number.
 * @example
 * ```sql
 * SELECT char(70) -- F
 * ```
 */
export const char = scalar({
  name: "char",
  aliases: ["chr"],
  params: [P.long],
  returns: STRING,
  run: (code) => (code < 0 ? "" : String.fromCharCode(Number(remainder(code, 256)))),
});
