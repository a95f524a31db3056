// Functions of Columns that stand for a clause of SQL, or that the analyzer itself resolves.
import { callFunction } from "../columns/builders.js";
import { Column } from "../columns/column.js";
import { toNode } from "../columns/literal.js";
import type { Nulls } from "../columns/operator-types.js";
import { columnNode } from "../columns/references.js";
import type { Held, NullIfEmpty } from "../columns/static-types.js";

type Joined<X> = Column<X extends string ? unknown : string | Nulls<X> | NullIfEmpty, "aggregate">;

/**
 * Under `rollup`, `cube` or `groupingSets`: 1 where the row sums up all values of a key, and else 0.
 * @example
 * ```ts
 * await spark.range(2).rollup("id").agg({ isTotal: grouping("id"), n: count() }).show();
 * ```
 */
export function grouping(key: string | Column): Column<number, "aggregate"> {
  return new Column({ kind: "call", name: "grouping", args: [columnNode(key)] });
}

/**
 * What {@link grouping} gives for each key, as the bits of one number. The first key is the highest bit.
 * @example
 * ```ts
 * await spark.range(2).cube("id").agg({ level: groupingId(), n: count() }).show();
 * ```
 */
export function groupingId(...keys: (string | Column)[]): Column<number, "aggregate"> {
  return new Column({ kind: "call", name: "grouping_id", args: keys.map(columnNode) });
}

function distinctJoin<X>(name: string, column: X, separator: string | undefined): Joined<X> {
  const args = separator === undefined ? [columnNode(column)] : [columnNode(column), toNode(separator)];
  return new Column({ kind: "call", name, args, distinct: true });
}

/**
 * Joins the distinct values that are not null into one string.
 * @example
 * ```ts
 * await spark.sql("SELECT * FROM VALUES ('a'), ('b'), ('a') AS t(tag)").agg(listaggDistinct("tag", "+")).show();
 * ```
 */
export function listaggDistinct<X extends string | Held<string | null | undefined>>(
  column: X,
  separator?: string,
): Joined<X> {
  return distinctJoin("listagg", column, separator);
}

/**
 * Another name for {@link listaggDistinct}.
 * @example
 * ```ts
 * await spark.sql("SELECT * FROM VALUES ('a'), ('b'), ('a') AS t(tag)").agg(stringAggDistinct("tag", "+")).show();
 * ```
 */
export function stringAggDistinct<X extends string | Held<string | null | undefined>>(
  column: X,
  separator?: string,
): Joined<X> {
  return distinctJoin("string_agg", column, separator);
}

/**
 * Calls a registered function by its name, as {@link callFunction} does.
 * @example
 * ```ts
 * spark.udf.register("twice", udf([z.number()], z.number(), (n) => n * 2));
 * await spark.range(3).select(callUdf("twice", "id")).show();
 * ```
 */
export function callUdf(name: string, ...args: (string | Column)[]): Column {
  return callFunction(name, ...args);
}
