import type { AccumulatorUpdate, Packed } from "../../closures/index.js";
import type { ErrorPlace } from "../../types/errors.js";
import type { Stage, Task, TaskResult } from "../tasks/task.js";

/** A stage as it crosses to a worker: each `UserCode` in it, and in its tasks, is an index into `code`. */
export interface PortableStage {
  readonly stage: Stage;
  readonly code?: { readonly packed: Packed; readonly roles: readonly string[]; readonly pure: readonly boolean[] };
}

export type Request =
  /** `stage` comes with the first of its tasks that the worker gets. */
  | { readonly kind: "run"; readonly stageId: number; readonly stage?: PortableStage; readonly task: Task }
  | { readonly kind: "forget"; readonly stageId: number };

export interface Failure {
  readonly message: string;
  /** Only for a `SparkError`. */
  readonly condition?: string;
  readonly place?: ErrorPlace;
  readonly stack?: string;
  /** The system's error behind it, such as a full disk. */
  readonly cause?: { readonly message: string; readonly code?: string };
}

export type Reply =
  | { readonly kind: "done"; readonly result: TaskResult; readonly updates: readonly AccumulatorUpdate[] }
  | { readonly kind: "failed"; readonly failure: Failure };
