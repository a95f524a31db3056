// What differs between MySQL and PostgreSQL.
import type { Socket } from "node:net";
import { SparkError } from "../../types/errors.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import type { Options } from "../../values/options.js";
import { errorCode } from "../files/errors.js";
import type { Connection } from "./connection.js";
import type { Tls } from "./security.js";
import type { Address, Host } from "./url.js";

/** A value as a driver gives or takes it. */
export type Cell = null | string | number | Uint8Array | readonly Cell[];
export type CellRow = readonly Cell[];

/**
 * What a column's Spark type does not tell:
 *
 * | Form | Meaning |
 * | --- | --- |
 * | `plain` | The database compares it as Spark does. |
 * | `text` | It has a collation, which may find more values equal than Spark does, and orders them otherwise. |
 * | `uuid` | It can be compared only with a well-formed UUID. |
 * | `wallClock` | A date and a time, in no zone. |
 * | `instant` | A moment, which the server shows in its own zone. |
 * | `time`, `year`, `bit`, `json`, `bytes` | It is converted as it is read. |
 * | `computed` | A decimal with no declared scale, which is rounded as it is read. |
 * | `opaque` | It is not compared in the database. |
 */
export type Form =
  | "plain"
  | "text"
  | "uuid"
  | "wallClock"
  | "instant"
  | "time"
  | "year"
  | "bit"
  | "json"
  | "bytes"
  | "computed"
  | "opaque";

/** Plain data, since it crosses to workers. */
export interface Column {
  readonly name: string;
  readonly type: SqlType;
  readonly form: Form;
  /** The type that the user asked for, if it is another. */
  readonly castTo?: SqlType;
}

export interface TableFacts {
  /** With its schema. */
  readonly name: readonly string[];
  readonly kind: "table" | "partitioned" | "view";
  readonly estimatedRows: number;
  readonly canRollBack: boolean;
}

/** A driver's open connection. */
export interface Client {
  query(sql: string, parameters?: readonly Cell[]): Promise<readonly CellRow[]>;
  /** Runs a query that gives no rows, for its columns. */
  describe(sql: string): Promise<Column[]>;
  findTable(name: readonly string[]): Promise<TableFacts | undefined>;
  /** From here on the connection changes nothing. */
  startReading(): Promise<void>;
  /** A query's rows, of which only a few are held at a time. */
  stream(sql: string, parameters: readonly Cell[], fetchSize?: number): AsyncIterator<readonly CellRow[]>;
  /** Says goodbye, so that the server logs no lost connection. */
  end(): Promise<void>;
}

export interface Login extends Host {
  readonly address: Address;
  /** Not yet connected. */
  readonly socket: Socket;
  readonly tls?: Tls;
  readonly onLost: (error: unknown) => void;
}

/** One write. Names are given in parts, and `columns` is SQL. */
export interface Saving {
  readonly name: readonly string[];
  readonly existing?: TableFacts;
  readonly how: "append" | "replace" | "truncate";
  readonly options: Options;
  /** The new table's columns, as CREATE TABLE lists them. */
  definitions(): string;
  /** The names of the columns that are written, as INSERT lists them. */
  columnList(): Promise<string>;
  /** Runs the query, and inserts its rows. */
  fill(table: readonly string[]): Promise<void>;
}

export interface Dialect {
  /** Loads the driver. */
  load(): Promise<(login: Login) => Promise<Client>>;
  lacksTls(error: unknown): boolean;
  isMissingTable(error: unknown): boolean;
  /** Whether a statement failed because a column's encoding or collation cannot take a text filter. */
  refusesText(error: unknown): boolean;
  /** What to add to the message of a server that does not say how to mend the fault. */
  adviceFor?(error: unknown): string;

  /** What a name that is written without quotes means. */
  fold(name: string): string;
  quote(name: string): string;
  /** The marker of a parameter, counted from 1. With a type, it is compared exactly as a value of that type. */
  marker(position: number, type?: SqlType): string;
  selection(column: Column): string;
  /** Where `instant` columns are compared in the server's zone: the column as seconds since 1970. */
  epochSeconds?(column: Column): string;
  /** Reads what `selection` gives, if it is not null. Wall clocks are read as if in UTC. */
  parser(column: Column, properties: Options): (cell: Cell) => Value;
  /** A date or a timestamp as the server reads it, from Spark's text in UTC or on a wall clock. */
  timeText(text: string, isInstant: boolean): string;
  readonly holdsNaN: boolean;

  /** The type of a new column, if the database has one for it. */
  typeSql(type: SqlType): string | undefined;
  /** Gets a connection ready to write these columns. */
  prepareWriting?(connection: Connection, columns: readonly Column[]): Promise<void>;
  /** Stores all of the rows, or leaves the table as it was. */
  save(connection: Connection, saving: Saving): Promise<void>;
}

export function driverError(name: string, cause: unknown): unknown {
  if (!/MODULE_NOT_FOUND$/.test(errorCode(cause) ?? "")) return cause;
  const reason = `This database needs the package ${name}, which is not installed. Run: npm install ${name}`;
  return new SparkError("JDBC_DRIVER_NOT_FOUND", reason, { cause });
}

export const quoteParts = (dialect: Pick<Dialect, "quote">, name: readonly string[]): string =>
  name.map((part) => dialect.quote(part)).join(".");
