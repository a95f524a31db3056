import { Aggregator, Aggregators, col, type Dataset, Encoders, type SparkSession, udaf, udf, udtf } from "flintset";
import { fromMonoid, fromSemigroup } from "flintset/fp-ts";
import { assertAggregatorLaws, assertDatasetEquals } from "flintset/testing";
import { MonoidSum } from "fp-ts/lib/number.js";
import { expectType } from "tsd";
import { z } from "zod";

type Sale = { shop: string; total: number; tip: number | null; at: Date };
declare const spark: SparkSession;
declare const sales: Dataset<Sale>;
declare const shops: Dataset<{ shop: string }>;
declare const numbers: Dataset<number>;

const summary = Aggregators.struct({
  rows: Aggregators.count(),
  mean: Aggregators.avg((sale: { total: number }) => sale.total),
  last: Aggregators.max((sale: { at: Date }) => sale.at, z.date()),
});
expectType<Dataset<{ rows: number; mean: number | null; last: Date | null }>>(sales.select(summary.toColumn()));
// @ts-expect-error these rows have no total
shops.select(summary.toColumn());
// @ts-expect-error a value that is no number needs its encoder
Aggregators.min((sale: Sale) => sale.shop);

const sum = Aggregators.sum((n: number) => n);
expectType<Aggregator<Sale, number, string>>(sum.mapInput((sale: Sale) => sale.total).mapOutput(String, z.string()));
expectType<Aggregator<number, number, number>>(sum.filter((n) => n > 0));
// @ts-expect-error the result does not fit its encoder
sum.mapOutput(String, z.int());

const pairs = Aggregator.from({
  bufferEncoder: Encoders.tuple(Encoders.long, Encoders.long),
  outputEncoder: Encoders.double,
  zero: () => [0, 0],
  reduce: ([total, count], n: number) => [total + n, count + 1],
  merge: (a, b) => [a[0] + b[0], a[1] + b[1]],
  finish: ([total, count]) => total / count,
});
expectType<Aggregator<number, [number, number], number>>(pairs);

const longest = Aggregators.withoutZero({
  bufferEncoder: z.string(),
  outputEncoder: z.int(),
  start: (sale: Sale) => sale.shop,
  merge: (a, b) => (b.length > a.length ? b : a),
  finish: (shop) => shop.length,
});
expectType<Dataset<number | null>>(sales.select(longest.toColumn()));
expectType<Dataset<number>>(numbers.select(fromMonoid(MonoidSum, Encoders.double).toColumn()));
expectType<Dataset<number | null>>(numbers.select(fromSemigroup(MonoidSum, Encoders.double).toColumn()));

const repeat = udf([z.string(), z.int()], z.string(), (text, times) => text.repeat(times));
const orZero = udf([z.number().nullable()], z.number(), (n) => n ?? 0);
expectType<Dataset<{ a: string; b: string | null; c: number; d: string | null }>>(
  sales.select((c) => ({ a: repeat(c.shop, 2), b: repeat("x", c.tip), c: orZero(c.tip), d: repeat(col("shop"), 2) })),
);
// @ts-expect-error the first parameter is a string
sales.select((c) => ({ a: repeat(c.total, 2) }));
// @ts-expect-error the second parameter is a number
sales.select((c) => ({ a: repeat(c.shop, "2") }));
// @ts-expect-error an argument is missing
sales.select((c) => ({ a: repeat(c.shop) }));
// @ts-expect-error there is one argument too many
sales.select((c) => ({ a: orZero(c.tip, c.tip) }));
// @ts-expect-error the function does not give a number
udf([z.string()], z.int(), (text) => text);

const mean = udaf(pairs, z.number());
expectType<Dataset<{ shop: string; tip: number }>>(sales.groupBy("shop").agg((c) => ({ tip: mean(c.tip) })));
// @ts-expect-error the input is a number
sales.agg((c) => ({ n: mean(c.shop) }));
// @ts-expect-error an aggregate in a row filter
sales.where((c) => mean(c.total).gt(1));
// @ts-expect-error the Aggregator does not take strings
udaf(pairs, z.string());

spark.udf.register(
  "letters",
  udtf([z.string()], z.string(), (word) => word),
);
// @ts-expect-error a bare function has no types
spark.udf.register("bare", (n: number) => n);

// @ts-expect-error the rows are not the Aggregator's input
assertAggregatorLaws(pairs, ["a"]);
// @ts-expect-error the expected rows are not the Dataset's
await assertDatasetEquals(shops, [{ shop: 1 }]);

const Tally = z.object({
  state: z.enum(["empty", "used"]),
  range: z.tuple([z.int(), z.int()]),
  seen: z.array(z.int()),
});
const tally = { bufferEncoder: Tally, outputEncoder: Tally };
Aggregator.from({
  ...tally,
  zero: () => ({ state: "empty", range: [0, 0], seen: [] }),
  reduce: (b) => b,
  merge: (a) => a,
  finish: (b) => b,
});
