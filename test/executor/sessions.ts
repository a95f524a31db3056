import { SparkSession } from "flintset";
import { afterAll } from "vitest";

const SETTINGS = {
  "one thread": { "spark.master": "local[1]" },
  workers: { "spark.master": "local[2]", "flintset.parallel.minRows": 0 },
  spilling: { "spark.master": "local[1]", "flintset.memory.limit": "1k" },
  "workers and spilling": { "spark.master": "local[2]", "flintset.parallel.minRows": 0, "flintset.memory.limit": "1k" },
};

export function session(settings = {}) {
  const spark = SparkSession.builder().master("local[2]").config(settings).create();
  afterAll(() => spark.stop());
  return spark;
}

/** A session for each way of running a plan, by name. */
export const everyWay = () => Object.entries(SETTINGS).map(([name, settings]) => [name, session(settings)] as const);

export const valuesOf = async (frame) =>
  (await frame.collect()).map((row) => Array.from({ length: row.length }, (_, index) => row.get(index)));
