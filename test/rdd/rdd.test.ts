import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { Decimal, Row } from "flintset";
import { afterAll, describe, expect, test } from "vitest";
import { z } from "zod";
import { everyWay, session } from "../executor/sessions.js";

const folder = mkdtempSync(join(tmpdir(), "flintset-rdd-"));
afterAll(() => rmSync(folder, { recursive: true }));

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const inOrder = (values) => values.toSorted((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
const all = async (rdd) => inOrder(await rdd.collect());
const plus = (a, b) => a + b;

class Point {
  constructor(x) {
    this.x = x;
  }
}

// Prettier would give each pair a line of its own.
// prettier-ignore
describe.each(everyWay())("%s", (name, spark) => {
  const sc = spark.sparkContext;
  const numbers = sc.parallelize(upTo(10), 3);
  const left = sc.parallelize([["a", 1], ["b", 2], ["a", 3]], 2);
  const right = sc.parallelize([["a", "x"], ["c", "y"]], 2);

  test("slices are cut where Spark cuts them, and empty ones are kept", async () => {
    expect(await numbers.glom().collect()).toEqual([[0, 1, 2], [3, 4, 5], [6, 7, 8, 9]]);
    const numbered = sc.parallelize([7], 3).mapPartitionsWithIndex((at, values) => [[at, ...values]]);
    expect(await numbered.collect()).toEqual([[0], [1], [2, 7]]);
    expect(await numbers.map((n) => n + 1).getNumPartitions()).toBe(3);
    expect(await numbers.repartition(5).getNumPartitions()).toBe(5);
    expect(await numbers.coalesce(2).glom().collect()).toEqual([[0, 1, 2], [3, 4, 5, 6, 7, 8, 9]]);
    expect(await sc.range(0, 10, 3, 2).glom().collect()).toEqual([[0, 3], [6, 9]]);
  });

  test("any value passes through unchanged", async () => {
    const values = [undefined, null, 1n, "a", [1, "b"], new Date(5), new Map([[1, 2]]), new Point(1)];
    expect(await sc.parallelize(values, 4).map((value) => value).collect()).toStrictEqual(values);
    expect(await sc.parallelize(values, 4).count()).toBe(8);
  });

  test("combining by key", async () => {
    expect(await all(left.reduceByKey(plus))).toEqual([["a", 4], ["b", 2]]);
    expect(await all(left.groupByKey())).toEqual([["a", [1, 3]], ["b", [2]]]);
    expect(await all(left.foldByKey(0, plus, 3))).toEqual([["a", 4], ["b", 2]]);
    const add = (total, n) => (total.seen.push(n), total);
    const lists = left.aggregateByKey({ seen: [] }, add, (a, b) => ({ seen: [...a.seen, ...b.seen] }));
    expect(await all(lists)).toEqual([["a", { seen: [1, 3] }], ["b", { seen: [2] }]]);
    expect(await all(left.combineByKey(String, (text, n) => `${text}${n}`, plus))).toEqual([["a", "13"], ["b", "2"]]);
    expect(await left.countByKey()).toEqual(new Map([["a", 2], ["b", 1]]));
    expect(await left.flatMapValues(upTo).mapValues((n) => n * 2).lookup("a")).toEqual([0, 0, 2, 4]);
  });

  test("keys compare by value", async () => {
    const keyed = numbers.keyBy((n) => ({ odd: n % 2 === 1 }));
    expect(await all(keyed.reduceByKey(plus))).toEqual([[{ odd: false }, 20], [{ odd: true }, 25]]);
    expect(await keyed.lookup({ odd: true })).toEqual([1, 3, 5, 7, 9]);
    const parts = await keyed.partitionBy(4).keys().glom().collect();
    expect(parts).toHaveLength(4);
    expect(parts.flatMap((keys) => [...new Set(keys.map(({ odd }) => odd))]).sort()).toEqual([false, true]);
  });

  test("joins", async () => {
    const matched = [["a", [1, "x"]], ["a", [3, "x"]]];
    const [onlyLeft, onlyRight] = [["b", [2, null]], ["c", [null, "y"]]];
    expect(await all(left.join(right))).toEqual(matched);
    expect(await all(left.leftOuterJoin(right))).toEqual([...matched, onlyLeft]);
    expect(await all(left.rightOuterJoin(right))).toEqual([...matched, onlyRight]);
    expect(await all(left.fullOuterJoin(right))).toEqual([...matched, onlyLeft, onlyRight]);
    expect(await all(left.cogroup(right))).toEqual([["a", [[1, 3], ["x"]]], ["b", [[2], []]], ["c", [[], ["y"]]]]);
    expect(await all(left.subtractByKey(right))).toEqual([["b", 2]]);
    expect(await left.join(left).count()).toBe(5);
  });

  test("two collections", async () => {
    const [a, b] = [sc.parallelize([1, 1, 2, 2, 3]), sc.parallelize([2, 4])];
    expect(await a.union(b).union(b).collect()).toEqual([1, 1, 2, 2, 3, 2, 4, 2, 4]);
    expect(await all(a.distinct())).toEqual([1, 2, 3]);
    expect(await all(a.intersection(b))).toEqual([2]);
    expect(await all(a.subtract(b))).toEqual([1, 1, 3]);
    expect(await all(b.cartesian(b))).toEqual([[2, 2], [2, 4], [4, 2], [4, 4]]);
    expect(await b.zip(sc.parallelize(["x", "y"], 1)).collect()).toEqual([[2, "x"], [4, "y"]]);
    await expect(a.zip(b).collect()).rejects.toThrow(/same number of elements/);
    expect(await numbers.filter((n) => n > 3).zipWithIndex().collect()).toEqual(upTo(6).map((at) => [at + 4, at]));
  });

  test("sorting is stable", async () => {
    expect(await numbers.sortBy((n) => n % 3).collect()).toEqual([0, 3, 6, 9, 1, 4, 7, 2, 5, 8]);
    expect(await numbers.sortBy((n) => n % 3, false, 2).collect()).toEqual([2, 5, 8, 1, 4, 7, 0, 3, 6, 9]);
    expect(await left.sortByKey().values().collect()).toEqual([1, 3, 2]);
    expect([await numbers.top(2), await numbers.takeOrdered(2)]).toEqual([[9, 8], [0, 1]]);
    expect([await numbers.min(), await numbers.max()]).toEqual([0, 9]);
  });

  test("folds use the zero once for each partition, and once more", async () => {
    expect(await numbers.fold(100, plus)).toBe(445);
    expect(await numbers.aggregate("", plus, (a, b) => `${a}|${b}`)).toBe("|012|345|6789");
    const point = numbers.aggregate(() => new Point(0), (p, n) => new Point(p.x + n), (a, b) => new Point(a.x + b.x));
    expect(await point).toStrictEqual(new Point(45));
    expect(await numbers.reduce(plus)).toBe(45);
    expect(await numbers.stats()).toMatchObject({ count: 10, sum: 45, mean: 4.5, min: 0, max: 9, variance: 8.25 });
  });

  test("an accumulator counts each row once, also where a worker's task is done again", async () => {
    for (const result of [(n) => n, (n) => new Point(n)]) {
      const seen = sc.longAccumulator();
      await sc.range(0, 1000, 1, 4).map((n) => (seen.add(n), result(n))).collect();
      expect([seen.count, seen.value]).toEqual([1000, 499_500]);
    }
  });

  test("an accumulator counts each row once, whatever follows", async () => {
    const seen = sc.collectionAccumulator();
    const noted = numbers.map((n) => (seen.add(n), [n % 2, n]));
    const actions = [
      () => noted.count(),
      () => noted.toDF().collect(),
      () => noted.reduceByKey(plus).collect(),
      () => noted.groupByKey().collect(),
      () => noted.sortBy((pair) => (seen.add(pair[1]), 0), true, 2).partitionBy(2).collect(),
      () => noted.cache().zipWithIndex().count(),
    ];
    const counts = [];
    for (const act of actions) {
      seen.reset();
      await act();
      counts.push(seen.value.length);
    }
    expect(counts).toEqual([10, 10, 10, 10, 20, 10]);
  });

  test("a function that changes its element does not change the next action's", async () => {
    const lists = sc.parallelize([["k", [1]], ["k", [2]]], 1).reduceByKey((a, b) => (a.push(...b), a));
    expect([await lists.collect(), await lists.collect()]).toEqual([[["k", [1, 2]]], [["k", [1, 2]]]]);
  });

  test("text files", async () => {
    const path = join(folder, name);
    await sc.parallelize(["a", 1, { b: [2n] }]).saveAsTextFile(path);
    expect(await sc.textFile(path).collect()).toEqual(["a", "1", '{"b":["2"]}']);
  });
});

describe("one session", () => {
  const spark = session();
  const sc = spark.sparkContext;

  test("every step's own functions can travel to workers", async () => {
    const names = sc.broadcast(new Map([[1, { name: "one" }]]));
    const seen = sc.longAccumulator();
    const pairs = sc.parallelize([1, 2]).map((n) => (seen.add(1), [n, names.value.get(n)]));
    const zero = { at: new Date(0), set: new Set([1]), map: new Map(), bytes: new Uint8Array(1), sum: new Decimal(0) };
    const rdds = [
      pairs.reduceByKey(plus, 2).sortByKey(),
      pairs.aggregateByKey(zero, (total, n) => (total.set.add(n), total), plus),
      pairs
        .fullOuterJoin(pairs)
        .cogroup(pairs)
        .subtractByKey(pairs)
        .groupByKey()
        .flatMapValues((all) => all),
      pairs.mapValues(String).keys().distinct().zip(pairs).cartesian(pairs).subtract(pairs).intersection(pairs).glom(),
    ];
    for (const rdd of rdds) expect(await rdd.toDebugString()).not.toContain("calling thread");
  });

  test("sort keys follow arithmetic and code points", async () => {
    const number = fc.oneof(fc.double({ noNaN: true }), fc.integer({ min: -20, max: 20 }));
    const compare = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
    const byCodePoint = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
    const text = fc.string({ unit: fc.constantFrom("\0", "\x01", "a", "\uFFFD", "😀"), maxLength: 2 });
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(text, number), { maxLength: 60, size: "max" }), async (keys) => {
        const expected = keys.toSorted((a, b) => byCodePoint(a[0], b[0]) || compare(a[1], b[1]));
        expect(await sc.parallelize(keys).takeOrdered(60)).toEqual(expected);
      }),
      { seed: 1, numRuns: 25 },
    );
    const tenths = [new Decimal("0.1"), new Decimal("0.10000000000000000001")];
    const ascending = [null, -Infinity, -(2n ** 60n) - 1n, -(2n ** 60n), -1, ...tenths, 2n ** 60n, 2n ** 60n + 1n, NaN];
    expect(await sc.parallelize(ascending.toReversed()).takeOrdered(20)).toEqual(ascending);
    expect(await sc.parallelize([new Date(9), new Date(-1), new Date(10)]).top(2)).toEqual([new Date(10), new Date(9)]);
  });

  test("to and from Datasets", async () => {
    const schemaOf = async (dataset) => (await dataset.schema()).simpleString();
    const people = sc.parallelize([
      [1, "Ada"],
      [2, null],
    ]);
    expect(await schemaOf(people.filter(([id]) => id > 1).toDF("id", "name"))).toBe("struct<id:bigint,name:string>");
    expect(await schemaOf(people.map(([n]) => [n, n]).toDF())).toBe("struct<_1:double,_2:double>");
    const rows = people.map((cells) => Row.of(...cells));
    const frame = spark.createDataFrame(rows, "id INT, name STRING");
    expect(await schemaOf(frame.rdd.toDF())).toBe("struct<id:int,name:string>");
    expect(await schemaOf(spark.range(1).rdd.toDF("n"))).toBe("struct<n:bigint>");
    expect(await frame.rdd.map((row) => row.get("name")).collect()).toEqual(["Ada", null]);
    expect(await spark.createDataset(people.keys(), z.int32()).collect()).toEqual([1, 2]);
    await expect(people.values().toDS(z.string()).collect()).rejects.toThrow(/null/i);
  });

  test("samples and splits", async () => {
    const numbers = sc.parallelize(upTo(2000));
    const parts = await Promise.all(numbers.randomSplit([1, 3], 5).map((part) => part.collect()));
    expect(parts.flat().sort((a, b) => a - b)).toEqual(upTo(2000));
    expect(Math.abs((await numbers.sample(false, 0.25, 1).count()) - 500)).toBeLessThan(100);
    expect(Math.abs((await numbers.sample(true, 2, 1).count()) - 4000)).toBeLessThan(300);
  });

  test("takeSample gives as many as it can", async () => {
    const numbers = sc.parallelize(upTo(9), 2);
    expect((await numbers.takeSample(false, 20, 1)).toSorted()).toEqual(upTo(9));
    expect(new Set(await numbers.takeSample(false, 5, 1)).size).toBe(5);
    expect(await sc.parallelize(["a"]).takeSample(true, 3)).toEqual(["a", "a", "a"]);
    expect(await sc.emptyRDD().takeSample(true, 3)).toEqual([]);
  });

  test("whole files", async () => {
    writeFileSync(join(folder, "whole.txt"), "a\nb\n");
    const files = await sc.wholeTextFiles(join(folder, "*.txt")).collect();
    expect(files).toEqual([[expect.stringMatching(/whole\.txt$/), "a\nb\n"]]);
  });

  test("bad input is named", async () => {
    const numbers = sc.parallelize([1, 2]);
    expect(() => sc.parallelize(5)).toThrow(/INVALID_SOURCE/);
    expect(() => sc.parallelize([], 0)).toThrow(/at least 1/);
    expect(() => sc.parallelize([], 1e9)).toThrow(/at most/);
    expect(() => numbers.union(spark.range(1))).toThrow(/Use its \.rdd/);
    expect(() => numbers.reduceByKey()).toThrow(/reduceByKey\(\) takes a function/);
    expect(() => sc.longAccumulator("n").add(0.5)).toThrow(/"n" takes whole numbers/);
    await expect(numbers.reduceByKey(plus).collect()).rejects.toThrow(/not a \[key, value\] pair/);
    await expect(numbers.sortBy((n) => ({ n })).collect()).rejects.toThrow(/A sort key must be/);
    await expect(numbers.fold(new Point(0), plus)).rejects.toThrow(/Pass a function/);
    await expect(sc.emptyRDD().max()).rejects.toThrow(/max\(\) has no value/);
  });
});
