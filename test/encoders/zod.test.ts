import { describe, expect, test } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod/v3";
import type { EncoderLike } from "../../src/encoders/encoder.js";
import { Encoders } from "../../src/encoders/encoders.js";
import { withSparkType } from "../../src/encoders/spark-type.js";
import { Decimal } from "../../src/types/decimal.js";
import { entered, stored, typeOf } from "./through.js";

const Shape = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("circle"), r: z.number() }),
  z.object({ kind: z.literal("box"), w: z.number(), label: z.string().nullable() }),
]);
const Link = z.codec(z.string(), z.instanceof(URL), { decode: (text) => new URL(text), encode: (url) => url.href });
const Moment = z.codec(z.iso.datetime(), z.date(), {
  decode: (text) => new Date(text),
  encode: (date) => date.toISOString(),
});
enum Level {
  Low,
  High,
}

test.each<[string, EncoderLike, unknown[], unknown?]>([
  ["int", z.int32(), [1], 2 ** 31],
  ["bigint", z.int().positive(), [1], 0],
  ["bigint", z.number().max(5).int(), [5], 6],
  ["bigint", z.int64(), [2n ** 62n], "1"],
  ["decimal(20,0)", z.uint64(), [2n ** 64n - 1n], -1n],
  ["double", z.number().multipleOf(0.5), [1.5], 1.2],
  ["double", z.number(), [1.5], NaN],
  [
    "decimal(38,18)",
    z.instanceof(Decimal).refine((value) => value.compare(0) > 0),
    [new Decimal(1).round(18)],
    new Decimal(-1),
  ],
  ["binary", z.instanceof(Buffer), [Buffer.from("a")], "a"],
  ["date", z.iso.date(), ["2024-02-29"], "2024-02-30"],
  ["timestamp", z.date().min(new Date(5)), [new Date(5)], new Date(4)],
  ["string", z.email().brand("Email"), ["a@b.co"], "a"],
  ["string", z.url(), ["https://example.com"], "a"],
  ["string", z.string().startsWith("a").regex(/b/g), ["ab", "ab"], "b"],
  ["string", z.enum(["a", "b"]), ["a"], "c"],
  ["bigint", z.enum(Level), [Level.High], 2],
  ["string", z.union([z.literal("a"), z.literal("b"), z.null()]), ["b", null], "c"],
  ["string", z.templateLiteral(["id-", z.int()]), ["id-1"], "id-x"],
  [
    "string",
    z
      .string()
      .nullable()
      .refine((text) => text !== null),
    ["a"],
    null,
  ],
  ["string", z.union([z.string(), z.number()]), ["1", 1], true],
  ["binary", z.union([z.date(), z.bigint()]), [new Date(0), 1n], 1],
  ["string", z.json(), [{ a: [1, null] }, "x", null], NaN],
  ["array<int>", z.array(z.int32()).min(1), [[1]], []],
  ["array<string>", z.set(z.string()), [new Set(["a"])], ["a"]],
  ["map<int,string>", z.map(z.int32(), z.string()), [new Map([[1, "a"]])], { 1: "a" }],
  ["map<string,double>", z.record(z.string(), z.number()), [JSON.parse('{"__proto__":1}')], { a: "x" }],
  ["struct<a:double,b:double>", z.record(z.enum(["a", "b"]), z.number()), [{ a: 1, b: 2 }], { a: 1 }],
  ["struct<_1:string,_2:double>", z.tuple([z.string(), z.number().optional()]), [["a", 1], ["a"]], []],
  [
    "struct<a:string,b:int>",
    z.object({ a: z.string().optional(), b: z.int32().nullish() }),
    [{ b: null }, { a: "x", b: 1 }],
    { a: 1 },
  ],
  [
    "struct<a:string,b:int>",
    z.object({ a: z.string() }).and(z.object({ b: z.int32() })),
    [{ a: "x", b: 1 }],
    { a: "x" },
  ],
  [
    "struct<a:int,b:int>",
    z.object({ a: z.int32(), b: z.int32() }).refine(({ a, b }) => a < b),
    [{ a: 1, b: 2 }],
    { a: 2, b: 1 },
  ],
  [
    "struct<kind:string,r:double,w:double,label:string>",
    Shape,
    [
      { kind: "circle", r: 1 },
      { kind: "box", w: 2, label: null },
    ],
    { kind: "box", r: 1 },
  ],
  ["timestamp", Moment, [new Date(0)], "1970-01-01T00:00:00Z"],
  ["string", Link, [new URL("https://example.com/a")]],
  [
    "struct<n:int,s:string>",
    mini.object({ n: mini.int32(), s: mini.nullable(mini.string().check(mini.maxLength(1))) }),
    [{ n: 1, s: null }],
    { n: 1, s: "ab" },
  ],
  [
    "struct<n:bigint,d:date>",
    z3.object({ n: z3.number().int().gt(0), d: z3.string().date().optional() }),
    [{ n: 1 }],
    { n: 0 },
  ],
  ["string", z3.string().email().min(3), ["a@b.co"], "abc"],
  ["double", z3.number().refine((n) => n !== 1), [Infinity], 1],
  ["bigint", z3.nativeEnum(Level), [Level.Low], "Low"],
  ["array<string>", z3.enum(["a"]).array().nonempty(), [["a"]], []],
  ["decimal(38,18)", z3.instanceof(Decimal), [new Decimal(1).round(18)], true],
  ["decimal(10,2)", withSparkType(z.number(), "decimal(10,2)").min(0).nullable(), [1.25, null], -1],
  ["tinyint", withSparkType(z3.number().int(), "tinyint"), [127], 128],
  ["decimal(5,2)", withSparkType(z.instanceof(Decimal), "decimal(5,2)"), [new Decimal("1.50")], new Decimal(1000)],
  ["date", withSparkType(z.date(), "date"), [new Date("2024-02-29")], 1],
])("%s (%#)", (type, schema, values, ...bad) => {
  expect(typeOf(schema)).toBe(type);
  expect(stored(schema, values)).toStrictEqual(values);
  for (const value of bad.slice(0, 1)) expect(() => stored(schema, [value])).toThrow(/^\[[A-Z_]+\]/);
});

describe("where data enters, the result is Zod's own", () => {
  test.each<[z.ZodType | z3.ZodTypeAny, unknown]>([
    [Moment, "2024-02-29T12:00:00Z"],
    [Link, "https://example.com"],
    [z.string().trim().toLowerCase().min(1), " Ab "],
    [z.string().transform(Number), "10"],
    [
      z
        .string()
        .transform((text) => text.split(","))
        .nullable(),
      "a,b",
    ],
    [
      z
        .string()
        .transform((text) => text.length)
        .nullable(),
      null,
    ],
    [
      z
        .string()
        .nullable()
        .transform((text) => text ?? "none"),
      null,
    ],
    [
      z
        .string()
        .transform((text) => text.length)
        .pipe(z.int32()),
      "abc",
    ],
    [z.string().pipe(z.coerce.number<string>()), "1.5"],
    [z.preprocess((value) => String(value).length, z.int()), 123],
    [z.stringbool(), "on"],
    [z.int().catch(7), "x"],
    [z.string().max(1), "😀"],
    [
      z.object({
        id: z.int(),
        n: z.int().default(3),
        tags: z.array(z.string()).default(() => []),
        o: z.string().optional(),
      }),
      { id: 1 },
    ],
    [z.object({ id: z.int(), n: z.string().transform(Number).prefault("4") }), { id: 1 }],
    [z.object({ a: z.int() }).transform(({ a }) => ({ twice: a * 2 })), { a: 2 }],
    [Shape, { kind: "circle", r: 1, w: 5 }],
    [
      z3.object({ s: z3.string().trim(), n: z3.string().transform((text) => text.length), d: z3.number().default(1) }),
      { s: " a", n: "ab" },
    ],
    [z3.preprocess(Number, z3.number()), "4"],
  ])("%#", (schema, value) => expect(entered(schema, value)).toStrictEqual(schema.parse(value)));
});

test("a column that is decoded already is not decoded again", () => {
  expect(entered(Moment, new Date(5))).toEqual(new Date(5));
});

test("a refinement and a transform each run once", () => {
  const calls: string[] = [];
  const noting =
    <T>(name: string, result: T) =>
    (): T => (calls.push(name), result);
  entered(
    z
      .string()
      .refine(noting("in", true))
      .transform(noting("transform", 1))
      .pipe(z.number().refine(noting("out", true))),
    "a",
  );
  entered(
    z
      .string()
      .refine(noting("first", true))
      .pipe(z.coerce.number<string>().refine(noting("second", true))),
    "1",
  );
  expect(calls).toEqual(["in", "transform", "out", "first", "second"]);
});

test("errors have the user's words, and a throw as their cause", () => {
  const field = (schema: EncoderLike): EncoderLike => Encoders.struct({ v: schema });
  expect(() => entered(field(z.int().refine((n) => n > 1, "too few")), { v: 1 })).toThrow(/`v` is 1.*too few/);
  expect(() => entered(field(z.int().superRefine((_, context) => context.addIssue("odd"))), { v: 1 })).toThrow(
    /`v` is 1.*odd/,
  );
  expect(() => entered(field(z3.number().refine((n) => n > 1, "too few")), { v: 1 })).toThrow(/`v` is 1.*too few/);
  expect(() => entered(field(Link), { v: "::" })).toThrow(
    expect.objectContaining({ cause: expect.any(TypeError), place: { field: "v" } }),
  );
  expect(() => entered(field(z.int().refine(async () => false)), { v: 1 })).toThrow(/promise/);
});

test("what cannot be a column is refused with its path", () => {
  const Tree = z.object({
    get children(): z.ZodArray<typeof Tree> {
      return z.array(Tree);
    },
  });
  expect(() => typeOf(Tree)).toThrow(/`children\[\]` is recursive.*z\.json/);
  expect(() => typeOf(z.object({ a: z.object({ f: z.function() }) }))).toThrow(/`a\.f` is z\.function/);
  expect(() => typeOf(z.object({ u: z.instanceof(URL) }))).toThrow(/class URL.*z\.codec/);
  expect(() => withSparkType(z.string(), "int")).toThrow(/cannot hold/);
  expect(() => typeOf({ name: z.string() } as never)).toThrow(/Expected an Encoder/);
});
