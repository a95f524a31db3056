import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SparkSession } from "flintset";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { everyTypeSql, pick, type Texts, textsOf } from "../sources/every-type.js";
import { runPython } from "./support/python.js";

/** Enough for several batches and pages. */
const sql = everyTypeSql(20_000);
// prettier-ignore
const flatColumns = ["id", "flag", "tiny", "small", "outliers", "big", "single", "price", "amount", "huge", "city", "label", "day", "moment", "clock"];
/** Readers skip groups by these, so wrong statistics would change the counts. */
const filters = [
  "id = 12345 OR label = 'row 19999' OR rising < 9007199254740990",
  "amount > -999999999980002 OR huge < -12345678901234567890119000",
  "city > 'z' AND flag AND price < 0",
  "real > 3000",
  "day = DATE '1960-01-01' AND moment < TIMESTAMP '1969-01-01 00:00:00'",
  "sparse IS NOT NULL AND nothing IS NULL",
];

const WRITTEN: Record<string, Record<string, string | number | boolean>> = {
  "groups.parquet": { "parquet.block.row.count.limit": 3000 },
  "plain.parquet": { compression: "none", "parquet.enable.dictionary": false },
  "gzip.parquet": { compression: "gzip" },
  "zstd.parquet": { compression: "zstd" },
  "lz4.parquet": { compression: "lz4" },
  "brotli.parquet": { compression: "brotli" },
  "int96.parquet": {},
  "groups.orc": { "orc.stripe.row.count": 3000 },
  "none.orc": { compression: "none" },
  "zlib.orc": { compression: "zlib" },
  "snappy.orc": { compression: "snappy" },
  "lz4.orc": { compression: "lz4" },
  "brotli.orc": { compression: "brotli" },
  "none.arrow": {},
  "lz4.arrow": { compression: "lz4" },
  "zstd.arrow": { compression: "zstd" },
  "table.csv": { header: true },
  "table.json": {},
};

/** Spark comes with no Brotli codec, and nor does pyarrow's ORC library. */
const READABLE = {
  Spark: /^(?!brotli).*\.(parquet|orc|csv|json)$/,
  DuckDB: /\.(parquet|csv|json)$/,
  pyarrow: /^(groups|brotli)\.parquet$|^(groups|lz4)\.orc$|\.arrow$/,
};
const reads = Object.entries(READABLE).flatMap(([reader, pattern]) =>
  Object.keys(WRITTEN)
    .filter((name) => pattern.test(name))
    .map((name) => [reader, name]),
);

const folder = mkdtempSync(join(tmpdir(), "flintset-interop-"));
const spark = SparkSession.builder().master("local[1]").create();
const formatOf = (name: string): string => name.split(".").at(-1)!;
let seen: Texts & { faults: Record<string, string | null> };

beforeAll(async () => {
  const table = spark.sql(sql).cache();
  for (const [name, options] of Object.entries(WRITTEN)) {
    spark.conf.set("spark.sql.parquet.outputTimestampType", name === "int96.parquet" ? "INT96" : "TIMESTAMP_MICROS");
    const rows = formatOf(name) === "csv" ? table.select(...flatColumns) : table;
    await rows.write.format(formatOf(name)).save(join(folder, "ours", name), { ...options, singleFile: true });
  }
  const program = readFileSync(new URL("support/interop.py", import.meta.url), "utf8");
  await runPython(program, JSON.stringify({ folder, sql, flatColumns, filters, reads }));
  seen = JSON.parse(readFileSync(join(folder, "seen.json"), "utf8")) as typeof seen;
});

afterAll(async () => {
  await spark.stop();
  rmSync(folder, { recursive: true });
});

describe("what flintset writes", () => {
  test.each(reads)("%s reads %s", (reader, name) => {
    expect(seen.faults[`${reader} ${name}`]).toBeNull();
  });
});

describe("what others write", () => {
  // prettier-ignore
  test.each([
    "spark.parquet", "spark.orc", "spark.json", "spark.csv",
    "duckdb.parquet", "duckdb-v2.parquet", "duckdb.arrow", "duckdb.json", "duckdb.csv",
  ])("flintset reads %s", async (name) => {
    const table = spark.sql(sql);
    const reader = spark.read.format(formatOf(name)).option("header", true);
    const isText = /\.(csv|json)$/.test(name);
    const schema = await (name === "spark.json" ? table : table.select(...flatColumns)).schema();
    const frame = (isText ? reader.schema(schema) : reader).load(join(folder, "theirs", name));
    const [found, columns] = [await textsOf(frame), await frame.columns()];
    const wanted = pick(seen, await table.columns(), columns);
    expect(columns).toEqual(expect.arrayContaining(flatColumns));
    expect(found.rows).toHaveLength(wanted.length);
    const differing = wanted.findIndex((row, i) => JSON.stringify(row) !== JSON.stringify(found.rows[i]));
    expect(found.rows[differing]).toEqual(wanted[differing]);
    if (/^spark\.(parquet|orc)$/.test(name)) expect(found.schema).toBe(seen.schema);
  });
});
