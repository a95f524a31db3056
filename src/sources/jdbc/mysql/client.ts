import type { Connection, FieldPacket } from "mysql2";
import { BATCH_ROWS } from "../../../batch/vector.js";
import { booleanOption, type Options } from "../../../values/options.js";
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
import { columnOf } from "./types.js";

/** The server drops a client that takes no rows for this long. Its default is a minute, and a reader can be slower. */
const PATIENCE_SECONDS = 86_400;

const FIND_TABLE = `
  SELECT t.TABLE_SCHEMA, t.TABLE_NAME, t.TABLE_TYPE, t.TABLE_ROWS, e.TRANSACTIONS, @@lower_case_table_names
  FROM information_schema.TABLES t LEFT JOIN information_schema.ENGINES e ON e.ENGINE = t.ENGINE
  WHERE t.TABLE_SCHEMA = ? AND t.TABLE_NAME = ?`;

class MysqlClient implements Client {
  private isStreaming = false;

  constructor(
    private readonly connection: Connection,
    private readonly properties: Options,
  ) {}

  private send(sql: string, parameters?: readonly Cell[]): Promise<[readonly CellRow[], FieldPacket[]]> {
    return new Promise((resolve, reject) => {
      const settle = (error: Error | null, rows: unknown, fields: FieldPacket[]): void =>
        error ? reject(error) : resolve([Array.isArray(rows) ? rows : [], fields]);
      if (parameters) this.connection.execute(sql, parameters as string[], settle);
      else this.connection.query(sql, settle);
    });
  }

  async query(sql: string, parameters?: readonly Cell[]): Promise<readonly CellRow[]> {
    return (await this.send(sql, parameters))[0];
  }

  async describe(sql: string): Promise<Column[]> {
    const [, fields] = await this.send(sql, []);
    return fields.map((packet) => columnOf(packet, this.properties));
  }

  async findTable(name: readonly string[]): Promise<TableFacts | undefined> {
    if (name.length > 2) return undefined;
    const schema = name.length === 2 ? name[0] : (await this.query("SELECT DATABASE()"))[0][0];
    const rows = schema === null ? [] : await this.query(FIND_TABLE, [schema, name.at(-1)!]);
    // The catalog can ignore letter case where the server does not.
    const row = rows.find(([, table, , , , folds]) => String(table) === name.at(-1) || Number(folds) !== 0);
    if (!row) return undefined;
    const [database, table, kind, size, transactions] = row.map(String);
    return {
      name: [database, table],
      kind: kind.endsWith("VIEW") ? "view" : "table",
      estimatedRows: Number(size) || 0,
      canRollBack: transactions !== "NO",
    };
  }

  async startReading(): Promise<void> {
    await this.query(`SET SESSION net_write_timeout = ${PATIENCE_SECONDS}`);
    await this.query("SET SESSION TRANSACTION READ ONLY");
  }

  /** As a prepared statement: as text, a FLOAT comes with only six digits. */
  async *stream(sql: string, parameters: readonly Cell[], fetchSize = BATCH_ROWS): AsyncGenerator<readonly CellRow[]> {
    const mostRows = Math.min(fetchSize, BATCH_ROWS);
    let [rows, bytes] = [[] as CellRow[], 0];
    let failure: Error | undefined;
    let wake = (): void => {};
    const isFull = (): boolean => rows.length >= mostRows || bytes >= CHUNK_BYTES;
    this.isStreaming = true;
    this.connection
      .execute(sql, parameters as string[])
      .on("result", (row) => {
        rows.push(row as unknown as CellRow);
        bytes += rowBytes(row as unknown as CellRow);
        if (!isFull()) return;
        this.connection.pause();
        wake();
      })
      .on("error", (error) => (failure = error))
      .on("end", () => {
        this.isStreaming = false;
        wake();
      });
    while (this.isStreaming || rows.length > 0 || failure) {
      if (this.isStreaming && !isFull()) await new Promise<void>((resolve) => (wake = resolve));
      if (failure) throw failure;
      const chunk = rows;
      [rows, bytes] = [[], 0];
      this.connection.resume();
      if (chunk.length > 0) yield chunk;
    }
  }

  async end(): Promise<void> {
    // The goodbye would wait for all the rows that are no longer wanted.
    if (!this.isStreaming) await new Promise((resolve) => this.connection.end(resolve));
  }
}

export async function load(): Promise<(login: Login) => Promise<Client>> {
  let driver: typeof import("mysql2");
  try {
    driver = (await import("mysql2")).default;
  } catch (error) {
    throw driverError("mysql2", error);
  }
  return async ({ address: { database, properties }, host, port, socket, tls, onLost }) => {
    // mysql2 does not tell TLS an IP address, so the certificate would be checked against "localhost".
    Object.assign(socket.connect(port, host).setNoDelay().setKeepAlive(true), { _host: host });
    const connection = driver.createConnection({
      host,
      port,
      stream: socket,
      database,
      user: properties.user,
      password: properties.password,
      ssl: tls && { ...tls.options, verifyIdentity: tls.mode === "verify-full" },
      allowPublicKeyRetrieval: booleanOption(properties, "allowPublicKeyRetrieval") ?? false,
      charset: "UTF8MB4_GENERAL_CI",
      flags: ["-LOCAL_FILES"],
      connectTimeout: 0,
      rowsAsArray: true,
      supportBigNumbers: true,
      jsonStrings: true,
      // Statements that insert different numbers of rows would otherwise fill the server's own limit.
      maxPreparedStatements: 16,
    });
    connection.on("error", onLost);
    await new Promise<void>((resolve, reject) => connection.connect((error) => (error ? reject(error) : resolve())));
    const client = new MysqlClient(connection, properties);
    if (properties.sessionvariables) await client.query(`SET ${properties.sessionvariables}`);
    return client;
  };
}
