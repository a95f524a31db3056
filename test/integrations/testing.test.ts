import { Aggregator, Aggregators, Encoders, SparkSession } from "flintset";
import { assertAggregatorLaws, assertDatasetEquals } from "flintset/testing";
import { afterAll, describe, expect, test } from "vitest";
import { z } from "zod";

const spark = SparkSession.builder().create();
afterAll(() => spark.stop());

describe("an Aggregator's laws", () => {
  const numbers = Array.from({ length: 500 }, (_, n) => ((n * 37) % 101) + 0.1);
  const add = (a: number, b: number): number => a + b;
  const same = (n: number): number => n;
  const sum = {
    bufferEncoder: Encoders.double,
    outputEncoder: Encoders.double,
    zero: () => 0,
    reduce: add,
    merge: add,
    finish: same,
  };

  test("hold for the built-in ones", () => {
    const all = Aggregators.struct({
      count: Aggregators.count(),
      sum: Aggregators.sum(same),
      avg: Aggregators.avg(same),
      min: Aggregators.min(same),
      max: Aggregators.max(same),
      top: Aggregators.topK(5, Math.floor, Encoders.double),
    });
    expect(() => assertAggregatorLaws(all, numbers)).not.toThrow();
  });

  test.each([
    [{ zero: () => 1 }, /zero is neutral.*merge\(zero\(\), zero\(\)\)/s],
    [{ merge: (a: number, b: number) => (a && b ? (a + b) / 2 : a + b) }, /merge associates/],
    [{ merge: Math.max }, /any split.*merge\(reduce\(\[ [\d.]+ \]\), reduce\(\[ [\d.]+ \]\)\)/s],
    [{ bufferEncoder: Encoders.float }, /survives its encoder/],
    [{ bufferEncoder: Encoders.int }, /survives its encoder.*fails: .*`buffer` is \d+\.1/s],
  ])("a broken one is named, with few rows (%#)", (fault, message) => {
    expect(() => assertAggregatorLaws(Aggregator.from({ ...sum, ...fault }), numbers)).toThrow(message);
  });

  test("a shared zero is found", () => {
    const shared = { n: 0 };
    const counter = Aggregator.from({
      outputEncoder: Encoders.long,
      zero: () => shared,
      reduce: (buffer) => (buffer.n++, buffer),
      merge: (a, b) => ({ n: a.n + b.n }),
      finish: ({ n }) => n,
    });
    expect(() => assertAggregatorLaws(counter, numbers)).toThrow(/must make a new buffer/);
  });

  test("the order of merging counts only if asked", () => {
    const first = Aggregator.from({ ...sum, reduce: (a, b: number) => a || b, merge: (a, b) => a || b });
    assertAggregatorLaws(first, numbers);
    expect(() => assertAggregatorLaws(first, numbers, { commutative: true })).toThrow(/commutes/);
  });
});

describe("comparing Datasets", () => {
  const of = (...values: number[]) =>
    spark.createDataset(
      values.map((v) => ({ v })),
      z.object({ v: z.number() }),
    );

  test("order and the last digits do not count, and repeats do", async () => {
    await assertDatasetEquals(of(0.1 + 0.2, 1), of(1, 0.3));
    await assertDatasetEquals(of(1, 2).toDF(), [{ v: 2 }, { v: 1 }]);
    await expect(assertDatasetEquals(of(1, 1, 2), [{ v: 1 }, { v: 2 }, { v: 3 }])).rejects.toThrow(
      "The rows differ: expected 3, got 3.\nMissing rows (1):\n  - { v: 3 }\nUnexpected rows (1):\n  + { v: 1 }",
    );
  });

  test("order and schemas can be told apart", async () => {
    await expect(assertDatasetEquals(of(1, 2), of(2, 1), { ordered: true })).rejects.toThrow(
      "row 0: expected { v: 2 }, but got { v: 1 }",
    );
    await expect(assertDatasetEquals(of(1).toDF(), spark.sql("SELECT 1 AS v"))).rejects.toThrow(
      /struct<v:int>.*struct<v:double>/s,
    );
  });
});
