// Plain SQL: sums, db-benchmark's group-by questions, and TPC-H.
import { readFileSync } from "node:fs";
import { dataPath } from "../data.js";
import { openDuckDb, openFlintset, openPolars } from "../engines.js";
import { openSpark } from "../spark.js";

const QUESTIONS = [
  ["SELECT id1, sum(v1) AS a FROM x GROUP BY id1", "a"],
  ["SELECT id1, id2, sum(v1) AS a FROM x GROUP BY id1, id2", "a"],
  ["SELECT id3, sum(v1) AS a, avg(v3) AS b FROM x GROUP BY id3", "ab"],
  ["SELECT id4, avg(v1) AS a, avg(v2) AS b, avg(v3) AS c FROM x GROUP BY id4", "abc"],
  ["SELECT id6, sum(v1) AS a, sum(v2) AS b, sum(v3) AS c FROM x GROUP BY id6", "abc"],
  ["SELECT id4, id5, median(v3) AS a, stddev(v3) AS b FROM x GROUP BY id4, id5", "ab"],
  ["SELECT id3, max(v1) - min(v2) AS a FROM x GROUP BY id3", "a"],
  [
    "SELECT id6, v3 AS a FROM (SELECT id6, v3, row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) AS place FROM x) t WHERE place <= 2",
    "a",
  ],
  ["SELECT id2, id4, pow(corr(v1, v2), 2) AS a FROM x GROUP BY id2, id4", "a"],
  [
    "SELECT id1, id2, id3, id4, id5, id6, sum(v3) AS a, count(*) AS b FROM x GROUP BY id1, id2, id3, id4, id5, id6",
    "ab",
  ],
];

/** As in db-benchmark, each answer is stored whole inside the engine, and its totals are what is compared. */
const totalsOf = (columns) =>
  `SELECT count(*) AS n, ${[...columns].map((name) => `sum(CAST(${name} AS DOUBLE)) AS ${name}`)} FROM answer`;
const valuesOf = (rows) => rows.map((row) => Array.from({ length: row.length }, (_, index) => row.get(index)));

function grouping(questions) {
  const file = dataPath("groups.parquet");
  return {
    async flintset() {
      const spark = await openFlintset();
      const x = spark.read.parquet(file).cache();
      await x.count();
      x.createOrReplaceTempView("x");
      return questions.map(([sql, columns]) => async () => {
        const answer = spark.sql(sql).cache();
        answer.createOrReplaceTempView("answer");
        const totals = valuesOf(await spark.sql(totalsOf(columns)).collect());
        answer.unpersist();
        return totals;
      });
    },
    async DuckDB() {
      const db = await openDuckDb();
      await db.run(`CREATE TABLE x AS FROM '${file}'`);
      return questions.map(([sql, columns]) => async () => {
        await db.run(`CREATE OR REPLACE TEMP TABLE answer AS ${sql}`);
        return (await db.runAndReadAll(totalsOf(columns))).getRows();
      });
    },
    async Polars() {
      const pl = await openPolars();
      const x = pl.readParquet(file);
      return questions.map(([sql, columns]) => async () => {
        const answer = await pl.SQLContext({ x }).execute(sql).collect();
        return (await pl.SQLContext({ answer }).execute(totalsOf(columns)).collect()).rows();
      });
    },
    async Spark() {
      const sql = await openSpark();
      await sql(`CACHE TABLE x AS SELECT * FROM parquet.\`${file}\``);
      return questions.map(([question, columns]) => async () => {
        await sql(`CACHE TABLE answer AS ${question}`);
        const totals = await sql(totalsOf(columns));
        await sql("DROP VIEW answer");
        return totals;
      });
    },
  };
}

const TABLES = ["customer", "lineitem", "nation", "orders", "part", "partsupp", "region", "supplier"];
const TPCH = readFileSync(new URL("../tpch-queries.sql", import.meta.url), "utf8")
  .split(";")
  .slice(0, -1);

async function tpch(sql, sourceOf) {
  for (const table of TABLES)
    await sql(`CREATE TEMPORARY VIEW ${table} AS SELECT * FROM ${sourceOf(dataPath(`tpch/${table}.parquet`))}`);
  return TPCH.map((query) => () => sql(query));
}

const sums = (title, question) => {
  const { flintset, DuckDB } = grouping([question]);
  return { title, data: ["groups.parquet"], engines: { flintset, DuckDB }, targets: { DuckDB: 3 } };
};

export const sqlJobs = {
  "sum-strings": sums("Sums over 10M cached rows, by 100 strings", QUESTIONS[0]),
  "sum-integers": sums("Sums over 10M cached rows, by 100,000 integers", QUESTIONS[4]),
  groupby: {
    title: "db-benchmark's ten group-by questions, 10M rows cached",
    data: ["groups.parquet"],
    engines: grouping(QUESTIONS),
    targets: { DuckDB: 2 },
  },
  tpch: {
    title: "TPC-H's 22 queries, scale 1, from Parquet",
    data: ["tpch"],
    engines: {
      async flintset() {
        const spark = await openFlintset();
        return tpch(
          async (sql) => valuesOf(await spark.sql(sql).collect()),
          (file) => `parquet.\`${file}\``,
        );
      },
      async DuckDB() {
        const db = await openDuckDb();
        return tpch(
          async (sql) => (await db.runAndReadAll(sql)).getRows(),
          (file) => `'${file}'`,
        );
      },
      Spark: async () => tpch(await openSpark(), (file) => `parquet.\`${file}\``),
    },
    targets: { DuckDB: 4 },
  },
};
