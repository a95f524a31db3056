import { col, Encoders, lit, Row, StringType, StructType } from "flintset";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { ada, bob, cells, cyd, failure, sorted, spark, staff } from "./support.js";

const first = staff.limit(1);

describe("columns", () => {
  test("select gives the shape that it was given", async () => {
    expect(await first.select("salary", "name").collect()).toEqual([{ salary: 30, name: "Ada" }]);
    expect(await first.select((c) => c.name).collect()).toEqual(["Ada"]);
    expect(
      await first
        .select((c) => [c.name, c.bonus])
        .select((c) => ({ b: c._2 }))
        .collect(),
    ).toEqual([{ b: 1.5 }]);
    expect(await first.select("name", lit(1)).first()).toBeInstanceOf(Row);
    expect(await cells(first.selectExpr("salary + 1", "upper(name) AS loud"))).toEqual([[31, "ADA"]]);
    expect(
      await spark
        .range(2)
        .select((c) => ({ n: c.value }))
        .collect(),
    ).toEqual([{ n: 0 }, { n: 1 }]);
  });

  test("a selected struct becomes the row", async () => {
    const homes = spark
      .createDataset(
        [{ home: { city: "Oslo", zip: 150n } }],
        z.object({ home: z.object({ city: z.string(), zip: z.int64() }) }),
      )
      .select((c) => c.home);
    expect(await homes.select("zip").collect()).toEqual([{ zip: 150n }]);
  });

  test("a typed name is taken as it is", async () => {
    const odd = spark.createDataset([{ "a.b": 1, a: 2, A: 3 }], z.object({ "a.b": z.int(), a: z.int(), A: z.int() }));
    expect(
      await odd
        .where((c) => c["a.b"].eq(1))
        .select("a.b", "A")
        .collect(),
    ).toEqual([{ "a.b": 1, A: 3 }]);
    expect(
      await odd
        .drop("a")
        .withColumn("a", (c) => c.A.plus(1))
        .collect(),
    ).toEqual([{ "a.b": 1, A: 3, a: 4 }]);
  });

  test("withColumn replaces in place, and withColumns sees the old columns", async () => {
    expect(
      Object.entries(await first.select("name", "dept").withColumn("name", lit(1)).withColumn("z", lit(2)).first()),
    ).toEqual([
      ["name", 1],
      ["dept", "dev"],
      ["z", 2],
    ]);
    expect(
      await first
        .select("name", "dept")
        .withColumns((c) => ({ name: c.dept, dept: c.name }))
        .collect(),
    ).toEqual([{ name: "dev", dept: "Ada" }]);
    expect(await first.toDF().withColumn("NAME", lit(1)).columns()).toEqual(["NAME", "dept", "salary", "bonus"]);
  });

  test("renames and drop", async () => {
    expect(await first.drop("bonus", "dept").withColumnRenamed("salary", "pay").collect()).toEqual([
      { name: "Ada", pay: 30 },
    ]);
    expect(await first.select("name", "dept").withColumnsRenamed({ name: "dept", dept: "name" }).collect()).toEqual([
      { dept: "Ada", name: "dev" },
    ]);
    expect(await first.toDF().drop("nothing", col("BONUS")).withColumnRenamed("nothing", "x").columns()).toEqual([
      "name",
      "dept",
      "salary",
    ]);
    await expect(first.toDF("a").columns()).rejects.toMatchObject(failure("ASSIGNMENT_ARITY_MISMATCH"));
  });

  test("an optional field stays absent, and a function of it is null", async () => {
    const notes = spark.createDataset([{ id: 1 }], z.object({ id: z.int(), note: z.string().optional() }));
    expect(await notes.withColumn("head", (c) => c.note.substr(1, 1)).collect()).toStrictEqual([{ id: 1, head: null }]);
  });

  test("to, toJSON, unpivot and transpose", async () => {
    expect(await cells(first.to(new StructType().add("SALARY", StringType).add("note", StringType)))).toEqual([
      ["30", null],
    ]);
    expect(await staff.offset(2).toJSON().collect()).toEqual(['{"name":"Cyd","dept":"dev","salary":20}']);
    expect(await sorted(staff.offset(2).unpivot(["name"], ["salary", "bonus"], "what", "n"))).toEqual([
      { name: "Cyd", what: "bonus", n: null },
      { name: "Cyd", what: "salary", n: 20 },
    ]);
    expect(await first.select("name", "dept").melt(["name"], "what", "is").collect()).toEqual([
      { name: "Ada", what: "dept", is: "dev" },
    ]);
    const turned = staff.select("name", "salary", "bonus").transpose();
    expect([await turned.columns(), ...(await cells(turned))]).toEqual([
      ["key", "Ada", "Bob", "Cyd"],
      ["salary", 30, 10, 20],
      ["bonus", 1.5, null, null],
    ]);
  });

  test("a misspelt name gets a suggestion", async () => {
    await expect(staff.toDF().select("salry").collect()).rejects.toThrow(/salary/);
    await expect(staff.toDF().dropDuplicates("salry").collect()).rejects.toThrow(/salary/);
    await expect(staff.as(z.object({ salry: z.int() })).collect()).rejects.toThrow(/salary/);
  });
});

describe("as", () => {
  test("takes tuples and single values by position, and keeps their names", async () => {
    const pair = spark.sql("SELECT '25' AS age, 'x' AS tag").as(z.tuple([z.int(), z.string()]));
    expect([await pair.columns(), await pair.where((c) => c._1.gt(1)).collect()]).toEqual([
      ["age", "tag"],
      [[25, "x"]],
    ]);
    await expect(staff.as(Encoders.int).collect()).rejects.toMatchObject(failure("FIELD_NUMBER_MISMATCH"));
  });

  test("checks a refinement of the whole row, and fills in what may be missing", async () => {
    const Span = z
      .object({ low: z.int(), high: z.int(), unit: z.string().default("m") })
      .refine((span) => span.low < span.high);
    expect(await spark.sql("SELECT 1 AS low, 2 AS high").as(Span).collect()).toEqual([{ low: 1, high: 2, unit: "m" }]);
    await expect(spark.sql("SELECT 3 AS low, 2 AS high").as(Span).collect()).rejects.toThrow();
  });

  test("reads text as a timestamp in the session's zone", async () => {
    const oslo = spark.newSession();
    oslo.conf.set("spark.sql.session.timeZone", "Europe/Oslo");
    expect(await oslo.sql("SELECT '2024-01-01 01:00:00'").as(Encoders.timestamp).first()).toEqual(
      new Date("2024-01-01T00:00:00Z"),
    );
  });
});

describe("rows", () => {
  test("where, orderBy, limit and offset", async () => {
    expect(await staff.where("salary > 10").filter(col("dept").eq("dev")).sort("salary").collect()).toEqual([cyd, ada]);
    expect(
      await staff
        .orderBy((c) => [c.dept.desc(), c.salary])
        .offset(1)
        .limit(1)
        .collect(),
    ).toEqual([cyd]);
    expect(
      await spark
        .range(0, 4, 1, 2)
        .sortWithinPartitions((c) => c.value.desc())
        .collect(),
    ).toEqual([1, 0, 3, 2]);
    expect(await cells(staff.toDF().select("name").orderBy("salary"))).toEqual([["Bob"], ["Cyd"], ["Ada"]]);
  });

  test("distinct and dropDuplicates", async () => {
    expect(await sorted(staff.select("dept").dropDuplicates())).toEqual([{ dept: "dev" }, { dept: "ops" }]);
    expect(await sorted(staff.dropDuplicates("dept"))).toEqual([ada, bob]);
    expect(await sorted(staff.orderBy("salary").dropDuplicates(["dept"]))).toEqual([bob, cyd]);
  });

  test("a sample is the same for every action, and about the right size", async () => {
    const some = spark.range(10_000).sample(0.2);
    expect(await some.collect()).toEqual(await some.collect());
    expect(Math.abs((await spark.range(10_000).sample(false, 0.2, 1).count()) - 2000)).toBeLessThan(200);
    expect(
      Math.abs((await spark.range(10_000).sample({ fraction: 2, seed: 1, withReplacement: true }).count()) - 20_000),
    ).toBeLessThan(700);
    expect(() => spark.range(1).sample(2)).toThrow(/fraction/);
  });

  test("randomSplit deals each row once", async () => {
    const [a, b] = await Promise.all(
      spark
        .range(1000)
        .randomSplit([3, 1], 5)
        .map((part) => part.collect()),
    );
    expect([...a, ...b].sort((x, y) => x - y)).toEqual(await spark.range(1000).collect());
    expect(Math.abs(a.length - 750)).toBeLessThan(70);
  });

  test("partitions", async () => {
    const groups = (rows: ReturnType<typeof spark.range>): Promise<number[][]> =>
      rows.mapPartitions((part) => [[...part]]).collect();
    expect((await groups(spark.range(6).repartition(3))).map((part) => part.length)).toEqual([2, 2, 2]);
    expect(await groups(spark.range(0, 4, 1, 4).coalesce(1))).toEqual([[0, 1, 2, 3]]);
    const byParity = await groups(spark.range(8).repartition(4, (c) => c.value.mod(2)));
    expect([0, 1].map((rest) => byParity.filter((part) => part.some((n) => n % 2 === rest)).length)).toEqual([1, 1]);
    const [low, high] = await groups(spark.range(99, -1, -1).repartitionByRange(2, "id"));
    expect(Math.max(...low)).toBeLessThan(Math.min(...high));
    expect(() => spark.range(1).repartition(0)).toThrow(/partitions/);
  });
});

describe("missing values", () => {
  const gaps = spark.sql(
    "SELECT * FROM VALUES (1, 0.5D, 'a'), (NULL, double('NaN'), 'b'), (NULL, NULL, NULL) AS t(n, x, s)",
  );

  test("drop", async () => {
    const counts = [
      gaps.na.drop(),
      gaps.na.drop("all"),
      gaps.na.drop(["s"]),
      gaps.na.drop("all", ["n", "x"]),
      gaps.na.drop(2),
    ].map((rows) => rows.count());
    expect(await Promise.all(counts)).toEqual([1, 2, 2, 1, 1]);
    expect(await staff.na.drop(["bonus"]).collect()).toEqual([ada]);
  });

  test("fill", async () => {
    expect(await cells(gaps.na.fill(2.5).offset(1))).toEqual([
      [2, 2.5, "b"],
      [2, 2.5, null],
    ]);
    expect(await cells(gaps.na.fill("?", ["s", "n"]).na.fill({ X: 0 }).offset(2))).toEqual([[null, 0, "?"]]);
    expect(
      await spark
        .createDataset([{ n: null }], z.object({ n: z.int64().nullable() }))
        .na.fill(0)
        .collect(),
    ).toEqual([{ n: 0n }]);
  });

  test("replace", async () => {
    expect(await cells(gaps.na.replace("s", { a: null, b: "c" }).select("s"))).toEqual([[null], ["c"], [null]]);
    expect(
      await cells(
        gaps.na
          .replace(
            "*",
            new Map([
              [1, 9],
              [0.5, 7],
            ]),
          )
          .limit(1),
      ),
    ).toEqual([[9, 7, "a"]]);
  });
});

describe("statistics", () => {
  test("describe and summary", async () => {
    expect(await cells(staff.describe("name", "salary"))).toEqual([
      ["count", "3", "3"],
      ["mean", null, "20.0"],
      ["stddev", null, "10.0"],
      ["min", "Ada", "10"],
      ["max", "Cyd", "30"],
    ]);
    expect(await cells(staff.select("salary").summary("50%", "count_distinct"))).toEqual([
      ["50%", "20"],
      ["count_distinct", "3"],
    ]);
    expect(await staff.summary().count()).toBe(8);
    expect(() => staff.summary("mode")).toThrow(/no statistic/);
  });

  test("stat", async () => {
    const line = spark.range(5).withColumn("y", col("id").multiply(-2));
    expect([await line.stat.corr("id", "y"), await line.stat.cov("id", "y")]).toEqual([-1, -5]);
    expect(await line.stat.approxQuantile(["id", "y"], [0, 0.5, 1], 0)).toEqual([
      [0, 2, 4],
      [-8, -4, 0],
    ]);
    expect(await line.limit(0).stat.approxQuantile("id", [0.5], 0.1)).toEqual([]);
    const table = staff.stat.crosstab("dept", "name").orderBy("dept_name");
    expect([await table.columns(), ...(await cells(table))]).toEqual([
      ["dept_name", "Ada", "Bob", "Cyd"],
      ["dev", 1, 0, 1],
      ["ops", 0, 1, 0],
    ]);
    expect((await staff.stat.freqItems(["dept", "name"], 0.5).first()).toObject()).toEqual({
      dept_freqItems: ["dev"],
      name_freqItems: [],
    });
    expect(await staff.stat.sampleBy("dept", { dev: 1 }).collect()).toEqual([ada, cyd]);
  });
});

test("a thousand chained calls", async () => {
  let rows = spark.createDataset([{ n: 0 }], z.object({ n: z.int() }));
  for (let i = 0; i < 500; i++) rows = rows.withColumn("n", (c) => c.n.plus(1)).filter((row) => row.n > 0);
  expect(await rows.collect()).toEqual([{ n: 500 }]);
});
