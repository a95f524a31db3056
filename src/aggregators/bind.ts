// What all users' functions share when a call of one is bound.
import { type Codec, hasUnknownType, isOpaque, mapChildren } from "../encoders/codec.js";
import { codecOf, type EncoderLike } from "../encoders/encoder.js";
import { withoutEntry } from "../encoders/schemas/walk.js";
import { unexpectedType, wrongArgumentCount } from "../functions/bind-errors.js";
import { textOf } from "../functions/calls.js";
import type { Convert, Expr } from "../plan/expression.js";
import type { BindContext, CallSite, MacroDefinition } from "../plan/function-definition.js";
import { SparkError } from "../types/errors.js";
import { isNested, OBJECT, sameType, typeSql } from "../types/sql-type.js";
import { canCastImplicitly } from "../values/coercion.js";

export const macro = (name: string, bind: MacroDefinition["bind"]): MacroDefinition => ({
  kind: "macro",
  name: name.toLowerCase(),
  aliases: [],
  bind,
});

/** The codec of a parameter or a result. Arguments are columns, which hold decoded values already. */
export function declaredCodec(encoder: EncoderLike, what: string): Codec {
  const decodedSide = (codec: Codec): Codec => withoutEntry(mapChildren(codec, decodedSide));
  const codec = codecOf(encoder);
  if (!hasUnknownType(codec)) return decodedSide(codec);
  const advice = "Follow a transform with .pipe(), or declare the type with withSparkType().";
  throw new SparkError("ENCODER_NOT_FOUND", `The schema of ${what} does not tell its Spark type. ${advice}`);
}

export function requireFunction(value: unknown, what: string): void {
  if (typeof value !== "function")
    throw new SparkError("INVALID_PARAMETER_VALUE.FUNCTION", `${what} must be a function, but is ${typeof value}.`);
}

export function decoded(codec: Codec, args: readonly Expr[], fields?: readonly number[]): Convert {
  return { kind: "convert", direction: "decode", codec, fields, args, type: OBJECT, nullable: false };
}

export function encoded(codec: Codec, value: Expr, text: string): Convert {
  const { type, nullable } = codec;
  return { kind: "convert", direction: "encode", codec, args: [value], type, nullable, text, path: text };
}

export const callText = (name: string, site: CallSite): string =>
  `${name}(${site.distinct ? "DISTINCT " : ""}${(site.args as Expr[]).map(textOf).join(", ")})` +
  (site.filter ? ` FILTER (WHERE ${textOf(site.filter)})` : "");

export function checkedArguments(name: string, site: CallSite, count: number): readonly Expr[] {
  if (site.args.length !== count) throw wrongArgumentCount(name, count, site.args.length);
  if (site.args.some((arg) => arg.kind === "pendingLambda"))
    throw new SparkError("INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION", `\`${name}\` takes no lambda.`);
  if (site.argNames?.some((argName) => argName !== undefined))
    throw new SparkError("NAMED_PARAMETERS_NOT_SUPPORTED", `The parameters of \`${name}\` have no names.`);
  return site.args as readonly Expr[];
}

export function refuseClauses(name: string, site: CallSite, isAggregate: boolean): void {
  const clause = [
    site.distinct && !isAggregate && "DISTINCT",
    site.filter && !isAggregate && "FILTER",
    site.withinGroup && "WITHIN GROUP",
    site.ignoreNulls && "IGNORE NULLS",
  ].find(Boolean);
  if (clause)
    throw new SparkError("INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX", `\`${name}\` does not take ${clause}.`);
}

/**
 * The argument as a checked value of the codec. SQL casts it first, as Spark does. A typed call does not, since
 * the compiler cannot tell 1.5 from a whole number, and a cast would drop the half unseen.
 */
export function conformedArgument(
  name: string,
  site: CallSite,
  index: number,
  codec: Codec,
  context: BindContext,
): Expr {
  let arg = site.args[index] as Expr;
  const { type, nullable } = codec;
  const { ansi, timeZone } = context.settings;
  const isCast = !site.typed && !isOpaque(codec) && arg.type.kind !== "null" && !sameType(arg.type, type);
  if (isCast && !(isNested(type) && isNested(arg.type))) {
    if (!canCastImplicitly(arg.type, type, ansi)) throw unexpectedType(name, index, typeSql(type), arg);
    arg = context.cast(arg, type);
  }
  const conform = {
    kind: "convert",
    direction: "conform",
    codec,
    type,
    nullable,
    timeZone,
    path: textOf(arg),
  } as const;
  return { ...conform, args: [arg] };
}
