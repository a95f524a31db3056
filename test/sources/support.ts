import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { rowsOf } from "../../src/batch/read.js";
import { codecOf } from "../../src/encoders/codec-of.js";
import type { PortableSplit, Relation, ScanRequest } from "../../src/plan/relation.js";
import { openSource, readSplit } from "../../src/sources/index.js";
import { parseDataType } from "../../src/sql/index.js";
import type { Settings } from "../../src/types/settings.js";
import { type RecordType, structType, typeName } from "../../src/types/sql-type.js";
import type { Value } from "../../src/types/value.js";
import { lowerCaseKeys } from "../../src/values/options.js";

const root = realpathSync(mkdtempSync(join(tmpdir(), "flintset-sources-")));
afterAll(() => rmSync(root, { recursive: true }));
let count = 0;

/** A path that does not exist yet, in a folder of its own. */
export function freshPath(name = "data"): string {
  const folder = join(root, String(count++));
  mkdirSync(folder);
  return join(folder, name);
}

export function fileOf(content: string | Uint8Array, name = "data"): string {
  const path = freshPath(name);
  writeFileSync(path, content);
  return path;
}

export function folderOf(files: Record<string, string>): string {
  const folder = freshPath();
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const settings: Settings = { ansi: true, timeZone: "UTC", caseSensitive: false, threads: 1, get: () => undefined };

/** Spark's options, with `schema` as the members of a struct type or as a codec. */
export type ReadOptions = Record<string, unknown> & { schema?: string | object };

export function open(format: string, path: string, { schema, ...options }: ReadOptions = {}): Promise<Relation> {
  const request = {
    format,
    paths: [path],
    options: lowerCaseKeys(Object.entries(options).map(([name, value]) => [name, String(value)])),
    schema: typeof schema === "string" ? (parseDataType(`struct<${schema}>`) as RecordType).fields : undefined,
    codec: typeof schema === "object" ? codecOf(schema as never) : undefined,
  };
  return openSource(request, settings);
}

export function splitsOf(relation: Relation, request: Partial<ScanRequest> = {}): Promise<readonly PortableSplit[]> {
  const scan = { columns: [...relation.fields.keys()], filters: [], threads: 1, ...request };
  return relation.splits(scan) as Promise<readonly PortableSplit[]>;
}

export async function scan(relation: Relation, request: Partial<ScanRequest> = {}): Promise<Value[][]> {
  const types = (request.columns ?? [...relation.fields.keys()]).map((column) => relation.fields[column].type);
  const batches: Value[][][] = [];
  for (const split of await splitsOf(relation, request)) {
    for await (const batch of readSplit(split)) batches.push(rowsOf(batch, types));
  }
  return batches.flat();
}

export const schemaOf = ({ fields }: Relation): string => typeName(structType(fields)).slice(7, -1);

/** The engine's values for the rows of a file with this content. */
export async function read(format: string, content: string | Uint8Array, options?: ReadOptions): Promise<Value[][]> {
  return scan(await open(format, fileOf(content, `data.${format}`), options));
}

export const day = (iso: string): number => Date.parse(iso) / 86_400_000;
export const micros = (iso: string): number => Date.parse(iso) * 1000;
