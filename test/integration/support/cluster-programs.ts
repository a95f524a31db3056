// Programs that must give the same on the embedded executor and on a cluster.
import {
  Aggregator,
  avg,
  col,
  count,
  Decimal,
  Encoders,
  expr,
  fromJson,
  lag,
  product,
  Row,
  rowNumber,
  type SparkSession,
  sum,
  udaf,
  udf,
  udtf,
  when,
  Window,
} from "flintset";
import { z } from "zod";

const Sale = z.object({
  id: z.int32(),
  shop: z.string(),
  amount: z.number(),
  units: z.int().nullable(),
  at: z.date(),
  tags: z.array(z.string()),
});
type Sale = z.infer<typeof Sale>;

const SALES = Array.from({ length: 40 }, (_, id): Sale => ({
  id,
  shop: ["north", "süd", "it's ${east}"][id % 3],
  amount: ((id * 37) % 101) / 4,
  units: id % 7 === 0 ? null : id % 5,
  at: new Date(Date.UTC(2024, id % 12, 1 + id)),
  tags: ["a", "b", "c"].slice(0, id % 4),
}));

const sales = (spark: SparkSession) => spark.createDataset(SALES, Sale);
const sorted = (rows: unknown[]) =>
  rows
    .map((row) => [JSON.stringify(row), row] as const)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, row]) => row);
const cells = (rows: Row[]) => rows.map((row) => row.toSeq());

class Money {
  constructor(readonly cents: number) {}
  plus(other: Money) {
    return new Money(this.cents + other.cents);
  }
}

const total = Aggregator.from({
  zero: () => 0,
  reduce: (sofar: number, amount: number) => sofar + amount,
  merge: (a, b) => a + b,
  finish: (all) => all,
  outputEncoder: z.number(),
});

export const PROGRAMS: Record<string, (spark: SparkSession) => Promise<unknown>> = {
  "row functions with captured helpers, in order"(spark) {
    const rates = new Map([["north", 2]]);
    const rated = (sale: Sale) => sale.amount * (rates.get(sale.shop) ?? 1);
    return sales(spark)
      .filter((sale) => sale.units !== null)
      .flatMap((sale) => sale.tags.map((tag) => ({ tag, at: sale.at, rated: rated(sale) })))
      .collect();
  },

  "relational steps over an inferred schema": (spark) =>
    sales(spark)
      .map((sale) => ({ shop: sale.shop, double: sale.amount * 2 }))
      .where((c) => c.shop.notEqual("it's ${east}"))
      .groupBy("shop")
      .agg((c) => ({ mean: avg(c.double), n: count() }))
      .orderBy("shop")
      .collect(),

  "values of every type, through JavaScript and back": async (spark) =>
    cells(
      await spark
        .sql(
          `SELECT true a, 1Y b, 9007199254740993 c, 1.5F d, double('NaN') e, 12345678901234567890.123BD f, 'é' g, X'00ff' h, DATE'1500-02-28' i,
          TIMESTAMP'2024-02-29 12:00:00.001' j, TIMESTAMP_NTZ'2024-02-29 12:00:00.000001' k, INTERVAL '1 02' DAY TO HOUR l, INTERVAL '1-2' YEAR TO MONTH m,
          array(1, NULL) n, map('k', array(2.5D)) o, named_struct('x y', 1, 'z', CAST(NULL AS STRING)) p, NULL q`,
        )
        .filter((row) => row.length > 0)
        .collect(),
    ).map((row) => row.map((cell) => (cell instanceof Row ? cell.toObject() : cell))),

  "instances, Decimals and undefined across a shuffle": (spark) =>
    sales(spark)
      .map((sale) => ({ id: sale.id, money: new Money(sale.id), exact: new Decimal("1.10"), none: undefined }))
      .repartition(3)
      .map((row) => ({ ...row, money: row.money.plus(row.money) }))
      .collect()
      .then(sorted),

  "groups by an object key, and a cogroup": async (spark) => {
    const byKey = sales(spark).groupByKey((sale) => ({ shop: sale.shop, even: sale.id % 2 === 0 }));
    const numbers = spark.range(8).groupByKey((n) => n % 6);
    const both = sales(spark)
      .groupByKey((sale) => sale.units ?? -1)
      .cogroup(numbers, (key, left, right) => [[key, [...left].length, [...right].length]]);
    return [
      sorted(await byKey.count().collect()),
      sorted(await byKey.mapGroups((key, rows) => ({ ...key, ids: [...rows].map(({ id }) => id).sort() })).collect()),
      sorted(await both.collect()),
    ];
  },

  "an Aggregator beside built-in aggregates, over a window and over no rows": async (spark) => {
    const add = udaf(total, z.number());
    return [
      await sales(spark)
        .groupBy("shop")
        .agg((c) => ({ own: add(c.amount), units: sum(c.units) }))
        .orderBy("shop")
        .collect(),
      await sales(spark)
        .select((c) => ({ id: c.id, running: add(c.amount).over(Window.partitionBy(c.shop).orderBy(c.id)) }))
        .orderBy("id")
        .collect(),
      await sales(spark)
        .where("id < 0")
        .select((c) => ({ own: add(c.amount), n: count() }))
        .collect(),
    ];
  },

  "joins, windows, pivots and set operations": async (spark) => {
    const shops = spark.createDataset(
      [{ shop: "north", boss: "Ada" }],
      z.object({ shop: z.string(), boss: z.string() }),
    );
    const byShop = Window.partitionBy("shop").orderBy("id");
    const frame = sales(spark).join(shops, "shop", "left").toDF();
    return [
      cells(
        await frame
          .select(
            col("id"),
            col("boss"),
            rowNumber().over(byShop),
            lag(col("amount"), 1).over(byShop),
            expr("sum(units) OVER (ORDER BY id DESC RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING)"),
          )
          .orderBy("id")
          .collect(),
      ),
      cells(await frame.groupBy("units").pivot("shop").count().orderBy("units").collect()),
      cells(await frame.rollup("shop").count().orderBy("shop").collect()),
      cells(
        await frame
          .selectExpr("explode(tags) tag")
          .exceptAll(spark.sql("SELECT 'a'"))
          .distinct()
          .orderBy("tag")
          .collect(),
      ),
    ];
  },

  "JavaScript functions in SQL, with subqueries": async (spark) => {
    sales(spark).createOrReplaceTempView("sales");
    spark.udf.register(
      "inverse",
      udf([z.int()], z.number(), (n) => (n === 0 ? refuse() : 1 / n)),
    );
    spark.udf.register(
      "letters",
      udtf([z.string()], z.string(), (text) => [...text]),
    );
    function refuse(): never {
      throw new Error("called on a row that CASE excludes");
    }
    const query = `SELECT id, CASE WHEN units > 0 THEN inverse(units) END, units IN (SELECT id FROM range(2)),
        (SELECT count(*) FROM sales o WHERE o.units = s.units), (SELECT shop FROM sales o WHERE o.id = s.id + 30), letter
      FROM sales s LATERAL VIEW letters(left(shop, 2)) AS letter ORDER BY id, letter`;
    return cells(await spark.sql(query).collect());
  },

  "functions that SQL lacks, and one that raises under a condition": async (spark) => {
    const isBig = udf([z.int()], z.boolean(), (n) => n > 9);
    const rows = spark.range(1, 5).select((c) => ({
      id: c.id,
      parsed: fromJson(expr("concat('{\"n\":', id, '}')"), z.object({ n: z.int() })),
      never: when(isBig(c.id), expr("raise_error('too big')")),
      isDrawn: isBig(c.id).or(expr("rand() < 1")),
    }));
    return [await rows.collect(), await rows.agg((c) => ({ all: product(c.id) })).collect()];
  },

  "typed SQL, and typed arithmetic with ANSI mode off": async (spark) => {
    const old = spark.newSession();
    old.conf.set("spark.sql.ansi.enabled", false);
    const failed = await sales(old)
      .select((c) => ({ ratio: c.amount.divide(c.id) }))
      .collect()
      .catch((error) => error.condition);
    return [
      failed,
      await spark
        .withViews({ s: sales(spark) })
        .sql("SELECT shop, max(amount) * 1.5 AS most FROM s GROUP BY shop ORDER BY shop")
        .collect(),
    ];
  },

  "schemas with refinements and transforms": async (spark) => {
    const Checked = z.object({
      id: z.int().refine((id) => id < 30, "too late"),
      shop: z.string().transform((shop) => shop.length),
      email: z.email().superRefine((email, context) => void (email.length > 20 && context.addIssue("too long"))),
    });
    const rows = sales(spark).withColumn("email", expr("'a@example.com'")).toDF();
    return [
      await rows
        .where("id < 4")
        .as(Checked)
        .map((row) => ({ ...row }))
        .collect(),
      await rows
        .as(Checked)
        .map((row) => row.id)
        .collect()
        .catch((error) => [error.condition, error.message]),
    ];
  },

  "RDDs keep their slices, and accumulators count once": async (spark) => {
    const sc = spark.sparkContext;
    const [seen, offset] = [sc.longAccumulator(), sc.broadcast({ by: 10 })];
    const numbers = sc.parallelize([5, 3, 9, 1, 7], 3);
    const pairs = numbers.map((n): [number, number] => (seen.add(1), [n % 3, n + offset.value.by]));
    return [
      await numbers.zipWithIndex().glom().collect(),
      await numbers.getNumPartitions(),
      sorted(await pairs.reduceByKey((a, b) => a + b).collect()),
      seen.value,
    ];
  },

  "mapAsync, a generator that is read once, and a cache": async (spark) => {
    function* words() {
      yield* ["b", "a", "b"];
    }
    const shouted = spark
      .createDataset(words(), Encoders.string)
      .mapAsync(async (word) => ({ word: word.toUpperCase() }))
      .cache();
    const counts = await shouted.groupBy("word").count().orderBy("word").collect();
    return [counts, await shouted.count()];
  },

  "views bind when sql() is called, and parameters stay values": async (spark) => {
    await spark.execute("CREATE OR REPLACE TEMP VIEW v AS SELECT 1 AS n");
    const early = spark.sql("SELECT n FROM v");
    spark.sql("SELECT n + 1 AS n FROM v").createOrReplaceTempView("v");
    await spark.execute("CREATE OR REPLACE TEMP VIEW w AS SELECT n * 10 AS n FROM v");
    spark.table("v").selectExpr("n + 1 AS n").createOrReplaceTempView("v");
    const values = { text: "'; ${env:HOME} \\", when: new Date(0), none: null, list: [1, 2], nan: NaN };
    return Promise.all(
      [early, spark.table("v"), spark.table("w"), spark.sql("SELECT :text, :when, :none, :list, :nan", values)].map(
        async (frame) => cells(await frame.collect()),
      ),
    );
  },
};
