import fc from "fast-check";
import { SparkError, SparkSession } from "flintset";
import { afterAll, expect, test } from "vitest";
import { setup, suites } from "./records.js";

const spark = SparkSession.builder().master("local[1]").create();
afterAll(() => spark.stop());

/** Recursion and range() are left out, since a small change to one can make a valid query of any size. */
const queries = suites
  .flatMap(({ records }) => records)
  .filter(({ sql, error }) => error === undefined && !/RECURSIVE|range\(/.test(sql))
  .map(({ sql }) => sql.match(/'[^']*'|`[^`]*`|[\w.]+|<=>|->|[<>|]\S|\S/g) ?? []);

/** Tokens of one kind can stand for each other, so swapping them gets many mutants past the parser. */
const kindOf = (token: string): string =>
  /^[A-Z]+$/.test(token) ? "keyword" : /^[\w'`]/.test(token) ? "operand" : "sign";
const tokens = [...new Set(queries.flat())];

const edit = fc.record({
  action: fc.constantFrom("drop", "insert", "replace", "replace", "replace", "borrow", "borrow", "borrow"),
  place: fc.nat(),
  pick: fc.nat(),
});

const mutant = fc
  .tuple(fc.constantFrom(...queries), fc.array(edit, { minLength: 1, maxLength: 2 }))
  .map(([query, edits]) => {
    const words = [...query];
    for (const { action, place, pick } of edits) {
      const at = place % words.length;
      const alike = (action === "borrow" ? query : tokens).filter((token) => kindOf(token) === kindOf(words[at]));
      words.splice(at, action === "insert" ? 0 : 1, ...(action === "drop" ? [] : [alike[pick % alike.length]]));
    }
    return words.join(" ");
  });

test("a mutated query gives an answer, or an error that blames the query", async () => {
  await spark.execute(setup);
  const faults: string[] = [];
  let answers = 0;
  for (const sql of fc.sample(mutant, { seed: 20_240_229, numRuns: 3000, unbiased: true })) {
    try {
      await spark.sql(sql).collect();
      answers++;
    } catch (error) {
      if (!(error instanceof SparkError) || error.condition === "INTERNAL_ERROR")
        faults.push(`${sql}: ${String(error)}`);
    }
  }
  expect(faults).toEqual([]);
  expect(answers).toBeGreaterThan(200);
});
