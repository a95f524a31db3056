import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { day, fileOf, micros, open, read, type ReadOptions, scan, schemaOf, splitsOf } from "./support.js";

const csv = (content: string, options?: ReadOptions): Promise<unknown[][]> => read("csv", content, options);

describe("records and cells", () => {
  // prettier-ignore
  test.each<[string, string, ReadOptions, unknown[][]]>([
    ["doubled quotes and line breaks", '"a ""b""","c\r\nd"\n', {}, [['a "b"', "c\r\nd"]]],
    ["every line end, and blank lines", "a,b\r\nc,d\re,f\n\n  \ng,h", {}, [["a", "b"], ["c", "d"], ["e", "f"], ["g", "h"]]],
    ["spaces and backslashes kept", ' a ,"b\\"\n', {}, [[" a ", "b\\"]]],
    ["empty cells", 'a,,""\n', {}, [["a", null, null]]],
    ["a quote inside a bare cell", '5" nail,b\n', {}, [['5" nail', "b"]]],
    ["a stray quote", '"a"b,c\n', {}, [['"a"b', "c"]]],
    ["backslash escapes", '"a\\"b","c\\\\"\nx,y\n', { escape: "\\" }, [['a"b', "c\\"], ["x", "y"]]],
    ["multiLine off", '"a\nb\n', { multiLine: false }, [["a"], ["b"]]],
    ["a long separator", "a::b:c\n", { sep: "::" }, [["a", "b:c"]]],
    ["comments", '#"x\na,b\n#y\nc,d\n', { comment: "#" }, [["a", "b"], ["c", "d"]]],
    ["trimming", ' a , "b" \n', { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true }, [["a", "b"]]],
    ["nullValue", 'NA,"",NAB\nNA,,x\n', { nullValue: "NA" }, [[null, "", "NAB"], [null, null, "x"]]],
    ["lineSep", "a,b;c\n,d", { lineSep: ";", sep: "," }, [["a", "b"], ["c\n", "d"]]],
    ["no quote", '"a,b"\n', { quote: "" }, [['"a', 'b"']]],
    ["semicolons with decimal commas", "1,5;2,5\n3,5;4,5\n", {}, [["1,5", "2,5"], ["3,5", "4,5"]]],
    ["commas with semicolons in cells", "a;b,c\nd;e,f\n", {}, [["a;b", "c"], ["d;e", "f"]]],
    ["Excel's sep= line", "sep=|\na|b,c\n", {}, [["a", "b,c"]]],
  ])("%s", async (_, content, options, rows) => expect(await csv(content, options)).toEqual(rows));

  test("any cells come back, with any separator", async () => {
    const cell = fc.string({ unit: fc.constantFrom(...'ab ,;\t"\n\r\\é😀'), minLength: 1 });
    const table = fc.array(fc.tuple(cell, cell), { minLength: 1 });
    const property = fc.asyncProperty(table, fc.constantFrom(",", ";", "\t"), async (rows, sep) => {
      const quoted = (text: string): string => (/^[ab\\é😀]+$/u.test(text) ? text : `"${text.replaceAll('"', '""')}"`);
      expect(await csv(rows.map((row) => row.map(quoted).join(sep)).join("\r\n"), { sep })).toEqual(rows);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe("types", () => {
  test("are inferred as in Spark, but leading zeros stay", async () => {
    const content = `i,l,dec,d,b,day,at,zip,none,i
1,1,1,1,true,2024-02-29,2024-02-29,00501,,x
2,3000000000,99999999999999999999,2.5,FALSE,2024-03-01,2024-02-29T01:02:03Z,10001,,y`;
    expect(schemaOf(await open("csv", fileOf(content), { header: true, inferSchema: true }))).toBe(
      "i0:int,l:bigint,dec:decimal(20,0),d:double,b:boolean,day:date,at:timestamp,zip:string,none:string,i9:string",
    );
  });

  test("numbers read from bytes are those that JavaScript reads", async () => {
    const digits = (maxLength: number): fc.Arbitrary<string> =>
      fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength, size: "max" });
    const parts = fc.sample(fc.tuple(fc.constantFrom("", "-"), digits(18), digits(9)), { seed: 2, numRuns: 3000 });
    const content = parts.map(([sign, a, b]) => `${sign}${a},${sign}${a}.${b},${sign}${a}.${b}\n`).join("");
    const whole = (text: string): number | bigint =>
      Number.isSafeInteger(Number(text)) ? Number(text) + 0 : BigInt(text);
    expect(await csv(content, { schema: "l:bigint,d:double,m:decimal(27,9)" })).toEqual(
      parts.map(([sign, a, b]) => [whole(sign + a), Number(`${sign}${a}.${b}`), whole(sign + a + b.padEnd(9, "0"))]),
    );
  });

  test("dates read from bytes are those of the calendar", async () => {
    const days = Array.from({ length: 20_000 }, (_, index) => day("0001-01-01") + index * 181);
    const content = days.map((days) => new Date(days * 86_400_000).toISOString().slice(0, 10)).join("\n");
    expect((await csv(content, { schema: "d:date" })).flat()).toEqual(days);
    const invalid = ["1900-02-29", "2023-02-29", "2024-04-31", "2024-13-01", "2024-00-01", "2024-01-00", "2024-01-3x"];
    expect(await csv(invalid.join("\n"), { schema: "d:date" })).toEqual(invalid.map(() => [null]));
  });

  test("timestamps keep microseconds and zones", async () => {
    const content = "2024-02-29 12:00:00.000001\n2024-02-29T12:00:00Z\n2024-02-29T12:00:00+02:00\n";
    const noon = micros("2024-02-29T12:00:00Z");
    const hour = 3_600_000_000;
    expect((await csv(content, { schema: "t:timestamp" })).flat()).toEqual([noon + 1, noon, noon - 2 * hour]);
    expect((await csv(content, { schema: "t:timestamp", timeZone: "Europe/Paris" }))[0]).toEqual([noon - hour + 1]);
  });

  test("a number that does not fit is null", async () => {
    expect(
      await csv("128,2147483648,100.0\n-128,-2147483648,1.25\n", { schema: "a:tinyint,b:int,c:decimal(3,1)" }),
    ).toEqual([
      [null, null, null],
      [-128, -2147483648, 13],
    ]);
  });
});

describe("modes", () => {
  const content = "1,a\nx,b\n3\n4,d\n";
  test("PERMISSIVE keeps what it can, and the text", async () => {
    // prettier-ignore
    expect(await csv(content, { schema: "n:int,s:string,_corrupt_record:string" })).toEqual([
      [1, "a", null], [null, "b", "x,b"], [3, null, "3"], [4, "d", null],
    ]);
  });

  test("DROPMALFORMED drops the same rows whichever columns are read", async () => {
    const relation = await open("csv", fileOf(content), { schema: "n:int,s:string", mode: "dropMalformed" });
    expect(await scan(relation, { columns: [1] })).toEqual([["a"], ["d"]]);
    expect(await scan(relation, { columns: [] })).toHaveLength(2);
  });

  test("FAILFAST names the line and the field", async () => {
    await expect(csv(content, { schema: "n:int,s:string", mode: "FAILFAST" })).rejects.toMatchObject({
      condition: "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION",
      place: { line: 2, field: "n" },
    });
  });
});

describe("a file of several splits", () => {
  const padding = "p".repeat(500);
  const ids = Array.from({ length: 18_000 }, (_, id) => id);
  const options = { schema: "id:int,s:string", mode: "FAILFAST" };

  test.each<[string, (id: number) => string]>([
    ["no quotes", () => padding],
    ["line breaks that look like records", (id) => `${id},x\n${padding}\n${id},"y"\n`],
    ["cells that are only a line break", (id) => (id % 2 ? "\n" : padding + padding)],
    ["one cell of megabytes", (id) => (id === 7000 ? "line\n".repeat(500_000) : padding)],
  ])("with %s gives each row once", async (_, textOf) => {
    const cell = (text: string): string => (text.includes("\n") ? `"${text.replaceAll('"', '""')}"` : text);
    const relation = await open("csv", fileOf(ids.map((id) => `${id},${cell(textOf(id))}\n`).join("")), options);
    expect((await splitsOf(relation)).length).toBeGreaterThan(1);
    const rows = await scan(relation);
    expect(rows.length).toBe(ids.length);
    expect(rows.findIndex(([id, text], index) => id !== index || text !== textOf(index))).toBe(-1);
  });

  test("with a whole table in one cell is read with multiLine, and never misread without", async () => {
    const table = `1,${padding}\n`.repeat(ids.length);
    const path = fileOf(`0,a\n1,"${table}"\n2,b\n`);
    await expect(scan(await open("csv", path, options))).rejects.toThrow(/multiLine/);
    expect(await scan(await open("csv", path, { ...options, multiLine: true }), { columns: [0] })).toEqual([
      [0],
      [1],
      [2],
    ]);
  });

  test("names the line of a bad record in a later split", async () => {
    const content = ids.map((id) => `${id === 17_000 ? "x" : id},"${padding}\r\n"\r\n`).join("");
    await expect(csv(content, options)).rejects.toMatchObject({ place: { line: 34_001, field: "id" } });
  });
});

test("a wide file is read", async () => {
  const row = Array.from({ length: 500 }, (_, column) => `c${column}`);
  expect(await csv(`${row.join()}\n"${row.join('","')}"\n${row.join()}\n`)).toEqual([row, row, row]);
});

test("too many columns are refused", async () => {
  await expect(csv(",".repeat(30_000))).rejects.toThrow(/30001 columns.*maxColumns/);
});
