import { beforeAll, describe, expect, test } from "vitest";
import { keepOnly } from "../../src/plan/analyzer/nodes.js";
import { estimateRows } from "../../src/plan/estimate.js";
import type { Plan } from "../../src/plan/plan.js";
import { TABLES } from "./random-queries.js";
import { analyzed, applyChecked, engine, nodesOf, optimized, run, shapeOf } from "./support.js";

const shape = async (sql: string): Promise<string> => shapeOf(await optimized(sql));
const rows = async (sql: string): Promise<unknown[]> => run(await optimized(sql));
const joinTypes = async (sql: string): Promise<string[]> =>
  nodesOf(await optimized(sql), "join").map(({ type }) => type);

/** The kinds of the nodes that the filters stand on. */
const filtered = async (sql: string): Promise<string[]> =>
  nodesOf(await optimized(sql), "filter").map(({ inputs }) => inputs[0].kind);

beforeAll(() => engine.execute(TABLES.join(";")));

describe("the checks of rules", () => {
  test("name one that changes the schema", async () => {
    const dropColumn = (plan: Plan): Plan => keepOnly(plan, plan.output.slice(1));
    const plan = await analyzed("SELECT * FROM t0");
    expect(() => applyChecked(dropColumn, plan)).toThrow("dropColumn changes the schema");
  });

  test("name one that never settles", async () => {
    const addLimit = (plan: Plan): Plan => ({
      kind: "limit",
      inputs: [plan],
      limit: 9,
      offset: 0,
      output: plan.output,
    });
    const plan = await analyzed("SELECT * FROM t0");
    expect(() => applyChecked(addLimit, plan)).toThrow("addLimit never settles");
  });
});

describe("unnestSubqueries", () => {
  test.each([
    ["EXISTS (SELECT * FROM t1 WHERE t1.a = t0.a)", "semi"],
    ["NOT EXISTS (SELECT * FROM t1 WHERE t1.a < t0.a)", "anti"],
    ["a IN (SELECT a FROM t1 WHERE t1.b = t0.b GROUP BY a)", "semi"],
    ["a NOT IN (SELECT a FROM t1)", "mark"],
    ["a = (SELECT b FROM t1 WHERE t1.a = t0.a ORDER BY c LIMIT 1)", "single"],
    ["a > (SELECT max(b) FROM t1 WHERE t1.a = t0.a)", "inner"],
  ])("%s needs only a %s join", async (condition, type) => {
    expect(await joinTypes(`SELECT * FROM t0 WHERE ${condition}`)).toEqual([type]);
  });

  test("counts no rows as 0", async () => {
    const counts = (sign: string): string =>
      `SELECT (SELECT count(*) FROM t2 WHERE t2.a ${sign} id) FROM range(4) ORDER BY id`;
    expect(await rows(counts("="))).toEqual([[1], [1], [2], [0]]);
    expect(await rows(counts("<"))).toEqual([[0], [1], [2], [4]]);
  });

  test("refuses a second row of a scalar subquery", async () => {
    await expect(rows("SELECT (SELECT b FROM t2 WHERE a = id) FROM range(3)")).rejects.toThrow(
      "SCALAR_SUBQUERY_TOO_MANY_ROWS",
    );
  });

  test("gives false for an unknown IN or NOT IN, as Spark does", async () => {
    const list = "(SELECT * FROM VALUES (1), (NULL))";
    expect(await rows(`SELECT id IN ${list}, id NOT IN ${list} FROM range(1, 3)`)).toEqual([
      [true, false],
      [false, false],
    ]);
  });

  test("draws the outer rows' random values once", async () => {
    const sql = "SELECT (SELECT count(*) FROM range(5) WHERE id < r + 10) FROM (SELECT rand() r FROM range(2))";
    expect(await rows(sql)).toEqual([[5], [5]]);
  });
});

describe("foldConstants and simplifyExpressions", () => {
  test.each([
    ["id > 1 + 2", "(id > 3)"],
    ["NOT NOT (id > 3) AND 1 = 1", "(id > 3)"],
    ["CASE WHEN 1 > 2 THEN id < 0 ELSE id > 3 END", "(id > 3)"],
    ["int(id) > 1L + 2", "(cast(id as int) > 3)"],
    ["(id > 3 AND id < 9) OR id > 3", "(id > 3)"],
  ])("%s", async (written, simple) => {
    expect((await shape(`SELECT * FROM range(9) WHERE ${written}`)).split("\n")[0]).toBe(`Filter ${simple}`);
  });

  test("leave an error that is never reached", async () => {
    expect(await rows("SELECT if(id < 5, id, 1 div 0) FROM range(2)")).toEqual([[0], [1]]);
    expect(await rows("SELECT 1 div 0 FROM range(2) WHERE id > 5")).toEqual([]);
  });
});

describe("pushDownFilters", () => {
  test.each([
    "SELECT * FROM (SELECT id AS k, count(*) FROM range(9) GROUP BY id) WHERE k > 3",
    "SELECT * FROM (SELECT id, rank() OVER (PARTITION BY id ORDER BY -id) FROM range(9)) WHERE id > 3",
    "SELECT * FROM (SELECT id FROM range(9) UNION ALL SELECT id FROM range(5) ORDER BY id) WHERE id > 3",
    "SELECT * FROM range(9) a, range(9) b WHERE a.id = b.id AND a.id > 3",
  ])("reaches the source in %s", async (sql) => {
    expect(await filtered(sql)).toEqual(nodesOf(await analyzed(sql), "range").map(() => "range"));
  });

  test("finds the keys and the tests of each side in an OR", async () => {
    const sql =
      "SELECT * FROM range(9) a, range(9) b WHERE (a.id = b.id AND a.id < 2 AND b.id > 0) OR (a.id = b.id AND a.id > 7 AND b.id < 9)";
    expect(await shape(sql)).toContain("Join inner ((id = id) AND");
    expect(await filtered(sql)).toEqual(["range", "range"]);
  });

  test.each([
    ["t1.b > 0", "right"],
    ["t0.b + t1.b > 0", "inner"],
    ["t1.b IS NULL", "full"],
    ["coalesce(t1.b, 1) > 0", "full"],
  ])("a full join under %s is %s", async (condition, type) => {
    expect(await joinTypes(`SELECT * FROM t0 FULL JOIN t1 ON t0.a = t1.a WHERE ${condition}`)).toEqual([type]);
  });

  test.each([
    "SELECT a.id FROM range(3) a JOIN range(1, 3) b ON a.id = b.id WHERE 2 div a.id = 1",
    "SELECT id FROM range(3) WHERE id IN (SELECT id FROM range(1, 3)) AND 2 div id = 1",
    "SELECT id FROM (SELECT * FROM range(3) WHERE nullif(id, 0) > 0) WHERE 2 div id = 1",
  ])("shows a division no more rows in %s", async (sql) => {
    expect(await rows(sql)).toEqual([[2]]);
  });

  test("keeps the draws of a seeded rand()", async () => {
    const sql = "SELECT * FROM (SELECT id, rand(7) FROM range(0, 9, 1, 1)) WHERE id > 5";
    expect(await rows(sql)).toEqual(await run(await analyzed(sql)));
  });
});

test("removeEmptyRelations keeps an aggregate's row and an outer join's padding", async () => {
  const sql = "SELECT count(*), count(e.a) FROM t0 LEFT JOIN (SELECT * FROM t1 WHERE false) e ON t0.a = e.a";
  expect(await joinTypes(sql)).toEqual([]);
  expect(await rows(sql)).toEqual([[6, 0]]);
  expect(await rows("SELECT count(*) FROM (SELECT * FROM t0 LIMIT 0)")).toEqual([[0]]);
});

test("dropNeedlessSorts drops only a sort that cannot show", async () => {
  expect(await shape("SELECT count(*) FROM (SELECT * FROM t0 ORDER BY a)")).not.toContain("Sort");
  expect(await shape("SELECT first(b) FROM (SELECT * FROM t0 ORDER BY a)")).toContain("Sort");
});

test("pruneColumns leaves out columns, aggregates and windows", async () => {
  const plan = await optimized("SELECT a FROM (SELECT a, max(b), rank() OVER (ORDER BY a) FROM t0 GROUP BY a)");
  expect(nodesOf(plan, "window")).toEqual([]);
  expect(nodesOf(plan, "aggregate")[0].aggregates).toEqual([]);
  expect(nodesOf(plan, "values")[0].output).toHaveLength(1);
});

test("mergeProjections and mergeUnions leave one of each", async () => {
  expect(
    nodesOf(await optimized("SELECT y AS z FROM (SELECT x + 1 AS y FROM (SELECT id AS x FROM range(3)))"), "project"),
  ).toHaveLength(1);
  const unions = nodesOf(
    await optimized("SELECT x AS y FROM (SELECT 1 x UNION ALL SELECT 2) UNION ALL SELECT 3"),
    "union",
  );
  expect(unions.map(({ inputs }) => inputs.length)).toEqual([3]);
});

test("orderJoins makes no cross product, and starts with the small tables", async () => {
  const plan = await optimized(
    "SELECT * FROM range(1000000) a, range(900000) b, range(10) c WHERE a.id = c.id AND b.id = c.id",
  );
  expect(nodesOf(plan, "join").map((join) => [join.condition !== undefined, estimateRows(join) <= 1e6])).toEqual([
    [true, true],
    [true, true],
  ]);
});

test("pushDownSemiJoins thins a table before it is joined", async () => {
  expect(
    await joinTypes(
      "SELECT * FROM range(9000) a JOIN range(9000) b ON a.id = b.id WHERE a.id IN (SELECT id FROM range(3))",
    ),
  ).toEqual(["inner", "semi"]);
});

test("splitDistinctAggregates counts by grouping", async () => {
  const sql = "SELECT count(DISTINCT a), count(*), sum(b), max(c) FROM t0";
  expect(nodesOf(await optimized(sql), "aggregate")).toHaveLength(2);
  expect(await rows(sql)).toEqual([[4, 6, 5, 3]]);
  expect(await rows(`${sql} WHERE a > 9`)).toEqual([[0, 0, null, null]]);
});

test("expandDistinctAggregates leaves no distinct call", async () => {
  const plan = await optimized("SELECT count(DISTINCT a), count(DISTINCT b), avg(c) FROM t0");
  expect(nodesOf(plan, "aggregate").flatMap(({ aggregates }) => aggregates.filter((call) => call.distinct))).toEqual(
    [],
  );
  expect(nodesOf(plan, "expand")[0].projections).toHaveLength(3);
});

test("shareRepeatedAggregates shares only what is the same", async () => {
  const sums = (divisor: number): string => `(SELECT id % ${divisor} k, sum(id) s FROM range(20000) GROUP BY 1)`;
  const best = (divisor: number): string => `SELECT k FROM ${sums(3)} WHERE s = (SELECT max(s) FROM ${sums(divisor)})`;
  expect(new Set(nodesOf(await optimized(best(3)), "shared").map((node) => node.rows)).size).toBe(1);
  expect(await rows(best(3))).toEqual([[1]]);
  expect(nodesOf(await optimized(best(4)), "shared")).toEqual([]);
});

test("pushDownLimits and limitWindowRanks ask only for the first rows", async () => {
  expect(nodesOf(await optimized("SELECT a FROM t0 ORDER BY b LIMIT 2 OFFSET 1"), "sort")[0].limit).toBe(3);
  const limitOf = async (functions: string): Promise<number | undefined> =>
    nodesOf(
      await optimized(`SELECT * FROM (SELECT ${functions} FROM t0 WINDOW w AS (ORDER BY a)) WHERE r < 3`),
      "window",
    )[0].rankLimit;
  expect(await limitOf("rank() OVER w r")).toBe(2);
  expect(await limitOf("dense_rank() OVER w r")).toBeUndefined();
  expect(await limitOf("rank() OVER w r, lead(a) OVER w")).toBeUndefined();
});
