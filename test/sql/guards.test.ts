import { SparkSession } from "flintset";
import { afterAll, beforeAll, expect, test } from "vitest";

const spark = SparkSession.builder().master("local[1]").create();
beforeAll(() =>
  spark.execute(`
    CREATE TEMP VIEW codes AS VALUES ('1', array(1)), ('x', array()) t(code, parts);
    CREATE TEMP VIEW numbers AS VALUES 1, 2 t(n)`),
);
afterAll(() => spark.stop());

test.each([
  "codes JOIN numbers ON code RLIKE '^[0-9]+$' AND CAST(code AS INT) = n",
  "numbers LEFT SEMI JOIN codes ON CAST(code AS INT) = n AND code RLIKE '^[0-9]+$'",
  "codes, numbers WHERE parts[0] = n AND size(parts) > 0",
])("a test of one side comes before a join key that would fail without it: %s", async (from) => {
  expect((await spark.sql(`SELECT n FROM ${from}`).collect()).map((row) => row.get(0))).toEqual([1]);
});

test("a subquery may sort by a column of the outer row", async () => {
  const nearest = "SELECT (SELECT id FROM range(0, 9, 3) ORDER BY abs(id - n) LIMIT 1) FROM numbers ORDER BY n";
  expect((await spark.sql(nearest).collect()).map((row) => row.get(0))).toEqual([0, 3]);
});
