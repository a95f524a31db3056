// Each operator against the same work done with arrays, on rows enough to fill many blocks.
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { everyWay, valuesOf } from "./sessions.js";

const SIZE = 20_000;
const rows = Array.from({ length: SIZE }, (_, id) => ({
  id,
  k: id % 13 === 0 ? null : (id * 7919) % 5003,
  hot: id % 10 === 0 ? id % 7 : 99,
  s: `s${(id * 31) % 997}`,
}));
const TABLE = `SELECT id, IF(id % 13 = 0, NULL, id * 7919 % 5003) AS k, IF(id % 10 = 0, id % 7, 99) AS hot, concat('s', id * 31 % 997) AS s FROM range(${SIZE})`;
const total = (items, of) => items.reduce((sum, item) => sum + of(item), 0);

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) (groups.get(keyOf(item)) ?? groups.set(keyOf(item), []).get(keyOf(item))).push(item);
  return groups;
}

describe.each(everyWay())("with %s", (_, spark) => {
  spark.sql(TABLE).createOrReplaceTempView("t");
  const ask = (sql) => valuesOf(spark.sql(sql));

  test("a sort is stable, also where most keys are equal", async () => {
    expect((await ask("SELECT id FROM t ORDER BY hot DESC")).flat()).toEqual(
      rows.toSorted((a, b) => b.hot - a.hot).map(({ id }) => id),
    );
    const byText = rows.toSorted((a, b) => (a.s < b.s ? -1 : Number(a.s > b.s))).map(({ id }) => id);
    expect((await ask("SELECT id FROM t ORDER BY s")).flat()).toEqual(byText);
    expect((await ask("SELECT id FROM t ORDER BY s LIMIT 30 OFFSET 5")).flat()).toEqual(byText.slice(5, 35));
  });

  test("a cube has the totals of each set, from few groups and from many", async () => {
    for (const key of ["s", "id"]) {
      const sets = [
        (row) => [row.hot, row[key], 0],
        (row) => [row.hot, null, 1],
        (row) => [null, row[key], 2],
        () => [null, null, 3],
      ];
      const expected = sets.flatMap((keyOf) =>
        Array.from(grouped(rows, (row) => keyOf(row).join()).values(), (own) =>
          [...keyOf(own[0]), own.filter(({ k }) => k !== null).length, total(own, ({ id }) => id)].join(),
        ),
      );
      const found = await ask(
        `SELECT hot, ${key}, grouping_id(), count(k), sum(id) FROM t GROUP BY CUBE (hot, ${key})`,
      );
      expect(found.map((row) => row.join()).sort()).toEqual(expected.sort());
    }
  });

  test("objects are equal keys whatever the order of their fields", async () => {
    const keyOf = (n) =>
      [{ a: 1, b: "é" }, { b: "é", a: 1 }, { a: 1 }, { a: 1, c: "é" }, { a: { b: 1, a: 2 }, b: "é" }][n % 5];
    const counts = await spark.range(1000).groupByKey(keyOf).count().collect();
    expect(counts.map(([, count]) => count).sort()).toEqual([200, 200, 200, 400]);
  });

  test("each partition that a user chose is sorted by itself", async () => {
    const sorted = spark.sql("SELECT id FROM range(0, 20000, 1, 2) SORT BY id % 7 DESC");
    const half = (from) =>
      rows
        .slice(from, from + SIZE / 2)
        .map(({ id }) => id)
        .sort((a, b) => (b % 7) - (a % 7));
    expect((await valuesOf(sorted)).flat()).toEqual([...half(0), ...half(SIZE / 2)]);
  });

  test("groups see their rows in order", async () => {
    const expected = [...grouped(rows, ({ k }) => k)].map(([k, own]) => [
      k,
      own[0].id,
      own.at(-1).s,
      total(own, ({ id }) => id),
      new Set(own.map(({ hot }) => hot)).size,
    ]);
    expect(
      await ask("SELECT k, first(id) AS f, last(s), sum(id), count(DISTINCT hot) FROM t GROUP BY k ORDER BY f"),
    ).toEqual(expected);
  });

  test("several distinct aggregates beside plain ones, also over no rows", async () => {
    const distinct = (items, of) => [...new Set(items.map(of))].filter((value) => value !== null);
    const calls = `count(DISTINCT k), count(DISTINCT s, k), sum(DISTINCT 60 DIV (id % 4)) FILTER (WHERE id % 4 > 0),
      count(*), sum(id) FILTER (WHERE k > 100), median(id)`;
    const expected = [...grouped(rows, ({ hot }) => hot)].map(([hot, own]) => [
      hot,
      distinct(own, ({ k }) => k).length,
      distinct(own, ({ s, k }) => (k === null ? null : s + " " + k)).length,
      total(
        distinct(own, ({ id }) => (id % 4 > 0 ? 60 / (id % 4) : null)),
        (value) => value,
      ),
      own.length,
      total(own, ({ id, k }) => (k > 100 ? id : 0)),
      (own[(own.length - 1) >> 1].id + own[own.length >> 1].id) / 2,
    ]);
    expect(await ask(`SELECT hot, ${calls} FROM t GROUP BY hot ORDER BY hot`)).toEqual(
      expected.sort(([a], [b]) => a - b),
    );
    expect(await ask(`SELECT ${calls} FROM t WHERE id < 0`)).toEqual([[0, 0, null, 0, null, null]]);
  });

  test("a sum of zero is not NULL, and a sum of nothing is", async () => {
    const sums = "sum(int(v)), string(sum(double(v))), sum(bigint(v)), min(int(v)), max(int(v))";
    expect(
      await ask(`SELECT ${sums} FROM VALUES (1, 3), (2, NULL), (1, -3), (3, 0) t(k, v) GROUP BY k ORDER BY k`),
    ).toEqual([
      [0, "0.0", 0, -3, 3],
      [null, null, null, null, null],
      [0, "0.0", 0, 0, 0],
    ]);
  });

  test("keys that lie far apart join and sort, as numbers and behind a long prefix", async () => {
    const spread = "SELECT id, (id - 9000) * 199 AS far, concat('https://example.org/items/', k) AS url FROM t";
    const matches = await ask(
      `SELECT count(*), sum(a.id) FROM (${spread}) a JOIN (${spread} WHERE id % 50 = 0) b USING (far)`,
    );
    expect(matches).toEqual([[SIZE / 50, total(rows, ({ id }) => (id % 50 === 0 ? id : 0))]]);
    const text = ({ k }) => String(k ?? "");
    expect((await ask(`SELECT id FROM (${spread}) ORDER BY url`)).flat()).toEqual(
      rows.toSorted((a, b) => (text(a) < text(b) ? -1 : Number(text(a) > text(b)))).map(({ id }) => id),
    );
  });

  test("every kind of join, with a condition beside the keys", async () => {
    const right = grouped(
      rows.filter(({ id, k }) => id % 3 === 0 && k !== null),
      ({ k }) => k,
    );
    const matches = rows.map((row) => (right.get(row.k) ?? []).filter(({ id }) => id > row.id));
    const [pairs, lonely] = [matches.flat(), matches.filter((own) => own.length === 0).length];
    const unmatched = Math.ceil(SIZE / 3) - new Set(pairs).size;
    const count = async (type) =>
      (
        await ask(
          `SELECT count(*) FROM t a ${type} JOIN (SELECT * FROM t WHERE id % 3 = 0) b ON a.k = b.k AND b.id > a.id`,
        )
      )[0][0];
    expect(await Promise.all(["INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"].map(count))).toEqual([
      pairs.length,
      pairs.length + lonely,
      pairs.length + unmatched,
      pairs.length + lonely + unmatched,
      SIZE - lonely,
      lonely,
    ]);
  });

  test("a join whose held side is one huge key", async () => {
    const hot = rows.filter(({ hot }) => hot === 99);
    expect(
      await ask("SELECT a.id, count(b.id) FROM range(98, 101) a LEFT JOIN t b ON a.id = b.hot GROUP BY 1 ORDER BY 1"),
    ).toEqual([
      [98, 0],
      [99, hot.length],
      [100, 0],
    ]);
  });

  test("windows over one huge partition and many small ones", async () => {
    const expected = [...grouped(rows, ({ hot }) => hot).values()].flatMap((own) =>
      own.map(({ id }, at) => [
        id,
        at + 1,
        own[at - 2]?.s ?? null,
        total(own.slice(Math.max(0, at - 40), at + 2), (row) => row.id),
        own.length,
        own.slice(Math.max(0, at - 5), at + 1).filter((row) => row.id >= id - 5).length,
      ]),
    );
    const sql = `SELECT id, rank() OVER w, lag(s, 2) OVER w, sum(id) OVER (PARTITION BY hot ORDER BY id ROWS BETWEEN 40 PRECEDING AND 1 FOLLOWING),
      count(*) OVER (PARTITION BY hot), count(*) OVER (PARTITION BY hot ORDER BY id RANGE 5 PRECEDING) FROM t WINDOW w AS (PARTITION BY hot ORDER BY id) ORDER BY id`;
    expect(await ask(sql)).toEqual(expected.sort(([a], [b]) => a - b));
  });

  test("the first ranks of each partition, with ties and nulls", async () => {
    const expected = [...grouped(rows, ({ s }) => s).values()].flatMap((own) =>
      own.filter(({ k }) => own.filter((other) => (other.k ?? -1) < (k ?? -1)).length < 3),
    );
    const sql =
      "SELECT id FROM (SELECT id, rank() OVER (PARTITION BY s ORDER BY k) AS place FROM t) WHERE place <= 3 ORDER BY id";
    expect((await ask(sql)).flat()).toEqual(expected.map(({ id }) => id).sort((a, b) => a - b));
  });

  test("mapGroups gets every row of a huge group, in order", async () => {
    const groups = spark
      .table("t")
      .as(z.object({ id: z.int(), hot: z.int() }))
      .groupByKey(({ hot }) => hot);
    const found = await groups.mapGroups((hot, own) => [hot, [...own].map(({ id }) => id)]).collect();
    expect(new Map(found)).toEqual(
      new Map([...grouped(rows, ({ hot }) => hot)].map(([hot, own]) => [hot, own.map(({ id }) => id)])),
    );
  });

  test("a cache gives the same rows each time", async () => {
    const cached = spark.sql(TABLE).cache();
    for (let time = 0; time < 2; time++) expect(await valuesOf(cached)).toEqual(rows.map(Object.values));
    cached.unpersist();
  });
});
