// Each engine is loaded only in the process that measures it, so that it counts towards no other's memory.
export const THREADS = Number(process.env.BENCH_THREADS ?? 2);

export async function openFlintset(threads = THREADS, settings = {}) {
  const { SparkSession } = await import("../dist/index.js");
  return SparkSession.builder().master(`local[${threads}]`).config(settings).create();
}

export async function openDuckDb() {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  return (await DuckDBInstance.create(":memory:", { threads: String(THREADS) })).connect();
}

export async function openPolars() {
  process.env.POLARS_MAX_THREADS = String(THREADS);
  return (await import("nodejs-polars")).default;
}
