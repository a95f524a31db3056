import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import { SparkSession } from "flintset";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { batchOfRows } from "../../src/batch/build.js";
import { parseAddress } from "../../src/connect/address.js";
import { toArrow } from "../../src/connect/arrow.js";
import { encode } from "../../src/connect/client/messages.js";
import { LONG } from "../../src/types/sql-type.js";
import { answer, type Call, mockServer } from "./mock-server.js";

const [UNAVAILABLE, INTERNAL, UNAUTHENTICATED] = [14, 13, 16];

function sessionAt(url: string, settings = {}): SparkSession {
  const session = SparkSession.builder().remote(url).config(settings).create();
  onTestFinished(() => session.stop());
  return session;
}

const arrowOf = (value: number) => toArrow(batchOfRows([[value]], [LONG]), [LONG]);
const sendRow = (call: Call, value: number) =>
  call.send("ExecutePlanResponse", { responseId: `r${value}`, arrowBatch: { data: arrowOf(value) } });

async function complete(call: Call): Promise<void> {
  await call.send("ExecutePlanResponse", { responseId: "last", resultComplete: {} });
  call.end();
}

/** A server whose executions go as the steps say, one step for each attempt. */
const executing = (...steps: ((call: Call) => unknown)[]) =>
  mockServer((call) => (/^(ExecutePlan|ReattachExecute)$/.test(call.method) ? steps.shift()!(call) : answer(call)));

const oneRow = async (call: Call) => (await sendRow(call, 7), complete(call));
const anyJob = (call: Call) => (call.method === "ExecutePlan" ? oneRow(call) : answer(call));
const attempts = (calls: Call[]) =>
  calls
    .filter(({ method }) => /^(ExecutePlan|Reattach)/.test(method))
    .map(({ method, request }) => [method, request.lastResponseId]);

describe("connection strings", () => {
  test.each([
    ["sc://host", { endpoint: "host:15002", usesTls: false }],
    ["sc://[::1]:443/;use_ssl=true;user_id=a%40b", { endpoint: "[::1]:443", usesTls: true, userId: "a@b" }],
    ["sc://host/;token=abc==", { usesTls: true }],
    ["sc://localhost/;token=abc", { usesTls: false }],
    ["sc://127.0.0.1.example.com/;token=abc", { usesTls: true }],
  ])("%s", (text, expected) => expect(parseAddress(text, {})).toMatchObject(expected));

  test("a token from the environment needs TLS too, and other parameters are headers", () => {
    const address = parseAddress("sc://host/;x-cluster=7", { SPARK_CONNECT_AUTHENTICATE_TOKEN: "t" });
    expect([address.usesTls, address.headers()]).toEqual([
      true,
      [
        ["x-cluster", "7"],
        ["authorization", "Bearer t"],
      ],
    ]);
  });

  test.each([
    "http://host/;token=SECRET",
    "sc://host/path;token=SECRET",
    "sc://host:99999/;token=SECRET",
    "sc://host/;SECRET",
    "sc://host/;token=SECRET%",
    "sc://host/;token=SECRET%0A",
    "sc://host/;token=SECRET;use_ssl=false",
    "sc://host/;session_id=SECRET",
    "sc://SECRET@host",
  ])("%s is refused, and not quoted", (text) =>
    expect(() => parseAddress(text, {})).toThrow(
      expect.objectContaining({ condition: "INVALID_CONNECT_URL", message: expect.not.stringContaining("SECRET") }),
    ),
  );
});

describe("tokens and TLS", () => {
  test("a token is sent, and shows neither in the session nor in a refusal", async () => {
    const { url, calls } = await mockServer((call) => call.end(UNAUTHENTICATED, `bad ${call.headers.authorization}`));
    const spark = sessionAt(`${url}/;token=SECRET`);
    const error = await spark
      .range(1)
      .collect()
      .catch((error) => error);
    expect([error.condition, calls[0].headers.authorization]).toEqual(["CLUSTER_ACCESS_DENIED", "Bearer SECRET"]);
    expect(inspect([error, spark, spark.conf.getAll(), calls[0].request], { depth: 8 })).not.toContain("SECRET");
  });

  test("the server's certificate must be trusted", async () => {
    const folder = mkdtempSync(join(tmpdir(), "flintset-tls-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
    const request =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "ignore" });
    const { url, calls } = await mockServer(anyJob, { key: readFileSync(key), cert: readFileSync(cert) });
    const secure = `${url}/;use_ssl=true;token=SECRET`;
    await expect(sessionAt(secure).range(1).collect()).rejects.toThrow(/CLUSTER_UNREACHABLE.*self.signed/);
    expect(calls).toEqual([]);
    expect(await sessionAt(secure, { "flintset.cluster.caFile": cert }).range(1).collect()).toEqual([7]);
  });
});

describe("retries", () => {
  test("a server that is not there is named", async () => {
    const { url, close } = await mockServer(answer);
    await close();
    await expect(sessionAt(url).range(1).count()).rejects.toThrow(
      `[CLUSTER_UNREACHABLE] No Spark Connect server answers at ${url.slice(5)}`,
    );
  });

  test("a stream that ends early or breaks is taken up after its last response", async () => {
    const { url, calls } = await executing(
      async (call) => (await sendRow(call, 1), call.end()),
      async (call) => (await sendRow(call, 2), call.end(UNAVAILABLE)),
      (call) => call.cut(),
      oneRow,
    );
    expect(await sessionAt(url).range(9).collect()).toEqual([1, 2, 7]);
    expect(attempts(calls)).toEqual([
      ["ExecutePlan", undefined],
      ["ReattachExecute", "r1"],
      ["ReattachExecute", "r2"],
      ["ReattachExecute", "r2"],
    ]);
  });

  test("a plan is sent again only if it never arrived", async () => {
    const unknown = (call: Call) => call.end(INTERNAL, "[INVALID_HANDLE.OPERATION_NOT_FOUND] no such operation");
    const lost = await executing((call) => call.cut(), unknown, oneRow);
    expect(await sessionAt(lost.url).range(9).collect()).toEqual([7]);
    const begun = await executing(async (call) => (await sendRow(call, 1), call.end()), unknown, oneRow);
    await expect(sessionAt(begun.url).range(9).collect()).rejects.toThrow("OPERATION_NOT_FOUND");
  });

  test("they end after flintset.cluster.retries", async () => {
    const { url, calls } = await executing(
      ...Array.from({ length: 9 }, () => (call: Call) => call.end(UNAVAILABLE, "busy")),
    );
    await expect(sessionAt(url, { "flintset.cluster.retries": 2 }).range(9).collect()).rejects.toThrow(
      /was lost.*busy/,
    );
    expect(attempts(calls)).toHaveLength(3);
  });

  test("an error of Spark's is not tried again", async () => {
    const value = encode("ErrorInfo", {
      reason: "SparkArithmeticException",
      metadata: { errorClass: "DIVIDE_BY_ZERO" },
    });
    const details = encode("Status", { details: [{ typeUrl: "type.googleapis.com/google.rpc.ErrorInfo", value }] });
    const { url } = await executing((call) =>
      call.end(INTERNAL, "[DIVIDE_BY_ZERO] Division by zéro.\n\tat a.B.c(B.scala:1)", details),
    );
    await expect(sessionAt(url).range(1).collect()).rejects.toMatchObject({
      condition: "DIVIDE_BY_ZERO",
      reason: "Division by zéro.",
    });
  });
});

describe("a result", () => {
  test("may come in parts, with progress", async () => {
    const data = arrowOf(5);
    const { url } = await executing(async (call) => {
      await call.send("ExecutePlanResponse", { progress: { stages: [{ tasks: 4, completedTasks: 1, bytesRead: 9 }] } });
      for (const part of [data.subarray(0, 50), data.subarray(50)])
        await call.send("ExecutePlanResponse", { arrowBatch: { data: part, chunks: 2 } });
      await complete(call);
    });
    const onProgress = vi.fn();
    expect(await sessionAt(url).range(9).collect({ onProgress })).toEqual([5]);
    expect(onProgress).toHaveBeenCalledWith(expect.objectContaining({ totalTasks: 4, completedTasks: 1, bytes: 9 }));
  });

  test("that is left or aborted interrupts its job, and stop() releases the session", async () => {
    const stop = new AbortController();
    const { url, calls } = await executing(
      (call) => sendRow(call, 1),
      () => stop.abort(new Error("enough")),
    );
    const spark = sessionAt(url);
    for await (const value of spark.range(9)) if (value === 1) break;
    await expect(spark.range(9).collect({ signal: stop.signal })).rejects.toThrow("enough");
    await spark.stop();
    const idsOf = (wanted: string) =>
      calls.filter(({ method }) => method === wanted).map(({ request }) => request.operationId);
    expect(idsOf("Interrupt")).toEqual(idsOf("ExecutePlan"));
    expect(idsOf("ReleaseSession")).toHaveLength(1);
  });
});

describe("before any job starts", () => {
  test("an abort ends the wait for a schema", async () => {
    const stop = new AbortController();
    const { url } = await mockServer((call) =>
      call.method === "AnalyzePlan" ? stop.abort(new Error("enough")) : answer(call),
    );
    await expect(sessionAt(url).read.parquet("/data").count({ signal: stop.signal })).rejects.toThrow("enough");
  });

  test("a relative path is refused, and a file that only the client has is explained", async () => {
    const file = import.meta.filename;
    const value = encode("ErrorInfo", { metadata: { errorClass: "PATH_NOT_FOUND" } });
    const details = encode("Status", { details: [{ typeUrl: "google.rpc.ErrorInfo", value }] });
    const { url } = await mockServer((call) =>
      call.method === "AnalyzePlan" ? call.end(INTERNAL, `Path does not exist: file:${file}`, details) : answer(call),
    );
    const spark = sessionAt(url);
    await expect(spark.read.parquet("data").count()).rejects.toThrow("RELATIVE_PATH");
    await expect(spark.range(1).write.json("out")).rejects.toThrow("RELATIVE_PATH");
    await expect(spark.read.parquet(file).count()).rejects.toThrow(
      "is on this machine, but the cluster does not have it",
    );
  });

  test("a function that cannot travel is refused", async () => {
    const { url, calls } = await mockServer(anyJob);
    const seen: number[] = [];
    await expect(
      sessionAt(url)
        .range(9)
        .map((n) => seen.push(n))
        .collect(),
    ).rejects.toThrow(/TASK_NOT_SERIALIZABLE.*map\(\).*changes `seen`/);
    expect(attempts(calls)).toEqual([]);
  });
});
