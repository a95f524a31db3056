import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Decimal, SparkSession, udf } from "flintset";
import { expect, test } from "vitest";
import { z } from "zod";
import { depts, failure, spark, staff } from "./support.js";

const db = spark.withViews({ staff, depts });

test("gives plain objects, and a Dataset that goes on", async () => {
  const pay = db.sql("SELECT dept, sum(salary) AS pay FROM staff WHERE salary > :least GROUP BY dept", { least: 10 });
  expect(await pay.collect()).toStrictEqual([{ dept: "dev", pay: 50 }]);
  expect(
    await pay
      .join(depts, "dept")
      .map((row) => row.pay * row.floor)
      .collect(),
  ).toEqual([100]);
  expect(await spark.withViews({ pay }).sql("SELECT pay + ? AS more FROM pay", [1]).first()).toEqual({ more: 51 });
});

test("its views hide the session's, and are not added to it", async () => {
  spark.range(1).createOrReplaceTempView("depts");
  expect(await db.sql("SELECT floor FROM depts").collect()).toEqual([{ floor: 2 }, { floor: 5 }]);
  expect(await spark.table("depts").columns()).toEqual(["id"]);
  await expect(spark.table("staff").count()).rejects.toMatchObject(failure("TABLE_OR_VIEW_NOT_FOUND"));
});

test("a fraction is a double, unless it asks to be a decimal", async () => {
  const row = await db.sql("SELECT 0.1 + 0.2 AS a, 0.1BD + 0.2BD AS b, :c AS c", { c: new Decimal("0.1") }).first();
  expect(row).toEqual({ a: 0.1 + 0.2, b: new Decimal("0.3"), c: new Decimal("0.1") });
});

test("it is ANSI, and calls built-in functions, whatever the session says", async () => {
  const lax = spark.newSession();
  lax.conf.set("spark.sql.ansi.enabled", "false");
  lax.udf.register(
    "upper",
    udf([z.string()], z.int32(), (text) => text.length),
  );
  const views = lax.withViews({});
  await expect(views.sql("SELECT 1 / 0 AS x").first()).rejects.toMatchObject(failure("DIVIDE_BY_ZERO"));
  expect(await views.sql("SELECT upper('a') AS x").first()).toEqual({ x: "A" });
});

test("of two columns with one name, the later is kept", async () => {
  expect(await db.sql("SELECT *, floor * 10 AS floor FROM depts").first()).toEqual({ dept: "dev", floor: 20 });
});

test("stars with the same columns in another order cannot be stacked", async () => {
  const views = spark.withViews({ depts, turned: depts.select("floor", "dept") });
  await expect(views.sql("SELECT * FROM depts UNION SELECT * FROM turned").count()).rejects.toMatchObject(
    failure("INCOMPATIBLE_COLUMN_ORDER"),
  );
  expect(await views.sql("SELECT * FROM depts UNION SELECT dept, floor FROM turned").count()).toBe(2);
});

test("a command can read the views", async () => {
  const folder = mkdtempSync(join(tmpdir(), "flintset-"));
  const session = SparkSession.builder().config("spark.sql.warehouse.dir", folder).create();
  try {
    const views = session.withViews({ two: session.range(2) });
    await views.sql("CREATE TABLE kept USING json AS SELECT id FROM two").collect();
    await views.sql("INSERT INTO kept SELECT id + 2 FROM two").collect();
    expect((await session.sql("SELECT sum(id) FROM kept").first()).get(0)).toBe(6);
  } finally {
    await session.stop();
    rmSync(folder, { recursive: true });
  }
});

test("views must be Datasets with names of their own", () => {
  expect(() => spark.withViews(staff as never)).toThrow("withViews({ staff })");
  expect(() => spark.withViews({ staff: Promise.resolve(staff) } as never)).toThrow(
    '"staff" must be a Dataset, but is a promise',
  );
  expect(() => spark.withViews({ staff, Staff: staff })).toThrow("letter case");
});
