import {
  avg,
  coalesce,
  col,
  count,
  collectList,
  collectSet,
  countDistinct,
  lag,
  lead,
  rank,
  stddev,
  type DataFrame,
  type Dataset,
  type Decimal,
  Encoders,
  max,
  min,
  sum,
  sumDistinct,
  upper,
  Window,
} from "flintset";
import { expectType } from "tsd";
import { z } from "zod";
import { type Dept, depts, type Employee, frame, type OrderId, orders, staff, type Status } from "./fixtures.js";

// Brands, enums and bigint last as far as they stay true.
expectType<
  Dataset<{
    status: Status;
    top: OrderId;
    cents: bigint;
    price: Decimal;
    mean: number;
    note: string | null;
    kinds: number;
    once: bigint;
  }>
>(
  orders.groupBy("status").agg((c) => ({
    top: max(c.id),
    cents: sum(c.cents),
    price: sum(c.price),
    mean: avg(c.cents),
    note: min(c.note),
    kinds: countDistinct(c.n),
    once: sumDistinct(c.cents),
  })),
);
expectType<Dataset<{ dept: string; loud: string; each: number }>>(
  staff.groupBy("dept").agg((c) => ({ loud: upper(c.dept), each: sum(c.salary).divide(count()) })),
);
expectType<Dataset<{ rich: boolean; count: number }>>(staff.groupBy((c) => ({ rich: c.salary.gt(9) })).count());
expectType<Dataset<{ total: number | null; safe: number }>>(
  staff.agg((c) => ({ total: sum(c.salary).plus(1), safe: coalesce(sum(c.salary), 0) })),
);
expectType<Dataset<{ total: number | null }>>(staff.groupBy().agg((c) => ({ total: sum(c.salary) })));
expectType<Dataset<{ name: string | null; dept: string | null; count: number }>>(staff.cube("name", "dept").count());
expectType<Dataset<{ dept: string | null; count: number }>>(staff.groupingSets([["dept"], []], "dept").count());
expectType<Dataset<{ n: number; open_c: bigint | null; open_k: number | null }>>(
  orders
    .groupBy("n")
    .pivot("status", ["open"])
    .agg((c) => ({ c: sum(c.cents), k: count() })),
);
expectType<Dataset<{ dept: string; 1: number | null }>>(staff.groupBy("dept").pivot("salary", [1]).count());
expectType<DataFrame>(staff.groupBy("dept").pivot("name").count());
expectType<DataFrame>(staff.groupBy("dept").agg(sum("salary"), count()));
expectType<DataFrame>(staff.groupBy(col("dept")).count());
expectType<DataFrame>(staff.groupBy("dept").sum("salary"));
expectType<DataFrame>(staff.agg(sum("salary")));
expectType<DataFrame>(frame.agg({ one: "max" }));
expectType<DataFrame>(frame.groupBy().agg({ one: "max" }));
// @ts-expect-error no such column
staff.groupBy("dpt");
// @ts-expect-error no such column
staff.cube("dept", "nam");
// @ts-expect-error an aggregate as a key
staff.groupBy((c) => ({ k: sum(c.salary) }));
// @ts-expect-error a column outside the aggregate
staff.groupBy("dept").agg((c) => ({ x: sum(c.salary).plus(c.salary) }));
// @ts-expect-error a column with no aggregate
staff.agg((c) => ({ x: c.salary }));
// @ts-expect-error the sum of text
staff.groupBy("dept").sum("name");
// @ts-expect-error outside the enum
orders.groupBy("n").pivot("status", ["closed"]);

// A frame that holds the row itself is never empty.
const byPay = Window.partitionBy("dept").orderBy("salary");
expectType<Dataset<{ all: number; soFar: number; near: number; before: number | null; after: number | null }>>(
  staff.select((c) => ({
    all: sum(c.salary).over(),
    soFar: sum(c.salary).over(byPay.rowsBetween(Window.unboundedPreceding, Window.currentRow)),
    near: max(c.salary).over(byPay.rangeBetween(-1, 1)),
    before: sum(c.salary).over(byPay.rowsBetween(-2, -1)),
    after: sum(c.salary).over(byPay.rowsBetween(1, Window.unboundedFollowing)),
  })),
);
// @ts-expect-error a window in a row filter
staff.where((c) => sum(c.salary).over(byPay).gt(1));

// groupByKey
const byDept = staff.groupByKey((e) => e.dept);
expectType<Dataset<string>>(byDept.keys);
expectType<Dataset<[string, number]>>(byDept.count());
expectType<Dataset<[string, Employee]>>(byDept.reduceGroups((a) => a));
expectType<Dataset<[string, number]>>(byDept.mapValues((e) => e.salary).reduceGroups((a, b) => a + b));
expectType<Dataset<[string, number, number | null]>>(byDept.agg((c) => [sum(c.salary), max(c.bonus)]));
expectType<Dataset<[string, number]>>(byDept.agg((c) => sum(c.salary)));
expectType<Dataset<string>>(byDept.flatMapGroups((dept) => [dept]));
expectType<Dataset<bigint>>(byDept.mapGroups(() => 1n, Encoders.bigint));
expectType<Dataset<Employee>>(byDept.flatMapSortedGroups("salary", (_, group) => group));
expectType<Dataset<{ people: Employee[]; places: Dept[] }>>(
  byDept.cogroup(
    depts.groupByKey((d) => d.dept),
    (_, people, places) => [{ people: [...people], places: [...places] }],
  ),
);
const byFloor = depts.groupByKey((d) => d.floor);
expectType<Dataset<{ kind: Status }>>(
  byFloor.mapGroups((floor) => ({ kind: floor ? "paid" : "open" }), z.object({ kind: z.enum(["open", "paid"]) })),
);
// @ts-expect-error the keys differ
byDept.cogroup(byFloor, () => []);
// @ts-expect-error the result does not fit the encoder
byDept.mapGroups(() => "a", Encoders.int);
// @ts-expect-error no aggregate
byDept.agg((c) => c.salary);

expectType<Dataset<{ place: number; before: number; after: string | null; named: unknown }>>(
  staff.select((c) => ({
    place: rank().over(byPay),
    before: lag(c.salary, 1, 0).over(byPay),
    after: lead(c.name).over(byPay),
    named: lag("name").over(byPay),
  })),
);
expectType<Dataset<{ status: Status; ids: OrderId[]; notes: string[]; mean: Decimal; spread: number | null }>>(
  orders
    .groupBy("status")
    .agg((c) => ({ ids: collectList(c.id), notes: collectSet(c.note), mean: avg(c.price), spread: stddev(c.n) })),
);
// @ts-expect-error no window
staff.select(() => ({ place: rank() }));
// @ts-expect-error the fallback is text
staff.select((c) => ({ before: lag(c.salary, 1, "none").over(byPay) }));
