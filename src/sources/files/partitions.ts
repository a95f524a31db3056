import type { ScanFilter } from "../../plan/relation.js";
import { SparkError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { type Field, field, NULL, type SqlType, STRING, typeName } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { cellReader, cellTypeInferrer, type CsvOptions, csvOptions } from "../../values/csv/index.js";
import { comparator } from "../../values/ordering.js";
import { excerpt } from "../../values/text-values.js";
import type { PartitionValues } from "../format.js";
import type { ListedFile } from "./listing.js";

/** Hive's name for the folder of null, and of the empty string. */
const NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__";

// eslint-disable-next-line no-control-regex -- control characters are among those that Hive escapes
const UNSAFE = /[\0-\x1F\x7F"#%'*/:=?\\{[\]^<>|]/g;

const escapeByte = (letter: string): string => `%${letter.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;

/** Such as `city=K%2Fln`. It has no separator and is never `.` or `..`, so it cannot leave its folder. */
export function partitionFolder(name: string, value: string | null): string {
  // A folder whose name begins with a dot would be hidden.
  const column = name.replace(UNSAFE, escapeByte).replace(/^\./, escapeByte);
  if (value === NULL_FOLDER) return `${column}=${value.replace("_", escapeByte)}`;
  return `${column}=${value ? value.replace(UNSAFE, escapeByte).replace(/\.(?=_COPYING_$)/, escapeByte) : NULL_FOLDER}`;
}

function unescape(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    const bytes = Buffer.from(escapes.replaceAll("%", ""), "hex");
    // Hive escapes single characters, and other writers the bytes of UTF-8.
    return bytes.toString().includes("\uFFFD") ? bytes.toString("latin1") : bytes.toString();
  });
}

function entriesOf({ folders }: Pick<ListedFile, "folders">): { name: string; text: string | null }[] {
  return folders.flatMap((folder) => {
    const at = folder.indexOf("=");
    const text = folder.slice(at + 1);
    return at < 1 ? [] : [{ name: unescape(folder.slice(0, at)), text: text === NULL_FOLDER ? null : unescape(text) }];
  });
}

/** Whether nested folders name all of these values, in any spelling: `month=01` has the number 1. */
export function namesValues(folders: readonly string[], values: PartitionValues, timeZone: string): boolean {
  const entries = entriesOf({ folders });
  return values.every(({ name, type, value }) => {
    const text = entries.find((entry) => entry.name.toLowerCase() === name.toLowerCase())?.text;
    // The empty string is stored as null is.
    if (typeof text !== "string" || value === null || value === "") return text === null && (value ?? "") === "";
    const found = cellReader(type, csvOptions({}, timeZone))(text) ?? null;
    return found !== null && comparator(type)(found, value) === 0;
  });
}

export interface Partitioning {
  readonly fields: readonly Field[];
  /** For each file, a value for each field. */
  readonly values: readonly (readonly Value[])[];
}

/** The columns that the files' folders name. Their types are inferred, unless `declaredType` knows them. */
export function discoverPartitions(
  files: readonly ListedFile[],
  declaredType: (name: string) => SqlType | undefined,
  settings: Settings,
): Partitioning {
  const entries = files.map(entriesOf);
  const layouts = entries.map((pairs) => pairs.map(({ name }) => name.toLowerCase()).join("/"));
  const other = layouts.findIndex((layout) => layout !== layouts[0]);
  if (other >= 0) {
    throw new SparkError(
      "CONFLICTING_PARTITION_COLUMN_NAMES",
      `${files[0].path} and ${files[other].path} lie under different partition columns. Read them apart, or set recursiveFileLookup.`,
    );
  }
  if (!layouts[0]) return { fields: [], values: entries.map(() => []) };

  const options = csvOptions({}, settings.timeZone);
  const infers = settings.get("spark.sql.sources.partitionColumnTypeInference.enabled") !== "false";
  const fields = entries[0].map(({ name }, level) => {
    const texts = [...new Set(entries.map((pairs) => pairs[level].text))];
    return field(name, declaredType(name) ?? (infers ? inferType(texts, options) : STRING));
  });
  const readers = fields.map(({ type }) => cellReader(type, options));
  const values = entries.map((pairs, index) =>
    pairs.map(({ name, text }, level) => {
      const value = text === null ? null : readers[level](text);
      if (value !== undefined) return value;
      const reason = `${files[index].path}: ${excerpt(text ?? "")} is no ${typeName(fields[level].type)} for the partition column ${name}.`;
      throw new SparkError("INVALID_PARTITION_VALUE", reason, { place: { file: files[index].path, field: name } });
    }),
  );
  return { fields, values };
}

function inferType(texts: readonly (string | null)[], options: CsvOptions): SqlType {
  // As in Spark, month=01 is a number, true is a string, and a timestamp has its seconds.
  const type = texts.reduce<SqlType>(cellTypeInferrer(options, false), NULL);
  const isTime = (text: string | null): boolean =>
    text === null || /^\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d(?:\.\d+)?)?$/.test(text);
  return type.kind === "boolean" || type.kind === "null" || (type.kind === "timestamp" && !texts.every(isTime))
    ? STRING
    : type;
}

export function passes(value: Value, type: SqlType, filter: ScanFilter): boolean {
  if (filter.op === "isNull" || value === null) return filter.op === "isNull" && value === null;
  const compare = comparator(type);
  if ("values" in filter) return filter.values.some((other) => compare(value, other) === 0);
  if (!("value" in filter)) return true;
  if (filter.op === "startsWith") return typeof value !== "string" || value.startsWith(filter.value as string);
  const order = compare(value, filter.value);
  return order === 0 ? filter.op.includes("=") : filter.op.includes(order < 0 ? "<" : ">");
}
