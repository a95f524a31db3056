import { type Batch, BATCH_ROWS } from "../../batch/vector.js";
import { userCodeError } from "../../closures/user-code.js";
import type { Attribute } from "../../plan/expression.js";
import type { MapAsync } from "../../plan/plan.js";
import type { Batches, TaskContext } from "../tasks/task.js";
import { objectBatch, objectReader } from "./object-batches.js";

export interface MapAsyncSpec extends Pick<MapAsync, "row" | "code" | "concurrency"> {
  readonly input: readonly Attribute[];
}

/** Results are handed on at least this often, so a reader that wants a few rows does not pay for a batch of calls. */
const MAX_WAIT_MILLISECONDS = 10;
/** How far calls may run ahead of one that is slow, in multiples of the concurrency. */
const LOOKAHEAD = 16;

/** Keeps up to `concurrency` calls going, and gives their results in the order of the rows. */
export async function* mapAsync(
  { input, row, code, concurrency }: MapAsyncSpec,
  batches: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const read = objectReader(input, row, task);
  const { value: map, role } = code;
  const results = new Map<number, unknown>();
  let [started, given, running] = [0, 0, 0];
  let failure: Error | undefined;
  let wake = (): void => {};
  let ready: unknown[] = [];
  let readySince = performance.now();

  async function call(index: number, item: unknown): Promise<void> {
    running++;
    try {
      results.set(index, await map(item));
    } catch (error) {
      failure ??= userCodeError(role, error);
    }
    running--;
    wake();
  }

  /** Hands on finished results for as long as `mustWait` holds. */
  async function* drain(mustWait: () => boolean): AsyncGenerator<Batch> {
    for (;;) {
      if (failure) throw failure;
      for (; results.has(given); results.delete(given++)) ready.push(results.get(given));
      if (ready.length >= BATCH_ROWS || (ready.length > 0 && performance.now() - readySince > MAX_WAIT_MILLISECONDS)) {
        yield objectBatch(ready);
        [ready, readySince] = [[], performance.now()];
      } else if (mustWait()) {
        await new Promise<void>((resolve) => (wake = resolve));
      } else {
        return;
      }
      await task.checkpoint();
    }
  }

  const isFull = (): boolean => running >= concurrency || started - given >= concurrency * LOOKAHEAD;
  for await (const batch of batches) {
    for (const item of read(batch)) {
      if (failure || isFull()) yield* drain(isFull);
      void call(started++, item);
    }
    // The next batch of a live stream may be long in coming.
    yield* drain(() => batch.length < BATCH_ROWS && given < started);
  }
  yield* drain(() => given < started);
  if (ready.length > 0) yield objectBatch(ready);
}
