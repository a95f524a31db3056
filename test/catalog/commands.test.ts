import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { rowsOf } from "../../src/batch/read.js";
import { Engine } from "../../src/catalog/engine.js";
import { EmbeddedBackend } from "../../src/executor/backend.js";
import type { UnresolvedPlan } from "../../src/plan/unresolved-plan.js";

let root: string;
let engine: Engine;
beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), "flintset-"));
  const conf = { "spark.master": "local", "spark.sql.warehouse.dir": root, "spark.sql.sources.default": "json" };
  engine = new Engine({ conf: Object.entries(conf), backend: new EmbeddedBackend({}) });
});
afterEach(async () => {
  await engine.close();
  rmSync(root, { recursive: true });
});

async function rows(query: string | UnresolvedPlan): Promise<string[]> {
  const plan = await engine.analyze(typeof query === "string" ? engine.sql(query) : query);
  const types = plan.output.map(({ type }) => type);
  const found: string[] = [];
  for await (const batch of engine.run(plan)) found.push(...rowsOf(batch, types).map((row) => row.join("|")));
  return found.sort();
}

test("a query sees the views of the commands before it, and not of those after", async () => {
  engine.sql("CREATE TEMP VIEW v AS SELECT 1 AS a");
  const early = engine.sql("SELECT a FROM v");
  engine.sql("CREATE OR REPLACE TEMP VIEW v AS SELECT a + 1 AS a FROM v");
  expect([await rows(early), await rows("TABLE v")]).toEqual([["1"], ["2"]]);
});

test("the version 1 warehouse is read and written", async () => {
  cpSync(new URL("fixtures/version-1", import.meta.url), root, { recursive: true });
  await engine.execute("INSERT INTO shop.orders (item, year) VALUES ('tinder', 2025)");
  expect(await rows("TABLE shop.orders")).toEqual(["flint|3|2024", "steel|1|2024", "tinder|1|2025"]);
  expect(await rows("SELECT big FROM large")).toEqual(["flint"]);
});

test("overwriting a partition keeps the others, and refreshes the cache", async () => {
  await engine.execute(`CREATE TABLE t (p INT, c CHAR(2)) PARTITIONED BY (p); INSERT INTO t VALUES ('a', 1), ('b', 2);
    CACHE TABLE t; INSERT OVERWRITE t PARTITION (p = 1) VALUES ('c')`);
  expect(await rows("TABLE t")).toEqual(["b |2", "c |1"]);
  await engine.execute("SET spark.sql.sources.partitionOverwriteMode=dynamic; INSERT OVERWRITE t VALUES ('d', 2)");
  expect(await rows("TABLE t")).toEqual(["c |1", "d |2"]);
  expect(await rows("SHOW PARTITIONS t")).toEqual(["p=1", "p=2"]);
  await engine.execute("TRUNCATE TABLE t; ALTER TABLE t RENAME TO u");
  expect([await rows("TABLE u"), await rows("SHOW TABLES")]).toEqual([[], ["default|u|false"]]);
});

test.each([
  ["INSERT INTO t VALUES ('1', 'a')", "CANNOT_SAFELY_CAST"],
  ["INSERT INTO t VALUES (1, 'abc')", "EXCEED_LIMIT_LENGTH"],
  ["INSERT INTO t VALUES (1)", "NOT_ENOUGH_DATA_COLUMNS"],
  ["CREATE TABLE `../u` (a INT)", "INVALID_SCHEMA_OR_RELATION_NAME"],
  ["CREATE VIEW v AS TABLE t; CREATE OR REPLACE VIEW v AS TABLE v", "RECURSIVE_VIEW"],
  ["CREATE VIEW v AS TABLE t; CREATE OR REPLACE TABLE t AS SELECT 1 AS z; TABLE v", "INCOMPATIBLE_VIEW_SCHEMA_CHANGE"],
  ["SET TIME ZONE 'Mars/Olympus'", "INVALID_CONF_VALUE.TIME_ZONE"],
])("%s fails with %s", async (sql, condition) => {
  await expect(engine.execute(`CREATE TABLE t (a INT, b VARCHAR(2)); ${sql}`)).rejects.toThrow(condition);
});
