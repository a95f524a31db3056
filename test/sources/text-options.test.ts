import { readdirSync, readFileSync } from "node:fs";
import { SparkSession } from "flintset";
import { afterAll, describe, expect, test } from "vitest";
import { z } from "zod";
import { day, fileOf, folderOf, freshPath, read } from "./support.js";

const spark = SparkSession.builder().master("local[1]").create();
afterAll(() => spark.stop());

async function written(format: string, query: string, options: object): Promise<string> {
  const path = freshPath();
  await spark
    .sql(query)
    .write.format(format)
    .save(path, { singleFile: true, ...options });
  return readFileSync(path, "utf8");
}

describe("CSV", () => {
  test("charToEscapeQuoteEscaping escapes the escape", async () => {
    const options = { escape: "\\", charToEscapeQuoteEscaping: "#" };
    const text = String.raw`"a\"b#\","c\\d"`;
    expect(await read("csv", text, options)).toEqual([['a"b\\', "c\\\\d"]]);
    expect(await written("csv", String.raw`SELECT 'a"b\\'`, options)).toBe(String.raw`"a\"b#\"` + "\n");
  });

  test("maxCharsPerColumn counts a cell's characters", async () => {
    expect(await read("csv", "ééé,abc\n", { maxCharsPerColumn: 3 })).toEqual([["ééé", "abc"]]);
    await expect(read("csv", "a,b\nc,defg\n", { maxCharsPerColumn: 3 })).rejects.toThrow(/data\.csv.*"defg" has 4/);
  });

  test("locale names months and days", async () => {
    const options = { locale: "de-DE", dateFormat: "d MMMM yyyy" };
    expect(await read("csv", "3 März 2024\n", { ...options, schema: "d: date" })).toEqual([[day("2024-03-03")]]);
    expect(await written("csv", "SELECT DATE'2024-03-03'", { ...options, dateFormat: "EEEE d MMMM" })).toBe(
      "Sonntag 3 März\n",
    );
  });

  test("extension names the files, and zstd packs them", async () => {
    const path = freshPath();
    await spark.range(0, 30_000, 1, 1).write.csv(path, { extension: "tsv", compression: "zstd" });
    expect(readdirSync(path).filter((name) => name.endsWith(".tsv.zst"))).toHaveLength(1);
    expect((await spark.read.schema("id INT").csv(path).selectExpr("sum(id)").collect())[0].get(0)).toBe(449_985_000);
    await spark.range(0).write.mode("overwrite").csv(path, { compression: "zstd", header: false });
    expect(await spark.read.schema("id INT").csv(path).count()).toBe(0);
    await expect(spark.range(1).write.csv(freshPath(), { extension: "/.." })).rejects.toThrow("three letters");
  });

  test("one column that holds other separators is read back as one", async () => {
    const text = await written("csv", "VALUES ('a;b'), ('c;d')", {});
    expect(await read("csv", text)).toEqual([["a;b"], ["c;d"]]);
  });

  test.each(["Stock\nname,count\nnut,2\n", "Stock,\n,\nname,count\nnut,2\n"])(
    "a title is not taken for headings: %j",
    async (text) => {
      await expect(read("csv", text, { header: true })).rejects.toThrow(/"Stock", is a title/);
      expect((await read("csv", text, { header: true, mode: "PERMISSIVE" })).at(-1)![0]).toBe("nut");
    },
  );
});

describe("JSON", () => {
  const query = "SELECT array(struct(1 AS x), struct(2 AS x)) AS l, array() AS e, map('z', '{,', 'y', 'ü😀') AS m";

  test("pretty is laid out as Spark does, and is read back", async () => {
    const text = await written("json", query, { pretty: true });
    expect(text).toBe(
      '{\n  "l" : [ {\n    "x" : 1\n  }, {\n    "x" : 2\n  } ],\n  "e" : [ ],\n  "m" : {\n    "z" : "{,",\n    "y" : "ü😀"\n  }\n}\n',
    );
    expect(await read("json", text + text)).toHaveLength(2);
  });

  test("keys are sorted and characters escaped on request", async () => {
    expect(await written("json", query, { sortKeys: true, writeNonAsciiCharacterAsCodePoint: true })).toBe(
      String.raw`{"e":[],"l":[{"x":1},{"x":2}],"m":{"y":"\u00FC\uD83D\uDE00","z":"{,"}}` + "\n",
    );
  });

  test.each([
    ['{"CITY":"Oslo","Home":{"ZIP":1}}', [["Oslo", [1]]]],
    ['[\n{"City":"Oslo",\n"home":{"Zip":1}}]', [["Oslo", [1]]]],
    ['{"city":"Oslo","CITY":"no","home":{"zip":1,"ZIP":2}}', [["Oslo", [1]]]],
  ])("a codec finds keys in any letter case, and its own first: %j", async (text, rows) => {
    const schema = z.object({ city: z.string().nullable(), home: z.object({ zip: z.int().optional() }) });
    expect(await read("json", text, { schema })).toEqual(rows);
  });

  test("a comment's error names the option", async () => {
    await expect(read("json", '// note\n{"a":1}', { schema: z.object({ a: z.int() }) })).rejects.toThrow(
      "allowComments",
    );
  });
});

test.each(["csv", "json"])("%s refuses an option that it lacks", async (format) => {
  await expect(read(format, "1", { singleVariantColumn: "v" })).rejects.toThrow("singleVariantColumn is not supported");
});

describe("inference stops when its action is aborted", () => {
  // Reading on to the end would give another error.
  const lines = '{"a":[1.5,{"b":2}]}\n'.repeat(2000);
  const many = Object.fromEntries(Array.from({ length: 500 }, (_, at) => [`${at}.json`, lines]));

  test.each([
    ["in a large file", () => fileOf(`${lines.repeat(500)}{`)],
    ["among small files", () => folderOf({ ...many, "z.json": "{" })],
  ])("%s", async (_, pathOf) => {
    const frame = spark.read.json(pathOf(), { mode: "FAILFAST" });
    const signal = AbortSignal.timeout(1);
    expect(await frame.count({ signal }).catch((error) => error)).toBe(signal.reason);
  });
});
