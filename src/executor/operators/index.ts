import type { Batches, TaskContext } from "../tasks/task.js";
import { finalAggregate } from "./aggregate/final.js";
import { partialAggregate } from "./aggregate/partial.js";
import { expand } from "./expand.js";
import { generate } from "./generate.js";
import { join } from "./join/join.js";
import { limit } from "./limit.js";
import { mapAsync } from "./map-async.js";
import { mapGroups } from "./map-groups.js";
import { mapPartitions } from "./map-partitions.js";
import { sort } from "./sort.js";
import { steps } from "./steps.js";
import { rankFilter } from "./window/rank-filter.js";
import { window } from "./window/window.js";
import { write } from "./write.js";

/** Each takes a task's batches and gives batches, none of them empty. Its spec is plain data, so any thread can run it. */
const OPERATORS = {
  steps,
  limit,
  partialAggregate,
  finalAggregate,
  join,
  sort,
  window,
  rankFilter,
  expand,
  generate,
  mapPartitions,
  mapAsync,
  mapGroups,
  write,
};

type Operators = typeof OPERATORS;

export type OperatorSpec = {
  [Kind in keyof Operators]: { readonly kind: Kind } & Parameters<Operators[Kind]>[0];
}[keyof Operators];

export function runOperator(spec: OperatorSpec, batches: Batches, task: TaskContext): Batches {
  return OPERATORS[spec.kind](spec as never, batches, task);
}
