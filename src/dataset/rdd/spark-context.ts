import { Broadcast } from "../../closures/index.js";
import { SparkError } from "../../types/errors.js";
import { isIterable } from "../chunks.js";
import { checkCount } from "../plans.js";
import type { SparkSession } from "../session.js";
import type { SourcePath } from "../source-options.js";
import { FoldAccumulator, NumberAccumulator } from "./accumulators.js";
import { type Element, queryOfRdd, RDD } from "./rdd.js";
import { sliced } from "./slices.js";
import { checked, union } from "./steps.js";
import { type Zero, zeroMaker } from "./zero.js";

/** Each slice is a task, so more than this is a slip that would only exhaust memory. */
const MAX_SLICES = 100_000;

/**
 * Makes RDDs, and the variables that functions on several threads share. It is `spark.sparkContext`.
 * @example
 * ```ts
 * const sc = spark.sparkContext;
 * console.log(await sc.parallelize([1, 2, 3]).map((n) => n * n).sum()); // 14
 * ```
 */
export class SparkContext {
  readonly #session: SparkSession;

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session;
  }

  /** The number of slices that `parallelize` makes: `spark.default.parallelism`, or else the number of threads. */
  get defaultParallelism(): number {
    const { conf } = this.#session.engine;
    return Number(conf.get("spark.default.parallelism") ?? conf.settings().threads);
  }

  /**
   * An RDD of values in this process, in order, cut into `slices` partitions of nearly equal size.
   * @example
   * ```ts
   * console.log(await spark.sparkContext.parallelize([1, 2, 3], 2).glom().collect()); // [ [ 1 ], [ 2, 3 ] ]
   * ```
   */
  parallelize<T extends Element>(values: Iterable<T>, slices = this.defaultParallelism): RDD<T> {
    if (!isIterable(values) || !(Symbol.iterator in values))
      throw new SparkError("INVALID_SOURCE", "An RDD's values must be an array or another synchronous iterable.");
    if (checkCount("The number of slices", slices, 1) > MAX_SLICES)
      throw new SparkError("VALUE_OUT_OF_RANGE", `An RDD can have at most ${MAX_SLICES} slices, not ${slices}.`);
    const all = [...values];
    return new RDD(this.#session, sliced(this.#session.engine, all, slices), all);
  }

  /** Another name for {@link SparkContext.parallelize}. */
  makeRDD<T extends Element>(values: Iterable<T>, slices?: number): RDD<T> {
    return this.parallelize(values, slices);
  }

  /** An RDD with no elements. */
  emptyRDD<T = never>(): RDD<T> {
    return this.parallelize([], 1);
  }

  /** The whole numbers from `start` up to but not including `end`. One argument is the end. */
  range(start: number, end?: number, step = 1, slices = this.defaultParallelism): RDD<number> {
    return this.#session.range(start, end, step, slices).rdd;
  }

  /** The lines of files, folders or glob patterns. Files are cut into partitions by their size. */
  textFile(paths: SourcePath | readonly SourcePath[]): RDD<string> {
    return this.#session.read.textFile(paths).rdd;
  }

  /** The path and the whole text of each file that is not empty. */
  wholeTextFiles(paths: SourcePath | readonly SourcePath[]): RDD<[path: string, text: string]> {
    const files = this.#session.read.text(paths, { wholetext: true }).selectExpr("input_file_name()", "value");
    return files.rdd.map((row) => [row.get(0) as string, row.get(1) as string]);
  }

  /** The elements of each RDD in turn. */
  union<T>(rdds: readonly RDD<T>[]): RDD<T> {
    return rdds.length === 0 ? this.emptyRDD() : new RDD(this.#session, union(rdds.map(queryOfRdd)));
  }

  /**
   * Shares a value that nothing will change. Unlike a captured object, its parts may be put in a function's results
   * without keeping that function on the calling thread.
   * @example
   * ```ts
   * const sc = spark.sparkContext;
   * const cities = sc.broadcast(new Map([["NO", { capital: "Oslo" }]]));
   * console.log(await sc.parallelize(["NO"]).map((code) => cities.value.get(code)).collect());
   * ```
   */
  broadcast<T>(value: T): Broadcast<T> {
    return new Broadcast(value);
  }

  /** An exact sum of whole numbers, which functions on every thread may add to. */
  longAccumulator(name?: string): NumberAccumulator {
    return new NumberAccumulator(name, true);
  }

  /** A sum of any numbers, which functions on every thread may add to. */
  doubleAccumulator(name?: string): NumberAccumulator {
    return new NumberAccumulator(name, false);
  }

  /** A list that functions on every thread may add to. Tasks' values arrive in the order in which the tasks end. */
  collectionAccumulator<T>(name?: string): FoldAccumulator<T, readonly T[]> {
    return new FoldAccumulator<T, readonly T[]>(
      name,
      () => [],
      (list, value) => ((list as T[]).push(value), list),
    );
  }

  /** An accumulator of your own: `fold` is called on the calling thread, with each value that any thread adds. */
  accumulator<IN, OUT>(zero: Zero<OUT>, fold: (total: OUT, value: IN) => OUT, name?: string): FoldAccumulator<IN, OUT> {
    return new FoldAccumulator(name, zeroMaker(zero), checked(fold, "accumulator"));
  }

  /** Stops the session. */
  stop(): Promise<void> {
    return this.#session.stop();
  }
}
