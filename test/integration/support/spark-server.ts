import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runPython, testPython } from "./python.js";

const FIRST_PORT = 15102;
/** Short jobs end before the JVM's best compiler would pay for itself. */
export const QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

export interface SparkServer {
  readonly port: number;
  readonly url: string;
  readonly pid: number;
  /** A folder that the server and its executors can read and write. It is removed with the server. */
  readonly folder: string;
  stop(): Promise<void>;
}

async function freePort(port: number): Promise<number> {
  const probe = createServer().listen(port, "127.0.0.1");
  try {
    await once(probe, "listening");
    await new Promise((closed) => probe.close(closed));
    return port;
  } catch {
    return freePort(port + 1);
  }
}

/** Starts a Spark Connect server on loopback. */
export async function startSpark(master: string, settings: Record<string, string> = {}): Promise<SparkServer> {
  const installed = (await runPython("import pyspark; print(pyspark.__path__[0])")).trim();
  // local-cluster writes into Spark's home, so it gets one of its own.
  const folder = mkdtempSync(join(tmpdir(), "flintset-spark-"));
  cpSync(join(installed, "bin"), join(folder, "bin"), { recursive: true });
  for (const name of ["jars", "python"]) symlinkSync(join(installed, name), join(folder, name));
  writeFileSync(join(folder, "RELEASE"), "");
  const port = await freePort(FIRST_PORT);
  const all = {
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.connect.grpc.binding.port": port,
    "spark.ui.enabled": "false",
    "spark.sql.shuffle.partitions": "2",
    ...settings,
  };
  const args = Object.entries(all).flatMap(([key, value]) => ["--conf", `${key}=${value}`]);
  const server = spawn(
    join(folder, "bin", "spark-submit"),
    ["--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "--master", master, ...args],
    {
      cwd: folder,
      stdio: ["ignore", "ignore", "pipe"],
      env: {
        ...process.env,
        SPARK_HOME: folder,
        SPARK_SCALA_VERSION: "2.13",
        SPARK_LOCAL_IP: "127.0.0.1",
        PYSPARK_PYTHON: await testPython(),
      },
    },
  );
  const ended = once(server, "exit");
  const kill = () => server.kill();
  process.once("exit", kill);
  let log = "";
  await new Promise((started, failed) => {
    server.stderr.on(
      "data",
      (text) => (log = log.slice(-20_000) + text).includes("Spark Connect server started") && started(undefined),
    );
    ended.then(() => failed(new Error(`Spark did not start:\n${log}`)), failed);
  });
  return {
    port,
    url: `sc://127.0.0.1:${port}`,
    pid: server.pid!,
    folder,
    async stop() {
      process.off("exit", kill);
      kill();
      await ended;
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
