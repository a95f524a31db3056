import {
  Aggregators,
  col,
  DoubleType,
  Encoders,
  type MutableAggregationBuffer,
  type Row,
  SparkSession,
  StructType,
  udaf,
  udf,
  udtf,
  UserDefinedAggregateFunction,
} from "flintset";
import { afterAll, expect, test } from "vitest";
import { z } from "zod";

const spark = SparkSession.builder().create();
afterAll(() => spark.stop());
const rows = async (text: string): Promise<unknown[][]> => (await spark.sql(text).collect()).map((row) => row.toSeq());
spark
  .sql("SELECT * FROM VALUES (1, 'a', 2), (2, 'a', 2), (3, 'a', NULL), (4, 'b', 5) AS t(id, k, v)")
  .createOrReplaceTempView("t");

class Product extends UserDefinedAggregateFunction {
  inputSchema = new StructType().add("factor", DoubleType);
  bufferSchema = new StructType().add("product", DoubleType);
  dataType = DoubleType;
  initialize(buffer: MutableAggregationBuffer): void {
    buffer.update("product", 1);
  }
  update(buffer: MutableAggregationBuffer, input: Row): void {
    if (!input.isNullAt("factor")) this.merge(buffer, input);
  }
  merge(buffer: MutableAggregationBuffer, other: Row): void {
    buffer.update(0, buffer.getDouble(0) * other.getDouble(0));
  }
  evaluate(buffer: Row): number {
    return buffer.getDouble(0);
  }
}

const repeat = udf([z.string(), z.int32()], z.string(), (text, times) => text.repeat(times));
spark.udf.register("again", repeat);
spark.udf.register(
  "orZero",
  udf([z.int().nullable()], z.int(), (n) => n ?? 0),
);
spark.udf.register(
  "squares",
  udaf(
    Aggregators.sum((n: number) => n * n),
    z.number(),
  ),
);
spark.udf.register(
  "dot",
  udaf(
    Aggregators.sum((pair: { a: number; b: number }) => pair.a * pair.b),
    z.object({ a: z.int(), b: z.int() }),
  ),
);
spark.udf.register("multiply", new Product());
spark.udf.register(
  "upTo",
  udtf([z.int32()], z.object({ n: z.int32() }), (end) => Array.from({ length: end }, (_, n) => ({ n }))),
);

test("a udf sees null only where its parameter is nullable", async () => {
  expect(await rows("SELECT AGAIN(k, v), orzero(v) FROM t WHERE id IN (2, 3)")).toEqual([
    ["aa", 2],
    [null, 0],
  ]);
});

test("SQL casts arguments, and a typed call loses nothing", async () => {
  expect(await rows("SELECT again(7, '2'), again('x', 2.9)")).toEqual([["77", "xx"]]);
  const halves = spark.createDataset([{ n: 1.5 }], z.object({ n: z.number() }));
  await expect(halves.select((c) => ({ text: repeat("x", c.n) })).collect()).rejects.toThrow(/1\.5/);
});

test("a udf is called once for a row, inside another too", async () => {
  let calls = 0;
  const counted = udf([z.int()], z.int().nullable(), (n) => (calls++, n));
  await spark
    .table("t")
    .select(repeat("x", counted(col("id"))))
    .collect();
  expect(calls).toBe(4);
});

test.each([
  ["SELECT again('x')", /WRONG_NUM_ARGS/],
  ["SELECT again('x', array(1))", /DATATYPE_MISMATCH/],
  ["SELECT again(DISTINCT 'x', 1)", /DISTINCT/],
  ["SELECT again('x', -1)", /FAILED_EXECUTE_UDF.*again/],
])("%s is an error", (text, message) => expect(rows(text)).rejects.toThrow(message));

test("what cannot be a user function is refused", async () => {
  expect(() => spark.udf.register("bare", (() => 1) as never)).toThrow(/udf\(\[parameters\]/);
  expect(() =>
    udf(
      [],
      z.string().transform((text) => [text]),
      () => [],
    ),
  ).toThrow(/withSparkType/);
  spark.udf.register("later", udf([], Encoders.int, (async () => 1) as never));
  await expect(rows("SELECT later()")).rejects.toThrow(/mapAsync/);
});

test("user aggregates skip nulls, beside built-in ones", async () => {
  expect(await rows("SELECT k, squares(v), dot(id, v), multiply(v), count(*) FROM t GROUP BY k ORDER BY k")).toEqual([
    ["a", 8, 6, 4, 3],
    ["b", 25, 20, 5, 1],
  ]);
  expect(
    (
      await spark
        .table("t")
        .agg(new Product().apply(col("id")))
        .first()
    ).get(0),
  ).toBe(24);
});

test("user aggregates take FILTER and DISTINCT", async () => {
  expect(
    await rows(
      "SELECT squares(v) FILTER (WHERE id > 1), squares(DISTINCT v), multiply(DISTINCT v), dot(DISTINCT 2, v) FROM t",
    ),
  ).toEqual([[29, 29, 10, 14]]);
});

test("user aggregates run over windows", async () => {
  const query =
    "SELECT squares(v) OVER (ORDER BY id), multiply(id) OVER (ORDER BY id ROWS 1 PRECEDING) FROM t ORDER BY id";
  expect(await rows(query)).toEqual([
    [4, 1],
    [8, 2],
    [8, 6],
    [33, 12],
  ]);
});

test("a udtf is a table, a lateral join or a generator", async () => {
  expect(await rows("SELECT * FROM upto(2)")).toEqual([[0], [1]]);
  expect(await rows("SELECT id, u.n FROM t, LATERAL upTo(v) u WHERE id IN (2, 3)")).toEqual([
    [2, 0],
    [2, 1],
  ]);
  expect(await rows("SELECT upTo(1)")).toEqual([[0]]);
});

test("with no Column among the arguments, strings name columns", async () => {
  expect((await spark.table("t").select(repeat("k", 2)).first()).get(0)).toBe("aa");
  expect((await spark.table("t").agg(new Product().apply("id")).first()).get(0)).toBe(24);
});

test("a udtf gives one column in a typed select, and one for each field elsewhere", async () => {
  const numbered = udtf([z.string()], z.object({ at: z.int32(), letter: z.string() }), (word) =>
    Array.from(word, (letter, at) => ({ at, letter })),
  );
  const words = spark.createDataset([{ word: "ab" }], z.object({ word: z.string() }));
  expect(await words.select((c) => ({ part: numbered(c.word) })).collect()).toEqual([
    { part: { at: 0, letter: "a" } },
    { part: { at: 1, letter: "b" } },
  ]);
  expect(await words.toDF().select(numbered("word")).columns()).toEqual(["at", "letter"]);
});

test("FILTER shows in the name of a user aggregate's column", async () => {
  expect(await spark.sql("SELECT SQUARES(v) FILTER (WHERE id > 1) FROM t").columns()).toEqual([
    "squares(v) FILTER (WHERE (id > 1))",
  ]);
});
