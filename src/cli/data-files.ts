// Files that are named by their path alone.
import { readdirSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import { later } from "../catalog/plans.js";
import { type DataFrame, Dataset } from "../dataset/dataset.js";
import { queryOf } from "../dataset/query.js";
import type { SparkSession } from "../dataset/session.js";
import { SparkError } from "../types/errors.js";

export type FileOptions = Readonly<Record<string, string>>;

const COMPRESSED = /\.(gz|gzip|deflate|br|zst|zstd|bz2)$/i;
const EXTENSIONS = {
  csv: [".csv", ".tsv", ".psv"],
  json: [".json", ".jsonl", ".ndjson"],
  parquet: [".parquet"],
  orc: [".orc"],
  arrow: [".arrow", ".arrows", ".feather", ".ipc"],
  text: [".txt", ".log"],
};
/** A number, a boolean, or the start of a date. */
const TYPED_CELL = /^\s*([-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|true|false|\d{4}-\d\d-\d\d.*)\s*$/i;

export const extensionOf = (path: string): string => extname(path.replace(COMPRESSED, "")).toLowerCase();

export function formatByName(path: string): string | undefined {
  return Object.entries(EXTENSIONS).find(([, endings]) => endings.includes(extensionOf(path)))?.[0];
}

/** A folder has the format of the first data file in it. */
function detectFormat(path: string): string | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return formatByName(path);
  for (const name of readdirSync(path).sort()) {
    const format = /^[._][^=]*$/.test(name) ? undefined : detectFormat(join(path, name));
    if (format) return format;
  }
  return formatByName(path);
}

export function formatOf(path: string, advice: string): string {
  const format = detectFormat(path);
  if (format) return format;
  if (!/[*?[{]/.test(path) && !statSync(path, { throwIfNoEntry: false }))
    throw new SparkError("PATH_NOT_FOUND", `There is no file or folder ${path}.`, { place: { file: path } });
  throw new SparkError("DATA_SOURCE_NOT_FOUND", `The format of ${path} cannot be told from its name. ${advice}`);
}

/** The first line is a header, unless it looks like the values below it in every column that is not text. */
export async function hasHeader(spark: SparkSession, path: string, options: FileOptions): Promise<boolean> {
  if (options.header !== undefined) return options.header.toLowerCase() === "true";
  const [first] = await spark.read.csv(path, { ...options, inferschema: false }).take(1);
  const cells = (first?.toSeq() ?? []) as (string | null)[];
  if (!cells.some((cell) => TYPED_CELL.test(cell ?? ""))) return true;
  const { fields } = await spark.read.csv(path, { ...options, header: true, inferschema: true }).schema();
  return fields.some(({ dataType }, at) => dataType.simpleString() !== "string" && !TYPED_CELL.test(cells[at] ?? "0"));
}

/** Unlike `spark.read`, it detects a CSV file's header and types. The options' keys are in lower case. */
export function readFile(
  spark: SparkSession,
  path: string,
  format: string | undefined,
  options: FileOptions,
): DataFrame {
  const plan = later(async () => {
    const known = format ?? formatOf(path, `Name it, as in csv.\`${path}\`.`);
    const detected = known === "csv" ? { header: await hasHeader(spark, path, options), inferschema: true } : {};
    return spark.read.format(known).load(path, { ...detected, ...options }).query.plan;
  });
  return new Dataset(spark, queryOf(spark.engine, plan));
}

export const fileOptions = (pairs: readonly [string, string][]): FileOptions =>
  Object.fromEntries(pairs.map(([key, value]) => [key.toLowerCase(), value]));
