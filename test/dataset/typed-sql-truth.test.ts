// Typed SQL gives the row types that it should, and every collected value has its type.
import fc from "fast-check";
import { expect, test } from "vitest";
import { findLies } from "./static-truth.js";
import { CLAIMS } from "./typed-sql-claims.js";

/** Each step reads `t`, and gives the columns id, n (a number), b (a bigint), d (a Decimal) and s (a string). */
const START = [
  "SELECT n AS id, long AS n, big AS b, price AS d, kind AS s FROM data",
  "SELECT n id, someN n, someBig b, price d, note s FROM data",
];

const { n, b, d, s } = fc.letrec<Record<"n" | "b" | "d" | "s" | "p", string>>((tie) => {
  /** Each `{n}` in a form becomes an expression of that kind. */
  const fill = (form: string): fc.Arbitrary<string> =>
    fc
      .tuple(...form.split(/[{}]/).map((part, index) => (index % 2 ? tie(part as "n") : fc.constant(part))))
      .map((parts) => parts.join(""));
  const oneOf = (leaf: string, ...forms: string[]): fc.Arbitrary<string> =>
    fc.oneof({ maxDepth: 1 }, fc.constant(leaf), ...forms.map(fill));
  return {
    n: oneOf(
      "n",
      "({n} + {n} * 1.5)",
      "({b} / 4)",
      "length({s})",
      "coalesce({n}, 0)",
      "CASE WHEN {p} THEN {n} END",
      "CAST({b} AS BIGINT)",
      "try_cast({s} AS INT)",
      "nullif({n}, 0)",
    ),
    b: oneOf(
      "b",
      "({b} * 2 - 1)",
      "abs({b})",
      "if({p}, {b}, 0)",
      "array({b})[0]",
      "greatest({b}, {b})",
      "(SELECT sum(tag) FROM keys)",
    ),
    d: oneOf("d", "({d} + {n})", "({b} - {d})", "{b}::decimal(12,2)", "round({d}, 1)", "nvl({d}, 1)"),
    s: oneOf("s", "upper({s})", "({s} || {b})", "ifnull({s}, 'none')", "CASE {n} WHEN 2 THEN 'x' ELSE {s} END"),
    p: oneOf("id > 1", "{s} IS NULL", "{n} < {d}", "{b} IN (3, 5)"),
  };
});

const AGGREGATES = "sum(n) n, max(b) b, avg(d) d, min(s) s";
const step = fc.oneof(
  fc.tuple(n, b, d, s).map(([n, b, d, s]) => `SELECT id, ${n} n, ${b} b, ${d} d, ${s} s FROM t`),
  fc.constantFrom(
    "SELECT * FROM t WHERE id > 5",
    `SELECT id, ${AGGREGATES} FROM t GROUP BY id`,
    `SELECT id, ${AGGREGATES} FROM t GROUP BY ROLLUP (id)`,
    `SELECT count(*) id, ${AGGREGATES} FROM t`,
    "SELECT id, sum(n) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 2 FOLLOWING) n, sum(b) OVER () b, d, lag(s) OVER (ORDER BY id) s FROM t",
    ...["INNER", "LEFT", "RIGHT", "FULL"].map(
      (kind) => `SELECT id, n, tag b, d, s FROM t ${kind} JOIN keys USING (id)`,
    ),
    "SELECT k.id, n, b, d, s FROM t FULL JOIN keys k ON k.id = t.id",
    "SELECT * FROM t UNION ALL SELECT id, NULL, tag, 0, 'key' FROM keys",
    "SELECT id, 0 n, 0 b, 0 d, NULL s FROM keys UNION SELECT * FROM t",
  ),
);

const query = fc
  .tuple(fc.constantFrom(...START), fc.array(step, { minLength: 1, maxLength: 3 }))
  .map(([start, steps]) => {
    const tables = steps.map((text, index) => `t${index + 1} AS (${text.replace("FROM t", `FROM t${index} t`)})`);
    return `WITH t0 AS (${start}), ${tables.join(", ")} SELECT * FROM t${steps.length}`;
  });

test("listed and generated queries", async () => {
  const generated = fc.sample(query, { seed: 7, numRuns: 40 }).map((sql) => [sql] as const);
  const calls = [...CLAIMS, ...generated].map(([sql, , values = ""]) => `db.sql(${JSON.stringify(sql)}, ${values})`);
  const { checked, lies } = await findLies(
    calls,
    CLAIMS.map(([, row]) => row),
  );
  expect(lies).toEqual([]);
  expect(checked).toBeGreaterThan(CLAIMS.length + 35);
}, 600_000);
