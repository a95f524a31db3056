// The arguments that the JSON and CSV functions share: a schema and options, both constants.
import type { Expr, Literal } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { parseTypeOrSchema } from "../../sql/index.js";
import { DataType } from "../../types/data-types.js";
import { SparkError } from "../../types/errors.js";
import { containsType, type SqlType } from "../../types/sql-type.js";
import type { MapValue } from "../../types/value.js";
import { withNullableMembers } from "../../values/coercion.js";
import { lowerCaseKeys, type Options } from "../../values/options.js";
import { excerpt } from "../../values/text-values.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { isFoldable, textOf } from "../calls.js";
import * as P from "../parameters.js";

/** Spark casts nothing to text for these functions. */
export const documentText = P.matching<string, string>("STRING", ({ kind }) => kind === "string" || kind === "null");

// `schemaOf` and `optionsOf` check these, since Spark has conditions of its own for them.
export const schemaText = { ...P.any, expected: "STRING" };
export const formatOptions = P.optional(P.constant({ ...P.any, expected: "MAP" }));

/** These functions name their column after the first argument alone. */
export const firstArgumentText = ([first]: readonly string[], { name }: CallSite): string => `${name}(${first})`;

export function optionsOf(arg: Expr | undefined, context: BindContext): Options {
  if (!arg) return {};
  const { type } = arg;
  if (type.kind !== "map") {
    const reason = `Options must be a map() of constants, but are "${textOf(arg)}".`;
    throw new SparkError("INVALID_OPTIONS.NON_MAP_FUNCTION", reason);
  }
  if (type.key.kind !== "string" || type.value.kind !== "string") {
    const reason = `The names and values of options must be text, but they are ${quoteType(type)}.`;
    throw new SparkError("INVALID_OPTIONS.NON_STRING_TYPE", reason);
  }
  const { keys = [], values = [] } = (context.evaluate(arg) as MapValue | null) ?? {};
  const entries = keys.map((key, index) => [key as string, values[index] as string] as const);
  return lowerCaseKeys(entries.filter(([, value]) => value !== null));
}

function parseSchemaText(text: string): SqlType {
  try {
    return text.trimStart().startsWith("{") ? DataType.fromJson(text).sqlType : parseTypeOrSchema(text);
  } catch (cause) {
    // Spark tries the text as a single type last, and reports how that failed.
    const isSingleType = /^\s*\w+\s*(?:[<(]|$)/.test(text);
    if (!(cause instanceof SparkError) || isSingleType || cause.condition === "PARSE_SYNTAX_ERROR") throw cause;
    throw new SparkError("PARSE_SYNTAX_ERROR", `The schema ${excerpt(text)} is not valid. ${cause.reason}`, { cause });
  }
}

/** From DDL or from Spark's JSON for a type. Any member may be missing from the text, so all are nullable. */
export function schemaOf(arg: Expr, context: BindContext): SqlType {
  const text = arg.type.kind === "string" && isFoldable(arg) ? context.evaluate(arg) : null;
  if (text === null) {
    const reason = `A schema must be constant text, such as 'id INT, name STRING', but is "${textOf(arg)}".`;
    throw new SparkError("INVALID_SCHEMA.NON_STRING_LITERAL", reason);
  }
  const type = parseSchemaText(text as string);
  if (containsType(type, (inner) => inner.kind === "string" && inner.bound !== undefined)) {
    throw new SparkError("UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING", "Only a table has CHAR and VARCHAR. Use STRING.");
  }
  return withNullableMembers(type);
}

/** The constant text whose schema is asked for. */
export function sampleOf(functionName: string, arg: Expr): string {
  const { value } = arg as Literal;
  if (value === null) throw typeMismatch("UNEXPECTED_NULL", functionName, "the sample must not be NULL.");
  return value as string;
}
