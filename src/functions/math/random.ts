// Functions whose value depends on chance, or on where a row lies.
import type { Code } from "../../codegen/code-writer.js";
import type { Call, Expr, Literal } from "../../plan/expression.js";
import type { Emitter } from "../../plan/function-definition.js";
import * as T from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { add, multiply } from "../../values/whole.js";
import { XorShiftRandom } from "../../values/xorshift.js";
import { typeMismatch } from "../bind-errors.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { commonType } from "../results.js";
import { crypto } from "./node-modules.js";
import { upperCaseText } from "./real-function.js";
import { seed, seedOf } from "./seeds.js";

/** Calls a function for each row. `start` makes it, once the partition is known. */
function emitPerPartition({ writer, partition }: Emitter, start: (partition: number) => () => Value): Code {
  let next: (() => Value) | undefined;
  return {
    value: writer.variable(`${writer.constant((index: number) => (next ??= start(index))())}(${partition})`),
    isNull: "false",
  };
}

function drawing(draw: (random: XorShiftRandom) => Value): (call: Call, emitter: Emitter) => Code {
  return ({ options }, emitter) =>
    emitPerPartition(emitter, (partition) => {
      const random = new XorShiftRandom(add(options as Whole, partition));
      return () => draw(random);
    });
}

const seeded = { params: [seed], nullable: "never", volatile: true, options: seedOf } as const;

/**
 * A random double from 0 up to 1. With a seed and the same partitions, the numbers are Spark's.
 * @example
 * ```sql
 * SELECT rand(42) -- 0.619189370225301
 * ```
 */
export const rand = scalar({
  name: "rand",
  aliases: ["random"],
  ...seeded,
  returns: T.DOUBLE,
  text: (args) => `rand(${args.join(", ")})`,
  emit: drawing((random) => random.nextDouble()),
});

/**
 * A random double from the standard normal distribution. With a seed and the same partitions, the numbers are Spark's.
 * @example
 * ```sql
 * SELECT round(randn(42), 6) -- 2.384479
 * ```
 */
export const randn = scalar({
  name: "randn",
  ...seeded,
  returns: T.DOUBLE,
  emit: drawing((random) => random.nextGaussian()),
});

const bound = P.common(P.constant(P.numeric));

/**
 * A random number between two constants, which is whole if both are. A third argument is the seed.
 * @example
 * ```sql
 * SELECT uniform(100, 200, 42) -- 161
 * ```
 */
export const uniform = scalar({
  name: "uniform",
  params: [bound, bound, seed],
  returns: commonType,
  rewrite([low, high, ...given], context) {
    const [from, to] = [low, high].map((limit) => context.cast(limit, T.DOUBLE));
    const offset = context.call("*", context.call("-", to, from), context.call("rand", ...given));
    return context.cast(context.call("+", from, offset), low.type);
  },
});

function uuidFrom(random: XorShiftRandom): string {
  const bytes = Buffer.alloc(16);
  for (let at = 0; at < bytes.length; at += 4) bytes.writeInt32BE(random.next(32), at);
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return bytes.toString("hex").replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/**
 * A random UUID of version 4. A seed makes the sequence repeat, but not equal Spark's.
 * @example
 * ```sql
 * SELECT length(uuid()) -- 36
 * ```
 */
export const uuid = scalar({
  name: "uuid",
  ...seeded,
  returns: T.STRING,
  emit: (call, emitter) =>
    call.args.length > 0
      ? drawing(uuidFrom)(call, emitter)
      : emitPerPartition(emitter, () => () => crypto().randomUUID()),
});

const ALPHABET = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
const MAX_RANDOM_LENGTH = 2 ** 28;

function randomText(random: XorShiftRandom, length: number): string {
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length; at++) bytes[at] = ALPHABET.charCodeAt(Math.abs(random.next(32) % ALPHABET.length));
  return bytes.toString("latin1");
}

const lengthOf = ([length]: readonly Expr[]): number => ((length as Literal).value as number | null) ?? 0;

/**
 * Random letters and digits of a constant length. A second argument is the seed.
 * @example
 * ```sql
 * SELECT randstr(8, 42) -- pll6YOIJ
 * ```
 */
export const randstr = scalar({
  name: "randstr",
  ...seeded,
  params: [P.constant(P.int), seed],
  returns: T.STRING,
  options(args) {
    if (lengthOf(args) >= 0 && lengthOf(args) <= MAX_RANDOM_LENGTH) return seedOf(args.slice(1));
    throw typeMismatch("VALUE_OUT_OF_RANGE", "randstr", `the length must be from 0 to ${MAX_RANDOM_LENGTH}.`);
  },
  emit: (call, emitter) => drawing((random) => randomText(random, lengthOf(call.args)))(call, emitter),
});

const ROWS_PER_PARTITION = 2 ** 33;

/**
 * A number for each row that is unique and rises with the rows' order. Each partition starts at its index times 2^33.
 * @example
 * ```sql
 * SELECT monotonically_increasing_id() FROM range(0, 3, 1, 1) -- 0 ; 1 ; 2
 * ```
 */
export const monotonicallyIncreasingId = scalar({
  name: "monotonically_increasing_id",
  params: [],
  returns: T.LONG,
  volatile: true,
  emit: (_, emitter) =>
    emitPerPartition(emitter, (partition) => {
      const first = multiply(partition, ROWS_PER_PARTITION);
      let count = 0;
      return () => add(first, count++);
    }),
});

/**
 * The index of the partition that a row is in.
 * @example
 * ```sql
 * SELECT spark_partition_id() FROM range(0, 2, 1, 2) -- 0 ; 1
 * ```
 */
export const sparkPartitionId = scalar({
  name: "spark_partition_id",
  params: [],
  returns: T.INT,
  volatile: true,
  text: upperCaseText,
  emit: (_, { writer, partition }) => ({ value: writer.variable(partition), isNull: "false" }),
});
