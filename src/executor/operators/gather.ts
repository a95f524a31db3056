import { concatBatches } from "../../batch/concat.js";
import type { Batch } from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Batches } from "../tasks/task.js";

/** A whole partition as one batch. The planner sizes the partitions of operators that need this to fit in memory. */
export async function gather(batches: Batches, types: readonly SqlType[]): Promise<Batch> {
  const all: Batch[] = [];
  for await (const batch of batches) all.push(batch);
  return concatBatches(all, types);
}
