import type { Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import type { MappingType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { castMayGiveNull } from "../../values/cast-rules.js";
import { widerType } from "../../values/coercion.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { scalar } from "../define.js";
import { checkOrderable } from "../operators/comparison-operands.js";
import * as P from "../parameters.js";
import { keyOf, mapOf, sameAs, valueOf } from "../results.js";
import { identityOf } from "./elements.js";
import { conditionAt, entryFields, inputAt, lambda, lambdaAt } from "./lambdas.js";
import { keyPolicy, mapBuilder, withKeyType } from "./map-building.js";
import { typedAs, type MapFilter, type MapZipWith, type TransformKeys, type TransformValues } from "./signatures.js";

function coerceChange(site: CallSite, context: BindContext): Expr[] {
  const map = inputAt(site, 0, P.map, context);
  return [map, lambdaAt(site, 1, entryFields(map))];
}

/**
 * The entries of a map for which a lambda of the key and the value is true.
 * @example
 * ```sql
 * SELECT map_filter(map('a', 1, 'b', 5), (k, v) -> v > 2) -- {b -> 5}
 * ```
 */
export const mapFilter = typedAs<MapFilter>(
  scalar({
    name: "map_filter",
    params: [P.map, lambda],
    returns: mapOf(keyOf(sameAs(0)), valueOf(sameAs(0))),
    coerce(site, context) {
      const map = inputAt(site, 0, P.map, context);
      return [map, conditionAt(site, 1, entryFields(map), context)];
    },
    run({ keys, values }, keep) {
      const kept = keys.map((key, index) => keep(key, values[index]));
      return { keys: keys.filter((_, index) => kept[index]), values: values.filter((_, index) => kept[index]) };
    },
  }),
);

/**
 * A map with each key replaced by what a lambda gives for it and its value.
 * @example
 * ```sql
 * SELECT transform_keys(map('a', 1), (k, v) -> upper(k)) -- {A -> 1}
 * ```
 */
export const transformKeys = typedAs<TransformKeys>(
  scalar({
    name: "transform_keys",
    params: [P.map, lambda],
    returns: mapOf(sameAs(1), valueOf(sameAs(0))),
    coerce: coerceChange,
    options: ([, change], context, site) => keyPolicy(change.type, context, site),
    prepare(call) {
      const build = mapBuilder(call);
      return ({ keys, values }, change) =>
        build(
          keys.map((key, index) => change(key, values[index])),
          values,
        );
    },
  }),
);

/**
 * A map with each value replaced by what a lambda gives for its key and it.
 * @example
 * ```sql
 * SELECT transform_values(map('a', 1), (k, v) -> v * 10) -- {a -> 10}
 * ```
 */
export const transformValues = typedAs<TransformValues>(
  scalar({
    name: "transform_values",
    params: [P.map, lambda],
    returns: mapOf(keyOf(sameAs(0)), sameAs(1)),
    coerce: coerceChange,
    run: ({ keys, values }, change) => ({ keys, values: keys.map((key, index) => change(key, values[index])) }),
  }),
);

function coerceZip(site: CallSite, context: BindContext): Expr[] {
  const maps = [0, 1].map((index) => inputAt(site, index, P.map, context));
  const [a, b] = maps.map(({ type }) => (type as MappingType).key);
  const key = widerType(a, b, context.settings.ansi);
  if (!key || castMayGiveNull(a, key) || castMayGiveNull(b, key)) {
    throw typeMismatch(
      "MAP_ZIP_WITH_DIFF_TYPES",
      site.name,
      `keys of ${quoteType(a)} and ${quoteType(b)} have no common type.`,
    );
  }
  checkOrderable(site.name, key);
  const values = maps.map((map) => ({ ...entryFields(map)[1], nullable: true }));
  const combine = lambdaAt(site, 2, [{ type: key, nullable: false }, ...values]);
  return [...maps.map((map) => withKeyType(map, key, context)), combine];
}

/**
 * A map with the keys of two, and for each what a lambda gives for the key and its two values. A missing value is
 * NULL.
 * @example
 * ```sql
 * SELECT map_zip_with(map('a', 1), map('a', 2, 'b', 3), (k, x, y) -> nvl(x, 0) + y) -- {a -> 3, b -> 3}
 * ```
 */
export const mapZipWith = typedAs<MapZipWith>(
  scalar({
    name: "map_zip_with",
    params: [P.map, P.map, lambda],
    returns: mapOf(keyOf(sameAs(0)), sameAs(2)),
    coerce: coerceZip,
    prepare({ type }) {
      const identity = identityOf((type as MappingType).key);
      return (left, right, combine) => {
        const rows = new Map<unknown, Value[]>();
        for (const [side, { keys, values }] of [left, right].entries()) {
          for (const [index, key] of keys.entries()) {
            rows.set(identity(key), (rows.get(identity(key)) ?? [key, null, null]).with(side + 1, values[index]));
          }
        }
        const joined = [...rows.values()];
        return { keys: joined.map(([key]) => key), values: joined.map((row) => combine(...row)) };
      };
    },
  }),
);
