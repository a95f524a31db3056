// Shows that a long session holds on to nothing: node --expose-gc many-queries.js. It counts through /proc, so on Linux.
import { readdirSync } from "node:fs";
import { openFlintset } from "./engines.js";

const [QUERIES, STEP] = [10_000, 2_000];
const spark = await openFlintset();
const people = ["Ada", "Grace", "Alan", "Edsger"].map((name, index) => ({ name, age: 20 + index }));

/** Every query differs from the others, so that each is compiled. */
function query(index) {
  const rows = spark.createDataset(people);
  rows.createOrReplaceTempView("people");
  if (index % 3 === 0) return rows.filter(({ age }) => age > index % 30).map(({ age }) => age + index);
  if (index % 3 === 1) return spark.sql(`SELECT name, sum(age + ${index}) FROM people GROUP BY 1 ORDER BY 1`);
  return spark.sql(`SELECT a.name FROM people a JOIN people b USING (age) WHERE a.name LIKE '%${index}'`);
}

const megabytes = (bytes) => `${(bytes / 2 ** 20).toFixed(0)} MB`;
console.log("\n| Queries | Heap | Resident | Open files | Threads |\n| --- | --- | --- | --- | --- |");
for (let index = 1; index <= QUERIES; index++) {
  await query(index).collect();
  if (index % STEP !== 0) continue;
  globalThis.gc();
  const { heapUsed, rss } = process.memoryUsage();
  const [files, threads] = ["fd", "task"].map((kind) => readdirSync(`/proc/self/${kind}`).length);
  console.log(`| ${index} | ${megabytes(heapUsed)} | ${megabytes(rss)} | ${files} | ${threads} |`);
}
