// Arrays as sets. Each keeps the order in which it first meets the values.
import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { BOOLEAN } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { arrayOf, commonType, elementOf, sameAs } from "../results.js";
import {
  coerceElement,
  comparableElements,
  elementType,
  holdsNulls,
  identityOf,
  memberType,
  withElementType,
  type Items,
} from "./elements.js";
import { type Removal, type Selection, typedAs } from "./signatures.js";

interface SetTools {
  distinct(items: Items): Value[];
  memberOf(items: Items): (value: Value) => boolean;
}

function withSets<F>(use: (tools: SetTools) => F): (call: Call) => F {
  return ({ args }) => {
    const identity = identityOf(elementType(args[0]));
    return use({
      distinct(items) {
        const seen = new Set<unknown>();
        const kept = items.filter((item) => seen.size < seen.add(identity(item)).size);
        // Spark gives 0.0 for -0.0.
        return kept.map((item) => (item === 0 ? 0 : item));
      },
      memberOf(items) {
        const keys = new Set(items.map((item) => identity(item)));
        return (value) => keys.has(identity(value));
      },
    });
  };
}

function coerceBoth(site: CallSite, context: BindContext): Expr[] {
  const [a, b] = plainArguments(site).map((arg, index) =>
    castArgument(site.name, index, arg, P.withoutFallbacks(P.array), context),
  );
  const type = memberType(elementType(a), elementType(b), site, context);
  if (type) return [withElementType(a, type, context), withElementType(b, type, context)];
  const reason = `the elements of ${quoteType(a.type)} and ${quoteType(b.type)} have no common type.`;
  throw typeMismatch("BINARY_ARRAY_DIFF_TYPES", site.name, reason);
}

const ownElements = arrayOf(elementOf(sameAs(0)));
const ofTwo = {
  params: [P.common(P.array), P.common(P.array)],
  coerce: coerceBoth,
  options: comparableElements,
} as const;

/**
 * An array with each value once.
 * @example
 * ```sql
 * SELECT array_distinct(array(2, 1, 2)) -- [2, 1]
 * ```
 */
export const arrayDistinct = scalar({
  name: "array_distinct",
  params: [P.array],
  returns: ownElements,
  options: comparableElements,
  prepare: withSets((sets) => (items: Items) => sets.distinct(items)),
});

/**
 * An array without the elements that equal a value.
 * @example
 * ```sql
 * SELECT array_remove(array(2, 1, 2), 2) -- [1]
 * ```
 */
export const arrayRemove = typedAs<Removal>(
  scalar({
    name: "array_remove",
    params: [P.array, P.any],
    returns: ownElements,
    coerce: coerceElement,
    options: comparableElements,
    prepare: withSets((sets) => (items: Items, value: Value) => {
      const isRemoved = sets.memberOf([value]);
      return items.filter((item) => !isRemoved(item));
    }),
  }),
);

/**
 * The values that are in either array, each once.
 * @example
 * ```sql
 * SELECT array_union(array(1, 2), array(2, 3)) -- [1, 2, 3]
 * ```
 */
export const arrayUnion = scalar({
  name: "array_union",
  ...ofTwo,
  returns: arrayOf(elementOf(commonType)),
  prepare: withSets((sets) => (a: Items, b: Items) => sets.distinct([...a, ...b])),
});

/**
 * The values that are in both arrays, each once.
 * @example
 * ```sql
 * SELECT array_intersect(array(1, 2), array(2, 3)) -- [2]
 * ```
 */
export const arrayIntersect = typedAs<Selection>(
  scalar({
    name: "array_intersect",
    ...ofTwo,
    returns: ownElements,
    prepare: withSets((sets) => (a: Items, b: Items) => sets.distinct(a).filter(sets.memberOf(b))),
  }),
);

/**
 * The values of the first array that are not in the second, each once.
 * @example
 * ```sql
 * SELECT array_except(array(1, 2), array(2, 3)) -- [1]
 * ```
 */
export const arrayExcept = typedAs<Selection>(
  scalar({
    name: "array_except",
    ...ofTwo,
    returns: ownElements,
    prepare: withSets((sets) => (a: Items, b: Items) => {
      const isExcluded = sets.memberOf(b);
      return sets.distinct(a).filter((item) => !isExcluded(item));
    }),
  }),
);

/**
 * Whether two arrays share a value. If they do not, neither is empty and one holds a NULL, the answer is NULL.
 * @example
 * ```sql
 * SELECT arrays_overlap(array(1, 2), array(2, 3)) -- true
 * ```
 */
export const arraysOverlap = scalar({
  name: "arrays_overlap",
  ...ofTwo,
  returns: BOOLEAN,
  nullable: "maybe",
  isNullable: (lists) => lists.some((list) => list.nullable || holdsNulls(list)),
  prepare: withSets((sets) => (a: Items, b: Items) => {
    const isShared = sets.memberOf(b);
    if (a.some((item) => item !== null && isShared(item))) return true;
    return a.length > 0 && b.length > 0 && (a.includes(null) || b.includes(null)) ? null : false;
  }),
});
