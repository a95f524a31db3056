import { readdirSync } from "node:fs";
import { join } from "node:path";
import { SparkSession } from "flintset";
import { expect, test } from "vitest";
import { cellsOf, runExample, scratchFolder } from "./support.js";

const output = join(scratchFolder(), "payments");
/** The data is small, so this is what sends the examples' functions to threads. */
const options = ["--master", "local[2]", "--conf", "flintset.parallel.minRows=0"];

test("the main job", async () => {
  const north = 2 * 24.5 + 10 * 18.25 * 0.9 + 5 * 31;
  const cells = cellsOf(await runExample("main-job.ts", { options }));
  expect(cells).toEqual(
    expect.arrayContaining([
      ["north", String(north)],
      ["lamp", String(10 + 4 + 20)],
    ]),
  );
});

test("the ETL drops repeats and bad records, and saves a folder for each month", async () => {
  expect(cellsOf(await runExample("etl.ts", { options, args: [output] }))).toEqual([
    ["2024-01", "DE", "1", "1234.50"],
    ["2024-01", "FR", "1", "80.25"],
    ["2024-02", "DE", "2", (100 - 34.5).toFixed(2)],
    ["2024-02", "SE", "1", "2000.00"],
  ]);
  expect(readdirSync(output).filter((name) => name.includes("="))).toEqual(["month=2024-01", "month=2024-02"]);
  const customers = SparkSession.builder()
    .create()
    .read.parquet(output)
    .select("customer")
    .distinct()
    .orderBy("customer");
  expect((await customers.collect()).map((row) => row.get(0))).toEqual([
    'Café "Zoë"; Paris',
    "Müller GmbH",
    "Åberg och Söner",
  ]);
});

test("sessions go on over a gap of exactly half an hour", async () => {
  expect(cellsOf(await runExample("sessions.ts", { options }))).toEqual([
    ["ada", "2024-03-01 09:00:00", "40.0", "3", "/docs/sql"],
    ["ada", "2024-03-01 10:30:00", "1.0", "2", "/signup"],
    ["bob", "2024-03-01 09:05:00", "0.0", "1", "/"],
    ["bob", "2024-03-01 11:00:00", "2.0", "2", "/pricing"],
  ]);
});

test("the Aggregator passes its own tests", async () => {
  expect(await runExample("trend.test.ts", { options })).toMatch(/pass 2\n.*fail 0/);
});

test("the cluster's job, in this process", async () => {
  const lines = [1, 2].map((sensor) => `sensor ${sensor}: 20.00 + ${sensor}.00 a step\n`);
  expect(await runExample("cluster.ts", { options })).toBe(lines.join(""));
});
