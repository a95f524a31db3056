// Every collected value has the type that the compiler gives it.
import fc from "fast-check";
import { expect, test } from "vitest";
import { signatureOf } from "../../src/columns/column-function.js";
import type { Parameter } from "../../src/functions/parameters.js";
import * as source from "../../src/index.js";
import type { FunctionDefinition } from "../../src/plan/function-definition.js";
import { parseDataType } from "../../src/sql/index.js";
import { findLies } from "./static-truth.js";

/** Each step takes and gives the columns id, n (a number), b (a bigint), d (a Decimal) and s (a string), nullable or not. */
const START = [
  "rows.select((c) => ({ id: c.n, n: c.long, b: c.big, d: c.price, s: c.kind }))",
  "rows.select((c) => ({ id: c.n, n: c.someN, b: c.someBig, d: c.price, s: c.note }))",
  "rows.map((r) => ({ id: r.n, n: r.x, b: r.home.zip, d: r.price, s: r.s }))",
];

const { number, bigint, decimal, text } = fc.letrec<Record<"number" | "bigint" | "decimal" | "text" | "test", string>>(
  (tie) => {
    const build = (
      make: (...parts: string[]) => string,
      ...kinds: ("number" | "bigint" | "decimal" | "text" | "test")[]
    ): fc.Arbitrary<string> => fc.tuple(...kinds.map((kind) => tie(kind))).map((parts) => make(...parts));
    const oneOf = (leaf: string, ...others: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
      fc.oneof({ maxDepth: 1 }, fc.constant(leaf), ...others);
    return {
      number: oneOf(
        "c.n",
        build((a, b) => `${a}.plus(${b})`, "number", "number"),
        build((a) => `${a}.divide(4)`, "bigint"),
        build((a) => `length(${a})`, "text"),
        build((a) => `coalesce(${a}, 0)`, "number"),
        build((a, b) => `when(${a}, ${b})`, "test", "number"),
        build((a) => `${a}.cast("bigint")`, "decimal"),
        build((a) => `${a}.tryCast("int")`, "text"),
      ),
      bigint: oneOf(
        "c.b",
        build((a) => `${a}.multiply(2)`, "bigint"),
        build((a) => `abs(${a})`, "bigint"),
        build((a) => `${a}.cast(Encoders.bigint)`, "number"),
        build((a, b) => `when(${a}, ${b}).otherwise(0n)`, "test", "bigint"),
        build((a) => `struct({ a: ${a} }).getField("a")`, "bigint"),
        build((a) => `array(${a}).getItem(0)`, "bigint"),
        build((a) => `transform(array(${a}), (x) => x.plus(1)).getItem(0)`, "bigint"),
      ),
      decimal: oneOf(
        "c.d",
        build((a, b) => `${a}.plus(${b})`, "decimal", "number"),
        build((a, b) => `${a}.minus(${b})`, "bigint", "decimal"),
        build((a) => `${a}.cast("decimal(12,2)")`, "bigint"),
      ),
      text: oneOf(
        "c.s",
        build((a) => `upper(${a})`, "text"),
        build((a) => `${a}.cast("string")`, "bigint"),
        build((a) => `coalesce(${a}, "none")`, "text"),
        build((a) => `when(${a}, "x").otherwise("y")`, "test"),
      ),
      test: oneOf(
        "c.id.gt(1)",
        build((a) => `${a}.isNull()`, "text"),
        build((a, b) => `${a}.lt(${b})`, "number", "decimal"),
      ),
    };
  },
);

const aggregates = "{ n: sum(c.n), b: max(c.b), d: avg(c.d), s: min(c.s) }";
const step = fc.oneof(
  {
    weight: 2,
    arbitrary: fc
      .tuple(number, bigint, decimal, text)
      .map(([n, b, d, s]) => `.withColumns((c) => ({ n: ${n}, b: ${b}, d: ${d}, s: ${s} }))`),
  },
  {
    weight: 3,
    arbitrary: fc.constantFrom(
      ".where((c) => c.id.gt(5))",
      ".filter((r) => r.id !== 2).map((r) => ({ ...r }))",
      `.groupBy("id").agg((c) => (${aggregates}))`,
      `.rollup("id").agg((c) => (${aggregates}))`,
      `.cube("id", "b").agg((c) => ({ n: avg(c.n), d: sum(c.d), s: first(c.s) }))`,
      `.agg((c) => ({ id: count(), ...${aggregates} }))`,
      '.withColumn("b", (c) => sum(c.b).over(Window.orderBy(c.id)))',
      '.withColumn("n", (c) => sum(c.n).over(Window.orderBy(c.id).rowsBetween(1, 2)))',
      '.withColumn("s", (c) => lag(c.s).over(Window.orderBy(c.id)))',
      '.withColumn("b", (c) => explodeOuter(array(c.b)))',
      ...["inner", "left", "right", "full"].map(
        (type) => `.join(keys, "id", "${type}").drop("b").withColumnRenamed("tag", "b")`,
      ),
      '.join(keys, "id", "full").drop("tag")',
      '.unionByName(keys.withColumnRenamed("tag", "b"), { allowMissingColumns: true })',
      ".transform((all) => all.union(all)).dropDuplicates('id')",
      '.na.drop(["n", "s"])',
      '.na.fill(0).na.fill("none")',
    ),
  },
);

const ending = fc.constantFrom(
  "",
  "",
  '.joinWith(keys, (a, b) => a.id.eq(b.id), "full")',
  '.groupBy("s").pivot("id", [1, 7]).agg((c) => ({ b: sum(c.b), all: collectList(c.n) }))',
  '.unpivot(["s"], ["id", "n"], "name", "number")',
  ".groupByKey((r) => r.s).agg((c) => [sum(c.b), count()])",
  ".select((c) => [struct({ b: c.b, s: c.s }), c.d])",
);

test("chains of operators", async () => {
  const chain = fc
    .tuple(fc.constantFrom(...START), fc.array(step, { minLength: 1, maxLength: 4 }), ending)
    .map((parts) => parts.flat().join(""));
  const { checked, lies } = await findLies(fc.sample(chain, { seed: 4, numRuns: 80 }));
  expect(lies).toEqual([]);
  expect(checked).toBeGreaterThan(70);
}, 600_000);

const COLUMNS = Object.entries({
  big: "bigint",
  price: "decimal(38,18)",
  x: "double",
  n: "int",
  s: "string",
  at: "timestamp",
  day: "date",
  flag: "boolean",
  bytes: "binary",
  bigs: "array<bigint>",
  tags: "array<string>",
  stock: "map<string,bigint>",
  home: "struct<city:string>",
}).map(([name, type]) => ({ name, type: parseDataType(type) }));

/** Calls with the first columns that each parameter takes, and with the next ones. */
function callsOf(name: string, definition: FunctionDefinition): string[] {
  const params = (signatureOf(definition)!.params as Parameter[]).filter(({ isOptional }) => !isOptional);
  const choices = params.map(({ accepts, isConstant }) =>
    COLUMNS.filter(({ type }) => accepts(type)).map((column) =>
      isConstant ? (column.name === "s" ? '"a"' : "1") : `c.${column.name}`,
    ),
  );
  if (choices.some((columns) => columns.length === 0)) return [];
  const calls = new Set(
    [0, 1].map((turn) => `${name}(${choices.map((columns) => columns[turn % columns.length]).join(", ")})`),
  );
  if (definition.kind === "aggregate")
    return [...calls].map((call) => `rows.groupBy("n").agg((c) => ({ value: ${call} }))`);
  return [...calls].map(
    (call) =>
      `rows.select((c) => ({ value: ${call}${definition.kind === "window" ? ".over(Window.orderBy(c.n))" : ""} }))`,
  );
}

test("every built-in function", async () => {
  const functions = Object.entries(source).flatMap(([name, value]) =>
    "definition" in value ? callsOf(name, value.definition as FunctionDefinition) : [],
  );
  const mixed = [
    "arrayRemove(c.bigs, c.x)",
    "arrayExcept(c.bigs, array(c.price))",
    "arrayIntersect(array(c.price), array(c.price.cast('double')))",
  ];
  const { checked, lies } = await findLies([
    ...functions,
    ...mixed.map((call) => `rows.select((c) => ({ value: ${call} }))`),
  ]);
  expect(lies).toEqual([]);
  expect(checked).toBeGreaterThan(300);
}, 600_000);
