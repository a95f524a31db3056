// A module that exports what flintset gives it, with no annotations, and so needs a name for each of those types.
import {
  Aggregator,
  avg,
  col,
  type Dataset,
  lit,
  rowNumber,
  SparkSession,
  sum,
  udf,
  upper,
  when,
  Window,
} from "flintset";
import { z } from "zod";

export const spark = SparkSession.builder().getOrCreate();

const Employee = z.object({ name: z.string(), dept: z.string(), salary: z.int(), note: z.string().optional() });
export const staff = spark.read.schema(Employee).csv("staff.csv");
export const depts = spark.createDataset([{ dept: "ops", floor: 2 }]);

export const joined = staff
  .withColumn("loud", (c) => upper(c.name))
  .join(depts, "dept", "left")
  .drop("salary")
  .na.fill(0);
export const groups = staff.groupBy("dept");
export const pivoted = groups.pivot("name", ["Ada"]);
export const pay = groups.agg((c) => ({ mean: avg(c.salary) }));
export const keyed = staff.groupByKey((e) => e.dept);

export const total = sum(lit(1));
export const test = col("a").gt(1);
export const label = when(test, "a");
export const order = col("a").desc();
export const frame = Window.partitionBy("dept").rowsBetween(-1, 0);
export const twice = udf([z.number()], z.number(), (x) => x * 2);
export const payroll = Aggregator.from({
  bufferEncoder: z.number(),
  outputEncoder: z.number(),
  zero: () => 0,
  reduce: (sofar, e: { salary: number }) => sofar + e.salary,
  merge: (a, b) => a + b,
  finish: (sofar) => sofar,
}).toColumn();

export const ranked = <T extends { salary: number }>(rows: Dataset<T>) =>
  rows.withColumn("place", (c) => rowNumber().over(Window.orderBy(c.salary.desc()))).where((c) => c.place.leq(3));

export const placed = <T extends { dept: string; name: string }>(rows: Dataset<T>) =>
  rows.withColumnRenamed("name", "who").select("who", "dept").join(depts, "dept").drop("who").groupBy("floor").count();

(await ranked(staff).first()) satisfies { name: string; place: number };
// @ts-expect-error no such column
staff.select("salry");

export const db = spark.withViews({ staff, depts });
export const report = db.sql(
  `WITH pay AS (SELECT dept, avg(salary) AS mean FROM staff WHERE salary > ? GROUP BY dept)
   SELECT dept, round(mean, 1) AS mean, floor, ? AS label FROM pay LEFT JOIN depts USING (dept)`,
  [0, "all"],
);
(await report.first()) satisfies { dept: string; mean: number; floor: number | null; label: string };
// @ts-expect-error no such column
db.sql("SELECT salry FROM staff");
// @ts-expect-error an aggregate in a row filter
staff.where((c) => sum(c.salary).gt(1));
