import { Accumulator } from "../../closures/index.js";
import { SparkError } from "../../types/errors.js";

/**
 * Adds up numbers from every thread. `longAccumulator` and `doubleAccumulator` make one.
 * @example
 * ```ts
 * const blank = spark.sparkContext.longAccumulator("blank lines");
 * await spark.sparkContext.parallelize(["a", "", "b"]).foreach((line) => line === "" && blank.add(1));
 * console.log(blank.value); // 1
 * ```
 */
export class NumberAccumulator extends Accumulator<number> {
  /** The name that it was given, if any. */
  readonly name: string | undefined;
  readonly #isWhole: boolean;
  #sum = 0;
  #count = 0;

  /** @internal */
  constructor(name: string | undefined, isWhole: boolean) {
    super();
    this.name = name;
    this.#isWhole = isWhole;
  }

  /** Adds a number. A long accumulator refuses a fraction, and a sum beyond ±(2^53−1). */
  add(value: number): void {
    if (typeof value !== "number" || (this.#isWhole && !Number.isInteger(value))) {
      const wanted = this.#isWhole ? "whole numbers" : "numbers";
      throw new SparkError("VALUE_OUT_OF_RANGE", `${this.#label} takes ${wanted}, not ${String(value)}.`);
    }
    if (this.#isWhole && !Number.isSafeInteger(this.#sum + value))
      throw new SparkError("ARITHMETIC_OVERFLOW", `${this.#label} would pass ±(2^53−1), and no longer be exact.`);
    this.#sum += value;
    this.#count++;
  }

  /** The sum so far. */
  get value(): number {
    return this.#sum;
  }

  /** How many numbers have been added. */
  get count(): number {
    return this.#count;
  }

  /** Their mean, or NaN if there are none. */
  get avg(): number {
    return this.#sum / this.#count;
  }

  /** Forgets what has been added. */
  reset(): void {
    this.#sum = this.#count = 0;
  }

  get #label(): string {
    return this.name === undefined ? "The accumulator" : `The accumulator "${this.name}"`;
  }
}

/**
 * Folds values from every thread into one. `accumulator` and `collectionAccumulator` make one.
 * @example
 * ```ts
 * const longest = spark.sparkContext.accumulator(0, (most, word: string) => Math.max(most, word.length));
 * await spark.sparkContext.parallelize(["a", "abc"]).foreach((word) => longest.add(word));
 * console.log(longest.value); // 3
 * ```
 */
export class FoldAccumulator<IN, OUT> extends Accumulator<IN, OUT> {
  /** The name that it was given, if any. */
  readonly name: string | undefined;
  readonly #zero: () => OUT;
  readonly #fold: (total: OUT, value: IN) => OUT;
  #total: OUT;

  /** @internal */
  constructor(name: string | undefined, zero: () => OUT, fold: (total: OUT, value: IN) => OUT) {
    super();
    this.name = name;
    this.#zero = zero;
    this.#fold = fold;
    this.#total = zero();
  }

  /** Adds a value. The folding itself is always done on the calling thread. */
  add(value: IN): void {
    this.#total = this.#fold(this.#total, value);
  }

  /** The result so far. */
  get value(): OUT {
    return this.#total;
  }

  /** Forgets what has been added. */
  reset(): void {
    this.#total = this.#zero();
  }
}
