// An Aggregator must give one answer however its rows are split between threads.
//   flintset run examples/trend.test.ts
import assert from "node:assert/strict";
import { test } from "node:test";
import { SparkSession } from "flintset";
import { assertAggregatorLaws } from "flintset/testing";
import { trend } from "./trend.js";

const points = [1, 2, 4, 4, 7, 11].map((x) => ({ x, y: x * x + 0.5 }));

test("it keeps the laws, in any order of merging", () => {
  assertAggregatorLaws(trend, points, { commutative: true });
});

test("it finds the line that points lie on", async () => {
  await using spark = SparkSession.builder().create();
  const onLine = spark.range(0, 1000, 1, 4).map((x) => ({ x, y: 3 * x + 2 }));
  const line = await onLine.select(trend.toColumn()).first();
  assert.deepEqual([line?.slope.toFixed(6), line?.intercept.toFixed(6)], ["3.000000", "2.000000"]);
});
