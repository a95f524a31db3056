// The catalog's stored form. docs/tables.md describes it, and every later release must read it.
import { readFileSync } from "node:fs";
import { parseDataType } from "../sql/index.js";
import type { ColumnDefinition, Properties } from "../sql/statement.js";
import { messageOf, SparkError } from "../types/errors.js";
import { type SqlType, typeSql } from "../types/sql-type.js";

const VERSION = 1;

interface Described {
  readonly comment?: string;
  readonly properties: Properties;
}

export interface DatabaseRecord extends Described {
  readonly kind: "database";
}

export interface TableRecord extends Described {
  readonly kind: "table";
  readonly format: string;
  /** Partition columns stand last. */
  readonly columns: readonly ColumnDefinition[];
  readonly partitionBy: readonly string[];
  readonly options: Properties;
  /** For a managed table: the name of its folder, inside its database's. */
  readonly folder?: string;
  /** For an external table of files: their absolute path. */
  readonly location?: string;
}

export interface ViewColumn {
  readonly name: string;
  readonly type: SqlType;
  /** The name of the query's column that it shows. */
  readonly source: string;
  readonly comment?: string;
}

export interface ViewRecord extends Described {
  readonly kind: "view";
  readonly text: string;
  /** The database that was current when it was made. */
  readonly database: string;
  readonly columns: readonly ViewColumn[];
  readonly evolves?: boolean;
}

export type CatalogRecord = DatabaseRecord | TableRecord | ViewRecord;

export function recordText(record: CatalogRecord): string {
  const columns = "columns" in record && record.columns.map((column) => ({ ...column, type: typeSql(column.type) }));
  return `${JSON.stringify({ version: VERSION, ...record, ...(columns && { columns }) }, null, 2)}\n`;
}

type Json = Readonly<Record<string, unknown>>;
type Shape = Readonly<Record<string, (value: unknown) => boolean>>;

const isText = (value: unknown): value is string => typeof value === "string";
const isObject = (value: unknown): value is Json => typeof value === "object" && value !== null;
const isOptionalText = (value: unknown): boolean => value === undefined || isText(value);
const isTexts = (value: unknown): boolean => isObject(value) && Object.values(value).every(isText);
const misfit = (value: Json, shape: Shape): string | undefined =>
  Object.keys(shape).find((key) => !shape[key](value[key]));
const isListOf = (shape: Shape) => (value: unknown) =>
  Array.isArray(value) && value.every((item) => isObject(item) && misfit(item, shape) === undefined);

const DESCRIBED: Shape = { comment: isOptionalText, properties: isTexts };
const SHAPES: Readonly<Record<CatalogRecord["kind"], Shape>> = {
  database: DESCRIBED,
  table: {
    ...DESCRIBED,
    format: isText,
    columns: isListOf({ name: isText, type: isText, comment: isOptionalText, default: isOptionalText }),
    partitionBy: (value) => Array.isArray(value) && isTexts(value),
    options: isTexts,
    // DROP TABLE deletes this folder, so it must not be a path.
    folder: (value) => value === undefined || isFolderName(value),
    location: isOptionalText,
  },
  view: {
    ...DESCRIBED,
    text: isText,
    database: isText,
    columns: isListOf({ name: isText, type: isText, source: isText, comment: isOptionalText }),
  },
};

export const isFolderName = (value: unknown): value is string => isText(value) && /^[\w-]+$/.test(value);

function decode(json: Json, kinds: readonly CatalogRecord["kind"][]): CatalogRecord {
  const kind = kinds.find((known) => known === json.kind);
  if (json.version !== VERSION) throw new Error("it has no version");
  const wrong = kind === undefined ? "kind" : misfit(json, SHAPES[kind]);
  if (wrong !== undefined) throw new Error(`its "${wrong}" is missing or wrong`);
  const columns = (json.columns as { type: string }[] | undefined)?.map((column) => ({
    ...column,
    type: parseDataType(column.type),
  }));
  return { ...json, ...(columns && { columns }) } as unknown as CatalogRecord;
}

/** The record in a file, or undefined if there is no such file. */
export function readRecord<K extends CatalogRecord["kind"]>(
  file: string,
  ...kinds: K[]
): (CatalogRecord & { readonly kind: K }) | undefined {
  let version: unknown;
  try {
    const json = JSON.parse(readFileSync(file, "utf8")) as Json;
    version = json.version;
    return decode(json, kinds) as CatalogRecord & { readonly kind: K };
  } catch (error) {
    if (/^(ENOENT|ENOTDIR)$/.test((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    if (typeof version === "number" && version > VERSION) {
      const reason = `${file} has catalog version ${version}, and this release reads only up to ${VERSION}. Upgrade flintset.`;
      throw new SparkError("UNSUPPORTED_CATALOG_VERSION", reason, { place: { file } });
    }
    // A JSON error quotes the file, which may hold a password.
    const why = error instanceof SyntaxError ? "it is not JSON" : messageOf(error);
    throw new SparkError("CORRUPT_CATALOG", `The catalog record ${file} cannot be read: ${why}.`, { place: { file } });
  }
}
