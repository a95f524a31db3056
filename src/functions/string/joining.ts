import type { Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { STRING, arrayType, type SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { commonTypeOf } from "../../values/coercion.js";
import { plainArguments } from "../bind-arguments.js";
import { differentTypes } from "../bind-errors.js";
import { scalar } from "../define.js";
import { plain } from "../naming.js";
import * as P from "../parameters.js";
import { computed } from "../results.js";
import { allTextOrAllBytes, splicedFrom, textOrBytes, type TextOrBytes } from "./text-or-bytes.js";

const sequence = P.matching<TextOrBytes | readonly Value[], TextOrBytes | readonly unknown[]>(
  "STRING, BINARY or ARRAY",
  ({ kind }) => kind === "string" || kind === "binary" || kind === "array",
  STRING,
);

function ofOneKind(site: CallSite, context: BindContext): readonly Expr[] {
  const args = plainArguments(site);
  if (!args.some(({ type }) => type.kind === "array")) return allTextOrAllBytes()(site, context);
  const types = args.map(({ type }) => type);
  const type = types.every(({ kind }) => kind === "array") && commonTypeOf(types, context.settings.ansi);
  if (!type) throw differentTypes(site.name, args);
  return args.map((arg) => context.cast(arg, type));
}

function concatenatedType(args: readonly Expr[], { settings }: BindContext): SqlType {
  return args.length === 0
    ? STRING
    : commonTypeOf(
        args.map(({ type }) => type),
        settings.ansi,
      )!;
}

const joinBytes = (...parts: Uint8Array[]): Uint8Array => new Uint8Array(Buffer.concat(parts));

/**
 * Joins texts, binary values or arrays end to end. It is NULL if any of them is.
 * @example
 * ```sql
 * SELECT concat('flint', 'set'), concat(array(1), array(2, 3)) -- flintset | [1, 2, 3]
 * ```
 */
export const concat = scalar({
  name: "concat",
  params: [P.rest(sequence as P.Parameter<Value, unknown>)],
  coerce: ofOneKind,
  returns: computed<{ readonly spliced: number }>(concatenatedType),
  inline(args, { type }, writer) {
    if (type.kind === "string") return `(${args.join(" + ") || '""'})`;
    return `${type.kind === "array" ? "[].concat" : writer.constant(joinBytes)}(${args.join(", ")})`;
  },
});

const TEXTS = arrayType(STRING);
const textOrTexts = P.matching<string | readonly (string | null)[], unknown>(
  "STRING or ARRAY<STRING>",
  (type) => (type.kind === "array" ? type.element : type).kind === "string",
  STRING,
  TEXTS,
);

function joinPresent(separator: string, parts: readonly (string | readonly (string | null)[] | null)[]): string | null {
  let joined: string | null = null;
  for (const part of parts) {
    const text = typeof part === "object" && part !== null ? joinPresent(separator, part) : part;
    if (text !== null) joined = joined === null ? text : joined + separator + text;
  }
  return joined;
}

/**
 * Joins texts, and the members of arrays of texts, with a separator between them. Nulls are left out.
 * @example
 * ```sql
 * SELECT concat_ws('-', 'a', NULL, array('b', 'c')) -- a-b-c
 * ```
 */
export const concatWs = scalar({
  name: "concat_ws",
  params: [plain(P.string), P.rest(textOrTexts)],
  returns: STRING,
  seesNulls: true,
  nullable: "ifFirst",
  run: (separator, ...parts) => (separator === null ? null : (joinPresent(separator, parts) ?? "")),
});

/**
 * Reverses the characters of text, the bytes of a binary value or the members of an array.
 * @example
 * ```sql
 * SELECT reverse('flint'), reverse(array(1, 2)) -- tnilf | [2, 1]
 * ```
 */
export const reverse = scalar({
  name: "reverse",
  params: [sequence],
  returns: splicedFrom(0),
  run: (value) => (typeof value === "string" ? [...value].reverse().join("") : value.toReversed()),
});

/**
 * Picks the nth of the arguments after the first, counting from 1. A number out of range is an error, or NULL with
 * ANSI mode off.
 * @example
 * ```sql
 * SELECT elt(2, 'low', 'high') -- high
 * ```
 */
export const elt = scalar({
  name: "elt",
  params: [P.int, textOrBytes, P.rest(textOrBytes)],
  coerce: allTextOrAllBytes((index) => index > 0),
  returns: splicedFrom(1),
  nullable: "maybe",
  seesNulls: true,
  prepare:
    ({ mode }) =>
    (index, ...choices) => {
      if (index === null) return null;
      if (!mode.ansi || (index >= 1 && index <= choices.length)) return choices[index - 1] ?? null;
      throw new SparkError(
        "INVALID_ARRAY_INDEX",
        `\`elt\` has ${choices.length} choices, so ${index} is out of range.`,
      );
    },
});
