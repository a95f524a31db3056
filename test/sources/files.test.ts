import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { SparkError } from "../../src/types/errors.js";
import { day, fileOf, folderOf, open, read, type ReadOptions, scan, schemaOf, splitsOf } from "./support.js";

const lines = async (path: string, options?: ReadOptions): Promise<unknown[]> =>
  (await scan(await open("text", path, options))).flat();

describe("paths", () => {
  const folder = folderOf({
    "b.txt": "b",
    "a (1).txt": "a",
    "c[1].log": "c",
    _SUCCESS: "x",
    ".hidden": "x",
    "empty.txt": "",
    "sub/d.txt": "d",
  });

  test.each<[string, ReadOptions, string]>([
    ["", {}, "abc"],
    ["", { recursiveFileLookup: true }, "abcd"],
    ["", { pathGlobFilter: "*.log" }, "c"],
    ["*.txt", {}, "ab"],
    ["{a (?),b}.t[w-y]t", {}, "ab"],
    ["*/?.txt", {}, "d"],
    ["c[1].log", {}, "c"],
  ])("%j with %j", async (pattern, options, letters) => {
    expect(await lines(join(folder, pattern), options)).toEqual([...letters]);
  });

  test("a file: URI", async () => expect(await lines(pathToFileURL(join(folder, "a (1).txt")).href)).toEqual(["a"]));

  test("what is not there, or not local, says so", async () => {
    await expect(lines(join(folder, "*.csv"))).rejects.toMatchObject({ condition: "PATH_NOT_FOUND" });
    await expect(lines("s3://key:secret@bucket.invalid/x")).rejects.toThrow(/^(?!.*secret).*needs a cluster/);
    await expect(open("csv", folderOf({}))).rejects.toMatchObject({ condition: "UNABLE_TO_INFER_SCHEMA" });
    await expect(open("xls", folder)).rejects.toMatchObject({ condition: "DATA_SOURCE_NOT_FOUND" });
    expect(await scan(await open("csv", folderOf({}), { schema: "a:int" }))).toEqual([]);
  });

  test("a relation reads the files as they are now", async () => {
    const path = fileOf('{"a":1}');
    const relation = await open("json", path);
    writeFileSync(path, '{"a":2}\n{"a":3}');
    expect(await scan(relation)).toEqual([[2], [3]]);
  });
});

describe("partition folders", () => {
  const folder = folderOf({
    "day=2024-02-29/n=1/city=a%2Fb/f.json": '{"v":1}',
    "day=2024-03-01/n=02/city=__HIVE_DEFAULT_PARTITION__/f.json": '{"v":2}',
  });

  test("become typed columns", async () => {
    const relation = await open("json", folder);
    expect(schemaOf(relation)).toBe("v:bigint,day:date,n:int,city:string");
    expect(await scan(relation, { columns: [3, 0, 1] })).toEqual([
      ["a/b", 1, day("2024-02-29")],
      [null, 2, day("2024-03-01")],
    ]);
  });

  test("are pruned by filters", async () => {
    const relation = await open("json", folder);
    expect(await splitsOf(relation, { filters: [{ column: 2, op: ">=", value: 2 }] })).toHaveLength(1);
    expect(await splitsOf(relation, { filters: [{ column: 3, op: "in", values: ["x"] }] })).toHaveLength(0);
    expect(await scan(relation, { columns: [0], filters: [{ column: 3, op: "isNull" }] })).toEqual([[2]]);
  });

  test("take a codec's types, and begin at basePath", async () => {
    const schema = z.object({ n: z.string(), v: z.int() });
    expect((await scan(await open("json", folder, { schema })))[1]).toEqual(["02", 2]);
    const inner = join(folder, "day=2024-02-29", "n=1");
    expect(schemaOf(await open("json", inner))).toBe("v:bigint,city:string");
    expect(schemaOf(await open("json", inner, { basePath: folder }))).toBe("v:bigint,day:date,n:int,city:string");
  });

  test("must agree", async () => {
    await expect(open("text", folderOf({ "a=1/f": "x", "b=1/f": "x" }))).rejects.toThrow(/different partition columns/);
  });
});

describe("text", () => {
  test("keeps empty lines, and can give whole files", async () => {
    expect(await lines(fileOf("a\r\n\nb\rc\n"))).toEqual(["a", "", "b", "c"]);
    expect(await lines(fileOf("a||b\n"), { lineSep: "||" })).toEqual(["a", "b\n"]);
    expect(await lines(fileOf("a\nb\n"), { wholetext: true })).toEqual(["a\nb\n"]);
  });

  // From `printf 'a\nb\n' | zstd` and `| bzip2`.
  test.each([
    ["gz", gzipSync("a\nb\n")],
    ["txt", gzipSync("a\nb\n")],
    ["deflate", deflateSync("a\nb\n")],
    ["br", brotliCompressSync("a\nb\n")],
    ["zst", Buffer.from("KLUv/QRYIQAAYQpiCiVQsyM=", "base64")],
    ["bz2", Buffer.from("QlpoOTFBWSZTWTyFQRIAAAFBAAAQMAAgADDMDHqCcXckU4UJA8hUESA=", "base64")],
  ])("is unpacked from .%s, and refused if cut short", async (extension, bytes) => {
    expect(await lines(fileOf(bytes, `data.${extension}`))).toEqual(["a", "b"]);
    await expect(lines(fileOf(bytes.subarray(0, -5), `data.${extension}`))).rejects.toThrow(`data.${extension}`);
  });

  test("a zstd frame that asks for a gigabyte is refused", async () => {
    await expect(read("text", Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0, 20 << 3, 1, 0, 0))).rejects.toThrow(/over 128 MiB/);
  });

  test("a workbook is refused by name", async () => {
    await expect(read("csv", "PK\x03\x04…")).rejects.toThrow(/Excel workbook/);
  });
});

describe("a damaged file gives rows, or a SparkError that names it", () => {
  const schema = z.object({ id: z.int(), name: z.string(), day: z.iso.date() });
  const records = [1, 2, 3].map((id) => ({ id, name: 'Zoë "Z",\n', day: "2024-02-29", more: [{ x: 1.5 }] }));
  const table = `id,name,day\n${'1,"Zoë ""Z"",\n",2024-02-29\n'.repeat(3)}`;

  test.each<[string, string, Buffer]>([
    ["csv", "plain", Buffer.from(table)],
    ["csv", "UTF-16", Buffer.from(`\uFEFF${table}`, "utf16le")],
    ["csv", "gzip", gzipSync(table)],
    ["json", "lines", Buffer.from(records.map((record) => JSON.stringify(record)).join("\n"))],
    ["json", "indented", Buffer.from(JSON.stringify(records, null, 1))],
    ["text", "plain", Buffer.from(table)],
  ])("%s, %s", async (format, _, original) => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",\n\r{}[]\\:\0')));
    const changes = fc.array(fc.tuple(fc.nat(original.length - 1), byte), { maxLength: 4 });
    const choices: ReadOptions[] = [{ header: true, inferSchema: true }, { mode: "FAILFAST" }, { schema }];
    const options = fc.constantFrom(...choices.slice(0, format === "text" ? 1 : 3));
    const length = fc.oneof(fc.constant(original.length), fc.nat(original.length));
    const property = fc.asyncProperty(changes, length, options, async (changes, length, options) => {
      const bytes = Buffer.from(original);
      for (const [at, value] of changes) bytes[at] = value;
      const outcome = await read(format, bytes.subarray(0, length), options).catch((error: unknown) => error);
      if (Array.isArray(outcome)) return;
      expect(outcome).toBeInstanceOf(SparkError);
      expect((outcome as SparkError).message).toContain(`data.${format}`);
      expect((outcome as SparkError).cause ?? "").not.toSatisfy(
        (cause) => cause instanceof TypeError || cause instanceof RangeError,
      );
    });
    await fc.assert(property, { seed: 4, numRuns: 150 });
  });
});
