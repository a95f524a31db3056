// The row types of many more queries are in test/dataset/typed-sql-claims.ts, where the queries also run.
import type { Dataset, Decimal } from "flintset";
import { expectType } from "tsd";
import { depts, type Employee, frame, type OrderId, orders, spark, staff, type Status } from "./fixtures.js";

const db = spark.withViews({ staff, depts, orders, frame });
type Open = Dataset<Record<string, unknown>>;

expectType<Dataset<Employee>>(db.sql("select * from Staff"));
expectType<Dataset<{ status: Status; top: OrderId; cents: bigint; mean: Decimal }>>(
  db.sql("SELECT status, max(id) AS top, sum(cents) AS cents, avg(price) AS mean FROM orders GROUP BY status"),
);
expectType<Dataset<{ name: string; floor: number | null }>>(
  db.sql("SELECT name, floor FROM staff LEFT JOIN depts USING (dept)"),
);
expectType<Dataset<{ name: string }>>(db.sql("SELECT name, bonus FROM staff").drop("bonus"));
expectType<Dataset<{ one: unknown; x: unknown }>>(db.sql("SELECT one, my_udf(one) AS x FROM frame"));
expectType<Dataset<{ a: unknown }>>(db.sql("SELECT a FROM sales.lines"));

// Text that is built at run time.
declare const text: string;
expectType<Open>(db.sql(text));
expectType<Open>(db.sql(text, { least: 1 }));
expectType<Open>(db.sql(`SELECT name FROM staff ORDER BY ${text}`));
expectType<Dataset<{ name: string }>>(db.sql(`SELECT name FROM staff ORDER BY name ${text ? "ASC" : "DESC"}`));

// Parameters.
interface Limits {
  least: number;
}
declare const limits: Limits;
expectType<Dataset<{ least: number }>>(db.sql("SELECT :least AS least, ':not' AS x", limits).drop("x"));
expectType<Dataset<{ a: string }>>(db.sql("SELECT ? AS a FROM staff LIMIT ?", ["x", 1]));
// @ts-expect-error no parameters
db.sql("SELECT name FROM staff WHERE salary > :least");
// @ts-expect-error one is missing
db.sql("SELECT name FROM staff WHERE dept IN (SELECT dept FROM depts WHERE floor BETWEEN :least AND :most)", limits);
// @ts-expect-error too few
db.sql("SELECT ? + ? AS n", [1]);

// A wrong name, in each clause.
// @ts-expect-error in an item with the same alias
db.sql("SELECT sum(salry) AS salry FROM staff");
// @ts-expect-error in CASE
db.sql("SELECT CASE WHEN salary > 1 THEN nam END AS x FROM staff");
// @ts-expect-error in a cast
db.sql("SELECT CAST(salry AS STRING) AS x FROM staff");
// @ts-expect-error in a window
db.sql("SELECT rank() OVER (PARTITION BY dpt ORDER BY salary) AS x FROM staff");
// @ts-expect-error in ON
db.sql("SELECT name FROM staff s JOIN depts d ON s.dept = d.dpt");
// @ts-expect-error in USING
db.sql("SELECT name FROM staff JOIN depts USING (floor)");
// @ts-expect-error in WHERE, which sees no alias
db.sql("SELECT salary AS pay FROM staff WHERE pay > 1");
// @ts-expect-error in GROUP BY
db.sql("SELECT count(*) AS n FROM staff GROUP BY dpt");
// @ts-expect-error in HAVING
db.sql("SELECT dept FROM staff GROUP BY dept HAVING max(salry) > 1");
// @ts-expect-error in ORDER BY
db.sql("SELECT name FROM staff ORDER BY salry DESC");
// @ts-expect-error in a subquery
db.sql("SELECT name FROM staff WHERE EXISTS (SELECT 1 FROM depts WHERE flor = salary)");
// @ts-expect-error in the second side
db.sql("SELECT name FROM staff UNION SELECT name FROM depts");
// @ts-expect-error the CTE did not keep it
db.sql("WITH t AS (SELECT name FROM staff) SELECT salary FROM t");
// @ts-expect-error the alias hides the view's name
db.sql("SELECT staff.name FROM staff s");
// @ts-expect-error no such table for the star
db.sql("SELECT x.* FROM staff s");
// @ts-expect-error the semi join does not keep it
db.sql("SELECT floor FROM staff s LEFT SEMI JOIN depts d ON s.dept = d.dept");
// @ts-expect-error no such view
db.sql("SELECT name FROM staff JOIN dpts USING (dept)");
// @ts-expect-error both sides have it
db.sql("SELECT dept FROM staff s JOIN depts d ON s.dept = d.dept");
// @ts-expect-error neither grouped nor aggregated
db.sql("SELECT name, count(*) AS n FROM staff GROUP BY dept");
// @ts-expect-error not a Dataset
spark.withViews({ staff: [{ name: "Ada" }] });
