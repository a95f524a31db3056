import { SparkSession, count, dateAdd, dateTrunc, datediff, window } from "flintset";
import { expect, test } from "vitest";
import { z } from "zod";
import { testAnswers } from "../string/answers.js";

testAnswers(new URL("answers.jsonl", import.meta.url));

const spark = SparkSession.builder().create();
const CLICKS = `(SELECT who, TIMESTAMP '2024-01-01' + make_dt_interval(0, 0, m) AS at
  FROM VALUES ('a', 0), ('a', 12), ('b', 4), ('a', 5), ('a', NULL) t(who, m))`;

async function lines(sql: string): Promise<string[]> {
  return (await spark.sql(sql).collect()).map((row) => Object.values(row.toObject()).join(" ")).sort();
}

test("a row counts in each sliding window that holds it", async () => {
  const sql = `SELECT minute(window.end), count(*) FROM ${CLICKS} GROUP BY window(at, '10 minutes', '5 minutes')`;
  expect(await lines(sql)).toEqual(["10 3", "15 2", "20 1", "5 2"]);
});

test("sessions join rows that touch, within each key", async () => {
  const sql = `SELECT who, minute(session_window.start), minute(session_window.end), count(*)
    FROM ${CLICKS} GROUP BY who, session_window(at, '5 minutes')`;
  expect(await lines(sql)).toEqual(["a 0 10 2", "a 12 17 1", "b 4 9 1"]);
});

test("a window in months is refused", async () => {
  await expect(lines(`SELECT window(at, '1 month') FROM ${CLICKS}`)).rejects.toThrow("time_bucket");
});

const Stay = z.object({ from: z.iso.date(), to: z.iso.date(), nights: z.int(), booked: z.date() });
const stays = spark.createDataset(
  [{ from: "2024-02-28", to: "2024-03-01", nights: 2, booked: new Date("2024-02-10T10:20:00Z") }],
  Stay,
);

test("a typed count of days may be any integer column", async () => {
  expect(await stays.select((c) => ({ end: dateAdd(c.from, c.nights) })).collect()).toEqual([{ end: "2024-03-01" }]);
});

test("plain strings name columns where Spark's Scala functions take columns", async () => {
  const [row] = await stays.toDF().select(datediff("to", "from"), dateTrunc("month", "booked")).collect();
  expect([row.get(0), row.get(1)]).toEqual([2, new Date("2024-02-01T00:00:00Z")]);
});

test("a typed window is a pair of Dates", async () => {
  const hourly = stays
    .withColumn("hour", (c) => window(c.booked, "1 hour"))
    .groupBy("hour")
    .agg(() => ({ n: count() }));
  const hour = { start: new Date("2024-02-10T10:00:00Z"), end: new Date("2024-02-10T11:00:00Z") };
  expect(await hourly.collect()).toEqual([{ hour, n: 1 }]);
});
