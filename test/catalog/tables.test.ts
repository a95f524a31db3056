import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { Encoders, SparkSession, udf } from "flintset";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { z } from "zod";
import { folderOf, freshPath } from "../sources/support.js";

let warehouse: string;
let spark: SparkSession;
const start = () =>
  SparkSession.builder()
    .master("local[1]")
    .config("spark.sql.warehouse.dir", warehouse)
    .config("spark.sql.sources.default", "json")
    .create();
beforeEach(() => {
  warehouse = freshPath();
  spark = start();
});
afterEach(() => spark.stop());

const rows = async (query: string, session = spark): Promise<string[]> =>
  (await session.sql(query).collect()).map((row) => Object.values(row.toObject()).join("|")).sort();
const fails = (sql: string, condition: string | RegExp) => expect(spark.execute(sql)).rejects.toThrow(condition);

describe("the warehouse folder", () => {
  test("is made by the first table, and then holds the databases made before it", async () => {
    await spark.execute(`CREATE DATABASE shop COMMENT 'kept'; CREATE DATABASE gone; DROP DATABASE gone; USE shop;
      CREATE TEMP VIEW v AS SELECT 1 AS a; CACHE TABLE v; SHOW TABLES; DROP TABLE IF EXISTS t`);
    await fails("CREATE DATABASE shop", "SCHEMA_ALREADY_EXISTS");
    await fails("CREATE TABLE t (a INT, A INT)", "COLUMN_ALREADY_EXISTS");
    expect(await rows("SHOW DATABASES")).toEqual(["default", "shop"]);
    expect(existsSync(warehouse)).toBe(false);
    await spark.execute("CREATE TABLE t AS SELECT * FROM v");
    expect(readdirSync(join(warehouse, ".catalog")).sort()).toEqual(["shop", "shop.json"]);
    expect(await spark.catalog.getDatabase("shop")).toMatchObject({ description: "kept" });
  });

  test("is never left by a name or a partition's value", async () => {
    await expect(spark.range(1).write.saveAsTable("`../out`")).rejects.toThrow("INVALID_SCHEMA_OR_RELATION_NAME");
    await fails("CREATE DATABASE `..`", "INVALID_SCHEMA_OR_RELATION_NAME");
    await spark.execute(`CREATE TABLE t (a INT, p STRING) PARTITIONED BY (p); INSERT INTO t VALUES (1, '../../x'), (2, '..');
      INSERT OVERWRITE t PARTITION (p = '../../x') VALUES (3)`);
    expect(await rows("TABLE t")).toEqual(["2|..", "3|../../x"]);
    expect(readdirSync(dirname(warehouse))).toEqual(["data"]);
  });
});

describe("saveAsTable and insertInto", () => {
  const save = (query: string, options = {}) => spark.sql(query).write.saveAsTable("t", options);

  test("each mode does what it says, and another session finds the table", async () => {
    await save("SELECT 1 AS a, 'x' AS b");
    await expect(save("SELECT 9 AS a")).rejects.toThrow("TABLE_OR_VIEW_ALREADY_EXISTS");
    await save("SELECT 9 AS a", { mode: "ignore" });
    await save("SELECT 'y' AS B, 2 AS a", { mode: "append" });
    await spark.sql("SELECT 3 AS b, 'z' AS a").write.insertInto("t");
    const other = start();
    expect(await rows("TABLE t", other)).toEqual(["1|x", "2|y", "3|z"]);
    await save("SELECT sum(a) AS total FROM t", { mode: "overwrite" });
    expect(await rows("SELECT total FROM t", other)).toEqual(["6"]);
    await spark.range(1).write.mode("overwrite").insertInto("t");
    expect(await rows("TABLE t", other)).toEqual(["0"]);
    await other.stop();
  });

  test("a Dataset that was made earlier reads the table as it is now", async () => {
    await save("SELECT 1 AS a");
    const table = spark.table("t");
    expect(await table.count()).toBe(1);
    await save("SELECT 1 AS a FROM range(2)", { mode: "overwrite" });
    expect(await table.count()).toBe(2);
  });

  test("an append must match the table", async () => {
    await save("SELECT 1 AS a, 2 AS p", { partitionBy: ["p"] });
    await expect(save("SELECT 1 AS a, 2 AS q", { mode: "append" })).rejects.toThrow("UNRESOLVED_COLUMN");
    await expect(save("SELECT 1 AS a, 2 AS p", { mode: "append", partitionBy: ["a"] })).rejects.toThrow(
      "partition columns",
    );
    await expect(spark.table("t").write.format("csv").mode("append").saveAsTable("t")).rejects.toThrow(
      "another format",
    );
  });

  test.each(["append", "overwrite"])("a failed %s leaves the table", async (mode) => {
    await save("SELECT 1.0D AS a");
    await expect(save("SELECT 1 / (id - 20000) AS a FROM range(30000)", { mode })).rejects.toThrow("DIVIDE_BY_ZERO");
    expect(await rows("TABLE t")).toEqual(["1"]);
    expect(readdirSync(warehouse).sort()).toEqual([".catalog", "t"]);
  });

  test.each(["csv", "json"])("typed rows come back from %s as they were", async (format) => {
    const Item = z.object({ name: z.string().nullable(), at: z.date(), size: z.int64() });
    const items = [' a,"b"\n', "null", null].map((name) => ({ name, at: new Date(1), size: 2n ** 62n + 1n }));
    await spark.createDataset(items, Item).write.format(format).saveAsTable("t");
    expect(await spark.table("t").as(Item).collect()).toEqual(items);
  });

  test("a CSV table is read with the separator that it was written with", async () => {
    await spark.execute(
      "CREATE TABLE t (a STRING, b STRING) USING csv; INSERT INTO t VALUES ('sep=;', NULL), ('x;y', 'z'), (NULL, NULL)",
    );
    await spark.execute(
      "CREATE TABLE one (a STRING) USING csv; INSERT INTO one VALUES ('sep=;'), ('x;y'), (''), ('#')",
    );
    expect([await rows("TABLE t"), await rows("TABLE one")]).toEqual([
      ["sep=;|", "x;y|z", "|"],
      ["", "#", "sep=;", "x;y"],
    ]);
  });

  test("dropping an external table keeps its files", async () => {
    const path = freshPath();
    await save("SELECT 1 AS a", { path });
    await spark.execute("DROP TABLE t");
    expect(await spark.read.json(path).count()).toBe(1);
  });
});

describe("INSERT", () => {
  test.each(["VALUES (128, 1)", "SELECT 1, id + 99.95 FROM range(1)", "VALUES (double('NaN'), 1)"])(
    "%s overflows",
    async (values) => {
      await spark.execute("CREATE TABLE t (a TINYINT, b DECIMAL(3, 1)); INSERT INTO t VALUES (127.9, 99.94)");
      await fails(`INSERT INTO t ${values}`, /CAST_OVERFLOW_IN_TABLE_INSERT.*column [ab] /);
      expect(await rows("TABLE t")).toEqual(["127|99.9"]);
    },
  );

  test("enforces NOT NULL where Spark's setting asks for it", async () => {
    await spark.execute(`CREATE TABLE t (a INT NOT NULL, s STRUCT<x: INT NOT NULL>); INSERT INTO t VALUES (NULL, NULL);
      SET spark.sql.fileSource.insert.enforceNotNull = true; INSERT INTO t VALUES (1, NULL)`);
    await fails("INSERT INTO t VALUES (NULL, NULL)", "[NOT_NULL_ASSERT_VIOLATION] a is");
    await fails("INSERT INTO t (s) VALUES (NULL)", "[NOT_NULL_ASSERT_VIOLATION] a is");
    await fails("INSERT INTO t VALUES (1, struct(CAST(NULL AS INT)))", "[NOT_NULL_ASSERT_VIOLATION] s.x is");
    expect(await rows("SELECT a FROM t")).toEqual(["", "1"]);
  });

  test("pads CHAR and checks VARCHAR, in characters and at any depth", async () => {
    await spark.execute(
      `CREATE TABLE t (c CHAR(3), v VARCHAR(2), l ARRAY<CHAR(2)>); INSERT INTO t VALUES ('😀', '😀😀  ', array('a'))`,
    );
    expect(await rows("TABLE t")).toEqual(["😀  |😀😀|a "]);
    await fails("INSERT INTO t (l) VALUES (array('abc'))", "EXCEED_LIMIT_LENGTH");
  });

  test("a CHAR column of another program's files is padded as it is read", async () => {
    await spark.execute(`CREATE TABLE t (c CHAR(3)) LOCATION '${folderOf({ "a.json": '{"c":"a"}\n{"c":"long"}' })}'`);
    expect([await rows("TABLE t"), await rows("SELECT c FROM t WHERE c = 'a'")]).toEqual([["a  ", "long"], ["a  "]]);
  });

  test("overwrites the partitions that it names, in any spelling and at any level", async () => {
    const files = {
      "y=1/m=01/a.json": '{"a":1}',
      "y=2/m=1/a.json": '{"a":2}',
      "y=2/m=__HIVE_DEFAULT_PARTITION__/a.json": '{"a":3}',
    };
    await spark.execute(
      `CREATE TABLE t LOCATION '${folderOf(files)}'; INSERT OVERWRITE t PARTITION (y, m = 1) VALUES (4, 3)`,
    );
    expect(await rows("TABLE t")).toEqual(["3|2|", "4|3|1"]);
    await spark.execute("INSERT OVERWRITE t PARTITION (y = 2, m = NULL) SELECT 5 WHERE false");
    expect(await rows("TABLE t")).toEqual(["4|3|1"]);
  });

  test("loses no row that is appended to another partition meanwhile", async () => {
    await spark.execute("CREATE TABLE t (a INT, p INT) PARTITIONED BY (p); INSERT INTO t VALUES (1, 1), (2, 2)");
    const other = start();
    async function* meanwhile() {
      await other.execute("INSERT INTO t VALUES (3, 2)");
      yield 4;
    }
    spark.createDataset(meanwhile, Encoders.int).createOrReplaceTempView("late");
    await spark.execute("INSERT OVERWRITE t PARTITION (p = 1) SELECT * FROM late");
    expect(await rows("TABLE t")).toEqual(["2|2", "3|2", "4|1"]);
    await other.stop();
  });

  test("writes through a temporary view of a folder, and through no other", async () => {
    await spark.execute(`CREATE TEMP VIEW v USING json OPTIONS (path '${folderOf({ "p=1/a.json": '{"a":1}' })}');
      CACHE TABLE v; INSERT INTO v VALUES (2, 2); CREATE TEMP VIEW w AS SELECT * FROM v`);
    expect(await rows("TABLE v")).toEqual(["1|1", "2|2"]);
    await fails("INSERT INTO w VALUES (3, 3)", "EXPECT_TABLE_NOT_VIEW");
  });
});

test.each([
  "CREATE TEMP VIEW v USING jdbc OPTIONS (password 'hush' dbtable 't')",
  "CREATE TEMP VIEW v USING jdbc OPTIONS (user 'ann' 'password' hush)",
  "CREATE TABLE t USING jdbc OPTIONS (url 'oracle://ann:x@db', password 'hush')",
  "CREATE TABLE t USING jdbc OPTIONS (url 'mysql://ann:hush@db/shop)",
])("the error of %s has a place, and no password", async (sql) => {
  const { message } = await spark.execute(sql).catch((error) => error);
  expect(message).toMatch(/line 1, column \d+/);
  expect(message).not.toContain("hush");
});

describe("looking", () => {
  beforeEach(() =>
    spark.execute(`CREATE DATABASE shop; CREATE TEMP VIEW scratch AS SELECT 1 AS one;
      CREATE TABLE shop.orders (item VARCHAR(9) COMMENT 'what', year INT) USING csv OPTIONS (token 'hush')
        PARTITIONED BY (year) COMMENT 'sold' TBLPROPERTIES (team = 'a');
      CREATE VIEW shop.recent AS SELECT item FROM shop.orders WHERE year > 2020`),
  );

  test("spark.catalog lists databases, tables, columns and functions", async () => {
    const { catalog } = spark;
    expect((await catalog.listDatabases()).map(({ name }) => name)).toEqual(["default", "shop"]);
    expect(await catalog.listTables("shop")).toMatchObject([
      { name: "orders", tableType: "MANAGED", description: "sold", isTemporary: false },
      { name: "recent", tableType: "VIEW" },
      { name: "scratch", tableType: "TEMPORARY", isTemporary: true },
    ]);
    expect(await catalog.listColumns("shop.orders")).toMatchObject([
      { name: "item", dataType: "varchar(9)", description: "what", isPartition: false },
      { name: "year", dataType: "int", isPartition: true },
    ]);
    expect([await catalog.tableExists("orders"), await catalog.databaseExists("SHOP")]).toEqual([false, true]);
    await catalog.setCurrentDatabase("shop");
    expect([await catalog.tableExists("orders"), await catalog.currentDatabase()]).toEqual([true, "shop"]);
    await expect(catalog.getTable("absent")).rejects.toThrow("TABLE_OR_VIEW_NOT_FOUND");
    await expect(catalog.listTables("absent")).rejects.toThrow("SCHEMA_NOT_FOUND");
    spark.udf.register(
      "twice",
      udf([Encoders.int], Encoders.int, (n) => 2 * n),
    );
    expect([await catalog.functionExists("twice"), await catalog.functionExists("thrice")]).toEqual([true, false]);
  });

  test("spark.catalog caches, and drops temporary views", async () => {
    const { catalog } = spark;
    await catalog.cacheTable("shop.orders");
    await spark.execute("INSERT INTO shop.orders VALUES ('flint', 2024)");
    expect([await catalog.isCached("shop.orders"), await rows("TABLE shop.recent")]).toEqual([true, ["flint"]]);
    await catalog.clearCache();
    expect(await catalog.isCached("shop.orders")).toBe(false);
    expect([await catalog.dropTempView("scratch"), await catalog.dropTempView("scratch")]).toEqual([true, false]);
  });

  test("SHOW and DESCRIBE tell what there is, but no secret", async () => {
    expect(await rows("SHOW TABLES IN shop LIKE 'ord*|scr*'")).toEqual(["shop|orders|false", "|scratch|true"]);
    expect(await rows("SHOW VIEWS IN shop")).toEqual(["shop|recent|false", "|scratch|true"]);
    expect(await rows("SHOW COLUMNS IN shop.orders")).toEqual(["item", "year"]);
    expect(await rows("SHOW TBLPROPERTIES shop.orders")).toEqual(["team|a"]);
    const described = await rows("DESCRIBE EXTENDED shop.orders");
    expect(described).toEqual(expect.arrayContaining(["item|varchar(9)|what", "Provider|csv|", "Type|MANAGED|"]));
    expect([...described, ...(await rows("SHOW CREATE TABLE shop.orders"))].join()).not.toContain("hush");
  });

  test("SHOW CREATE TABLE gives a statement that makes the same table", async () => {
    const [[statement], before] = [await rows("SHOW CREATE TABLE shop.orders"), await rows("DESCRIBE shop.orders")];
    await spark.execute(`DROP TABLE shop.orders; ${statement}`);
    expect(await rows("DESCRIBE shop.orders")).toEqual(before);
  });

  test("EXPLAIN shows a query's source, and runs no command", async () => {
    expect((await rows("EXPLAIN TABLE shop.recent"))[0]).toContain(join("shop.db", "orders"));
    await rows("EXPLAIN INSERT INTO shop.orders VALUES ('flint', 2024)");
    expect(await rows("TABLE shop.orders")).toEqual([]);
  });
});
