// Which failures are tried again, and after how long. The figures are those of Spark's own client.
import { setTimeout as sleep } from "node:timers/promises";
import { CallError, STATUS } from "./grpc.js";
import { decode } from "./messages.js";

export const DEFAULT_RETRIES = 15;
const FIRST_WAIT_MS = 50;
const GROWTH = 4;
const LONGEST_WAIT_MS = 60_000;
const JITTER_MS = 500;
const JITTER_FROM_MS = 2000;
const LONGEST_ASKED_WAIT_MS = 600_000;

/** One of the messages that a server can attach to a failure. */
export function detailOf<T>({ details: bytes }: CallError, type: "ErrorInfo" | "RetryInfo"): T | undefined {
  if (!bytes) return undefined;
  const { details = [] } = decode<{ details?: { typeUrl: string; value?: Uint8Array }[] }>("Status", bytes);
  const found = details.find(({ typeUrl }) => typeUrl.endsWith(`.${type}`));
  return found && decode<T>(type, found.value ?? new Uint8Array());
}

function askedWait(error: CallError): number | undefined {
  const info = detailOf<{ delay?: { seconds?: number; nanos?: number } }>(error, "RetryInfo");
  return info && Math.min((info.delay?.seconds ?? 0) * 1000 + (info.delay?.nanos ?? 0) / 1e6, LONGEST_ASKED_WAIT_MS);
}

const isPassing = (error: CallError): boolean =>
  error.code === STATUS.unavailable ||
  (error.code === STATUS.internal && error.message.includes("INVALID_CURSOR.DISCONNECTED")) ||
  askedWait(error) !== undefined;

/** Counts the failures in a row of one request. */
export class Backoff {
  #failures = 0;

  constructor(private readonly retries: () => number) {}

  reset(): void {
    this.#failures = 0;
  }

  /** Waits before the next attempt, or throws the error if there should be none. */
  async after(error: unknown, signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (!(error instanceof CallError) || !isPassing(error) || this.#failures >= this.retries()) throw error;
    const own = Math.min(FIRST_WAIT_MS * GROWTH ** this.#failures++, LONGEST_WAIT_MS);
    const wait = Math.max(own, askedWait(error) ?? 0);
    await sleep(wait + (wait >= JITTER_FROM_MS ? Math.random() * JITTER_MS : 0), undefined, { signal }).catch(() =>
      signal?.throwIfAborted(),
    );
  }
}
