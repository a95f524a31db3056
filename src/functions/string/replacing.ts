import type { Expr } from "../../plan/expression.js";
import { STRING } from "../../types/sql-type.js";
import { plainArguments } from "../bind-arguments.js";
import { typeMismatch, unexpectedType } from "../bind-errors.js";
import { cached } from "../cached.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import type { Optional } from "../shared-spec.js";

/**
 * Replaces every occurrence of a plain text, or removes it if there is no replacement.
 * @example
 * ```sql
 * SELECT replace('a-b-c', '-', '+') -- a+b+c
 * ```
 */
export const replace = scalar({
  name: "replace",
  params: [P.string, P.string, P.optional(P.string, "")],
  returns: STRING,
  run(text, part, replacement = "") {
    if (part === "") return text;
    // JavaScript gives `$` a meaning in a replacement.
    return replacement.includes("$") ? text.split(part).join(replacement) : text.replaceAll(part, replacement);
  },
});

function translationTable(from: string, to: string): Map<string, string> {
  const targets = [...to];
  return new Map([...from].map((character, index) => [character, targets[index] ?? ""] as const).reverse());
}

/**
 * Replaces each character of the second text by the one at its position in the third, or removes it if there is none.
 * @example
 * ```sql
 * SELECT translate('flint', 'fit', 'pa') -- plan
 * ```
 */
export const translate = scalar({
  name: "translate",
  params: [P.string, P.string, P.string],
  returns: STRING,
  prepare() {
    const tables = cached((from: string) => cached((to: string) => translationTable(from, to)));
    return (text, from, to) => {
      const table = tables(from)(to);
      let result = "";
      for (const character of text) result += table.get(character) ?? character;
      return result;
    };
  },
});

/**
 * Puts text in single quotes, with a backslash before each one inside.
 * @example
 * ```sql
 * SELECT quote("it's") -- 'it\'s'
 * ```
 */
export const quote = scalar({
  name: "quote",
  params: [P.string],
  returns: STRING,
  run: (text) => `'${text.replaceAll("'", "\\'")}'`,
});

const maskCharacter = (name: string, fallback: string | null): Optional<typeof P.string> =>
  P.optional(P.constant(P.named(name, P.string)), fallback);

function checkMaskCharacters(args: readonly Expr[]): undefined {
  if (args.slice(1).some((arg) => arg.kind === "literal" && arg.value !== null && (arg.value as string).length !== 1)) {
    throw typeMismatch("INPUT_SIZE_NOT_ONE", "mask", "each replacement must be one character.");
  }
}

/**
 * Hides text: capitals become `X`, small letters `x` and digits `n`, and the rest stays. Four more arguments set the
 * character for each of these kinds, where NULL keeps it.
 * @example
 * ```sql
 * SELECT mask('Card 42-A'), mask('Card 42-A', NULL, NULL, '*') -- Xxxx nn-X | Card **-A
 * ```
 */
export const mask = scalar({
  name: "mask",
  params: [
    P.named("str", P.string),
    maskCharacter("upperChar", "X"),
    maskCharacter("lowerChar", "x"),
    maskCharacter("digitChar", "n"),
    maskCharacter("otherChar", null),
  ],
  coerce(site) {
    const args = plainArguments(site);
    const index = args.findIndex(({ type }) => type.kind !== "string" && type.kind !== "null");
    if (index >= 0) throw unexpectedType("mask", index, "STRING", args[index]);
    return args;
  },
  options: checkMaskCharacters,
  returns: STRING,
  seesNulls: true,
  nullable: "ifFirst",
  isNullable: () => true,
  run: (text, upper, lower, digit, other) =>
    text?.replace(
      /(\p{Lu})|(\p{Ll})|(\p{Nd})|./gsu,
      (one, isUpper, isLower, isDigit) => (isUpper ? upper : isLower ? lower : isDigit ? digit : other) ?? one,
    ) ?? null,
});
