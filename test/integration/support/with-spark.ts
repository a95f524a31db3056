// Runs a command with SPARK_REMOTE set to a new cluster of two executors: tsx with-spark.ts COMMAND [ARGUMENT…]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { QUICK_JVM, startSpark } from "./spark-server.js";

const [command, ...args] = process.argv.slice(2);
const server = await startSpark("local-cluster[2,1,1024]", {
  "spark.driver.extraJavaOptions": QUICK_JVM,
  "spark.executor.extraJavaOptions": QUICK_JVM,
});
try {
  const child = spawn(command, args, { stdio: "inherit", env: { ...process.env, SPARK_REMOTE: server.url } });
  process.exitCode = (await once(child, "exit"))[0] ?? 1;
} finally {
  await server.stop();
}
