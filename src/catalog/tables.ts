// Reading, writing and creating the tables of the warehouse.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { unescape } from "node:querystring";
import { evaluateConstant } from "../executor/evaluate.js";
import { columnRef, type Expr, newAttribute } from "../plan/expression.js";
import type { SourceRequest } from "../plan/relation.js";
import type { Plan } from "../plan/plan.js";
import { isHidden, localPath } from "../sources/files/paths.js";
import type { PartitionValues } from "../sources/format.js";
import { formatName, openSource } from "../sources/index.js";
import { loadFormat } from "../sources/registry.js";
import type { ColumnDefinition, TableClauses } from "../sql/statement.js";
import { SparkError } from "../types/errors.js";
import { containsType, type Field, field, quoteName, type SqlType, STRING } from "../types/sql-type.js";
import { lowerCaseKeys, type Options } from "../values/options.js";
import { assignColumns, defaultOf, isChar, padded } from "./assignment.js";
import type { ActionOptions, Engine } from "./engine.js";
import { checkDistinctColumns, nameKey, nameText, type TableName } from "./names.js";
import { constantRows } from "./plans.js";
import type { TableRecord } from "./records.js";

export interface Table {
  readonly name: TableName;
  readonly record: TableRecord;
}

/** A column's type as queries see it: all its members may be null, and CHAR and VARCHAR are strings. */
export function readType(type: SqlType): SqlType {
  if (type.kind === "array") return { ...type, element: readType(type.element), containsNull: true };
  if (type.kind === "struct") return { ...type, fields: readFields(type.fields) };
  if (type.kind !== "map") return type.kind === "string" ? STRING : type;
  return { ...type, key: readType(type.key), value: readType(type.value), valueContainsNull: true };
}

export const readFields = (columns: readonly Field[]): Field[] =>
  columns.map(({ name, type }) => field(name, readType(type)));

/** The columns that a folder's `name=value` subfolders are split by, from the outside in. */
function partitionsOnDisk(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const inner = readdirSync(folder, { withFileTypes: true }).find(
    (entry) => entry.isDirectory() && entry.name.includes("=") && !isHidden(entry.name),
  );
  return inner ? [unescape(inner.name.split("=")[0]), ...partitionsOnDisk(join(folder, inner.name))] : [];
}

export async function scanTable(engine: Engine, { name, record }: Table): Promise<Plan> {
  const path = engine.warehouse().pathOf(name, record);
  const schema = readFields(record.columns);
  // flintset wrote a managed table's files, so nothing about them is to be guessed.
  const known: Options = record.folder === undefined ? {} : { charset: "UTF-8", delimiter: "," };
  const request = {
    format: record.format,
    paths: path === undefined ? [] : [path],
    options: { ...known, ...record.options },
  };
  const relation = await openSource(path === undefined ? request : { ...request, schema }, engine.conf.settings());
  engine.shared.cache.track(relation, nameText(name));
  // A source puts the partition columns that it finds last, in the order of its folders.
  const columns = schema.map((column) => relation.fields.findIndex((found) => found.name === column.name));
  if (columns.includes(-1)) {
    const missing = quoteName(schema[columns.indexOf(-1)].name);
    throw new SparkError("COLUMN_NOT_DEFINED_IN_TABLE", `The source of ${nameText(name)} has no column ${missing}.`);
  }
  const output = columns.map((column) => newAttribute(relation.fields[column]));
  const scan: Plan = { kind: "scan", relation, columns, filters: [], inputs: [], output };
  if (record.folder !== undefined || !record.columns.some(({ type }) => containsType(type, isChar))) return scan;
  // Another program may have stored the text of a CHAR column without its spaces.
  const exprs = output.map((column, index) => padded(engine, columnRef(column), record.columns[index]));
  return { kind: "project", exprs, inputs: [scan], output: output.map(newAttribute) };
}

/** Constants for some partition columns, by the columns' indexes. */
export type Partitions = ReadonlyMap<number, Expr>;

/** `partitions` replaces only the partitions that the rows fall in, and a list replaces those that it names. */
export type WriteMode = "append" | "overwrite" | "partitions" | "errorifexists" | readonly Partitions[];

/** Writes rows that already have the table's columns. */
export async function writeTable(
  engine: Engine,
  { name, record }: Table,
  rows: Plan,
  how: WriteMode,
  action?: ActionOptions,
): Promise<void> {
  const { format, partitionBy } = record;
  const path = engine.warehouse().pathOf(name, record);
  const scope = { partitionoverwritemode: how === "partitions" ? "dynamic" : "static" };
  const options = { ...record.options, ...(partitionBy.length > 0 && scope) };
  const mode = how === "append" || how === "errorifexists" ? how : "overwrite";
  const fields = readFields(record.columns);
  const valuesOf = (constants: Partitions): PartitionValues =>
    [...constants].map(([index, constant]) => ({ ...fields[index], value: evaluateConstant(constant) }));
  const replaces = typeof how === "string" ? undefined : how.map(valuesOf);
  if (record.folder !== undefined) engine.warehouse().clearUp(name.database);
  await engine.write(
    rows,
    { format, path, options, partitionBy, mode, replaces },
    { signal: action?.signal, onProgress: action?.onProgress },
  );
  engine.shared.cache.tableChanged(nameText(name));
}

export const noRows = ({ record }: Table): Plan => constantRows(readFields(record.columns), []);

/** The position of a column that a user named. */
export function columnIndex(engine: Engine, columns: readonly Field[], name: string, table: TableName): number {
  const settings = engine.conf.settings();
  const index = columns.findIndex((column) => nameKey(column.name, settings) === nameKey(name, settings));
  if (index >= 0) return index;
  const known = columns.map((column) => quoteName(column.name)).join(", ");
  const reason = `The table ${nameText(table)} has no column ${quoteName(name)}. Its columns are ${known}.`;
  throw new SparkError("UNRESOLVED_COLUMN.WITH_SUGGESTION", reason);
}

/** Checks that no name is there twice, and that each DEFAULT can be stored. */
export async function checkColumns(engine: Engine, columns: readonly ColumnDefinition[]): Promise<void> {
  checkDistinctColumns(
    columns.map(({ name }) => name),
    engine.conf.settings(),
  );
  for (const column of columns) {
    const value = await defaultOf(engine, column);
    try {
      if (column.default !== undefined) evaluateConstant(value);
    } catch (error) {
      if (!(error instanceof SparkError)) throw error;
      const reason = `The DEFAULT of ${quoteName(column.name)} does not fit it: ${error.reason}`;
      throw new SparkError("INVALID_DEFAULT_VALUE.DATA_TYPE", reason, { cause: error });
    }
  }
}

export interface TableRequest extends TableClauses, ActionOptions {
  readonly columns?: readonly ColumnDefinition[];
  readonly rows?: Plan;
  readonly replace: boolean;
}

async function describeTable(engine: Engine, name: TableName, request: TableRequest): Promise<TableRecord> {
  const { comment, properties, rows } = request;
  const format = formatName(request.format ?? engine.conf.get("spark.sql.sources.default")!);
  const { path = request.location, ...options } = lowerCaseKeys(Object.entries(request.options));
  const location = path === undefined ? undefined : localPath(path);
  let declared: readonly ColumnDefinition[] | undefined = request.columns ?? (rows && readFields(rows.output));
  let partitionNames = request.partitionBy;
  if (!declared) {
    if (location === undefined && (await loadFormat(format)).kind === "file") {
      throw new SparkError(
        "UNABLE_TO_INFER_SCHEMA",
        `The table ${nameText(name)} needs columns, a query or a location.`,
      );
    }
    const paths = location === undefined ? [] : [location];
    const relation = await openSource({ format, paths, options }, engine.conf.settings());
    declared = readFields(relation.fields);
    if (partitionNames.length === 0 && location !== undefined) partitionNames = partitionsOnDisk(location);
  }
  const all = declared;
  await checkColumns(engine, all);
  checkDistinctColumns(partitionNames, engine.conf.settings());
  const partitions = partitionNames.map((column) => all[columnIndex(engine, all, column, name)]);
  if (partitions.length === all.length) {
    throw new SparkError("ALL_PARTITION_COLUMNS_NOT_ALLOWED", "A table needs a column that is no partition column.");
  }
  const columns = [...all.filter((column) => !partitions.includes(column)), ...partitions];
  const partitionBy = partitions.map((column) => column.name);
  return { kind: "table", format, columns, partitionBy, options, location, comment, properties };
}

/** A temporary view that is no more than a source, as `CREATE TEMPORARY VIEW … USING` makes, can take rows. */
export async function sourceAsTable(engine: Engine, view: string, source: SourceRequest): Promise<Table | undefined> {
  const { format, options } = source;
  const [location = options.path, ...more] = source.paths;
  const isFolder = location !== undefined && statSync(localPath(location), { throwIfNoEntry: false })?.isDirectory();
  if (more.length > 0 || source.codec || ((await loadFormat(format)).kind === "file" && !isFolder)) return undefined;
  const name = { database: engine.database, table: view };
  const columns = readFields((await openSource(source, engine.conf.settings())).fields);
  const partitionBy = isFolder ? partitionsOnDisk(localPath(location)) : [];
  const request = { format, options, location, columns, partitionBy, properties: {}, replace: false };
  return { name, record: await describeTable(engine, name, request) };
}

/** The rows are written first and the record last, so the table appears, or is replaced, whole. */
export async function createTable(engine: Engine, name: TableName, request: TableRequest): Promise<void> {
  const warehouse = engine.warehouse();
  const described = await describeTable(engine, name, request);
  const format = await loadFormat(described.format);
  if (format.kind === "file" && described.location === undefined) {
    // A type that the format cannot hold is refused now, and not at the first INSERT.
    const fields = readFields(described.columns).filter((column) => !described.partitionBy.includes(column.name));
    format.planWrite({ fields, options: described.options, settings: engine.conf.settings(), typed: false });
  }
  const store = async (record: TableRecord): Promise<void> => {
    if (request.rows) {
      const table = { name, record };
      const rows = await assignColumns(
        engine,
        table,
        request.rows,
        request.rows.output.map((column) => column.name),
      );
      const mode = request.replace || record.folder !== undefined ? "overwrite" : "errorifexists";
      await writeTable(engine, table, rows, mode, request);
    }
    warehouse.put(name, record, request.replace);
    engine.shared.cache.tableChanged(nameText(name));
  };
  if (format.kind !== "file" || described.location !== undefined) return store(described);
  await warehouse.withNewFolder(name, (folder) => store({ ...described, folder }));
}
