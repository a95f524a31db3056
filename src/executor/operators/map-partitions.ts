import type { Batch } from "../../batch/vector.js";
import type { Attribute } from "../../plan/expression.js";
import type { MapPartitions } from "../../plan/plan.js";
import { callUser, userRows } from "../compile/user-call.js";
import type { Batches, TaskContext } from "../tasks/task.js";
import { objectBatches, objectReader, RowFeed } from "./object-batches.js";

export interface MapPartitionsSpec extends Pick<MapPartitions, "row" | "code"> {
  readonly input: readonly Attribute[];
}

/** The function reads its rows synchronously, so the partition is held as columns first. */
export async function* mapPartitions(
  { input, row, code }: MapPartitionsSpec,
  batches: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const held: Batch[] = [];
  for await (const batch of batches) held.push(batch);
  const feed = new RowFeed();
  const { value: map, role } = code;
  function* results(): Generator<unknown> {
    const rows = feed.rows(held, objectReader(input, row, task));
    yield* userRows(
      role,
      callUser(role, () => map(rows, task.partition)),
    );
  }
  yield* feed.guard(objectBatches(results(), task));
}
