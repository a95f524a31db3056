import { nullableCodec, tupleCodec } from "../encoders/codec.js";
import { codecOf, Encoder, type EncoderLike, type Infer } from "../encoders/encoder.js";
import { Encoders } from "../encoders/encoders.js";
import { Decimal } from "../types/decimal.js";
import { SparkError } from "../types/errors.js";
import { type Aggregator, assemble, type Precise, stepsOf } from "./aggregator.js";
import { requireFunction } from "./bind.js";

/** A value that has an order. Strings go by UTF-16 unit, as JavaScript's `<` has them; NaN is the greatest number. */
export type Ordered = number | bigint | string | boolean | Date | Decimal;

/** Any Aggregator. */
export type SomeAggregator = {
  readonly bufferEncoder: EncoderLike;
  readonly outputEncoder: EncoderLike;
  zero(): unknown;
  reduce(buffer: never, input: never): unknown;
  finish(buffer: never): unknown;
};

/** The row that all of the Aggregators can read. */
export type SharedInput<Parts extends Readonly<Record<string, SomeAggregator>>> = {
  [K in keyof Parts]: (row: Parameters<Parts[K]["reduce"]>[1]) => void;
}[keyof Parts] extends (row: infer Row) => void
  ? Row
  : never;

/** The steps of an Aggregator that has no buffer for no rows. */
export interface StepsWithoutZero<IN, BUF, OUT> {
  /** The buffer of one row. */
  start(input: IN): Precise<BUF>;
  /** Adds one more row. Left out, it merges the buffer with `start(input)`. */
  reduce?(buffer: BUF, input: IN): BUF;
  /** Joins the buffer of earlier rows with that of later ones. */
  merge(a: BUF, b: BUF): BUF;
  /** The result. */
  finish(buffer: BUF): OUT;
}

function isGreater(a: Ordered, b: Ordered): boolean {
  if (a instanceof Decimal) return a.compare(b as Decimal) > 0;
  return a > b || (a !== a && b === b);
}

function withoutZero<IN, Buffer extends EncoderLike, Output extends EncoderLike>(
  members: { readonly bufferEncoder: Buffer; readonly outputEncoder: Output } & StepsWithoutZero<
    IN,
    Infer<Buffer>,
    Infer<Output>
  >,
): Aggregator<IN, [Infer<Buffer>] | null, Infer<Output> | null> {
  type BUF = Infer<Buffer>;
  const { start, merge, finish, reduce = (buffer: BUF, input: IN): BUF => merge(buffer, start(input)) } = members;
  for (const [name, step] of Object.entries({ start, merge, finish })) requireFunction(step, `An Aggregator's ${name}`);
  // In a box, a buffer that is itself null is not taken for no rows.
  return assemble<IN, [BUF] | null, Infer<Output> | null>(
    {
      zero: () => null,
      reduce: (box, input) => {
        if (box === null) return [start(input)];
        box[0] = reduce(box[0], input);
        return box;
      },
      merge: (a, b) => (b === null ? a : [a === null ? b[0] : merge(a[0], b[0])]),
      finish: (box) => (box === null ? null : finish(box[0])),
    },
    new Encoder(nullableCodec(tupleCodec([codecOf(members.bufferEncoder)]))),
    Encoders.nullable(members.outputEncoder),
  );
}

function extreme<IN, V extends Ordered>(
  fn: (row: IN) => V | null | undefined,
  encoder: EncoderLike,
  wantsMax: boolean,
): Aggregator<IN, V | null, V | null> {
  const pick = (best: V | null, value: V | null | undefined): V | null =>
    value !== null &&
    value !== undefined &&
    (best === null || (wantsMax ? isGreater(value, best) : isGreater(best, value)))
      ? value
      : best;
  const result = Encoders.nullable(encoder);
  return assemble<IN, V | null, V | null>(
    { zero: () => null, reduce: (best, row) => pick(best, fn(row)), merge: pick, finish: (best) => best },
    result,
    result,
  );
}

function min<IN>(fn: (row: IN) => number | null | undefined): Aggregator<IN, number | null, number | null>;
function min<IN, E extends EncoderLike<Ordered>>(
  fn: (row: IN) => Infer<E> | null | undefined,
  encoder: E,
): Aggregator<IN, Infer<E> | null, Infer<E> | null>;
function min(fn: (row: never) => unknown, encoder: EncoderLike = Encoders.double): unknown {
  return extreme(fn as (row: never) => Ordered, encoder, false);
}

const max = ((fn: (row: never) => Ordered, encoder: EncoderLike = Encoders.double): unknown =>
  extreme(fn, encoder, true)) as typeof min;

function topK<E extends EncoderLike>(
  k: number,
  by: (row: Infer<E>) => Ordered,
  encoder: E,
): Aggregator<Infer<E>, Infer<E>[], Infer<E>[]> {
  type IN = Infer<E>;
  if (!Number.isInteger(k) || k < 0)
    throw new SparkError("VALUE_OUT_OF_RANGE", `topK() keeps a whole number of rows, not ${k}.`);
  const insert = (top: IN[], row: IN): IN[] => {
    const key = by(row);
    if (top.length === k && (k === 0 || !isGreater(key, by(top[k - 1])))) return top;
    let low = 0;
    let high = top.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (isGreater(key, by(top[middle]))) high = middle;
      else low = middle + 1;
    }
    top.splice(low, 0, row);
    if (top.length > k) top.pop();
    return top;
  };
  const rows = Encoders.array(encoder);
  return assemble<IN, IN[], IN[]>(
    {
      zero: () => [],
      reduce: insert,
      merge: (a, b) => b.reduce((top, row) => insert(top, row), a),
      finish: (top) => [...top],
    },
    rows,
    rows,
  );
}

function struct<Parts extends Readonly<Record<string, SomeAggregator>>>(
  parts: Parts,
): Aggregator<SharedInput<Parts>, unknown[], { -readonly [K in keyof Parts]: ReturnType<Parts[K]["finish"]> }> {
  const names = Object.keys(parts);
  const aggregators = Object.values(parts) as Aggregator<unknown, unknown, unknown>[];
  const steps = aggregators.map(stepsOf);
  return assemble<SharedInput<Parts>, unknown[], never>(
    {
      zero: () => steps.map((one) => one.zero()),
      reduce: (buffers, row) => {
        for (let at = 0; at < steps.length; at++) buffers[at] = steps[at].reduce(buffers[at], row);
        return buffers;
      },
      merge: (a, b) => steps.map((one, at) => one.merge(a[at], b[at])),
      finish: (buffers) => Object.fromEntries(steps.map((one, at) => [names[at], one.finish(buffers[at])])) as never,
    },
    Encoders.tuple(...aggregators.map((one) => one.bufferEncoder)),
    Encoders.struct(Object.fromEntries(aggregators.map((one, at) => [names[at], one.outputEncoder]))),
  );
}

const add = (a: number, b: number): number => a + b;
const same = (value: number): number => value;

/**
 * Ready-made Aggregators over functions of rows, and ways to combine Aggregators. Where a function gives null or
 * undefined, its row is skipped.
 *
 * @example
 * ```ts
 * const Sale = z.object({ shop: z.string(), total: z.number() });
 * type Sale = z.infer<typeof Sale>;
 * const summary = Aggregators.struct({
 *   sales: Aggregators.count(),
 *   mean: Aggregators.avg((sale: Sale) => sale.total),
 *   best: Aggregators.topK(2, (sale) => sale.total, Sale),
 * });
 * const sales = spark.createDataset([{ shop: "a", total: 2 }, { shop: "a", total: 4 }], Sale);
 * console.log(await sales.groupByKey((sale) => sale.shop).agg(summary.toColumn()).collect());
 * ```
 */
export const Aggregators = {
  /** The number of rows. */
  count: (): Aggregator<unknown, number, number> =>
    assemble<unknown, number, number>(
      { zero: () => 0, reduce: (n) => n + 1, merge: add, finish: same },
      Encoders.long,
      Encoders.long,
    ),

  /** The sum, as a double. That of no rows is 0. */
  sum: <IN>(fn: (row: IN) => number | null | undefined): Aggregator<IN, number, number> =>
    assemble<IN, number, number>(
      { zero: () => 0, reduce: (total, row) => total + (fn(row) ?? 0), merge: add, finish: same },
      Encoders.double,
      Encoders.double,
    ),

  /** The mean. That of no rows is null. */
  avg: <IN>(
    fn: (row: IN) => number | null | undefined,
  ): Aggregator<IN, { sum: number; count: number }, number | null> =>
    assemble<IN, { sum: number; count: number }, number | null>(
      {
        zero: () => ({ sum: 0, count: 0 }),
        reduce: (buffer, row) => {
          const value = fn(row);
          if (value === null || value === undefined) return buffer;
          buffer.sum += value;
          buffer.count++;
          return buffer;
        },
        merge: (a, b) => ({ sum: a.sum + b.sum, count: a.count + b.count }),
        finish: ({ sum, count }) => (count === 0 ? null : sum / count),
      },
      Encoders.struct({ sum: Encoders.double, count: Encoders.long }),
      Encoders.nullable(Encoders.double),
    ),

  /** The least value, or null for no rows. Values that are not numbers need their encoder. */
  min,
  /** The greatest value, or null for no rows. Values that are not numbers need their encoder. */
  max,
  /** The `k` rows with the greatest keys, greatest first. Of rows with equal keys, the earlier comes first. */
  topK,
  /** Runs several Aggregators in one pass, and gives an object of their results. */
  struct,
  /** An Aggregator that starts from its first row, for a buffer that has no neutral value. It gives null for no rows. */
  withoutZero,
} as const;
