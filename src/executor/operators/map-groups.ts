import { inOrder, takeInts, takeRows } from "../../batch/take.js";
import { type Batch, BATCH_ROWS } from "../../batch/vector.js";
import type { Attribute } from "../../plan/expression.js";
import type { GroupedSide, MapGroups } from "../../plan/plan.js";
import { compileProjector, typesOf } from "../compile/projector.js";
import { callUser, userRows } from "../compile/user-call.js";
import { firstRows, KeyTable, rowsById } from "../keys/key-table.js";
import { orderingsOf, sortRows } from "../sort/sort-rows.js";
import type { Batches, TaskContext } from "../tasks/task.js";
import { gather, gatherBlocks } from "./gather.js";
import { objectBatches, objectReader, RowFeed } from "./object-batches.js";

export interface MapGroupsSpec extends Pick<MapGroups, "sides" | "code" | "flat"> {
  readonly inputs: readonly (readonly Attribute[])[];
}

/** Small groups are decoded together, in runs of about this many rows. */
const DECODED_ROWS = 1024;

interface Side {
  readonly batch: Batch;
  readonly input: readonly Attribute[];
  readonly spec: GroupedSide;
  readonly ids: Int32Array;
}

/** Gives the rows of each group of one side. Groups are asked for in order. */
function groupReader(
  { batch, input, spec, ids }: Side,
  groups: number,
  feed: RowFeed,
  task: TaskContext,
): (group: number) => IterableIterator<unknown> {
  const sortKeys = compileProjector(
    input,
    spec.orderBy.map(({ expr }) => expr),
    task,
  )(batch);
  const { order } = sortRows(sortKeys, orderingsOf(spec.orderBy));
  const { starts, rows: places } = rowsById(takeInts(ids, order), groups);
  const rows = takeInts(order, places);
  const read = objectReader(input, spec.row, task);
  let [decodedFrom, decoded] = [0, [] as readonly unknown[]];
  return (group) => {
    const [from, to] = [starts[group], starts[group + 1]];
    if (to - from > BATCH_ROWS) return feed.rows(inOrder(batch, rows.subarray(from, to)), read);
    if (to > decodedFrom + decoded.length) {
      [decodedFrom, decoded] = [from, read(takeRows(batch, rows.subarray(from, Math.max(to, from + DECODED_ROWS))))];
    }
    return decoded.slice(from - decodedFrom, to - decodedFrom).values();
  };
}

/** Calls a function once for each key, with that key's rows from every side. */
export async function* mapGroups(
  { inputs, sides: specs, code, flat }: MapGroupsSpec,
  batches: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const table = new KeyTable(typesOf(specs[0].keys));
  const keys: (readonly unknown[])[] = [];
  const sides = [await gather(batches, typesOf(inputs[0])), ...task.sides.map(gatherBlocks)].map(
    (batch, index): Side => {
      const [input, spec, before] = [inputs[index], specs[index], table.size];
      const ids = table.insert(compileProjector(input, spec.keys, task)(batch));
      keys.push(objectReader(input, spec.key, task)(takeRows(batch, firstRows(ids, before, table.size))));
      return { batch, input, spec, ids };
    },
  );
  const feed = new RowFeed();
  const readers = sides.map((side) => groupReader(side, table.size, feed, task));
  const { value: map, role } = code;
  function* results(): Generator<unknown> {
    for (const [group, key] of keys.flat().entries()) {
      const rows = readers.map((read) => read(group));
      const result = callUser(role, () => map(key, ...rows));
      if (flat) yield* userRows(role, result);
      else yield result;
    }
  }
  yield* feed.guard(objectBatches(results(), task));
}
