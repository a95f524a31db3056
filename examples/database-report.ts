// Joins a database's table to a file, and saves the report as another table.
//   DATABASE_URL='jdbc:postgresql://localhost/shop?user=…&password=…' flintset run examples/database-report.ts
// The database needs a table products (product, category, cost), and the package pg or mysql2 must be installed.
import { SparkSession, sum } from "flintset";
import { z } from "zod";

const url = process.env.DATABASE_URL;
if (!url) throw new Error("Set DATABASE_URL to a JDBC URL.");

const Product = z.object({ product: z.string(), category: z.string(), cost: z.number() });
const Order = z.object({ product: z.string(), quantity: z.int(), price: z.number() });

const spark = SparkSession.builder().appName("margins").getOrCreate();
// The database applies this filter, and sends only the columns that are used.
const products = spark.read
  .schema(Product)
  .jdbc(url, "products")
  .where((c) => c.cost.gt(0));

await spark.read
  .schema(Order)
  .csv(new URL("data/orders.csv", import.meta.url))
  .join(products, "product")
  .groupBy("category")
  .agg((c) => ({ sold: sum(c.quantity), margin: sum(c.price.minus(c.cost).multiply(c.quantity)) }))
  .write.mode("overwrite")
  .jdbc(url, "margins");

await spark.read.jdbc(url, "margins").orderBy("category").show();
await spark.stop();
