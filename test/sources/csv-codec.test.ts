import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { Encoders } from "../../src/encoders/public.js";
import { day, fileOf, micros, open, read, type ReadOptions, scan } from "./support.js";

const csv = (content: string | Uint8Array, schema: object, options?: ReadOptions): Promise<unknown[][]> =>
  read("csv", content, { schema, ...options });

/** The values of a column of cells, each in quotes. */
async function column(type: z.ZodType, cells: readonly string[], options?: ReadOptions): Promise<unknown[]> {
  const rows = await csv(`k,v\n${cells.map((cell) => `k,"${cell}"\n`).join("")}`, z.object({ v: type }), options);
  return rows.flat();
}

describe("headings", () => {
  const Item = z.object({ name: z.string(), count: z.int() });

  test.each([
    ["in another order and case, with other columns", " COUNT ;note;Name\n2;x;nut\n"],
    ["under a title", 'Stock, by "name"\nname\n\nname\tcount\nnut\t2\n'],
    ["with a space after every separator", 'count, name\n2, "nut"\n'],
    ["with a space after every separator but before a quote", 'count, name, note\n2,"nut", x\n'],
    ["with empty rows and trailing separators", "name,count,\n,,\nnut,2\n , ,\n"],
  ])("are found %s", async (_, content) => expect(await csv(content, Item)).toEqual([["nut", 2]]));

  test("that are missing or repeated are an error", async () => {
    await expect(csv("name,number\nnut,2\n", Item)).rejects.toThrow(/lacks count.*header: false/);
    await expect(csv("name,count,count\nnut,2,3\n", Item)).rejects.toThrow(/more than one heading for the field count/);
  });

  test("are not needed with header: false, or for an optional field", async () => {
    expect(await csv("nut,2\n", Item, { header: false })).toEqual([["nut", 2]]);
    expect(await csv("name\nnut\n", Item.partial({ count: true }))).toEqual([["nut", null]]);
  });

  test("a row with too few or too many cells is an error", async () => {
    await expect(csv("name,count\nnut,2,3\n", Item)).rejects.toThrow(/line 2: The record has 3 cells/);
    await expect(csv("name,count\nnut\n", Item)).rejects.toThrow(/line 2: The record has 1 cell/);
  });
});

describe("spellings", () => {
  // prettier-ignore
  test.each<[string[], number[]]>([
    [["1.234"], [1.234]],
    [["1.234", "0,5"], [1234, 0.5]],
    [["1,234", "0.5"], [1234, 0.5]],
    [["1,234", "1.234.567"], [1.234, 1234567]],
    [["1 234,5", "1'234,5", "(2,5)", "2,5-", "−2,5 €"], [1234.5, 1234.5, -2.5, -2.5, -2.5]],
    [["$1,23,456.50", " 1e3 ", "+.5", "１２"], [123456.5, 1000, 0.5, 12]],
  ])("%j", async (cells, values) => expect(await column(z.number(), cells)).toEqual(values));

  test("a tie, or a value that breaks the choice, names the option", async () => {
    await expect(column(z.number(), ["1,234"])).rejects.toThrow(/locale/);
    await expect(column(z.number(), ["0.5", "1.5", "2,5"])).rejects.toThrow(/line 4.*locale/);
    await expect(column(z.int(), ["1.000"])).rejects.toThrow(/locale/);
    await expect(column(z.iso.date(), ["13/01/2024", "14/01/2024", "01/15/2024"])).rejects.toThrow(
      /line 4.*dateFormat/,
    );
    expect(await column(z.number(), ["1,234"], { locale: "de-DE" })).toEqual([1.234]);
  });

  test("a choice is made from as much of the file as it takes", async () => {
    const dates = await column(z.iso.date(), [...Array<string>(40_000).fill("03/04/2024"), "04/13/2024"]);
    expect(dates[0]).toBe(day("2024-03-04"));
  });

  test("dates and times", async () => {
    const cells = [
      "29.2.2024",
      "2024/02/29",
      "Feb 29, 2024",
      "29-FEB-2024",
      "2024年2月29日",
      "20240229",
      "2024-02-29 0:00",
    ];
    expect(await column(z.iso.date(), cells)).toEqual(cells.map(() => day("2024-02-29")));
    const times = ["2/29/2024 1:05 PM", "2024-02-29T14:05:00+01:00", "Thu, 29 Feb 2024 13:05:00 GMT"];
    expect(await column(z.date(), times)).toEqual(times.map(() => micros("2024-02-29T13:05:00Z")));
  });

  test("nothing is cut off to make a value fit", async () => {
    await expect(column(z.int(), ["2.5"])).rejects.toThrow(/"2.5"/);
    await expect(column(z.iso.date(), ["2024-02-29 13:00"])).rejects.toThrow(/13:00/);
    const Money = Encoders.struct({ v: Encoders.decimal(5, 2) });
    expect(await csv("v\n1.230\n-1e2\n", Money)).toEqual([[123], [-10_000]]);
    await expect(csv("v\n1.2345\n", Money)).rejects.toThrow(/"1.2345"/);
    await expect(column(z.number(), ["5%"])).rejects.toThrow(/5%/);
  });
});

describe("checks", () => {
  const Range = z.object({ low: z.int().min(0), high: z.int().nullable() });
  const content = "low,high\n1,2\n-1,2\n3,x\n5,4\n";

  test("a refinement's failure names the first bad line", async () => {
    await expect(csv(content, Range)).rejects.toMatchObject({ place: { line: 3, field: "low" } });
  });

  test("DROPMALFORMED checks the whole row", async () => {
    const schema = Range.refine(({ low, high }) => high === null || low < high);
    expect(await scan(await open("csv", fileOf(content), { schema, mode: "DROPMALFORMED" }), { columns: [0] })).toEqual(
      [[1]],
    );
  });

  test("PERMISSIVE gives null only where the codec allows it", async () => {
    expect(await csv("low,high\n3,x\n", Range, { mode: "PERMISSIVE" })).toEqual([[3, null]]);
    await expect(csv("low,high\nx,3\n", Range, { mode: "PERMISSIVE" })).rejects.toThrow(/line 2, field low: "x"/);
  });
});

describe("encodings", () => {
  // prettier-ignore
  test.each([
    ["windows-1252", ["Köln", "5 €"]], ["windows-1252", ["José", "Muñoz", "São Paulo", "Crème brûlée"]],
    ["windows-1250", ["Łódź", "Gdańsk", "Wrocław"]], ["windows-1250", ["Plzeň", "Přerov", "Děčín"]],
    ["gbk", ["北京", "上海", "张三"]], ["shift_jis", ["東京", "やまだ", "大阪"]],
    ["windows-1251", ["Москва", "Иван Петров"]], ["euc-kr", ["서울특별시", "김철수", "부산광역시", "이영희"]],
    ["big5", ["臺北市", "高雄", "陳大文"]],
    ["utf-16le", ["Köln"]], ["utf-16be", ["Köln"]], ["utf-32le", ["😀"]],
  ])("%s is detected from %j", async (encoding, names) => {
    const content = iconv.encode(`id,name\n${names.map((name) => `1,${name}\n`).join("")}`, encoding);
    expect((await csv(content, z.object({ name: z.string() }))).flat()).toEqual(names);
  });

  const filler = `${"a".repeat(999)}\n`.repeat(5000);

  test("a code page that shows only late in a file is found", async () => {
    expect((await read("csv", Buffer.from(`${filler}Köln\n`, "latin1"))).at(-1)).toEqual(["Köln"]);
  });

  test("bytes that break UTF-8 late in a file name the line and the option", async () => {
    const content = Buffer.concat([Buffer.from(`Köln\n${filler}`), Buffer.from("Köln\n", "latin1")]);
    await expect(read("csv", content)).rejects.toThrow(/line 5002.*option encoding/);
    expect((await read("csv", content, { encoding: "utf8" })).at(-1)).toEqual(["K\uFFFDln"]);
  });
});
