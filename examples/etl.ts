// Cleans a spreadsheet's export, and saves it as Parquet with a folder for each month.
//   flintset run examples/etl.ts OUTPUT_FOLDER
import { count, Decimal, SparkSession, sum, withSparkType } from "flintset";
import { z } from "zod";

// The file is Windows-1252 with semicolons, has a title above its headings, and writes 1.234,50 € and 31.01.2024.
// All of that is detected, so the schema only says what the values are.
const Payment = z.object({
  invoice: z.string(),
  "booked on": z.iso.date(),
  customer: z.string(),
  country: z.string(),
  amount: withSparkType(z.instanceof(Decimal), "decimal(12,2)"),
});

const [output = "payments"] = process.argv.slice(2);
const spark = SparkSession.builder().appName("etl").getOrCreate();

// Without this mode, the first bad record would be an error that names its line.
const payments = spark.read
  .schema(Payment)
  .csv(new URL("data/payments.csv", import.meta.url), { mode: "DROPMALFORMED" })
  .dropDuplicates("invoice")
  .withColumnRenamed("booked on", "day");

const Clean = Payment.omit({ "booked on": true }).extend({ day: z.iso.date(), month: z.string() });
await payments
  .map(
    (payment) => ({
      ...payment,
      customer: payment.customer.trim().replace(/\s+/g, " "),
      country: payment.country.trim().toUpperCase(),
      month: payment.day.slice(0, 7),
    }),
    Clean,
  )
  .write.mode("overwrite")
  .partitionBy("month")
  .parquet(output);

await spark.read
  .schema(Clean)
  .parquet(output)
  .groupBy("month", "country")
  .agg((c) => ({ payments: count(), total: sum(c.amount) }))
  .orderBy("month", "country")
  .show();
await spark.stop();
