import { execFile } from "node:child_process";
import fs, { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { SparkSession } from "flintset";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { listFiles } from "../../src/sources/files/listing.js";
import { readSplit } from "../../src/sources/index.js";
import { interruptedWrite } from "./interrupted-write.js";
import { freshPath, open, splitsOf } from "./support.js";

const spark = SparkSession.builder().master("local[1]").create();
afterAll(() => spark.stop());

const [OLD, NEW] = [
  [0, 1, 2, 3],
  [10, 11, 12, 13],
];
const script = fileURLToPath(new URL("interrupted-write.js", import.meta.url));

function writeInChild(job: object, options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}): Promise<string> {
  return new Promise((done) => {
    execFile(process.execPath, [script, JSON.stringify(job)], options, (error, out, errors) =>
      done(error?.signal ?? (out + errors).trim()),
    );
  });
}

function write(path: string, first: number, mode: string, singleFile = false): Promise<void> {
  const writer = spark
    .range(first, first + 4)
    .selectExpr("id", "id % 2 AS k")
    .write.mode(mode as "append");
  return (singleFile ? writer.option("singleFile", true) : writer.partitionBy("k")).json(path);
}

const idsIn = async (path: string): Promise<unknown[]> =>
  (await spark.read.json(path).orderBy("id").collect()).map((row) => row.get("id"));

describe.each([
  { mode: "overwrite", singleFile: false, after: NEW },
  { mode: "append", singleFile: false, after: [...OLD, ...NEW] },
  { mode: "overwrite", singleFile: true, after: NEW },
])("$mode, singleFile $singleFile", ({ mode, singleFile, after }) => {
  test.each(["kill", "full disk"])("leaves the old data or the new after a %s at any step", async (fault) => {
    for (let at = 1; ; at++) {
      const path = freshPath();
      await write(path, 0, "overwrite", singleFile);
      const outcome = await (fault === "kill" ? writeInChild : interruptedWrite)({ path, mode, singleFile, fault, at });
      expect(outcome).toMatch(fault === "kill" ? /^(SIGKILL|untouched)$/ : /the disk is full|^written$|^untouched$/);
      const ids = await idsIn(path);
      expect(fault === "kill" ? [OLD, after] : [outcome.includes("full") ? OLD : after]).toContainEqual(ids);

      // The next write starts from what readers saw, and clears up.
      await write(path, 20, singleFile ? "overwrite" : "append", singleFile);
      expect(await idsIn(path)).toEqual([...(singleFile ? [] : ids), 20, 21, 22, 23]);
      expect(readdirSync(dirname(path))).toEqual(["data"]);
      if (outcome === "untouched") return expect(at).toBeGreaterThan(4);
    }
  });
});

describe.each([
  { sql: "INSERT OVERWRITE t PARTITION (k = 0) VALUES (10)", after: [1, 3, 10] },
  { sql: "CREATE OR REPLACE TABLE t USING json AS SELECT id, 0 AS k FROM range(10, 14)", after: NEW },
  { sql: "DROP TABLE t", after: [] },
])("$sql", ({ sql, after }) => {
  test("leaves the old table or the new after a kill at any step", async () => {
    for (let at = 1; ; at++) {
      const [path, session] = [freshPath(), spark.newSession()];
      session.conf.set("spark.sql.warehouse.dir", path);
      const ids = async () => (await session.sql("SELECT id FROM t ORDER BY id").collect()).map((row) => row.get(0));
      await session.execute("CREATE TABLE t USING json PARTITIONED BY (k) AS SELECT id, id % 2 AS k FROM range(4)");
      const outcome = await writeInChild({ path, sql, fault: "kill", at });
      expect(outcome).toMatch(/^(SIGKILL|untouched)$/);
      await session.execute("CREATE TABLE IF NOT EXISTS t (id BIGINT, k INT) USING json");
      const found = await ids();
      expect([OLD, after]).toContainEqual(found);

      await session.execute("INSERT INTO t VALUES (20, 1)");
      expect(await ids()).toEqual([...found, 20]);
      const holdsData = (name: string) => name !== ".catalog" && readdirSync(join(path, name)).length > 0;
      expect(readdirSync(path).filter(holdsData)).toHaveLength(1);
      if (outcome === "untouched") return expect(at).toBeGreaterThan(3);
    }
  });
});

describe("writers at the same time", () => {
  test("never mix their files", async () => {
    const path = freshPath();
    await Promise.all([
      write(path, 0, "overwrite"),
      writeInChild({ path, mode: "overwrite" }),
      write(path, 0, "overwrite"),
    ]);
    expect([OLD, NEW]).toContainEqual(await idsIn(path));
  });

  test("lose no append", async () => {
    const path = freshPath();
    await Promise.all([1, 2, 3].flatMap(() => [write(path, 0, "append"), writeInChild({ path, mode: "append" })]));
    expect(await idsIn(path)).toEqual([...OLD, ...NEW].flatMap((id) => [id, id, id]));
  });

  test("cannot both make a new path", async () => {
    const path = freshPath();
    const results = await Promise.allSettled([write(path, 0, "error"), write(path, 10, "error")]);
    expect(results.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  });
});

describe("a reader", () => {
  test("of a file that is saved again fails, and gives no new row", async () => {
    const path = freshPath();
    await write(path, 10, "overwrite", true);
    const [split] = await splitsOf(await open("json", path));
    await write(path, 20, "overwrite", true);
    await expect(readSplit(split)[Symbol.asyncIterator]().next()).rejects.toThrow(
      "was replaced while it was being read",
    );
  });

  test("of a folder sees all of an append that is published while it lists", async () => {
    const [path, appended] = [freshPath(), freshPath()];
    await write(path, 0, "overwrite");
    fs.cpSync(path, appended, { recursive: true });
    await write(appended, 10, "append");
    const list = fs.readdirSync;
    const spy = vi.spyOn(fs, "readdirSync").mockImplementation((folder, options) => {
      if (folder === join(path, "k=1") && fs.existsSync(appended)) {
        fs.renameSync(path, `${path}-old`);
        fs.renameSync(appended, path);
      }
      return list(folder, options);
    });
    syncBuiltinESMExports();
    onTestFinished(() => (spy.mockRestore(), syncBuiltinESMExports()));
    expect(await listFiles([path], {}, "UTC")).toHaveLength(4);
  });
});

test("the working directory, its parents and the home folder are not overwritten", async () => {
  const parent = freshPath();
  const [cwd, home] = [join(parent, "work"), freshPath()];
  for (const folder of [cwd, home]) mkdirSync(folder, { recursive: true });
  writeFileSync(join(home, "kept"), "");
  symlinkSync(home, join(cwd, "link"));
  for (const path of [".", "..", home, "link"]) {
    const outcome = await writeInChild({ path, mode: "overwrite" }, { cwd, env: { ...process.env, HOME: home } });
    expect(outcome).toMatch(/UNSUPPORTED_OVERWRITE/);
  }
  expect([readdirSync(cwd), readdirSync(home)]).toEqual([["link"], ["kept"]]);
});
