import { SparkSession } from "flintset";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { setup, suites, type SqlRecord } from "./records.js";

const MANY_PARTITIONS = { "flintset.parallel.minRows": "0" };
const SPILLED = { "flintset.memory.limit": "1k" };
const UNOPTIMIZED = { "flintset.optimizer.enabled": "false" };

const PATHS = [
  { path: "one partition", master: "local[1]", settings: {} },
  { path: "many partitions", master: "local[1]", settings: MANY_PARTITIONS },
  { path: "threads", master: "local[2]", settings: MANY_PARTITIONS },
  { path: "no optimizer", master: "local[1]", settings: UNOPTIMIZED },
  { path: "spilled", master: "local[1]", settings: SPILLED },
  {
    path: "threads, spilled, no optimizer",
    master: "local[2]",
    settings: { ...MANY_PARTITIONS, ...SPILLED, ...UNOPTIMIZED },
  },
];

async function check(spark: SparkSession, record: SqlRecord): Promise<void> {
  if (record.error !== undefined) {
    await expect(async () => spark.sql(record.sql).collect()).rejects.toMatchObject({ condition: record.error });
    return;
  }
  const result = spark.sql(record.sql);
  const { fields } = await result.schema();
  const schema = fields.map(
    ({ name, dataType, nullable }) => `${name}: ${dataType.simpleString()}${nullable ? "" : " NOT NULL"}`,
  );
  const names = fields.map((_, i) => `c${i}`);
  const texts = result.toDF(...names).selectExpr(...names.map((name) => `CAST(${name} AS STRING)`));
  const rows = (await texts.collect()).map((row) =>
    names.map((_, i) => (row.isNullAt(i) ? "NULL" : row.getString(i))).join(" | "),
  );
  expect([schema.join(", "), ...(record.ordered ? rows : rows.sort())]).toEqual([record.schema, ...record.rows]);
}

describe.each(PATHS)("$path", ({ master, settings }) => {
  let spark: SparkSession;
  beforeAll(async () => {
    spark = SparkSession.builder().master(master).create();
    for (const [key, value] of Object.entries<string>(settings)) spark.conf.set(key, value);
    await spark.execute(setup);
  });
  afterAll(() => spark.stop());

  describe.each(suites)("$name", ({ records }) => {
    for (const record of records) test(record.sql, () => check(spark, record));
  });
});
