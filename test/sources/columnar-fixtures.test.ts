import { readFileSync } from "node:fs";
import { SparkSession } from "flintset";
import { afterAll, describe, expect, test } from "vitest";
import { everyTypeSql, fixture, pick, type Texts, textsOf } from "./every-type.js";
import { freshPath, open, scan, schemaOf } from "./support.js";

const spark = SparkSession.builder().master("local[1]").create();
afterAll(() => spark.stop());

const sparks = JSON.parse(readFileSync(fixture("every-type.json"), "utf8")) as Texts;
const table = spark.sql(everyTypeSql(sparks.rows.length)).cache();
const load = (name: string, session = spark) => session.read.format(name.split(".").at(-1)!).load(fixture(name));

describe("files that others wrote", () => {
  test.each([
    "spark.parquet",
    "spark-v2.parquet",
    "spark-legacy.parquet",
    "spark.orc",
    "spark-lzo.orc",
    "spark-0.11.orc",
  ])("%s has Spark's types and values", async (name) => {
    expect(await textsOf(load(name))).toEqual(sparks);
  });

  test.each(["duckdb.parquet", "pyarrow.parquet", "pyarrow.orc", "pyarrow.arrow", "pyarrow-stream.arrow"])(
    "%s has Spark's values",
    async (name) => {
      const [all, columns] = [await table.columns(), await load(name).columns()];
      expect(columns.length).toBeGreaterThanOrEqual(all.length - 3);
      expect((await textsOf(load(name))).rows).toEqual(pick(sparks, all, columns));
    },
  );

  test.each(["julian.parquet", "julian.orc"])("%s keeps the dates that its writer saw", async (name) => {
    expect((await textsOf(load(name))).rows).toEqual([["1001-01-01", "1001-01-01 01:02:03.123456"]]);
  });

  test.each(["UTC", "America/Los_Angeles", "Asia/Tokyo"])(
    "ORC's timestamps keep their wall-clock time in %s",
    async (zone) => {
      const session = spark.newSession();
      session.conf.set("spark.sql.session.timeZone", zone);
      expect((await textsOf(load("los-angeles.orc", session))).rows).toEqual([
        ["2024-01-15 12:00:00"],
        ["2024-07-15 12:00:00"],
      ]);
    },
  );

  test("Arrow's types that Spark lacks become the nearest that it has", async () => {
    const relation = await open("arrow", fixture("rare-types.arrow"));
    const rows = await scan(relation);
    const types = schemaOf(relation);
    const columns: [string, unknown, unknown][] = [
      ["unsigned:decimal(20,0)", 2n ** 64n - 1n, null],
      ["octet:smallint", 255, null],
      ["half:float", 1.5, null],
      ["wide:decimal(30,1)", -123456789012345678905n, null],
      ["millis:date", -1, null],
      ["nanos:timestamp", -1, null],
      ["seconds:timestamp_ntz", 1e6, null],
      ["time:interval hour to second", 3.6e9, null],
      ["period:interval", { months: 1, days: 2, micros: 3 }, null],
      ["large:string", "é", null],
      ["view:string", "longer than twelve bytes", "short"],
      ["fixed:binary", Uint8Array.of(97, 98), null],
      ["pair:array<int>", [1, 2], null],
      ["listView:array<int>", [7], []],
      ["coded:bigint", null, 5],
      ["runs:string", "same", "same"],
      ["either:struct<n:bigint,s:string>", [null, "x"], [1, null]],
    ];
    expect([types, ...rows]).toEqual([
      columns.map(([type]) => type).join(),
      ...[1, 2].map((row) => columns.map((column) => column[row])),
    ]);
  });

  test("an Arrow stream may add to a dictionary, and replace it", async () => {
    expect((await scan(await open("arrow", fixture("dictionaries.arrow")))).flat()).toEqual(["a", null, "b", "a", "c"]);
  });
});

describe("saving and loading", () => {
  const codecs = {
    parquet: ["none", "snappy", "gzip", "zstd", "lz4", "brotli"],
    orc: ["none", "snappy", "zlib", "zstd", "lz4", "brotli"],
    arrow: ["none", "lz4", "zstd"],
  };
  test.each(Object.entries(codecs).flatMap(([format, names]) => names.map((name) => [format, name])))(
    "%s with %s keeps every type",
    async (format, compression) => {
      const path = freshPath();
      await table.write.format(format).save(path, { compression });
      expect(await textsOf(spark.read.format(format).load(path))).toEqual(sparks);
    },
  );

  test.each(Object.keys(codecs))("%s keeps the schema of no rows, and partitions on threads", async (format) => {
    const [empty, parted] = [freshPath(), freshPath()];
    await table.limit(0).write.format(format).save(empty);
    expect(await textsOf(spark.read.format(format).load(empty))).toEqual({ ...sparks, rows: [] });

    await using threaded = SparkSession.builder().master("local[2]").create();
    const rows = threaded.range(0, 600_000, 1, 2).selectExpr("id", "STRING(id % 10) AS digit", "id % 3 AS part");
    await rows.write.format(format).partitionBy("part").save(parted);
    const sums = await threaded.read
      .format(format)
      .load(parted)
      .selectExpr("sum(id)", "sum(INT(digit))", "sum(part)")
      .first();
    expect([0, 1, 2].map((i) => sums.get(i))).toEqual([(600_000 * 599_999) / 2, 60_000 * 45, 600_000]);
  });

  test.each([
    ["INT96", "1969-12-31 23:59:58.123456"],
    ["TIMESTAMP_MILLIS", "1969-12-31 23:59:58.123"],
  ])("Parquet's timestamps can be %s", async (form, text) => {
    const [session, path] = [spark.newSession(), freshPath()];
    session.conf.set("spark.sql.parquet.outputTimestampType", form);
    await session.sql("SELECT TIMESTAMP'1969-12-31 23:59:58.123456' AS moment").write.parquet(path);
    expect((await textsOf(session.read.parquet(path))).rows).toEqual([[text]]);
  });

  test.each([
    ["parquet", "make_interval(1) AS span", {}, "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE"],
    ["orc", "array(NULL) AS nothing", {}, "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE"],
    ["arrow", "struct() AS empty", {}, "EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE"],
    ["orc", "1 AS n", { compression: "gzip" }, "CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION"],
  ])("%s refuses %s %o", async (format, column, options, condition) => {
    await expect(spark.sql(`SELECT ${column}`).write.format(format).save(freshPath(), options)).rejects.toMatchObject({
      condition,
    });
  });
});
