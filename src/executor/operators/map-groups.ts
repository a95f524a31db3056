import { compactRows, concatBatches } from "../../batch/concat.js";
import { inOrder, takeInts, takeRows } from "../../batch/take.js";
import { type Batch, BATCH_ROWS } from "../../batch/vector.js";
import type { Attribute } from "../../plan/expression.js";
import type { GroupedSide, MapGroups } from "../../plan/plan.js";
import { type Block, loadBlock, rowsIn, workingSize } from "../blocks/block.js";
import { compileProjector, typesOf } from "../compile/projector.js";
import { callUser, userRows } from "../compile/user-call.js";
import { firstRows, KeyTable, rowsById } from "../keys/key-table.js";
import { withRoom } from "../keys/slots.js";
import { orderingsOf, sortRows } from "../sort/sort-rows.js";
import type { Batches, TaskContext } from "../tasks/task.js";
import { objectBatches, objectReader, RowFeed } from "./object-batches.js";

export interface MapGroupsSpec extends Pick<MapGroups, "sides" | "code" | "flat"> {
  readonly inputs: readonly (readonly Attribute[])[];
}

/** Small groups are decoded together, in runs of about this many rows. */
const DECODED_ROWS = 1024;

/** One side's rows by group. A group too large for memory is read from the blocks as the function asks for it. */
class Side {
  private counts = new Int32Array(0);
  private readonly keysOf;
  private readonly read;

  constructor(
    private readonly blocks: readonly Block[],
    private readonly input: readonly Attribute[],
    private readonly spec: GroupedSide,
    private readonly table: KeyTable,
    private readonly task: TaskContext,
  ) {
    this.keysOf = compileProjector(input, spec.keys, task);
    this.read = objectReader(input, spec.row, task);
  }

  /** Enters its keys in the table, and adds the new ones to `keys`. */
  findGroups(keys: unknown[]): void {
    const keyOf = objectReader(this.input, this.spec.key, this.task);
    for (const block of this.blocks) {
      const batch = loadBlock(block);
      const ids = this.table.insert(this.keysOf(batch));
      for (const key of keyOf(takeRows(batch, firstRows(ids, keys.length, this.table.size)))) keys.push(key);
      const counts = (this.counts = withRoom(this.counts, this.table.size));
      for (const id of ids) counts[id]++;
    }
  }

  /** Gives the rows of each group. Groups are asked for in order. */
  reader(feed: RowFeed): (group: number) => IterableIterator<unknown> {
    const { blocks, input, spec, counts, read, task } = this;
    const maxRows =
      spec.orderBy.length > 0 ? Infinity : (rowsIn(blocks) * task.stage.workMemory) / 2 / workingSize(blocks);
    const isHuge = (id: number): boolean => counts[id] > maxRows;
    const hasHuge = counts.some((_, id) => isHuge(id));
    const batch = concatBatches(
      hasHuge ? [...this.rowsWhere((id) => !isHuge(id))] : blocks.map((block) => loadBlock(block)),
      typesOf(input),
    );
    const { order } = sortRows(
      compileProjector(
        input,
        spec.orderBy.map(({ expr }) => expr),
        task,
      )(batch),
      orderingsOf(spec.orderBy),
    );
    const { starts, rows: places } = rowsById(takeInts(this.table.find(this.keysOf(batch)), order), this.table.size);
    const rows = takeInts(order, places);
    let [decodedFrom, decoded] = [0, [] as readonly unknown[]];
    return (group) => {
      if (isHuge(group))
        return feed.rows(
          this.rowsWhere((id) => id === group),
          read,
        );
      const [from, to] = [starts[group], starts[group + 1]];
      if (to - from > BATCH_ROWS) return feed.rows(inOrder(batch, rows.subarray(from, to)), read);
      if (to > decodedFrom + decoded.length) {
        [decodedFrom, decoded] = [from, read(takeRows(batch, rows.subarray(from, Math.max(to, from + DECODED_ROWS))))];
      }
      return decoded.slice(from - decodedFrom, to - decodedFrom).values();
    };
  }

  private *rowsWhere(test: (id: number) => boolean): Generator<Batch> {
    for (const block of this.blocks) {
      const batch = loadBlock(block);
      const ids = this.table.find(this.keysOf(batch));
      const rows = ids.map((_, row) => row).filter((row) => test(ids[row]));
      for (const own of inOrder(batch, rows)) yield compactRows(own, typesOf(this.input));
    }
  }
}

/** Calls a function once for each key, with that key's rows from each of the task's sides. */
export async function* mapGroups(
  { inputs, sides: specs, code, flat }: MapGroupsSpec,
  _: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const table = new KeyTable(typesOf(specs[0].keys));
  const sides = task.sides.map(({ blocks }, index) => new Side(blocks, inputs[index], specs[index], table, task));
  const keys: unknown[] = [];
  for (const side of sides) side.findGroups(keys);
  const feed = new RowFeed();
  const readers = sides.map((side) => side.reader(feed));
  const { value: map, role } = code;
  function* results(): Generator<unknown> {
    for (const [group, key] of keys.entries()) {
      const rows = readers.map((read) => read(group));
      const result = callUser(role, () => map(key, ...rows));
      if (flat) yield* userRows(role, result);
      else yield result;
    }
  }
  yield* feed.guard(objectBatches(results(), task));
}
