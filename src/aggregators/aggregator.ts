import { UserCode } from "../closures/user-code.js";
import { Column } from "../columns/column.js";
import type { Aggregates } from "../columns/static-types.js";
import { WHOLE_ROW } from "../columns/whole-row.js";
import { type Codec, hasUnknownType } from "../encoders/codec.js";
import { codecOf, Encoder, type EncoderLike, type Infer } from "../encoders/encoder.js";
import { UNKNOWN } from "../encoders/schemas/walk.js";
import type { Expr, Reducer } from "../plan/expression.js";
import { OBJECT } from "../types/sql-type.js";
import { declaredCodec, encoded, macro, requireFunction } from "./bind.js";

/** The four steps of an {@link Aggregator}. */
export interface AggregatorSteps<IN, BUF, OUT> {
  /** A new buffer for no rows. Merging it with another buffer must change nothing. */
  zero(): BUF;
  /** Adds one row. It may change the buffer and give it back. */
  reduce(buffer: BUF, input: IN): BUF;
  /** Joins the buffer of earlier rows with that of later ones. It may change the first and give it back. */
  merge(a: BUF, b: BUF): BUF;
  /** The result. */
  finish(buffer: BUF): OUT;
}

type Literals = "" | 0 | true | [Literals] | { readonly [key: string]: Literals };

/**
 * The type `T` itself. A function such as `() => [0, 0]` is typed before its encoder is known, and the second member
 * makes the compiler keep its tuples and literals.
 */
export type Precise<T> = T | (T & Literals);

const STEPS = ["zero", "reduce", "merge", "finish"] as const;

/** For a buffer with no encoder, which stays a JavaScript value. */
const UNSTORED = new Encoder<never>(UNKNOWN);

/**
 * Folds rows of type `IN` into a buffer `BUF`, and gives an `OUT`. Each partition is reduced to its own buffer, on
 * any thread, and the buffers are then merged. Extend the class, or give the same members to {@link Aggregator.from}.
 *
 * @example
 * ```ts
 * const longest = Aggregator.from({
 *   bufferEncoder: z.string(),
 *   outputEncoder: z.int(),
 *   zero: () => "",
 *   reduce: (best, word: string) => (word.length > best.length ? word : best),
 *   merge: (a, b) => (b.length > a.length ? b : a),
 *   finish: (best) => best.length,
 * });
 * await spark.createDataset(["a", "abc"], z.string()).select(longest.toColumn().name("longest")).show();
 * ```
 */
export abstract class Aggregator<in IN, BUF, OUT> {
  /** How a buffer is kept between `reduce` and `merge`. */
  abstract readonly bufferEncoder: EncoderLike<BUF>;
  /** The type of the result's column. */
  abstract readonly outputEncoder: EncoderLike<OUT>;

  /** A new buffer for no rows. Merging it with another buffer must change nothing. */
  abstract zero(): BUF;
  /** Adds one row. It may change the buffer and give it back. */
  abstract reduce(buffer: BUF, input: IN): BUF;
  /** Joins the buffer of earlier rows with that of later ones. It may change the first and give it back. */
  abstract merge(a: BUF, b: BUF): BUF;
  /** The result. */
  abstract finish(buffer: BUF): OUT;

  /** Makes an Aggregator from its members. */
  static from<IN, Buffer extends EncoderLike, Output extends EncoderLike>(members: {
    readonly bufferEncoder: Buffer;
    readonly outputEncoder: Output;
    zero(): Precise<Infer<Buffer>>;
    reduce(buffer: Infer<Buffer>, input: IN): Precise<Infer<Buffer>>;
    merge(a: Infer<Buffer>, b: Infer<Buffer>): Precise<Infer<Buffer>>;
    finish(buffer: Infer<Buffer>): Precise<Infer<Output>>;
  }): Aggregator<IN, Infer<Buffer>, Infer<Output>>;
  /** Makes an Aggregator whose buffer has no encoder. Its buffers stay in memory, as JavaScript values. */
  static from<IN, BUF, Output extends EncoderLike>(
    members: { readonly bufferEncoder?: undefined; readonly outputEncoder: Output } & AggregatorSteps<
      IN,
      BUF,
      Infer<Output>
    >,
  ): Aggregator<IN, BUF, Infer<Output>>;
  static from(
    members: Reducer & { bufferEncoder?: EncoderLike; outputEncoder: EncoderLike },
  ): Aggregator<unknown, unknown, unknown> {
    return assemble(members, members.bufferEncoder ?? UNSTORED, members.outputEncoder);
  }

  /** The column that aggregates the whole rows of the Dataset that it is given to. */
  toColumn(): Column<OUT, Aggregates<IN>> {
    const parts = partsOf(this);
    const definition = macro(parts.name, ({ args }) =>
      aggregateOf(parts, args[0] as Expr, undefined, `${parts.name}()`),
    );
    return new Column({ kind: "call", name: definition.name, definition, args: [WHOLE_ROW] });
  }

  /**
   * The same Aggregator over another kind of row.
   *
   * @example
   * ```ts
   * const letters = Aggregators.sum((n: number) => n).mapInput((word: string) => word.length);
   * await spark.createDataset(["a", "abc"], z.string()).select(letters.toColumn()).show();
   * ```
   */
  mapInput<Row>(fn: (row: Row) => IN): Aggregator<Row, BUF, OUT> {
    const inner = stepsOf(this);
    return assemble(
      { ...forward(inner), reduce: (buffer, row) => inner.reduce(buffer, fn(row)) },
      this.bufferEncoder,
      this.outputEncoder,
    );
  }

  /**
   * The same Aggregator with one more step on its result.
   *
   * @example
   * ```ts
   * const label = Aggregators.count().mapOutput((n) => `${n} rows`, z.string());
   * await spark.range(3).select(label.toColumn()).show();
   * ```
   */
  mapOutput<Output extends EncoderLike>(
    fn: (result: OUT) => Infer<Output>,
    encoder: Output,
  ): Aggregator<IN, BUF, Infer<Output>> {
    const inner = stepsOf(this);
    return assemble({ ...forward(inner), finish: (buffer) => fn(inner.finish(buffer)) }, this.bufferEncoder, encoder);
  }

  /**
   * The same Aggregator over only the rows that pass the test.
   *
   * @example
   * ```ts
   * const evens = Aggregators.count().filter((n: number) => n % 2 === 0);
   * await spark.createDataset([1, 2, 4], Encoders.int).select(evens.toColumn()).show();
   * ```
   */
  filter<Row extends IN>(test: (row: Row) => boolean): Aggregator<Row, BUF, OUT> {
    const inner = stepsOf(this);
    const reduce = (buffer: BUF, row: Row): BUF => (test(row) ? inner.reduce(buffer, row) : buffer);
    return assemble({ ...forward(inner), reduce }, this.bufferEncoder, this.outputEncoder);
  }
}

function forward<IN, BUF, OUT>(inner: AggregatorSteps<IN, BUF, OUT>): AggregatorSteps<IN, BUF, OUT> {
  return {
    zero: () => inner.zero(),
    reduce: (buffer, input) => inner.reduce(buffer, input),
    merge: (a, b) => inner.merge(a, b),
    finish: (buffer) => inner.finish(buffer),
  };
}

class Assembled<IN, BUF, OUT> extends Aggregator<IN, BUF, OUT> {
  constructor(
    readonly steps: AggregatorSteps<IN, BUF, OUT>,
    readonly bufferEncoder: EncoderLike<BUF>,
    readonly outputEncoder: EncoderLike<OUT>,
  ) {
    super();
  }

  zero(): BUF {
    return this.steps.zero();
  }

  reduce(buffer: BUF, input: IN): BUF {
    return this.steps.reduce(buffer, input);
  }

  merge(a: BUF, b: BUF): BUF {
    return this.steps.merge(a, b);
  }

  finish(buffer: BUF): OUT {
    return this.steps.finish(buffer);
  }
}

/** @internal */
export function assemble<IN, BUF, OUT>(
  steps: AggregatorSteps<IN, BUF, OUT>,
  buffer: EncoderLike,
  output: EncoderLike,
): Aggregator<IN, BUF, OUT> {
  for (const step of STEPS) requireFunction(steps[step], `An Aggregator's ${step}`);
  // Alone, the four functions can go to a worker, which the schemas beside them cannot.
  const usesThis = STEPS.some((step) => /\b(this|super)\b/.test(String(steps[step])));
  const bare = usesThis
    ? steps
    : (Object.fromEntries(STEPS.map((step) => [step, steps[step]])) as unknown as typeof steps);
  return new Assembled(bare, buffer as EncoderLike<BUF>, output as EncoderLike<OUT>);
}

/** @internal What runs, with nothing that only wraps it. */
export function stepsOf<IN, BUF, OUT>(aggregator: Aggregator<IN, BUF, OUT>): AggregatorSteps<IN, BUF, OUT> {
  return aggregator instanceof Assembled ? (aggregator as Assembled<IN, BUF, OUT>).steps : aggregator;
}

/** @internal An Aggregator as a plan holds it. */
export interface AggregatorParts {
  readonly name: string;
  readonly code: UserCode<Reducer>;
  readonly buffer: Codec | undefined;
  readonly output: Codec;
}

/** @internal */
export function partsOf<IN, BUF, OUT>(aggregator: Aggregator<IN, BUF, OUT>): AggregatorParts {
  for (const step of STEPS) requireFunction(aggregator?.[step], `An Aggregator's ${step}`);
  const name = (aggregator instanceof Assembled ? "" : aggregator.constructor.name) || "Aggregator";
  const buffer = codecOf(aggregator.bufferEncoder ?? UNSTORED);
  return {
    name,
    code: new UserCode<Reducer>(
      stepsOf(aggregator),
      name === "Aggregator" ? "the Aggregator" : `the Aggregator ${name}`,
    ),
    buffer: hasUnknownType(buffer) ? undefined : buffer,
    output: declaredCodec(aggregator.outputEncoder, "the Aggregator's output"),
  };
}

/** @internal `input` has the type `object`. */
export function aggregateOf(
  { code, buffer, output }: AggregatorParts,
  input: Expr,
  filter: Expr | undefined,
  text: string,
): Expr {
  const args = filter ? [input, filter] : [input];
  const node = {
    kind: "userAggregate",
    aggregator: code,
    buffer,
    distinct: false,
    filtered: filter !== undefined,
  } as const;
  return encoded(output, { ...node, args, type: OBJECT, nullable: false, text }, text);
}
