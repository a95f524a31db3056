import { sliceRows } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import type { Batches } from "../tasks/task.js";

export interface LimitSpec {
  readonly limit: number;
  readonly offset: number;
}

/** Stops reading as soon as it has its rows. */
export async function* limit({ limit, offset }: LimitSpec, batches: Batches): AsyncGenerator<Batch> {
  if (limit === 0) return;
  let seen = 0;
  for await (const batch of batches) {
    const from = Math.max(0, offset - seen);
    if (from < batch.length) yield sliceRows(batch, from, offset + limit - seen);
    seen += batch.length;
    if (seen >= offset + limit) return;
  }
}
