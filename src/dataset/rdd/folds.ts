// Actions that fold each partition where it is computed, and then the partitions' results in order.
import { userCodeError } from "../../closures/user-code.js";
import { collect } from "../actions.js";
import type { ActionOptions } from "../analysis.js";
import type { Query } from "../query.js";
import { perPartition } from "./steps.js";

/**
 * A summary of numbers. With none, the mean and the spreads are NaN.
 * @example
 * ```ts
 * const { mean, stdev } = await spark.sparkContext.parallelize([1, 3]).stats();
 * console.log(mean, stdev); // 2 1
 * ```
 */
export interface NumberStats {
  /** How many there are. */
  readonly count: number;
  /** Their sum. */
  readonly sum: number;
  /** Their mean. */
  readonly mean: number;
  /** The least, or Infinity. */
  readonly min: number;
  /** The greatest, or -Infinity. */
  readonly max: number;
  /** The variance of the population. */
  readonly variance: number;
  /** The standard deviation of the population. */
  readonly stdev: number;
  /** The variance of a sample, which divides by one less than the count. */
  readonly sampleVariance: number;
  /** The standard deviation of a sample. */
  readonly sampleStdev: number;
}

/** @internal */
export interface Fold<T, U> {
  readonly zero: () => U;
  readonly add: (total: U, value: T) => U;
  readonly merge: (a: U, b: U) => U;
}

/** @internal */
export async function fold<T, U>(
  query: Query,
  { zero, add, merge }: Fold<T, U>,
  method: string,
  options?: ActionOptions,
): Promise<U> {
  function foldPartition(values: Iterable<T>): U[] {
    let total = zero();
    for (const value of values) total = add(total, value);
    return [total];
  }
  const totals = (await collect(perPartition(query, foldPartition, method), options)) as U[];
  try {
    return totals.reduce((a, b) => merge(a, b), zero());
  } catch (error) {
    throw userCodeError(`the function given to ${method}()`, error);
  }
}

type Moments = Record<"count" | "sum" | "mean" | "squares" | "min" | "max", number>;

/** Chan's update, which stays accurate where the mean is large beside the spread. */
function mergeMoments(a: Moments, b: Moments): Moments {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const count = a.count + b.count;
  const gap = b.mean - a.mean;
  return {
    count,
    sum: a.sum + b.sum,
    mean: a.mean + (gap * b.count) / count,
    squares: a.squares + b.squares + (gap * gap * a.count * b.count) / count,
    min: Math.min(a.min, b.min),
    max: Math.max(a.max, b.max),
  };
}

const MOMENTS: Fold<number, Moments> = {
  zero: () => ({ count: 0, sum: 0, mean: NaN, squares: NaN, min: Infinity, max: -Infinity }),
  add: (moments, value) => {
    if (typeof value !== "number") throw new TypeError(`An element is not a number, but of type ${typeof value}.`);
    return mergeMoments(moments, { count: 1, sum: value, mean: value, squares: 0, min: value, max: value });
  },
  merge: mergeMoments,
};

/** @internal */
export async function stats(query: Query, options?: ActionOptions): Promise<NumberStats> {
  const { squares, ...moments } = await fold(query, MOMENTS, "stats", options);
  const [variance, sampleVariance] = [squares / moments.count, squares / (moments.count - 1)];
  return { ...moments, variance, stdev: Math.sqrt(variance), sampleVariance, sampleStdev: Math.sqrt(sampleVariance) };
}
