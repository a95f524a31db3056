import * as Context from "effect/Context";
import * as Data from "effect/Data";
import * as Effect from "effect/Effect";
import * as Layer from "effect/Layer";
import * as Stream from "effect/Stream";
import type { SparkSessionBuilder } from "../dataset/builder.js";
import type { Dataset } from "../dataset/dataset.js";
import { SparkSession } from "../dataset/session.js";
import type { EncoderLike, Infer } from "../encoders/encoder.js";
import { SparkError } from "../types/errors.js";

/**
 * A failed action, for `Effect.catchTag("SparkFailure", …)`.
 *
 * @example
 * ```ts
 * import { Effect } from "effect";
 * import { count } from "flintset/effect";
 *
 * const failing = count(spark.sql("SELECT * FROM nowhere"));
 * const handled = Effect.catchTag(failing, "SparkFailure", (failure) => Effect.succeed(failure.condition));
 * console.log(await Effect.runPromise(handled)); // TABLE_OR_VIEW_NOT_FOUND
 * ```
 */
export class SparkFailure extends Data.TaggedError("SparkFailure")<{
  /** Spark's name for the kind of fault, such as `DIVIDE_BY_ZERO`. */
  readonly condition: string;
  /** The error's message. */
  readonly message: string;
  /** The error itself, with its place and its own cause. */
  readonly cause: SparkError;
}> {}

/** The session as a service: `yield* Spark` gives it. */
export const Spark: Context.Service<SparkSession, SparkSession> = Context.Service<SparkSession>("flintset/Spark");

/** Anything but a SparkError is a defect. */
function failure(cause: unknown): Effect.Effect<never, SparkFailure> {
  if (!(cause instanceof SparkError)) return Effect.die(cause);
  return Effect.fail(new SparkFailure({ condition: cause.condition, message: cause.message, cause }));
}

/**
 * Any action as an Effect. Pass the signal on, and interrupting the Effect stops the query.
 *
 * @example
 * ```ts
 * import { Effect } from "effect";
 * import { attempt } from "flintset/effect";
 *
 * console.log(await Effect.runPromise(attempt((signal) => spark.range(5).tail(2, { signal }))));
 * ```
 */
export function attempt<A>(action: (signal: AbortSignal) => Promise<A>): Effect.Effect<A, SparkFailure> {
  return Effect.catch(Effect.tryPromise({ try: (signal) => action(signal), catch: (cause) => cause }), failure);
}

/**
 * A session of its own, which is stopped when the Layer's scope closes.
 *
 * @example
 * ```ts
 * import { Effect } from "effect";
 * import * as Flint from "flintset/effect";
 *
 * const program = Effect.gen(function* () {
 *   const session = yield* Flint.Spark;
 *   return yield* Flint.count(session.range(10));
 * });
 * console.log(await Effect.runPromise(Effect.provide(program, Flint.layer((builder) => builder.master("local[2]")))));
 * ```
 */
export function layer(
  configure: (builder: SparkSessionBuilder) => SparkSessionBuilder = (builder) => builder,
): Layer.Layer<SparkSession, SparkFailure> {
  const open = attempt(async () => configure(SparkSession.builder()).create());
  return Layer.effect(
    Spark,
    Effect.acquireRelease(open, (session) => Effect.promise(() => session.stop())),
  );
}

/**
 * `Dataset.collect` as an Effect that can be interrupted.
 *
 * @example
 * ```ts
 * import { Effect } from "effect";
 * import { collect } from "flintset/effect";
 *
 * console.log(await Effect.runPromise(collect(spark.range(3)))); // [ 0, 1, 2 ]
 * ```
 */
export const collect = <T>(dataset: Dataset<T>): Effect.Effect<T[], SparkFailure> =>
  attempt((signal) => dataset.collect({ signal }));

/**
 * `Dataset.count` as an Effect that can be interrupted.
 *
 * @example
 * ```ts
 * import { Effect } from "effect";
 * import { count } from "flintset/effect";
 *
 * console.log(await Effect.runPromise(count(spark.range(3)).pipe(Effect.timeout("1 minute")))); // 3
 * ```
 */
export const count = <T>(dataset: Dataset<T>): Effect.Effect<number, SparkFailure> =>
  attempt((signal) => dataset.count({ signal }));

/**
 * `Dataset.first` as an Effect that can be interrupted. It fails for an empty Dataset.
 *
 * @example
 * ```ts
 * import { Effect } from "effect";
 * import { first } from "flintset/effect";
 *
 * console.log(await Effect.runPromise(first(spark.range(5, 9)))); // 5
 * ```
 */
export const first = <T>(dataset: Dataset<T>): Effect.Effect<T, SparkFailure> =>
  attempt((signal) => dataset.first({ signal }));

/**
 * `Dataset.take` as an Effect that can be interrupted.
 *
 * @example
 * ```ts
 * import { Effect } from "effect";
 * import { take } from "flintset/effect";
 *
 * console.log(await Effect.runPromise(take(spark.range(9), 2))); // [ 0, 1 ]
 * ```
 */
export function take<T>(dataset: Dataset<T>, rows: number): Effect.Effect<T[], SparkFailure> {
  return attempt((signal) => dataset.take(rows, { signal }));
}

/**
 * `Dataset.show` as an Effect that can be interrupted.
 *
 * @example
 * ```ts
 * import { Effect } from "effect";
 * import { show } from "flintset/effect";
 *
 * await Effect.runPromise(show(spark.range(3)));
 * ```
 */
export const show = <T>(dataset: Dataset<T>): Effect.Effect<void, SparkFailure> =>
  attempt((signal) => dataset.show({ signal }));

/** An iterator's `return` waits for the row that is being computed, so the query is aborted first. */
function abortingRows<T>(dataset: Dataset<T>): AsyncIterator<T> {
  const controller = new AbortController();
  const rows = dataset.toLocalIterator({ signal: controller.signal });
  return {
    next: () => rows.next(),
    async return(): Promise<IteratorResult<T>> {
      controller.abort();
      await rows.return?.();
      return { done: true, value: undefined };
    },
  };
}

/**
 * The rows as a Stream. The query runs as they are pulled, and stops when the Stream does.
 *
 * @example
 * ```ts
 * import { Effect, Stream } from "effect";
 * import { toStream } from "flintset/effect";
 *
 * console.log(await Effect.runPromise(toStream(spark.range(1e9)).pipe(Stream.take(3), Stream.runCollect)));
 * ```
 */
export function toStream<T>(dataset: Dataset<T>): Stream.Stream<T, SparkFailure> {
  const rows = Stream.fromAsyncIterable({ [Symbol.asyncIterator]: () => abortingRows(dataset) }, (cause) => cause);
  return Stream.catch(rows, (cause) => Stream.fromEffect(failure(cause)));
}

/**
 * A Dataset of a Stream's values. Each action runs the Stream again, and holds only some thousands of values at a time.
 * If the Stream fails, so does the action, with that error as the cause of its SparkError.
 *
 * @example
 * ```ts
 * import { Effect, Stream } from "effect";
 * import * as Flint from "flintset/effect";
 *
 * const total = Effect.flatMap(Flint.fromStream(Stream.range(1, 100), Encoders.int), Flint.count);
 * console.log(await Effect.runPromise(Effect.provide(total, Flint.layer())));
 * ```
 */
export function fromStream<E extends EncoderLike, Failure, Needs>(
  stream: Stream.Stream<NoInfer<Infer<E>>, Failure, Needs>,
  encoder: E,
): Effect.Effect<Dataset<Infer<E>>, never, SparkSession | Needs> {
  return Effect.gen(function* () {
    const [session, context] = [yield* Spark, yield* Effect.context<Needs>()];
    return session.createDataset(() => Stream.toAsyncIterableWith(stream, context), encoder);
  });
}
