import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import type { ScanFilter, ScanRequest } from "../../src/plan/relation.js";
import { OpenFile } from "../../src/sources/columnar/open-file.js";
import type { Value } from "../../src/types/value.js";
import { bytesFor, FORMATS, GROUP_ROWS, rowsBy, written } from "./columnar-support.js";
import { fixture } from "./every-type.js";
import { freshPath, open, scan, schemaOf } from "./support.js";

/** The rows, and the share of the file's bytes that was read for them once it was open. */
async function measured(format: string, path: string, request: Partial<ScanRequest>) {
  const relation = await open(format, path);
  const spy = vi.spyOn(OpenFile.prototype, "read");
  const rows = await scan(relation, request);
  const bytes = spy.mock.calls.reduce((sum, [, length]) => sum + length, 0);
  spy.mockRestore();
  return { rows, share: bytes / statSync(path).size };
}

const SCHEMA =
  "id bigint, name string, price decimal(20,2), day date, moment timestamp, ratio double, rare int, filler string";
const WEEK = 7 * 86_400e6;
const table = rowsBy(4000, (i) => [
  i,
  `n${1000 + i}`,
  25 * i,
  i,
  i * WEEK,
  i / 4,
  i < 3600 ? 1 : null,
  `${i}`.padEnd(200, "."),
]);
const saved = (format: string, rows = table, schema = SCHEMA) =>
  written(format, schema, rows, { compression: "none", [GROUP_ROWS[format]]: "400" });

describe.each(FORMATS)("%s", (format) => {
  test("reads only the columns that are asked for, and none for a count", async () => {
    const path = await saved(format);
    const [some, none] = [
      await measured(format, path, { columns: [3, 0] }),
      await measured(format, path, { columns: [] }),
    ];
    expect(some.rows).toEqual(table.map((row) => [row[3], row[0]]));
    expect(some.share).toBeGreaterThan(0);
    expect(some.share).toBeLessThan(0.08);
    expect([none.rows.length, none.share]).toEqual([4000, 0]);
  });

  async function folderWith(...files: [schema: string, row: Value[]][]): Promise<string> {
    const folder = freshPath();
    mkdirSync(folder);
    for (const [i, [schema, row]] of files.entries())
      writeFileSync(join(folder, `${i}.${format}`), await bytesFor(format, schema, [row]));
    return folder;
  }

  test("merges schemas on request, inside structs too", async () => {
    const folder = await folderWith(["a int, s struct<x:int>", [1, [2]]], ["S struct<y:string>, b date", [["y"], 3]]);
    expect(schemaOf(await open(format, folder))).toBe("a:int,s:struct<x:int>");
    const merged = await open(format, folder, { mergeSchema: true });
    expect(schemaOf(merged)).toBe("a:int,s:struct<x:int,y:string>,b:date");
    expect(await scan(merged)).toEqual([
      [1, [2, null], null],
      [null, [null, "y"], 3],
    ]);
  });

  test("names the file whose schema cannot be merged", async () => {
    const folder = await folderWith(["a int", [1]], ["a string", ["x"]]);
    await expect(open(format, folder, { mergeSchema: true })).rejects.toMatchObject({
      condition: "CANNOT_MERGE_SCHEMAS",
      place: { file: join(folder, `1.${format}`) },
    });
  });

  test("widens to a given schema, and refuses one that does not fit", async () => {
    const folder = await folderWith(["a int, d decimal(3,1)", [7, 15]]);
    expect(await scan(await open(format, folder, { schema: "d:decimal(9,3),A:bigint,z:int" }))).toEqual([
      [1500, 7, null],
    ]);
    await expect(scan(await open(format, folder, { schema: "a:array<int>" }))).rejects.toThrow(/a is stored as int/);
  });
});

describe.each(["parquet", "orc"])("%s's statistics", (format) => {
  test.each<[ScanFilter, number]>([
    [{ column: 0, op: "=", value: 799 }, 400],
    [{ column: 0, op: "in", values: [800, 1199, -1] }, 800],
    [{ column: 1, op: "startsWith", value: "n23" }, 1200],
    [{ column: 2, op: ">=", value: 25 * 3999 }, 3600],
    [{ column: 3, op: "<", value: 400 }, 0],
    [{ column: 4, op: "=", value: 2000 * WEEK }, 2000],
    [{ column: 5, op: "<=", value: 0 }, 0],
    [{ column: 6, op: "isNull" }, 3600],
  ])("leave one group of ten for %o", async (filter, first) => {
    const { rows, share } = await measured(format, await saved(format), { filters: [filter] });
    expect(rows).toEqual(table.slice(first, first + 400));
    expect(share).toBeLessThan(0.12);
  });

  test("do not hide a NaN, which is above every number", async () => {
    const path = await saved(format, [[1], [NaN], [2]], "x double");
    expect(await scan(await open(format, path), { filters: [{ column: 0, op: ">", value: 5 }] })).toContainEqual([NaN]);
  });

  test("from Spark keep every value that is there, and rule out one that is not", async () => {
    const relation = await open(format, fixture(`spark.${format}`));
    const rows = await scan(relation);
    for (const column of relation.fields.keys()) {
      for (const { [column]: value } of rows) {
        if (value !== null && typeof value === "object") continue;
        const filter: ScanFilter = value === null ? { column, op: "isNull" } : { column, op: "=", value };
        expect(await scan(relation, { columns: [], filters: [filter] })).toHaveLength(rows.length);
      }
    }
    expect(await scan(relation, { filters: [{ column: 0, op: ">", value: rows.length - 1 }] })).toEqual([]);
  });
});
