// A filter function, a key function and an Aggregator that calls a helper, over five columns.
import { dataPath } from "../data.js";
import { openDuckDb, openFlintset } from "../engines.js";

const TAX = 1.19;
const isLarge = (quantity, price) => quantity * price > 500;
const netOf = (quantity, price) => (quantity >= 10 ? 0.9 : 1) * quantity * price * TAX;
const hostOf = (url) => url.slice(8, url.indexOf("/", 8));

async function flintset(read, byHost = false, threads = undefined) {
  const [{ Aggregator }, { z }] = await Promise.all([import("../../dist/index.js"), import("zod")]);
  const spark = await openFlintset(threads);
  const key = byHost ? { url: z.string() } : { region: z.string() };
  const Order = z.object({ id: z.int32(), ...key, product: z.string(), quantity: z.int32(), price: z.number() });
  const meanNet = Aggregator.from({
    bufferEncoder: z.object({ total: z.number(), count: z.int() }),
    outputEncoder: z.number(),
    zero: () => ({ total: 0, count: 0 }),
    reduce(buffer, order) {
      buffer.total += netOf(order.quantity, order.price);
      buffer.count++;
      return buffer;
    },
    merge: (a, b) => ({ total: a.total + b.total, count: a.count + b.count }),
    finish: ({ total, count }) => total / count,
  });
  const keyOf = byHost ? (order) => hostOf(order.url) : (order) => order.region;
  return [
    () =>
      read(spark, Order)
        .filter((order) => isLarge(order.quantity, order.price))
        .groupByKey(keyOf)
        .agg(meanNet.toColumn())
        .collect(),
  ];
}

/** DuckDB has no aggregates in JavaScript, so it calls the same functions as scalars and averages by itself. */
async function duckdb(source, key = "region") {
  const { BOOLEAN, DOUBLE, DuckDBScalarFunction, INTEGER, VARCHAR } = await import("@duckdb/node-api");
  const db = await openDuckDb();
  const register = (name, parameterTypes, returnType, mainFunction) =>
    db.registerScalarFunction(DuckDBScalarFunction.create({ name, parameterTypes, returnType, mainFunction }));
  const ofTwo = (f) => (_, input, output) => {
    const [a, b, rows] = [input.getColumnVector(0), input.getColumnVector(1), input.rowCount];
    for (let row = 0; row < rows; row++) output.setItem(row, f(a.getItem(row), b.getItem(row)));
    output.flush();
  };
  register("is_large", [INTEGER, DOUBLE], BOOLEAN, ofTwo(isLarge));
  register("net_of", [INTEGER, DOUBLE], DOUBLE, ofTwo(netOf));
  register("host_of", [VARCHAR], VARCHAR, (_, input, output) => {
    const [urls, rows] = [input.getColumnVector(0), input.rowCount];
    for (let row = 0; row < rows; row++) output.setItem(row, hostOf(urls.getItem(row)));
    output.flush();
  });
  const sql = `SELECT ${key}, avg(net_of(quantity, price)) FROM ${source} WHERE is_large(quantity, price) GROUP BY 1`;
  return [async () => (await db.runAndReadAll(sql)).getRows()];
}

async function arquero(load) {
  const aq = await import("arquero");
  return [
    async () =>
      (await load(aq))
        .filter(aq.escape((order) => isLarge(order.quantity, order.price)))
        .derive({ net: aq.escape((order) => netOf(order.quantity, order.price)) })
        .groupby("region")
        .rollup({ mean: aq.op.mean("net") })
        .objects()
        .map(Object.values),
  ];
}

function ordersInMemory() {
  const names = (prefix, length) => Array.from({ length }, (_, index) => `${prefix}-${index}`);
  const [regions, products] = [names("region", 100), names("product", 1000)];
  return Array.from({ length: 2_000_000 }, (_, id) => ({
    id,
    region: regions[(id * 7919) % 100],
    product: products[(id * 613) % 1000],
    quantity: 1 + ((id * 31) % 19),
    price: ((id * 104729) % 99991) / 100,
  }));
}

const COLUMNS = "columns = {id: 'INT', region: 'VARCHAR', product: 'VARCHAR', quantity: 'INT', price: 'DOUBLE'}";
const from = (format, file) => (spark, Order) => spark.read.schema(Order)[format](dataPath(file));

export const userCodeJobs = {
  csv: {
    title: "Functions and an Aggregator, 3M rows of CSV",
    data: ["orders.csv"],
    engines: {
      flintset: () => flintset(from("csv", "orders.csv")),
      "local[1]": () => flintset(from("csv", "orders.csv"), false, 1),
      DuckDB: () => duckdb(`read_csv('${dataPath("orders.csv")}', header = true, ${COLUMNS})`),
      Arquero: () =>
        arquero((aq) =>
          aq.loadCSV(dataPath("orders.csv"), {
            autoType: false,
            parse: { id: Number, quantity: Number, price: Number },
          }),
        ),
    },
    targets: { DuckDB: 1, Arquero: 1 / 5, "local[1]": 1 / 1.5 },
  },
  json: {
    title: "The same from JSON Lines",
    data: ["orders.jsonl"],
    engines: {
      flintset: () => flintset(from("json", "orders.jsonl")),
      DuckDB: () => duckdb(`read_json('${dataPath("orders.jsonl")}', format = 'newline_delimited', ${COLUMNS})`),
    },
    targets: { DuckDB: 1.25 },
  },
  parquet: {
    title: "The same from Parquet",
    data: ["orders.parquet"],
    engines: {
      flintset: () => flintset(from("parquet", "orders.parquet")),
      DuckDB: () => duckdb(`'${dataPath("orders.parquet")}'`),
    },
    targets: { DuckDB: 1.5 },
  },
  urls: {
    title: "The same, keyed by a function of 900,000 URLs",
    data: ["visits.parquet"],
    engines: {
      flintset: () => flintset(from("parquet", "visits.parquet"), true),
      DuckDB: () => duckdb(`'${dataPath("visits.parquet")}'`, "host_of(url)"),
    },
    targets: { DuckDB: 0.25 },
  },
  array: {
    title: "The same on 2M objects, with the schema checked",
    data: [],
    engines: {
      flintset: (orders = ordersInMemory()) => flintset((spark, Order) => spark.createDataset(orders, Order)),
      Arquero: (orders = ordersInMemory()) => arquero((aq) => aq.from(orders)),
    },
    targets: { Arquero: 0.33 },
  },
};
