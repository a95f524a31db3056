import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { crc32 } from "node:zlib";
import { SparkError } from "../../types/errors.js";
import type { Channel } from "./channel.js";
import { type ErrorInfo, serverFault } from "./errors.js";
import { CallError, STATUS } from "./grpc.js";
import type { ExecuteResponse, Message, Response, ServerError } from "./protocol.js";
import { Backoff, detailOf } from "./retry.js";

/** A wrong address should be said soon. */
const FIRST_CONTACT_RETRIES = 1;
/** How long tidying up may wait for a server that may be gone. */
const TIDY_MILLISECONDS = 10_000;
const ARTIFACT_CHUNK_BYTES = 2 ** 20;
const INTERRUPT_ONE_OPERATION = 3;
const UNKNOWN_OPERATION = /INVALID_HANDLE\.(OPERATION|SESSION)_NOT_FOUND/;

/** The requests of one session on the server. Each is tried again where that is safe, and fails as a SparkError. */
export class Client {
  readonly #stopping = new AbortController();
  readonly #artifacts = new Map<string, Promise<void>>();
  #serverSessionId: string | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly retries: () => number,
    private readonly sessionId: string = randomUUID(),
  ) {}

  call<T extends Response>(method: string, request: Message, signal?: AbortSignal): Promise<T> {
    return this.#retrying(signal, (stop) => this.channel.call<T>(method, [this.#signed(request)], stop));
  }

  /**
   * Runs a plan. The server keeps responses until they are released, so a stream that breaks is taken up after the
   * last response that arrived. A reader that leaves early interrupts the job.
   */
  async *execute(plan: Message, given?: AbortSignal): AsyncGenerator<ExecuteResponse> {
    const { signal, unlink } = this.#link(given);
    const operationId = randomUUID();
    const options = [{ reattachable: { isOn: true } }, { chunked: { isOn: true } }];
    const backoff = this.#backoff();
    let lastResponseId: string | undefined;
    let [isStarted, isOver] = [false, false];
    try {
      for (;;) {
        signal.throwIfAborted();
        const isReattaching = isStarted;
        isStarted = true;
        try {
          const method = isReattaching ? "ReattachExecute" : "ExecutePlan";
          const request = this.#signed(
            isReattaching ? { operationId, lastResponseId } : { operationId, plan, options },
          );
          const responses = this.channel.stream<ExecuteResponse>(method, [request], signal, "ExecutePlan");
          for await (const response of responses) {
            signal.throwIfAborted();
            this.#heard(response);
            backoff.reset();
            lastResponseId = response.responseId;
            if ((isOver = response.resultComplete !== undefined)) return;
            if (response.arrowBatch)
              void this.#tidy("ReleaseExecute", { operationId, until: { text: lastResponseId } });
            yield response;
          }
        } catch (error) {
          const neverArrived = isReattaching && lastResponseId === undefined;
          if (neverArrived && error instanceof CallError && UNKNOWN_OPERATION.test(error.message)) isStarted = false;
          else await backoff.after(error, signal);
        }
      }
    } catch (error) {
      isOver = !signal.aborted;
      throw await this.#explained(error);
    } finally {
      unlink();
      if (isStarted && !this.#stopping.signal.aborted) {
        if (!isOver) await this.#tidy("Interrupt", { operationId, type: INTERRUPT_ONE_OPERATION });
        void this.#tidy("ReleaseExecute", { operationId, all: {} });
      }
    }
  }

  /** Gives the session a file. A name cannot be written twice, so it must follow from the content. */
  upload(name: string, data: Uint8Array): Promise<void> {
    let upload = this.#artifacts.get(name);
    if (!upload) {
      this.#artifacts.set(name, (upload = this.#upload(name, data)));
      upload.catch(() => this.#artifacts.delete(name));
    }
    return upload;
  }

  /** Fails the requests that are under way, and frees all that the server holds for the session. */
  async close(): Promise<void> {
    this.#stopping.abort(new SparkError("SESSION_STOPPED", "The session was stopped while this action ran."));
    if (this.#serverSessionId !== undefined) await this.#tidy("ReleaseSession", {});
  }

  async #upload(name: string, data: Uint8Array): Promise<void> {
    const chunks = Array.from({ length: Math.ceil(data.length / ARTIFACT_CHUNK_BYTES) }, (_, index) => {
      const part = data.subarray(index * ARTIFACT_CHUNK_BYTES, (index + 1) * ARTIFACT_CHUNK_BYTES);
      return { data: part, crc: crc32(part) };
    });
    const [chunk, ...rest] = chunks;
    const requests =
      rest.length === 0
        ? [{ batch: { artifacts: [{ name, chunk }] } }]
        : [{ first: { name, bytes: data.length, chunks: chunks.length, chunk } }, ...rest.map((chunk) => ({ chunk }))];
    const signed = requests.map((request) => this.#signed(request));
    const { artifacts } = await this.#retrying(undefined, (signal) =>
      this.channel.call<Response & { artifacts?: { isIntact?: boolean }[] }>("AddArtifacts", signed, signal),
    );
    if (!artifacts?.[0].isIntact)
      throw new SparkError("UPLOAD_DAMAGED", `${name} was damaged on its way to the server.`);
  }

  async #retrying<T extends Response>(
    given: AbortSignal | undefined,
    attempt: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const { signal, unlink } = this.#link(given);
    const backoff = this.#backoff();
    try {
      for (;;) {
        signal.throwIfAborted();
        try {
          return this.#heard(await attempt(signal));
        } catch (error) {
          await backoff.after(error, signal);
        }
      }
    } catch (error) {
      throw await this.#explained(error);
    } finally {
      unlink();
    }
  }

  #backoff(): Backoff {
    return new Backoff(() => Math.min(this.retries(), this.channel.hasAnswered ? Infinity : FIRST_CONTACT_RETRIES));
  }

  /** A signal for one request, which the caller's and the session's end both abort. */
  #link(given: AbortSignal | undefined): { signal: AbortSignal; unlink: () => void } {
    const own = new AbortController();
    const sources = given ? [given, this.#stopping.signal] : [this.#stopping.signal];
    const abort = (): void => own.abort(sources.find(({ aborted }) => aborted)!.reason);
    setMaxListeners(0, this.#stopping.signal);
    if (sources.some(({ aborted }) => aborted)) abort();
    for (const source of sources) source.addEventListener("abort", abort);
    return {
      signal: own.signal,
      unlink: () => sources.forEach((source) => source.removeEventListener("abort", abort)),
    };
  }

  /** With the id that the server gave, a server that has restarted refuses the request, and does not start afresh. */
  #signed(request: Message): Message {
    const { userId, userAgent: clientType } = this.channel.address;
    const { sessionId } = this;
    return { ...request, sessionId, clientType, user: { userId }, serverSessionId: this.#serverSessionId };
  }

  #heard<T extends Response>(response: T): T {
    this.channel.hasAnswered = true;
    this.#serverSessionId ??= response.serverSessionId;
    return response;
  }

  /** The server drops what is not released in time, so a failure here loses nothing. */
  async #tidy(method: string, request: Message): Promise<void> {
    try {
      await this.channel.call(method, [this.#signed(request)], AbortSignal.timeout(TIDY_MILLISECONDS));
    } catch {
      return;
    }
  }

  async #explained(error: unknown): Promise<unknown> {
    if (!(error instanceof CallError)) return error;
    const info = detailOf<ErrorInfo>(error, "ErrorInfo");
    if (!info && error.code === STATUS.unavailable) return this.channel.unreachable(error.message);
    const errorId = info?.metadata?.errorId;
    // The status holds only the start of the message, and none of its causes.
    const whole =
      errorId === undefined
        ? undefined
        : await this.channel
            .call<{ errors?: ServerError[] }>(
              "FetchErrorDetails",
              [this.#signed({ errorId })],
              AbortSignal.timeout(TIDY_MILLISECONDS),
            )
            .catch(() => undefined);
    return serverFault(error, info, whole?.errors, this.channel.address);
  }
}
