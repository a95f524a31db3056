import { literal, type Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { BINARY, STRING } from "../../types/sql-type.js";
import { lengthOf, substringOf } from "../../values/text/code-points.js";
import { plainArguments } from "../bind-arguments.js";
import { cached } from "../cached.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import type { Optional, SharedSpec } from "../shared-spec.js";
import { allTextOrAllBytes, forTextOrBytes, repeatText, splicedFrom, textOrBytes } from "./text-or-bytes.js";

type Side = "BOTH" | "LEADING" | "TRAILING";

const codePointsIn = cached((characters: string) => new Set([...characters].map((one) => one.codePointAt(0))));

function trimmed(text: string, side: Side, characters: string | undefined): string {
  let start = 0;
  let end = text.length;
  if (characters === undefined) {
    if (side !== "TRAILING") while (start < end && text.charCodeAt(start) === 32) start++;
    if (side !== "LEADING") while (end > start && text.charCodeAt(end - 1) === 32) end--;
    return text.slice(start, end);
  }
  const dropped = codePointsIn(characters);
  while (side !== "TRAILING" && dropped.has(text.codePointAt(start)))
    start += text.codePointAt(start)! > 0xffff ? 2 : 1;
  while (side !== "LEADING" && end > start) {
    const width = (text.codePointAt(end - 2) ?? 0) > 0xffff ? 2 : 1;
    if (!dropped.has(text.codePointAt(end - width))) break;
    end -= width;
  }
  return text.slice(start, end);
}

/** SQL gives the characters to drop first, as in `TRIM(characters FROM text)`. */
function trimSpec(
  name: string,
  side: Side,
): SharedSpec<readonly [typeof P.string, Optional<typeof P.string>], typeof STRING> & { swapsArguments: true } {
  return {
    name,
    params: [P.string, P.optional(P.string)],
    swapsArguments: true,
    returns: STRING,
    text: ([first, second]: readonly string[]) =>
      second === undefined ? `${name}(${first})` : `TRIM(${side} ${first} FROM ${second})`,
    run: (first: string, second?: string) =>
      second === undefined ? trimmed(first, side, undefined) : trimmed(second, side, first),
  } as const;
}

/**
 * Drops spaces from both ends. In SQL, other characters to drop come first; in TypeScript they come after the text.
 * @example
 * ```sql
 * SELECT trim('  flint '), trim('*' FROM '*flint**') -- flint | flint
 * ```
 */
export const trim = scalar(trimSpec("trim", "BOTH"));

/**
 * Drops spaces from the start. In SQL, other characters to drop come first; in TypeScript they come after the text.
 * @example
 * ```sql
 * SELECT ltrim('  flint'), ltrim('0', '0070') -- flint | 70
 * ```
 */
export const ltrim = scalar(trimSpec("ltrim", "LEADING"));

/**
 * Drops spaces from the end. In SQL, other characters to drop come first; in TypeScript they come after the text.
 * @example
 * ```sql
 * SELECT rtrim('flint  '), rtrim('0', '0070') -- flint | 007
 * ```
 */
export const rtrim = scalar(trimSpec("rtrim", "TRAILING"));

/**
 * Drops spaces, or any of the given characters, from both ends.
 * @example
 * ```sql
 * SELECT btrim('-+flint+', '+-') -- flint
 * ```
 */
export const btrim = scalar({
  name: "btrim",
  params: [P.string, P.optional(P.string)],
  returns: STRING,
  run: (text, characters) => trimmed(text, "BOTH", characters),
});

function withFiller(site: CallSite, context: BindContext): readonly Expr[] {
  const [value, length, filler] = plainArguments(site);
  const blank = value.type.kind === "binary" ? literal(new Uint8Array(1), BINARY) : literal(" ", STRING);
  return allTextOrAllBytes((index) => index !== 1)({ ...site, args: [value, length, filler ?? blank] }, context);
}

function padSpec(
  name: string,
  join: (text: string, padding: string) => string,
): SharedSpec<
  readonly [typeof textOrBytes, typeof P.int, Optional<typeof textOrBytes>],
  ReturnType<typeof splicedFrom<0 | 2>>
> {
  function padded(text: string, length: number, filler: string): string {
    const missing = length - lengthOf(text);
    if (missing <= 0 || filler === "") return substringOf(text, 1, length);
    return join(text, substringOf(repeatText(filler, Math.ceil(missing / lengthOf(filler))), 1, missing));
  }
  const params = [textOrBytes, P.int, P.optional(textOrBytes)] as const;
  return { name, params, coerce: withFiller, returns: splicedFrom<0 | 2>(0), prepare: forTextOrBytes(padded) };
}

/**
 * Fills text or bytes up to a length at the start, with spaces or zero bytes by default. A longer value is cut.
 * @example
 * ```sql
 * SELECT lpad('7', 3, '0') -- 007
 * ```
 */
export const lpad = scalar(padSpec("lpad", (text, padding) => padding + text));

/**
 * Fills text or bytes up to a length at the end, with spaces or zero bytes by default. A longer value is cut.
 * @example
 * ```sql
 * SELECT rpad('ab', 5, '.-') -- ab.-.
 * ```
 */
export const rpad = scalar(padSpec("rpad", (text, padding) => text + padding));

/**
 * Writes text a number of times.
 * @example
 * ```sql
 * SELECT repeat('ab', 3) -- ababab
 * ```
 */
export const repeat = scalar({ name: "repeat", params: [P.string, P.int], returns: STRING, run: repeatText });

/**
 * Gives a number of spaces.
 * @example
 * ```sql
 * SELECT concat('a', space(3), 'b') -- a   b
 * ```
 */
export const space = scalar({
  name: "space",
  params: [P.int],
  returns: STRING,
  run: (count) => repeatText(" ", count),
});
