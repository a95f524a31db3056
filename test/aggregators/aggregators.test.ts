import { Aggregator, Aggregators, Decimal, Encoders, SparkSession } from "flintset";
import { afterAll, expect, test } from "vitest";
import { z } from "zod";

const spark = SparkSession.builder().master("local[2]").create();
afterAll(() => spark.stop());

const Sale = z.object({ shop: z.string(), total: z.number().nullable() });
type Sale = z.infer<typeof Sale>;
const rows = [
  { shop: "a", total: 2 },
  { shop: "b", total: null },
  { shop: "a", total: 6 },
  { shop: "a", total: 1 },
];
const sales = spark.createDataset(rows, Sale).repartition(3);
const total = (sale: Sale): number | null => sale.total;

const summary = Aggregators.struct({
  count: Aggregators.count(),
  sum: Aggregators.sum(total),
  avg: Aggregators.avg(total),
  min: Aggregators.min(total),
  last: Aggregators.max((sale: Sale) => sale.shop, Encoders.string),
  top: Aggregators.topK(2, (sale) => sale.total ?? 0, Sale),
});

test("several run as one, by group", async () => {
  const groups = await sales
    .groupByKey((sale) => sale.shop)
    .agg(summary.toColumn())
    .collect();
  expect(Object.fromEntries(groups)).toEqual({
    a: { count: 3, sum: 9, avg: 3, min: 1, last: "a", top: [rows[2], rows[0]] },
    b: { count: 1, sum: 0, avg: null, min: null, last: "b", top: [rows[1]] },
  });
});

test("no rows give what zero gives", async () => {
  const none = sales.filter(() => false).select(summary.toColumn());
  expect(await none.collect()).toEqual([{ count: 0, sum: 0, avg: null, min: null, last: null, top: [] }]);
});

test("the input, the rows and the output can be adapted", async () => {
  const label = Aggregators.sum((n: number) => n)
    .filter((n) => n > 1)
    .mapInput((sale: Sale) => sale.total ?? 0)
    .mapOutput((sum) => `€${sum}`, z.string());
  expect(await sales.select(label.toColumn()).collect()).toEqual(["€8"]);
});

test("one with no zero starts from a row, and gives null for none", async () => {
  const Price = Encoders.decimal(10, 2);
  const exact = Aggregators.withoutZero({
    bufferEncoder: Price,
    outputEncoder: Price,
    start: (sale: Sale) => new Decimal(sale.total ?? 0).dividedBy(10, 2),
    merge: (a, b) => a.plus(b),
    finish: (sum) => sum,
  });
  expect(await sales.select(exact.toColumn()).collect()).toEqual([new Decimal("0.90")]);
  expect(await sales.limit(0).select(exact.toColumn()).collect()).toEqual([null]);
});

test("a buffer needs no encoder, and a result keeps its JavaScript type", async () => {
  const shops = Aggregator.from({
    outputEncoder: z.set(z.string()),
    zero: () => new Set<string>(),
    reduce: (seen, sale: Sale) => seen.add(sale.shop),
    merge: (a, b) => new Set([...a, ...b]),
    finish: (seen) => seen,
  });
  expect(await sales.agg(() => ({ shops: shops.toColumn() })).collect()).toEqual([{ shops: new Set(["a", "b"]) }]);
});

test("a result that breaks its encoder, and a missing step, are errors", async () => {
  const half = Aggregators.count().mapOutput((n) => n / 8, z.int());
  await expect(sales.select(half.toColumn()).collect()).rejects.toThrow(/0\.5/);
  expect(() => Aggregator.from({ outputEncoder: z.int(), zero: 0 } as never)).toThrow(/zero must be a function/);
});

test("combinators, refinements and defaults can go to worker threads", async () => {
  const Id = z.object({
    id: z
      .int()
      .min(0)
      .refine((id) => id < 1e9),
    weight: z.int().default(1),
  });
  const id = (row: z.infer<typeof Id>): number => row.id * row.weight;
  const odd = Aggregators.struct({ sum: Aggregators.sum(id), max: Aggregators.max(id) }).filter(
    (row) => row.id % 2 === 1,
  );
  const query = spark.range(2_000_000).toDF("id").as(Id).select(odd.toColumn());
  expect(await query.explainString()).not.toMatch(/calling thread/);
  expect(await query.collect()).toEqual([{ sum: 1e12, max: 1_999_999 }]);
});
