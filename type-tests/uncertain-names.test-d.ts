// Names and lists of names that are settled only at run time.
import { type Dataset, lit } from "flintset";
import { expectType } from "tsd";
import { type Employee, orders, staff } from "./fixtures.js";

declare const key: "name" | "dept";
declare const keys: ("name" | "dept")[];
declare const fresh: "x" | "y";
declare const text: string;
declare const gaps: "bonus"[];
declare const statuses: ("open" | "paid")[];
declare const either: ["name"] | ["dept"];

expectType<Dataset<{ name?: string; dept?: string }>>(staff.select(key));
expectType<Dataset<{ salary: number; name?: string; dept?: string }>>(staff.select("salary", ...keys));
expectType<Dataset<{ name?: string; dept?: string }>>(staff.select(...keys));
expectType<Dataset<{ name: string; dept?: string }>>(staff.select(key, "name"));
expectType<Dataset<{ name: string; dept: string }>>(staff.select(...(["name", "dept"] as const)));
expectType<Dataset<{ salary: number; name?: string; dept?: string }>>(staff.drop("bonus").drop(...either));

expectType<Dataset<{ count: number; name?: string; dept?: string }>>(staff.groupBy(key).count());
expectType<Dataset<{ count: number; name?: string | null; dept?: string | null }>>(staff.cube(key).count());

expectType<Dataset<{ salary: number; name?: string; dept?: string }>>(staff.drop("bonus", key));

const two = staff.select("name", "dept");
expectType<Dataset<{ name: string; dept: string; x?: number; y?: number }>>(two.withColumn(fresh, lit(1)));
expectType<Dataset<{ name: string | number; dept: string | number }>>(two.withColumn(key, lit(1)));
expectType<Dataset<Record<string, unknown>>>(two.withColumn(text, lit(1)));

expectType<Dataset<{ who: string; name?: string; dept?: string }>>(two.withColumnRenamed(key, "who"));
expectType<Dataset<{ dept: string; x?: string; y?: string }>>(two.withColumnRenamed("name", fresh));

expectType<Dataset<{ what: "salary"; amount: number; name?: string; dept?: string }>>(
  staff.unpivot(keys, ["salary"], "what", "amount"),
);

expectType<Dataset<Employee>>(staff.na.drop(gaps));
expectType<Dataset<Employee>>(staff.na.drop("any", gaps));
expectType<Dataset<Employee>>(staff.na.fill(0, gaps));
expectType<Dataset<Employee>>(staff.na.fill({} as { bonus?: number }));

expectType<Dataset<{ n: number; open?: number | null; paid?: number | null }>>(
  orders.groupBy("n").pivot("status", statuses).count(),
);
