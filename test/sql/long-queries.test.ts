import { abs, col, lit, SparkSession, type DataFrame } from "flintset";
import { afterAll, describe, expect, test } from "vitest";

const spark = SparkSession.builder().master("local[1]").create();
afterAll(() => spark.stop());

const times = (count: number, item: (i: number) => string, separator: string): string =>
  Array.from({ length: count }, (_, i) => item(i)).join(separator);

const firstValue = async (query: DataFrame): Promise<unknown> => (await query.collect())[0].get(0);
const answer = (sql: string): Promise<unknown> => firstValue(spark.sql(sql));

test("10,000 ORs", async () => {
  expect(await answer(`SELECT count(*) FROM range(100) WHERE ${times(10_000, (i) => `id = ${i * 2}`, " OR ")}`)).toBe(
    50,
  );
});

test("100,000 items in IN", async () => {
  expect(await answer(`SELECT count(*) FROM range(100) WHERE id IN (${times(100_000, (i) => `${i * 4}`, ",")})`)).toBe(
    25,
  );
});

test.each(["UNION ALL", "UNION"])("1,000 of %s", async (union) => {
  expect(await answer(`SELECT sum(n) FROM (${times(1000, (i) => `SELECT ${i} AS n`, ` ${union} `)})`)).toBe(499_500);
});

test("2,000 columns", async () => {
  const inner = `SELECT ${times(2000, (i) => `id + ${i} AS c${i}`, ", ")} FROM range(3)`;
  const [row] = await spark.sql(`SELECT ${times(2000, (i) => `sum(c${i})`, ", ")} FROM (${inner})`).collect();
  expect([row.get(0), row.get(1999)]).toEqual([3, 6000]);
});

test("10,000 rows of VALUES", async () => {
  expect(await answer(`SELECT sum(col1) FROM VALUES ${times(10_000, (i) => `(${i}, 'r${i}')`, ", ")}`)).toBe(
    49_995_000,
  );
});

test("1,000 CTEs, each on the last", async () => {
  const tables = times(1000, (i) => `t${i + 1} AS (SELECT n + 1 AS n FROM t${i})`, ", ");
  expect(await answer(`WITH t0 AS (SELECT 0 AS n), ${tables} SELECT n FROM t1000`)).toBe(1000);
});

test("40 CTEs, each of which reads the last twice", async () => {
  const tables = times(40, (i) => `t${i + 1} AS (SELECT a.n + b.n AS n FROM t${i} a, t${i} b)`, ", ");
  expect(await answer(`WITH t0 AS (SELECT 1L AS n), ${tables} SELECT n FROM t40`)).toBe(2 ** 40);
});

test("50 aliases, each of which reads the last twice", async () => {
  const items = times(50, (i) => `c${i} + c${i} AS c${i + 1}`, ", ");
  expect(await answer(`SELECT c50 FROM (SELECT id AS c0, ${items} FROM range(1, 2))`)).toBe(2 ** 50);
  const grouped = `SELECT count(*) AS c0, ${items} FROM range(1) GROUP BY ALL HAVING c50 > 0 ORDER BY c50 + sum(id)`;
  expect(await answer(`SELECT c50 FROM (${grouped})`)).toBe(2 ** 50);
});

test("a Dataset of 1,000 chained calls", async () => {
  let query = spark.sql("SELECT 0 AS n");
  for (let i = 0; i < 500; i++) query = query.withColumn("n", col("n").plus(1)).filter("n > 0").toDF();
  expect(await firstValue(query)).toBe(500);
});

test("a Dataset of 1,000 unions", async () => {
  const one = spark.sql("SELECT 1 AS n");
  let query = one;
  for (let i = 1; i < 1000; i++) query = query.union(one);
  expect(await query.count()).toBe(1000);
});

test("a Column of 10,000 ORs", async () => {
  let condition = col("id").equalTo(0);
  for (let i = 1; i < 10_000; i++) condition = condition.or(col("id").equalTo(i * 2));
  expect(await spark.sql("SELECT * FROM range(100)").filter(condition).count()).toBe(50);
});

test.each(["a constant", "itself"])("a Column to which %s is added too often is refused", (added) => {
  let sum = col("id");
  expect(() => {
    for (let i = 0; i < 50_000; i++) sum = sum.plus(added === "itself" ? sum : lit(1));
  }).toThrow("[EXPRESSION_TOO_DEEP]");
});

test("a sum of 1,000 columns", async () => {
  const inner = `SELECT ${times(1000, (i) => `id + ${i} AS c${i}`, ", ")} FROM range(1)`;
  expect(await answer(`SELECT ${times(1000, (i) => `c${i}`, " + ")} FROM (${inner})`)).toBe(499_500);
});

test("a Column of 500 functions inside one another", async () => {
  let value = col("id");
  for (let i = 0; i < 500; i++) value = abs(value);
  expect(await firstValue(spark.sql("SELECT -7 AS id FROM range(1)").select(value.as("n")).toDF())).toBe(7);
});

const nested = (levels: number, open: string, core: string, close: string): string =>
  open.repeat(levels) + core + close.repeat(levels);

describe.each([
  ["parentheses", (levels: number) => `SELECT ${nested(levels, "(", "id", ")")} FROM range(1, 2)`],
  ["calls", (levels: number) => `SELECT ${nested(levels, "abs(", "id", ")")} FROM range(1, 2)`],
  [
    "CASE",
    (levels: number) => `SELECT ${nested(levels, "CASE WHEN id < 0 THEN 0 ELSE ", "id", " END")} FROM range(1, 2)`,
  ],
  ["FROM", (levels: number) => nested(levels, "SELECT * FROM (", "SELECT 1", ")")],
  ["IN", (levels: number) => nested(levels, "SELECT * FROM range(2) WHERE id IN (", "SELECT 1", ")")],
  ["WITH", (levels: number) => nested(levels, "WITH t AS (", "SELECT 1", ") SELECT * FROM t")],
])("nesting of %s", (_, sqlOf) => {
  test("runs at 100 levels", async () => {
    expect(await answer(sqlOf(100))).toBe(1);
  });

  test("is refused at 20,000", async () => {
    await expect(async () => answer(sqlOf(20_000))).rejects.toMatchObject({ condition: "FAILED_TO_PARSE_TOO_COMPLEX" });
  });
});

test.each([
  ["CASE ", " WHEN 0 THEN 0 WHEN 1 THEN 1 END"],
  ["nullif(", ", 5)"],
  ["int(", " BETWEEN 1 AND 2)"],
])("nesting of %s…%s, which doubles at each level, runs at 8 levels and is refused at 80", async (open, close) => {
  const sqlOf = (levels: number): string => `SELECT ${nested(levels, open, "id", close)} FROM range(1, 2)`;
  expect(await answer(sqlOf(8))).toBe(1);
  await expect(answer(sqlOf(80))).rejects.toMatchObject({ condition: "EXPRESSION_TOO_DEEP" });
});
