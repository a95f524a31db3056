import { broadcast, col, type DataFrame, type Dataset, type Row } from "flintset";
import { expectType } from "tsd";
import { type Dept, depts, type Employee, frame, names, spark, staff } from "./fixtures.js";

const floors = depts.withColumnRenamed("dept", "unit");
type Names = { name: string; dept: string };

expectType<Dataset<{ dept: string; name: string | null; floor: number }>>(
  names.join(broadcast(depts), ["dept"], "right_outer"),
);
expectType<Dataset<Names>>(names.join(names, ["name", "dept"]));
expectType<Dataset<Employee>>(staff.join(depts, (e, d) => e.dept.eq(d.dept), "left_semi"));
expectType<Dataset<{ name: string; dept: string; unit: string | null; floor: number | null }>>(
  names.join(floors, (n, f) => n.dept.eq(f.unit), "left"),
);
expectType<Dataset<{ name: string; dept: string; unit: string; floor: number }>>(
  names.join(floors, col("dept").eq(col("unit"))),
);
expectType<Dataset<{ name: string; dept: string; unit: string; floor: number }>>(names.crossJoin(floors));
expectType<DataFrame>(names.join(frame, "dept"));
expectType<DataFrame>(frame.join(names, col("a").eq(col("b")), "full"));
expectType<DataFrame>(frame.crossJoin(frame));
expectType<Dataset<[Names | null, Dept | null]>>(names.joinWith(depts, (n, d) => n.dept.eq(d.dept), "full"));
expectType<Dataset<[number, Row]>>(spark.range(1).joinWith(frame, col("id").eq(col("one"))));
// @ts-expect-error both sides have dept
names.join(depts, (n, d) => n.dept.eq(d.dept));
// @ts-expect-error both sides have name
names.join(staff, "dept");
// @ts-expect-error both sides have dept
names.crossJoin(depts);
// @ts-expect-error text with a number
names.join(floors, (n, f) => n.dept.eq(f.floor));
// @ts-expect-error the condition is text
names.joinWith(floors, (n) => n.dept);
// @ts-expect-error no such kind of join
names.join(depts, "dept", "sideways");
// @ts-expect-error a semi join gives no pairs
names.joinWith(depts, (n, d) => n.dept.eq(d.dept), "left_semi");

const reordered = staff.select("dept", "name");
expectType<Dataset<Names>>(
  names
    .union(reordered)
    .unionAll(names)
    .unionByName(names)
    .intersect(names)
    .intersectAll(names)
    .except(names)
    .exceptAll(names),
);
expectType<Dataset<{ dept: string; name: string | null; floor: number | null }>>(
  names.unionByName(depts, { allowMissingColumns: true }),
);
// @ts-expect-error the rows differ
names.except(staff);
// @ts-expect-error the rows differ
names.unionByName(depts);
// @ts-expect-error a DataFrame is not typed
names.union(frame);
