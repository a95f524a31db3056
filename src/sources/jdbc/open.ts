import type { Relation, ScanRequest, SourceRequest, Split } from "../../plan/relation.js";
import { parseSchema } from "../../sql/index.js";
import { SparkError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import {
  arrayType,
  type Field,
  field,
  quoteName,
  sameType,
  type SqlType,
  STRING,
  TIMESTAMP_NTZ,
  typeSql,
} from "../../types/sql-type.js";
import { canCast } from "../../values/cast.js";
import { booleanOption, integerOption, type Options, textOption } from "../../values/options.js";
import { clockZone } from "./cells.js";
import { checkDistinct, findColumn } from "./columns.js";
import { Conditions } from "./conditions.js";
import type { Connection } from "./connection.js";
import { type Column, quoteParts } from "./dialect.js";
import { partitioningOf } from "./partitions.js";
import { type ReadSpec, readRows, type Select, startReading } from "./read.js";
import { parseTableName, tableText } from "./table-name.js";
import { addressText } from "./url.js";

/** A query, a view or a table with no statistics is taken to be this large. */
const UNKNOWN_ROWS = 100_000;
const BYTES_PER_CELL = 16;

/** A name is quoted. Other text is SQL, as in Spark, unless a table has that very name. */
async function findSource(connection: Connection, text: string): Promise<{ from: string; rows: number }> {
  const parsed = parseTableName(text, connection.dialect);
  const name = parsed ?? [text];
  const isQuery = !parsed && (text.startsWith("(") || Buffer.byteLength(text) > 63);
  const table = isQuery ? undefined : await connection.ask((client) => client.findTable(name));
  const from = parsed || table ? quoteParts(connection.dialect, name) : text;
  return { from, rows: table && table.estimatedRows > 0 ? table.estimatedRows : UNKNOWN_ROWS };
}

function withoutZone(type: SqlType): SqlType {
  return type.kind === "array" ? arrayType(withoutZone(type.element)) : TIMESTAMP_NTZ;
}

function declaredAs(column: Column, wanted: SqlType): Column {
  const type = wanted.kind === "string" ? STRING : wanted;
  if (sameType(column.type, type)) return column;
  const isOnClock = column.form === "wallClock" || column.form === "time";
  if (isOnClock && column.type.kind !== "array" && type.kind.startsWith("timestamp")) return { ...column, type };
  if (canCast(column.type, type, true)) return { ...column, castTo: type };
  const reason = `The column ${quoteName(column.name)} is ${typeSql(column.type)}, and cannot be read as ${typeSql(type)}.`;
  throw new SparkError("DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION", reason);
}

/** The database's columns, with the types that the options ask for. */
function withOptions(described: readonly Column[], options: Options, settings: Settings): Column[] {
  const prefersClock =
    booleanOption(options, "preferTimestampNTZ") ?? settings.get("spark.sql.timestampType") === "TIMESTAMP_NTZ";
  const columns = described.map((column) =>
    prefersClock && (column.form === "wallClock" || column.form === "time")
      ? { ...column, type: withoutZone(column.type) }
      : column,
  );
  const custom = textOption(options, "customSchema");
  for (const { name, type } of custom ? parseSchema(custom) : []) {
    const column = findColumn(columns, name, "The source of customSchema", settings);
    columns[columns.indexOf(column)] = declaredAs(column, type);
  }
  return columns;
}

export async function openTable(
  connection: Connection,
  { options, schema }: SourceRequest,
  settings: Settings,
): Promise<Relation> {
  const { address, dialect } = connection;
  const zone = clockZone(address, settings.timeZone);
  const text = tableText(options);
  const description = `${addressText(address)} ${text.replace(/\s+/g, " ")}`;
  const prefix = options.preparequery === undefined ? "" : `${options.preparequery}\n`;
  await startReading(connection);
  const { from, rows: estimatedRows } = await findSource(connection, text);
  const described = await connection.ask((client) => client.describe(`${prefix}SELECT * FROM ${from}\nWHERE 1 = 0`));
  checkDistinct(
    described.map(({ name }) => name),
    description,
  );
  const all = withOptions(described, options, settings);
  const find = (name: string): Column => findColumn(all, name, description, settings);
  const columns = schema?.map(({ name, type }) => declaredAs(find(name), type)) ?? all;
  const fields = columns.map(({ name, type, castTo }, at): Field => field(schema?.[at].name ?? name, castTo ?? type));
  const partitioning = partitioningOf(options, find, settings.timeZone);
  const pushesFilters = booleanOption(options, "pushDownPredicate") ?? true;
  const pushesLimit = booleanOption(options, "pushDownLimit") ?? true;
  const fetchSize = integerOption(options, "fetchsize") ?? 0;

  function select({ columns: wanted, filters, limit }: ScanRequest, part: number): Select {
    const where = new Conditions(dialect, zone);
    if (partitioning)
      where.addRange(partitioning.column, partitioning.edges[part - 1] ?? null, partitioning.edges[part] ?? null);
    for (const filter of pushesFilters ? filters : []) where.addFilter(columns[filter.column], filter);
    const list = wanted.map((column) => dialect.selection(columns[column])).join(", ") || "1";
    const tail = pushesLimit && Number.isSafeInteger(limit) ? ` LIMIT ${limit}` : "";
    return { sql: `${prefix}SELECT ${list} FROM ${from}\n${where.sql}${tail}`, parameters: where.parameters };
  }

  async function splits(scan: ScanRequest): Promise<Split[]> {
    const count = (partitioning?.edges.length ?? 0) + 1;
    const rows = Math.min(estimatedRows / count, scan.limit ?? Infinity);
    const size = { rows, bytes: rows * scan.columns.length * BYTES_PER_CELL };
    const filters = scan.filters.filter(({ column }) => columns[column].form !== "text");
    return Array.from({ length: count }, (_, part): Split => {
      const spec: ReadSpec = {
        address,
        description,
        columns: scan.columns.map((column) => columns[column]),
        select: select(scan, part),
        withoutText: filters.length < scan.filters.length ? select({ ...scan, filters }, part) : undefined,
        fetchSize: fetchSize > 0 ? fetchSize : undefined,
        timeZone: settings.timeZone,
      };
      // A worker hands over a split's rows when it has them all, and a whole table must stream.
      return count > 1 ? { ...size, format: "jdbc", spec } : { ...size, read: (signal) => readRows(spec, signal) };
    });
  }

  return { description, fields, estimatedRows, fixedPartitions: partitioning !== undefined, splits };
}
