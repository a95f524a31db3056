import { columnRef, literal, type Expr } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { MappingType, RecordType } from "../../types/sql-type.js";
import { commonTypeOf } from "../../values/coercion.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { typeMismatch, wrongArgumentCount } from "../bind-errors.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { arrayOf, byRewrite, commonType, computed, elementOf, keyOf, mapOf, sameAs, valueOf } from "../results.js";
import { elementType, finder, holdsNulls, type Items } from "./elements.js";
import { elementSlot, entryFields, lambdaOver } from "./lambdas.js";
import { coerceKey, keyPolicy, mapBuilder } from "./map-building.js";
import { type MapBuilding, type MapEntries, typedAs } from "./signatures.js";

type AnyMap = Map<unknown, unknown>;

/**
 * A map from keys and values in turn.
 * @example
 * ```sql
 * SELECT map('a', 1, 'b', 2) -- {a -> 1, b -> 2}
 * ```
 */
export const map = typedAs<MapBuilding>(
  scalar({
    name: "map",
    params: [P.rest(P.any)],
    returns: byRewrite(),
    nullable: "never",
    rewrite(args, context) {
      if (args.length % 2 === 1) throw wrongArgumentCount("map", "an even number of", args.length);
      const [keys, values] = [0, 1].map((parity) => {
        const members = args.filter((_, index) => index % 2 === parity);
        if (
          commonTypeOf(
            members.map(({ type }) => type),
            context.settings.ansi,
          )
        )
          return context.call("array", ...members);
        const kind = parity === 0 ? "CREATE_MAP_KEY_DIFF_TYPES" : "CREATE_MAP_VALUE_DIFF_TYPES";
        throw typeMismatch(kind, "map", `its ${parity === 0 ? "keys" : "values"} have no common type.`);
      });
      return context.call("map_from_arrays", keys, values);
    },
  }),
);

/**
 * A map from an array of keys and an array of as many values.
 * @example
 * ```sql
 * SELECT map_from_arrays(array('a', 'b'), array(1, 2)) -- {a -> 1, b -> 2}
 * ```
 */
export const mapFromArrays = scalar({
  name: "map_from_arrays",
  params: [P.array, P.array],
  returns: mapOf(elementOf(sameAs(0)), elementOf(sameAs(1))),
  options: ([keys], context, site) => keyPolicy(elementType(keys), context, site),
  prepare(call) {
    const build = mapBuilder(call);
    return (keys, values) => {
      if (keys.length === values.length) return build(keys, values);
      throw new SparkError(
        "MAP_KEY_VALUE_DIFF_SIZES",
        `A map cannot be made of ${keys.length} keys and ${values.length} values.`,
      );
    };
  },
});

const pairs = P.matching<readonly (Items | null)[], readonly unknown[]>(
  "an ARRAY of STRUCTs with two fields",
  (type) => type.kind === "array" && type.element.kind === "struct" && type.element.fields.length === 2,
);
const fieldsOf = (entries: Expr): RecordType["fields"] => (elementType(entries) as RecordType).fields;

/**
 * A map from an array of structs that each hold a key and a value.
 * @example
 * ```sql
 * SELECT map_from_entries(array(struct('a', 1))) -- {a -> 1}
 * ```
 */
export const mapFromEntries = scalar({
  name: "map_from_entries",
  params: [pairs],
  returns: computed<AnyMap>(([entries]) => {
    const [key, value] = fieldsOf(entries);
    return T.mapType(key.type, value.type, value.nullable);
  }),
  nullable: "maybe",
  isNullable: ([entries]) => entries.nullable || holdsNulls(entries),
  options: ([entries], context, site) => keyPolicy(fieldsOf(entries)[0].type, context, site),
  prepare(call) {
    const build = mapBuilder(call);
    return (entries) =>
      entries.includes(null)
        ? null
        : build(
            entries.map((entry) => entry![0]),
            entries.map((entry) => entry![1]),
          );
  },
});

/**
 * The entries of several maps in one.
 * @example
 * ```sql
 * SELECT map_concat(map('a', 1), map('b', 2)) -- {a -> 1, b -> 2}
 * ```
 */
export const mapConcat = scalar({
  name: "map_concat",
  params: [P.rest(P.common(P.map))],
  returns: mapOf(keyOf(commonType), valueOf(commonType)),
  coerce: (site, context) =>
    plainArguments(site).map((arg, index) => castArgument(site.name, index, arg, P.withoutFallbacks(P.map), context)),
  options: ([first], context, site) => keyPolicy(first ? (first.type as MappingType).key : T.STRING, context, site),
  rewrite: (args) =>
    args.length === 0 ? literal({ keys: [], values: [] }, T.mapType(T.STRING, T.STRING, false)) : undefined,
  prepare(call) {
    const build = mapBuilder(call);
    return (...maps) =>
      build(
        maps.flatMap(({ keys }) => keys),
        maps.flatMap(({ values }) => values),
      );
  },
});

/**
 * A map's keys, as an array.
 * @example
 * ```sql
 * SELECT map_keys(map('a', 1, 'b', 2)) -- [a, b]
 * ```
 */
export const mapKeys = scalar({
  name: "map_keys",
  params: [P.map],
  returns: arrayOf(keyOf(sameAs(0))),
  run: ({ keys }) => keys,
});

/**
 * A map's values, as an array.
 * @example
 * ```sql
 * SELECT map_values(map('a', 1, 'b', 2)) -- [1, 2]
 * ```
 */
export const mapValues = scalar({
  name: "map_values",
  params: [P.map],
  returns: arrayOf(valueOf(sameAs(0))),
  run: ({ values }) => values,
});

/**
 * A map's entries, as an array of structs with the fields `key` and `value`.
 * @example
 * ```sql
 * SELECT map_entries(map('a', 1)) -- [{a, 1}]
 * ```
 */
export const mapEntries = typedAs<MapEntries>(
  scalar({
    name: "map_entries",
    params: [P.map],
    returns: computed(([entries]) => T.arrayType(T.structType(entryFields(entries)), false)),
    run: ({ keys, values }) => keys.map((key, index) => [key, values[index]]),
  }),
);

/**
 * Whether a map has a key.
 * @example
 * ```sql
 * SELECT map_contains_key(map('a', NULL), 'a') -- true
 * ```
 */
export const mapContainsKey = scalar({
  name: "map_contains_key",
  params: [P.map, P.any],
  returns: T.BOOLEAN,
  coerce: coerceKey,
  prepare({ args }) {
    const find = finder(args[1].type);
    return ({ keys }, key) => find(keys, key) >= 0;
  },
});

function entryOf(pair: Expr, separator: Expr, context: BindContext): Expr {
  const parts = context.call("split", pair, separator, literal(2, T.INT));
  return context.call("struct", ...[0, 1].map((index) => context.call("get", parts, literal(index, T.INT))));
}

/**
 * A map from text. Two regular expressions split it into entries, and those into keys and values; they are `,` and `:`
 * by default.
 * @example
 * ```sql
 * SELECT str_to_map('x=1;y', ';', '=') -- {x -> 1, y -> null}
 * ```
 */
export const strToMap = scalar({
  name: "str_to_map",
  params: [P.uncast(P.string), P.optional(P.uncast(P.string), ","), P.optional(P.uncast(P.string), ":")],
  returns: byRewrite<Map<string, string | null>>(),
  rewrite([text, between, within], context) {
    const present = within.nullable ? context.call("when", context.call("isnotnull", within), text) : text;
    const entries = context.call("split", present, between);
    const toEntry = lambdaOver([elementSlot(entries)], ([pair]) => entryOf(columnRef(pair), within, context));
    return context.call("map_from_entries", context.call("transform", entries, toEntry));
  },
});
