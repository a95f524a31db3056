import { compactRows, flatten } from "../../../batch/concat.js";
import { batchSize } from "../../../batch/size.js";
import { take, takeInts, takeRows } from "../../../batch/take.js";
import type { Batch, NumberVector } from "../../../batch/vector.js";
import type { Attribute, Expr, SortKey } from "../../../plan/expression.js";
import { compileProjector, typesOf } from "../../compile/projector.js";
import { KeyTable } from "../../keys/key-table.js";
import { withRoom } from "../../keys/slots.js";
import type { Batches, TaskContext } from "../../tasks/task.js";

export interface RankFilterSpec {
  readonly input: readonly Attribute[];
  readonly partitionBy: readonly Expr[];
  /** The window's first order key, which is a number. */
  readonly key: SortKey;
  readonly limit: number;
}

/** A key and an id. */
const HELD_ROW_BYTES = 12;

/** `best` has, for each partition, how many distinct keys it holds and then those keys, the best first. */
function contenders(
  { data, nulls }: NumberVector,
  sign: number,
  ids: Int32Array,
  best: Float64Array,
  limit: number,
): Int32Array {
  const rows = new Int32Array(ids.length);
  let count = 0;
  for (let row = 0; row < ids.length; row++) {
    const key = data[row] * sign;
    const head = ids[row] * (limit + 1);
    const held = best[head];
    const isOrdinary = key === key && (nulls === null || nulls[row] === 0);
    if (isOrdinary && held === limit && key > best[head + limit]) continue;
    rows[count++] = row;
    if (!isOrdinary) continue;
    let place = head + 1;
    while (place <= head + held && best[place] < key) place++;
    if (place <= head + held && best[place] === key) continue;
    if (held < limit) best[head]++;
    for (let at = head + best[head]; at > place; at--) best[at] = best[at - 1];
    best[place] = key;
  }
  return rows.subarray(0, count);
}

/** Before the shuffle, drops each row that comes after `limit` distinct keys of its window partition that were seen. */
export async function* rankFilter(
  { input, partitionBy, key, limit }: RankFilterSpec,
  batches: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const [partitionsOf, keyOf] = [compileProjector(input, partitionBy, task), compileProjector(input, [key.expr], task)];
  let [table, best] = [new KeyTable(typesOf(partitionBy)), new Float64Array(0)];
  const sign = key.descending ? -1 : 1;
  // Most rows that pass are beaten by later ones, so they are held and tested again.
  let held: { readonly rows: Batch; readonly keys: NumberVector; readonly ids: Int32Array }[] = [];
  let heldBytes = 0;
  function* release(): Generator<Batch> {
    for (const { rows, keys, ids } of held) {
      const left = contenders(keys, sign, ids, best, limit);
      if (left.length > 0) yield takeRows(rows, left);
    }
    [held, heldBytes] = [[], 0];
  }

  for await (const batch of batches) {
    const keys = flatten(keyOf(batch).columns[0], key.expr.type);
    if (keys.kind !== "numbers") {
      yield* release();
      yield batch;
      continue;
    }
    if (2 * (table.memory + best.byteLength) + heldBytes > task.stage.workMemory) {
      yield* release();
      [table, best] = [new KeyTable(typesOf(partitionBy)), new Float64Array(0)];
    }
    const ids = partitionBy.length > 0 ? table.insert(partitionsOf(batch)) : new Int32Array(batch.length);
    best = withRoom(best, Math.max(1, table.size) * (limit + 1));
    const passed = contenders(keys, sign, ids, best, limit);
    if (passed.length === 0) continue;
    const rows = compactRows(takeRows(batch, passed), typesOf(input));
    held.push({ rows, keys: take(keys, passed) as NumberVector, ids: takeInts(ids, passed) });
    heldBytes += batchSize(rows) + HELD_ROW_BYTES * rows.length;
    if (heldBytes > task.stage.workMemory / 4) yield* release();
  }
  yield* release();
}
