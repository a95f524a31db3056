import type { Batch } from "../batch/vector.js";
import type { Settings } from "../types/settings.js";
import type { Plan, SharedRows } from "./plan.js";

/** How far an action has come. */
export interface Progress {
  /** Rows read from sources so far. */
  readonly rows: number;
  /** Bytes read from sources so far. */
  readonly bytes: number;
  /** Tasks that have ended. */
  readonly completedTasks: number;
  /** Tasks known so far. It grows as later stages are planned. */
  readonly totalTasks: number;
  /** How much of the running stage is done, from 0 to 1, if that is known better than by counting tasks. */
  readonly fraction?: number;
}

export interface RunOptions {
  readonly settings: Settings;
  readonly signal?: AbortSignal;
  /** The same rows will be computed again, so accumulators must not count them now. */
  readonly isTrial?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

/** Runs analyzed plans: the embedded executor, or a Spark cluster. Optimizing is the back end's own business. */
export interface Backend {
  /** Batches of `plan.output`, in order. Work is done as they are asked for, and stops when the reader leaves. */
  execute(plan: Plan, options: RunOptions): AsyncIterable<Batch>;
  /** With `analyze`, the plan is run, and each operator's figures are shown. */
  explain(plan: Plan, options: RunOptions & { readonly analyze?: boolean }): Promise<string>;
  /** The number of partitions that `mapPartitions` would see. */
  partitionCount(plan: Plan, options: RunOptions): Promise<number>;
  /** Drops cached rows. */
  release(rows: SharedRows): void;
  close(): Promise<void>;
}
