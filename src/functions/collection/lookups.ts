// Functions that measure a collection, or find something in it.
import { literal, type Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { MapValue } from "../../types/value.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { typeMismatch, unexpectedType } from "../bind-errors.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { elementOf, sameAs } from "../results.js";
import type { ScalarSpec } from "../specs.js";
import {
  coerceElement,
  comparableElements,
  finder,
  holdsNulls,
  isIntOrNarrower,
  zeroIndex,
  type Items,
} from "./elements.js";
import { coerceKey } from "./map-building.js";
import { typedAs, type Lookup } from "./signatures.js";

const collection = P.matching<Items | MapValue, object>(
  "ARRAY or MAP",
  ({ kind }) => kind === "array" || kind === "map",
  T.arrayType(T.NULL),
);

/**
 * How many elements an array has.
 * @example
 * ```sql
 * SELECT array_size(array(7, NULL)) -- 2
 * ```
 */
export const arraySize = scalar({
  name: "array_size",
  params: [P.array],
  returns: T.INT,
  run: (items) => items.length,
});

const counting = {
  params: [collection],
  returns: T.INT,
  rewrite([value]: readonly Expr[], context: BindContext): Expr {
    const count = context.call("array_size", value.type.kind === "map" ? context.call("map_keys", value) : value);
    const { settings } = context;
    const nullIsMinusOne = !settings.ansi && settings.get("spark.sql.legacy.sizeOfNull")?.toLowerCase() !== "false";
    return nullIsMinusOne ? context.call("coalesce", count, literal(-1, T.INT)) : count;
  },
} as const;

/**
 * How many elements an array has, or how many entries a map has. With ANSI mode off, NULL gives -1.
 * @example
 * ```sql
 * SELECT size(map('a', 1)) -- 1
 * ```
 */
export const size = scalar({ name: "size", ...counting });

/**
 * How many elements or entries a collection has, as `size` tells.
 * @example
 * ```sql
 * SELECT cardinality(array(1, 2, 3)) -- 3
 * ```
 */
export const cardinality = scalar({ name: "cardinality", ...counting });

function coerceSought(site: CallSite, context: BindContext): Expr[] {
  if (!plainArguments(site).some(({ type }) => type.kind === "null")) return coerceElement(site, context);
  throw typeMismatch("NULL_TYPE", site.name, "a NULL argument needs a type. Write CAST(NULL AS …).");
}

const searching = { params: [P.array, P.any], coerce: coerceSought, options: comparableElements } as const;

/**
 * Whether an array holds a value. If it does not, but holds a NULL, the answer is NULL.
 * @example
 * ```sql
 * SELECT array_contains(array(4, 5), 5) -- true
 * ```
 */
export const arrayContains = scalar({
  name: "array_contains",
  ...searching,
  returns: T.BOOLEAN,
  nullable: "maybe",
  isNullable: ([list, value]) => list.nullable || value.nullable || holdsNulls(list),
  prepare({ args }) {
    const find = finder(args[1].type);
    return (items, value) => find(items, value) >= 0 || (items.includes(null) ? null : false);
  },
});

/**
 * The position of a value in an array, counted from 1, or 0 if it is not there.
 * @example
 * ```sql
 * SELECT array_position(array('x', 'y'), 'y') -- 2
 * ```
 */
export const arrayPosition = scalar({
  name: "array_position",
  ...searching,
  coerce: coerceElement,
  returns: T.LONG,
  prepare({ args }) {
    const find = finder(args[1].type);
    return (items, value) => find(items, value) + 1;
  },
});

/**
 * An array's element at an index counted from 0, or NULL if there is none.
 * @example
 * ```sql
 * SELECT get(array(10, 20), 2) -- NULL
 * ```
 */
export const get = scalar({
  name: "get",
  params: [P.withoutFallbacks(P.array), P.int],
  returns: elementOf(sameAs(0)),
  nullable: "maybe",
  run: (items, index) => items[index] ?? null,
});

function lookup(
  name: string,
  isTolerant: boolean,
): ScalarSpec<readonly [typeof collection, typeof P.any], ReturnType<typeof elementOf>, "maybe", false> {
  return {
    name,
    params: [collection, P.any],
    returns: elementOf(sameAs(0)),
    nullable: "maybe",
    coerce(site, context) {
      const [from, key] = plainArguments(site);
      if (from.type.kind === "map") return coerceKey(site, context);
      if (!site.typed && key.type.kind !== "null" && !isIntOrNarrower(key.type))
        throw unexpectedType(name, 1, "INT", key);
      const list = castArgument(name, 0, from, P.withoutFallbacks(collection), context);
      return [list, castArgument(name, 1, key, P.integral, context)];
    },
    rewrite: (args, context) => (args[0].type.kind === "map" ? context.call("map_item", ...args) : undefined),
    prepare:
      ({ mode }) =>
      (from, key) => {
        const [items, position] = [from as Items, Number(key)];
        if (position === 0) throw zeroIndex();
        if (Math.abs(position) <= items.length) return items.at(position > 0 ? position - 1 : position)!;
        if (isTolerant || !mode.ansi) return null;
        const reason = `The index ${position} is out of bounds: the array has ${items.length} elements. Use try_element_at to get NULL instead.`;
        throw new SparkError("INVALID_ARRAY_INDEX_IN_ELEMENT_AT", reason);
      },
  };
}

/**
 * An array's element at a position, counted from 1 or from -1 at the end; or a map's value for a key.
 * @example
 * ```sql
 * SELECT element_at(array(10, 20, 30), -1) -- 30
 * ```
 */
export const elementAt = typedAs<Lookup>(scalar(lookup("element_at", false)));

/**
 * As `element_at`, but a position beyond the array gives NULL.
 * @example
 * ```sql
 * SELECT try_element_at(array(10, 20), 5) -- NULL
 * ```
 */
export const tryElementAt = typedAs<Lookup>(scalar(lookup("try_element_at", true)));
