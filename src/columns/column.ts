import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import { SparkError } from "../types/errors.js";
import { castNode, type CastTarget, type Casted } from "./cast.js";
import { checkDepth } from "./depth.js";
import { toNode } from "./literal.js";
import { aliasNode, callNode, withoutAlias } from "./nodes.js";
import type {
  Arithmetic,
  ArithmeticOperand,
  AsCondition,
  AsNumber,
  AsText,
  AsWhole,
  EqualOperand,
  FieldName,
  FieldOf,
  ItemOf,
  ListItem,
  Nulls,
  OrderedOperand,
  Quotient,
  Windowed,
  WithField,
  WithoutFields,
} from "./operator-types.js";
import { SortOrder } from "./sort-order.js";
import type { held, UseOf, ValueOf } from "./static-types.js";
import { dropFieldsNode, withFieldNode } from "./struct-fields.js";
import type { WindowSpec } from "./window.js";

/**
 * An expression over the columns of a Dataset. `T` is the type of its values, and `U` says where it may stand: an
 * aggregate cannot go in `where`, for one. A plain `Column` is untyped, and is checked when an action runs.
 *
 * Operators take other Columns and plain values. JavaScript's own `&&`, `+` and `>` cannot see into a Column, so they
 * are errors.
 * @example
 * ```ts
 * const items = spark.createDataFrame([{ price: 4, count: 3 }]);
 * await items.select(col("price").multiply(col("count")).as("total")).show();
 * ```
 */
export class Column<out T = unknown, out U = unknown> {
  /** Only the compiler sees it. */
  declare readonly [held]: { readonly value: T; readonly use: U };
  /** @internal */
  readonly node: UnresolvedExpr;

  /** Columns come from {@link col}, {@link lit} and the functions, not from `new`. */
  constructor(useCol: never);
  /** @internal */
  constructor(node: UnresolvedExpr);
  constructor(node: UnresolvedExpr) {
    checkDepth(node);
    this.node = node;
  }

  /**
   * Adds. A `Decimal` on either side gives a `Decimal`; a `bigint` and a `number` column need a cast.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").plus(1)).show();
   * ```
   */
  plus<S, const B>(this: S, other: ArithmeticOperand<S, B>): Column<Arithmetic<S | B>, UseOf<S | B>> {
    return call("+", this, other);
  }

  /**
   * Subtracts.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").minus(1)).show();
   * ```
   */
  minus<S, const B>(this: S, other: ArithmeticOperand<S, B>): Column<Arithmetic<S | B>, UseOf<S | B>> {
    return call("-", this, other);
  }

  /**
   * Multiplies.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").multiply(2)).show();
   * ```
   */
  multiply<S, const B>(this: S, other: ArithmeticOperand<S, B>): Column<Arithmetic<S | B>, UseOf<S | B>> {
    return call("*", this, other);
  }

  /**
   * Divides, keeping the fraction. Division by zero is an error in ANSI mode, and always on typed columns.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").divide(2)).show();
   * ```
   */
  divide<S, const B>(this: S, other: ArithmeticOperand<S, B>): Column<Quotient<S | B>, UseOf<S | B>> {
    return call("/", this, other);
  }

  /**
   * The remainder of a division, with the sign of this column.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").mod(2)).show();
   * ```
   */
  mod<S, const B>(this: S, other: ArithmeticOperand<S, B>): Column<Arithmetic<S | B>, UseOf<S | B>> {
    return call("%", this, other);
  }

  /**
   * Changes the sign.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").negate()).show();
   * ```
   */
  negate<S>(this: AsNumber<S>): Column<Arithmetic<S>, UseOf<S>> {
    return call("negative", this);
  }

  /**
   * The bits that both sides have.
   * @example
   * ```ts
   * await spark.range(4).select(col("id").bitwiseAND(2)).show();
   * ```
   */
  bitwiseAND<S, B>(this: AsWhole<S>, other: AsWhole<B>): Column<Arithmetic<S | B>, UseOf<S | B>> {
    return call("&", this, other);
  }

  /**
   * The bits that either side has.
   * @example
   * ```ts
   * await spark.range(4).select(col("id").bitwiseOR(2)).show();
   * ```
   */
  bitwiseOR<S, B>(this: AsWhole<S>, other: AsWhole<B>): Column<Arithmetic<S | B>, UseOf<S | B>> {
    return call("|", this, other);
  }

  /**
   * The bits that exactly one side has.
   * @example
   * ```ts
   * await spark.range(4).select(col("id").bitwiseXOR(2)).show();
   * ```
   */
  bitwiseXOR<S, B>(this: AsWhole<S>, other: AsWhole<B>): Column<Arithmetic<S | B>, UseOf<S | B>> {
    return call("^", this, other);
  }

  /**
   * SQL's `=`: null if either side is null. A value outside the column's enum does not compile.
   * @example
   * ```ts
   * await spark.range(3).where(col("id").eq(1)).show();
   * ```
   */
  eq<S, const B>(this: S, other: EqualOperand<S, B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("=", this, other);
  }

  /**
   * Another name for {@link Column.eq}.
   * @example
   * ```ts
   * await spark.range(3).where(col("id").equalTo(1)).show();
   * ```
   */
  equalTo<S, const B>(this: S, other: EqualOperand<S, B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("=", this, other);
  }

  /**
   * SQL's `<>`: null if either side is null.
   * @example
   * ```ts
   * await spark.range(3).where(col("id").neq(1)).show();
   * ```
   */
  neq<S, const B>(this: S, other: EqualOperand<S, B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("not", call("=", this, other));
  }

  /**
   * Another name for {@link Column.neq}.
   * @example
   * ```ts
   * await spark.range(3).where(col("id").notEqual(1)).show();
   * ```
   */
  notEqual<S, const B>(this: S, other: EqualOperand<S, B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("not", call("=", this, other));
  }

  /**
   * SQL's `<=>`: null equals null, and the result is never null.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").eqNullSafe(null)).show();
   * ```
   */
  eqNullSafe<S, const B>(this: S, other: EqualOperand<S, B>): Column<boolean, UseOf<S | B>> {
    return call("<=>", this, other);
  }

  /**
   * Greater than.
   * @example
   * ```ts
   * await spark.range(3).where(col("id").gt(1)).show();
   * ```
   */
  gt<S, B>(this: S, other: OrderedOperand<S, B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call(">", this, other);
  }

  /**
   * Greater than or equal to.
   * @example
   * ```ts
   * await spark.range(3).where(col("id").geq(1)).show();
   * ```
   */
  geq<S, B>(this: S, other: OrderedOperand<S, B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call(">=", this, other);
  }

  /**
   * Less than.
   * @example
   * ```ts
   * await spark.range(3).where(col("id").lt(1)).show();
   * ```
   */
  lt<S, B>(this: S, other: OrderedOperand<S, B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("<", this, other);
  }

  /**
   * Less than or equal to.
   * @example
   * ```ts
   * await spark.range(3).where(col("id").leq(1)).show();
   * ```
   */
  leq<S, B>(this: S, other: OrderedOperand<S, B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("<=", this, other);
  }

  /**
   * Whether the value lies between the bounds, both included.
   * @example
   * ```ts
   * await spark.range(9).where(col("id").between(2, 4)).show();
   * ```
   */
  between<S, L, H>(
    this: S,
    lower: OrderedOperand<S, L>,
    upper: OrderedOperand<S, H>,
  ): Column<boolean | Nulls<S | L | H>, UseOf<S | L | H>> {
    return call("and", call(">=", this, lower), call("<=", this, upper));
  }

  /**
   * Whether the value is one of those given.
   * @example
   * ```ts
   * await spark.range(9).where(col("id").isin(2, 3, 5)).show();
   * ```
   */
  isin<S, const B extends readonly unknown[]>(
    this: S,
    ...values: { [I in keyof B]: ListItem<S, B[I]> }
  ): Column<boolean | Nulls<S | B[number]>, UseOf<S | B[number]>> {
    return membership(this, values);
  }

  /**
   * As {@link Column.isin}, for an array or a set of any size.
   * @example
   * ```ts
   * await spark.range(9).where(col("id").isInCollection(new Set([2, 3, 5]))).show();
   * ```
   */
  isInCollection<S, const B>(this: S, values: Iterable<ListItem<S, B>>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return membership(this, values);
  }

  /**
   * Whether both conditions hold.
   * @example
   * ```ts
   * await spark.range(9).where(col("id").gt(2).and(col("id").lt(5))).show();
   * ```
   */
  and<S, B>(this: AsCondition<S>, other: AsCondition<B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return connect("and", this, other);
  }

  /**
   * Whether either condition holds.
   * @example
   * ```ts
   * await spark.range(9).where(col("id").lt(2).or(col("id").gt(5))).show();
   * ```
   */
  or<S, B>(this: AsCondition<S>, other: AsCondition<B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return connect("or", this, other);
  }

  /**
   * The opposite condition. Null stays null.
   * @example
   * ```ts
   * await spark.range(4).where(col("id").isin(1, 2).not()).show();
   * ```
   */
  not<S>(this: AsCondition<S>): Column<boolean | Nulls<S>, UseOf<S>> {
    return call("not", this);
  }

  /**
   * Whether the value is null.
   * @example
   * ```ts
   * await spark.createDataFrame([{ n: 1 }, { n: null }]).where(col("n").isNull()).show();
   * ```
   */
  isNull(): Column<boolean, U> {
    return call("isnull", this);
  }

  /**
   * Whether the value is not null.
   * @example
   * ```ts
   * await spark.createDataFrame([{ n: 1 }, { n: null }]).where(col("n").isNotNull()).show();
   * ```
   */
  isNotNull(): Column<boolean, U> {
    return call("isnotnull", this);
  }

  /**
   * Whether the value is NaN. Null is not.
   * @example
   * ```ts
   * await spark.createDataFrame([{ n: 0.5 }, { n: NaN }]).where(col("n").isNaN()).show();
   * ```
   */
  isNaN<S>(this: AsNumber<S>): Column<boolean, UseOf<S>> {
    return call("isnan", this);
  }

  /**
   * SQL's LIKE: `%` matches any text, and `_` one character.
   * @example
   * ```ts
   * await spark.createDataFrame([{ s: "flint" }]).where(col("s").like("fl%")).show();
   * ```
   */
  like<S, B>(this: AsText<S>, pattern: AsText<B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("like", this, pattern);
  }

  /**
   * As {@link Column.like}, whatever the letter case.
   * @example
   * ```ts
   * await spark.createDataFrame([{ s: "Flint" }]).where(col("s").ilike("fl%")).show();
   * ```
   */
  ilike<S, B>(this: AsText<S>, pattern: AsText<B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("ilike", this, pattern);
  }

  /**
   * Whether a Java regular expression matches anywhere in the text.
   * @example
   * ```ts
   * await spark.createDataFrame([{ s: "flint" }]).where(col("s").rlike("^f.*t$")).show();
   * ```
   */
  rlike<S, B>(this: AsText<S>, pattern: AsText<B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("rlike", this, pattern);
  }

  /**
   * Whether the text holds the other.
   * @example
   * ```ts
   * await spark.createDataFrame([{ s: "flint" }]).where(col("s").contains("lin")).show();
   * ```
   */
  contains<S, B>(this: AsText<S>, part: AsText<B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("contains", this, part);
  }

  /**
   * Whether the text starts with the other.
   * @example
   * ```ts
   * await spark.createDataFrame([{ s: "flint" }]).where(col("s").startsWith("fl")).show();
   * ```
   */
  startsWith<S, B>(this: AsText<S>, prefix: AsText<B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("startswith", this, prefix);
  }

  /**
   * Whether the text ends with the other.
   * @example
   * ```ts
   * await spark.createDataFrame([{ s: "flint" }]).where(col("s").endsWith("nt")).show();
   * ```
   */
  endsWith<S, B>(this: AsText<S>, suffix: AsText<B>): Column<boolean | Nulls<S | B>, UseOf<S | B>> {
    return call("endswith", this, suffix);
  }

  /**
   * Part of the text. Positions count from 1.
   * @example
   * ```ts
   * await spark.createDataFrame([{ s: "flint" }]).select(col("s").substr(2, 3)).show();
   * ```
   */
  substr<S, A, B>(
    this: AsText<S>,
    start: AsWhole<A>,
    length: AsWhole<B>,
  ): Column<string | Nulls<S | A | B>, UseOf<S | A | B>> {
    return call("substr", this, start, length);
  }

  /**
   * An array's element, counting from 0, or a map's value. A missing key gives null; an index past the end is an error
   * in ANSI mode, and always on typed columns.
   * @example
   * ```ts
   * await spark.createDataFrame([{ tags: ["a", "b"] }]).select(col("tags").getItem(1)).show();
   * ```
   */
  getItem<S, B>(this: S, key: B): Column<ItemOf<S> | Nulls<B>, UseOf<S | B>> {
    return extract(this, key);
  }

  /**
   * A field of a struct.
   * @example
   * ```ts
   * await spark.createDataFrame([{ home: { city: "Oslo" } }]).select(col("home").getField("city")).show();
   * ```
   */
  getField<S, K extends FieldName<S>>(this: S, name: K): Column<FieldOf<S, K>, UseOf<S>> {
    return extract(this, name);
  }

  /**
   * The struct with a field added or replaced. A name with dots reaches into inner structs.
   * @example
   * ```ts
   * const people = spark.createDataFrame([{ home: { city: "Oslo" } }]);
   * await people.select(col("home").withField("zip", lit("0150"))).show();
   * ```
   */
  withField<S, K extends string, B>(this: S, name: K, value: B): Column<WithField<S, K, B>, UseOf<S | B>> {
    return new Column(withFieldNode(toNode(this), name, toNode(value)));
  }

  /**
   * The struct without some fields. A name with dots reaches into inner structs.
   * @example
   * ```ts
   * const people = spark.createDataFrame([{ home: { city: "Oslo", zip: "0150" } }]);
   * await people.select(col("home").dropFields("zip")).show();
   * ```
   */
  dropFields<S, K extends FieldName<S> | `${string}.${string}`>(
    this: S,
    ...names: K[]
  ): Column<WithoutFields<S, K>, UseOf<S>> {
    return new Column(dropFieldsNode(toNode(this), names));
  }

  /**
   * Converts to a type, given by its SQL name, as a data type or as an encoder. `Encoders.bigint` gives JavaScript's
   * `bigint`. A value that cannot be converted is an error in ANSI mode, and always on typed columns.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").cast("decimal(5,2)")).show();
   * ```
   */
  cast<S, const To extends CastTarget>(this: S, to: To): Column<Casted<S, To>, UseOf<S>> {
    return new Column(castNode(toNode(this), to, false));
  }

  /**
   * As {@link Column.cast}, but a value that cannot be converted gives null.
   * @example
   * ```ts
   * await spark.createDataFrame([{ s: "7" }, { s: "seven" }]).select(col("s").tryCast("int")).show();
   * ```
   */
  tryCast<S, const To extends CastTarget>(this: S, to: To): Column<Casted<S, To> | null, UseOf<S>> {
    return new Column(castNode(toNode(this), to, true));
  }

  /**
   * Names the column. A generator of several columns takes an array of names.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").plus(1).as("next")).show();
   * ```
   */
  as(name: string | readonly string[]): Column<T, U> {
    return new Column(aliasNode(this.node, ...[name].flat()));
  }

  /**
   * Another name for {@link Column.as}.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").alias("n")).show();
   * ```
   */
  alias(name: string): Column<T, U> {
    return this.as(name);
  }

  /**
   * Another name for {@link Column.as}.
   * @example
   * ```ts
   * await spark.range(3).select(col("id").name("n")).show();
   * ```
   */
  name(name: string): Column<T, U> {
    return this.as(name);
  }

  /**
   * Computes an aggregate or a window function for each row, over its window. Left out, that is the whole Dataset.
   * @example
   * ```ts
   * await spark.range(4).withColumn("total", sum("id").over(Window.orderBy("id"))).show();
   * ```
   */
  over<S, Empty extends boolean = false>(
    this: S,
    window?: WindowSpec<Empty>,
  ): Column<Windowed<ValueOf<S>, Empty>, "window"> {
    const node = toNode(this);
    const over: UnresolvedExpr = {
      kind: "over",
      value: withoutAlias(node),
      window: window?.spec ?? { partitionBy: [], orderBy: [] },
    };
    return new Column(node.kind === "alias" ? { ...node, value: over } : over);
  }

  /**
   * Passes the column to a function, so that helpers can be chained.
   * @example
   * ```ts
   * await spark.createDataFrame([{ s: "flint" }]).select(col("s").transform((s) => upper(s))).show();
   * ```
   */
  transform<S, R>(this: S, change: (column: S) => R): R {
    return change(this);
  }

  /**
   * Sorts upwards, with nulls first.
   * @example
   * ```ts
   * await spark.range(3).orderBy(col("id").asc()).show();
   * ```
   */
  asc(): SortOrder {
    return new SortOrder(this.node, false, true);
  }

  /**
   * Sorts upwards, with nulls first.
   * @example
   * ```ts
   * await spark.range(3).orderBy(col("id").ascNullsFirst()).show();
   * ```
   */
  ascNullsFirst(): SortOrder {
    return this.asc();
  }

  /**
   * Sorts upwards, with nulls last.
   * @example
   * ```ts
   * await spark.range(3).orderBy(col("id").ascNullsLast()).show();
   * ```
   */
  ascNullsLast(): SortOrder {
    return new SortOrder(this.node, false, false);
  }

  /**
   * Sorts downwards, with nulls last.
   * @example
   * ```ts
   * await spark.range(3).orderBy(col("id").desc()).show();
   * ```
   */
  desc(): SortOrder {
    return new SortOrder(this.node, true, false);
  }

  /**
   * Sorts downwards, with nulls first.
   * @example
   * ```ts
   * await spark.range(3).orderBy(col("id").descNullsFirst()).show();
   * ```
   */
  descNullsFirst(): SortOrder {
    return new SortOrder(this.node, true, true);
  }

  /**
   * Sorts downwards, with nulls last.
   * @example
   * ```ts
   * await spark.range(3).orderBy(col("id").descNullsLast()).show();
   * ```
   */
  descNullsLast(): SortOrder {
    return this.desc();
  }

  /** @internal */
  [Symbol.toPrimitive](): never {
    throw new SparkError(
      "COLUMN_AS_VALUE",
      "A Column has no value for JavaScript's +, -, <, > or a template to use. Call .plus(), .minus(), .lt() or .gt() on it, or concat() for text.",
    );
  }
}

function call(name: string, ...operands: unknown[]): Column<never, never> {
  return new Column(callNode(name, ...operands.map((operand) => withoutAlias(toNode(operand)))));
}

const MAX_JOINED = 256;

/** Conditions joined in a loop share nodes, so the tree is not as deep as the loop is long. Each join copies one node. */
function connect(name: "and" | "or", left: unknown, right: unknown): Column<never, never> {
  const first = withoutAlias(toNode(left));
  const earlier = first.kind === "call" && first.name === name && first.args.length < MAX_JOINED ? first.args : [first];
  return new Column({ kind: "call", name, args: earlier.concat(withoutAlias(toNode(right))) });
}

function membership(column: unknown, values: Iterable<unknown>): Column<never, never> {
  const args = [toNode(column), ...Array.from(values, (value) => toNode(value))];
  return new Column(args.length === 1 ? toNode(false) : { kind: "call", name: "in", args });
}

function extract(column: unknown, key: unknown): Column<never, never> {
  return new Column({ kind: "extract", value: withoutAlias(toNode(column)), key: toNode(key) });
}
