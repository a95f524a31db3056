import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import { parseExpression } from "../sql/index.js";
import { Column } from "./column.js";
import { toNode } from "./literal.js";
import { callNode, nameNode, parsedNode } from "./nodes.js";
import type { Alternative, AsCondition, Either } from "./operator-types.js";
import { columnNode } from "./references.js";
import { SortOrder } from "./sort-order.js";
import type { Base, Held, UseOf } from "./static-types.js";

/**
 * The column of that name, untyped. `a.b` is a field or a qualified column, `*` is every column, and a name that holds
 * a dot goes in backticks.
 * @example
 * ```ts
 * await spark.range(3).select(col("id").plus(1)).show();
 * ```
 */
export function col(name: string): Column {
  return new Column(nameNode(name));
}

/**
 * Another name for {@link col}.
 * @example
 * ```ts
 * await spark.range(3).select(column("id")).show();
 * ```
 */
export function column(name: string): Column {
  return col(name);
}

/**
 * A constant. A whole number is an `int`, or a `bigint` if it needs one, and any other number a `double`. Arrays, Maps
 * and objects become arrays, maps and structs.
 * @example
 * ```ts
 * await spark.range(2).withColumn("source", lit("manual")).show();
 * ```
 */
export function lit<V>(value: V): V extends Held ? V : Column<V extends undefined ? null : Base<V>, never>;
export function lit(value: unknown): Column {
  return new Column(toNode(value));
}

/**
 * An expression in SQL, untyped.
 * @example
 * ```ts
 * await spark.range(3).select(expr("id * 2 AS twice")).show();
 * ```
 */
export function expr(sql: string): Column {
  return new Column(parsedNode(() => parseExpression(sql)));
}

/**
 * The branches of a CASE so far. As a column, it is null where no condition holds.
 * @example
 * ```ts
 * const size = when(col("id").lt(1), "none").when(col("id").lt(3), "few").otherwise("many");
 * await spark.range(4).withColumn("size", size).show();
 * ```
 */
export class CaseWhen<T, U> extends Column<T | null, U> {
  readonly #branches: readonly UnresolvedExpr[];

  /** @internal */
  constructor(branches: readonly UnresolvedExpr[]) {
    super(callNode("when", ...branches));
    this.#branches = branches;
  }

  /**
   * Adds a branch, which is tried after the earlier ones.
   * @example
   * ```ts
   * await spark.range(3).select(when(col("id").eq(0), "a").when(col("id").eq(1), "b")).show();
   * ```
   */
  when<C, const V>(condition: AsCondition<C>, value: Alternative<T, V>): CaseWhen<T | Either<V>, U | UseOf<C | V>> {
    return new CaseWhen([...this.#branches, toNode(condition), toNode(value)]);
  }

  /**
   * Gives the value for rows where no condition holds.
   * @example
   * ```ts
   * await spark.range(3).select(when(col("id").eq(0), "zero").otherwise("more")).show();
   * ```
   */
  otherwise<const V>(value: Alternative<T, V>): Column<T | Either<V>, U | UseOf<V>> {
    return new Column(callNode("when", ...this.#branches, toNode(value)));
  }
}

/**
 * SQL's CASE: the value where the condition holds. Go on with `when` and `otherwise`. Plain strings keep their literal
 * types, so labels make an enum.
 * @example
 * ```ts
 * await spark.range(4).select(when(col("id").mod(2).eq(0), "even").otherwise("odd")).show();
 * ```
 */
export function when<C, const V>(condition: AsCondition<C>, value: V): CaseWhen<Either<V>, UseOf<C | V>> {
  return new CaseWhen([toNode(condition), toNode(value)]);
}

/**
 * Sorts upwards, with nulls first.
 * @example
 * ```ts
 * await spark.range(3).orderBy(asc("id")).show();
 * ```
 */
export const asc = (by: string | Column): SortOrder => new SortOrder(columnNode(by), false, true);

/**
 * Sorts upwards, with nulls first.
 * @example
 * ```ts
 * await spark.range(3).orderBy(ascNullsFirst("id")).show();
 * ```
 */
export const ascNullsFirst = (by: string | Column): SortOrder => asc(by);

/**
 * Sorts upwards, with nulls last.
 * @example
 * ```ts
 * await spark.range(3).orderBy(ascNullsLast("id")).show();
 * ```
 */
export const ascNullsLast = (by: string | Column): SortOrder => new SortOrder(columnNode(by), false, false);

/**
 * Sorts downwards, with nulls last.
 * @example
 * ```ts
 * await spark.range(3).orderBy(desc("id")).show();
 * ```
 */
export const desc = (by: string | Column): SortOrder => new SortOrder(columnNode(by), true, false);

/**
 * Sorts downwards, with nulls first.
 * @example
 * ```ts
 * await spark.range(3).orderBy(descNullsFirst("id")).show();
 * ```
 */
export const descNullsFirst = (by: string | Column): SortOrder => new SortOrder(columnNode(by), true, true);

/**
 * Sorts downwards, with nulls last.
 * @example
 * ```ts
 * await spark.range(3).orderBy(descNullsLast("id")).show();
 * ```
 */
export const descNullsLast = (by: string | Column): SortOrder => desc(by);

/**
 * Calls a built-in or registered function by its SQL name. Strings name columns.
 * @example
 * ```ts
 * await spark.range(3).select(callFunction("sqrt", "id")).show();
 * ```
 */
export function callFunction(name: string, ...args: (string | Column)[]): Column {
  return new Column(callNode(name, ...args.map(columnNode)));
}
