import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SparkSession } from "flintset";
import { afterEach, beforeEach, describe, expect, test } from "vitest";

let warehouse: string;
let spark: SparkSession;
beforeEach(() => {
  warehouse = mkdtempSync(join(tmpdir(), "flintset-"));
  spark = SparkSession.builder()
    .master("local[1]")
    .config("spark.sql.warehouse.dir", warehouse)
    .config("spark.sql.sources.default", "json")
    .create();
});
afterEach(async () => {
  await spark.stop();
  rmSync(warehouse, { recursive: true });
});

async function rows(sql: string): Promise<string[]> {
  const found = await spark.sql(sql).selectExpr("CAST(struct(*) AS STRING)").collect();
  return found.map((row) => row.getString(0).slice(1, -1)).sort();
}

const fails = (sql: string, condition: string): Promise<void> =>
  expect(async () => spark.execute(sql)).rejects.toMatchObject({ condition });

describe("defaults", () => {
  beforeEach(() => spark.execute("CREATE TABLE t (a INT, b STRING DEFAULT 'x', c DOUBLE DEFAULT 1 + 1)"));

  test("fill the columns that are left out or given as DEFAULT", async () => {
    await spark.execute(`
      INSERT INTO t VALUES (1, DEFAULT, 5);
      INSERT INTO t (a) VALUES (2);
      INSERT INTO t (c, a) SELECT DEFAULT, 3;
      INSERT INTO t (a) SELECT default FROM VALUES (4) v(default)`);
    expect(await rows("TABLE t")).toEqual(["1, x, 5.0", "2, x, 2.0", "3, x, 2.0", "4, x, 2.0"]);
  });

  test("of an added column show in the old rows, and a change of default does not", async () => {
    await spark.execute(`
      INSERT INTO t (a) VALUES (1);
      ALTER TABLE t ADD COLUMN d INT DEFAULT 42;
      ALTER TABLE t ALTER COLUMN d SET DEFAULT 7, c DROP DEFAULT;
      INSERT INTO t (a) VALUES (2)`);
    expect(await rows("TABLE t")).toEqual(["1, x, 2.0, 42", "2, x, null, 7"]);
    expect(readdirSync(warehouse).filter((name) => !name.startsWith("."))).toHaveLength(1);
  });

  test("must be constants that fit", async () => {
    await fails("CREATE TABLE u (a INT DEFAULT 'x')", "INVALID_DEFAULT_VALUE.DATA_TYPE");
    await fails("CREATE TABLE u (a INT DEFAULT b)", "INVALID_DEFAULT_VALUE.NOT_CONSTANT");
    await fails("ALTER TABLE t ALTER COLUMN a SET DEFAULT 'x'", "INVALID_DEFAULT_VALUE.DATA_TYPE");
  });
});

describe("partitions", () => {
  beforeEach(() =>
    spark.execute(`
      CREATE TABLE p (v INT, y INT, m STRING) PARTITIONED BY (y, m);
      INSERT INTO p VALUES (1, 1, 'a'), (2, 2, 'a'), (3, 2, 'b/c')`),
  );

  test("are listed by the names of their folders", async () => {
    expect(await rows("SHOW PARTITIONS p PARTITION (y = 2)")).toEqual(["y=2/m=a", "y=2/m=b%2Fc"]);
  });

  test("are dropped, and one that is missing drops none", async () => {
    await fails("ALTER TABLE p DROP PARTITION (y = 1), PARTITION (y = 9)", "PARTITIONS_NOT_FOUND");
    await fails("ALTER TABLE p DROP PARTITION (y)", "INVALID_PARTITION_VALUE");
    await spark.execute("ALTER TABLE p DROP IF EXISTS PARTITION (y = 9), PARTITION (y = 2, m = 'a')");
    expect(await rows("SELECT v FROM p")).toEqual(["1", "3"]);
  });

  test("are renamed, but not onto another", async () => {
    await fails(
      "ALTER TABLE p PARTITION (y = 1, m = 'a') RENAME TO PARTITION (y = 2, m = 'a')",
      "PARTITIONS_ALREADY_EXIST",
    );
    await spark.execute("ALTER TABLE p PARTITION (y = 1, m = 'a') RENAME TO PARTITION (y = 5, m = 'z')");
    expect(await rows("TABLE p")).toEqual(["1, 5, z", "2, 2, a", "3, 2, b/c"]);
  });

  test("are added only where there is none", async () => {
    await spark.execute("ALTER TABLE p ADD IF NOT EXISTS PARTITION (y = 1, m = 'a') PARTITION (y = 8, m = 'a')");
    await fails("ALTER TABLE p ADD PARTITION (y = 1, m = 'a')", "PARTITIONS_ALREADY_EXIST");
  });

  test("are kept by IF NOT EXISTS", async () => {
    await spark.execute(`
      INSERT OVERWRITE p PARTITION (y = 1, m = 'a') IF NOT EXISTS VALUES (8);
      INSERT OVERWRITE p PARTITION (y = 7, m = 'a') IF NOT EXISTS VALUES (9)`);
    expect(await rows("SELECT v FROM p")).toEqual(["1", "2", "3", "9"]);
  });

  test("name each column once", () => fails("INSERT INTO p PARTITION (y = 1, y = 2) VALUES (5, 'a')", "DUPLICATE_KEY"));
});

test("a CHAR column is compared as padded text, through views and aliases", async () => {
  await spark.execute(`
    CREATE TABLE t (c CHAR(3), d CHAR(5), s VARCHAR(3));
    INSERT INTO t VALUES ('a', 'a', 'a');
    CREATE VIEW v AS SELECT c AS e FROM t`);
  expect(await rows("SELECT c = 'a', c = 'a     ', c IN ('b', 'a'), c > 'a', c = d, c = s, length(c) FROM t")).toEqual([
    "true, true, true, false, true, false, 3",
  ]);
  expect(await rows("WITH w(f) AS (TABLE v) SELECT count(*) FROM w WHERE f = 'a'")).toEqual(["1"]);
});

test("INSERT BY NAME matches the fields of structs by name", async () => {
  await spark.execute(`
    CREATE TABLE t (s STRUCT<a: INT, b: STRING>, xs ARRAY<STRUCT<a: INT, b: INT>>);
    INSERT INTO t BY NAME SELECT array(named_struct('b', 3, 'a', 4), NULL) AS xs, named_struct('b', '1', 'a', 2) AS s`);
  expect(await rows("TABLE t")).toEqual(["{2, 1}, [{4, 3}, null]"]);
  await fails("INSERT INTO t BY NAME SELECT 1 AS other", "INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS");
});

test("comments are kept, and a column's type cannot change", async () => {
  await spark.execute(`
    CREATE TABLE t (a INT, b STRING) CLUSTERED BY (a) SORTED BY (b) INTO 4 BUCKETS;
    ALTER TABLE t ALTER COLUMN a COMMENT 'first';
    ALTER TABLE t CHANGE b b STRING COMMENT 'second';
    COMMENT ON TABLE t IS 'both';
    CREATE VIEW v (x COMMENT 'third') AS SELECT a FROM t`);
  expect(await rows("DESCRIBE t")).toEqual(["a, int, first", "b, string, second"]);
  expect(await rows("DESCRIBE EXTENDED t")).toContain("Comment, both, ");
  expect(await rows("DESCRIBE v")).toEqual(["x, int, third"]);
  await fails("ALTER TABLE t ALTER COLUMN a TYPE BIGINT", "NOT_SUPPORTED_CHANGE_COLUMN");
  await fails("ALTER TABLE v RENAME TO w", "EXPECT_TABLE_NOT_VIEW.USE_ALTER_VIEW");
  await fails("SELECT * FROM a.b.c.d", "REQUIRES_SINGLE_PART_NAMESPACE");
});

test("ANALYZE and REFRESH are read in full", async () => {
  await spark.execute(`
    CREATE TABLE t (a INT);
    ANALYZE TABLE t COMPUTE STATISTICS FOR ALL COLUMNS;
    ANALYZE TABLES IN default COMPUTE STATISTICS NOSCAN;
    REFRESH 'some/path'`);
  await fails("ANALYZE TABLE t nonsense", "PARSE_SYNTAX_ERROR");
});
