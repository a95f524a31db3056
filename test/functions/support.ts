import type { SparkSession } from "flintset";

/** A query's values as Spark casts them to text, with ` | ` between columns and ` ; ` between rows. */
export async function resultText(spark: SparkSession, query: string): Promise<string> {
  const names = (await spark.sql(query).columns()).map((_, index) => `c${index}`);
  const texts = names.map((name) => `coalesce(CAST(${name} AS STRING), 'NULL')`);
  const rows = await spark.sql(`SELECT ${texts.join(", ")} FROM (${query}) AS result(${names.join(", ")})`).collect();
  return rows.map((row) => row.toSeq().join(" | ")).join(" ; ");
}
