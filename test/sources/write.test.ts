import { chmodSync, existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { type DataFrame, SparkSession } from "flintset";
import { afterAll, describe, expect, test } from "vitest";
import { z } from "zod";
import { freshPath } from "./support.js";

const spark = SparkSession.builder().master("local[1]").create();
afterAll(() => spark.stop());

type Options = Record<string, string | number | boolean>;

async function textOf(frame: DataFrame, format: string, options: Options = {}): Promise<string> {
  const path = freshPath();
  await frame.write
    .format(format)
    .options({ ...options, singleFile: true })
    .save(path);
  return readFileSync(path, "utf8");
}

const idsIn = async (path: string): Promise<unknown[]> =>
  (await spark.read.json(path).orderBy("id").collect()).map((row) => row.get("id"));

const filesIn = (path: string): string[] =>
  readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) => name.includes("part-"));

describe("text forms", () => {
  const values =
    spark.sql(`SELECT 1.0E7D AS d, 1.50 AS m, DATE '2024-02-29' AS day, TIMESTAMP '2024-02-29 12:00:00' AS ms,
    TIMESTAMP '2024-02-29 12:00:00.000001' AS us, 'a "b",' AS s, '' AS empty, CAST(NULL AS INT) AS nothing`);

  test("CSV", async () => {
    expect(await textOf(values, "csv")).toBe(
      '1.0E7,1.50,2024-02-29,2024-02-29T12:00:00.000Z,2024-02-29T12:00:00.000001Z,"a ""b"",","",\n',
    );
    const options = { header: true, sep: ";", escape: "\\", nullValue: "NA", dateFormat: "dd.MM.yy", lineSep: "\r\n" };
    expect(await textOf(values.select("day", "s", "nothing"), "csv", options)).toBe(
      'day;s;nothing\r\n29.02.24;"a \\"b\\",";NA\r\n',
    );
  });

  test("JSON", async () => {
    const nested = spark.createDataFrame(
      [[[1, null], new Map([[1, Uint8Array.of(104, 105)]]), NaN, null]],
      "a ARRAY<INT>, m MAP<INT, BINARY>, n DOUBLE, nothing INT",
    );
    expect(await textOf(nested, "json")).toBe('{"a":[1,null],"m":{"1":"aGk="},"n":"NaN"}\n');
    expect(await textOf(values.select("d", "nothing"), "json", { ignoreNullFields: false })).toBe(
      '{"d":1.0E7,"nothing":null}\n',
    );
  });

  test("escapeFormulas marks text, and leaves numbers", async () => {
    const frame = spark.sql("SELECT '=1+1' AS `@a`, '-x' AS b, -1 AS c, 'a=b' AS d");
    expect(await textOf(frame, "csv", { escapeFormulas: true, header: true })).toBe("'@a,b,c,d\n'=1+1,'-x,-1,a=b\n");
  });

  test("what a format cannot hold is refused", async () => {
    await expect(textOf(spark.sql("SELECT struct(1)"), "csv")).rejects.toThrow(/UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE/);
    await expect(textOf(spark.sql("SELECT 1"), "text")).rejects.toThrow(/UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE/);
    await expect(textOf(spark.sql("SELECT '北'"), "csv", { encoding: "latin1" })).rejects.toThrow(/has no "北"/);
    await expect(textOf(spark.sql("SELECT 1 AS a, 2 AS A"), "json")).rejects.toThrow(/COLUMN_ALREADY_EXISTS/);
  });

  test("a single file is compressed by its name", async () => {
    const path = freshPath("rows.csv.gz");
    await spark.range(2).toDF().write.csv(path, { singleFile: true });
    expect(gunzipSync(readFileSync(path)).toString()).toBe("0\n1\n");
  });
});

describe("a typed Dataset comes back as it was", () => {
  const Flat = z.object({
    s: z.string().nullable(),
    d: z.number(),
    l: z.int64(),
    at: z.date(),
    any: z.json(),
    b: z.instanceof(Uint8Array),
  });
  const rows = [null, "", " ", '"', "a\r\nb", "#", "\uFEFFx", "😀;\t"].map((s, index) => ({
    s,
    d: [1e21, -0, 5e-324, 0.1 + 0.2, 1.234][index % 5],
    l: 2n ** 63n - 1n - BigInt(index),
    at: new Date(index * 1e12 - 2e12 + 1),
    any: { k: [index, "v"] },
    b: Uint8Array.of(index, 255),
  }));

  test.each<[string, Options]>([
    ["csv", {}],
    ["csv", { encoding: "UTF-16", compression: "deflate", sep: "\t" }],
    ["json", { compression: "brotli" }],
  ])("%s %j", async (format, options) => {
    const path = freshPath();
    await spark.createDataset(rows, Flat).write.format(format).options(options).save(path);
    expect(await spark.read.schema(Flat).format(format).load(path).collect()).toEqual(rows);
  });

  test("with one column of nulls and empty strings", async () => {
    const [One, path] = [z.object({ s: z.string().nullable() }), freshPath()];
    const one = [{ s: null }, { s: "" }, { s: "a;b" }, { s: null }];
    await spark.createDataset(one, One).write.csv(path);
    expect(await spark.read.schema(One).csv(path).collect()).toEqual(one);
  });
});

describe("modes", () => {
  test("each does as it says, and leaves nothing beside the folder", async () => {
    const path = freshPath();
    await spark.range(1).toDF().write.json(path);
    await expect(spark.range(1).write.json(path)).rejects.toMatchObject({ condition: "PATH_ALREADY_EXISTS" });
    await spark.range(5, 6).toDF().write.mode("ignore").json(path);
    await spark.range(1, 2).toDF().write.mode("append").json(path);
    expect(await idsIn(path)).toEqual([0, 1]);
    await spark.read.json(path).selectExpr("id + 10 AS id").write.mode("overwrite").json(path);
    expect(await idsIn(path)).toEqual([10, 11]);
    expect(readdirSync(dirname(path))).toEqual(["data"]);
  });

  test("no rows still give the columns", async () => {
    const path = freshPath();
    await spark.range(0).toDF().write.csv(path, { header: true });
    expect(await spark.read.csv(path, { header: true }).columns()).toEqual(["id"]);
  });

  test("an overwrite keeps a link a link, and a private folder private", async () => {
    const [real, link] = [freshPath(), freshPath()];
    mkdirSync(real);
    chmodSync(real, 0o700);
    symlinkSync(real, link);
    await spark.range(1).toDF().write.mode("overwrite").json(link);
    expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777, await idsIn(real)]).toEqual([
      true,
      0o700,
      [0],
    ]);
  });
});

describe("partitionBy", () => {
  test("any value comes back, and none leaves the folder", async () => {
    const Keyed = z.object({ id: z.int(), k: z.string().nullable() });
    const keys = ["../../out", "a=b/c", "50%25", "..", "é 😀", "a\nb", "__HIVE_DEFAULT_PARTITION__", null];
    const [rows, path] = [keys.map((k, id) => ({ id, k })), freshPath()];
    await spark.createDataset(rows, Keyed).write.partitionBy("k").csv(path);
    expect(await spark.read.schema(Keyed).csv(path).orderBy("id").collect()).toEqual(rows);
    expect(existsSync(join(path, "k=..%2F..%2Fout"))).toBe(true);
    expect(readdirSync(dirname(path))).toEqual(["data"]);
  });

  test("rows that alternate between many folders still make one file in each", async () => {
    const path = freshPath();
    await spark.range(20_000).selectExpr("id", "id % 200 AS k").coalesce(1).write.partitionBy("k").json(path);
    expect(filesIn(path)).toHaveLength(200);
    expect(await spark.read.json(path).where("id % 200 = k").distinct().count()).toBe(20_000);
  });

  test("many splits share a writer, so that each folder gets few files", async () => {
    const session = SparkSession.builder().master("local[2]").config("flintset.parallel.minRows", 100).create();
    const [source, path] = [freshPath(), freshPath()];
    await session.range(1600).selectExpr("id", "id % 4 AS k").write.parquet(source, { maxRecordsPerFile: 100 });
    await session.read.parquet(source).write.partitionBy("k").json(path);
    expect(filesIn(path).length).toBeLessThanOrEqual(8);
    const written = session.read.json(path);
    expect([await written.count(), await written.where("id % 4 = k").distinct().count()]).toEqual([1600, 1600]);
    await session.stop();
  });

  test("a dynamic overwrite replaces only the partitions that it has rows for", async () => {
    const path = freshPath();
    await spark.range(4).selectExpr("id", "id % 2 AS k").write.partitionBy("k").json(path, { maxRecordsPerFile: 1 });
    expect(filesIn(path)).toHaveLength(4);
    const odd = spark.sql("SELECT 9 AS id, 1 AS k").write.partitionBy("k").mode("overwrite");
    await odd.json(path, { partitionOverwriteMode: "dynamic" });
    expect(await idsIn(path)).toEqual([0, 2, 9]);
  });
});
