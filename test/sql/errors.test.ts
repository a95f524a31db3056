import { SparkError, SparkSession } from "flintset";
import { afterAll, expect, test } from "vitest";

const spark = SparkSession.builder().master("local[1]").create();
afterAll(() => spark.stop());

async function failure(sql: string): Promise<SparkError> {
  try {
    await spark.execute(sql);
    await spark.sql(sql).collect();
  } catch (error) {
    if (error instanceof SparkError) return error;
    throw error;
  }
  throw new Error(`No error from ${sql}`);
}

// `§` marks where the caret must point.
test.each([
  ["PARSE_SYNTAX_ERROR", "SELECT 1,\n  2 + §)"],
  ["PARSE_SYNTAX_ERROR", "SELECT 1,\r\n  §'open"],
  ["UNRESOLVED_COLUMN.WITH_SUGGESTION", "SELECT id\nFROM range(1)\nWHERE §idd > 0"],
  ["TABLE_OR_VIEW_NOT_FOUND", "-- first\nSELECT * FROM §nowhere"],
  ["UNRESOLVED_ROUTINE", "SELECT 1 + §uper('a')"],
  ["DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES", "SELECT 1 §= array(1)"],
  ["MISSING_AGGREGATION", "SELECT count(*), §id FROM range(1) GROUP BY id + 1"],
])("%s has its line, its column and a caret: %j", async (condition, marked) => {
  const lines = marked.split(/\r?\n/);
  const line = lines.findIndex((text) => text.includes("§"));
  const column = lines[line].indexOf("§");
  const error = await failure(marked.replace("§", ""));
  expect(error).toMatchObject({ condition, place: { line: line + 1, column: column + 1 } });
  expect(error.message.split("\n").slice(-2)).toEqual([lines[line].replace("§", ""), `${" ".repeat(column)}^`]);
});

test.each([
  "SELECT CAST(1 AS VARIANT)",
  "SELECT parse_json('1')",
  "SELECT TIME '12:00:00'",
  "SELECT current_time()",
  "SELECT 'a' COLLATE UTF8_LCASE",
  "SELECT collate('a', 'UTF8_LCASE')",
  "SELECT from_xml('<a/>', 'b INT')",
  "SELECT xpath_int('<a/>', 'a')",
  "SELECT to_avro(1)",
  "SELECT hll_sketch_agg(1)",
  "SELECT java_method('java.lang.Math', 'abs', 1)",
  "SELECT * FROM sql_keywords()",
  "FROM range(1) |> SELECT id",
  "BEGIN SELECT 1; END",
  "DECLARE n INT",
  "EXECUTE IMMEDIATE 'SELECT 1'",
  "CREATE FUNCTION f() RETURN 1",
  "UPDATE t SET a = 1",
  "MERGE INTO t USING s ON true WHEN MATCHED THEN DELETE",
  "SELECT TRANSFORM(id) USING 'cat' FROM range(1)",
  "SELECT * FROM t VERSION AS OF 1",
  "SELECT * FROM t TABLESAMPLE (10M)",
  "SELECT * FROM t a ASOF JOIN t b MATCH_CONDITION (a.n >= b.n)",
  "SELECT * FROM t a JOIN t b EXACT NEAREST 1 BY DISTANCE a.n - b.n",
  "SELECT * FROM JSON_TABLE('[]', '$[*]' COLUMNS (a INT))",
  "SELECT * FROM t CHANGES FROM VERSION 1",
  "SELECT ${n}",
  "SELECT transform(array(1), x -> sum(x))",
  "ALTER TABLE t DROP COLUMN a",
  "SHOW TABLE EXTENDED LIKE 't'",
])("unsupported syntax says so: %s", async (sql) => {
  expect((await failure(sql)).message).toContain("not supported");
});
