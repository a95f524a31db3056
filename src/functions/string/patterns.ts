import type { Expr } from "../../plan/expression.js";
import { SparkError } from "../../types/errors.js";
import { BOOLEAN, INT, STRING } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { advance, countBefore, lengthOf } from "../../values/text/code-points.js";
import {
  compileJavaRegex,
  eachMatch,
  parseReplacement,
  splitByRegex,
  type JavaRegex,
} from "../../values/text/java-regex.js";
import { likeMatcher } from "../../values/text/like.js";
import { typeMismatch } from "../bind-errors.js";
import { cached } from "../cached.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { arrayOf } from "../results.js";
import type { Optional, SharedSpec } from "../shared-spec.js";

function likeSpec(
  name: string,
  fold: (text: string) => string,
): SharedSpec<readonly [typeof P.string, typeof P.string, Optional<typeof P.string>], typeof BOOLEAN> {
  return {
    name,
    params: [P.string, P.string, P.optional(P.constant(P.string))],
    returns: BOOLEAN,
    options([, , escape]: readonly Expr[]): undefined {
      if (escape?.kind !== "literal" || (escape.value as string | null)?.length === 1) return;
      throw new SparkError("INVALID_ESCAPE_CHAR", `The escape of \`${name}\` must be one character.`);
    },
    prepare({ args: [, , escape] }: Expr) {
      const matcherOf = cached((pattern: string) =>
        likeMatcher(fold(pattern), escape?.kind === "literal" ? (escape.value as string) : "\\"),
      );
      return (text: string, pattern: string) => matcherOf(pattern)(fold(text));
    },
  } as const;
}

/**
 * Tells whether all of a text fits a pattern, in which `%` is any run of characters and `_` is any one. A backslash,
 * or the third argument, escapes them.
 * @example
 * ```sql
 * SELECT like('flintset', 'f_int%') -- true
 * ```
 */
export const like = scalar({
  ...likeSpec("like", (text) => text),
  text: ([text, pattern, escape = "\\"]) => `${text} LIKE ${pattern}${escape === "\\" ? "" : ` ESCAPE '${escape}'`}`,
});

/**
 * Works as `like`, but ignores letter case.
 * @example
 * ```sql
 * SELECT ilike('Flintset', 'fLINT%') -- true
 * ```
 */
export const ilike = scalar({
  ...likeSpec("ilike", (text) => text.toLowerCase()),
  text: ([text, pattern]) => `ilike(${text}, ${pattern})`,
});

/** Gives `run` its second argument compiled. */
function withRegex<A extends unknown[]>(run: (text: string, regex: JavaRegex, ...others: A) => Value) {
  return ({ name }: { name: string }) => {
    const compile = cached((pattern: string) => compileJavaRegex(pattern, name));
    return (text: string, pattern: string, ...others: A) => run(text, compile(pattern), ...others);
  };
}

function firstMatch(text: string, { regex }: JavaRegex): RegExpExecArray | null {
  regex.lastIndex = 0;
  return regex.exec(text);
}

function groupOf(match: RegExpExecArray, { groups }: JavaRegex, group: number): string {
  if (group >= 0 && group < groups.length) return match[groups[group]] ?? "";
  const reason = `The pattern has groups from 0 to ${groups.length - 1}, so there is no group ${group}.`;
  throw new SparkError("INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX", reason);
}

/**
 * Tells whether a Java regular expression matches anywhere in a text.
 * @example
 * ```sql
 * SELECT rlike('flint 42', '[0-9]+$') -- true
 * ```
 */
export const rlike = scalar({
  name: "rlike",
  aliases: ["regexp", "regexp_like"],
  params: [P.string, P.string],
  returns: BOOLEAN,
  text: (args, { name }) => `${name.toUpperCase()}(${args.join(", ")})`,
  prepare: withRegex((text, { regex }) => {
    regex.lastIndex = 0;
    return regex.test(text);
  }),
});

/**
 * Takes a group, by default the first, from the first match of a Java regular expression. With no match it gives empty
 * text.
 * @example
 * ```sql
 * SELECT regexp_extract('size=42', '([a-z]+)=([0-9]+)', 2) -- 42
 * ```
 */
export const regexpExtract = scalar({
  name: "regexp_extract",
  params: [P.string, P.string, P.optional(P.int, 1)],
  returns: STRING,
  prepare: withRegex((text, regex, group: number = 1) => {
    const match = firstMatch(text, regex);
    return match ? groupOf(match, regex, group) : "";
  }),
});

/**
 * Takes a group, by default the first, from every match of a Java regular expression.
 * @example
 * ```sql
 * SELECT regexp_extract_all('a=1 b=2', '([a-z])=') -- [a, b]
 * ```
 */
export const regexpExtractAll = scalar({
  name: "regexp_extract_all",
  params: [P.string, P.string, P.optional(P.int, 1)],
  returns: arrayOf(STRING, true),
  prepare: withRegex((text, regex, group: number = 1) => {
    const found: string[] = [];
    eachMatch(regex.regex, text, 0, (match) => found.push(groupOf(match, regex, group)));
    return found;
  }),
});

/**
 * Takes the first match of a Java regular expression, or NULL if it is missing or empty.
 * @example
 * ```sql
 * SELECT regexp_substr('size=42', '[0-9]+') -- 42
 * ```
 */
export const regexpSubstr = scalar({
  name: "regexp_substr",
  params: [P.string, P.string],
  returns: STRING,
  nullable: "maybe",
  prepare: withRegex((text, regex) => firstMatch(text, regex)?.[0] || null),
});

/**
 * Gives the position from 1 of the first match of a Java regular expression, or 0.
 * @example
 * ```sql
 * SELECT regexp_instr('size=42', '[0-9]') -- 6
 * ```
 */
export const regexpInstr = scalar({
  name: "regexp_instr",
  params: [P.string, P.string, P.optional(P.int, 0)],
  returns: INT,
  prepare: withRegex((text, regex) => countBefore(text, firstMatch(text, regex)?.index ?? -1) + 1),
});

/**
 * Counts the matches of a Java regular expression.
 * @example
 * ```sql
 * SELECT regexp_count('a1 b22 c', '[0-9]+') -- 2
 * ```
 */
export const regexpCount = scalar({
  name: "regexp_count",
  params: [P.string, P.string],
  returns: INT,
  prepare: withRegex((text, { regex }) => {
    let count = 0;
    eachMatch(regex, text, 0, () => count++);
    return count;
  }),
});

function replacer(regex: JavaRegex, replacement: string): (text: string) => string {
  const parts = parseReplacement(replacement, regex);
  if (parts && !/[$\\]/.test(replacement)) return (text) => text.replace(regex.regex, replacement);
  return (text) =>
    text.replace(regex.regex, (...match: (string | undefined)[]) => {
      if (parts)
        return parts.reduce<string>((all, part) => all + (typeof part === "string" ? part : (match[part] ?? "")), "");
      const reason = `The replacement '${replacement}' names no group of the pattern. Write \\$ for a dollar sign.`;
      throw new SparkError("INVALID_REGEXP_REPLACE", reason);
    });
}

/**
 * Replaces every match of a Java regular expression, from a position on. In the replacement, `$1` and `${name}` stand
 * for groups.
 * @example
 * ```sql
 * SELECT regexp_replace('Doe, Jo', '(.+), (.+)', '$2 $1') -- Jo Doe
 * ```
 */
export const regexpReplace = scalar({
  name: "regexp_replace",
  params: [P.string, P.string, P.string, P.optional(P.constant(P.int), 1)],
  returns: STRING,
  options([, , , position]): undefined {
    if (position.kind !== "literal" || position.value === null || (position.value as number) > 0) return;
    throw typeMismatch("VALUE_OUT_OF_RANGE", "regexp_replace", "its position must be 1 or more.");
  },
  prepare({ name }) {
    const replacers = cached((pattern: string) => {
      const regex = compileJavaRegex(pattern, name);
      return cached((replacement: string) => replacer(regex, replacement));
    });
    return (text, pattern, replacement, position = 1) => {
      const replaceIn = replacers(pattern)(replacement);
      if (position === 1) return replaceIn(text);
      const start = advance(text, 0, position - 1);
      return start === text.length ? text : text.slice(0, start) + replaceIn(text.slice(start));
    };
  },
});

function splitCharacters(text: string, limit: number): string[] {
  const restAt = limit > 0 && limit < lengthOf(text) ? advance(text, 0, limit - 1) : text.length;
  return text === "" || restAt < text.length ? [...text.slice(0, restAt), text.slice(restAt)] : [...text];
}

function splitter(pattern: string): (text: string, limit: number) => string[] {
  if (pattern === "") return splitCharacters;
  const { regex } = compileJavaRegex(pattern, "split");
  const plain = /^(?:[^\\.^$|?*+()[{]+|\\(\W))$/.exec(pattern);
  const delimiter = plain?.[1] ?? plain?.[0];
  return (text, limit) => (delimiter && limit <= 0 ? text.split(delimiter) : splitByRegex(text, regex, limit));
}

/**
 * Splits text at each match of a Java regular expression. A limit above 0 is the most parts to give.
 * @example
 * ```sql
 * SELECT split('a1b22c', '[0-9]+'), split('a,b,c', ',', 2) -- [a, b, c] | [a, b,c]
 * ```
 */
export const split = scalar({
  name: "split",
  params: [P.string, P.string, P.optional(P.int, -1)],
  returns: arrayOf(STRING, false),
  prepare() {
    const splitterOf = cached(splitter);
    return (text, pattern, limit = -1) => splitterOf(pattern)(text, limit);
  },
});
