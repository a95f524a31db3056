import {
  Aggregator,
  avg,
  col,
  count,
  countDistinct,
  Decimal,
  desc,
  Encoders,
  lag,
  max,
  rowNumber,
  sum,
  sumDistinct,
  upper,
  Window,
} from "flintset";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { ada, bob, cells, cyd, depts, failure, sorted, sortedCells, spark, staff } from "./support.js";

const payroll = Aggregator.from({
  bufferEncoder: Encoders.long,
  outputEncoder: Encoders.bigint,
  zero: () => 0,
  reduce: (total, row: { salary: number }) => total + row.salary,
  merge: (a, b) => a + b,
  finish: (total) => BigInt(total),
});

describe("groupBy", () => {
  test("by names, by a function of columns, and by Columns", async () => {
    expect(
      await sorted(
        staff.groupBy("dept").agg((c) => ({ loud: upper(c.dept), pay: payroll.toColumn(), extra: avg(c.bonus) })),
      ),
    ).toEqual([
      { dept: "dev", loud: "DEV", pay: 50n, extra: 1.5 },
      { dept: "ops", loud: "OPS", pay: 10n, extra: null },
    ]);
    expect(await sorted(staff.groupBy((c) => ({ rich: c.salary.gt(10) })).count())).toEqual([
      { rich: false, count: 1 },
      { rich: true, count: 2 },
    ]);
    expect(await sortedCells(staff.groupBy(col("salary").mod(20).as("rest")).agg(max("name"), count("*")))).toEqual([
      [0, "Cyd", 1],
      [10, "Bob", 2],
    ]);
  });

  test("shorthands", async () => {
    const groups = staff.where("dept = 'dev'").groupBy("dept");
    const results = [
      groups.sum(),
      groups.avg("salary"),
      groups.mean("salary"),
      groups.min("salary"),
      groups.max("salary"),
      groups.agg({ name: "max" }),
    ];
    expect(await Promise.all(results.map(async (frame) => (await frame.first()).toObject()))).toEqual(
      [
        { "sum(salary)": 50, "sum(bonus)": 1.5 },
        { "avg(salary)": 25 },
        { "avg(salary)": 25 },
        { "min(salary)": 20 },
        { "max(salary)": 30 },
        { "max(name)": "Cyd" },
      ].map((rest) => ({ dept: "dev", ...rest })),
    );
  });

  test("a whole Dataset", async () => {
    expect(
      await staff.agg((c) => ({ depts: countDistinct(c.dept), once: sumDistinct(c.salary.mod(20)) })).collect(),
    ).toEqual([{ depts: 2, once: 10 }]);
    expect(
      await staff
        .map((e) => e)
        .select(payroll.toColumn(), payroll.toColumn())
        .collect(),
    ).toEqual([[60n, 60n]]);
    expect(await cells(staff.agg({ salary: "min" }))).toEqual([[10]]);
    const prices = spark.createDataset([{ price: new Decimal("1.5"), big: 3n }]);
    const means = await prices.agg((c) => ({ price: avg(c.price), big: avg(c.big) })).first();
    expect([means.price?.equals("1.5"), means.big]).toEqual([true, 3]);
  });

  test("subtotals", async () => {
    expect(await sorted(staff.rollup("dept").count())).toEqual([
      { dept: "dev", count: 2 },
      { dept: "ops", count: 1 },
      { dept: null, count: 3 },
    ]);
    expect(await staff.cube("dept", "name").count().count()).toBe(3 + 2 + 3 + 1);
    expect(
      await staff
        .groupingSets([["dept"], ["name"]], "dept", "name")
        .count()
        .count(),
    ).toBe(2 + 3);
  });

  test("subtotals of no rows hold no null where the type has none", async () => {
    expect(
      await staff
        .limit(0)
        .rollup("dept")
        .agg((c) => ({ pay: sum(c.salary) }))
        .collect(),
    ).toEqual([]);
  });

  test("pivot", async () => {
    const groups = staff.where("name <> 'Cyd'").groupBy("name");
    expect(await sorted(groups.pivot("dept", ["ops", "dev"]).agg((c) => sum(c.salary.cast(Encoders.bigint))))).toEqual([
      { name: "Ada", ops: null, dev: 30n },
      { name: "Bob", ops: 10n, dev: null },
    ]);
    expect(
      await groups
        .pivot("dept", ["ops"])
        .agg((c) => ({ pay: sum(c.salary), top: max(c.bonus) }))
        .columns(),
    ).toEqual(["name", "ops_pay", "ops_top"]);
    expect(
      await groups
        .pivot("dept", ["ops"])
        .agg((c) => ({ pay: sum(c.salary) }))
        .columns(),
    ).toEqual(["name", "ops"]);
    expect(await sortedCells(groups.pivot("dept").sum("salary"))).toEqual([
      ["Ada", 30, null],
      ["Bob", null, 10],
    ]);
    await expect(spark.range(20_000).groupBy().pivot("id").count().columns()).rejects.toMatchObject(
      failure("PIVOT_TOO_MANY_VALUES"),
    );
  });
});

test("windows", async () => {
  const ranked = staff.select((c) => {
    const byPay = Window.partitionBy(c.dept).orderBy(c.salary.desc());
    return {
      name: c.name,
      place: rowNumber().over(byPay),
      above: lag(c.name).over(byPay),
      all: sum(c.salary).over(),
      earlier: sum(c.salary).over(byPay.rowsBetween(Window.unboundedPreceding, -1)),
      near: count().over(Window.orderBy("salary").rangeBetween(-10, Window.currentRow)),
    };
  });
  expect(await sorted(ranked)).toEqual([
    { name: "Ada", place: 1, above: null, all: 60, earlier: null, near: 2 },
    { name: "Bob", place: 1, above: null, all: 60, earlier: null, near: 1 },
    { name: "Cyd", place: 2, above: "Ada", all: 60, earlier: 30, near: 2 },
  ]);
});

describe("groupByKey", () => {
  const byDept = staff.groupByKey((e) => e.dept);

  test("agg, count, keys and reduceGroups", async () => {
    expect(await sorted(byDept.agg(payroll.toColumn(), max("name")))).toEqual([
      ["dev", 50n, "Cyd"],
      ["ops", 10n, "Bob"],
    ]);
    expect(await sorted(byDept.agg((c) => sum(c.salary)))).toEqual([
      ["dev", 50],
      ["ops", 10],
    ]);
    expect(await sorted(byDept.keys)).toEqual(["dev", "ops"]);
    expect(await sorted(byDept.reduceGroups((a, b) => (a.salary < b.salary ? a : b)))).toEqual([
      ["dev", cyd],
      ["ops", bob],
    ]);
    expect(await sorted(byDept.mapValues((e) => ({ salary: e.name.length })).agg(payroll.toColumn()))).toEqual([
      ["dev", 6n],
      ["ops", 3n],
    ]);
  });

  test("a result has columns, by Spark's names and by position", async () => {
    const counts = staff.groupByKey((e) => ({ dept: e.dept })).count();
    expect((await counts.schema()).simpleString()).toBe("struct<key:struct<dept:string>,count(1):bigint>");
    expect(await counts.orderBy((c) => c._2).collect()).toEqual([
      [{ dept: "ops" }, 1],
      [{ dept: "dev" }, 2],
    ]);
    expect(await staff.groupByKey((e) => e.salary, Encoders.int).keys.dtypes()).toEqual([["value", "int"]]);
    expect(
      await byDept
        .reduceGroups((a) => a)
        .orderBy("_1")
        .collect(),
    ).toEqual([
      ["dev", ada],
      ["ops", bob],
    ]);
  });

  test("functions of whole groups", async () => {
    const namesIn = (group: Iterable<{ name: string }>): string => Array.from(group, (e) => e.name).join();
    expect(await sorted(byDept.mapGroups((dept, group) => `${dept}:${namesIn(group)}`))).toEqual([
      "dev:Ada,Cyd",
      "ops:Bob",
    ]);
    expect(
      await byDept.flatMapGroups((_, group) => [...group].slice(1), z.object({ name: z.string() })).collect(),
    ).toEqual([{ name: "Cyd" }]);
    expect(await sorted(byDept.flatMapSortedGroups("salary", (_, group) => [namesIn(group)]))).toEqual([
      "Bob",
      "Cyd,Ada",
    ]);
    const floors = depts.groupByKey((d) => d.dept);
    expect(
      await sorted(byDept.cogroup(floors, (dept, people, places) => [[dept, [...people].length, [...places].length]])),
    ).toEqual([
      ["dev", 2, 1],
      ["law", 0, 1],
      ["ops", 1, 0],
    ]);
    expect(
      await sorted(byDept.cogroupSorted(byDept, "name", desc("name"), (_, [a], [b]) => [a.name + b.name])),
    ).toEqual(["AdaCyd", "BobBob"]);
  });
});
