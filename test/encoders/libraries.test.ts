import { Duration, Effect, Option, Schema as S } from "effect";
import * as t from "io-ts";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import type { EncoderLike } from "../../src/encoders/encoder.js";
import { withSparkType } from "../../src/encoders/spark-type.js";
import { Decimal } from "../../src/types/decimal.js";
import { entered, stored, typeOf } from "./through.js";

class Person extends S.Class<Person>("Person")({ name: S.NonEmptyString, born: S.DateFromString }) {
  get initial(): string {
    return this.name[0];
  }
}
class Cat extends S.TaggedClass<Cat>()("Cat", { lives: S.Int }) {}
class Dog extends S.TaggedClass<Dog>()("Dog", { name: S.String }) {}

const DateFromText = new t.Type<Date, string, unknown>(
  "DateFromText",
  (value): value is Date => value instanceof Date,
  (value, context) => (typeof value === "string" ? t.success(new Date(value)) : t.failure(value, context)),
  (date) => date.toISOString(),
);
const UrlFromText = new t.Type<URL, string, unknown>(
  "UrlFromText",
  (value): value is URL => value instanceof URL,
  (value, context) => (typeof value === "string" ? t.success(new URL(value)) : t.failure(value, context)),
  (url) => url.href,
);

test.each<[string, EncoderLike, unknown[], unknown?]>([
  [
    "struct<id:bigint,tag:string>",
    t.type({ id: t.Int, tag: t.union([t.keyof({ a: 0, b: 0 }), t.null]) }),
    [{ id: 1, tag: null }],
    { id: 1, tag: "c" },
  ],
  [
    "struct<a:double,b:string>",
    t.intersection([t.strict({ a: t.number }), t.partial({ b: t.string })]),
    [{ a: 1 }],
    { b: "x" },
  ],
  ["map<string,array<boolean>>", t.record(t.string, t.readonlyArray(t.boolean)), [{ a: [true] }], { a: [1] }],
  ["double", t.brand(t.number, (n): n is t.Branded<number, { Positive: symbol }> => n > 0, "Positive"), [1], 0],
  [
    "struct<k:string,a:double>",
    t.union([t.type({ k: t.literal("x"), a: t.number }), t.type({ k: t.literal("y") })]),
    [{ k: "y" }],
    { k: "z" },
  ],
  ["timestamp", DateFromText, [new Date(0)], "1970"],
  ["string", withSparkType(UrlFromText, "string"), [new URL("https://example.com")]],
  ["smallint", withSparkType(t.Int, "smallint"), [1], 2 ** 15],
  [
    "struct<a:bigint,b:int,c:string>",
    S.Struct({ a: S.Int, b: S.Number.check(S.isInt32()), c: S.optional(S.String) }),
    [{ a: 1, b: 2 }],
    { a: 1.5, b: 2 },
  ],
  ["double", S.Number.check(S.isBetween({ minimum: 0, maximum: 1, exclusiveMaximum: true })), [0], 1],
  ["double", S.Number.check(S.isGreaterThan(0), S.isLessThanOrEqualTo(2)).pipe(S.brand("Few")), [2], 0],
  [
    "string",
    S.String.check(
      S.makeFilter((text) => text !== "no"),
      S.isMaxLength(3),
    ),
    ["yes"],
    "no",
  ],
  ["string", S.NullOr(S.Literals(["a", "b"])), ["a", null], "c"],
  ["array<string>", S.NonEmptyArray(S.String), [["a"]], []],
  ["struct<_1:timestamp,_2:binary>", S.Tuple([S.Date, S.Uint8Array]), [[new Date(0), Uint8Array.of(1)]], [0, 0]],
  ["map<string,array<bigint>>", S.ReadonlyMap(S.String, S.ReadonlySet(S.BigInt)), [new Map([["a", new Set([1n])]])]],
  ["map<string,double>", S.Record(S.String, S.Number), [{ a: 1 }], { a: "1" }],
  [
    "struct<name:string,born:timestamp>",
    Person,
    [new Person({ name: "Ada", born: new Date(0) })],
    { name: "", born: new Date(0) },
  ],
  [
    "struct<_tag:string,lives:bigint,name:string>",
    S.Union([Cat, Dog]),
    [new Cat({ lives: 9 }), new Dog({ name: "Rex" })],
  ],
  [
    "struct<a:string,b:double>",
    S.Struct({ a: S.OptionFromNullOr(S.String), b: S.Option(S.Number) }),
    [
      { a: Option.none(), b: Option.some(1) },
      { a: Option.some("x"), b: Option.none() },
    ],
  ],
  [
    "struct<a:string>",
    S.Struct({ a: S.OptionFromOptionalKey(S.String) }),
    [{ a: Option.none() }, { a: Option.some("x") }],
  ],
  ["decimal(5,2)", withSparkType(S.instanceOf(Decimal), "decimal(5,2)"), [new Decimal("1.50")]],
  ["tinyint", withSparkType(S.Int, "tinyint"), [1], 300],
])("%s (%#)", (type, schema, values, ...bad) => {
  expect(typeOf(schema)).toBe(type);
  expect(stored(schema, values)).toStrictEqual(values);
  for (const value of bad.slice(0, 1)) expect(() => stored(schema, [value])).toThrow(/^\[[A-Z_]+\]/);
});

test.each<[S.Codec<unknown, unknown>, unknown]>([
  [S.FiniteFromString, "1.5"],
  [S.Trim, " a "],
  [S.Struct({ id: S.Int, n: S.Number.pipe(S.withDecodingDefaultKey(Effect.succeed(4))) }), { id: 1 }],
  [S.fromJsonString(S.Struct({ at: S.DateFromString })), '{"at":"2024-02-29"}'],
  [Person, { name: "Ada", born: "1815-12-10" }],
  [S.OptionFromNullOr(S.FiniteFromString), "2"],
  [S.DurationFromMillis, 1500],
])("where data enters, the result is Effect's own (%#)", (schema, value) => {
  expect(entered(schema, value)).toStrictEqual(S.decodeUnknownSync(schema)(value));
});

test("Effect's own types are stored in their JSON form", () => {
  const [back] = stored(S.Duration, [Duration.seconds(2)]) as Duration.Duration[];
  expect(Duration.toMillis(back)).toBe(2000);
});

test("an io-ts codec decodes where data enters", () => {
  expect(
    entered(t.type({ at: DateFromText, url: UrlFromText }), { at: "2024-02-29", url: "https://example.com" }),
  ).toEqual({
    at: new Date("2024-02-29"),
    url: new URL("https://example.com"),
  });
  expect(() => entered(t.type({ at: DateFromText }), { at: 1 })).toThrow(/`at` is 1.*DateFromText/);
});

test("recursion is refused", () => {
  const List: t.Type<unknown> = t.recursion("List", () => t.type({ next: t.union([List, t.null]) }));
  const Tree: S.Codec<unknown> = S.Struct({ kids: S.Array(S.suspend(() => Tree)) });
  expect(() => typeOf(List)).toThrow(/`next` is recursive/);
  expect(() => typeOf(Tree)).toThrow(/`kids\[\]` is recursive/);
});

describe("any other Standard Schema", () => {
  const User = z.object({ id: z.int().positive(), nick: z.string().optional(), tags: z.array(z.string().nullable()) });
  const described = { "~standard": User["~standard"] };
  const opaque = { "~standard": { version: 1 as const, vendor: "other", validate: User["~standard"].validate } };

  test("its JSON Schema gives the columns", () => {
    expect(typeOf(described)).toBe("struct<id:bigint,nick:string,tags:array<string>>");
    expect(entered(described, { id: "1", nick: null, tags: ["a"] })).toStrictEqual({ id: 1, tags: ["a"] });
  });

  test.each([described, opaque])("it validates each row (%#)", (schema) => {
    expect(entered(schema, { id: 1, tags: ["a"] })).toEqual({ id: 1, tags: ["a"] });
    expect(() => entered(schema, { id: 0, tags: ["a"] })).toThrow(/at id/);
    expect(() => stored(schema, [{ id: 0, tags: [] }])).toThrow(/at id/);
  });
});
