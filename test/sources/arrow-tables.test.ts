import { readFileSync } from "node:fs";
import { tableFromArrays, tableFromIPC } from "@uwdata/flechette";
import { SparkSession } from "flintset";
import { afterAll, expect, test } from "vitest";
import { z } from "zod";
import { everyTypeSql, fixture, type Texts, textsOf } from "./every-type.js";

const spark = SparkSession.builder().master("local[1]").create();
afterAll(() => spark.stop());

test("every type goes out as Arrow and comes back", async () => {
  const sparks = JSON.parse(readFileSync(fixture("every-type.json"), "utf8")) as Texts;
  const frame = spark.sql(everyTypeSql(sparks.rows.length));
  expect(await textsOf(spark.fromArrow(await frame.toArrowIPC()))).toEqual(sparks);
  expect(await textsOf(spark.fromArrow(await frame.toArrow()))).toEqual(sparks);
});

test("a table gives the values of typed rows, and of rows that a function made", async () => {
  const rows = [
    { name: "Köln", tags: ["a"], n: 1.5 },
    { name: null, tags: [], n: -2 },
  ];
  const typed = spark.createDataset(
    rows,
    z.object({ name: z.string().nullable(), tags: z.array(z.string()), n: z.number() }),
  );
  expect((await typed.toArrow()).toArray()).toEqual(rows);
  expect((await typed.map(({ n }) => ({ twice: 2 * n })).toArrow()).toColumns()).toEqual({
    twice: Float64Array.of(3, -4),
  });
});

test("the bytes keep all 64 bits, and a result with no rows keeps its columns", async () => {
  const bytes = await spark.range(2n ** 62n, 2n ** 62n + 2n).toArrowIPC();
  expect([...tableFromIPC(bytes, { useBigInt: true }).getChild("id")]).toEqual([2n ** 62n, 2n ** 62n + 1n]);
  const empty = await spark.range(0).toArrow();
  expect([empty.names, empty.numRows, await spark.fromArrow(empty).count()]).toEqual([["id"], 0, 0]);
});

test("a member that is not nullable has no nulls, even where its struct has", async () => {
  const column = (await spark.range(2).selectExpr("IF(id = 0, NULL, struct(id)) AS record").toArrow()).getChild(
    "record",
  );
  expect([...column]).toEqual([null, { id: 1 }]);
  expect(column.data[0].children![0].nullCount).toBe(0);
});

test("a table from elsewhere can be queried, joined to itself and typed", async () => {
  const frame = spark.fromArrow(tableFromArrays({ city: ["Oslo", null, "Oslo"], n: [1, 2, 3] }));
  expect(await frame.join(frame, "city").count()).toBe(4);
  expect(
    await frame
      .where("n > 2")
      .as(z.object({ city: z.string() }))
      .collect(),
  ).toEqual([{ city: "Oslo" }]);
});

test("what is not Arrow is refused", async () => {
  expect(() => spark.fromArrow({ batches: [] } as never)).toThrow(/tableToIPC/);
  await expect(spark.fromArrow(new TextEncoder().encode("not a table")).count()).rejects.toMatchObject({
    condition: "INVALID_ARROW_DATA",
  });
});
