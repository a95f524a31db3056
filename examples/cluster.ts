// One job, with its functions and its Aggregator, in this process or on a Spark cluster.
//   flintset run examples/cluster.ts
//   flintset run --remote sc://localhost:15002 examples/cluster.ts
import { SparkSession } from "flintset";
import { z } from "zod";
import { trend } from "./trend.js";

const SENSORS = 3;
const Reading = z.object({ sensor: z.int(), x: z.number(), y: z.number() });

/** Made-up readings, so that the cluster needs no file: sensor n starts at 20, and drifts by n a step. */
function readingOf(id: number) {
  const [sensor, x] = [id % SENSORS, Math.floor(id / SENSORS)];
  return { sensor, x, y: 20 + sensor * x };
}

// Nothing here names the cluster: --remote, SPARK_REMOTE or the builder's remote() does.
const spark = SparkSession.builder().appName("drift").getOrCreate();
const drifts = await spark
  .range(30_000)
  .map(readingOf, Reading)
  .filter((reading) => reading.sensor > 0)
  .groupBy("sensor")
  .agg(() => ({ line: trend.toColumn() }))
  .orderBy("sensor")
  .collect();

for (const { sensor, line } of drifts)
  console.log(`sensor ${sensor}: ${line?.intercept.toFixed(2)} + ${line?.slope.toFixed(2)} a step`);
await spark.stop();
