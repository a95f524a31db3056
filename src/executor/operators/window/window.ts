import { vectorOf } from "../../../batch/build.js";
import { valuesOf } from "../../../batch/read.js";
import { inSlices, takeRows } from "../../../batch/take.js";
import type { Batch, Vector } from "../../../batch/vector.js";
import { findBuiltin } from "../../../functions/registry.js";
import type { Attribute, Call, Expr, FrameBound } from "../../../plan/expression.js";
import type { WindowPartition } from "../../../plan/function-definition.js";
import type { Window, WindowCall } from "../../../plan/plan.js";
import { internalError } from "../../../types/errors.js";
import type { Value } from "../../../types/value.js";
import { compileProjector, typesOf } from "../../compile/projector.js";
import { orderingComparator, orderingsOf, sortRows } from "../../sort/sort-rows.js";
import type { Batches, TaskContext } from "../../tasks/task.js";
import { gather } from "../gather.js";
import { FrameAggregate } from "./frame-aggregate.js";
import { frameEdges, type Runs, runsOf } from "./frames.js";

export interface WindowSpec extends Pick<Window, "partitionBy" | "orderBy" | "functions"> {
  readonly input: readonly Attribute[];
}

/** One partition of the sorted rows at a time, as a window function sees it. */
class PartitionView implements WindowPartition {
  first = 0;
  size = 0;

  constructor(
    private readonly args: readonly (readonly Value[])[],
    private readonly peers: Runs,
    private readonly frames: Runs,
  ) {}

  arg(index: number, row: number): Value {
    return this.args[index][this.first + row];
  }
  peersStart(row: number): number {
    return this.peers.starts[this.first + row] - this.first;
  }
  peersEnd(row: number): number {
    return this.peers.ends[this.first + row] - this.first;
  }
  frameStart(row: number): number {
    return this.frames.starts[this.first + row] - this.first;
  }
  frameEnd(row: number): number {
    return Math.max(this.frameStart(row), this.frames.ends[this.first + row] - this.first);
  }
}

function windowValues(call: Call, view: PartitionView, partitions: Runs): Value[] {
  const definition = findBuiltin(call.name);
  if (definition?.kind !== "window") throw internalError(`The function ${call.name} is no window function.`);
  const open = definition.evaluator(call);
  const values = new Array<Value>(partitions.ends.length);
  for (let first = 0; first < values.length; first = partitions.ends[first]) {
    view.first = first;
    view.size = partitions.ends[first] - first;
    const valueAt = open(view);
    for (let row = 0; row < view.size; row++) values[first + row] = valueAt(row);
  }
  return values;
}

/** Sorts whole window partitions, then computes each function over them. */
export async function* window(
  { input, partitionBy, orderBy, functions }: WindowSpec,
  batches: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const keys = [...partitionBy.map((expr) => ({ expr, descending: false, nullsFirst: true })), ...orderBy];
  const unsorted = await gather(batches, typesOf(input));
  if (unsorted.length === 0) return;
  const { order, breaks } = sortRows(
    compileProjector(
      input,
      keys.map(({ expr }) => expr),
      task,
    )(unsorted),
    orderingsOf(keys),
  );
  const sorted = takeRows(unsorted, order);
  const [partitions, peers] = [runsOf(breaks, partitionBy.length), runsOf(breaks, keys.length)];
  const evaluate = (expr: Expr): readonly Value[] =>
    valuesOf(compileProjector(input, [expr], task)(sorted).columns[0], expr.type);
  const edges = (bound: FrameBound, isEnd: boolean): Int32Array =>
    frameEdges(bound, isEnd, partitions, peers, ({ key, edge }) => ({
      keys: evaluate(key),
      edges: evaluate(edge),
      compare: orderingComparator({ ...orderBy[0], type: key.type }),
    }));

  function valuesFor({ call, frame }: WindowCall): Value[] {
    const args = call.args.map(evaluate);
    const [starts, ends] = [edges(frame.start, false), edges(frame.end, true)];
    if (call.kind === "call") return windowValues(call, new PartitionView(args, peers, { starts, ends }), partitions);
    const aggregate = new FrameAggregate(call, args);
    return Array.from(starts, (start, row) =>
      aggregate.over(start, Math.max(start, ends[row]), ends[row] === partitions.ends[row]),
    );
  }

  const results: Vector[] = [];
  for (const item of functions) {
    await task.checkpoint();
    results.push(vectorOf(valuesFor(item), item.call.type));
  }
  yield* inSlices({ length: sorted.length, columns: [...sorted.columns, ...results] });
}
