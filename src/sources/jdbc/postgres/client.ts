import { checkServerIdentity, type PeerCertificate } from "node:tls";
import type { Client as PgClient, CustomTypesConfig, QueryArrayResult } from "pg";
import { BATCH_ROWS } from "../../../batch/vector.js";
import { CHUNK_BYTES, rowBytes } from "../cells.js";
import {
  type Cell,
  type CellRow,
  type Client,
  type Column,
  driverError,
  type Login,
  type TableFacts,
} from "../dialect.js";
import { sqlName } from "./names.js";
import { columnOf } from "./types.js";

/** Few enough for rows of any width. Later fetches go by the width that was seen. */
const FIRST_FETCH = 64;

/** Every value stays text, whatever parsers the application has given the driver. */
const AS_TEXT = { getTypeParser: () => (text: string) => text } as CustomTypesConfig;

/** The settings are the transaction's own, so that they do not outlast it behind a pooler. */
const START_READING = `BEGIN READ ONLY;
  SET LOCAL DateStyle = 'ISO'; SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = 'hex'`;

/** For each column: whether it is an array, its type or its elements', and its declared dimensions. */
const FIND_TYPES = `
  SELECT e.oid IS NOT NULL, CASE WHEN n.nspname = 'pg_catalog' THEN COALESCE(e.typname, t.typname) END, a.attndims
  FROM unnest($1::oid[], $2::oid[], $3::int[]) WITH ORDINALITY AS c(type_id, table_id, column_id, place)
  JOIN pg_catalog.pg_type t ON t.oid = c.type_id
  JOIN pg_catalog.pg_namespace n ON n.oid = t.typnamespace
  LEFT JOIN pg_catalog.pg_type e ON e.typarray = t.oid AND e.typdelim = ','
  LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = c.table_id AND a.attnum = c.column_id
  ORDER BY c.place`;

const FIND_TABLE = `
  SELECT n.nspname, c.relname, c.relkind, c.reltuples
  FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  WHERE c.oid = to_regclass($1)`;

class PostgresClient implements Client {
  constructor(private readonly client: PgClient) {}

  /** With parameters, even none, the server takes only one statement. */
  private send(text: string, parameters?: readonly Cell[]): Promise<QueryArrayResult<Cell[]>> {
    const extended = parameters && { values: parameters as Cell[], queryMode: "extended" };
    return this.client.query({ text, rowMode: "array", types: AS_TEXT, ...extended });
  }

  async query(sql: string, parameters?: readonly Cell[]): Promise<readonly CellRow[]> {
    return (await this.send(sql, parameters)).rows ?? [];
  }

  async describe(sql: string): Promise<Column[]> {
    const { fields } = await this.send(sql, []);
    const keys = (["dataTypeID", "tableID", "columnID"] as const).map((key) => fields.map((each) => each[key]));
    const types = await this.query(FIND_TYPES, keys);
    return fields.map(({ name, dataTypeModifier: modifier, tableID }, index) => {
      const [isArray, typeName, declared] = types[index];
      const dimensions = isArray === "t" ? Math.max(Number(declared), 1) : 0;
      return columnOf({ name, typeName: String(typeName), modifier, dimensions, isStored: tableID !== 0 });
    });
  }

  async findTable(name: readonly string[]): Promise<TableFacts | undefined> {
    const [row] = await this.query(FIND_TABLE, [sqlName(name)]);
    if (!row) return undefined;
    const [schema, table, kind, size] = row.map(String);
    return {
      name: [schema, table],
      kind: kind === "v" || kind === "m" ? "view" : kind === "p" ? "partitioned" : "table",
      estimatedRows: Number(size),
      canRollBack: true,
    };
  }

  async startReading(): Promise<void> {
    await this.query(START_READING);
  }

  async *stream(sql: string, parameters: readonly Cell[], fetchSize?: number): AsyncGenerator<readonly CellRow[]> {
    await this.query(`DECLARE flintset NO SCROLL CURSOR FOR ${sql}`, parameters);
    const fetch = (count: number): Promise<readonly CellRow[]> => this.query(`FETCH ${count} FROM flintset`);
    let count = Math.min(fetchSize ?? FIRST_FETCH, BATCH_ROWS);
    let next = fetch(count);
    for (;;) {
      const rows = await next;
      if (rows.length < count) {
        if (rows.length > 0) yield rows;
        return;
      }
      const width = rows.reduce((sum, row) => sum + rowBytes(row), 0) / count;
      if (fetchSize === undefined) count = Math.min(Math.ceil(CHUNK_BYTES / width), BATCH_ROWS);
      // The server works on the next rows while these are used. A reader that leaves never learns of their failure.
      (next = fetch(count)).catch(() => undefined);
      yield rows;
    }
  }

  end(): Promise<void> {
    return this.client.end();
  }
}

export async function load(): Promise<(login: Login) => Promise<Client>> {
  let driver: { readonly Client: typeof PgClient };
  try {
    driver = (await import("pg")).default;
  } catch (error) {
    throw driverError("pg", error);
  }
  return async ({ address: { database, properties }, host, port, socket, tls, onLost }) => {
    const checkName = (_: string, certificate: PeerCertificate): Error | undefined =>
      tls?.mode === "verify-full" ? checkServerIdentity(host, certificate) : undefined;
    const client = new driver.Client({
      host,
      port,
      stream: () => socket,
      database,
      user: properties.user,
      password: properties.password,
      ssl: tls ? { ...tls.options, checkServerIdentity: checkName } : false,
      application_name: properties.applicationname ?? "flintset",
      options: properties.options?.replaceAll("+", " "),
      keepAlive: true,
    });
    client.on("error", onLost);
    await client.connect();
    const open = new PostgresClient(client);
    if (properties.currentschema)
      await open.query("SELECT set_config('search_path', $1, false)", [properties.currentschema]);
    return open;
  };
}
