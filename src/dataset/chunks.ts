// Reads users' iterables some rows at a time, and never far ahead of need.
import { BATCH_ROWS } from "../batch/vector.js";
import { userCodeError } from "../closures/user-code.js";
import { SparkError } from "../types/errors.js";

/** How long rows that have come wait for more. */
const PATIENCE_MS = 20;

/** Chunks start small, so that `take(1)` reads little. */
const nextSize = (size: number): number => Math.min(size * 4, BATCH_ROWS);

function* syncChunks(source: Iterable<unknown>): Generator<unknown[]> {
  let [chunk, size]: [unknown[], number] = [[], 1];
  for (const row of source) {
    if (chunk.push(row) < size) continue;
    yield chunk;
    [chunk, size] = [[], nextSize(size)];
  }
  if (chunk.length > 0) yield chunk;
}

async function* asyncChunks(source: AsyncIterable<unknown>, signal: AbortSignal): AsyncGenerator<unknown[]> {
  const iterator = source[Symbol.asyncIterator]();
  let pending: Promise<IteratorResult<unknown>> | undefined;
  let done = false;
  let wake = (): void => {};
  const onAbort = (): void => wake();
  signal.addEventListener("abort", onAbort);
  try {
    for (let size = 1; !done && !signal.aborted; size = nextSize(size)) {
      const chunk: unknown[] = [];
      const alarm = new Promise<void>((resolve) => (wake = resolve));
      let timer: NodeJS.Timeout | undefined;
      while (chunk.length < size && !done) {
        const result = await Promise.race([(pending ??= iterator.next()), alarm]);
        if (!result) break;
        pending = undefined;
        if (result.done) done = true;
        else chunk.push(result.value);
        timer ??= setTimeout(wake, PATIENCE_MS);
      }
      clearTimeout(timer);
      if (chunk.length > 0) yield chunk;
    }
  } finally {
    signal.removeEventListener("abort", onAbort);
    if (pending) abandon(source, iterator);
    else if (!done) await iterator.return?.();
  }
}

/** `return` waits for the row that was asked for, which may never come. */
function abandon(source: object, iterator: AsyncIterator<unknown>): void {
  (source as { destroy?: () => void }).destroy?.();
  Promise.resolve(iterator.return?.()).catch(() => {});
}

export function isIterable(value: unknown): value is Iterable<unknown> | AsyncIterable<unknown> {
  return typeof value === "object" && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);
}

export async function* chunksOf(open: () => unknown, signal: AbortSignal): AsyncGenerator<unknown[]> {
  try {
    const source = await open();
    if (!isIterable(source))
      throw new SparkError(
        "INVALID_SOURCE",
        "The function that makes a Dataset's rows must return an iterable or a stream.",
      );
    yield* Symbol.iterator in source ? syncChunks(source) : asyncChunks(source, signal);
  } catch (error) {
    throw error instanceof SparkError ? error : userCodeError("the source of the Dataset's rows", error);
  }
  signal.throwIfAborted();
}
