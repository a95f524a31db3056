import { toNode } from "../columns/literal.js";
import { callNode } from "../columns/nodes.js";
import { columnNode } from "../columns/references.js";
import type { Held, Settled, ValueOf } from "../columns/static-types.js";
import type { EncoderLike, Infer } from "../encoders/encoder.js";
import { given } from "./column-arguments.js";
import { Dataset } from "./dataset.js";
import type { Query } from "./query.js";
import type { AllUsable, Columns, Passed, SortBy, Usable } from "./row-types.js";
import type { SparkSession } from "./session.js";
import {
  aggregateByKey,
  distinctKeys,
  type KeyedGroups,
  mapGroups,
  reduceByKey,
  type SortedGroups,
} from "./steps/keyed-groups.js";
import { resultsQuery } from "./steps/objects.js";
import { type RowFunction, userFunction } from "./steps/row-functions.js";
import { sortKeysOf } from "./steps/rows.js";

type Results<A> = A extends readonly unknown[]
  ? { -readonly [I in keyof A]: Settled<ValueOf<A[I]>, never> }
  : [Settled<ValueOf<A>, never>];

/** The encoder's type where one is given, and otherwise what the function returns. */
type Encoded<E, U> = [E] extends [never] ? U : Infer<E>;

/** The function of a group. With an encoder, its result must fit that. */
type GroupFunction<Args extends unknown[], Free, Fitting, E> = [E] extends [never]
  ? (...args: Args) => Free
  : NoInfer<(...args: Args) => Fitting>;

/**
 * Values of type `V` in groups with keys of type `K`. {@link Dataset.groupByKey} gives one. `T` is the type of the
 * rows, which `mapValues` leaves as it is.
 * @example
 * ```ts
 * const words = spark.createDataset(["ant", "ape", "bee"], Encoders.string);
 * await words.groupByKey((word) => word[0]).mapGroups((letter, group) => ({ letter, all: [...group] })).show();
 * ```
 */
export class KeyValueGroupedDataset<in out K, in out V, in out T = V> {
  readonly #session: SparkSession;
  readonly #groups: KeyedGroups;

  /** @internal */
  constructor(session: SparkSession, groups: KeyedGroups) {
    this.#session = session;
    this.#groups = groups;
  }

  /** The distinct keys. */
  get keys(): Dataset<K> {
    return this.#dataset(distinctKeys(this.#groups));
  }

  /**
   * Changes each value, and keeps its key.
   * @example
   * ```ts
   * await spark.range(6).groupByKey((n) => n % 2).mapValues((n) => n * n).reduceGroups((a, b) => a + b).show();
   * ```
   */
  mapValues<W>(change: (value: V) => W): KeyValueGroupedDataset<K, W, T> {
    return new KeyValueGroupedDataset(this.#session, {
      ...this.#groups,
      changes: [...this.#groups.changes, userFunction(change, "mapValues")],
    });
  }

  /**
   * A tuple for each group: its key, and then the result of each Aggregator or built-in aggregate. Each partition is
   * aggregated by itself first, so no group is ever held whole.
   * @example
   * ```ts
   * await spark.range(6).groupByKey((n) => n % 2).agg((c) => [sum(c.value), max(c.value)]).show();
   * ```
   */
  agg<X extends Held = never, R extends Held | readonly Held[] | [] = never, const Rest extends readonly Held[] = []>(
    first: (X & Usable<X, "aggregate", V>) | ((columns: Columns<T>) => R & AllUsable<R, "aggregate", V>),
    ...rest: Rest & { [I in keyof Rest]: Usable<Rest[I], "aggregate", V> }
  ): Dataset<[K, ...Results<Passed<R, X>>, ...Results<Rest>]>;
  agg(...aggregates: unknown[]): unknown {
    const columns = aggregates.flatMap((aggregate) => given(this.#groups.query, aggregate));
    return this.#dataset(aggregateByKey(this.#groups, columns.map(columnNode)));
  }

  /**
   * Each key with the number of its values.
   * @example
   * ```ts
   * await spark.range(5).groupByKey((n) => n < 2).count().show();
   * ```
   */
  count(): Dataset<[K, number]> {
    return this.#dataset(aggregateByKey(this.#groups, [callNode("count", toNode(1))]));
  }

  /**
   * Each key with its values combined by an associative function.
   * @example
   * ```ts
   * await spark.range(6).groupByKey((n) => n % 2).reduceGroups((a, b) => a + b).show();
   * ```
   */
  reduceGroups(combine: (a: V, b: V) => V): Dataset<[K, V]> {
    return this.#dataset(reduceByKey(this.#groups, combine));
  }

  /**
   * One row for each group, from its key and all its values in their order. Prefer `agg` or `reduceGroups` where one
   * will do: they move less.
   * @example
   * ```ts
   * await spark.range(6).groupByKey((n) => n % 2).mapGroups((key, group) => `${key}: ${[...group].join()}`).show();
   * ```
   */
  mapGroups<U, E extends EncoderLike = never>(
    change: GroupFunction<[key: K, values: IterableIterator<V>], U, Infer<E>, E>,
    encoder?: E,
  ): Dataset<Encoded<E, U>> {
    return this.#mapped([this.#sorted([])], change, "mapGroups", encoder);
  }

  /**
   * Any number of rows for each group.
   * @example
   * ```ts
   * await spark.range(6).groupByKey((n) => n % 2).flatMapGroups((_, group) => [...group].slice(0, 2)).show();
   * ```
   */
  flatMapGroups<U, E extends EncoderLike = never>(
    expand: GroupFunction<[key: K, values: IterableIterator<V>], Iterable<U>, Iterable<Infer<E>>, E>,
    encoder?: E,
  ): Dataset<Encoded<E, U>> {
    return this.#mapped([this.#sorted([])], expand, "flatMapGroups", encoder);
  }

  /**
   * As {@link KeyValueGroupedDataset.flatMapGroups}, with each group's values sorted first.
   * @example
   * ```ts
   * await spark.range(6).groupByKey((n) => n % 2).flatMapSortedGroups([desc("id")], (_, [top]) => [top]).show();
   * ```
   */
  flatMapSortedGroups<U, E extends EncoderLike = never>(
    order: SortBy<T> | readonly SortBy<T>[],
    expand: GroupFunction<[key: K, values: IterableIterator<V>], Iterable<U>, Iterable<Infer<E>>, E>,
    encoder?: E,
  ): Dataset<Encoded<E, U>> {
    return this.#mapped([this.#sorted(order)], expand, "flatMapSortedGroups", encoder);
  }

  /**
   * Any number of rows for each key that either side has, from the values of both.
   * @example
   * ```ts
   * const [few, many] = [spark.range(2).groupByKey((n) => n % 3), spark.range(9).groupByKey((n) => n % 3)];
   * await few.cogroup(many, (key, a, b) => [{ key, few: [...a].length, many: [...b].length }]).show();
   * ```
   */
  cogroup<W, S, U, E extends EncoderLike = never>(
    other: KeyValueGroupedDataset<K, W, S>,
    expand: GroupFunction<
      [key: K, left: IterableIterator<V>, right: IterableIterator<W>],
      Iterable<U>,
      Iterable<Infer<E>>,
      E
    >,
    encoder?: E,
  ): Dataset<Encoded<E, U>> {
    return this.#mapped([this.#sorted([]), other.#sorted([])], expand, "cogroup", encoder);
  }

  /**
   * As {@link KeyValueGroupedDataset.cogroup}, with each side's values sorted first.
   * @example
   * ```ts
   * const groups = spark.range(6).groupByKey((n) => n % 2);
   * await groups.cogroupSorted(groups, "id", desc("id"), (_, [low], [high]) => [{ low, high }]).show();
   * ```
   */
  cogroupSorted<W, S, U, E extends EncoderLike = never>(
    other: KeyValueGroupedDataset<K, W, S>,
    order: SortBy<T> | readonly SortBy<T>[],
    otherOrder: SortBy<S> | readonly SortBy<S>[],
    expand: GroupFunction<
      [key: K, left: IterableIterator<V>, right: IterableIterator<W>],
      Iterable<U>,
      Iterable<Infer<E>>,
      E
    >,
    encoder?: E,
  ): Dataset<Encoded<E, U>> {
    return this.#mapped([this.#sorted(order), other.#sorted(otherOrder)], expand, "cogroupSorted", encoder);
  }

  #sorted(order: unknown): SortedGroups {
    return { groups: this.#groups, order: sortKeysOf(this.#groups.query, [order].flat()) };
  }

  #mapped<U>(
    sides: readonly SortedGroups[],
    fn: unknown,
    method: string,
    encoder: EncoderLike | undefined,
  ): Dataset<U> {
    return this.#dataset(
      resultsQuery(
        this.#groups.query.engine,
        mapGroups(sides, fn as RowFunction, method, method !== "mapGroups"),
        encoder,
      ),
    );
  }

  #dataset<U>(query: Query): Dataset<U> {
    return new Dataset(this.#session, query);
  }
}
