import { execFileSync } from "node:child_process";
import { Readable } from "node:stream";
import { Encoders, Row, SparkConf, SparkSession, sum } from "flintset";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { ada, cells, failure, spark, staff } from "./support.js";

describe("actions", () => {
  const nine = spark.range(9);

  test("give rows", async () => {
    expect(
      await Promise.all([
        nine.first(),
        nine.head(),
        nine.head(2),
        nine.take(0),
        nine.tail(2),
        nine.tail(0),
        nine.count(),
        nine.isEmpty(),
      ]),
    ).toEqual([0, 0, [0, 1], [], [7, 8], [], 9, false]);
    expect(await spark.range(20_000).tail(9000)).toHaveLength(9000);
    expect(await nine.reduce((a, b) => a + b)).toBe(36);
    await expect(nine.limit(0).first()).rejects.toMatchObject(failure("EMPTY_DATASET"));
    await expect(nine.limit(0).reduce((a) => a)).rejects.toMatchObject(failure("EMPTY_DATASET"));
  });

  test("go through rows", async () => {
    const seen: unknown[] = [];
    for await (const n of spark.range(1e12)) if (seen.push(n) === 2) break;
    await spark.range(2).foreach(async (n) => seen.push(await Promise.resolve(n)));
    await spark.range(0, 4, 1, 2).foreachPartition((rows, partition) => seen.push([partition, ...rows]));
    expect(seen).toEqual([0, 1, 0, 1, [0, 0, 1], [1, 2, 3]]);
    const cause = new RangeError("no");
    await expect(nine.foreach(() => Promise.reject(cause))).rejects.toMatchObject({ cause });
  });

  test("stop at a signal, even while a schema is being inferred", async () => {
    const endless = spark.range(1e15).filter((n) => n < 0);
    await expect(endless.count({ signal: AbortSignal.abort() })).rejects.toThrow();
    await expect(endless.map((n) => n).schema({ signal: AbortSignal.timeout(20) })).rejects.toThrow();
    expect(await nine.count()).toBe(9);
  });

  test("collect refuses what the heap cannot hold", () => {
    const program = `import { SparkSession } from "flintset";
      const rows = SparkSession.builder().master("local").create().range(1e9).select((c) => ({ text: c.value.cast("string") }));
      await rows.collect().catch((error) => console.log(error.condition));`;
    expect(
      execFileSync(process.execPath, ["--max-old-space-size=96", "--input-type=module", "-e", program], {
        encoding: "utf8",
      }),
    ).toBe("RESULT_TOO_LARGE\n");
  });

  test("print", async () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    await nine.limit(1).show();
    await nine.printSchema();
    await nine.explain();
    expect(log.mock.calls.map(([text]) => text)).toEqual([
      "+---+\n| id|\n+---+\n|  0|\n+---+\n",
      "root\n |-- id: long (nullable = false)\n",
      expect.stringMatching(/range/i),
    ]);
    log.mockRestore();
  });
});

describe("show", () => {
  const frame = spark.sql("SELECT * FROM VALUES (1, '小王 and a rather long name'), (NULL, 'b') AS t(n, s)");

  test("truncates, and counts wide characters twice", async () => {
    expect(await frame.showString(1, 5)).toBe(
      "+---+-------+\n|  n|      s|\n+---+-------+\n|  1|小王...|\n+---+-------+\nonly showing top 1 row",
    );
    expect(await frame.offset(1).showString(false)).toBe(
      "+----+---+\n|n   |s  |\n+----+---+\n|NULL|b  |\n+----+---+\n",
    );
  });

  test("vertical", async () => {
    expect(await frame.offset(1).showString({ vertical: true })).toBe("-RECORD 0---\n n   | NULL \n s   | b    \n");
    expect(await frame.limit(0).showString(20, true, true)).toBe("(0 rows)");
  });

  test("nothing reaches the terminal as a control character", async () => {
    expect(await spark.createDataFrame([["\x1b[2J\r"]], ["a\nb"]).showString()).toContain(
      "|       a\\nb|\n+-----------+\n|\\u001B[2J\\r|",
    );
  });
});

describe("rows in this process", () => {
  test("createDataFrame takes objects, arrays and Rows", async () => {
    expect(
      await spark
        .createDataFrame([
          { n: 1, x: 1 },
          { n: 2, x: 0.5 },
        ])
        .dtypes(),
    ).toEqual([
      ["n", "bigint"],
      ["x", "double"],
    ]);
    expect(await cells(spark.createDataFrame([Row.of(1, "a"), [2, "b"], { s: "c", n: 3 }], "n INT, s STRING"))).toEqual(
      [
        [1, "a"],
        [2, "b"],
        [3, "c"],
      ],
    );
    expect([await spark.emptyDataFrame.count(), await spark.emptyDataset(Encoders.int).columns()]).toEqual([
      0,
      ["value"],
    ]);
  });

  test("an array is copied", async () => {
    const values = [1];
    const rows = spark.createDataset(values);
    values.push(2);
    expect(await rows.collect()).toEqual([1]);
  });

  test("a stream is read only as far as needed, and then closed", async () => {
    let made = 0;
    const stream = Readable.from(
      (function* () {
        for (;;) yield made++;
      })(),
    );
    expect(await spark.createDataset(stream, Encoders.int).take(3)).toEqual([0, 1, 2]);
    expect([made < 1000, stream.destroyed]).toEqual([true, true]);
  });

  test("rows that have come do not wait for a source that stalls", async () => {
    async function* stalling() {
      yield* [1, 2];
      await new Promise(() => {});
    }
    expect(await spark.createDataset(stalling, Encoders.int).take(2)).toEqual([1, 2]);
    await expect(
      spark.createDataset(stalling, Encoders.int).count({ signal: AbortSignal.timeout(50) }),
    ).rejects.toThrow();
  });

  test("a source that reads once needs cache(), and its throw is the cause", async () => {
    const once = spark.createDataset(new Set([1, 2]).values()).cache();
    expect([await once.agg((c) => sum(c.value)).first(), await once.collect(), once.isCached]).toEqual([
      3,
      [1, 2],
      true,
    ]);
    await expect(once.unpersist().collect()).rejects.toMatchObject(failure("SOURCE_ALREADY_READ"));
    const cause = new Error("broken");
    await expect(
      spark
        .createDataset(() => {
          throw cause;
        }, Encoders.int)
        .count(),
    ).rejects.toMatchObject({ cause });
  });
});

describe("the schema after map", () => {
  test("is not needed between row functions", async () => {
    class Box {
      constructor(readonly n: number) {}
    }
    const [box] = await spark
      .range(3)
      .map((n) => new Box(n))
      .filter((b) => b.n > 0)
      .limit(1)
      .collect();
    expect(box).toStrictEqual(new Box(1));
  });

  test("comes from reading on until each field has shown a value, and no row is computed twice", async () => {
    let calls = 0;
    const rows = spark.range(30_000).map((n) => (calls++, { n, late: n < 20_000 ? null : "x" }));
    expect((await rows.schema()).simpleString()).toBe("struct<n:double,late:string>");
    expect([await rows.where((c) => c.late.isNotNull()).count(), calls]).toEqual([10_000, 30_000]);
    expect(await rows.where("n > 0").count()).toBe(29_999);
  });

  test("a later value that does not fit names the field, and says to pass an encoder", async () => {
    const mixed = spark.range(200_000).map((n) => ({ id: n < 150_000 ? n : "text" }));
    await expect(mixed.where("id > 0").count()).rejects.toThrow(/\bid\b.*encoder/s);
  });

  test("an encoder checks each result", async () => {
    await expect(staff.map((e) => ({ half: e.salary / 4 }), z.object({ half: z.int() })).collect()).rejects.toThrow(
      /half/,
    );
    expect(await staff.mapAsync(async (e) => e.name, { encoder: Encoders.string }).first()).toBe(ada.name);
  });
});

test("cache and checkpoint compute rows once", async () => {
  let calls = 0;
  const counted = () => spark.range(3).map((n) => (calls++, { big: BigInt(n) }), z.object({ big: z.int64() }));
  const cached = counted().persist("MEMORY_ONLY");
  expect([await cached.count(), await cached.orderBy("big").tail(1), calls]).toEqual([3, [{ big: 2n }], 3]);
  const kept = await counted().localCheckpoint();
  expect([calls, await kept.union(kept).tail(1), calls]).toEqual([6, [{ big: 2n }], 6]);
});

describe("sessions", () => {
  test("getOrCreate shares one until it stops", async () => {
    const shared = SparkSession.builder().config(new SparkConf().setAppName("one").setMaster("local")).getOrCreate();
    expect(SparkSession.builder().config({ "my.setting": 1 }).getOrCreate()).toBe(shared);
    expect([shared.conf.get("spark.app.name"), shared.conf.get("my.setting"), shared.conf.get("none", "x")]).toEqual([
      "one",
      "1",
      "x",
    ]);
    await shared[Symbol.asyncDispose]();
    expect(SparkSession.getActiveSession()).toBeUndefined();
    await expect(shared.range(1).count()).rejects.toMatchObject(failure("SESSION_STOPPED"));
  });

  test.each(["yarn", "spark://host:7077"])("the master %s needs a cluster", (master) => {
    expect(() => SparkSession.builder().master(master).create()).toThrow(/cluster/);
  });

  test("views and parameters", async () => {
    const session = spark.newSession();
    session.range(3).createTempView("numbers");
    expect(() => session.range(1).createTempView("numbers")).toThrow(/numbers/);
    session.sql("SELECT id + ? AS id FROM numbers", [10]).createGlobalTempView("shifted");
    expect(await cells(spark.sql("SELECT max(id), :text FROM global_temp.shifted", { text: "'; --" }))).toEqual([
      [12, "'; --"],
    ]);
    expect(
      await session.read
        .schema(z.object({ id: z.int64() }))
        .table("numbers")
        .first(),
    ).toEqual({ id: 0n });
  });
});

test("a checkpoint, a hint and an iterator keep the rows", async () => {
  const seen: number[] = [];
  for await (const n of (await spark.range(3).checkpoint()).hint("repartition", 1).toLocalIterator()) seen.push(n);
  expect(seen).toEqual([0, 1, 2]);
});

test("a global view can be replaced, and another session sees it", async () => {
  spark.range(1).createOrReplaceGlobalTempView("replaced");
  spark.range(2).createOrReplaceGlobalTempView("replaced");
  expect(await spark.newSession().table("global_temp.replaced").count()).toBe(2);
});
