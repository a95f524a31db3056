import { Column } from "../columns/column.js";
import { toNode } from "../columns/literal.js";
import { aliasNode, callNode, nameNode } from "../columns/nodes.js";
import type { Given } from "../columns/operator-types.js";
import type { Held, Problem } from "../columns/static-types.js";
import { codecOf, type EncoderLike, type Infer, type ZodLike, type ZodOutput } from "../encoders/encoder.js";
import { type StructType, toFields, toStructType } from "../types/data-types.js";
import { SparkError } from "../types/errors.js";
import type { Row } from "../types/row.js";
import * as actions from "./actions.js";
import { type ActionOptions, analyze } from "./analysis.js";
import { toArrow, toArrowIPC } from "./arrow.js";
import type { ArrowTable } from "./arrow-table.js";
import type { Certain } from "./certainty.js";
import { fieldNode, given, namedNodes } from "./column-arguments.js";
import { aggregateAll, groupedBy, type GroupedBy, RelationalGroupedDataset } from "./grouped.js";
import { KeyValueGroupedDataset } from "./key-value-grouped.js";
import { DataFrameNaFunctions } from "./na.js";
import { checkCount, limit, select, STAR } from "./plans.js";
import { type Query, queryOf, sameRows } from "./query.js";
import { detached } from "./rdd/conversions.js";
import { RDD } from "./rdd/rdd.js";
import type {
  AllUsable,
  Columns,
  Computed,
  Condition,
  Dropped,
  InAgg,
  InColumn,
  InSelect,
  Joined,
  JoinType,
  Merged,
  Name,
  NoClash,
  NoSuchColumn,
  NotTaken,
  Paired,
  PairJoinType,
  PartitionBy,
  Passed,
  Renamed,
  RenamedOne,
  Selected,
  SortBy,
  Unnamed,
  Unpivoted,
  Usable,
  WithField,
  WithFields,
} from "./row-types.js";
import type { SparkSession } from "./session.js";
import { type ShowArguments, showString } from "./show.js";
import { DataFrameStatFunctions } from "./stat.js";
import { checkpoint } from "./steps/checkpoint.js";
import { conform } from "./steps/conform.js";
import { groupsByKey } from "./steps/keyed-groups.js";
import { join, joinWith } from "./steps/joins.js";
import { moveRows, resultsQuery } from "./steps/objects.js";
import * as projections from "./steps/projections.js";
import { toSchema, transpose, unpivot } from "./steps/reshape.js";
import * as rowFunctions from "./steps/row-functions.js";
import * as rows from "./steps/rows.js";
import { setOperation, unionByName } from "./steps/set-operations.js";
import { DESCRIBED, summarize, SUMMARIZED } from "./steps/summary.js";
import { printable } from "./table-text.js";
import { DataFrameWriter } from "./writer.js";

/**
 * A Dataset of {@link Row}s, whose columns are known only at run time. `as` gives it a type.
 * @example
 * ```ts
 * const frame: DataFrame = spark.sql("SELECT 1 AS one");
 * await frame.show();
 * ```
 */
export type DataFrame = Dataset<Row>;

/**
 * What `explain` shows.
 * @example
 * ```ts
 * await spark.range(10).where("id > 4").explain({ analyze: true });
 * ```
 */
export interface ExplainOptions extends ActionOptions {
  /** Runs the query, and shows each operator's rows and time. */
  readonly analyze?: boolean | undefined;
}

export type StorageLevel =
  | `${"DISK_ONLY" | `${"MEMORY_ONLY" | "MEMORY_AND_DISK"}${"" | "_SER"}`}${"" | "_2"}`
  | "MEMORY_AND_DISK_DESER"
  | "DISK_ONLY_3"
  | "OFF_HEAP";

/** An options object, or one of Spark's modes. All modes but `"analyze"` show the plan that would run. */
type ExplainMode = ExplainOptions | boolean | "simple" | "extended" | "formatted" | "cost" | "analyze";

/**
 * Rows of type `T`, described but not yet computed. Transformations give a new Dataset at once; actions return
 * promises, and do the work.
 *
 * `filter`, `map`, `flatMap` and `groupByKey` take functions of rows. `where`, `select`, `withColumn`, `agg`,
 * `orderBy` and joins take names, or functions of typed columns.
 * @example
 * ```ts
 * const Sale = z.object({ city: z.string(), total: z.number() });
 * const sales = spark.createDataset([{ city: "Oslo", total: 12 }, { city: "Oslo", total: 30 }], Sale);
 * await sales.filter((s) => s.total > 10).groupBy("city").agg((c) => ({ total: sum(c.total) })).show();
 * ```
 */
export class Dataset<in out T> implements AsyncIterable<T> {
  /** The session that the Dataset belongs to. */
  readonly sparkSession: SparkSession;
  /** @internal */
  readonly query: Query;

  /** Datasets come from a {@link SparkSession}, not from `new`. */
  constructor(useSession: never, query: never);
  /** @internal */
  constructor(sparkSession: SparkSession, query: Query);
  constructor(sparkSession: SparkSession, query: Query) {
    this.sparkSession = sparkSession;
    this.query = query;
  }

  /** @internal */
  derive<U>(query: Query): Dataset<U> {
    return new Dataset(this.sparkSession, query);
  }

  // Types and names

  /** Gives the rows the type of a Zod schema. It acts as the next form does, and suits helpers that are generic in the schema. */
  as<S extends ZodLike & EncoderLike>(schema: S): Dataset<ZodOutput<S>>;
  /**
   * Gives the rows a type. Columns are matched by name, others are dropped, and values are converted where nothing is
   * lost. A value that does not fit the encoder fails the action that reads it.
   * @example
   * ```ts
   * const ids = spark.sql("SELECT '7' AS id, 'x' AS other").as(z.object({ id: z.int() }));
   * console.log(await ids.collect()); // [ { id: 7 } ]
   * ```
   */
  as<E extends EncoderLike>(encoder: E): Dataset<Infer<E>>;
  /** The same as {@link Dataset.alias}. */
  as(alias: string): Dataset<T>;
  as(encoder: EncoderLike | string): unknown {
    return typeof encoder === "string" ? this.alias(encoder) : this.derive(conform(this.query, codecOf(encoder)));
  }

  /**
   * Names the Dataset, so that `col("name.column")` can tell its columns from another's.
   * @example
   * ```ts
   * await spark.range(3).alias("a").join(spark.range(2).alias("b"), col("a.id").eq(col("b.id"))).show();
   * ```
   */
  alias(name: string): Dataset<T> {
    return this.derive(sameRows(this.query, { kind: "alias", inputs: [this.query.plan], name }));
  }

  /**
   * The rows as {@link Row}s, with new names for all the columns if any are given.
   * @example
   * ```ts
   * await spark.range(3).toDF("n").show();
   * ```
   */
  toDF(...names: string[]): DataFrame {
    return this.derive(projections.toFrame(this.query, names));
  }

  /**
   * The schema's columns, found by name and cast to its types. A nullable field that has no column is null.
   * @example
   * ```ts
   * await spark.range(2).to(new StructType().add("id", StringType).add("note", StringType)).show();
   * ```
   */
  to(schema: StructType): DataFrame {
    return this.derive(toSchema(this.query, toFields(schema)));
  }

  /**
   * This Dataset's column of that name, even after a join with another that has one too.
   * @example
   * ```ts
   * const [a, b] = [spark.range(3), spark.range(2)];
   * await a.join(b, a.col("id").eq(b.col("id"))).select(a.col("id")).show();
   * ```
   */
  col<K extends Name<T>>(name: K): T extends Unnamed ? Column : Column<T[K & keyof T], "row">;
  col(name: string): Column {
    const { query } = this;
    return new Column(
      query.typed && !/[.`*]/.test(name) ? fieldNode(query, name, query.plan) : nameNode(name, query.plan),
    );
  }

  /** The rows as an RDD, over the same plan. */
  get rdd(): RDD<T> {
    return new RDD(this.sparkSession, detached(this.query));
  }

  // Functions of rows

  /** Keeps the rows that pass a type guard, and narrows their type. */
  filter<U extends T>(test: (row: T) => row is U): Dataset<U>;
  /**
   * Keeps the rows for which a function of rows gives a truthy value, by JavaScript's rules. A Column or SQL text
   * works as in {@link Dataset.where}.
   * @example
   * ```ts
   * await spark.range(10).filter((n) => n % 3 === 0).show();
   * ```
   */
  filter<X extends Column | string = never>(test: ((row: T) => unknown) | Condition<X>): Dataset<T>;
  filter(test: unknown): unknown {
    return this.derive(
      typeof test === "function"
        ? rowFunctions.filterRows(this.query, test as () => unknown)
        : rows.where(this.query, test),
    );
  }

  /**
   * Changes each row. With no encoder, the results stay plain JavaScript values, and their schema is inferred if a
   * relational operator needs one.
   * @example
   * ```ts
   * await spark.range(3).map((n) => ({ n, square: n * n })).show();
   * ```
   */
  map<U>(change: (row: T) => U): Dataset<U>;
  /** Changes each row, and checks each result against the encoder. */
  map<E extends EncoderLike>(change: NoInfer<(row: T) => Infer<E>>, encoder: E): Dataset<Infer<E>>;
  map(change: (row: T) => unknown, encoder?: EncoderLike): unknown {
    return this.derive(resultsQuery(this.query.engine, rowFunctions.mapRows(this.query, change), encoder));
  }

  /**
   * Changes each row into any number of rows.
   * @example
   * ```ts
   * await spark.createDataset(["to be", "or not"], Encoders.string).flatMap((line) => line.split(" ")).show();
   * ```
   */
  flatMap<U>(expand: (row: T) => Iterable<U>): Dataset<U>;
  /** Changes each row into any number of rows, which are checked against the encoder. */
  flatMap<E extends EncoderLike>(expand: NoInfer<(row: T) => Iterable<Infer<E>>>, encoder: E): Dataset<Infer<E>>;
  flatMap(expand: (row: T) => unknown, encoder?: EncoderLike): unknown {
    return this.derive(resultsQuery(this.query.engine, rowFunctions.flatMapRows(this.query, expand), encoder));
  }

  /**
   * Changes the rows of each partition together, for work that has a cost to set up.
   * @example
   * ```ts
   * await spark.range(0, 10, 1, 2).mapPartitions((rows) => [[...rows].length]).show();
   * ```
   */
  mapPartitions<U>(change: (rows: IterableIterator<T>, partition: number) => Iterable<U>): Dataset<U>;
  /** Changes the rows of each partition together. The results are checked against the encoder. */
  mapPartitions<E extends EncoderLike>(
    change: NoInfer<(rows: IterableIterator<T>, partition: number) => Iterable<Infer<E>>>,
    encoder: E,
  ): Dataset<Infer<E>>;
  mapPartitions(change: rowFunctions.RowFunction, encoder?: EncoderLike): unknown {
    return this.derive(resultsQuery(this.query.engine, rowFunctions.mapPartitions(this.query, change), encoder));
  }

  /** Changes each row with an async function, and checks each result against the encoder. */
  mapAsync<E extends EncoderLike>(
    change: NoInfer<(row: T) => Infer<E> | PromiseLike<Infer<E>>>,
    options: { readonly concurrency?: number | undefined; readonly encoder: E },
  ): Dataset<Infer<E>>;
  /**
   * Changes each row with an async function. At most `concurrency` calls wait at a time, 8 if left out, and the rows
   * keep their order.
   * @example
   * ```ts
   * await spark.range(3).mapAsync(async (n) => n * 2, { concurrency: 2 }).show();
   * ```
   */
  mapAsync<U>(change: (row: T) => U, options?: { readonly concurrency?: number | undefined }): Dataset<Awaited<U>>;
  mapAsync(
    change: (row: T) => unknown,
    options: { concurrency?: number | undefined; encoder?: EncoderLike } = {},
  ): unknown {
    return this.derive(
      resultsQuery(this.query.engine, rowFunctions.mapAsync(this.query, change, options.concurrency), options.encoder),
    );
  }

  /**
   * Groups the rows by what a function gives. Keys are compared by value, so they can be objects.
   * @example
   * ```ts
   * await spark.range(10).groupByKey((n) => n % 3).count().show();
   * ```
   */
  groupByKey<K>(key: (row: T) => K): KeyValueGroupedDataset<K, T>;
  /** Groups the rows by a key that has an encoder. */
  groupByKey<E extends EncoderLike>(
    key: NoInfer<(row: T) => Infer<E>>,
    encoder: E,
  ): KeyValueGroupedDataset<Infer<E>, T>;
  groupByKey(key: (row: T) => unknown, encoder?: EncoderLike): unknown {
    return new KeyValueGroupedDataset(this.sparkSession, groupsByKey(this.query, key, encoder));
  }

  /**
   * Passes the Dataset to a function, so that helpers can be chained.
   * @example
   * ```ts
   * const firstTwo = <T>(rows: Dataset<T>) => rows.limit(2);
   * await spark.range(5).transform(firstTwo).show();
   * ```
   */
  transform<R, A extends unknown[]>(change: (dataset: Dataset<T>, ...args: A) => R, ...args: A): R {
    return change(this, ...args);
  }

  // Columns

  /**
   * Chooses or computes columns.
   *
   * Names keep their types. A function of columns may give an object, an array or a single column, and the rows have
   * that shape. Aggregators' columns give their results. Any other Column gives a DataFrame.
   * @example
   * ```ts
   * const people = spark.createDataset([{ name: "Ada", born: 1815 }], z.object({ name: z.string(), born: z.int() }));
   * await people.select("name").show();
   * await people.select((c) => ({ who: upper(c.name), age: lit(1852).minus(c.born) })).show();
   * ```
   */
  select<
    First extends Name<T> | Column = never,
    const Rest extends readonly (NoSuchColumn | Name<T> | Column)[] = [],
    const R = never,
  >(
    first?:
      | NoSuchColumn
      | (First & (string | Usable<First, InSelect, T>))
      | ((columns: Columns<T>) => R & AllUsable<R, InSelect, T>),
    ...rest: Rest
  ): Dataset<Selected<T, R, First, Rest>>;
  select(...columns: unknown[]): unknown {
    return this.derive(projections.selectColumns(this.query, columns));
  }

  /**
   * Computes columns from SQL expressions.
   * @example
   * ```ts
   * await spark.range(3).selectExpr("id", "id * 2 AS twice").show();
   * ```
   */
  selectExpr(...expressions: string[]): DataFrame {
    return this.derive(projections.selectExpressions(this.query, expressions));
  }

  /**
   * Adds a column, or replaces the one of that name.
   * @example
   * ```ts
   * const items = spark.createDataset([{ price: 4 }], z.object({ price: z.number() }));
   * await items.withColumn("taxed", (c) => c.price.multiply(1.25)).show();
   * ```
   */
  withColumn<N extends string, X extends Held = never, R extends Held = never>(
    name: N,
    column: (X & Usable<X, InColumn, T>) | ((columns: Columns<T>) => R & Usable<R, InColumn, T>),
  ): Dataset<WithField<T, N, Given<Passed<R, X>>>>;
  withColumn(name: string, column: unknown): unknown {
    return this.derive(projections.withColumns(this.query, [aliasNode(toNode(given(this.query, column)), name)]));
  }

  /**
   * Adds or replaces several columns, each computed from the columns as they were.
   * @example
   * ```ts
   * await spark.range(3).withColumns({ next: col("id").plus(1), source: lit("range") }).show();
   * ```
   */
  withColumns<X extends Record<string, Held> = never, R extends Record<string, Held> = never>(
    columns: (X & AllUsable<X, InColumn, T>) | ((columns: Columns<T>) => R & AllUsable<R, InColumn, T>),
  ): Dataset<WithFields<T, Computed<Passed<R, X>, null>>>;
  withColumns(columns: unknown): unknown {
    return this.derive(projections.withColumns(this.query, namedNodes(given(this.query, columns))));
  }

  /**
   * Renames a column. On a DataFrame, a name that no column has is passed over.
   * @example
   * ```ts
   * await spark.range(3).withColumnRenamed("id", "n").show();
   * ```
   */
  withColumnRenamed<Old extends Name<T>, New extends string>(
    from: Old | NoSuchColumn,
    to: New & NotTaken<T, New, Old>,
  ): Dataset<RenamedOne<T, Old, New>>;
  withColumnRenamed(from: string, to: string): unknown {
    return this.derive(projections.renameColumns(this.query, [[from, to]]));
  }

  /**
   * Renames several columns at once.
   * @example
   * ```ts
   * await spark.createDataFrame([{ a: 1, b: 2 }]).withColumnsRenamed({ a: "x", b: "y" }).show();
   * ```
   */
  withColumnsRenamed<const Names extends Record<string, string>>(
    names: Names & { [Old in keyof Names]: Old extends Name<T> ? NotTaken<T, Names[Old], keyof Names> : never },
  ): Dataset<Renamed<T, Names>>;
  withColumnsRenamed(names: Record<string, string>): unknown {
    return this.derive(projections.renameColumns(this.query, Object.entries(names)));
  }

  /**
   * Leaves out columns. On a DataFrame, a name that no column has is passed over.
   * @example
   * ```ts
   * await spark.createDataFrame([{ a: 1, b: 2 }]).drop("b").show();
   * ```
   */
  drop<const A extends readonly (NoSuchColumn | Name<T> | Column)[]>(
    ...columns: A
  ): Dataset<[A[number]] extends [string] ? Dropped<T, A> : Row>;
  drop(...columns: unknown[]): unknown {
    return this.derive(projections.dropColumns(this.query, columns));
  }

  /**
   * Turns columns into rows: one for each of `values`, with its name and its value beside the `ids`.
   * @example
   * ```ts
   * await spark.createDataFrame([{ id: 1, q1: 5, q2: 7 }]).unpivot(["id"], ["q1", "q2"], "quarter", "sold").show();
   * ```
   */
  unpivot<
    const Ids extends readonly (Name<T> | Column)[],
    Value extends Name<T> | Column,
    N extends string,
    V extends string,
  >(ids: Ids, values: readonly Value[], nameColumn: N, valueColumn: V): Dataset<Unpivoted<T, Ids, Value, N, V>>;
  /** Turns all columns but the `ids` into rows. */
  unpivot<const Ids extends readonly (Name<T> | Column)[], N extends string, V extends string>(
    ids: Ids,
    nameColumn: N,
    valueColumn: V,
  ): Dataset<Unpivoted<T, Ids, Exclude<keyof T & string, Certain<Ids>>, N, V>>;
  unpivot(ids: readonly unknown[], ...rest: unknown[]): unknown {
    const [nameColumn, valueColumn] = rest.slice(-2) as string[];
    return this.derive(
      unpivot(this.query, ids, rest.length > 2 ? (rest[0] as unknown[]) : undefined, nameColumn, valueColumn),
    );
  }

  /** Another name for {@link Dataset.unpivot}. */
  get melt(): this["unpivot"] {
    return this.unpivot.bind(this);
  }

  /**
   * Swaps rows and columns. The values of the index column, the first if left out, name the new columns.
   * @example
   * ```ts
   * await spark.createDataFrame([{ day: "mon", low: 2, high: 9 }]).transpose().show();
   * ```
   */
  transpose(index?: Name<T> | Column): DataFrame {
    return this.derive(transpose(this.query, index));
  }

  /**
   * Each row as JSON text.
   * @example
   * ```ts
   * console.log(await spark.range(2).toJSON().collect()); // [ '{"id":0}', '{"id":1}' ]
   * ```
   */
  toJSON(): Dataset<string> {
    const json = aliasNode(callNode("to_json", callNode("struct", STAR)), "value");
    return this.derive(queryOf(this.query.engine, select(this.query.plan, [json]), "value"));
  }

  // Rows

  /**
   * Keeps the rows for which a condition is true, by SQL's rules: null is not. It takes a function of columns, a
   * Column or SQL text.
   * @example
   * ```ts
   * await spark.range(10).where((c) => c.value.gt(2).and(c.value.lt(5))).show();
   * ```
   */
  where<X extends Held | string = never, R extends Held | string = never>(
    condition: Condition<X> | ((columns: Columns<T>) => Condition<R>),
  ): Dataset<T> {
    return this.derive(rows.where(this.query, condition));
  }

  /**
   * Sorts the rows. Rows with equal keys keep their order.
   * @example
   * ```ts
   * await spark.range(5).orderBy((c) => [c.value.mod(2), c.value.desc()]).show();
   * ```
   */
  orderBy(...keys: (NoSuchColumn | SortBy<T>)[]): Dataset<T> {
    return this.derive(rows.sort(this.query, keys, true));
  }

  /**
   * Another name for {@link Dataset.orderBy}.
   * @example
   * ```ts
   * await spark.range(5).sort(desc("id")).show();
   * ```
   */
  sort(...keys: (NoSuchColumn | SortBy<T>)[]): Dataset<T> {
    return this.orderBy(...keys);
  }

  /**
   * Sorts each partition by itself.
   * @example
   * ```ts
   * await spark.range(0, 6, 1, 2).sortWithinPartitions(desc("id")).show();
   * ```
   */
  sortWithinPartitions(...keys: (NoSuchColumn | SortBy<T>)[]): Dataset<T> {
    return this.derive(rows.sort(this.query, keys, false));
  }

  /**
   * The first rows. Reading stops when there are enough.
   * @example
   * ```ts
   * await spark.range(1e12).limit(3).show();
   * ```
   */
  limit(count: number): Dataset<T> {
    return this.derive(moveRows(this.query, (input) => limit(input, count)));
  }

  /**
   * All rows but the first ones.
   * @example
   * ```ts
   * await spark.range(5).offset(3).show();
   * ```
   */
  offset(count: number): Dataset<T> {
    return this.derive(moveRows(this.query, (input) => ({ kind: "limit", inputs: [input], offset: toNode(count) })));
  }

  /**
   * One of each set of equal rows.
   * @example
   * ```ts
   * await spark.createDataset([1, 1, 2], Encoders.int).distinct().show();
   * ```
   */
  distinct(): Dataset<T> {
    return this.derive(rows.distinct(this.query));
  }

  /**
   * The first of each set of rows that are equal in the named columns, or in all if none is named.
   * @example
   * ```ts
   * await spark.createDataFrame([{ id: 1, try: 1 }, { id: 1, try: 2 }]).dropDuplicates("id").show();
   * ```
   */
  dropDuplicates(...names: (NoSuchColumn | Name<T> | readonly (NoSuchColumn | Name<T>)[])[]): Dataset<T> {
    return this.derive(rows.dropDuplicates(this.query, names.flat() as string[]));
  }

  /**
   * About that fraction of the rows, drawn at random. Every action on the result sees the same rows.
   * @example
   * ```ts
   * await spark.range(100).sample(0.1, 42).show();
   * ```
   */
  sample(...options: rows.SampleArguments): Dataset<T> {
    return this.derive(rows.sample(this.query, options));
  }

  /**
   * Deals the rows at random into parts of about these relative sizes. Each row is in exactly one.
   * @example
   * ```ts
   * const [training, test] = spark.range(100).randomSplit([4, 1], 42);
   * console.log((await training.count()) + (await test.count())); // 100
   * ```
   */
  randomSplit<const W extends readonly number[]>(weights: W, seed?: number): { -readonly [I in keyof W]: Dataset<T> };
  randomSplit(weights: readonly number[], seed?: number): unknown {
    return rows.randomSplit(this.query, weights, seed).map((part) => this.derive(part));
  }

  /** Operators for missing values. */
  get na(): DataFrameNaFunctions<T> {
    return new DataFrameNaFunctions(this);
  }

  // Aggregates

  /**
   * Groups the rows by named columns, by Columns, or by the object of columns that a function gives.
   * @example
   * ```ts
   * const pets = spark.createDataset([{ kind: "cat", kilos: 4 }], z.object({ kind: z.string(), kilos: z.number() }));
   * await pets.groupBy("kind").agg((c) => ({ heaviest: max(c.kilos) })).show();
   * await pets.groupBy((c) => ({ big: c.kilos.gt(10) })).count().show();
   * ```
   */
  groupBy<
    First extends Name<T> | Column = never,
    const Rest extends readonly (NoSuchColumn | Name<T> | Column)[] = [],
    R extends object = never,
  >(
    first?: NoSuchColumn | First | ((columns: Columns<T>) => R & AllUsable<R, "row", T>),
    ...rest: Rest
  ): GroupedBy<T, R, [First, ...Rest], never>;
  groupBy(...keys: unknown[]): unknown {
    return new RelationalGroupedDataset(this.sparkSession, groupedBy(this.query, keys, "keys"));
  }

  /**
   * As {@link Dataset.groupBy}, with subtotals for each leading run of the keys. A key is null in the rows that total
   * over it.
   * @example
   * ```ts
   * await spark.createDataFrame([{ year: 2024, month: 1 }]).rollup("year", "month").count().show();
   * ```
   */
  rollup<
    First extends Name<T> | Column = never,
    const Rest extends readonly (NoSuchColumn | Name<T> | Column)[] = [],
    R extends object = never,
  >(
    first?: NoSuchColumn | First | ((columns: Columns<T>) => R & AllUsable<R, "row", T>),
    ...rest: Rest
  ): GroupedBy<T, R, [First, ...Rest], null>;
  rollup(...keys: unknown[]): unknown {
    return new RelationalGroupedDataset(this.sparkSession, groupedBy(this.query, keys, "rollup"));
  }

  /**
   * As {@link Dataset.rollup}, with subtotals for every subset of the keys.
   * @example
   * ```ts
   * await spark.createDataFrame([{ size: "S", colour: "red" }]).cube("size", "colour").count().show();
   * ```
   */
  cube<
    First extends Name<T> | Column = never,
    const Rest extends readonly (NoSuchColumn | Name<T> | Column)[] = [],
    R extends object = never,
  >(
    first?: NoSuchColumn | First | ((columns: Columns<T>) => R & AllUsable<R, "row", T>),
    ...rest: Rest
  ): GroupedBy<T, R, [First, ...Rest], null>;
  cube(...keys: unknown[]): unknown {
    return new RelationalGroupedDataset(this.sparkSession, groupedBy(this.query, keys, "cube"));
  }

  /**
   * As {@link Dataset.cube}, for just the given subsets of the keys.
   * @example
   * ```ts
   * await spark.createDataFrame([{ a: 1, b: 2 }]).groupingSets([["a"], ["b"]], "a", "b").count().show();
   * ```
   */
  groupingSets<const Keys extends readonly (Name<T> | Column)[]>(
    sets: readonly (readonly NoInfer<Keys[number]>[])[],
    ...keys: Keys
  ): GroupedBy<T, never, Keys, null>;
  groupingSets(sets: readonly (readonly unknown[])[], ...keys: unknown[]): unknown {
    return new RelationalGroupedDataset(this.sparkSession, groupedBy(this.query, keys, sets));
  }

  /**
   * Aggregates all rows into one. There may be no rows, so a sum or a maximum can be null.
   * @example
   * ```ts
   * await spark.range(5).agg((c) => ({ total: sum(c.value), n: count() })).show();
   * ```
   */
  agg<
    First extends Column | Readonly<Record<string, string>> = never,
    const Rest extends readonly Column[] = [],
    const R = never,
  >(
    first?: (First & Usable<First, InAgg, T>) | ((columns: Columns<T>) => R & AllUsable<R, InAgg, T>),
    ...rest: Rest
  ): Dataset<Selected<T, R, First, Rest>>;
  agg(...aggregates: unknown[]): unknown {
    return this.derive(aggregateAll(this.query, aggregates));
  }

  /**
   * The count, mean, standard deviation, minimum and maximum of the numeric and string columns, as text.
   * @example
   * ```ts
   * await spark.range(10).describe().show();
   * ```
   */
  describe(...names: Name<T>[]): DataFrame {
    return this.derive(summarize(this.query, DESCRIBED, names.length > 0 ? names : undefined));
  }

  /**
   * As {@link Dataset.describe}, with quartiles, or with just the statistics named: `count`, `mean`, `stddev`, `min`,
   * `max`, `count_distinct`, `approx_count_distinct`, or a percentile such as `90%`.
   * @example
   * ```ts
   * await spark.range(100).summary("count", "90%").show();
   * ```
   */
  summary(...statistics: string[]): DataFrame {
    return this.derive(summarize(this.query, statistics.length > 0 ? statistics : SUMMARIZED));
  }

  /** Statistics of columns. */
  get stat(): DataFrameStatFunctions<T> {
    return new DataFrameStatFunctions(this);
  }

  // Two Datasets

  /**
   * Joins on columns that both sides have, which appear once, or on a condition. The columns of a side that can be
   * missing become nullable.
   * @example
   * ```ts
   * const pets = spark.createDataset([{ pet: "Rex", owner: 1 }], z.object({ pet: z.string(), owner: z.int() }));
   * const people = spark.createDataset([{ id: 1, name: "Ada" }], z.object({ id: z.int(), name: z.string() }));
   * await pets.join(people, (pet, person) => pet.owner.eq(person.id), "left").show();
   * await pets.join(people.withColumnRenamed("id", "owner"), "owner").show();
   * ```
   */
  join<U, K extends Name<T> & Name<U> = never, X extends Held = never, J extends JoinType = "inner">(
    other: Dataset<U> & NoInfer<NoClash<T, U, K, J>>,
    on?:
      | K
      | readonly K[]
      | Column
      | ((left: Columns<T>, right: Columns<U>) => Condition<X>)
      | Problem<"A key must be a column of both sides.">,
    type?: J,
  ): Dataset<Joined<T, U, K, J>>;
  join(other: unknown, on?: unknown, type = "inner"): unknown {
    return this.derive(join(this.query, queryIn(other), on, type));
  }

  /**
   * Every row of this Dataset with every row of the other.
   * @example
   * ```ts
   * await spark.range(2).toDF("a").crossJoin(spark.range(2).toDF("b")).show();
   * ```
   */
  crossJoin<U>(other: Dataset<U> & NoInfer<NoClash<T, U, never, "cross">>): Dataset<Joined<T, U, never, "cross">> {
    return this.derive(join(this.query, queryIn(other), undefined, "cross"));
  }

  /**
   * Joins into pairs of whole rows, so both keep their types and their names cannot clash. A missing side is null.
   * @example
   * ```ts
   * await spark.range(3).joinWith(spark.range(2), (a, b) => a.value.eq(b.value), "left").show();
   * ```
   */
  joinWith<U, X extends Held = never, J extends PairJoinType = "inner">(
    other: Dataset<U>,
    on: Column | ((left: Columns<T>, right: Columns<U>) => Condition<X>),
    type?: J,
  ): Dataset<Paired<T, U, J>> {
    return this.derive(joinWith(this.query, queryIn(other), on, type ?? "inner"));
  }

  /**
   * The rows of both, with any duplicates. Typed rows are matched by name, and a DataFrame's by position.
   * @example
   * ```ts
   * await spark.range(2).union(spark.range(3)).show();
   * ```
   */
  union(other: Dataset<T>): Dataset<T> {
    return this.derive(setOperation(this.query, queryIn(other), "union", true));
  }

  /**
   * Another name for {@link Dataset.union}.
   * @example
   * ```ts
   * await spark.range(2).unionAll(spark.range(3)).show();
   * ```
   */
  unionAll(other: Dataset<T>): Dataset<T> {
    return this.union(other);
  }

  /** The rows of both, where a column that one side lacks is null. */
  unionByName<U>(other: Dataset<U>, options: true | { readonly allowMissingColumns: true }): Dataset<Merged<T, U>>;
  /**
   * The rows of both, with columns and nested fields matched by name.
   * @example
   * ```ts
   * await spark.sql("SELECT 1 AS a, 2 AS b").unionByName(spark.sql("SELECT 4 AS b, 3 AS a")).show();
   * ```
   */
  unionByName(other: Dataset<T>, options?: false | { readonly allowMissingColumns?: false }): Dataset<T>;
  unionByName(other: unknown, options: boolean | { readonly allowMissingColumns?: boolean } = false): unknown {
    return this.derive(
      unionByName(
        this.query,
        queryIn(other),
        typeof options === "boolean" ? options : Boolean(options.allowMissingColumns),
      ),
    );
  }

  /**
   * The distinct rows that both have.
   * @example
   * ```ts
   * await spark.range(4).intersect(spark.range(2, 6)).show();
   * ```
   */
  intersect(other: Dataset<T>): Dataset<T> {
    return this.derive(setOperation(this.query, queryIn(other), "intersect", false));
  }

  /**
   * The rows that both have, each as often as the side with fewer has it.
   * @example
   * ```ts
   * await spark.createDataset([1, 1, 2]).intersectAll(spark.createDataset([1, 1, 1])).show();
   * ```
   */
  intersectAll(other: Dataset<T>): Dataset<T> {
    return this.derive(setOperation(this.query, queryIn(other), "intersect", true));
  }

  /**
   * The distinct rows that the other does not have.
   * @example
   * ```ts
   * await spark.range(4).except(spark.range(2)).show();
   * ```
   */
  except(other: Dataset<T>): Dataset<T> {
    return this.derive(setOperation(this.query, queryIn(other), "except", false));
  }

  /**
   * The rows that are left when each of the other's has taken one equal row away.
   * @example
   * ```ts
   * await spark.createDataset([1, 1, 2]).exceptAll(spark.createDataset([1])).show();
   * ```
   */
  exceptAll(other: Dataset<T>): Dataset<T> {
    return this.derive(setOperation(this.query, queryIn(other), "except", true));
  }

  // Partitions and storage

  /**
   * Shares the rows out over a number of partitions: evenly, or so that equal keys are together.
   * @example
   * ```ts
   * await spark.range(8).repartition(2, col("id").mod(2)).show();
   * ```
   */
  repartition(first: number | PartitionBy<T>, ...keys: (NoSuchColumn | PartitionBy<T>)[]): Dataset<T> {
    return this.derive(rows.repartition(this.query, [first, ...keys], "hash"));
  }

  /**
   * Shares the rows out so that each partition holds one range of the keys.
   * @example
   * ```ts
   * await spark.range(8).repartitionByRange(2, "id").show();
   * ```
   */
  repartitionByRange(first: number | SortBy<T>, ...keys: (NoSuchColumn | SortBy<T>)[]): Dataset<T> {
    return this.derive(rows.repartition(this.query, [first, ...keys], "range"));
  }

  /**
   * Joins neighbouring partitions until there are at most that many.
   * @example
   * ```ts
   * await spark.range(0, 8, 1, 4).coalesce(1).show();
   * ```
   */
  coalesce(partitions: number): Dataset<T> {
    return this.derive(
      rows.repartition(this.query, [checkCount("The number of partitions", partitions, 1)], "coalesce"),
    );
  }

  /**
   * Advises the planner, as `broadcast` does for a join. A hint that it does not know is ignored.
   * @example
   * ```ts
   * await spark.range(100).join(spark.range(3).hint("broadcast"), "id").show();
   * ```
   */
  hint(name: string, ...parameters: unknown[]): Dataset<T> {
    const args = parameters.map((parameter) =>
      typeof parameter === "string" ? nameNode(parameter) : toNode(parameter),
    );
    return this.derive(sameRows(this.query, { kind: "hint", inputs: [this.query.plan], name, args }));
  }

  /**
   * Keeps the rows once an action has computed them, in memory and past its limit on disk. They are released by
   * `unpersist`, or when the Dataset is collected as garbage.
   * @example
   * ```ts
   * const squares = spark.range(1000).map((n) => n * n).cache();
   * console.log(await squares.count(), await squares.first());
   * ```
   */
  cache(): this {
    this.query.engine.cache(actions.cheapestPlan(this.query));
    return this;
  }

  /**
   * The same as {@link Dataset.cache}. One of Spark's storage levels may be named, and makes no difference.
   * @example
   * ```ts
   * await spark.range(1000).persist("MEMORY_AND_DISK").count();
   * ```
   */
  persist(level?: StorageLevel): this;
  persist(): this {
    return this.cache();
  }

  /**
   * Releases the rows that `cache` kept.
   * @example
   * ```ts
   * spark.range(1000).cache().unpersist();
   * ```
   */
  unpersist(): this {
    this.query.engine.uncache(actions.cheapestPlan(this.query));
    return this;
  }

  /** Whether `cache` is in force. */
  get isCached(): boolean {
    return this.query.engine.isCached(actions.cheapestPlan(this.query));
  }

  /**
   * Computes the rows now, and gives a Dataset that reads them. Its plan starts afresh, so a loop's does not grow.
   * @example
   * ```ts
   * let numbers = spark.range(4);
   * for (let round = 0; round < 3; round++) numbers = await numbers.map((n) => n * 2).checkpoint();
   * ```
   */
  async checkpoint(options?: ActionOptions): Promise<Dataset<T>> {
    return this.derive(await checkpoint(this.query, options));
  }

  /**
   * Another name for {@link Dataset.checkpoint}.
   * @example
   * ```ts
   * await (await spark.range(4).localCheckpoint()).show();
   * ```
   */
  localCheckpoint(options?: ActionOptions): Promise<Dataset<T>> {
    return this.checkpoint(options);
  }

  /**
   * Names the Dataset for SQL in this session. It is an error if the name is taken.
   * @example
   * ```ts
   * spark.range(3).createTempView("three");
   * await spark.sql("SELECT * FROM three").show();
   * ```
   */
  createTempView(name: string): void {
    this.query.engine.createView(name, this.query.plan, { replace: false, global: false });
  }

  /**
   * Names the Dataset for SQL in this session, in the place of any view of that name.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceTempView("numbers");
   * await spark.sql("SELECT sum(id) FROM numbers").show();
   * ```
   */
  createOrReplaceTempView(name: string): void {
    this.query.engine.createView(name, this.query.plan, { replace: true, global: false });
  }

  /**
   * Names the Dataset `global_temp.name`, for this session and those from `newSession`. It is an error if the name is
   * taken.
   * @example
   * ```ts
   * spark.range(3).createGlobalTempView("common");
   * await spark.newSession().table("global_temp.common").show();
   * ```
   */
  createGlobalTempView(name: string): void {
    this.query.engine.createView(name, this.query.plan, { replace: false, global: true });
  }

  /**
   * As {@link Dataset.createGlobalTempView}, in the place of any view of that name.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceGlobalTempView("latest");
   * ```
   */
  createOrReplaceGlobalTempView(name: string): void {
    this.query.engine.createView(name, this.query.plan, { replace: true, global: true });
  }

  /** Saves the rows to files, a table or a database. */
  get write(): DataFrameWriter {
    return new DataFrameWriter(this.query);
  }

  // Actions

  /**
   * All rows. More than the JavaScript heap can hold is an error: use `for await` for those.
   * @example
   * ```ts
   * console.log(await spark.range(3).collect()); // [ 0, 1, 2 ]
   * ```
   */
  collect(options?: ActionOptions): Promise<T[]> {
    return actions.collect(this.query, options) as Promise<T[]>;
  }

  /**
   * All rows as an Arrow table of the Flechette library, which Arquero's `fromArrow` and Observable Plot take. The
   * table gives a `bigint` column as numbers, and throws for one that is not exact.
   * @example
   * ```ts
   * const table = await spark.range(3).toArrow();
   * console.log(table.toArray()); // [ { id: 0 }, { id: 1 }, { id: 2 } ]
   * ```
   */
  toArrow(options?: ActionOptions): Promise<ArrowTable> {
    return toArrow(this.query, options);
  }

  /**
   * All rows as the bytes of an Arrow IPC stream, with the Arrow types that Spark uses. Any Arrow library reads them.
   * @example
   * ```ts
   * const bytes = await spark.range(3).toArrowIPC();
   * console.log(await spark.fromArrow(bytes).count()); // 3
   * ```
   */
  toArrowIPC(options?: ActionOptions): Promise<Uint8Array> {
    return toArrowIPC(this.query, options);
  }

  /**
   * The first rows, or all if there are fewer.
   * @example
   * ```ts
   * console.log(await spark.range(1e12).take(2)); // [ 0, 1 ]
   * ```
   */
  take(count: number, options?: ActionOptions): Promise<T[]> {
    return actions.collect(this.query, options, count) as Promise<T[]>;
  }

  /**
   * The first row. It is an error if there is none.
   * @example
   * ```ts
   * console.log(await spark.range(5, 9).first()); // 5
   * ```
   */
  first(options?: ActionOptions): Promise<T> {
    return actions.first(this.query, options) as Promise<T>;
  }

  /** The same as {@link Dataset.first}. */
  head(options?: ActionOptions): Promise<T>;
  /**
   * The same as {@link Dataset.take}.
   * @example
   * ```ts
   * console.log(await spark.range(9).head(2)); // [ 0, 1 ]
   * ```
   */
  head(count: number, options?: ActionOptions): Promise<T[]>;
  head(count?: number | ActionOptions, options?: ActionOptions): Promise<unknown> {
    return typeof count === "number" ? this.take(count, options) : this.first(count);
  }

  /**
   * The last rows, or all if there are fewer.
   * @example
   * ```ts
   * console.log(await spark.range(9).tail(2)); // [ 7, 8 ]
   * ```
   */
  tail(count: number, options?: ActionOptions): Promise<T[]> {
    return actions.tail(this.query, count, options) as Promise<T[]>;
  }

  /**
   * The number of rows.
   * @example
   * ```ts
   * console.log(await spark.range(9).count()); // 9
   * ```
   */
  count(options?: ActionOptions): Promise<number> {
    return actions.count(this.query, options);
  }

  /**
   * Whether there are no rows. It reads no further than the first.
   * @example
   * ```ts
   * console.log(await spark.range(0).isEmpty()); // true
   * ```
   */
  async isEmpty(options?: ActionOptions): Promise<boolean> {
    return (await actions.count(this.query, options, 1)) === 0;
  }

  /**
   * Combines all rows into one with an associative function. It is an error if there are none.
   * @example
   * ```ts
   * console.log(await spark.range(5).reduce((a, b) => a + b)); // 10
   * ```
   */
  reduce(combine: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    return rowFunctions.reduceRows(this.query, combine, options) as Promise<T>;
  }

  /**
   * Calls a function for each row, in order, on the calling thread. A promise that it returns is awaited.
   * @example
   * ```ts
   * await spark.range(3).foreach((n) => console.log(n));
   * ```
   */
  foreach(act: (row: T) => unknown, options?: ActionOptions): Promise<void> {
    return rowFunctions.forEachRow(this.query, act, options);
  }

  /**
   * As {@link Dataset.foreach}, for the rows of each partition together.
   * @example
   * ```ts
   * await spark.range(0, 6, 1, 2).foreachPartition((rows) => console.log([...rows]));
   * ```
   */
  foreachPartition(
    act: (rows: IterableIterator<T>, partition: number) => unknown,
    options?: ActionOptions,
  ): Promise<void> {
    return rowFunctions.forEachPartition(this.query, act, options);
  }

  /**
   * The rows in order, computed as they are asked for. Leaving the loop stops the work.
   * @example
   * ```ts
   * for await (const n of spark.range(3).toLocalIterator({ signal: AbortSignal.timeout(5000) })) console.log(n);
   * ```
   */
  toLocalIterator(options?: ActionOptions): AsyncIterableIterator<T> {
    return actions.iterate(this.query, options) as AsyncIterableIterator<T>;
  }

  /**
   * The same as {@link Dataset.toLocalIterator}.
   * @example
   * ```ts
   * for await (const n of spark.range(3)) console.log(n);
   * ```
   */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.toLocalIterator();
  }

  /**
   * Prints the first rows as a table.
   * @example
   * ```ts
   * await spark.range(100).show(3);
   * ```
   */
  async show(...options: ShowArguments): Promise<void> {
    console.log(await showString(this.query, options, process.stdout.isTTY));
  }

  /**
   * The text that {@link Dataset.show} prints.
   * @example
   * ```ts
   * console.log(await spark.range(2).showString({ vertical: true }));
   * ```
   */
  showString(...options: ShowArguments): Promise<string> {
    return showString(this.query, options);
  }

  /**
   * The columns' names and types. Finding them may read a part of the source.
   * @example
   * ```ts
   * console.log((await spark.range(1).schema()).simpleString()); // struct<id:bigint>
   * ```
   */
  async schema(options?: ActionOptions): Promise<StructType> {
    return toStructType((await analyze(this.query, this.query.plan, options)).output);
  }

  /**
   * The columns' names.
   * @example
   * ```ts
   * console.log(await spark.range(1).columns()); // [ 'id' ]
   * ```
   */
  async columns(options?: ActionOptions): Promise<string[]> {
    return (await this.schema(options)).fieldNames;
  }

  /**
   * Each column's name and the name of its type.
   * @example
   * ```ts
   * console.log(await spark.range(1).dtypes()); // [ [ 'id', 'bigint' ] ]
   * ```
   */
  async dtypes(options?: ActionOptions): Promise<[name: string, type: string][]> {
    return (await this.schema(options)).fields.map(({ name, dataType }) => [name, dataType.simpleString()]);
  }

  /**
   * Prints the schema as a tree, down to `maxDepth` levels.
   * @example
   * ```ts
   * await spark.range(1).printSchema();
   * ```
   */
  async printSchema(maxDepth?: number | ActionOptions, actionOptions?: ActionOptions): Promise<void> {
    const [depth, options] = typeof maxDepth === "number" ? [maxDepth, actionOptions] : [undefined, maxDepth];
    console.log((await this.schema(options)).treeString(depth).replace(/.+/g, printable));
  }

  /**
   * Prints the plan that would run, with the reason for each function that stays on the calling thread.
   * @example
   * ```ts
   * await spark.range(10).where("id > 4").explain();
   * ```
   */
  async explain(mode?: ExplainMode): Promise<void> {
    console.log(await this.explainString(mode));
  }

  /**
   * The text that {@link Dataset.explain} prints.
   * @example
   * ```ts
   * console.log(await spark.range(10).where("id > 4").explainString());
   * ```
   */
  async explainString(mode: ExplainMode = {}): Promise<string> {
    const options = typeof mode === "object" ? mode : { analyze: mode === "analyze" };
    return this.query.engine.explain(await analyze(this.query, actions.cheapestPlan(this.query), options), options);
  }
}

function queryIn(other: unknown): Query {
  if (other instanceof Dataset) return other.query;
  throw new SparkError(
    "NOT_A_DATASET",
    `Expected a Dataset, but got ${other instanceof Promise ? "a promise" : typeof other}.`,
  );
}

/**
 * Marks a Dataset as the side of a join to hold in memory.
 * @example
 * ```ts
 * await spark.range(100).join(broadcast(spark.range(3)), "id").show();
 * ```
 */
export function broadcast<T>(dataset: Dataset<T>): Dataset<T> {
  return dataset.hint("broadcast");
}
