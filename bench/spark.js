// Real Spark, local[2], through a Python that has PySpark.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { THREADS } from "./engines.js";

const SERVER = `
import json, sys
from pyspark.sql import SparkSession
spark = (SparkSession.builder.master("local[${THREADS}]").config("spark.driver.memory", "8g").config("spark.ui.enabled", "false")
  .config("spark.ui.showConsoleProgress", "false").config("spark.sql.shuffle.partitions", "${THREADS * 2}").getOrCreate())
for line in sys.stdin:
  print(json.dumps([list(row) for row in spark.sql(json.loads(line)).collect()], default=str), flush=True)`;

/** Gives a function from SQL to rows. Spark ends with this process, when its input closes. */
export async function openSpark() {
  const python = process.env.FLINTSET_TEST_PYTHON;
  if (!python) throw new Error("set FLINTSET_TEST_PYTHON to a Python with PySpark");
  const child = spawn(python, ["-c", SERVER], {
    env: { ...process.env, SPARK_LOCAL_IP: "127.0.0.1" },
    stdio: ["pipe", "pipe", "ignore"],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return async (sql) => {
    child.stdin.write(`${JSON.stringify(sql)}\n`);
    const { value, done } = await lines.next();
    if (done) throw new Error(`Spark failed on ${sql}`);
    return JSON.parse(value);
  };
}
