// Functions as they are called from TypeScript.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as F from "flintset";
import { afterAll, describe, expect, test } from "vitest";
import { z } from "zod";

const spark = F.SparkSession.builder().create();
afterAll(() => spark.stop());
const texts = (...values: string[]) =>
  spark.createDataset(
    values.map((text) => ({ text })),
    z.object({ text: z.string() }),
  );
const values = async (frame: F.DataFrame): Promise<unknown[][]> => (await frame.collect()).map((row) => row.toSeq());

describe("fromJson and fromCsv with an encoder", () => {
  const Event = z.object({
    id: z.int64().positive(),
    at: z.codec(z.iso.datetime(), z.date(), { decode: (text) => new Date(text), encode: (at) => at.toISOString() }),
    span: z.tuple([z.int(), z.string()]),
    extra: z.json(),
    tag: z.string().default("none"),
  });
  const parse = (text: string) =>
    texts(text)
      .select((c) => ({ event: F.fromJson(c.text, Event) }))
      .collect();
  const json = (id: string): string => `{"id":${id},"at":"1970-01-02T00:00:00Z","span":[1,"d"],"extra":{"a":["b"]}}`;

  test("give decoded values", async () => {
    const event = { id: 9007199254740993n, at: new Date(86_400_000), span: [1, "d"], extra: { a: ["b"] }, tag: "none" };
    expect(await parse(json("9007199254740993"))).toEqual([{ event }]);
    expect(await parse(" ")).toEqual([{ event: null }]);
    const Pair = z.object({ n: z.int(), name: z.string() });
    const pairs = texts('7;""').select((c) => ({ pair: F.fromCsv(c.text, Pair, { sep: ";" }) }));
    expect(await pairs.collect()).toEqual([{ pair: { n: 7, name: "" } }]);
  });

  test.each([
    [json('"x"'), /at id/],
    [json("-1"), /id/],
    [json("null"), /id/],
    [`${json("1")} {}`, /More text/],
    ["{", /MALFORMED_RECORD/],
  ])("refuse %s", (text, message) => expect(parse(text)).rejects.toThrow(message));
});

test("a schema is DDL, a data type or a column, and options are an object", async () => {
  const schemas = ["a BIGINT", new F.StructType().add("a", F.LongType), F.schemaOfJson('{"a": 0}')];
  const parsed = schemas.map((schema) => F.fromJson("text", schema, { allowUnquotedFieldNames: true }));
  const written = parsed.map((column) => F.toJson(column, { pretty: true }));
  expect(
    await values(
      texts("{a: 1}")
        .toDF()
        .select(...written),
    ),
  ).toEqual([Array(3).fill('{\n  "a" : 1\n}')]);
});

test("strings after the first are paths and keys, not columns", async () => {
  const frame = texts('{"a": 1, "b": "x"}').toDF();
  expect(await values(frame.select(F.getJsonObject("text", "$.b"), F.jsonTuple("text", "b", "a")))).toEqual([
    ["x", "x", "1"],
  ]);
});

test("another name for a function names the column", async () => {
  const frame = texts("Ab")
    .toDF()
    .select(F.ucase("text"), F.substr("text", 2, 1), F.negate(F.len("text")));
  expect(await frame.columns()).toEqual(["ucase(text)", "substr(text, 2, 1)", "negative(len(text))"]);
  expect(await values(frame)).toEqual([["AB", "b", -2]]);
});

test("signs and shifts name their columns as they were written", async () => {
  const names = await spark.sql("SELECT -id, negative(id), id << 1, shiftleft(id, 1) FROM range(1)").columns();
  expect(names).toEqual(["(- id)", "negative(id)", "(id << 1)", "shiftleft(id, 1)"]);
});

test("grouping tells totals from groups", async () => {
  const totals = texts("b", "a", "b")
    .rollup("text")
    .agg((c) => ({ isTotal: F.grouping(c.text), level: F.groupingId(), all: F.listaggDistinct(c.text, "+") }));
  expect(await totals.orderBy("text").collect()).toEqual([
    { text: null, isTotal: 1, level: 1, all: expect.stringMatching(/^(a\+b|b\+a)$/) },
    { text: "a", isTotal: 0, level: 0, all: "a" },
    { text: "b", isTotal: 0, level: 0, all: "b" },
  ]);
});

test("a try_cast that can overflow is nullable", async () => {
  const frame = spark.sql("SELECT try_cast(DATE '+5881580-07-11' AS TIMESTAMP)");
  expect((await frame.schema()).fields[0].nullable).toBe(true);
  expect(await values(frame)).toEqual([[null]]);
});

describe.each([true, false])("input_file_name, with the optimizer on: %s", (isOptimized) => {
  const session = F.SparkSession.builder().config("flintset.optimizer.enabled", isOptimized).create();
  const folder = mkdtempSync(join(tmpdir(), "input files "));
  afterAll(async () => {
    await session.stop();
    rmSync(folder, { recursive: true });
  });
  writeFileSync(join(folder, "a.json"), '{"n":1}\n{"n":2}\n');
  writeFileSync(join(folder, "b.json"), '{"n":3}\n');
  const [a, b] = ["a.json", "b.json"].map((name) => pathToFileURL(join(folder, name)).href);
  session.read.json(folder).createOrReplaceTempView("files");

  test.each([
    [
      "SELECT input_file_name(), count(*) FROM files GROUP BY 1 ORDER BY 1",
      [
        [a, 2],
        [b, 1],
      ],
    ],
    ["SELECT * FROM files WHERE input_file_name() LIKE '%b.json'", [[3]]],
    ["SELECT input_file_block_start(), input_file_block_length() FROM files WHERE n = 1", [[0, 16]]],
    ["SELECT input_file_name() FROM (SELECT explode(array(n)) m FROM files) WHERE m > 1", [[a], [b]]],
    ["SELECT input_file_name() FROM (SELECT n FROM files WHERE n = 3 UNION ALL SELECT 4)", [[b], [""]]],
    ["SELECT input_file_name() FROM (SELECT sum(n) FROM files)", [[""]]],
  ])("%s", async (query, expected) => expect(await values(session.sql(query))).toEqual(expected));

  test("over typed rows", async () => {
    const rows = session.read
      .schema(z.object({ n: z.int() }))
      .json(folder)
      .filter(({ n }) => n > 2);
    expect(await rows.withColumn("file", F.inputFileName()).collect()).toEqual([{ n: 3, file: b }]);
  });
});

test.each(["parse_json('1')", "xpath_int('<a/>', 'a')", "hll_sketch_agg(1)", "reflect('a', 'b')"])(
  "%s says that it is not supported",
  (call) => expect(spark.sql(`SELECT ${call}`).collect()).rejects.toThrow(/UNSUPPORTED_FEATURE.*is not supported/),
);
