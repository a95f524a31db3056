import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { Aggregator, Encoders, SparkError, SparkSession, udf } from "flintset";
import picomatch from "picomatch";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { PROGRAMS } from "./support/cluster-programs.js";
import { QUICK_JVM, type SparkServer, startSpark } from "./support/spark-server.js";

let server: SparkServer;
let spark: SparkSession;
let embedded: SparkSession;
const PATIENT = { timeout: 200_000, interval: 200 };

const sessionAt = (url: string, settings = {}) => SparkSession.builder().remote(url).config(settings).create();
const failure = (action: Promise<unknown>) =>
  action.then(
    () => expect.unreachable(),
    (error: SparkError) => error,
  );

function fileWith(name: string, text: string): string {
  writeFileSync(join(server.folder, name), text);
  return join(server.folder, name);
}

/** The executor's JVM that a process runs under, and the process that started that. It is called there too. */
function executorOf(pid: number): { executor: number; starter: number } {
  const listed = execFileSync("ps", ["-ww", "-o", "ppid=,args=", "-p", String(pid)], { encoding: "utf8" });
  const parent = Number.parseInt(listed);
  return listed.includes("CoarseGrainedExecutorBackend") ? { executor: pid, starter: parent } : executorOf(parent);
}

beforeAll(async () => {
  server = await startSpark("local-cluster[2,1,1024]", {
    "spark.sql.catalogImplementation": "hive",
    "spark.driver.extraJavaOptions": QUICK_JVM,
    "spark.executor.extraJavaOptions": QUICK_JVM,
    "spark.task.maxFailures": "2",
    "spark.locality.wait": "0",
  });
  spark = sessionAt(server.url, { "flintset.cluster.modules": "picomatch" });
  embedded = sessionAt("");
});

afterAll(async () => {
  await Promise.all([spark?.stop(), embedded?.stop()]);
  await server?.stop();
});

describe("the same program gives the same rows", () => {
  test.each(Object.keys(PROGRAMS))("%s", async (name) => {
    expect(await PROGRAMS[name](spark)).toStrictEqual(await PROGRAMS[name](embedded));
  });

  test("files as people save them", async () => {
    const Order = z.object({ id: z.int(), note: z.string().nullable(), day: z.iso.date() });
    const csv = fileWith(
      "orders.csv",
      'Orders for May;;\nDay; ID ;Note\n2024-05-01;1;"say ""hi""\nagain"\n;;\n2024-05-02;2;""\n2024-05-03;3;\n',
    );
    const json = fileWith("orders.json", JSON.stringify([{ id: "7", note: null, day: "2024-05-01" }], null, 2));
    const read = (session: SparkSession) =>
      Promise.all([session.read.schema(Order).csv(csv).collect(), session.read.schema(Order).json(json).collect()]);
    const [fromCsv] = await read(embedded);
    expect(await read(spark)).toStrictEqual(await read(embedded));
    await spark.read.schema(Order).csv(csv).write.csv(join(server.folder, "copy"));
    expect(await embedded.read.schema(Order).csv(join(server.folder, "copy")).collect()).toStrictEqual(fromCsv);
  });

  test("rows and broadcasts too large for a plan", async () => {
    const texts = Array.from({ length: 30_000 }, (_, n) => `${n}`.padEnd(60, "."));
    const lookup = spark.sparkContext.broadcast(new Set(texts.slice(0, 10_000)));
    expect(
      await spark
        .createDataset(texts, Encoders.string)
        .filter((text) => lookup.value.has(text))
        .count(),
    ).toBe(10_000);
  });
});

describe("JavaScript on the executors", () => {
  test("row functions, UDFs and Aggregators run under the executors' JVMs", async () => {
    const starter = () => executorOf(process.pid).starter;
    const starters = Aggregator.from({
      zero: (): number[] => [],
      reduce: (seen, before: number[]) => [...seen, ...before, starter()],
      merge: (a, b) => [...a, ...b],
      finish: (seen) => [...seen, starter()],
      outputEncoder: z.array(z.int32()),
    });
    const here = udf([z.int()], z.int32(), starter);
    const rows = spark
      .range(0, 2, 1, 2)
      .select((c) => ({ pid: here(c.id) }))
      .map(({ pid }) => [pid, starter()]);
    // Three for each row, and one at the end.
    expect(await rows.select(starters.toColumn()).first()).toEqual(new Array(7).fill(server.pid));
  });

  test("a package in flintset.cluster.modules is sent along", async () => {
    const names = spark.createDataset(["a.csv", "b.txt"], Encoders.string);
    expect(await names.filter((name) => picomatch.isMatch(name, "*.csv")).collect()).toEqual(["a.csv"]);
  });

  test("another session reads a global view that holds JavaScript", async () => {
    spark
      .range(2)
      .map((n) => n + 0.5, Encoders.double)
      .createOrReplaceGlobalTempView("halves");
    expect((await spark.newSession().sql("SELECT sum(value) FROM global_temp.halves").first()).get(0)).toBe(2);
  });

  test("a throw comes back as the cause", async () => {
    function explode(n: number): number {
      throw Object.assign(new RangeError(`no ${n}`), { code: "E_NO" });
    }
    const error = await failure(spark.range(1).map(explode).collect());
    expect(error).toBeInstanceOf(SparkError);
    expect(error).toMatchObject({
      condition: "FAILED_EXECUTE_UDF",
      cause: { message: "no 0", code: "E_NO", stack: expect.stringContaining("explode") },
    });
    expect(error.cause).toBeInstanceOf(RangeError);
  });

  test("an executor with no Node.js says so", async () => {
    const other = spark.newSession();
    other.conf.set("flintset.cluster.node", join(server.folder, "no-node"));
    const error = await failure(
      other
        .range(1)
        .map((n) => n)
        .collect(),
    );
    expect([error.condition, error.message]).toEqual(["EXECUTOR_NOT_READY", expect.stringContaining("no-node")]);
  });
});

describe("what the cluster has", () => {
  test("a Hive table, and Hive UDFs in SQL and in Datasets", async () => {
    spark.udf.register(
      "twice",
      udf([z.string()], z.string(), (text) => text + text),
    );
    await spark.execute(`CREATE TABLE people (name STRING, age INT) STORED AS TEXTFILE;
      CREATE TEMPORARY FUNCTION shout AS 'org.apache.hadoop.hive.ql.udf.generic.GenericUDFUpper';
      CREATE TEMPORARY FUNCTION oldest AS 'org.apache.hadoop.hive.ql.udf.generic.GenericUDAFMax';
      INSERT INTO people SELECT twice('bo'), 7`);
    await spark.createDataFrame([["ada", 36]], "name STRING, age INT").write.insertInto("people");
    const names = await spark.sql("SELECT twice(shout(name)) FROM people ORDER BY age").collect();
    expect(names.map((row) => row.get(0))).toEqual(["BOBOBOBO", "ADAADA"]);
    expect((await spark.table("people").selectExpr("oldest(age)", "shout(min(name))").first()).toSeq()).toEqual([
      36,
      "ADA",
    ]);
    expect(await spark.catalog.getTable("people")).toMatchObject({ database: "default", tableType: "MANAGED" });
    expect((await spark.catalog.listColumns("people")).map(({ dataType }) => dataType)).toEqual(["string", "int"]);
  });

  test("the catalog has the client's views too", async () => {
    const other = spark.newSession();
    other.range(1).createOrReplaceTempView("mine");
    expect(await other.catalog.tableExists("mine")).toBe(true);
    expect((await other.catalog.listTables()).filter(({ isTemporary }) => isTemporary).map(({ name }) => name)).toEqual(
      ["mine"],
    );
    expect([await other.catalog.dropTempView("mine"), await other.catalog.tableExists("mine")]).toEqual([true, false]);
  });

  test("Spark's own SQL, settings and plans", async () => {
    await spark.execute("SET spark.sql.session.timeZone = Asia/Tokyo");
    const row = await spark.sql("SELECT current_timezone(), parse_json('{\"a\": 1}')").first();
    await spark.execute("RESET spark.sql.session.timeZone");
    expect(row.toSeq()).toEqual(["Asia/Tokyo", '{"a":1}']);
    expect(
      await spark
        .range(9)
        .map((n) => n)
        .explainString(),
    ).toContain("MapInArrow javascript");
  });

  test("errors have Spark's condition, and their place in the user's text", async () => {
    spark.range(1).createOrReplaceTempView("one");
    expect(await failure(spark.sql("SELECT id,\n  di FROM one").collect())).toMatchObject({
      condition: "UNRESOLVED_COLUMN.WITH_SUGGESTION",
      place: { line: 2, column: 3 },
    });
    expect(await failure(spark.sql("SELECT id FROM one WHERE )").collect())).toMatchObject({
      condition: "PARSE_SYNTAX_ERROR",
    });
    expect(await failure(spark.range(1).selectExpr("1 / id").collect())).toMatchObject({ condition: "DIVIDE_BY_ZERO" });
    expect(await failure(spark.range(1).selectExpr("no_such(id)").collect())).toMatchObject({
      condition: "UNRESOLVED_ROUTINE",
    });
    expect(await failure(spark.read.json(join(server.folder, "none")).count())).toMatchObject({
      condition: "PATH_NOT_FOUND",
    });
  });
});

describe("faults", () => {
  test("a connection that is cut in the middle of a result loses and repeats no row", async () => {
    let cuts = 0;
    const proxy = createServer((near) => {
      const far = connect(server.port, "127.0.0.1");
      let passed = 0;
      const cut = () => [near, far].forEach((socket) => socket.destroy());
      for (const socket of [near, far]) socket.on("error", cut).on("close", cut);
      near.pipe(far).pipe(near);
      far.on("data", ({ length }) => (passed += length) > 1_000_000 && !far.destroyed && cuts < 3 && (cuts++, cut()));
    }).listen(0, "127.0.0.1");
    await once(proxy, "listening");
    const session = sessionAt(`sc://127.0.0.1:${(proxy.address() as AddressInfo).port}`);
    const rows = await session.range(0, 600_000, 1, 20).collect();
    await session.stop();
    proxy.close();
    expect([cuts, rows.length, rows.findIndex((value, at) => value !== at)]).toEqual([3, 600_000, -1]);
  });

  /** The first task to come here notes its process in the file, and then waits to be ended. */
  function stallOnce(marker: string): void {
    if (existsSync(marker)) return;
    writeFileSync(marker, String(process.pid));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 240_000);
  }

  /** The process that has stalled. The action must not end first. */
  function stalled(marker: string, action: Promise<unknown>): Promise<number> {
    const noted = vi.waitUntil(() => existsSync(marker) && Number(readFileSync(marker, "utf8")), PATIENT);
    return Promise.race([noted, action.then((result) => expect.unreachable(String(result)))]);
  }

  test("an abort ends the job on the server", async () => {
    const [marker, stop] = [join(server.folder, "aborted"), new AbortController()];
    const action = failure(
      spark
        .range(1)
        .map(() => stallOnce(marker))
        .collect({ signal: stop.signal }),
    );
    const pid = await stalled(marker, action);
    stop.abort(new Error("enough"));
    expect((await action).message).toBe("enough");
    const state = () => spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).stdout.trim();
    await vi.waitFor(() => expect(state()).toMatch(/^(Z.*)?$/), PATIENT);
  });

  test("an executor that is killed in the middle of a job loses and repeats no row", async () => {
    const marker = join(server.folder, "killed");
    const counted = spark.sparkContext.longAccumulator();
    const action = spark
      .range(0, 100_000, 1, 4)
      .map((n) => (counted.add(1), n === 70_000 && stallOnce(marker), n), Encoders.long)
      .collect();
    const { executor, starter } = executorOf(await stalled(marker, action));
    expect(starter).toBe(server.pid);
    process.kill(executor, "SIGKILL");
    const rows = await action;
    expect([rows.length, rows.findIndex((value, at) => value !== at), counted.value]).toEqual([100_000, -1, 100_000]);
  });

  test("stop() releases the session", async () => {
    const url = `${server.url}/;session_id=${crypto.randomUUID()}`;
    const [first, second] = [sessionAt(url), sessionAt(url)];
    await first.sql("SELECT 1").collect();
    await first.stop();
    expect((await failure(second.sql("SELECT 1").collect())).condition).toBe("INVALID_HANDLE.SESSION_CLOSED");
    await second.stop();
  });
});
