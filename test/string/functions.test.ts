import { SparkSession, concat, concatWs, locate, ltrim, substring, trim } from "flintset";
import { expect, expectTypeOf, test } from "vitest";
import { z } from "zod";
import { testAnswers } from "./answers.js";

testAnswers(new URL("answers.jsonl", import.meta.url));

const spark = SparkSession.builder().create();
const Part = z.object({ kind: z.literal("bolt"), code: z.string(), sizes: z.array(z.int32()) });
const parts = spark.createDataset([{ kind: "bolt", code: "007-0", sizes: [4] }], Part);

test("builders take their arguments as Spark's Scala functions do", async () => {
  const [row] = await parts
    .toDF()
    .select(trim("code", "0"), ltrim("code", "0"), concatWs("/", "kind", "code"), locate("7", "code"))
    .collect();
  expect([0, 1, 2, 3].map((index) => row.get(index))).toEqual(["7-", "7-0", "bolt/007-0", 3]);
});

test("a piece of a literal type is a plain string", async () => {
  const [row] = await parts
    .select((c) => ({ piece: substring(c.kind, 2, 2), sizes: concat(c.sizes, c.sizes) }))
    .collect();
  expectTypeOf(row).toEqualTypeOf<{ piece: string; sizes: number[] }>();
  expect(row).toEqual({ piece: "ol", sizes: [4, 4] });
});

test("a pattern may differ from row to row", async () => {
  const rows = await spark.sql("SELECT 'ab' RLIKE p, 'ab' LIKE p FROM VALUES ('a.'), ('a_'), ('a.') t(p)").collect();
  expect(rows.map((row) => [row.get(0), row.get(1)])).toEqual([
    [true, false],
    [false, true],
    [true, false],
  ]);
});

test("a string past the limit is refused", async () => {
  await expect(spark.sql("SELECT repeat('ab', 2000000000)").collect()).rejects.toThrow("longer than the limit");
});

test("a replacement may name a group", async () => {
  const [row] = await spark.sql("SELECT regexp_replace('ab', '(?<n>a)', :by)", { by: "[${n}]" }).collect();
  expect(row.get(0)).toBe("[a]b");
});

test("a chain of || is named as Spark names it", async () => {
  expect(await spark.sql("SELECT 'a' || 'b' || 'c'").columns()).toEqual(["concat(concat(a, b), c)"]);
});
