import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { z } from "zod";
import { session } from "./sessions.js";

const folder = mkdtempSync(join(tmpdir(), "spill-"));
afterAll(() => rmSync(folder, { recursive: true }));
const spark = session({ "flintset.memory.limit": "1m", "spark.local.dir": folder });
const ids = (count) =>
  spark
    .range(count)
    .toDF("id")
    .as(z.object({ id: z.int() }));
const eager = session({ "flintset.parallel.minRows": 0 });
const sorted = () => spark.sql("SELECT id FROM range(400000) ORDER BY id * 7919 % 400000");

const inNewProcess = (flags, program) =>
  execFileSync(
    process.execPath,
    [
      ...flags,
      "--input-type=module",
      "--eval",
      `import { SparkSession } from "flintset";
    const spark = SparkSession.builder().master("local[2]").create(); ${program}`,
    ],
    { encoding: "utf8" },
  ).trim();

test("spill files are private, and gone when the reader leaves", async () => {
  for await (const row of sorted()) {
    const [own] = readdirSync(folder).map((name) => join(folder, name));
    expect([row.get(0), statSync(own).mode & 0o777, statSync(join(own, readdirSync(own)[0])).mode & 0o777]).toEqual([
      0, 0o700, 0o600,
    ]);
    break;
  }
  expect(readdirSync(folder)).toEqual([]);
});

test("spill files are gone after a failure", async () => {
  await expect(sorted().selectExpr("1 / (id - 300000)").collect()).rejects.toMatchObject({
    condition: "DIVIDE_BY_ZERO",
  });
  expect(readdirSync(folder)).toEqual([]);
});

test("a folder that cannot take spill files is named, with the settings to change", async () => {
  const blocked = spark.newSession();
  writeFileSync(join(folder, "file"), "");
  blocked.conf.set("spark.local.dir", join(folder, "file"));
  await expect(blocked.sql("SELECT id FROM range(400000) ORDER BY -id").collect()).rejects.toThrow(
    /SPILL_FAILED.*spark\.local\.dir/,
  );
  rmSync(join(folder, "file"));
});

test("a signal stops an endless job, even inside a user's endless loop", async () => {
  const endless = spark.sql("SELECT id FROM range(1000000000000) ORDER BY -id");
  await expect(endless.collect({ signal: AbortSignal.timeout(300) })).rejects.toMatchObject({ name: "TimeoutError" });
  const stuck = ids(1_000_000).filter(({ id }) => {
    while (id >= 0);
    return true;
  });
  await expect(stuck.count({ signal: AbortSignal.timeout(500) })).rejects.toMatchObject({ name: "TimeoutError" });
  expect(await ids(1_000_000).count()).toBe(1_000_000);
  await expect.poll(() => readdirSync(folder), { timeout: 30_000 }).toEqual([]);
});

test("a slow reader holds the engine back", async () => {
  let made = 0;
  for await (const id of ids(1e9).map(({ id }) => (made++, id))) {
    await new Promise((done) => setTimeout(done, 200));
    expect([id, made < 100_000]).toEqual([0, true]);
    break;
  }
});

test("a worker that runs out of memory rejects the action, and the session goes on", () => {
  const program = `
    const hoard = (row) => { const all = []; for (;;) all.push({ row, more: [all.length] }); };
    console.log(await spark.range(1000000).filter(hoard).count().catch((error) => error.condition), await spark.range(1000000).where("id % 2 = 0").count());`;
  // Node.js aborts the process if a worker's heap overshoots its limit by much, which a large young generation allows.
  expect(inNewProcess(["--max-old-space-size=100", "--max-semi-space-size=1"], program)).toBe("WORKER_LOST 500000");
});

test("a small job starts no worker, and idle workers do not keep the process alive", () => {
  const program = `
    let workers = 0;
    process.on("worker", () => workers++);
    await spark.range(1000).filter((id) => id % 2 === 0).count();
    const afterSmall = workers;
    await spark.range(3000000).filter((id) => id % 2 === 0).count();
    console.log(afterSmall, workers);`;
  expect(inNewProcess([], program)).toBe("0 2");
});

test("explain says which variable keeps a function at home, and with analyze what each operator did", async () => {
  let seen = 0;
  expect(
    await ids(10)
      .filter(() => ++seen > 0)
      .explainString(),
  ).toMatch(/calling thread.*seen/);
  expect(await sorted().explainString("analyze")).toMatch(
    /Sort.*rows=400000, time=[\d.]+ ms, threads=2, spilled=[1-9]\d* bytes/,
  );
});

test("an iterator gives rows in order to calls that do not wait, and ends after a failure", async () => {
  const rows = ids(20_000)[Symbol.asyncIterator]();
  const results = await Promise.all(Array.from({ length: 20_001 }, () => rows.next()));
  expect(results.map(({ value }) => value?.id)).toEqual([...Array(20_000).keys(), undefined]);
  const failing = spark.sql("SELECT 1 / (id - id) FROM range(3)")[Symbol.asyncIterator]();
  await expect(failing.next()).rejects.toMatchObject({ condition: "DIVIDE_BY_ZERO" });
  expect((await failing.next()).done).toBe(true);
});

test("a function of a dictionary's entry gives each row an object of its own", async () => {
  const names = spark
    .sql("SELECT concat('n', id % 4) AS name FROM range(120000)")
    .as(z.object({ name: z.string() }))
    .cache();
  const results = await names.map(({ name }) => (name === "n0" ? [name] : name === "n1" ? null : name)).collect();
  expect(results).toEqual(Array.from({ length: 120_000 }, (_, id) => [["n0"], null, "n2", "n3"][id % 4]));
  expect(results[0]).not.toBe(results[4]);
  names.unpersist();
});

test("changing a row that came from a cache leaves the cache as it was", async () => {
  const lists = spark
    .range(2)
    .map((n) => ({ items: [n] }))
    .cache();
  (await lists.collect())[0].items.push(9);
  await lists.map((row) => row.items.push(8)).count();
  expect(await lists.collect()).toEqual([{ items: [0] }, { items: [1] }]);
  lists.unpersist();
});

test("a worker that answers just as it is stopped takes no later job down with it", async () => {
  const slow = eager.range(0, 2, 1, 2).map((n) => {
    for (const start = Date.now(); Date.now() - start < 200;);
    return n;
  });
  await slow.count();
  const controller = new AbortController();
  const stopped = slow.count({ signal: controller.signal }).catch((error) => error.name);
  await new Promise((resolve) => setTimeout(resolve, 80));
  controller.abort();
  const later = eager.range(0, 8, 1, 8).count();
  await new Promise((resolve) => setTimeout(resolve, 20));
  // The timer that ends the workers, and their replies, then come in one turn of the event loop.
  await new Promise((resolve) =>
    setImmediate(() => resolve(Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500))),
  );
  expect(await later).toBe(8);
  await stopped;
});
