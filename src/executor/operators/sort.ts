import { compactRows, concatBatches } from "../../batch/concat.js";
import { valueReader } from "../../batch/read.js";
import { inOrder, inSlices, takeRows } from "../../batch/take.js";
import { type Batch, BATCH_ROWS, type Vector } from "../../batch/vector.js";
import type { Attribute, SortKey } from "../../plan/expression.js";
import type { Value } from "../../types/value.js";
import { compileProjector, typesOf } from "../compile/projector.js";
import { type Ordering, orderingComparator, orderingsOf, sortRows } from "../sort/sort-rows.js";
import type { Batches, TaskContext } from "../tasks/task.js";
import { gather } from "./gather.js";

export interface SortSpec {
  readonly input: readonly Attribute[];
  readonly keys: readonly SortKey[];
  readonly limit?: number;
}

/** The rows whose first key does not come after `last`. */
function contenders(firstKey: Vector, length: number, last: Value, ordering: Ordering): Int32Array {
  const rows = new Int32Array(length);
  let count = 0;
  if (firstKey.kind === "numbers" && firstKey.nulls === null && typeof last === "number" && !Number.isNaN(last)) {
    const [{ data }, sign] = [firstKey, ordering.descending ? -1 : 1];
    for (let row = 0; row < length; row++) if (!(data[row] * sign > last * sign)) rows[count++] = row;
  } else {
    const [read, compare] = [valueReader(firstKey, ordering.type), orderingComparator(ordering)];
    for (let row = 0; row < length; row++) if (compare(read(row), last) <= 0) rows[count++] = row;
  }
  return rows.subarray(0, count);
}

/** Sorts a partition. With a limit it holds only about twice that many rows. */
export async function* sort(
  { input, keys, limit }: SortSpec,
  batches: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const [types, orderings] = [typesOf(input), orderingsOf(keys)];
  const keysOf = compileProjector(
    input,
    keys.map(({ expr }) => expr),
    task,
  );
  if (limit === undefined) {
    const all = await gather(batches, types);
    return yield* inOrder(all, sortRows(keysOf(all), orderings).order);
  }
  if (limit === 0) return;

  let held: Batch[] = [];
  let heldRows = 0;
  let last: Value | undefined;
  const keepBest = (): void => {
    const all = concatBatches(held, types);
    const allKeys = keysOf(all);
    const best = sortRows(allKeys, orderings).order.subarray(0, limit);
    if (best.length === limit) last = valueReader(allKeys.columns[0], orderings[0].type)(best[limit - 1]);
    held = [compactRows(takeRows(all, best), types)];
    heldRows = best.length;
  };
  for await (const batch of batches) {
    const rows =
      last === undefined
        ? batch
        : takeRows(batch, contenders(keysOf(batch).columns[0], batch.length, last, orderings[0]));
    if (rows.length > 0) held.push(rows);
    heldRows += rows.length;
    // A few rows of a batch hold on to all of its strings, so many small batches are a reason to cut as well.
    if (heldRows >= Math.max(BATCH_ROWS, 2 * limit) || held.length > 64 + limit / 1024) keepBest();
  }
  keepBest();
  yield* inSlices(held[0]);
}
