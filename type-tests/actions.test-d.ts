import { type DataFrame, type Dataset, type Decimal, type Row, sum, Window } from "flintset";
import { expectType } from "tsd";
import { z } from "zod";
import { depts, type Employee, orders, spark, staff } from "./fixtures.js";

expectType<Promise<Employee[]>>(staff.sort("name").persist("MEMORY_AND_DISK").unpersist().collect());
expectType<Promise<Employee[]>>(staff.take(1));
expectType<Promise<Employee>>(staff.first());
expectType<Promise<boolean>>(staff.isEmpty());
expectType<Promise<Dataset<Employee>>>(staff.localCheckpoint());
expectType<AsyncIterableIterator<Employee>>(staff.toLocalIterator());
void staff.foreach((row) => expectType<Employee>(row));
void staff.foreachPartition((rows) => expectType<IterableIterator<Employee>>(rows));
expectType<DataFrame>(staff.toDF().summary("count"));
expectType<DataFrame>(staff.transpose("name"));
expectType<DataFrame>(staff.groupBy("dept").mean("salary"));
expectType<DataFrame>(staff.stat.crosstab("name", "dept"));
expectType<DataFrame>(staff.stat.freqItems(["dept"]));
expectType<Promise<number>>(staff.stat.cov("salary", "bonus"));
expectType<Dataset<{ dept: string | null; pay: number }>>(staff.rollup("dept").agg((c) => ({ pay: sum(c.salary) })));
// @ts-expect-error no such column
staff.sort("salry");
// @ts-expect-error no such column
staff.sortWithinPartitions("salry");
// @ts-expect-error no such column
staff.repartitionByRange(2, "salry");
// @ts-expect-error no such column
staff.rollup("dpt");
// @ts-expect-error a set with a column that is no key
staff.groupingSets([["name"]], "dept");
// @ts-expect-error no such column
staff.transpose("nam");
// @ts-expect-error no such column
staff.describe("salry");
// @ts-expect-error no such column
staff.stat.crosstab("name", "dpt");
// @ts-expect-error no such column
staff.na.replace("nam", { a: "b" });
// @ts-expect-error the rows differ
staff.intersect(depts);
// @ts-expect-error the result is no row
void staff.reduce((a, b) => a.salary + b.salary);
// @ts-expect-error no such level
staff.persist("TAPE");
// @ts-expect-error no such mode
void staff.write.json("a", { mode: "overwite" });
// @ts-expect-error the rows do not fit the schema
spark.createDataset([{ kind: "c" }], z.object({ kind: z.enum(["a", "b"]) }));

expectType<Dataset<{ a: boolean; b: boolean | null; c: string; d: boolean }>>(
  orders
    .orderBy((c) => [c.n.asc(), c.at.ascNullsFirst(), c.note.ascNullsLast(), c.id.descNullsLast()])
    .select((c) => ({
      a: c.n.equalTo(1).or(c.n.notEqual(2)).or(c.n.geq(3)),
      b: c.note.endsWith("a").and(c.id.ilike("a%")).and(c.id.rlike("^a")),
      c: c.id.substr(1, 2).name("ignored"),
      d: c.n.isNaN(),
    })),
);
// @ts-expect-error a number has no parts
orders.select((c) => c.n.substr(1, 2));
// @ts-expect-error text is never NaN
orders.where((c) => c.id.isNaN());
// @ts-expect-error an aggregate in a row filter
staff.where((c) => sum(c.salary).gt(1).and(c.salary.gt(1)));
// @ts-expect-error a window among the keys
staff.groupBy((c) => ({ k: sum(c.salary).over(Window.orderBy("name")) }));

declare const row: Row;
expectType<unknown>(row.get("a"));
expectType<string>(row.getAs<string>(0));
expectType<[number, bigint, Decimal, Date]>([row.getLong(0), row.getBigInt(0), row.getDecimal(0), row.getTimestamp(0)]);
