import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { CommandQueue } from "../../src/catalog/queue.js";
import type { TableRecord } from "../../src/catalog/records.js";
import { Warehouse } from "../../src/catalog/warehouse.js";

const name = { database: "default", table: "t" };
const columns = [{ name: "a", type: { kind: "int" }, nullable: true }] as const;
const record: TableRecord = { kind: "table", format: "json", columns, partitionBy: [], options: {}, properties: {} };

let root: string;
let warehouse: Warehouse;
beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), "flintset-"));
  warehouse = new Warehouse(root);
});
afterEach(() => rmSync(root, { recursive: true }));

const create = (): Promise<void> =>
  warehouse.withNewFolder(name, async (folder) => warehouse.put(name, { ...record, folder }, false));

test("looking creates nothing", () => {
  expect([warehouse.databases(), warehouse.tables("default"), readdirSync(root)]).toEqual([["default"], [], []]);
});

test("version 1 opens", () => {
  cpSync(new URL("fixtures/version-1", import.meta.url), root, { recursive: true });
  expect(warehouse.databases()).toEqual(["default", "shop"]);
  expect(warehouse.table({ database: "shop", table: "orders" })).toMatchObject({ partitionBy: ["year"] });
  expect(warehouse.table({ database: "default", table: "large" })).toMatchObject({ kind: "view", database: "shop" });
});

test.each([
  [{ version: 2 }, "UNSUPPORTED_CATALOG_VERSION"],
  [{ ...record, version: 1, columns: [], folder: ".." }, "CORRUPT_CATALOG"],
])("a record that cannot be trusted is refused", async (json, condition) => {
  await create();
  writeFileSync(join(root, ".catalog/default/t.json"), JSON.stringify(json));
  expect(() => warehouse.drop(name)).toThrow(condition);
});

test("a folder that was already there is never used or deleted", async () => {
  mkdirSync(join(root, "t"));
  await create();
  await expect(create()).rejects.toThrow("TABLE_OR_VIEW_ALREADY_EXISTS");
  warehouse.drop(name);
  expect(readdirSync(root).sort()).toEqual([".catalog", "t"]);
});

test("the next change deletes what a dead process left", async () => {
  await create();
  mkdirSync(join(root, "lost"));
  const { pid } = spawnSync(process.execPath, ["--version"]);
  writeFileSync(join(root, ".catalog/default/lost.pending"), `${pid}@${hostname()}`);
  warehouse.drop(name);
  expect(existsSync(join(root, "lost"))).toBe(false);
});

test("commands run in order, past a failure, and may wait for the queue themselves", async () => {
  const queue = new CommandQueue();
  const order: number[] = [];
  const first = queue.add(async () => {
    await new Promise(setImmediate);
    await queue.settled();
    order.push(1);
    throw new Error("first");
  });
  queue.now(() => order.push(2));
  await expect(first).rejects.toThrow("first");
  await queue.settled();
  expect(order).toEqual([1, 2]);
});
