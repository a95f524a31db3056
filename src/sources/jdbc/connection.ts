import { Socket } from "node:net";
import { messageOf, SparkError } from "../../types/errors.js";
import { integerOption } from "../../values/options.js";
import { errorCode } from "../files/errors.js";
import type { Cell, CellRow, Client, Dialect } from "./dialect.js";
import { mysql } from "./mysql/dialect.js";
import { postgres } from "./postgres/dialect.js";
import { type Tls, tlsOf } from "./security.js";
import { type Address, addressText, type Host } from "./url.js";

const CONNECT_MILLISECONDS = 30_000;
const GOODBYE_MILLISECONDS = 1000;
const TIDYING_MILLISECONDS = 10_000;
const LONGEST_TIMER = 2 ** 31 - 1;

const dialectOf = ({ vendor }: Address): Dialect => (vendor === "postgresql" ? postgres : mysql);

/** A failure to reach each address of a host has no message of its own. */
const reasonOf = (error: unknown): string => messageOf(error) || (errorCode(error) ?? "the connection failed");

/** A connection whose every wait ends when it is lost, aborted or out of time, and whose errors name the database. */
export class Connection {
  readonly dialect: Dialect;
  private readonly socket = new Socket();
  private client!: Client;
  private failure?: { readonly error: unknown };
  private readonly waiting = new Set<(error: unknown) => void>();
  private statementLimit: number;
  private readonly abort = (): void => this.fail(this.signal?.reason);

  private constructor(
    readonly address: Address,
    private readonly signal?: AbortSignal,
  ) {
    this.dialect = dialectOf(address);
    this.statementLimit = (integerOption(address.properties, "queryTimeout") ?? 0) * 1000;
    signal?.addEventListener("abort", this.abort);
  }

  static async open(address: Address, signal?: AbortSignal): Promise<Connection> {
    const [dialect, tls] = [dialectOf(address), tlsOf(address)];
    const logIn = await dialect.load();
    const given = integerOption(address.properties, "connectTimeout");
    const limit = given === undefined ? CONNECT_MILLISECONDS : given * (address.vendor === "postgresql" ? 1000 : 1);
    const attempt = async (host: Host, secure: Tls | undefined): Promise<Connection> => {
      signal?.throwIfAborted();
      const connection = new Connection(address, signal);
      const onLost = (error: unknown): void => connection.fail(error);
      try {
        const client = logIn({ ...host, address, socket: connection.socket, tls: secure, onLost });
        connection.client = await connection.within(limit, client);
        return connection;
      } catch (error) {
        connection.fail(error);
        if (secure?.mode === "prefer" && dialect.lacksTls(error)) return attempt(host, undefined);
        throw error;
      }
    };
    let cause: unknown;
    for (const host of address.hosts) {
      try {
        return await attempt(host, tls.mode === "disable" ? undefined : tls);
      } catch (error) {
        signal?.throwIfAborted();
        cause = error;
      }
    }
    const reason = `Cannot connect to ${addressText(address)}: ${reasonOf(cause)}`;
    throw new SparkError("FAILED_JDBC.CONNECTION", reason, { cause });
  }

  /** Closing rolls back whatever `use` did not commit. */
  static async with<T>(
    address: Address,
    signal: AbortSignal | undefined,
    use: (open: Connection) => Promise<T>,
  ): Promise<T> {
    const connection = await Connection.open(address, signal);
    try {
      return await use(connection);
    } finally {
      await connection.close();
    }
  }

  async ask<T>(request: (client: Client) => Promise<T>): Promise<T> {
    try {
      if (this.failure) throw this.failure.error;
      return await this.within(this.statementLimit, request(this.client));
    } catch (cause) {
      if (cause instanceof SparkError || (this.signal?.aborted && cause === this.signal.reason)) throw cause;
      const condition = this.dialect.isMissingTable(cause) ? "TABLE_OR_VIEW_NOT_FOUND" : "FAILED_JDBC.UNCLASSIFIED";
      const advice = this.dialect.adviceFor?.(cause) ?? "";
      throw new SparkError(condition, `${addressText(this.address)}: ${reasonOf(cause)}${advice}`, { cause });
    }
  }

  run(sql: string, parameters?: readonly Cell[]): Promise<readonly CellRow[]> {
    return this.ask((client) => client.query(sql, parameters));
  }

  /** Runs the statement that makes a write visible. Nothing cuts it short, or its outcome would not be known. */
  async publish(sql: string): Promise<void> {
    this.signal?.throwIfAborted();
    this.signal?.removeEventListener("abort", this.abort);
    this.statementLimit = 0;
    await this.run(sql);
  }

  /** Rolls back, and tidies up on a new connection, since this one may be lost. That can fail too, and is not reported. */
  async runAfterFailure(sql: string): Promise<void> {
    await this.close();
    const signal = AbortSignal.timeout(TIDYING_MILLISECONDS);
    await Connection.with(this.address, signal, (connection) => connection.run(sql)).catch(() => undefined);
  }

  async close(): Promise<void> {
    if (!this.failure) await this.within(GOODBYE_MILLISECONDS, this.client.end()).catch(() => undefined);
    this.fail(new Error("The connection is closed."));
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.signal?.removeEventListener("abort", this.abort);
    for (const reject of this.waiting) reject(this.failure.error);
    this.socket.destroy();
  }

  private within<T>(milliseconds: number, work: Promise<T>): Promise<T> {
    const expire = (): void => this.fail(new Error(`The server did not answer within ${milliseconds / 1000} s.`));
    const timer = milliseconds > 0 ? setTimeout(expire, Math.min(milliseconds, LONGEST_TIMER)) : undefined;
    return new Promise<T>((resolve, reject) => {
      if (this.failure) reject(this.failure.error);
      this.waiting.add(reject);
      work.finally(() => this.waiting.delete(reject)).then(resolve, reject);
    }).finally(() => clearTimeout(timer));
  }
}
