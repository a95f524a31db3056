import { rowNumbers } from "../../../batch/take.js";
import type { Batch } from "../../../batch/vector.js";
import type { Attribute, Expr } from "../../../plan/expression.js";
import { compileProjector, typesOf } from "../../compile/projector.js";
import type { Batches, TaskContext } from "../../tasks/task.js";
import { type Aggregation, foldingOf } from "./folds.js";
import { GroupStates, StateLayout } from "./group-states.js";
import { Groups } from "./groups.js";
import { compileUpdate } from "./update-loop.js";

export interface PartialAggregateSpec {
  readonly input: readonly Attribute[];
  readonly keys: readonly Expr[];
  readonly aggregates: readonly Aggregation[];
  /** Whether the input is itself keys and partial states, which are merged. */
  readonly merges?: boolean;
}

/** Where nearly every row makes a new group, grouping here saves nothing. A larger table costs more, so it must save more. */
const savesTooLittle = (groups: number, rows: number): boolean =>
  groups >= 1 << 17 && groups > rows * (groups >= 1 << 19 ? 0.8 : 0.97);

/** Gives keys and partial states. It gives a key more than once where its table outgrows the task's memory. */
export async function* partialAggregate(
  { input, keys, aggregates, merges }: PartialAggregateSpec,
  batches: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const layout = new StateLayout(aggregates.map(foldingOf));
  const states = new GroupStates(layout);
  const update = merges
    ? ({ length, columns }: Batch, ids: Int32Array | null): void =>
        states.merge({ length, columns: columns.slice(keys.length) }, ids!, states.size)
    : compileUpdate(input, layout, keys.length > 0, task);
  if (keys.length === 0) {
    for await (const batch of batches) {
      states.growTo(1);
      update(batch, null, states);
    }
    if (states.size > 0) yield { length: 1, columns: states.partialColumns(0, 1) };
    return;
  }

  const keysOf = compileProjector(input, keys, task);
  let groups = new Groups(typesOf(keys));
  let rows = 0;
  let isHopeless = false;
  const withStates = ({ length, columns }: Batch, first: number): Batch => ({
    length,
    columns: [...columns, ...states.partialColumns(first, first + length)],
  });
  function* flush(): Generator<Batch> {
    for (const [batch, first] of groups.batches()) yield withStates(batch, first);
    [groups, rows] = [new Groups(typesOf(keys)), 0];
    states.clear();
  }

  for await (const batch of batches) {
    const own = keysOf(batch);
    const ids = isHopeless ? rowNumbers(batch.length) : groups.idsOf(own);
    states.growTo(isHopeless ? batch.length : groups.size);
    if (aggregates.length > 0) update(batch, ids, states);
    if (isHopeless) {
      yield withStates(own, 0);
      states.clear();
      continue;
    }
    rows += batch.length;
    isHopeless = savesTooLittle(groups.size, rows);
    // Tables double as they grow, so half of the memory is kept free.
    if (isHopeless || 2 * (groups.memory + states.memory) > task.stage.workMemory) yield* flush();
  }
  yield* flush();
}
