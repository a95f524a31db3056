import { broadcast, col, Encoders, type JoinType } from "flintset";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { ada, bob, cells, depts, failure, sorted, sortedCells, spark, staff } from "./support.js";

const names = staff.select("name", "dept").limit(2);
const [both, left, right] = [
  { dept: "dev", name: "Ada", floor: 2 },
  { dept: "ops", name: "Bob", floor: null },
  { dept: "law", name: null, floor: 5 },
];

describe("join", () => {
  test.each<[JoinType, unknown[]]>([
    ["inner", [both]],
    ["left", [both, left]],
    ["right_outer", [both, right]],
    ["full", [both, right, left]],
    ["left_semi", [{ name: "Ada", dept: "dev" }]],
    ["anti", [{ name: "Bob", dept: "ops" }]],
  ])("%s, on a name", async (type, expected) => {
    expect(await sorted(names.join(broadcast(depts), "dept", type))).toEqual(expected);
  });

  test("on a condition", async () => {
    const floors = depts.withColumnRenamed("dept", "unit");
    expect(await names.join(floors, (n, f) => n.dept.eq(f.unit)).collect()).toEqual([{ ...both, unit: "dev" }]);
    expect(await names.crossJoin(floors).count()).toBe(4);
    expect(await staff.join(staff, (a, b) => a.salary.lt(b.salary), "left_anti").collect()).toEqual([ada]);
  });

  test("DataFrames tell namesakes apart by Dataset or by alias", async () => {
    const [a, b] = [names.toDF(), depts.toDF()];
    const joined = a.join(b, a.col("dept").eq(b.col("dept")), "left");
    expect(await sortedCells(joined.select(b.col("dept")))).toEqual([["dev"], [null]]);
    expect(await joined.drop(a.col("dept")).columns()).toEqual(["name", "dept", "floor"]);
    expect(await sortedCells(joined.withColumn("n", a.col("dept")).select(b.col("dept"), "n"))).toEqual([
      ["dev", "dev"],
      [null, "ops"],
    ]);
    expect(
      await cells(
        a
          .as("a")
          .join(b.as("b"), col("a.dept").eq(col("b.dept")))
          .select("b.*"),
      ),
    ).toEqual([["dev", 2]]);
    await expect(joined.select("dept").collect()).rejects.toMatchObject(failure("AMBIGUOUS_REFERENCE"));
  });

  test("an object never loses a namesake silently", async () => {
    const clashing = names.join(depts as never, col("floor").gt(0));
    await expect(clashing.collect()).rejects.toMatchObject(failure("COLUMN_ALREADY_EXISTS"));
    expect(() => names.join(depts, "dept", "sideways" as never)).toThrow(/no join type/);
  });

  test("a key keeps its JavaScript type", async () => {
    const keys = (...ids: bigint[]) =>
      spark.createDataset(
        ids.map((id) => ({ id })),
        z.object({ id: z.int64() }),
      );
    expect(await sorted(keys(1n).join(keys(2n), "id", "full"))).toEqual([{ id: 1n }, { id: 2n }]);
  });
});

test("joinWith", async () => {
  expect(await sorted(staff.limit(2).joinWith(depts, (e, d) => e.dept.eq(d.dept), "full"))).toEqual([
    [null, { dept: "law", floor: 5 }],
    [ada, { dept: "dev", floor: 2 }],
    [bob, null],
  ]);
  const numbers = spark.range(2);
  expect(await numbers.joinWith(numbers, (a, b) => a.value.lt(b.value)).collect()).toEqual([[0, 1]]);
  const [[, row]] = await numbers.joinWith(spark.sql("SELECT 1 AS one"), col("id").eq(col("one"))).collect();
  expect(row.get("one")).toBe(1);
});

describe("set operations", () => {
  const [a, b] = [spark.createDataset([1, 1, 1, 2], Encoders.int), spark.createDataset([1, 1, 3], Encoders.int)];

  test("count duplicates as SQL does", async () => {
    const results = [a.union(b), a.unionAll(b), a.intersect(b), a.intersectAll(b), a.except(b), a.exceptAll(b)].map(
      sorted,
    );
    expect((await Promise.all(results)).map((rows) => rows.join(""))).toEqual([
      "1111123",
      "1111123",
      "1",
      "11",
      "2",
      "12",
    ]);
  });

  test("match typed rows by name, inside structs too, and DataFrames by position", async () => {
    const ab = spark.createDataset([{ at: { x: 1, y: 2 }, id: 3 }]);
    const ba = spark.createDataset([{ id: 3, at: { y: 2, x: 1 } }]);
    expect(await ab.intersect(ba).collect()).toEqual([{ at: { x: 1, y: 2 }, id: 3 }]);
    expect(await cells(spark.sql("SELECT 1 AS a, 2 AS b").union(spark.sql("SELECT 3 AS b, 4 AS a")))).toEqual([
      [1, 2],
      [3, 4],
    ]);
  });

  test("a union with mapped rows", async () => {
    expect(
      await a
        .limit(1)
        .union(b.map((n) => n / 2))
        .orderBy("value")
        .collect(),
    ).toEqual([0.5, 0.5, 1, 1.5]);
  });

  test("unionByName", async () => {
    expect(await cells(spark.sql("SELECT 1 AS a, 2 AS b").unionByName(spark.sql("SELECT 3 AS B, 4 AS a")))).toEqual([
      [1, 2],
      [4, 3],
    ]);
    expect(await names.offset(1).unionByName(depts.offset(1), { allowMissingColumns: true }).collect()).toEqual([
      left,
      right,
    ]);
    await expect(names.toDF().unionByName(depts.toDF()).collect()).rejects.toMatchObject(
      failure("UNRESOLVED_COLUMN_AMONG_FIELD_NAMES"),
    );
  });
});
