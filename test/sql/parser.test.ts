import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseExpression, parseName, parseSchema, parseStatement, parseStatements } from "../../src/sql/index.js";
import { SparkError } from "../../src/types/errors.js";
import { typeName } from "../../src/types/sql-type.js";

const shape = (node: unknown): string => JSON.stringify(node, (key, value) => (key === "at" ? undefined : value));
const many = (count: number, item: string, between: string): string => Array(count).fill(item).join(between);

describe("expressions", () => {
  test.each([
    ["a + b * c", "a + (b * c)"],
    ["a - b - c", "(a - b) - c"],
    ["a | b ^ c & d << 1", "a | (b ^ (c & (d << 1)))"],
    ["NOT a = b OR c AND d", "(NOT (a = b)) OR (c AND d)"],
    ["a != b", "NOT a = b"],
    ["a IS DISTINCT FROM b", "NOT a <=> b"],
    ["a NOT LIKE ALL ('x', 'y')", "NOT a LIKE 'x' AND NOT a LIKE 'y'"],
    ["CASE a WHEN 1 THEN 2 END", "CASE WHEN a = 1 THEN 2 END"],
    ["TRIM(LEADING 'x' FROM a)", "ltrim('x', a)"],
    ["a::array<array<int>>", "CAST(a AS ARRAY<ARRAY<INT> >)"],
    ["IDENTIFIER('t.' || 'a')", "t.a"],
    ["'it''s' '\\u0021'", '"it\'s!"'],
  ])("%s is %s", (written, meant) => expect(shape(parseExpression(written))).toBe(shape(parseExpression(meant))));

  test.each([
    ["-2147483648", "int", -2147483648],
    ["2147483648", "bigint", 2147483648],
    ["9223372036854775808", "decimal(19,0)", 9223372036854775808n],
    ["0.010", "decimal(3,3)", 10],
    ["1e2", "double", 100],
    ["INTERVAL 1 YEAR 2 MONTHS", "interval year to month", 14],
    ["INTERVAL -'1:30' MINUTE TO SECOND", "interval minute to second", -90e6],
  ])("%s is a %s", (text, type, value) => {
    const expr = parseExpression(text);
    expect(expr.kind === "literal" && [typeName(expr.type), expr.value]).toEqual([type, value]);
  });
});

test("names and schemas", () => {
  expect(parseName("db.`a.``b`")).toEqual(["db", "a.`b"]);
  expect(parseSchema("a INT NOT NULL")).toEqual(parseSchema("struct<a: int not null>"));
  expect(parseStatements("SELECT ';'; ; SET a=b")).toHaveLength(2);
});

test("an error has a line, a column and a caret", () => {
  expect(() => parseStatement("SELECT 1,\n  2 + )")).toThrow("(line 2, column 7)\n  2 + )\n      ^");
});

test.each([
  ["SELECT 128Y", "INVALID_NUMERIC_LITERAL_RANGE"],
  ["SELECT a, FROM t", "TRAILING_COMMA_IN_SELECT"],
  ["SELECT :a", "UNBOUND_SQL_PARAMETER"],
  ["DELETE FROM t", "UNSUPPORTED_FEATURE"],
])("%s fails with %s", (sql, condition) => expect(() => parseStatement(sql)).toThrow(`[${condition}]`));

test("long statements are flat", () => {
  expect(parseExpression(many(10_000, "a = 1", " OR "))).toHaveProperty("args.length", 10_000);
  expect(parseExpression(`a IN (${many(100_000, "1", ",")})`)).toHaveProperty("args.length", 100_001);
  expect(parseStatement(many(2_000, "SELECT 1", " UNION "))).toHaveProperty("plan.inputs.length", 2_000);
});

test.each([
  "(",
  "- ",
  "NOT ",
  "f(",
  "a[",
  "1 + ",
  "CASE WHEN ",
  "(SELECT ",
  "* FROM (SELECT ",
  "1 FROM a JOIN (b JOIN (",
  "x -> ",
])("%s repeated is refused without overflowing the stack", (piece) => {
  const repeated = piece.startsWith("1 FROM") ? `1 FROM ${"(a JOIN ".repeat(5_000)}` : piece.repeat(5_000);
  expect(() => parseStatement(`SELECT ${repeated} 1`)).toThrow("FAILED_TO_PARSE_TOO_COMPLEX");
});

test("mutated SQL parses or gives a SparkError", () => {
  const valid = [
    "WITH r ( n ) AS ( VALUES ( 1.5e3 ) UNION ALL SELECT /*+ COALESCE ( 1 ) */ n FROM r ) SELECT * EXCEPT ( a ) FROM r LIMIT 1",
    "SELECT sum ( a ) FILTER ( WHERE b IN ( 1Y , 2BD ) ) OVER ( ORDER BY c ROWS 1 PRECEDING ) FROM t GROUP BY CUBE ( a , b )",
    "SELECT CAST ( a AS MAP < INT , DECIMAL ( 3 , 1 ) > ) , INTERVAL '1 2' DAY TO HOUR , X'1F' , TRIM ( BOTH 'x' FROM s ) , x -> x [ 0 ]",
    "SELECT 1 FROM a LEFT JOIN b USING ( k ) PIVOT ( max ( v ) FOR k IN ( 1 AS one ) ) , c TABLESAMPLE ( 5 PERCENT )",
    "CREATE TABLE t ( a CHAR ( 2 ) DEFAULT 'x' ) USING csv OPTIONS ( sep ';' ) ; SET TIME ZONE INTERVAL 1 HOUR",
  ];
  for (const sql of valid) expect(parseStatements(sql)).not.toEqual([]);
  const word = fc.oneof(fc.constantFrom(...valid.join(" ").split(" ")), fc.string({ maxLength: 3 }));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), word), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom(...valid), edits, (sql, changes) => {
    const words = sql.split(" ");
    for (const [at, count, added] of changes) words.splice(at % words.length, count, added);
    try {
      parseStatements(words.join(" "));
    } catch (error) {
      expect(error).toBeInstanceOf(SparkError);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 3_000 });
});
