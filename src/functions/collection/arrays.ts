// Functions that build an array, or change its shape.
import type { Call, Expr } from "../../plan/expression.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { boundCall } from "../calls.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { arrayOf, byRewrite, commonType, elementOf, sameAs } from "../results.js";
import type { ScalarSpec } from "../specs.js";
import {
  checkSize,
  coerceElement,
  elementType,
  holdsNulls,
  isIntOrNarrower,
  zeroIndex,
  type Items,
} from "./elements.js";
import { typedAs, type Extension, type Insertion } from "./signatures.js";

/**
 * An array of its arguments, cast to their common type.
 * @example
 * ```sql
 * SELECT array(1, 2.5, NULL) -- [1.0, 2.5, null]
 * ```
 */
export const array = scalar({
  name: "array",
  params: [P.rest(P.common(P.any))],
  returns: arrayOf(commonType),
  nullable: "never",
  seesNulls: true,
  inline: (elements) => `[${elements.join(", ")}]`,
});

/**
 * An array that holds a value a number of times.
 * @example
 * ```sql
 * SELECT array_repeat('ab', 3) -- [ab, ab, ab]
 * ```
 */
export const arrayRepeat = scalar({
  name: "array_repeat",
  params: [P.any, P.uncast(P.int)],
  returns: arrayOf(sameAs(0)),
  isNullable: ([, count]) => count.nullable,
  seesNulls: true,
  run: (value, count) =>
    count === null ? null : new Array<Value>(checkSize("array_repeat", Math.max(count, 0))).fill(value),
});

const anyElements = arrayOf(elementOf(sameAs(0)), true);
const extensionParams = [P.array, P.any] as const;

function extension(
  name: string,
  add: (items: Items, value: Value) => Items,
): ScalarSpec<typeof extensionParams, typeof anyElements, "ifAny", true> {
  return {
    name,
    params: extensionParams,
    returns: anyElements,
    isNullable: ([list]) => list.nullable,
    seesNulls: true,
    coerce: coerceElement,
    run: (items, value) => items && add(items, value),
  };
}

/**
 * An array with a value added at its end.
 * @example
 * ```sql
 * SELECT array_append(array(1, 2), 9) -- [1, 2, 9]
 * ```
 */
export const arrayAppend = typedAs<Extension>(scalar(extension("array_append", (items, value) => [...items, value])));

/**
 * An array with a value added at its start.
 * @example
 * ```sql
 * SELECT array_prepend(array(1, 2), 9) -- [9, 1, 2]
 * ```
 */
export const arrayPrepend = typedAs<Extension>(scalar(extension("array_prepend", (items, value) => [value, ...items])));

const position = P.uncast({ ...P.int, accepts: isIntOrNarrower });

const nulls = (count: number): Items => new Array<Value>(checkSize("array_insert", Math.max(count, 0))).fill(null);

function inserter({ options: isLegacy }: Call): (items: Items | null, position: number | null, value: Value) => Value {
  return (items, position, value) => {
    if (items === null || position === null) return null;
    if (position === 0) throw zeroIndex();
    const index = position > 0 ? position - 1 : items.length + position + (isLegacy ? 0 : 1);
    return index < 0
      ? [value, ...nulls(-index), ...items]
      : [...items, ...nulls(index - items.length)].toSpliced(index, 0, value);
  };
}

/**
 * An array with a value put at a position, counted from 1, or from -1 at the end. Any gap is filled with NULLs.
 * @example
 * ```sql
 * SELECT array_insert(array('a', 'b'), 4, 'z') -- [a, b, null, z]
 * ```
 */
export const arrayInsert = typedAs<Insertion>(
  scalar({
    name: "array_insert",
    params: [P.array, position, P.any],
    returns: anyElements,
    isNullable: ([list, position]) => list.nullable || position.nullable,
    seesNulls: true,
    coerce: coerceElement,
    options: (_, { settings }) => settings.get("spark.sql.legacy.negativeIndexInArrayInsert")?.toLowerCase() === "true",
    prepare: inserter,
  }),
);

/**
 * An array without its NULLs.
 * @example
 * ```sql
 * SELECT array_compact(array(1, NULL, 2)) -- [1, 2]
 * ```
 */
export const arrayCompact = scalar({
  name: "array_compact",
  params: [P.array],
  returns: arrayOf(elementOf(sameAs(0)), false),
  run: (items) => items.filter((item) => item !== null),
});

/**
 * Part of an array: from a position, counted from 1 or from -1 at the end, and of a length.
 * @example
 * ```sql
 * SELECT slice(array(5, 6, 7, 8), -3, 2) -- [6, 7]
 * ```
 */
export const slice = scalar({
  name: "slice",
  params: [P.array, P.int, P.int],
  returns: arrayOf(elementOf(sameAs(0))),
  run(items, start, length) {
    if (start === 0)
      throw new SparkError(
        "INVALID_PARAMETER_VALUE.START",
        "The start given to `slice` counts from 1, and cannot be 0.",
      );
    if (length < 0)
      throw new SparkError("INVALID_PARAMETER_VALUE.LENGTH", `The length given to \`slice\` is negative: ${length}.`);
    const from = start > 0 ? start - 1 : items.length + start;
    return from < 0 ? [] : items.slice(from, from + length);
  },
});

const arrayOfArrays = P.matching<readonly (Items | null)[], readonly unknown[]>(
  "ARRAY of ARRAY",
  (type) => type.kind === "array" && type.element.kind === "array",
);

/**
 * One array from an array of arrays. It is NULL if one of them is.
 * @example
 * ```sql
 * SELECT flatten(array(array(1), array(2, 3))) -- [1, 2, 3]
 * ```
 */
export const flatten = scalar({
  name: "flatten",
  params: [arrayOfArrays],
  returns: arrayOf(elementOf(elementOf(sameAs(0)))),
  nullable: "maybe",
  isNullable: ([lists]) => lists.nullable || holdsNulls(lists),
  run: (lists) => (lists.includes(null) ? null : (lists as Items[]).flat()),
});

/**
 * An array of structs, each holding the elements that some arrays have at one position. Shorter arrays give NULLs.
 * @example
 * ```sql
 * SELECT arrays_zip(array(1, 2), array('a')) -- [{1, a}, {2, null}]
 * ```
 */
export const arraysZip = scalar({
  name: "arrays_zip",
  params: [P.rest(P.array)],
  returns: byRewrite<unknown[]>(),
  rewrite(args, context, { argAliases }) {
    const fields = args.map((list, index) => T.field(argAliases?.[index] ?? String(index), elementType(list)));
    const nullable = args.some((list: Expr) => list.nullable);
    return boundCall("arrays_zip", args, { type: T.arrayType(T.structType(fields), false), nullable }, context);
  },
  run(...lists) {
    const length = Math.max(0, ...lists.map((items) => items.length));
    return Array.from({ length }, (_, index) => lists.map((items) => items[index] ?? null));
  },
});

/**
 * Joins an array's elements with a separator. NULLs are left out, unless a third argument replaces them.
 * @example
 * ```sql
 * SELECT array_join(array('a', NULL, 'c'), '/', '?') -- a/?/c
 * ```
 */
export const arrayJoin = scalar({
  name: "array_join",
  params: [
    P.ofTypes<readonly (string | null)[], readonly unknown[]>(T.arrayType(T.STRING)),
    P.uncast(P.string),
    P.optional(P.uncast(P.string)),
  ],
  returns: T.STRING,
  run: (items, separator, replacement) =>
    (replacement === undefined ? items.filter((item) => item !== null) : items.map((item) => item ?? replacement)).join(
      separator,
    ),
});
