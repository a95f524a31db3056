// What the functions of arrays and maps share.
import type { Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { arrayType, isNested, NULL, type SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { asBuffer } from "../../values/cast-text.js";
import { tightestType, widerTypeKeepingText } from "../../values/coercion.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { checkOrderable } from "../operators/comparison-operands.js";
import * as P from "../parameters.js";

export type Items = readonly Value[];

/** The most elements that a function makes from a count. Longer arrays are slow in V8, and may exhaust the heap. */
const MAX_ELEMENTS = 2 ** 25;

export function checkSize(functionName: string, size: number): number {
  if (size <= MAX_ELEMENTS) return size;
  const reason = `\`${functionName}\` would make an array of ${size} elements, and the limit is ${MAX_ELEMENTS}.`;
  throw new SparkError("COLLECTION_SIZE_LIMIT_EXCEEDED.FUNCTION", reason);
}

export const elementType = ({ type }: Expr): SqlType => (type.kind === "array" ? type.element : NULL);
export const holdsNulls = ({ type }: Expr): boolean => type.kind !== "array" || type.containsNull;

export const withElementType = (list: Expr, element: SqlType, context: BindContext): Expr =>
  context.cast(list, arrayType(element, holdsNulls(list)));

function fingerprint(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  return value instanceof Uint8Array
    ? asBuffer(value).toString("hex") + "'"
    : `[${Object.values(value).map(fingerprint).join()}]`;
}

/** Maps values to keys of a Set or a Map, which are the same exactly where Spark takes the values for equal. */
export function identityOf(type: SqlType): (value: Value) => unknown {
  return isNested(type) || type.kind === "binary" || type.kind === "calendarInterval" ? fingerprint : (value) => value;
}

/** Finds the first element that equals a value. */
export function finder(type: SqlType): (items: Items, sought: Value) => number {
  const identity = identityOf(type);
  return (items, sought) => {
    if (typeof sought !== "object" && sought === sought) return items.indexOf(sought);
    const key = identity(sought);
    return items.findIndex((item) => Object.is(identity(item), key));
  };
}

/** The type of two members. Spark widens a decimal only for a test of membership; typed calls always do. */
export function memberType(
  a: SqlType,
  b: SqlType,
  { name, typed }: CallSite,
  { settings }: BindContext,
): SqlType | undefined {
  const widens = typed || name === "array_contains" || name === "map_contains_key";
  return (widens ? widerTypeKeepingText : tightestType)(a, b, settings.ansi);
}

/** Brings an array's elements, and the value in the last argument, to one type. */
export function coerceElement(site: CallSite, context: BindContext): Expr[] {
  const [first, ...others] = plainArguments(site);
  const list = castArgument(site.name, 0, first, P.withoutFallbacks(P.array), context);
  const value = others[others.length - 1];
  const type = memberType(elementType(list), value.type, site, context);
  if (!type) {
    const reason = `a value of the type ${quoteType(value.type)} does not go with ${quoteType(list.type)}.`;
    throw typeMismatch("ARRAY_FUNCTION_DIFF_TYPES", site.name, reason);
  }
  return [withElementType(list, type, context), ...others.with(-1, context.cast(value, type))];
}

/** For a spec's `options`: the elements of the first argument must be comparable. */
export function comparableElements([list]: readonly Expr[], _: BindContext, { name }: CallSite): void {
  checkOrderable(name, elementType(list));
}

export const isIntOrNarrower = ({ kind }: SqlType): boolean => kind === "int" || kind === "short" || kind === "byte";

export function zeroIndex(): SparkError {
  return new SparkError(
    "INVALID_INDEX_OF_ZERO",
    "The index 0 is not valid: the first element has 1, and the last has -1.",
  );
}
