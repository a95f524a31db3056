import { Effect, Exit, Stream } from "effect";
import { Decimal, Encoders, SparkSession } from "flintset";
import * as Flint from "flintset/effect";
import * as fp from "flintset/fp-ts";
import * as sparkTypes from "flintset/io-ts";
import { MonoidProduct } from "fp-ts/lib/number.js";
import { none, some } from "fp-ts/lib/Option.js";
import { last } from "fp-ts/lib/Semigroup.js";
import * as t from "io-ts";
import { afterAll, describe, expect, test } from "vitest";

const spark = SparkSession.builder().create();
afterAll(() => spark.stop());
const numbers = spark.createDataset([2, 3, 4], Encoders.int);

describe("fp-ts", () => {
  test("a Monoid gives its empty for no rows, and a Semigroup null", async () => {
    const [product, latest] = [
      fp.fromMonoid(MonoidProduct, Encoders.int),
      fp.fromSemigroup(last<number>(), Encoders.int),
    ];
    expect(await numbers.select(product.toColumn(), latest.toColumn()).collect()).toEqual([[24, 4]]);
    expect(await numbers.limit(0).select(product.toColumn(), latest.toColumn()).collect()).toEqual([[1, null]]);
  });

  test("actions give an Either", async () => {
    expect(await fp.take(2)(numbers)()).toEqual({ _tag: "Right", right: [2, 3] });
    expect(await fp.collect(spark.sql("SELECT 1 / 0"))()).toMatchObject({
      _tag: "Left",
      left: { condition: "DIVIDE_BY_ZERO" },
    });
  });
});

describe("io-ts", () => {
  const Order = t.type({
    price: sparkTypes.decimal(5, 2),
    day: sparkTypes.date,
    n: sparkTypes.option(sparkTypes.byte),
    tags: sparkTypes.set(t.string),
  });
  const order = { price: new Decimal("1.50"), day: "2024-02-29", n: some(1), tags: new Set(["a"]) };

  test("the codecs have Spark's types", async () => {
    const orders = spark.createDataset([order, { ...order, n: none }], Order);
    expect((await orders.schema()).simpleString()).toBe(
      "struct<price:decimal(5,2),day:date,n:tinyint,tags:array<string>>",
    );
    expect(await orders.collect()).toEqual([order, { ...order, n: none }]);
    expect(await orders.select("n").collect()).toEqual([{ n: some(1) }, { n: none }]);
  });

  test("they work as io-ts codecs too", () => {
    expect(Order.is(order)).toBe(true);
    expect(Order.is({ ...order, price: "1.50" })).toBe(false);
    expect(Order.is({ ...order, n: 1 })).toBe(false);
    expect(Order.decode({ ...order, n: some(300) })._tag).toBe("Left");
  });
});

describe("Effect", () => {
  const run = <A, E>(program: Effect.Effect<A, E, SparkSession>): Promise<A> =>
    Effect.runPromise(Effect.provide(program, Flint.layer()));

  test("the Layer stops its session", async () => {
    const session = await run(
      Effect.gen(function* () {
        return yield* Flint.Spark;
      }),
    );
    await expect(async () => session.range(1).count()).rejects.toThrow(/stopped/i);
  });

  test("a failure is typed", async () => {
    const caught = Effect.catchTag(Flint.collect(spark.sql("SELECT 1 / 0")), "SparkFailure", ({ condition }) =>
      Effect.succeed(condition),
    );
    expect(await run(caught)).toBe("DIVIDE_BY_ZERO");
    expect(await run(Effect.flip(Stream.runDrain(Flint.toStream(spark.sql("SELECT 1 / 0")))))).toBeInstanceOf(
      Flint.SparkFailure,
    );
  });

  test.each(["an action", "a Stream"])("interrupting %s closes the source", async (kind) => {
    const controller = new AbortController();
    let close = (): void => {};
    const closed = new Promise<string>((resolve) => (close = () => resolve("closed")));
    function* endless(): Generator<number> {
      try {
        for (let n = 0; ; n++) yield n === 100 ? (controller.abort(), n) : n;
      } finally {
        close();
      }
    }
    const nothing = spark.createDataset(endless, Encoders.long).filter((n) => n < 0);
    const program =
      kind === "a Stream" ? Stream.runDrain(Flint.toStream(nothing)) : Effect.asVoid(Flint.count(nothing));
    expect(Exit.isFailure(await Effect.runPromiseExit(program, { signal: controller.signal }))).toBe(true);
    expect(await closed).toBe("closed");
  });

  test("an endless Stream passes through a Dataset, and can be read again", async () => {
    const program = Effect.gen(function* () {
      const doubled = (yield* Flint.fromStream(
        Stream.iterate(1, (n) => n + 1),
        Encoders.long,
      )).map((n) => n * 2);
      return [yield* Stream.runCollect(Stream.take(Flint.toStream(doubled), 3)), yield* Flint.first(doubled)];
    });
    expect(await run(program)).toEqual([[2, 4, 6], 2]);
  });
});
