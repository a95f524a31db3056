import { readFileSync } from "node:fs";
import { SparkSession } from "flintset";
import { expect, test } from "vitest";

interface Answer {
  sql: string;
  text?: string | null;
  error?: string;
}

/** Each line of the file is an expression, with the text or the error that Spark 4 gave for it in this time zone. */
export function testAnswers(file: URL): void {
  const spark = SparkSession.builder().config("spark.sql.session.timeZone", "America/Los_Angeles").create();
  const lines = readFileSync(file, "utf8").trimEnd().split("\n");
  for (const { sql, text, error } of lines.map((line) => JSON.parse(line) as Answer)) {
    test(sql, async () => {
      const result = spark.sql(`SELECT CAST(v AS STRING) FROM (SELECT ${sql} AS v)`).collect();
      if (error) await expect(result).rejects.toThrow(`[${error}`);
      else expect((await result)[0].get(0)).toBe(text);
    });
  }
}
