import type { Batch } from "../../../batch/vector.js";
import type { SqlType } from "../../../types/sql-type.js";
import { typesOf } from "../../compile/projector.js";
import type { Batches, TaskContext } from "../../tasks/task.js";
import { type Aggregation, foldingOf } from "./folds.js";
import { GroupStates, StateLayout } from "./group-states.js";
import { Groups } from "./groups.js";

export interface FinalAggregateSpec {
  readonly keyTypes: readonly SqlType[];
  readonly aggregates: readonly Aggregation[];
  /** About the most groups that a task can have, or 0. */
  readonly expectedGroups: number;
}

/** Merges partial states in the order in which they come, which is the order of the input's rows. */
export async function* finalAggregate(
  { keyTypes, aggregates, expectedGroups }: FinalAggregateSpec,
  batches: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const states = new GroupStates(new StateLayout(aggregates.map(foldingOf)));
  const types = typesOf(aggregates);
  if (keyTypes.length === 0) {
    for await (const batch of batches) states.merge(batch, new Int32Array(batch.length), 1);
    states.growTo(1);
    return yield { length: 1, columns: states.finishedColumns(0, 1, types) };
  }
  const groups = new Groups(keyTypes, expectedGroups);
  for await (const { length, columns } of batches) {
    const ids = groups.idsOf({ length, columns: columns.slice(0, keyTypes.length) });
    states.merge({ length, columns: columns.slice(keyTypes.length) }, ids, groups.size);
  }
  for (const [{ length, columns }, first] of groups.batches()) {
    yield { length, columns: [...columns, ...states.finishedColumns(first, first + length, types)] };
    await task.checkpoint();
  }
}
