// One HTTP/2 connection to a server, made again when it breaks. The sessions from newSession() share it.
import { readFileSync } from "node:fs";
import { type ClientHttp2Session, connect } from "node:http2";
import { messageOf, SparkError } from "../../types/errors.js";
import type { Address } from "../address.js";
import { CallError, readMessages, STATUS, writeMessage } from "./grpc.js";
import { decode, encode } from "./messages.js";
import type { Message } from "./protocol.js";

const SERVICE = "/spark.connect.SparkConnectService/";
/** A host that drops packets would otherwise take minutes to fail. */
const CONNECT_MILLISECONDS = 10_000;
/** HTTP/2's default of 64 KiB would leave a distant server waiting most of the time. */
const WINDOW_BYTES = 8 * 2 ** 20;

function certificatesIn(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    throw new SparkError("INVALID_CONF_VALUE.CA_FILE", `flintset.cluster.caFile cannot be read: ${messageOf(cause)}`, {
      cause,
    });
  }
}

export class Channel {
  /** Whether the server has ever answered. Until it has, a failure more likely means a wrong address than an outage. */
  hasAnswered = false;
  readonly #certificates: Buffer | undefined;
  #connection: ClientHttp2Session | undefined;
  #calls = 0;

  constructor(
    readonly address: Address,
    caFile: string | undefined,
  ) {
    this.#certificates = caFile === undefined ? undefined : certificatesIn(caFile);
  }

  unreachable(detail: string): SparkError {
    const { endpoint, usesTls } = this.address;
    const reason = this.hasAnswered
      ? `The connection to the Spark Connect server at ${endpoint} was lost, and could not be made again (${detail}).`
      : `No Spark Connect server answers at ${endpoint} ${usesTls ? "with" : "without"} TLS (${detail}). Check the address and use_ssl, and that the server runs.`;
    return new SparkError("CLUSTER_UNREACHABLE", reason);
  }

  /** For a method with one response. */
  async call<T>(method: string, requests: readonly Message[], signal: AbortSignal): Promise<T> {
    let response: T | undefined;
    for await (response of this.stream<T>(method, requests, signal));
    if (response === undefined) throw new CallError(STATUS.internal, "the server sent no response");
    return response;
  }

  async *stream<T>(
    method: string,
    requests: readonly Message[],
    signal: AbortSignal,
    answersAs = method,
  ): AsyncGenerator<T> {
    const { maxMessageBytes, userAgent } = this.address;
    const messages = requests.map((request) => encode(`${method}Request`, request));
    if (messages.some(({ length }) => length > maxMessageBytes))
      throw new CallError(
        STATUS.tooLarge,
        `the request is over grpc_max_message_size, which is ${maxMessageBytes} bytes`,
      );
    const headers = {
      ...Object.fromEntries(this.address.headers()),
      ":method": "POST",
      ":path": SERVICE + method,
      "content-type": "application/grpc",
      "user-agent": encodeURIComponent(userAgent),
      te: "trailers",
    };
    signal.throwIfAborted();
    const connection = this.#connect();
    const stream = connection.request(headers, { signal });
    // An idle session does not keep the process alive.
    this.#calls++;
    connection.ref();
    try {
      for (const message of messages) writeMessage(stream, message);
      stream.end();
      for await (const bytes of readMessages(stream, maxMessageBytes)) yield decode<T>(`${answersAs}Response`, bytes);
    } finally {
      if (--this.#calls === 0) this.#connection?.unref();
    }
  }

  close(): void {
    this.#connection?.destroy();
  }

  #connect(): ClientHttp2Session {
    if (this.#connection && !this.#connection.closed && !this.#connection.destroyed) return this.#connection;
    const { endpoint, usesTls, keepAlive } = this.address;
    const options = {
      ca: this.#certificates,
      settings: { initialWindowSize: WINDOW_BYTES, enablePush: false },
      maxSessionMemory: 4096,
    };
    const connection = connect(`${usesTls ? "https" : "http"}://${endpoint}`, options);
    const giveUpAfter = (milliseconds: number): NodeJS.Timeout =>
      setTimeout(
        () => connection.destroy(new Error(`no answer in ${milliseconds / 1000} seconds`)),
        milliseconds,
      ).unref();
    const connecting = giveUpAfter(CONNECT_MILLISECONDS);
    const ping = (timeout: number): void => {
      if (this.#calls === 0 || connection.destroyed || connection.connecting) return;
      const waiting = giveUpAfter(timeout);
      connection.ping(() => clearTimeout(waiting));
    };
    const pinging = keepAlive && setInterval(ping, keepAlive.everyMs, keepAlive.timeoutMs).unref();
    connection.once("connect", () => connection.setLocalWindowSize(4 * WINDOW_BYTES));
    connection.once("remoteSettings", () => clearTimeout(connecting));
    // Each call that is under way gets the error too.
    connection.on("error", () => undefined);
    connection.once("close", () => (clearTimeout(connecting), clearInterval(pinging)));
    return (this.#connection = connection);
  }
}
