import type { EncoderLike, Infer } from "../../encoders/encoder.js";
import { SparkError } from "../../types/errors.js";
import * as actions from "../actions.js";
import { type ActionOptions, analyze } from "../analysis.js";
import { type DataFrame, Dataset, type StorageLevel } from "../dataset.js";
import type { Query } from "../query.js";
import type { SparkSession } from "../session.js";
import type { SourcePath } from "../source-options.js";
import { asObjects, objectsQuery, resultsQuery } from "../steps/objects.js";
import { toFrame } from "../steps/projections.js";
import * as rowFunctions from "../steps/row-functions.js";
import { newSeed, randomSplit, repartition, sample } from "../steps/rows.js";
import type { WriteOptions } from "../writer.js";
import { withColumns } from "./conversions.js";
import { drawPositions } from "./draw.js";
import { fold, type NumberStats, stats } from "./folds.js";
import * as pairs from "./pairs.js";
import type { Sortable } from "./sort-keys.js";
import * as steps from "./steps.js";
import { type Zero, zeroMaker } from "./zero.js";

/** Any value. Naming tuples in it makes the compiler read `[word, 1]` as a pair, not as an array of two types. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export type Element = {} | null | undefined | readonly [Element, Element];

type Pairs<K, V> = RDD<readonly [K, V]>;

/**
 * A lazy, partitioned collection of any JavaScript values. It runs on the same executor as a Dataset, but has no
 * schema. The methods that speak of keys are for an RDD of `[key, value]` pairs, and compare keys by value.
 * @example
 * ```ts
 * const counts = spark.sparkContext
 *   .parallelize(["to be or", "not to be"])
 *   .flatMap((line) => line.split(" "))
 *   .map((word) => [word, 1])
 *   .reduceByKey((a, b) => a + b);
 * console.log(await counts.sortByKey().take(2)); // [ [ 'be', 2 ], [ 'not', 1 ] ]
 * ```
 */
export class RDD<out T> implements AsyncIterable<T> {
  /** @internal */
  readonly query: Query;
  /** @internal The array that the elements were picked from, if they were. */
  readonly given: readonly unknown[] | undefined;
  readonly #session: SparkSession;

  /** RDDs come from a {@link SparkContext} or {@link Dataset.rdd}, not from `new`. */
  constructor(useSparkContext: never, query: never);
  /** @internal */
  constructor(session: SparkSession, query: Query, given?: readonly unknown[]);
  constructor(session: SparkSession, query: Query, given?: readonly unknown[]) {
    this.#session = session;
    this.query = query;
    this.given = given;
  }

  // Transformations

  /** The function's result for each element. */
  map<U extends Element>(change: (value: T) => U): RDD<U> {
    return this.#derive(steps.mapped(this.query, change));
  }

  /** The items of the function's result for each element. */
  flatMap<U extends Element>(expand: (value: T) => Iterable<U>): RDD<U> {
    return this.#derive(objectsQuery(this.query.engine, rowFunctions.flatMapRows(this.query, expand)));
  }

  /** The elements that pass a type guard. */
  filter<U extends T>(test: (value: T) => value is U): RDD<U>;
  /** The elements for which the function gives a truthy value. */
  filter(test: (value: T) => unknown): RDD<T>;
  filter(test: (value: T) => unknown): RDD<T> {
    return this.#picked(rowFunctions.filterRows(this.query, test));
  }

  /** The items of the function's result for each partition. */
  mapPartitions<U extends Element>(change: (values: IterableIterator<T>, partition: number) => Iterable<U>): RDD<U> {
    return this.#derive(steps.perPartition(this.query, change, "mapPartitions"));
  }

  /** As {@link RDD.mapPartitions}, with the partition's number first. */
  mapPartitionsWithIndex<U extends Element>(
    change: (partition: number, values: IterableIterator<T>) => Iterable<U>,
  ): RDD<U> {
    steps.checked(change, "mapPartitionsWithIndex");
    return this.mapPartitions((values, partition) => change(partition, values));
  }

  /** An array for each partition. */
  glom(): RDD<T[]> {
    return this.mapPartitions((values) => [[...values]]);
  }

  /** Each element behind its key. */
  keyBy<K extends Element>(key: (value: T) => K): RDD<[K, T]> {
    steps.checked(key, "keyBy");
    return this.map((value) => [key(value), value]);
  }

  /** Each key with its elements. */
  groupBy<K extends Element>(key: (value: T) => K, partitions?: number): RDD<[K, T[]]> {
    return this.keyBy(steps.checked(key, "groupBy")).groupByKey(partitions);
  }

  /** Each value once. Objects and arrays are compared by value. */
  distinct(partitions?: number): RDD<T> {
    const values = this.#picked(pairs.distinct(this.query));
    return partitions === undefined ? values : values.repartition(partitions);
  }

  /** The elements in the order of their keys. Those with equal keys keep their order. */
  sortBy(key: (value: T) => Sortable, ascending = true, partitions?: number): RDD<T> {
    return this.#picked(steps.sortBy(this.query, key, ascending, partitions));
  }

  /** Each element `fraction` times on average. The same seed on the same partitions draws the same elements. */
  sample(withReplacement: boolean, fraction: number, seed?: number): RDD<T> {
    return this.#picked(sample(this.query, [{ withReplacement, fraction, seed }]));
  }

  /** Deals the elements at random into one RDD for each weight. */
  randomSplit<const W extends readonly number[]>(weights: W, seed?: number): { -readonly [I in keyof W]: RDD<T> };
  randomSplit(weights: readonly number[], seed?: number): unknown {
    return randomSplit(this.query, weights, seed).map((part) => this.#picked(part));
  }

  /** Each element with its position. The elements are computed twice, first to count them, unless they are cached. */
  zipWithIndex(): RDD<[T, number]> {
    return this.#derive(steps.zipWithIndex(this.query));
  }

  /** Pairs the elements by position. The two must be equally long, but need not be partitioned alike. */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    return this.#derive(pairs.zip(this.query, queryOfRdd(other)));
  }

  /** These elements, then the other's. */
  union<U>(other: RDD<U>): RDD<T | U> {
    return this.#derive(steps.union([this.query, queryOfRdd(other)]));
  }

  /** Each value that both have, once. */
  intersection(other: RDD<T>): RDD<T> {
    return this.#picked(pairs.intersection(this.query, queryOfRdd(other)));
  }

  /** The elements that the other does not have, as often as they occur here. */
  subtract(other: RDD<T>): RDD<T> {
    return this.#picked(pairs.subtract(this.query, queryOfRdd(other)));
  }

  /** Every pair of an element of this and one of the other. */
  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return this.#derive(steps.cartesian(this.query, queryOfRdd(other)));
  }

  /** Deals the elements evenly into so many partitions. */
  repartition(partitions: number): RDD<T> {
    return this.#picked(repartition(this.query, [steps.partitionCount(partitions)], "hash"));
  }

  /** Joins neighbouring partitions until there are at most so many. The order is kept. */
  coalesce(partitions: number): RDD<T> {
    return this.#picked(repartition(this.query, [steps.partitionCount(partitions)], "coalesce"));
  }

  /** Keeps the elements when they are first computed, for later actions. Functions must not change them. */
  cache(): this {
    this.#dataset().cache();
    return this;
  }

  /** Another name for {@link RDD.cache}. There is one storage level: memory, and then disk. */
  persist(level?: StorageLevel): this;
  persist(): this {
    return this.cache();
  }

  /** Frees what {@link RDD.cache} keeps. */
  unpersist(): this {
    this.#dataset().unpersist();
    return this;
  }

  // Pairs

  /** The key of each pair. */
  keys<K>(this: Pairs<K, unknown>): RDD<K> {
    return this.#derive(steps.mapped(this.query, pairs.keyOf));
  }

  /** The value of each pair. */
  values<V>(this: Pairs<unknown, V>): RDD<V> {
    return this.#derive(steps.mapped(this.query, pairs.valueOf));
  }

  /** Each key with the function's result for its value. */
  mapValues<K, V, U extends Element>(this: Pairs<K, V>, change: (value: V) => U): RDD<[K, U]> {
    steps.checked(change, "mapValues");
    return this.map((pair) => [pair[0], change(pair[1])]);
  }

  /** Each key with each item of the function's result for its value. */
  flatMapValues<K, V, U extends Element>(this: Pairs<K, V>, expand: (value: V) => Iterable<U>): RDD<[K, U]> {
    steps.checked(expand, "flatMapValues");
    return this.flatMap((pair) => Array.from(expand(pair[1]), (item): [K, U] => [pair[0], item]));
  }

  /** Each key with its values reduced by an associative function, first within partitions and then across them. */
  reduceByKey<K, V>(this: Pairs<K, V>, combine: (a: V, b: V) => V, partitions?: number): RDD<[K, V]> {
    return this.#combined({ create: steps.same, add: combine, merge: combine }, "reduceByKey", partitions);
  }

  /** As {@link RDD.reduceByKey}, but each key starts from `zero` in each partition. */
  foldByKey<K, V>(this: Pairs<K, V>, zero: Zero<V>, combine: (a: V, b: V) => V, partitions?: number): RDD<[K, V]> {
    return this.aggregateByKey(zero, steps.checked(combine, "foldByKey"), combine, partitions);
  }

  /**
   * Each key with its values added to `zero` within partitions, and those totals merged.
   * @example
   * ```ts
   * const marks = spark.sparkContext.parallelize([["a", 1], ["a", 3], ["b", 5]]);
   * const totals = marks.aggregateByKey(
   *   { sum: 0, n: 0 },
   *   ({ sum, n }, mark) => ({ sum: sum + mark, n: n + 1 }),
   *   (a, b) => ({ sum: a.sum + b.sum, n: a.n + b.n }),
   * );
   * console.log(await totals.mapValues(({ sum, n }) => sum / n).sortByKey().collect()); // [ [ 'a', 2 ], [ 'b', 5 ] ]
   * ```
   */
  aggregateByKey<K, V, U>(
    this: Pairs<K, V>,
    zero: Zero<U>,
    add: (total: U, value: V) => U,
    merge: (a: U, b: U) => U,
    partitions?: number,
  ): RDD<[K, U]> {
    const start = zeroMaker(zero);
    return this.#combined({ create: (value: V) => add(start(), value), add, merge }, "aggregateByKey", partitions);
  }

  /** As {@link RDD.aggregateByKey}, but a total is created from a key's first value in each partition. */
  combineByKey<K, V, C extends Element>(
    this: Pairs<K, V>,
    create: (value: V) => C,
    add: (total: C, value: V) => C,
    merge: (a: C, b: C) => C,
    partitions?: number,
  ): RDD<[K, C]> {
    return this.#combined({ create, add, merge }, "combineByKey", partitions);
  }

  /** Each key with all of its values, which must fit in memory. {@link RDD.reduceByKey} moves less data. */
  groupByKey<K, V>(this: Pairs<K, V>, partitions?: number): RDD<[K, V[]]> {
    return this.#keyed(pairs.groupByKey(this.query), partitions);
  }

  /** The pairs in the order of their keys. */
  sortByKey<P extends readonly [Sortable, unknown]>(this: RDD<P>, ascending = true, partitions?: number): RDD<P> {
    return this.#picked(steps.sortBy(this.query, pairs.keyOf, ascending, partitions));
  }

  /** Deals the pairs into so many partitions, with equal keys in the same one. */
  partitionBy<P extends readonly [unknown, unknown]>(this: RDD<P>, partitions: number): RDD<P> {
    return this.#picked(steps.hashPartitions(this.query, pairs.keyOf, partitions));
  }

  /**
   * A pair for each two values that have the same key.
   * @example
   * ```ts
   * const names = spark.sparkContext.parallelize([[1, "Ada"], [2, "Alan"]]);
   * const born = spark.sparkContext.parallelize([[1, 1815]]);
   * console.log(await names.join(born).collect()); // [ [ 1, [ 'Ada', 1815 ] ] ]
   * ```
   */
  join<K, V, W>(this: Pairs<K, V>, other: Pairs<NoInfer<K>, W>, partitions?: number): RDD<[K, [V, W]]> {
    return this.#keyed(pairs.join(this.query, queryOfRdd(other), false, false), partitions);
  }

  /** As {@link RDD.join}, with null for the other's value where it lacks the key. */
  leftOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<NoInfer<K>, W>, partitions?: number): RDD<[K, [V, W | null]]> {
    return this.#keyed(pairs.join(this.query, queryOfRdd(other), true, false), partitions);
  }

  /** As {@link RDD.join}, with null for this one's value where it lacks the key. */
  rightOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, W>,
    partitions?: number,
  ): RDD<[K, [V | null, W]]> {
    return this.#keyed(pairs.join(this.query, queryOfRdd(other), false, true), partitions);
  }

  /** As {@link RDD.join}, with null on whichever side lacks the key. */
  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<NoInfer<K>, W>,
    partitions?: number,
  ): RDD<[K, [V | null, W | null]]> {
    return this.#keyed(pairs.join(this.query, queryOfRdd(other), true, true), partitions);
  }

  /** Each key that either has, with its values on each side. */
  cogroup<K, V, W>(this: Pairs<K, V>, other: Pairs<NoInfer<K>, W>, partitions?: number): RDD<[K, [V[], W[]]]> {
    return this.#keyed(pairs.cogroup([this.query, queryOfRdd(other)]), partitions);
  }

  /** The pairs whose key the other does not have. */
  subtractByKey<K, V>(this: Pairs<K, V>, other: Pairs<NoInfer<K>, unknown>): RDD<[K, V]> {
    return this.#derive(pairs.filterByKeys(this.query, queryOfRdd(other), false));
  }

  /** The values that have the key. */
  lookup<K, V>(this: Pairs<K, V>, key: NoInfer<K>, options?: ActionOptions): Promise<V[]> {
    const wanted = this.#session.sparkContext.parallelize([[key, null]], 1);
    // Only an object needs the engine's comparison by value, and so a shuffle.
    const found =
      typeof key === "object" && key !== null
        ? this.#derive<[K, V]>(pairs.filterByKeys(this.query, wanted.query, true))
        : this.filter((pair) => pair[0] === key || Object.is(pair[0], key));
    return found.values().collect(options);
  }

  /** The pairs as a Map. Of those with the same primitive key, the last wins. */
  async collectAsMap<K, V>(this: Pairs<K, V>, options?: ActionOptions): Promise<Map<K, V>> {
    return new Map(await this.collect(options));
  }

  /** How many pairs have each key. */
  countByKey<K>(this: Pairs<K, unknown>, options?: ActionOptions): Promise<Map<K, number>> {
    return this.keys().countByValue(options);
  }

  // Actions

  /** All the elements, in order. */
  collect(options?: ActionOptions): Promise<T[]> {
    return this.#dataset().collect(options);
  }

  /** The first `count` elements. */
  take(count: number, options?: ActionOptions): Promise<T[]> {
    return this.#dataset().take(count, options);
  }

  /** The first element. It is an error if there is none. */
  first(options?: ActionOptions): Promise<T> {
    return this.#first("first", options);
  }

  /** The number of elements. */
  count(options?: ActionOptions): Promise<number> {
    return steps.count(this.query, options);
  }

  /** Whether there are no elements. */
  async isEmpty(options?: ActionOptions): Promise<boolean> {
    return (await this.take(1, options)).length === 0;
  }

  /** How many times each value occurs. */
  countByValue(options?: ActionOptions): Promise<Map<T, number>> {
    return this.map((value): [T, number] => [value, 1])
      .reduceByKey((a, b) => a + b)
      .collectAsMap(options);
  }

  /** Reduces the elements with an associative function. It is an error if there are none. */
  reduce<U>(this: RDD<U>, combine: (a: U, b: U) => U, options?: ActionOptions): Promise<U> {
    return this.#dataset().reduce(combine, options);
  }

  /** As {@link RDD.reduce}, but each partition starts from `zero`, and so does the combining of their results. */
  fold<U>(this: RDD<U>, zero: Zero<U>, combine: (a: U, b: U) => U, options?: ActionOptions): Promise<U> {
    return this.aggregate(zero, combine, combine, options);
  }

  /** Adds each partition's elements to `zero`, and then merges those totals, in order, into another `zero`. */
  async aggregate<U>(
    zero: Zero<U>,
    add: (total: U, value: T) => U,
    merge: (a: U, b: U) => U,
    options?: ActionOptions,
  ): Promise<U> {
    for (const fn of [add, merge]) steps.checked(fn, "aggregate");
    return fold(this.query, { zero: zeroMaker(zero), add, merge }, "aggregate", options);
  }

  /** The `count` least elements, in ascending order. To order by a key, use {@link RDD.sortBy} and `take`. */
  takeOrdered<U extends Sortable>(this: RDD<U>, count: number, options?: ActionOptions): Promise<U[]> {
    return this.sortBy(steps.same).take(count, options);
  }

  /** The `count` greatest elements, in descending order. */
  top<U extends Sortable>(this: RDD<U>, count: number, options?: ActionOptions): Promise<U[]> {
    return this.sortBy(steps.same, false).take(count, options);
  }

  /** So many elements at random, in random order. Without replacement, it gives all if there are fewer. */
  async takeSample(withReplacement: boolean, count: number, seed = newSeed(), options?: ActionOptions): Promise<T[]> {
    const positions = drawPositions(withReplacement, count, await this.count(options), seed);
    const wanted = new Set(positions);
    const drawn = this.zipWithIndex().filter((pair) => wanted.has(pair[1]));
    const byPosition = new Map((await drawn.collect(options)).map(([value, position]) => [position, value]));
    return positions.map((position) => byPosition.get(position)!);
  }

  /** The least element. It is an error if there is none. */
  min<U extends Sortable>(this: RDD<U>, options?: ActionOptions): Promise<U> {
    return this.sortBy(steps.same).#first("min", options);
  }

  /** The greatest element. It is an error if there is none. */
  max<U extends Sortable>(this: RDD<U>, options?: ActionOptions): Promise<U> {
    return this.sortBy(steps.same, false).#first("max", options);
  }

  /** The count, sum, mean, bounds and spread of the numbers, from one pass. */
  stats(this: RDD<number>, options?: ActionOptions): Promise<NumberStats> {
    return stats(this.query, options);
  }

  /** The sum of the numbers. */
  async sum(this: RDD<number>, options?: ActionOptions): Promise<number> {
    return (await this.stats(options)).sum;
  }

  /** The mean of the numbers, or NaN if there are none. */
  async mean(this: RDD<number>, options?: ActionOptions): Promise<number> {
    return (await this.stats(options)).mean;
  }

  /** The variance of the numbers as a population, or NaN if there are none. */
  async variance(this: RDD<number>, options?: ActionOptions): Promise<number> {
    return (await this.stats(options)).variance;
  }

  /** The standard deviation of the numbers as a population, or NaN if there are none. */
  async stdev(this: RDD<number>, options?: ActionOptions): Promise<number> {
    return (await this.stats(options)).stdev;
  }

  /** Calls the function with each element in turn, on the calling thread, and waits for any promise that it gives. */
  foreach(act: (value: T) => unknown, options?: ActionOptions): Promise<void> {
    return this.#dataset().foreach(act, options);
  }

  /** Calls the function with each partition in turn, on the calling thread, and waits for any promise that it gives. */
  foreachPartition(
    act: (values: IterableIterator<T>, partition: number) => unknown,
    options?: ActionOptions,
  ): Promise<void> {
    return this.#dataset().foreachPartition(act, options);
  }

  /** The elements as they are computed, so that they need not fit in memory. */
  toLocalIterator(options?: ActionOptions): AsyncIterableIterator<T> {
    return this.#dataset().toLocalIterator(options);
  }

  /** Lets `for await` go through the elements. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.toLocalIterator();
  }

  /** Writes a folder of text files, with a line for each element. An object or an array is written as JSON. */
  saveAsTextFile(path: SourcePath, options?: WriteOptions): Promise<void> {
    return new Dataset(this.#session, steps.lines(this.query)).write.text(path, options);
  }

  /** The number of partitions. After a shuffle that was given no number, finding it out runs that shuffle. */
  async getNumPartitions(options: ActionOptions = {}): Promise<number> {
    const { engine } = this.query;
    const plan = await analyze(this.query, actions.cheapestPlan(this.query), options);
    return engine.backend.partitionCount(plan, { signal: options.signal, settings: engine.conf.settings() });
  }

  /** The plan, which also tells why a function stays on the calling thread, if one does. */
  toDebugString(): Promise<string> {
    return this.#dataset().explainString();
  }

  // To Datasets

  /**
   * A DataFrame with a column for each field of an object or a Row, or each item of an array. Its schema is inferred.
   * @example
   * ```ts
   * await spark.sparkContext.parallelize([[1, "Ada"], [2, "Alan"]]).toDF("id", "name").show();
   * ```
   */
  toDF(...names: string[]): DataFrame {
    return new Dataset(this.#session, toFrame(withColumns(this.query, this.given, true), names));
  }

  /** A Dataset whose schema is inferred from the elements. */
  toDS<U>(this: RDD<U>): Dataset<U>;
  /**
   * A Dataset with the encoder's schema, which each element must satisfy.
   * @example
   * ```ts
   * await spark.sparkContext.parallelize([{ id: 1 }]).toDS(z.object({ id: z.int32() })).printSchema();
   * ```
   */
  toDS<E extends EncoderLike>(this: RDD<NoInfer<Infer<E>>>, encoder: E): Dataset<Infer<E>>;
  toDS(encoder?: EncoderLike): unknown {
    const { query } = this;
    const typed = encoder
      ? resultsQuery(query.engine, asObjects(query), encoder)
      : withColumns(query, this.given, false);
    return new Dataset(this.#session, typed);
  }

  #dataset<U>(this: RDD<U>): Dataset<U> {
    return new Dataset(this.#session, this.query);
  }

  #derive<U>(query: Query): RDD<U> {
    return new RDD(this.#session, query);
  }

  /** Some or all of the same elements. */
  #picked(query: Query): RDD<T> {
    return new RDD(this.#session, query, this.given);
  }

  #keyed<U>(query: Query, partitions: number | undefined): RDD<U> {
    return this.#derive(partitions === undefined ? query : steps.hashPartitions(query, pairs.keyOf, partitions));
  }

  #combined<V, C, U>(combiner: pairs.Combiner<V, C>, method: string, partitions: number | undefined): RDD<U> {
    for (const fn of Object.values(combiner)) steps.checked(fn, method);
    return this.#keyed(pairs.combineByKey(this.query, combiner, method), partitions);
  }

  async #first(method: string, options: ActionOptions | undefined): Promise<T> {
    const values = await this.take(1, options);
    if (values.length > 0) return values[0];
    throw new SparkError("EMPTY_DATASET", `${method}() has no value for an RDD with no elements.`);
  }
}

/** @internal */
export function queryOfRdd(other: unknown): Query {
  if (other instanceof RDD) return other.query;
  const hint = other instanceof Dataset ? "a Dataset. Use its .rdd" : typeof other;
  throw new SparkError("NOT_AN_RDD", `Expected an RDD, but got ${hint}.`);
}
