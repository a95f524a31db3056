// The main job, for a program that has loaded flintset and Zod in its own way. It prints its results as JSON.
module.exports = async function job({ Aggregator, SparkSession }, { z }) {
  const spark = SparkSession.builder().master("local[2]").getOrCreate();
  const Order = z.object({ region: z.string(), quantity: z.int(), price: z.number() });
  const orders = spark.read.schema(Order).csv("orders.csv");

  const netOf = (order) => order.quantity * order.price;
  const revenue = Aggregator.from({
    bufferEncoder: z.number(),
    outputEncoder: z.number(),
    zero: () => 0,
    reduce: (total, order) => total + netOf(order),
    merge: (a, b) => a + b,
    finish: (total) => total,
  });
  const byRegion = orders
    .filter((order) => order.quantity > 1)
    .groupByKey((order) => order.region)
    .agg(revenue.toColumn());

  orders.createOrReplaceTempView("orders");
  const results = {
    revenue: Object.fromEntries(await byRegion.collect()),
    sold: (await spark.sql("SELECT sum(quantity) FROM orders").first()).get(0),
    plan: await byRegion.explainString({ analyze: true }),
  };
  console.log(JSON.stringify(results));
  await spark.stop();
};
