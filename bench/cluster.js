// JavaScript on a Spark cluster, against the same jobs written row by row in PySpark: npm run bench:cluster
import { Aggregator, Encoders, SparkSession, sum, udaf } from "../dist/index.js";
import { z } from "zod";
import { runPython } from "../test/integration/support/python.ts";
import { startSpark } from "../test/integration/support/spark-server.ts";

const ROWS = Number(process.argv[2] ?? 2_000_000);
const [PARTITIONS, RUNS] = [4, 3];
/** A run this long is not repeated. */
const LONG_SECONDS = 20;
const COLUMNS = ["id", "concat('user-', id % 1000) AS name", "CAST(id % 997 AS DOUBLE) AS amount"];
const Sale = z.object({ id: z.int(), name: z.string(), amount: z.number() });

const spread = Aggregator.from({
  zero: () => ({ low: Infinity, high: -Infinity }),
  reduce: ({ low, high }, amount) => ({ low: Math.min(low, amount), high: Math.max(high, amount) }),
  merge: (a, b) => ({ low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) }),
  finish: ({ low, high }) => high - low,
  outputEncoder: z.number(),
});

const JOBS = {
  map: (sales) =>
    sales.map(({ name, amount }) => amount * name.length, Encoders.double).agg((c) => ({ total: sum(c.value) })),
  Aggregator: (sales) =>
    sales
      .groupBy("name")
      .agg((c) => ({ spread: udaf(spread, z.number())(c.amount) }))
      .agg((c) => ({ total: sum(c.spread) })),
};

/** Each job's peers in PySpark. The first is called for each row, and is the one to beat. */
const PEERS = { map: ["a UDF"], Aggregator: ["a UDTF for each group", "a UDF over collect_list"] };

const PYSPARK = `
import json, sys, time
from pyspark.sql import SparkSession, functions as F
spark = SparkSession.builder.remote(sys.argv[1]).create()
sales = spark.range(0, ${ROWS}, 1, ${PARTITIONS}).selectExpr(*${JSON.stringify(COLUMNS)})
def spread(amounts):
    low, high = float("inf"), float("-inf")
    for amount in amounts:
        low, high = min(low, amount), max(high, amount)
    return high - low
class Spread:
    low, high = float("inf"), float("-inf")
    def eval(self, row):
        self.low, self.high = min(self.low, row["amount"]), max(self.high, row["amount"])
    def terminate(self):
        yield (self.high - self.low,)
spark.udtf.register("spread", F.udtf(Spread, returnType="s double"))
sales.select("name", "amount").createOrReplaceTempView("sales")
weigh = F.udf(lambda name, amount: amount * len(name), "double")
jobs = {
    "a UDF": lambda: sales.select(F.sum(weigh("name", "amount"))),
    "a UDTF for each group": lambda: spark.sql("SELECT sum(s) FROM spread(TABLE(sales) PARTITION BY name)"),
    "a UDF over collect_list": lambda: sales.groupBy("name").agg(F.udf(spread, "double")(F.collect_list("amount")).alias("s")).select(F.sum("s")),
}
runs = []
for _ in range(${RUNS + 1}):
    start = time.perf_counter()
    answer = jobs[sys.argv[2]]().first()[0]
    runs.append({"answer": answer, "seconds": time.perf_counter() - start})
    if runs[-1]["seconds"] > ${LONG_SECONDS}:
        break
spark.stop()
print(json.dumps(runs))`;

async function javascriptRuns(spark, job) {
  const runs = [];
  while (runs.length <= RUNS) {
    const start = performance.now();
    const { total } = await job(
      spark
        .range(0, ROWS, 1, PARTITIONS)
        .selectExpr(...COLUMNS)
        .as(Sale),
    ).first();
    runs.push({ answer: total, seconds: (performance.now() - start) / 1000 });
  }
  return runs;
}

/** The first run warms up the JVMs and the workers. */
function median(runs) {
  const times = runs.slice(Math.min(1, runs.length - 1)).map(({ seconds }) => seconds);
  return times.sort((a, b) => a - b)[times.length >> 1];
}

const server = await startSpark("local-cluster[2,1,1024]");
const spark = SparkSession.builder().remote(server.url).create();
try {
  console.log(`${ROWS} rows on local-cluster[2,1,1024]; the median of ${RUNS} runs, in seconds`);
  console.log("| Job | In PySpark | flintset | PySpark | Multiple |\n| --- | --- | --- | --- | --- |");
  for (const [name, job] of Object.entries(JOBS)) {
    const ours = await javascriptRuns(spark, job);
    for (const [index, peer] of PEERS[name].entries()) {
      const theirs = JSON.parse(await runPython(PYSPARK, server.url, peer));
      if (ours[0].answer !== theirs[0].answer)
        throw new Error(`${name} gave ${ours[0].answer}, and PySpark ${theirs[0].answer}`);
      const figures = [median(ours), median(theirs), median(ours) / median(theirs)].map((figure) => figure.toFixed(2));
      console.log(`| ${name} | ${peer} | ${figures.join(" | ")} |`);
      if (index === 0 && median(ours) > median(theirs)) process.exitCode = 1;
    }
  }
} finally {
  await spark.stop();
  await server.stop();
}
