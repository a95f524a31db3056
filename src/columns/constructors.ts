import { Column } from "./column.js";
import { toNode } from "./literal.js";
import { aliasNode } from "./nodes.js";
import type { AsNumber, Given, Nulls, Of } from "./operator-types.js";
import { columnNode } from "./references.js";
import type { Base, Flat, Held, NullIfEmpty, NullOf, Present, UseOf } from "./static-types.js";

/** A field can hold no marker, so one that is null for no rows is taken to be nullable. */
type Member<T> = unknown extends T
  ? unknown
  : Present<T> | ([NullOf<T>] extends [never] ? never : null) | Extract<T, undefined>;

/**
 * A struct with a field for each key.
 * @example
 * ```ts
 * await spark.range(2).select((c) => ({ pair: struct({ n: c.value, twice: c.value.multiply(2) }) })).show();
 * ```
 */
export function struct<const Fields extends Readonly<Record<string, unknown>>>(
  fields: Fields,
): Column<Flat<{ -readonly [K in keyof Fields]: Member<Given<Fields[K]>> }>, UseOf<Fields[keyof Fields]>>;
/** A struct whose fields are named after the columns, untyped. */
export function struct(...columns: (string | Column)[]): Column;
export function struct(...args: unknown[]): Column {
  const [first] = args;
  const isNamed = typeof first === "object" && first !== null && !(first instanceof Column);
  const members = isNamed
    ? Object.entries(first).map(([name, value]) => aliasNode(toNode(value), name))
    : args.map(columnNode);
  return new Column({ kind: "call", name: "struct", args: members });
}

function distinctCall(name: string, columns: readonly unknown[]): Column<never, "aggregate"> {
  return new Column({ kind: "call", name, args: columns.map(columnNode), distinct: true });
}

/**
 * The number of distinct combinations of the columns' values that hold no null.
 * @example
 * ```ts
 * await spark.range(10).agg(countDistinct(col("id").mod(3))).show();
 * ```
 */
export function countDistinct(column: string | Column, ...more: (string | Column)[]): Column<number, "aggregate"> {
  return distinctCall("count", [column, ...more]);
}

/**
 * The sum of the distinct values.
 * @example
 * ```ts
 * await spark.range(10).agg(sumDistinct(col("id").mod(3))).show();
 * ```
 */
export function sumDistinct<X extends string | Held>(
  column: X extends string ? X : AsNumber<X>,
): Column<X extends string ? unknown : Base<Of<X>> | Nulls<X> | NullIfEmpty, "aggregate">;
export function sumDistinct(column: unknown): Column {
  return distinctCall("sum", [column]);
}
