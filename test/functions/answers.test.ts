// Each file in answers/ lists expressions or queries with what Spark gave for them.
import { readdirSync, readFileSync } from "node:fs";
import { SparkError, SparkSession } from "flintset";
import { afterAll, describe, expect, test } from "vitest";
import { resultText } from "./support.js";

const FOLDER = new URL("answers/", import.meta.url);
const ansi = SparkSession.builder().create();
const legacy = SparkSession.builder().config("spark.sql.ansi.enabled", "false").create();
afterAll(() => Promise.all([ansi.stop(), legacy.stop()]));

/** The first column's type and the values, or the error's condition. ERROR stands for one that Spark leaves unnamed. */
async function answer(spark: SparkSession, text: string, expected: string): Promise<string> {
  const query = text.startsWith("SELECT ") ? text : `SELECT ${text}`;
  try {
    const [first] = (await spark.sql(query).schema()).fields;
    return `${first.dataType.simpleString()} ${await resultText(spark, query)}`.trimEnd();
  } catch (error) {
    if (!(error instanceof SparkError) || error.condition === "INTERNAL_ERROR") throw error;
    return expected === "ERROR" ? expected : error.condition.split(".")[0];
  }
}

describe.each(readdirSync(FOLDER))("%s", (file) => {
  const lines = readFileSync(new URL(file, FOLDER), "utf8").split("\n");
  for (const line of lines.filter((text) => text !== "" && !text.startsWith("#"))) {
    const [text, expected, withoutAnsi = expected] = line.split(" => ");
    test(text, async () => {
      expect(await answer(ansi, text, expected)).toBe(expected.trimEnd());
      expect(await answer(legacy, text, withoutAnsi)).toBe(withoutAnsi.trimEnd());
    });
  }
});
