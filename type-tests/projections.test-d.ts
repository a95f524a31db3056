import { col, count, type DataFrame, type Dataset, desc, Encoders, lit, type Row, StructType, sum } from "flintset";
import { expectNotAssignable, expectType } from "tsd";
import { z } from "zod";
import { type Employee, frame, names, type OrderId, orders, spark, staff, type Status } from "./fixtures.js";

expectNotAssignable<DataFrame>(staff);
expectType<Dataset<number>>(spark.range(3));
expectType<Dataset<{ a: number }>>(spark.createDataset([{ a: 1 }]));
expectType<Dataset<{ one: number }>>(frame.as(z.object({ one: z.int() })));
expectType<Dataset<Employee>>(staff.as("s").alias("t"));
expectType<DataFrame>(staff.to(new StructType()));
expectType<Dataset<{ id: number }>>(
  spark.read
    .option("sep", ";")
    .schema(z.object({ id: z.int() }))
    .csv("a", "b", { header: true }),
);
expectType<DataFrame>(spark.read.schema("id INT").json(["a", "b"]));
expectType<Dataset<string>>(spark.read.textFile("a"));

// select
expectType<Dataset<{ id: OrderId; status: Status; cents: bigint; note?: string | undefined }>>(
  orders.select("id", "status", "cents", "note"),
);
expectType<Dataset<string>>(staff.select((c) => c.name));
expectType<Dataset<[string, number | null]>>(staff.select((c) => [c.name, c.bonus]));
expectType<Dataset<{ total: number | null; n: number }>>(staff.select((c) => ({ total: sum(c.salary), n: count() })));
expectType<DataFrame>(staff.select("name", lit(1)));
expectType<DataFrame>(staff.select(staff.col("name")));
expectType<DataFrame>(staff.selectExpr("name"));
expectType<DataFrame>(frame.select(...["a", "b"].map(col)));
expectType<DataFrame>(frame.select(...["a", "b"]));
expectType<DataFrame>(spark.range(3).select("id"));
expectType<Dataset<{ n: number }>>(spark.range(3).select((c) => ({ n: c.value })));
expectType<Dataset<{ s: string }>>(staff.map((e): [number, string] => [e.salary, e.name]).select((c) => ({ s: c._2 })));
// @ts-expect-error no such column
staff.select("name", "salry");
// @ts-expect-error no such column
staff.select((c) => ({ x: c.salry }));
// @ts-expect-error no such column
staff.col("salry");

// withColumn, renames and drop
expectType<Dataset<{ name: number; dept: string; one: number }>>(
  names.withColumn("one", lit(1)).withColumn("name", (c) => c.one),
);
expectType<Dataset<{ name: boolean; dept: string; d: string }>>(
  names.withColumns((c) => ({ name: c.name.isNull(), d: c.dept })),
);
expectType<Dataset<{ dept: string; name: string }>>(names.withColumnsRenamed({ name: "dept", dept: "name" }));
expectType<Dataset<{ text?: string | undefined }>>(orders.select("note").withColumnRenamed("note", "text"));
expectType<Dataset<Record<string, unknown>>>(names.withColumn(String(1), lit(1)));
expectType<DataFrame>(
  frame
    .withColumnRenamed("a", "b")
    .drop("c")
    .withColumns({ d: lit(1) }),
);
expectType<DataFrame>(names.drop(col("name")));
// @ts-expect-error an aggregate beside single rows
staff.withColumn("x", (c) => sum(c.salary));
// @ts-expect-error an aggregate beside single rows
staff.withColumns((c) => ({ x: sum(c.salary) }));
// @ts-expect-error no such column
staff.withColumnRenamed("salry", "pay");
// @ts-expect-error the name is taken
staff.withColumnRenamed("salary", "name");
// @ts-expect-error no such column
staff.withColumnsRenamed({ salry: "pay" });
// @ts-expect-error no such column
staff.drop("salry");

class Person {
  constructor(readonly name: string) {}
  greet(): string {
    return this.name;
  }
}
declare const people: Dataset<Person>;
expectType<Dataset<{ name: string; n: number }>>(people.withColumn("n", lit(1)));

// Steps that keep the type.
expectType<Dataset<Employee>>(
  staff
    .where("salary > 1")
    .where(col("salary").gt(1))
    .filter("salary > 1")
    .filter(col("salary").gt(1))
    .orderBy("name", desc("salary"), (c) => c.bonus.descNullsFirst())
    .sortWithinPartitions("dept")
    .dropDuplicates("name", ["dept"])
    .distinct()
    .limit(1)
    .offset(1)
    .sample(0.5)
    .repartition(2, "dept")
    .repartitionByRange((c) => c.salary.desc())
    .coalesce(1)
    .hint("broadcast")
    .cache(),
);
expectType<[Dataset<Employee>, Dataset<Employee>]>(staff.randomSplit([1, 2]));
// @ts-expect-error no such column
staff.orderBy("salry");
// @ts-expect-error no such column
staff.dropDuplicates("salry");
// @ts-expect-error no such column
staff.repartition(2, "salry");
// @ts-expect-error a function of rows
staff.where((e: Employee) => e.salary > 1);
// @ts-expect-error the condition is a number
staff.filter(lit(1));

// Functions of rows.
expectType<Dataset<number>>(staff.mapPartitions((rows) => [[...rows].length]));
expectType<Dataset<string>>(staff.mapAsync(async (e) => e.name, { concurrency: 2 }));
expectType<Dataset<bigint>>(staff.mapAsync(async (e) => BigInt(e.salary), { encoder: Encoders.bigint }));
expectType<Dataset<{ kind: Status }>>(
  staff.flatMap((e) => [{ kind: e.bonus ? "paid" : "open" }], z.object({ kind: z.enum(["open", "paid"]) })),
);
// @ts-expect-error the results do not fit the encoder
staff.flatMap((e) => [e.name], Encoders.int);
// @ts-expect-error the results do not fit the encoder
staff.mapPartitions(() => ["a"], Encoders.int);

// Missing values.
const sparse = spark.emptyDataset(
  z.object({ n: z.int().nullable(), s: z.enum(["a"]).nullable(), o: z.boolean().optional() }),
);
type Sparse = { n: number | null; s: "a" | null; o?: boolean | undefined };
expectType<Dataset<{ n: number; s: "a"; o: boolean }>>(sparse.na.drop());
expectType<Dataset<Sparse>>(sparse.na.drop("all").na.drop(2, ["n", "s"]));
expectType<Dataset<{ n: number; s: "a" | null; o?: boolean | undefined }>>(sparse.na.fill(0));
expectType<Dataset<{ n: number | null; s: "a" | "none"; o: boolean }>>(
  sparse.na.fill("none", ["s"]).na.fill({ o: false }),
);
expectType<Dataset<{ s: "a" | "b" | null }>>(sparse.select("s").na.replace("s", { a: "b" }));
expectType<DataFrame>(frame.na.fill(0).na.fill({ a: 1 }).na.drop(["a"]).na.replace("*", { a: "b" }));
// @ts-expect-error text for a number
sparse.na.fill({ n: "0" });
// @ts-expect-error no such column
sparse.na.fill({ n: 0, x: 0 });
// @ts-expect-error no such column
sparse.na.drop(["x"]);

// unpivot
expectType<Dataset<{ name: string; what: "salary" | "bonus"; amount: number | null }>>(
  staff.unpivot(["name"], ["salary", "bonus"], "what", "amount"),
);
expectType<Dataset<{ name: string; what: "dept"; is: string }>>(names.melt(["name"], "what", "is"));
expectType<DataFrame>(frame.unpivot(["a"], ["b"], "c", "d"));
// @ts-expect-error no such column
staff.unpivot(["name"], ["salry"], "what", "amount");

// Actions and statistics.
expectType<Promise<Employee>>(staff.head());
expectType<Promise<Employee[]>>(staff.head(2, { signal: AbortSignal.abort() }));
expectType<Promise<Row[]>>(staff.describe("salary").tail(1));
expectType<Promise<number>>(spark.range(3).reduce((a, b) => a + b));
expectType<Promise<Dataset<Employee>>>(staff.checkpoint());
expectType<Promise<number[][]>>(staff.stat.approxQuantile(["salary"], [0.5], 0));
expectType<Dataset<string>>(staff.toJSON());
// @ts-expect-error no such column
void staff.stat.corr("salary", "salry");
// @ts-expect-error no such mode
staff.write.mode("replace");
