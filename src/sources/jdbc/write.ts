import { valueReader } from "../../batch/read.js";
import { parseSchema } from "../../sql/index.js";
import { SparkError } from "../../types/errors.js";
import { quoteName, typeSql } from "../../types/sql-type.js";
import { badOption, booleanOption, integerOption, textOption } from "../../values/options.js";
import type { Batches, WriteRequest } from "../format.js";
import { cellWriter, CHUNK_BYTES, clockZone, rowBytes } from "./cells.js";
import { checkDistinct, findColumn } from "./columns.js";
import type { Connection } from "./connection.js";
import { type Cell, type Column, type Dialect, quoteParts, type Saving } from "./dialect.js";
import { parseTableName, tableText } from "./table-name.js";

/** The protocols count a statement's parameters in 16 bits. */
const MOST_PARAMETERS = 32_767;

function checkRequest({ options, fields, partitionBy, settings }: WriteRequest, dialect: Dialect): void {
  if (options.query !== undefined || tableText(options).startsWith("(")) {
    throw new SparkError("INVALID_OPTIONS", "Rows cannot be written to a query. Name a table in the option dbtable.");
  }
  if (partitionBy.length > 0)
    throw new SparkError("UNSUPPORTED_FEATURE", "A database's table cannot take partitionBy.");
  if (fields.length === 0)
    throw new SparkError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", "There are no columns to write.");
  checkDistinct(
    fields.map(({ name }) => (settings.caseSensitive ? name : name.toLowerCase())),
    "The data",
  );
  // A column of nothing but NULL can be added to a table that gives it a type.
  for (const member of fields) if (member.type.kind !== "null") columnType(member, dialect);
}

function columnType({ name, type }: WriteRequest["fields"][number], dialect: Dialect): string {
  const sql = dialect.typeSql(type);
  if (sql !== undefined) return sql;
  const reason = `The database has no type for the column ${quoteName(name)} of ${typeSql(type)}. Cast it, or use to_json.`;
  throw new SparkError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", reason, { place: { field: name } });
}

function definitionsOf({ options, fields, settings }: WriteRequest, dialect: Dialect): string {
  const given = textOption(options, "createTableColumnTypes");
  const chosen = new Map(
    (given ? parseSchema(given) : []).map(({ name, type }) => [findColumn(fields, name, "The data", settings), type]),
  );
  const definitions = fields.map((member) => {
    const sql = columnType({ ...member, type: chosen.get(member) ?? member.type }, dialect);
    // A type that says NULL itself must stay so.
    return `${dialect.quote(member.name)} ${sql}${member.nullable || sql.endsWith(" NULL") ? "" : " NOT NULL"}`;
  });
  return definitions.join(", ");
}

/** The table's columns that the data's go to, by name. */
async function targetsIn(connection: Connection, table: readonly string[], request: WriteRequest): Promise<Column[]> {
  const from = quoteParts(connection.dialect, table);
  const columns = await connection.ask((client) => client.describe(`SELECT * FROM ${from} WHERE 1 = 0`));
  return request.fields.map(({ name }) => findColumn(columns, name, `The table ${from}`, request.settings));
}

const listOf = (columns: readonly Column[], dialect: Dialect): string =>
  columns.map(({ name }) => dialect.quote(name)).join(", ");

async function insertRows(
  connection: Connection,
  table: readonly string[],
  request: WriteRequest,
  batches: () => Batches,
): Promise<void> {
  const { dialect, address } = connection;
  const { fields, options, settings } = request;
  const batchSize = integerOption(options, "batchsize") ?? 1000;
  if (batchSize < 1) throw badOption("batchsize", String(batchSize), "at least 1");
  const mostCells = Math.min(batchSize, Math.floor(MOST_PARAMETERS / fields.length)) * fields.length;
  const targets = await targetsIn(connection, table, request);
  await dialect.prepareWriting?.(connection, targets);
  const zone = clockZone(address, settings.timeZone);
  const writers = fields.map(({ type }, column) => cellWriter(type, targets[column], dialect, zone));
  let [cells, bytes] = [[] as Cell[], 0];
  let statement = { cells: 0, sql: "" };

  async function flush(): Promise<void> {
    if (statement.cells !== cells.length) {
      const rows = Array.from({ length: cells.length / fields.length }, (_, row) =>
        fields.map((_, column) => dialect.marker(row * fields.length + column + 1)).join(","),
      );
      const sql = `INSERT INTO ${quoteParts(dialect, table)} (${listOf(targets, dialect)}) VALUES (${rows.join("),(")})`;
      statement = { cells: cells.length, sql };
    }
    await connection.run(statement.sql, cells);
    [cells, bytes] = [[], 0];
  }

  for await (const batch of batches()) {
    const readers = fields.map(({ type }, column) => valueReader(batch.columns[column], type));
    for (let row = 0; row < batch.length; row++) {
      const written = writers.map((write, column) => write(readers[column](row)));
      cells.push(...written);
      if ((bytes += rowBytes(written)) >= CHUNK_BYTES || cells.length >= mostCells) await flush();
    }
  }
  if (cells.length > 0) await flush();
}

export async function writeTable(connection: Connection, request: WriteRequest, batches: () => Batches): Promise<void> {
  const { dialect, address } = connection;
  const { options, mode } = request;
  checkRequest(request, dialect);
  if (booleanOption(address.properties, "readOnly")) throw badOption("readOnly", "true", "false to write");
  const text = tableText(options);
  const name = parseTableName(text, dialect) ?? [text];
  const existing = await connection.ask((client) => client.findTable(name));
  if (existing && mode === "ignore") return;
  if (existing && mode === "errorifexists") {
    const reason = `The table ${quoteParts(dialect, name)} already exists. Set the mode "append" or "overwrite".`;
    throw new SparkError("TABLE_OR_VIEW_ALREADY_EXISTS", reason);
  }
  if (existing?.kind === "view" && mode === "overwrite") {
    const reason = `${quoteParts(dialect, name)} is a view, so it will not be overwritten.`;
    throw new SparkError("EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE", reason);
  }
  const overwriting = booleanOption(options, "truncate") ? "truncate" : "replace";
  const saving: Saving = {
    name: existing?.name ?? name,
    existing,
    how: !existing ? "replace" : mode === "append" ? "append" : overwriting,
    options,
    definitions: () => definitionsOf(request, dialect),
    columnList: async () => listOf(await targetsIn(connection, name, request), dialect),
    fill: (table) => insertRows(connection, table, request, batches),
  };
  await dialect.save(connection, saving);
}
