import fc from "fast-check";
import { expect, test } from "vitest";
import { SqlText } from "../../src/connect/statements.js";
import { stringSql } from "../../src/connect/translate/sql-text.js";
import { tokenize } from "../../src/sql/lexer.js";

test.each([
  ["/* insert into */ (SELECT 1);", true],
  ["WITH a AS (SELECT 1) SELECT 'insert into', `update`, insert FROM a", true],
  ["FROM t |> SET a = 1", true],
  ["WITH a AS (SELECT 1) INSERT INTO t SELECT * FROM a", false],
  ["WITH a AS (SELECT 1) UPDATE db.t x SET b = 1", false],
  ["FROM t INSERT OVERWRITE TABLE u SELECT *", false],
  ["OPTIMIZE t", false],
])("whether %s is a query", (text, expected) => expect(new SqlText(text).isQuery).toBe(expected));

test.each([
  ["CREATE OR REPLACE TEMP VIEW `my view` AS SELECT 1", "my view"],
  ["drop view if exists v", "v"],
  ["DROP TABLE db.v", undefined],
  ["CREATE TABLE v (a INT)", undefined],
])("the view that %s changes", (text, expected) => expect(new SqlText(text).changedView).toBe(expected));

test("the tables of a query are not its columns", () => {
  expect(new SqlText("SELECT a, b FROM t WHERE a IN (SELECT b FROM u)").tables().sort()).toEqual(["t", "u"]);
});

test("statements share out the positional parameters", () => {
  const parameters = [1, 2, 3].map((value) => ({ kind: "literal", value, type: { kind: "int" } }) as const);
  const parts = new SqlText("SELECT ?, ';?';; SELECT ?, ?;", parameters).statements();
  expect(parts.map(({ text, parameters }) => [text.trim(), parameters])).toEqual([
    ["SELECT ?, ';?'", parameters.slice(0, 1)],
    ["SELECT ?, ?", parameters.slice(1)],
  ]);
});

test("any text is one string in SQL, with nothing for the server to substitute", () => {
  const texts = fc.string({ unit: fc.constantFrom(..."'\"\\${}\n\0u0é😀") });
  fc.assert(
    fc.property(texts, (text) => {
      expect(tokenize(stringSql(text)).map((token) => token.text)).toEqual([text, ""]);
      expect(stringSql(text)).not.toContain("$");
    }),
    { seed: 8 },
  );
});
