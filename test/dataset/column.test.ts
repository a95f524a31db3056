import {
  asc,
  ascNullsFirst,
  ascNullsLast,
  callFunction,
  coalesce,
  col,
  type Column,
  column,
  Decimal,
  desc,
  descNullsFirst,
  descNullsLast,
  Encoders,
  expr,
  IntegerType,
  lit,
  struct,
  upper,
  when,
} from "flintset";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { cells, failure, spark, staff } from "./support.js";

const one = spark.sql(
  "SELECT 7 AS n, 'Flint' AS s, CAST(NULL AS INT) AS none, named_struct('a', 1, 'in', named_struct('b', 2, 'c', 3)) AS st, 1 AS `a.b`",
);
const [n, s, none, st] = ["n", "s", "none", "st"].map(col);

test.each<[string, Column, unknown]>([
  ["plus, minus, multiply", n.plus(1).minus(2).multiply(3), 18],
  ["divide", n.divide(2), 3.5],
  ["mod, negate", n.negate().mod(4), -3],
  ["bitwise", n.bitwiseAND(6).bitwiseOR(8).bitwiseXOR(3), 13],
  ["eq, equalTo", n.eq(7).and(n.equalTo(8).not()), true],
  ["neq, notEqual", n.neq(7).or(n.notEqual(7)), false],
  ["eq with null", none.eq(null), null],
  ["eqNullSafe", none.eqNullSafe(null), true],
  ["gt, lt", n.gt(7).or(n.lt(7)), false],
  ["geq, leq", n.geq(7).and(n.leq(7)), true],
  ["between", n.between(7, 9), true],
  ["isin", n.isin(1, 7), true],
  ["isin of nothing", n.isin(), false],
  ["isInCollection", n.isInCollection(new Set([1, null])), null],
  ["isNull, isNotNull", none.isNull().and(n.isNotNull()), true],
  ["isNaN", lit(NaN).isNaN(), true],
  ["like, ilike", s.like("fl%").not().and(s.ilike("fl%")), true],
  ["rlike", s.rlike("^F.+t$"), true],
  ["contains, startsWith, endsWith", s.contains("lin").and(s.startsWith("F")).and(s.endsWith("t")), true],
  ["substr", s.substr(2, 3), "lin"],
  ["getItem of an array", lit(["a", "b"]).getItem(1), "b"],
  ["getItem of a map", lit(new Map([["k", 1]])).getItem("x"), null],
  ["getField", st.getField("in").getField("b"), 2],
  ["withField", st.withField("in.b", n).withField("z", 0).cast("string"), "{1, {7, 3}, 0}"],
  ["dropFields", st.dropFields("a", "in.c").cast("string"), "{{2}}"],
  ["cast to a data type", lit("12").cast(IntegerType), 12],
  ["tryCast", s.tryCast("int"), null],
  ["when with no match", when(n.lt(0), 1), null],
  ["when, otherwise", when(n.lt(0), "a").when(n.gt(0), "b").otherwise("c"), "b"],
  ["transform", s.transform((text) => upper(text)), "FLINT"],
  ["a string alone names a column", upper("s"), "FLINT"],
  ["a string beside a Column is a constant", coalesce(none.cast("string"), "s"), "s"],
  ["expr", expr("n * 2"), 14],
  ["callFunction", callFunction("lower", "s"), "flint"],
  ["a path", column("st.in.c"), 3],
  ["a name in backticks", col("`a.b`"), 1],
  ["a date constant", lit(new Date(1e12)), new Date(1e12)],
  ["a decimal constant", lit(new Decimal("0.05")).plus(1), new Decimal("1.05")],
])("%s", async (_, built, expected) => {
  expect(await cells(one.select(built))).toEqual([[expected]]);
});

test("columns are named as in Spark", async () => {
  const named = one.select(
    n.plus(1),
    n.gt(1).and(s.isNull()),
    n.cast("string"),
    n.as("a"),
    n.alias("b"),
    n.name("c"),
    struct(n, "s"),
  );
  expect(await named.columns()).toEqual(["(n + 1)", "((n > 1) AND (s IS NULL))", "n", "a", "b", "c", "struct(n, s)"]);
});

test("sort orders", async () => {
  const numbers = spark.createDataset([2, null, 1], z.int().nullable());
  const value = col("value");
  const orders = [
    [[null, 1, 2], asc("value"), ascNullsFirst("value"), value.asc(), value.ascNullsFirst()],
    [[1, 2, null], ascNullsLast("value"), value.ascNullsLast()],
    [[2, 1, null], desc("value"), descNullsLast("value"), value.desc(), value.descNullsLast()],
    [[null, 2, 1], descNullsFirst("value"), value.descNullsFirst()],
  ] as const;
  for (const [expected, ...keys] of orders)
    for (const key of keys) expect(await numbers.orderBy(key).collect()).toEqual(expected);
});

describe("typed columns", () => {
  const Order = z.object({ n: z.int32(), big: z.int64(), price: z.instanceof(Decimal), x: z.number() });
  const orders = spark.createDataset([{ n: 2, big: 2n ** 60n, price: new Decimal("1.50"), x: 0.5 }], Order);

  test("arithmetic gives the JavaScript type that the compiler does", async () => {
    const row = await orders
      .select((c) => ({
        big: c.big.plus(1),
        small: c.big.mod(7n),
        made: c.n.cast(Encoders.bigint).multiply(2),
        plain: c.big.mod(7).cast("bigint"),
        quotient: c.big.divide(c.big),
        price: c.price.multiply(c.x),
        constant: lit(5n),
        chosen: when(c.n.lt(0), c.big).otherwise(0n),
        inner: struct({ big: c.big.mod(7), n: c.n }),
      }))
      .first();
    expect({ ...row, price: row.price.equals("0.75") }).toEqual({
      big: 2n ** 60n + 1n,
      small: 1n,
      made: 4n,
      plain: 1,
      quotient: 1,
      price: true,
      constant: 5n,
      chosen: 0n,
      inner: { big: 1n, n: 2 },
    });
  });

  test("are ANSI whatever the session says, and untyped ones are not", async () => {
    const legacy = spark.newSession();
    legacy.conf.set("spark.sql.ansi.enabled", false);
    const rows = legacy.createDataset(
      [{ n: 1, s: "x", list: [1] }],
      z.object({ n: z.int(), s: z.string(), list: z.array(z.int()) }),
    );
    await expect(rows.select((c) => c.n.divide(0)).collect()).rejects.toMatchObject(failure("DIVIDE_BY_ZERO"));
    await expect(rows.select((c) => c.s.cast("int")).collect()).rejects.toMatchObject(failure("CAST_INVALID_INPUT"));
    await expect(rows.select((c) => c.list.getItem(3)).collect()).rejects.toMatchObject(failure("INVALID_ARRAY_INDEX"));
    expect(await rows.select(() => col("n").divide(0)).collect()).toEqual([null]);
  });

  test("an encoded form refuses ordering, and allows equality", async () => {
    const notes = spark.createDataset([{ body: { a: 1 } }, { body: { a: 1 } }], z.object({ body: z.json() }));
    await expect(notes.orderBy("body").collect()).rejects.toMatchObject(failure("ENCODED_FORM"));
    expect(await notes.distinct().collect()).toEqual([{ body: { a: 1 } }]);
  });
});

describe("JavaScript's operators on Columns", () => {
  test("are errors that say what to write", () => {
    expect(() => staff.where((c) => c.salary.gt(1) && c.salary.lt(5))).toThrow(/\.and\(/);
    expect(() => staff.where((c) => c.salary.gt(1) || c.salary.lt(5))).toThrow(/\.or\(/);
    expect(() => staff.where(({ salary }) => salary.gt(1) && salary.lt(5))).toThrow(/\.and\(/);
    expect(() => staff.select((c) => ({ x: c.bonus ?? lit(0) }))).toThrow(/coalesce/);
    expect(() => staff.select((c) => ({ x: c.bonus.isNull() ? c.name : c.dept }))).toThrow(/when\(/);
    expect(() =>
      staff.where((c) => {
        const rich = c.salary.gt(1);
        return rich && c.salary.lt(5);
      }),
    ).toThrow(/\.and\(/);
    expect(() => staff.select((c) => ({ x: Number(c.salary) + 1 }))).toThrow(/\.plus\(/);
  });

  test("are fine on plain values", async () => {
    const options: { least?: number; strict: boolean } = { strict: true };
    expect(
      await staff
        .where((c) => (options.strict && !options.least ? c.salary.gt(options.least ?? 20) : c.salary.geq(20)))
        .count(),
    ).toBe(1);
  });
});

test("ten thousand conditions joined in a loop", async () => {
  const any = Array.from({ length: 10_000 }, (_, i) => col("id").eq(2 * i)).reduce((a, b) => a.or(b));
  expect(await spark.range(10).where(any).count()).toBe(5);
});

test("a fault in SQL text rejects the action", async () => {
  await expect(one.where("n >").collect()).rejects.toMatchObject(failure("PARSE_SYNTAX_ERROR"));
  await expect(one.select(n.cast("integr")).collect()).rejects.toMatchObject(failure("UNSUPPORTED_DATATYPE"));
});
