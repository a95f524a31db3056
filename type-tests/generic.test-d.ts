// Helpers that are generic in the row.
import { type Column, type Columns, count, type Dataset, sum, upper } from "flintset";
import { expectType } from "tsd";
import type { z } from "zod";
import { depts, Employee, spark, staff } from "./fixtures.js";

function bestPaid<T extends { salary: number }>(rows: Dataset<T>, n: number): Dataset<T> {
  return rows
    .filter((row) => row.salary > 0)
    .where((c) => c.salary.plus(1).gt(10))
    .orderBy((c) => c.salary.desc(), "salary")
    .dropDuplicates("salary")
    .limit(n);
}
expectType<Dataset<Employee>>(bestPaid(staff, 3));
// @ts-expect-error it has no salary
bestPaid(depts, 3);

const shouted = <T extends { name: string }>(rows: Dataset<T>) => rows.select("name").withColumn("one", count().over());
expectType<Dataset<{ name: string; one: number }>>(shouted(staff));

const withLoud = <T extends { name: string }>(rows: Dataset<T>) => rows.withColumn("loud", (c) => upper(c.name));
expectType<Dataset<{ loud: string }>>(withLoud(staff).select("loud"));

const countBy = <T, K extends keyof T & string>(rows: Dataset<T>, key: K) => rows.groupBy(key).count();
expectType<Dataset<{ dept: string; count: number }>>(countBy(staff, "dept"));

const payroll = <T extends { dept: string; salary: number }>(rows: Dataset<T>) =>
  rows.groupBy("dept").agg((c) => ({ pay: sum(c.salary) }));
expectType<Dataset<{ dept: string; pay: number }>>(staff.transform(payroll));

const sortedBy = <T>(rows: Dataset<T>, key: keyof T & string): Dataset<T> => rows.orderBy(key).union(rows).distinct();
expectType<Dataset<Employee>>(sortedBy(staff, "name"));

function labels<T extends { name: string }>(rows: Dataset<T>): Dataset<{ label: string }> {
  return rows.select((c) => ({ label: upper(c.name) }));
}
expectType<Dataset<{ label: string }>>(labels(staff));

const wellPaid = (c: Columns<{ salary: number }>): Column<boolean> => c.salary.gt(100);
expectType<Dataset<Employee>>(staff.where(wellPaid));

// Steps can follow one another inside the helper.
const aboveShare = <T extends { dept: string; salary: number }>(rows: Dataset<T>) =>
  rows
    .withColumn("total", (c) => sum(c.salary).over())
    .where((c) => c.salary.divide(c.total).gt(0.1))
    .filter((row) => row.total > 0)
    .orderBy("total")
    .drop("total");
expectType<Dataset<Employee>>(aboveShare(staff));

const largest = <T extends { dept: string }>(rows: Dataset<T>) =>
  rows
    .groupBy("dept")
    .count()
    .orderBy((c) => c.count.desc())
    .join(depts, "dept")
    .select("floor");
expectType<Dataset<{ floor: number }>>(largest(staff));

const renamed = <T extends { name: string }>(rows: Dataset<T>) => rows.withColumnRenamed("name", "who").select("who");
expectType<Dataset<{ who: string }>>(renamed(staff));

const only = <T, K extends keyof T & string>(rows: Dataset<T>, key: K) => rows.select(key);
expectType<Dataset<{ name: string }>>(only(staff, "name"));

// Helpers that are generic in the schema.
function load<S extends z.ZodType>(schema: S, rows: z.output<S>[]): Dataset<z.output<S>> {
  return spark
    .createDataset(rows, schema)
    .union(spark.read.json("a").as(schema))
    .union(spark.read.schema(schema).csv("b"));
}
expectType<Dataset<Employee>>(load(Employee, []));
