import { vectorOf } from "../../../batch/build.js";
import type { Batch } from "../../../batch/vector.js";
import { findBuiltin } from "../../../functions/registry.js";
import type { Attribute, SortKey } from "../../../plan/expression.js";
import type { Window, WindowCall } from "../../../plan/plan.js";
import { internalError } from "../../../types/errors.js";
import type { Value } from "../../../types/value.js";
import { compileProjector, typesOf } from "../../compile/projector.js";
import type { Batches, TaskContext } from "../../tasks/task.js";
import { gather } from "../gather.js";
import { Cursor } from "./cursor.js";
import { FrameAggregate } from "./frame-aggregate.js";
import { type Evaluate, sortedInBlocks, sortedInMemory, type ValueAt } from "./sorted-rows.js";

export interface WindowSpec extends Pick<Window, "partitionBy" | "orderBy" | "functions"> {
  readonly input: readonly Attribute[];
}

export function windowKeys({ partitionBy, orderBy }: Pick<Window, "partitionBy" | "orderBy">): SortKey[] {
  return [...partitionBy.map((expr) => ({ expr, descending: false, nullsFirst: true })), ...orderBy];
}

/** The function's value for each row. Rows must be asked for in order. */
function resultsOf({ call }: WindowCall, cursor: Cursor): ValueAt {
  if (call.kind !== "call") {
    const aggregate = new FrameAggregate(call, cursor.args);
    return (row) => {
      cursor.enters(row);
      const start = cursor.startOf(row);
      const end = Math.max(start, cursor.endOf(row));
      return aggregate.over(start, end, end === cursor.first + cursor.size);
    };
  }
  const definition = findBuiltin(call.name);
  if (definition?.kind !== "window") throw internalError(`The function ${call.name} is no window function.`);
  const open = definition.evaluator(call);
  let inPartition: ValueAt;
  return (row) => {
    if (cursor.enters(row)) inPartition = open(cursor);
    return inPartition(row - cursor.first);
  };
}

/** Computes functions over whole window partitions. Those too large for memory come already sorted, as the task's side. */
export async function* window(spec: WindowSpec, batches: Batches, task: TaskContext): AsyncGenerator<Batch> {
  const { input, functions } = spec;
  const evaluate: Evaluate = (exprs) => compileProjector(input, exprs, task);
  const rows =
    task.sides.length > 0
      ? sortedInBlocks(task.sides[0].blocks, windowKeys(spec), evaluate)
      : sortedInMemory(await gather(batches, typesOf(input)), windowKeys(spec), evaluate);
  const results = functions.map((item) => resultsOf(item, new Cursor(rows, spec, item)));
  let first = 0;
  for (const { length, columns } of rows.batches()) {
    const computed = results.map((valueAt, index) => {
      const values = new Array<Value>(length);
      for (let row = 0; row < length; row++) values[row] = valueAt(first + row);
      return vectorOf(values, functions[index].call.type);
    });
    first += length;
    yield { length, columns: [...columns, ...computed] };
    await task.checkpoint();
  }
}
