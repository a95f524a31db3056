// Makes the benchmarks' files, once, in bench/data. Every value follows from its row's number.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { openDuckDb } from "./engines.js";

export const dataPath = (name) => fileURLToPath(new URL(`data/${name}`, import.meta.url));

const pick = (salt, count) => `(hash(i * 16 + ${salt}) % ${count})::INT`;

const ORDERS = `SELECT i::INT AS id, 'region-' || ${pick(1, 100)} AS region, 'product-' || ${pick(2, 1000)} AS product,
  1 + ${pick(3, 20)} AS quantity, ${pick(4, 100000)} / 100 AS price FROM range(3000000) t(i)`;

const VISITS = `SELECT id, 'https://shop-' || (page % 1000) || '.example/items/' || page || '?ref=home' AS url, product,
  quantity, price FROM (SELECT *, id::BIGINT * 7919 % 900000 AS page FROM (${ORDERS}))`;

// The shape of db-benchmark's G1_1e7_1e2_0_0.
const GROUPS = `SELECT printf('id%03d', 1 + ${pick(1, 100)}) AS id1, printf('id%03d', 1 + ${pick(2, 100)}) AS id2,
  printf('id%010d', 1 + ${pick(3, 100000)}) AS id3, 1 + ${pick(4, 100)} AS id4, 1 + ${pick(5, 100)} AS id5,
  1 + ${pick(6, 100000)} AS id6, 1 + ${pick(7, 5)} AS v1, 1 + ${pick(8, 15)} AS v2,
  ${pick(9, 100000000)} / 1000000 AS v3 FROM range(10000000) t(i)`;

const FILES = {
  "orders.csv": [ORDERS, "FORMAT csv, HEADER"],
  "orders.jsonl": [ORDERS, "FORMAT json"],
  "orders.parquet": [ORDERS, "FORMAT parquet, COMPRESSION snappy"],
  "visits.parquet": [VISITS, "FORMAT parquet, COMPRESSION snappy"],
  "groups.parquet": [GROUPS, "FORMAT parquet, COMPRESSION snappy"],
  "four.json": ["SELECT 'n' || i AS name, 20 + i AS age FROM range(4) t(i)", "FORMAT json"],
};

function makeTpch(folder) {
  const tools = dataPath("python");
  if (!existsSync(`${tools}/bin/tpchgen-cli`)) {
    execFileSync("python3", ["-m", "venv", tools]);
    execFileSync(`${tools}/bin/pip`, ["install", "--quiet", "tpchgen-cli"], { stdio: "inherit" });
  }
  execFileSync(`${tools}/bin/tpchgen-cli`, ["parquet", "-s", "1", `--output-dir=${folder}`]);
}

export async function makeData(name) {
  if (existsSync(dataPath(name))) return;
  mkdirSync(dataPath(""), { recursive: true });
  const partial = dataPath(`partial-${name}`);
  if (name === "tpch") makeTpch(partial);
  else await (await openDuckDb()).run(`COPY (${FILES[name][0]}) TO '${partial}' (${FILES[name][1]})`);
  renameSync(partial, dataPath(name));
}
