import { Aggregator, SparkSession } from "flintset";
import { z } from "zod";

const Order = z.object({ id: z.int(), region: z.string(), product: z.string(), quantity: z.int(), price: z.number() });
type Order = z.infer<typeof Order>;

const spark = SparkSession.builder().master("local[*]").getOrCreate();
const orders = spark.read.schema(Order).csv(new URL("data/orders.csv", import.meta.url).href);

// Plain functions. On large data they run on every core, with the helpers that they call.
const netOf = (order: Order) => order.quantity * order.price * (order.quantity >= 10 ? 0.9 : 1);
const revenue = Aggregator.from({
  bufferEncoder: z.number(),
  outputEncoder: z.number(),
  zero: () => 0,
  reduce: (total, order: Order) => total + netOf(order),
  merge: (a, b) => a + b,
  finish: (total) => Math.round(total * 100) / 100,
});

await orders
  .filter((order) => order.quantity > 1)
  .groupByKey((order) => order.region)
  .agg(revenue.toColumn().name("revenue"))
  .show();

orders.createOrReplaceTempView("orders");
await spark.sql("SELECT product, sum(quantity) AS sold FROM orders GROUP BY product ORDER BY sold DESC").show();
await spark.stop();
