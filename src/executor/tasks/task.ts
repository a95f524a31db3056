import type { Batch } from "../../batch/vector.js";
import type { Attribute, Expr } from "../../plan/expression.js";
import type { Split } from "../../plan/relation.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import type { Block } from "../blocks/block.js";
import type { CompileScope } from "../compile/row-emitter.js";
import type { OperatorSpec } from "../operators/index.js";
import type { Ordering } from "../sort/sort-rows.js";

/** Where a task's rows come from. */
export type Input =
  | { readonly kind: "split"; readonly split: Split }
  | { readonly kind: "range"; readonly start: Whole; readonly step: Whole; readonly rows: number }
  | {
      readonly kind: "block";
      readonly block: Block;
      readonly types: readonly SqlType[];
      readonly columns?: readonly number[];
    };

/** Blocks, with what it takes to pack them for a worker. */
export interface BlockList {
  readonly blocks: readonly Block[];
  readonly types: readonly SqlType[];
}

/** One partition of work. */
export interface Part {
  readonly inputs: readonly Input[];
  /** The matching partition of each other side, for the first operator: a join's or a cogroup's. */
  readonly sides?: readonly BlockList[];
  /** The number of rows in the parts before it, where a range route needs that. */
  readonly firstRow?: number;
}

/** A row's keys and its number, at which one range of a sort ends. The number lets equal keys span ranges. */
export interface RangeBound {
  readonly keys: readonly Value[];
  readonly row: number;
}

/** How a task's rows are dealt out to the partitions of the next stage. */
export type Route =
  | { readonly kind: "hash"; readonly count: number; readonly keys: readonly Expr[]; readonly seed: number }
  | { readonly kind: "roundRobin"; readonly count: number }
  | {
      readonly kind: "range";
      readonly count: number;
      readonly keys: readonly Expr[];
      readonly orderings: readonly Ordering[];
      readonly bounds: readonly RangeBound[];
    };

/** What all tasks of a stage do. Plain data, apart from `UserCode` boxes. */
export interface Stage {
  readonly operators: readonly OperatorSpec[];
  /** Rows that every task needs whole. Operators name them by position. */
  readonly broadcasts: readonly BlockList[];
  readonly output: readonly Attribute[];
  readonly route?: Route;
  /** Whether the blocks will be read many times, by any thread. */
  readonly isCached?: boolean;
  /** What one task's tables and buffers may take, in bytes. */
  readonly workMemory: number;
  readonly spillFolder: string;
  readonly isMeasured: boolean;
  /** Shared by all threads: see `COUNTER`. */
  readonly counters: Int32Array;
}

export const COUNTER = { cancelled: 0, rows: 1, kibibytes: 2, rereadRows: 3 } as const;

export interface Task extends Part {
  readonly partition: number;
  /** The bytes of its result that may stay in memory. The rest is spilled. */
  readonly allowance: number;
}

export interface Measure {
  rows: number;
  /** Including the operators before it. */
  milliseconds: number;
}

export interface TaskResult {
  /** For each partition of the route. */
  readonly blocks: readonly (readonly Block[])[];
  /** For the input, then each operator. */
  readonly measures: readonly Measure[];
}

export type Batches = AsyncIterable<Batch>;

/** What an operator may ask of the task that runs it. */
export interface TaskContext extends CompileScope {
  readonly stage: Stage;
  readonly sides: readonly BlockList[];
  /** Aborted when the rows are no longer wanted. Only on the calling thread. */
  readonly signal?: AbortSignal;
  /** The task's input, from its start again. */
  reread(): Batches;
  /** Something that this thread makes once for all the stage's tasks. */
  perStage<T>(key: object, make: () => T): T;
  /** Throws if the action was stopped, and now and then lets the event loop run. Long loops must await it. */
  checkpoint(): Promise<void> | undefined;
}
