// Jobs larger than the memory limit: npm run bench:memory
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { openFlintset } from "./engines.js";

const [SMALL, LARGE] = [3_000_000, 30_000_000];
const [MAX_MEGABYTES, MAX_SLOWDOWN] = [768, 20];

/** A prime step that does not divide the count visits every number once, in a scattered order. */
const table = (rows) =>
  `(SELECT id, id * 7368787 % ${rows} AS k, concat('key-', id * 7368787 % ${rows}) AS name FROM range(${rows}))`;

const JOBS = {
  async sort(spark, rows) {
    const inPlace = spark
      .sql(`SELECT k, name FROM ${table(rows)} ORDER BY k`)
      .filter((row) => row.get(0) % 1000 === 0 && row.get(1) === `key-${row.get(0)}`);
    const keys = await inPlace.map((row) => row.get(0)).collect();
    return keys.length === rows / 1000 && keys.every((key, index) => key === index * 1000);
  },
  async group(spark, rows) {
    const row = await spark
      .sql(`SELECT count(*), sum(total) FROM (SELECT name, sum(id) AS total FROM ${table(rows)} GROUP BY name)`)
      .first();
    return row.get(0) === rows && row.get(1) === (rows * (rows - 1)) / 2;
  },
  async join(spark, rows) {
    const row = await spark
      .sql(`SELECT count(*), sum(a.id + b.id) FROM ${table(rows)} a JOIN ${table(rows)} b ON a.name = b.name`)
      .first();
    return row.get(0) === rows && row.get(1) === rows * (rows - 1);
  },
};

const [job, rows] = process.argv.slice(2);
if (job) {
  const spark = await openFlintset(undefined, { "flintset.memory.limit": "256m" });
  const start = performance.now();
  if (!(await JOBS[job](spark, Number(rows)))) throw new Error(`${job} gave a wrong answer`);
  console.log(
    JSON.stringify({ seconds: (performance.now() - start) / 1000, megabytes: process.resourceUsage().maxRSS / 1024 }),
  );
} else {
  console.log(
    "| Job under a 256 MB limit | 3M rows | 30M rows | Multiple | Peak memory | Target |\n| --- | --- | --- | --- | --- | --- |",
  );
  for (const name of Object.keys(JOBS)) {
    const [small, large] = [SMALL, LARGE].map((size) =>
      JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), name, String(size)])),
    );
    const slowdown = large.seconds / small.seconds;
    const verdict = slowdown <= MAX_SLOWDOWN && large.megabytes <= MAX_MEGABYTES ? "met" : "missed";
    console.log(
      `| ${name} | ${small.seconds.toFixed(1)} s | ${large.seconds.toFixed(1)} s | ${slowdown.toFixed(1)} | ${large.megabytes.toFixed(0)} MB | ${verdict} |`,
    );
  }
}
