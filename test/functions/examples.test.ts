import { readFileSync } from "node:fs";
import { SparkSession } from "flintset";
import { afterAll, expect, test } from "vitest";
import { functionDocs } from "../../scripts/function-docs.js";
import { PAGE, referencePage } from "../../scripts/function-reference.js";
import { findSqlFunction, sqlFunctionNames } from "../../src/functions/registry.js";
import { resultText } from "./support.js";

const spark = SparkSession.builder().create();
afterAll(() => spark.stop());
const docs = await functionDocs();

test("every function that SQL can call has a sentence and an example", () => {
  const documented = docs.filter(
    ({ summary, examples, isAlias }) => !isAlias && summary.endsWith(".") && examples.length > 0,
  );
  const definitions = new Set(documented.map(({ definition }) => definition));
  expect(sqlFunctionNames().filter((name) => !definitions.has(findSqlFunction(name)))).toEqual([]);
});

test.each(docs.flatMap(({ examples }) => examples.map(({ sql, result }) => [sql, result])))(
  "%s",
  async (sql, result) => {
    expect((await resultText(spark, sql)).trimEnd()).toBe(result);
  },
);

test("docs/functions.md is what `npm run docs:functions` writes", async () => {
  expect(readFileSync(PAGE, "utf8")).toBe(await referencePage());
});
