import assert from "node:assert";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Encoder, type EncoderLike } from "../../src/encoders/encoder.js";
import { Encoders as E } from "../../src/encoders/encoders.js";
import { CodecInference, inferCodec } from "../../src/encoders/infer.js";
import { Decimal, Row, StructType } from "../../src/types/public.js";
import { columns, entered, stored, typeOf } from "./through.js";

type Sample = { encoder: EncoderLike; values: fc.Arbitrary<unknown> };

const names = fc.oneof(fc.string(), fc.constantFrom("__proto__", "constructor", "${a}", '"];//'));
const dates = fc.date({ noInvalidDate: true });
const scalars: Sample[] = [
  { encoder: E.boolean, values: fc.boolean() },
  { encoder: E.byte, values: fc.integer({ min: -128, max: 127 }) },
  { encoder: E.int, values: fc.integer() },
  { encoder: E.long, values: fc.maxSafeInteger() },
  { encoder: E.bigint, values: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n) },
  { encoder: E.float, values: fc.float() },
  { encoder: E.double, values: fc.double() },
  { encoder: E.string, values: fc.string({ unit: "grapheme" }) },
  { encoder: E.binary, values: fc.uint8Array() },
  { encoder: E.timestamp, values: dates },
  {
    encoder: E.date,
    values: dates
      .map((date) => date.toISOString())
      .filter((text) => /^\d/.test(text))
      .map((text) => text.slice(0, 10)),
  },
  {
    encoder: E.decimal(38, 4),
    values: fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n).map((digits) => new Decimal(digits, 4)),
  },
  { encoder: E.period, values: fc.constantFrom("P1Y2M", "-P3M") },
  { encoder: E.duration, values: fc.constantFrom("P1DT2H", "PT0.5S") },
  { encoder: E.timestampNtz, values: fc.constant("2024-02-29T12:00:00.000001") },
];

function samples(depth: number): fc.Arbitrary<Sample> {
  if (depth === 0) return fc.constantFrom(...scalars);
  const inner = samples(depth - 1);
  const few = { maxLength: 3 };
  return fc.oneof(
    inner.map(({ encoder, values }) => ({ encoder: E.nullable(encoder), values: fc.option(values) })),
    inner.map(({ encoder, values }) => ({ encoder: E.array(encoder), values: fc.array(values, few) })),
    inner.map(({ encoder, values }) => ({
      encoder: E.map(E.string, encoder),
      values: fc.array(fc.tuple(names, values), few).map((entries) => new Map(entries)),
    })),
    fc.array(inner, few).map((items) => ({
      encoder: E.tuple(...items.map(({ encoder }) => encoder)),
      values: fc.tuple(...items.map(({ values }) => values)),
    })),
    fc.uniqueArray(fc.tuple(names, inner), { ...few, selector: ([name]) => name }).map((fields) => ({
      encoder: E.struct(Object.fromEntries(fields.map(([name, { encoder }]) => [name, encoder]))),
      values: fc
        .tuple(...fields.map(([, { values }]) => values))
        .map((all) => Object.fromEntries(all.map((value, at) => [fields[at][0], value]))),
    })),
  );
}

test("values of any type come back as they went in, and conform to their own encoder", () => {
  const cases = fc
    .nat(3)
    .chain(samples)
    .chain(({ encoder, values }) => fc.tuple(fc.constant(encoder), fc.array(values, { maxLength: 3 })));
  fc.assert(
    fc.property(cases, ([encoder, values]) => {
      assert.deepStrictEqual(stored(encoder, values), values);
      for (const value of values) assert.deepStrictEqual(entered(encoder, value, encoder), value);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test.each<[EncoderLike, unknown]>([
  [E.byte, 128],
  [E.int, 1.5],
  [E.int, "1"],
  [E.long, 2 ** 53],
  [E.bigint, 2n ** 63n],
  [E.float, 1e39],
  [E.date, "2023-02-29"],
  [E.timestamp, new Date(NaN)],
  [E.decimal(3, 2), new Decimal("9.995")],
  [E.json, new Date(0)],
  [E.object, () => 1],
  [E.array(E.int), [null]],
  [E.tuple(E.int), [1, 2]],
  [E.string, undefined],
])("a misfit names its field (%#)", (encoder, value) => {
  expect(() => stored(E.struct({ outer: E.struct({ inner: encoder }) }), [{ outer: { inner: value } }])).toThrow(
    /`outer\.inner/,
  );
});

test("the engine gets its own forms", () => {
  const encoder = E.tuple(E.int, E.date, E.timestamp, E.decimal(5, 2), E.bigint);
  expect(columns(encoder, [[-0, "1970-01-03", new Date(1), new Decimal("1.005"), 5n]])).toEqual([[0, 2, 1000, 101, 5]]);
});

test("Rows go by position, and objects by name", () => {
  const rows = stored(E.row(new StructType().add("a", "int").add("b", "string")), [
    Row.of(1, "x"),
    [2, null],
    { b: "z" },
  ]) as Row[];
  expect(rows.map((row) => row.toObject())).toEqual([
    { a: 1, b: "x" },
    { a: 2, b: null },
    { a: null, b: "z" },
  ]);
});

describe("conforming", () => {
  test.each<[unknown, EncoderLike, unknown]>([
    ["25", E.int, 25],
    ["2.0", E.long, 2],
    [3, E.double, 3],
    [3, E.bigint, 3n],
    [1.25, E.decimal(4, 2), new Decimal("1.25")],
    [25, E.string, "25"],
    ["TRUE", E.boolean, true],
    ["2024-02-29", E.timestamp, new Date("2024-02-29")],
    [new Date("2024-02-29"), E.date, "2024-02-29"],
    [{ A: 1, extra: 2 }, E.struct({ a: E.int }), { a: 1 }],
    [[1, 2], E.tuple(E.int, E.string), [1, "2"]],
    [{ a: 1 }, E.map(E.string, E.int), new Map([["a", 1]])],
    [{ a: [1] }, E.json, { a: [1] }],
  ])("%j is converted", (value, encoder, expected) => expect(entered(encoder, value)).toEqual(expected));

  test.each<[unknown, EncoderLike]>([
    ["25x", E.int],
    [1.5, E.long],
    [2 ** 31, E.int],
    [2n ** 53n + 1n, E.long],
    [2n ** 53n + 1n, E.double],
    [1.255, E.decimal(4, 2)],
    ["1d", E.double],
    ["2024", E.date],
    ["2024-02-29 12:00:00", E.date],
    [true, E.int],
    [[1], E.int],
    [null, E.int],
  ])("%s is refused, since something would be lost", (value, encoder) => {
    expect(() => entered(E.struct({ v: encoder }), { v: value })).toThrow(/Field `v` is/);
  });
});

describe("inference", () => {
  const inferred = (values: unknown[], options = {}): Encoder<unknown> => new Encoder(inferCodec(values, options));

  test("an array's whole numbers are bigint, and a map's are double", () => {
    expect(
      typeOf(
        inferred([
          { a: 1, b: 1 },
          { a: 2, b: 0.5 },
        ]),
      ),
    ).toBe("struct<a:bigint,b:double>");
    expect(typeOf(inferred([{ a: 1 }], { rule: "map" }))).toBe("struct<a:double>");
  });

  test("values come back whole", () => {
    class Point {
      constructor(readonly x: number) {}
    }
    const rows = [
      { pair: ["a", 1], tags: new Set(["x"]), at: new Point(1), gone: undefined },
      { pair: ["b", 2], tags: new Set(), at: null, late: 1n, gone: 1 },
    ];
    expect(stored(inferred(rows), rows)).toStrictEqual(rows);
  });

  test("it is settled once each field has shown a value", () => {
    const inference = new CodecInference({ rule: "map" });
    inference.add({ a: 1, b: [] });
    expect(inference.settled).toBe(false);
    inference.add({ a: null, b: ["x"] });
    expect(inference.settled).toBe(true);
  });

  test.each([{ a: "1" }, { a: undefined }, { a: 1, b: 2 }])("a later misfit, %j, says to pass an encoder", (later) => {
    expect(() => stored(inferred([{ a: 1 }], { rule: "map" }), [later])).toThrow(/Pass an encoder/);
  });

  test("values with no one type are refused", () => {
    const loop: unknown[] = [];
    loop.push(loop);
    expect(() => inferred([{ a: 1 }, { a: "x" }])).toThrow(/`a` is 1 in one row and "x" in another/);
    expect(() => inferred([{ f: () => 1 }])).toThrow(/`f`/);
    expect(() => inferred([loop])).toThrow(/holds itself/);
  });
});
