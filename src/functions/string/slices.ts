import { SparkError } from "../../types/errors.js";
import { STRING } from "../../types/sql-type.js";
import { lengthOf, substringOf } from "../../values/text/code-points.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { allTextOrAllBytes, forTextOrBytes, splicedFrom, textOrBytes } from "./text-or-bytes.js";

const TO_THE_END = 2 ** 31 - 1;

/**
 * Takes characters or bytes from a position on, at most as many as a length. Positions count from 1, or back from the
 * end if negative.
 * @example
 * ```sql
 * SELECT substring('flintset', 2, 4), substring('flintset', -3) -- lint | set
 * ```
 */
export const substring = scalar({
  name: "substring",
  aliases: ["substr"],
  params: [textOrBytes, P.int, P.optional(P.int, TO_THE_END)],
  returns: splicedFrom(0),
  prepare: forTextOrBytes(substringOf),
});

/**
 * Takes the first characters or bytes.
 * @example
 * ```sql
 * SELECT left('flintset', 5) -- flint
 * ```
 */
export const left = scalar({
  name: "left",
  params: [textOrBytes, P.int],
  returns: splicedFrom(0),
  prepare: forTextOrBytes((text: string, count: number) => substringOf(text, 1, count)),
});

/**
 * Takes the last characters.
 * @example
 * ```sql
 * SELECT right('flintset', 3) -- set
 * ```
 */
export const right = scalar({
  name: "right",
  params: [P.string, P.int],
  returns: STRING,
  run: (text, count) => (count <= 0 ? "" : substringOf(text, -count, TO_THE_END)),
});

function overlaid(text: string, patch: string, position: number, length: number): string {
  const after = position + (length >= 0 ? length : lengthOf(patch));
  return substringOf(text, 1, position - 1) + patch + substringOf(text, after, TO_THE_END);
}

/**
 * Writes one text over another from a position on. It takes the place of as many characters as it has, or as the last
 * argument says.
 * @example
 * ```sql
 * SELECT overlay('flintset', 'o', 3, 2) -- flotset
 * ```
 */
export const overlay = scalar({
  name: "overlay",
  params: [textOrBytes, textOrBytes, P.int, P.optional(P.int, -1)],
  coerce: allTextOrAllBytes((index) => index < 2),
  returns: splicedFrom<0 | 1>(0),
  prepare: forTextOrBytes(overlaid),
});

function upToDelimiter(text: string, delimiter: string, count: number): string {
  if (delimiter === "" || count === 0) return "";
  let at = count > 0 ? -1 : text.length - delimiter.length + 1;
  for (let left = Math.abs(count); left > 0; left--) {
    at = count > 0 ? text.indexOf(delimiter, at + 1) : at > 0 ? text.lastIndexOf(delimiter, at - 1) : -1;
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
}

/**
 * Takes the text before the nth delimiter or, for a negative count, the text after the nth from the end.
 * @example
 * ```sql
 * SELECT substring_index('a/b/c', '/', 2), substring_index('a/b/c', '/', -1) -- a/b | c
 * ```
 */
export const substringIndex = scalar({
  name: "substring_index",
  params: [P.string, P.string, P.int],
  returns: STRING,
  run: upToDelimiter,
});

/**
 * Splits at a plain delimiter and takes one part, counting from 1, or back from the end if negative. A missing part is
 * empty.
 * @example
 * ```sql
 * SELECT split_part('a/b/c', '/', 2) -- b
 * ```
 */
export const splitPart = scalar({
  name: "split_part",
  params: [P.string, P.string, P.int],
  returns: STRING,
  run(text, delimiter, part) {
    if (part === 0) throw new SparkError("INVALID_INDEX_OF_ZERO", "`split_part` counts parts from 1, not from 0.");
    return (delimiter === "" ? [text] : text.split(delimiter)).at(part > 0 ? part - 1 : part) ?? "";
  },
});
