import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { day, fileOf, open, read, type ReadOptions, scan, schemaOf, splitsOf } from "./support.js";

const json = (content: string, options?: ReadOptions): Promise<unknown[][]> => read("json", content, options);
const inferred = async (content: string, options?: ReadOptions): Promise<string> =>
  schemaOf(await open("json", fileOf(content), options));

describe("layouts", () => {
  const records = [{ a: 1 }, { a: 2 }];
  test.each([
    ["lines", '{"a":1}\r\n\r\n { "a" : 2 } '],
    ["an array", JSON.stringify(records)],
    ["an indented array", `\uFEFF${JSON.stringify(records, null, 2)}\n`],
    ["an array with a record on each line", '[\n{"a":1},\n{"a":2}\n]'],
    ["indented records", records.map((record) => JSON.stringify(record, null, 2)).join("\n")],
    ["records with nothing between them", '{"a":1}{"a":2}'],
    ["arrays on lines", '[{"a":1}]\n[]\n[{"a":2}]\n'],
    ["single quotes", "{'a':1}\n{'a':2}"],
  ])("%s", async (_, content) => expect(await json(content)).toEqual([[1], [2]]));

  test("a damaged first line is one bad record", async () => {
    expect(await json('{"a":\n{"a":2}\n{"a":3}\n', { schema: "a:int" })).toEqual([[null], [2], [3]]);
  });

  test("an array that is cut short is not taken for whole", async () => {
    await expect(json('[{"a":1},\n{"a":2}', { mode: "FAILFAST" })).rejects.toThrow(/line 2.*ends inside an array/);
  });

  test("large files give each record once", async () => {
    const many = Array.from({ length: 9000 }, (_, id) => ({ id, text: `${"é".repeat(250)}${id}` }));
    const lines = await open("json", fileOf(many.map((record) => JSON.stringify(record)).join("\n")));
    expect(await splitsOf(lines)).toHaveLength(2);
    expect(await scan(lines)).toEqual(many.map(Object.values));
    expect(await json(JSON.stringify(many, null, 1))).toEqual(many.map(Object.values));
  });
});

describe("inference", () => {
  // prettier-ignore
  test.each<[string, ReadOptions, string]>([
    ['{"b":1,"a":1}\n{"b":1.5,"c":null}', {}, "a:bigint,b:double,c:string"],
    ['{"a":1}\n{"a":123456789012345678901}', {}, "a:decimal(21,0)"],
    ['{"a":[{"x":1}],"b":1,"e":{}}\n{"a":[{"y":[]}],"b":{"x":1}}', {}, "a:array<struct<x:bigint,y:array<string>>>,b:string"],
    ['{"a":""}\n{"a":1}\n{"b":""}\n{"b":"x"}\n{"b":1}', {}, "a:bigint,b:string"],
    ['{"a":1}\nnot JSON', {}, "_corrupt_record:string,a:bigint"],
    ['{"a":1.50,"b":null}', { prefersDecimal: true, dropFieldIfAllNull: true }, "a:decimal(3,2)"],
    ['{"a":"2024-02-29T00:00:00Z"}', { inferTimestamp: true }, "a:timestamp"],
    ["{a: 01, /* note */ b: NaN}", { allowComments: true, allowUnquotedFieldNames: true, allowNumericLeadingZeros: true }, "a:bigint,b:double"],
  ])("%s", async (content, options, schema) => expect(await inferred(content, options)).toBe(schema));
});

describe("values", () => {
  test("64-bit integers and decimals are exact at any depth", async () => {
    const content = '{"l":9007199254740993,"d":0.1234567890123456789,"n":[-9223372036854775808]}';
    expect(await json(content, { schema: "l:bigint,d:decimal(20,19),n:array<bigint>" })).toEqual([
      [9007199254740993n, 1234567890123456789n, [-9223372036854775808n]],
    ]);
  });

  test("a value that does not fit is null, and the others are kept", async () => {
    const content = '{"a":1.5,"s":{"x":"no","y":2},"t":[1, 2]}';
    expect(await json(content, { schema: "a:int,s:struct<x:int,y:int>,t:string,_corrupt_record:string" })).toEqual([
      [null, [null, 2], "[1, 2]", content],
    ]);
  });

  test("keys and strings are those that JSON.parse gives", async () => {
    const key = fc.constantFrom("a", "ab", "abc", "abcd", 'a"', "é", "k".repeat(40), "");
    const records = fc.array(fc.dictionary(key, fc.string({ unit: "grapheme" }), { minKeys: 1 }), { minLength: 1 });
    const property = fc.asyncProperty(records, async (rows) => {
      const relation = await open("json", fileOf(rows.map((row) => JSON.stringify(row)).join("\n")));
      expect(await scan(relation)).toEqual(rows.map((row) => relation.fields.map(({ name }) => row[name] ?? null)));
    });
    await fc.assert(property, { seed: 3, numRuns: 60 });
  });

  test("a record is bad exactly where JSON.parse refuses it", async () => {
    const valid = '{"a":-1.5e+3,"b":[true,null,{"c":"\\u00e9\\n"}],"d":0,"e":"x"}';
    const lines = [...valid].flatMap((_, at) =>
      ["", ...'0-.e,:"\\[]{x '].map((letter) => valid.slice(0, at) + letter + valid.slice(at + 1)),
    );
    const isValid = (line: string): boolean => {
      try {
        return JSON.parse(line) !== undefined;
      } catch {
        return false;
      }
    };
    // Valid lines come between, so that each change also meets the loop that is compiled for their form.
    const content = lines.map((line) => `${`${valid}\n`.repeat(20)}${line}\n`).join("");
    const rows = await json(content, { schema: "_corrupt_record:string", multiLine: false });
    expect(rows.flat().filter((text) => text !== null)).toEqual(lines.filter((line) => !isValid(line)));
  });

  test("lines that leave a long-held pattern are read, and widen the schema", async () => {
    const usual = '{"a":1,"b":"x","c":true}\n'.repeat(200);
    const others = [
      '{"a":2,"b":"y"}',
      '{"a":-1e2,"b":null,"c":false}',
      '{"c":true}',
      '{"a":3,"b":"\\n","c":null,"d":4}',
    ];
    const rows = await json(others.map((line) => `${usual}${line}\n`).join("") + usual);
    // prettier-ignore
    expect(rows.filter(([a]) => a !== 1)).toEqual([
      [2, "y", null, null], [-100, null, false, null], [null, null, true, null], [3, "\n", null, 4],
    ]);
  });

  test("nesting past the limit is a bad record", async () => {
    const deep = `{"a":${"[".repeat(100_000)}${"]".repeat(100_000)}}`;
    await expect(json(deep, { mode: "FAILFAST" })).rejects.toThrow(/nested over 500 levels/);
  });
});

describe("with a codec", () => {
  test("text that spells a value is read, and any JSON is kept", async () => {
    const schema = z.object({
      n: z.int(),
      m: z.int(),
      day: z.iso.date(),
      any: z.json(),
      pair: z.tuple([z.int(), z.string()]),
    });
    expect(await json('{"n":"25","m":2.0,"day":"2024/02/29","any":{"x": ["y"]},"pair":[1,"b"]}', { schema })).toEqual([
      [25, 2, day("2024-02-29"), '{"x":["y"]}', [1, "b"]],
    ]);
  });

  test("the order of dates is settled by the file, and a locale is not applied to JSON's own numbers", async () => {
    const schema = z.object({ days: z.array(z.iso.date()), n: z.int() });
    const content = '{"days":["03/04/2024"],"n":1.000}\n{"days":["13/04/2024"],"n":"1.000"}';
    expect(await json(content, { schema, locale: "de" })).toEqual([
      [[day("2024-04-03")], 1],
      [[day("2024-04-13")], 1000],
    ]);
  });

  test("a bad record names its line and nested field", async () => {
    const schema = z.object({ to: z.object({ zip: z.int() }) });
    await expect(json('{"to":{"zip":1}}\n{"to":{"zip":"x"}}', { schema })).rejects.toMatchObject({
      place: { line: 2, field: "to.zip" },
    });
    await expect(json('{"to":{"zip":1}}\n\n{}', { schema })).rejects.toMatchObject({ place: { line: 3, field: "to" } });
  });
});
