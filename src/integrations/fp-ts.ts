import type { Monoid } from "fp-ts/lib/Monoid.js";
import type { Semigroup } from "fp-ts/lib/Semigroup.js";
import { type TaskEither, tryCatch } from "fp-ts/lib/TaskEither.js";
import { type Aggregator, assemble } from "../aggregators/aggregator.js";
import { Aggregators } from "../aggregators/built-ins.js";
import type { Dataset } from "../dataset/dataset.js";
import type { EncoderLike } from "../encoders/encoder.js";
import { messageOf, SparkError } from "../types/errors.js";

/**
 * An Aggregator that joins all values with the Monoid, and gives its `empty` for none. Use `mapInput` for other rows.
 *
 * @example
 * ```ts
 * import { fromMonoid } from "flintset/fp-ts";
 * import { MonoidProduct } from "fp-ts/lib/number.js";
 *
 * const product = fromMonoid(MonoidProduct, Encoders.double);
 * await spark.createDataset([2, 3], Encoders.int).select(product.toColumn()).show();
 * ```
 */
export function fromMonoid<A>(monoid: Monoid<A>, encoder: EncoderLike<NoInfer<A>>): Aggregator<A, A, A> {
  const concat = (a: A, b: A): A => monoid.concat(a, b);
  return assemble<A, A, A>(
    { zero: () => monoid.empty, reduce: concat, merge: concat, finish: (all) => all },
    encoder,
    encoder,
  );
}

/**
 * An Aggregator that joins all values with the Semigroup, and gives null for none.
 *
 * @example
 * ```ts
 * import { fromSemigroup } from "flintset/fp-ts";
 * import { last } from "fp-ts/lib/Semigroup.js";
 *
 * const latest = fromSemigroup(last<string>(), Encoders.string);
 * await spark.createDataset(["a", "b"], Encoders.string).select(latest.toColumn()).show();
 * ```
 */
export function fromSemigroup<A>(
  semigroup: Semigroup<A>,
  encoder: EncoderLike<NoInfer<A>>,
): Aggregator<A, [A] | null, A | null> {
  const same = (value: unknown): unknown => value;
  const merge = (a: unknown, b: unknown): unknown => semigroup.concat(a as A, b as A);
  const members = {
    bufferEncoder: encoder as EncoderLike,
    outputEncoder: encoder as EncoderLike,
    start: same,
    merge,
    finish: same,
  };
  return Aggregators.withoutZero(members) as Aggregator<A, [A] | null, A | null>;
}

/**
 * Any action as a TaskEither, which runs each time that it is called. What is thrown and is no {@link SparkError} becomes the cause of one.
 *
 * @example
 * ```ts
 * import { attempt } from "flintset/fp-ts";
 *
 * const outcome = await attempt(() => spark.sql("SELECT 1 / 0").show())();
 * if (outcome._tag === "Left") console.log(outcome.left.condition); // DIVIDE_BY_ZERO
 * ```
 */
export function attempt<A>(action: () => Promise<A>): TaskEither<SparkError, A> {
  return tryCatch(action, (cause) =>
    cause instanceof SparkError ? cause : new SparkError("FAILED_ACTION", messageOf(cause), { cause }),
  );
}

/**
 * `Dataset.collect` as a TaskEither.
 *
 * @example
 * ```ts
 * import { collect } from "flintset/fp-ts";
 *
 * console.log(await collect(spark.range(2))()); // { _tag: "Right", right: [ 0, 1 ] }
 * ```
 */
export const collect = <T>(dataset: Dataset<T>): TaskEither<SparkError, T[]> => attempt(() => dataset.collect());

/**
 * `Dataset.count` as a TaskEither.
 *
 * @example
 * ```ts
 * import { count } from "flintset/fp-ts";
 *
 * console.log(await count(spark.range(3))()); // { _tag: "Right", right: 3 }
 * ```
 */
export const count = <T>(dataset: Dataset<T>): TaskEither<SparkError, number> => attempt(() => dataset.count());

/**
 * `Dataset.first` as a TaskEither, which is a Left for an empty Dataset.
 *
 * @example
 * ```ts
 * import { first } from "flintset/fp-ts";
 *
 * console.log((await first(spark.range(0))())._tag); // Left
 * ```
 */
export const first = <T>(dataset: Dataset<T>): TaskEither<SparkError, T> => attempt(() => dataset.first());

/**
 * `Dataset.take` as a TaskEither, with the Dataset last, for `pipe`.
 *
 * @example
 * ```ts
 * import { take } from "flintset/fp-ts";
 * import { pipe } from "fp-ts/lib/function.js";
 *
 * console.log(await pipe(spark.range(9), take(2))()); // { _tag: "Right", right: [ 0, 1 ] }
 * ```
 */
export function take(rows: number): <T>(dataset: Dataset<T>) => TaskEither<SparkError, T[]> {
  return (dataset) => attempt(() => dataset.take(rows));
}

/**
 * `Dataset.show` as a TaskEither.
 *
 * @example
 * ```ts
 * import { show } from "flintset/fp-ts";
 *
 * await show(spark.range(3))();
 * ```
 */
export const show = <T>(dataset: Dataset<T>): TaskEither<SparkError, void> => attempt(() => dataset.show());
