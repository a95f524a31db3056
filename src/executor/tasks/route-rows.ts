import { valueReader } from "../../batch/read.js";
import type { Batch } from "../../batch/vector.js";
import { compileProjector, typesOf } from "../compile/projector.js";
import { hashRows } from "../keys/hash.js";
import { orderingComparator } from "../sort/sort-rows.js";
import type { Route, Task, TaskContext } from "./task.js";

type RangeRoute = Extract<Route, { kind: "range" }>;

function rangesOf(keys: Batch, firstRow: number, { orderings, bounds }: RangeRoute): Int32Array {
  const readers = keys.columns.map((vector, key) => valueReader(vector, orderings[key].type));
  const compares = orderings.map(orderingComparator);
  const ranges = new Int32Array(keys.length);
  for (let row = 0; row < keys.length; row++) {
    const first = readers[0](row);
    let [low, high] = [0, bounds.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const bound = bounds[middle];
      let order = compares[0](first, bound.keys[0]);
      for (let key = 1; order === 0 && key < readers.length; key++)
        order = compares[key](readers[key](row), bound.keys[key]);
      if ((order || firstRow + row - bound.row) > 0) low = middle + 1;
      else high = middle;
    }
    ranges[row] = low;
  }
  return ranges;
}

/** Scales each hash to the count, which is several times quicker than a remainder. */
function toPartitions(hashes: Int32Array, count: number): Int32Array {
  const scale = count / 2 ** 32;
  for (let row = 0; row < hashes.length; row++) hashes[row] = (hashes[row] >>> 0) * scale;
  return hashes;
}

/** Gives the partition of each row of a task's batches, which must come in order. */
export function router(route: Route, task: Task, context: TaskContext): (batch: Batch) => Int32Array {
  let rowsBefore = task.firstRow ?? 0;
  const numbered = (route: (batch: Batch, firstRow: number) => Int32Array) => (batch: Batch) =>
    route(batch, (rowsBefore += batch.length) - batch.length);
  const { count } = route;
  if (route.kind === "roundRobin") {
    return numbered(({ length }, firstRow) =>
      new Int32Array(length).map((_, row) => (task.partition + firstRow + row) % count),
    );
  }
  const keysOf = compileProjector(context.stage.output, route.keys, context);
  if (route.kind === "range") return numbered((batch, firstRow) => rangesOf(keysOf(batch), firstRow, route));
  const types = typesOf(route.keys);
  return (batch) => toPartitions(hashRows(keysOf(batch), types, route.seed), count);
}
