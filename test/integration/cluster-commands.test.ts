import { join } from "node:path";
import { SparkSession } from "flintset";
import { afterAll, beforeAll, expect, test } from "vitest";
import { flintset, ROOT, runExample, scratchFolder } from "../cli/support.js";
import { QUICK_JVM, type SparkServer, startSpark } from "./support/spark-server.js";

const cwd = scratchFolder();
const orders = join(ROOT, "examples/data/orders.csv");
let server: SparkServer;

beforeAll(async () => {
  const settings = { "spark.driver.extraJavaOptions": QUICK_JVM, "spark.connect.progress.reportInterval": "100ms" };
  server = await startSpark("local[2]", settings);
});
afterAll(() => server?.stop());

const remote = (args: string[], input = "") => flintset([...args, "--remote", server.url], { cwd, input });

test("the example's job gives the lines that its readings lie on", async () => {
  const lines = [1, 2].map((sensor) => `sensor ${sensor}: 20.00 + ${sensor}.00 a step\n`);
  expect(await runExample("cluster.ts", { options: ["--remote", server.url] })).toBe(lines.join(""));
});

test("sql reads a file by its path, prints, and saves", async () => {
  const script = `CREATE TEMP VIEW lamps AS SELECT * FROM '${orders}' WHERE product = :product;
    SELECT sum(quantity) AS sold, java_method('java.lang.Integer', 'toHexString', 255) AS jvm FROM lamps`;
  const stdout = `sold,jvm\n${10 + 4 + 20},ff\n`;
  expect(await remote(["sql", script, "-p", "product=lamp", "--format=csv"])).toEqual({ code: 0, stdout, stderr: "" });
  const output = join(cwd, "one.json");
  expect(await remote(["sql", "SELECT 1 AS a", "-o", output])).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(await SparkSession.builder().create().read.json(output).count()).toBe(1);
});

test("the shell sends its functions, and schema reads the cluster's file", async () => {
  const script = "const step = 3\nspark.range(30).filter((n) => n % step === 0).count()";
  expect(await remote([], script)).toEqual({ code: 0, stdout: "10\n", stderr: "" });
  expect((await remote(["schema", orders])).stdout).toContain("quantity: z.int(),\n  price: z.number(),");
});

test("a session's handler hears the cluster's tasks", async () => {
  await using spark = SparkSession.builder().remote(server.url).create();
  const events = [];
  spark.registerProgressHandler((event) => events.push(event));
  await spark.sql("SELECT java_method('java.lang.Thread', 'sleep', 300L + id) FROM range(0, 6, 1, 6)").collect();
  expect(events.some(({ done, fraction }) => !done && fraction > 0 && fraction < 1)).toBe(true);
  expect(events.at(-1)).toMatchObject({ done: true, totalTasks: 6 });
});
