import { Aggregator, col, count, Encoders, SparkError, SparkSession, udaf, type DataFrame } from "flintset";
import { afterAll, describe, expect, test } from "vitest";

const spark = SparkSession.builder().master("local[1]").create();
afterAll(() => spark.stop());

const pits = spark.sql("SELECT * FROM VALUES (1, 'a', 30), (2, 'b', 10), (3, 'a', 20) AS t(id, area, depth)");
pits.createOrReplaceTempView("pits");

const rowsOf = async (query: { toDF(): DataFrame }): Promise<unknown[][]> =>
  (await query.toDF().collect()).map((row) => Array.from({ length: row.length }, (_, i) => row.get(i)));

async function faultOf(query: DataFrame | string): Promise<SparkError> {
  const error = await (typeof query === "string" ? spark.sql(query) : query).collect().catch((error: unknown) => error);
  if (error instanceof SparkError) return error;
  throw new Error(`Expected a SparkError, and got ${String(error)}`);
}

describe("columns of one Dataset", () => {
  test("are told apart in a join with a step on that Dataset", async () => {
    const deep = pits.filter("depth > 15");
    const joined = pits.join(deep, pits.col("depth").lt(deep.col("depth")));
    expect(await rowsOf(joined.select(deep.col("id")).orderBy("id"))).toEqual([[1], [1], [3]]);
  });

  test("are ambiguous when the Dataset is joined to itself", async () => {
    const joined = pits.join(pits, pits.col("id").lt(pits.col("id")));
    expect((await faultOf(joined.toDF())).condition).toBe("AMBIGUOUS_COLUMN_REFERENCE");
  });

  test("are found through later steps", async () => {
    const later = pits.withColumn("twice", col("depth").multiply(2)).drop("area").distinct();
    expect(await rowsOf(later.select(pits.col("depth")).orderBy(pits.col("id")))).toEqual([[30], [10], [20]]);
  });

  test("are not confused with a later column of the same name", async () => {
    const replaced = pits.withColumn("depth", col("depth").plus(1));
    expect((await faultOf(replaced.select(pits.col("depth")).toDF())).condition).toMatch(/^UNRESOLVED_COLUMN/);
  });

  test("are refused in a Dataset that they are no part of", async () => {
    const other = spark.sql("SELECT 1 AS id");
    expect((await faultOf(other.select(pits.col("id")).toDF())).condition).toBe("CANNOT_RESOLVE_DATAFRAME_COLUMN");
  });
});

describe("a filter or a sort", () => {
  test("reads columns that earlier steps dropped", async () => {
    const ids = pits.select("id", "depth").select("id").filter("area = 'a'").orderBy("depth");
    expect(await rowsOf(ids)).toEqual([[3], [1]]);
  });

  test("reads an aggregate that was not selected", async () => {
    const areas = pits.groupBy("area").agg(count().as("n"));
    expect(await rowsOf(areas.filter("min(depth) > 15"))).toEqual([["a", 2]]);
  });
});

test("a user's aggregate reads the rows' column, not the item of the same name", async () => {
  const total = Aggregator.from({
    zero: () => 0,
    reduce: (sum: number, value: number) => sum + value,
    merge: (a: number, b: number) => a + b,
    finish: (sum: number) => sum,
    outputEncoder: Encoders.int,
  });
  spark.udf.register("total", udaf(total, Encoders.int));
  const query = "SELECT area, total(depth) AS depth FROM pits GROUP BY area HAVING total(depth) > 10";
  expect(await rowsOf(spark.sql(query))).toEqual([["a", 50]]);
  const running = "SELECT total(depth) OVER (ORDER BY id) FROM pits ORDER BY id";
  expect(await rowsOf(spark.sql(running))).toEqual([[30], [40], [60]]);
});

test("a view whose schema is inferred can be read twice from subqueries", async () => {
  pits.map((row) => ({ half: Number(row.get("depth")) / 2 })).createOrReplaceTempView("halves");
  const query = "SELECT (SELECT max(half) FROM halves), (SELECT min(half) FROM halves)";
  expect(await rowsOf(spark.sql(query))).toEqual([[15, 5]]);
});

test("names keep their letter case when the session says so", async () => {
  const strict = spark.newSession();
  strict.conf.set("spark.sql.caseSensitive", "true");
  expect(await rowsOf(strict.sql("SELECT A FROM (SELECT 1 AS a, 2 AS A)"))).toEqual([[2]]);
});

describe("an error", () => {
  test("has the line, the column and a caret", async () => {
    const error = await faultOf("SELECT id,\n       1 + dpth\nFROM pits");
    expect(error.place).toMatchObject({ line: 2, column: 12 });
    expect(error.message).toContain("       1 + dpth\n           ^");
  });

  test.each([
    ["SELECT dpth FROM pits", "[`depth`,"],
    ["SELECT * FROM pitts", "Did you mean `pits`?"],
    ["SELECT lenght(area) FROM pits", "Did you mean `length`?"],
  ])("offers the name that was meant in %s", async (sql, offer) => {
    expect((await faultOf(sql)).message).toContain(offer);
  });
});
