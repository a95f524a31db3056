import type { Batch } from "../../batch/vector.js";
import type { UserCode } from "../../closures/user-code.js";
import type { Plan } from "../../plan/plan.js";
import type { BlockStore } from "../blocks/block-store.js";
import { StageRunner } from "../tasks/stage-runner.js";
import type { Measure, Part, Stage, Task, TaskResult } from "../tasks/task.js";
import { codesIn } from "../threads/code-boxes.js";
import { RemoteStage } from "../threads/remote-stage.js";
import { workerScript } from "../threads/worker-pool.js";
import type { Branch } from "./pipeline.js";
import type { Query } from "./query.js";

/** Learning whether a function is pure costs milliseconds, which fewer rows would not repay. */
const MIN_ROWS_TO_STUDY = 100_000;

/** What all branches of one run share. */
export interface RunScope {
  readonly query: Query;
  readonly store: BlockStore;
  readonly signal: AbortSignal;
  readonly owner: Plan | undefined;
}

export const isLocal = ({ inputs }: Part): boolean =>
  inputs.some((input) => input.kind === "split" && "read" in input.split);

/** Runs the tasks of one branch, here or on workers, and answers for the blocks that they take and give. */
export class BranchRun {
  private readonly runner: StageRunner;
  private remote: RemoteStage | null | undefined;

  constructor(
    private readonly scope: RunScope,
    private readonly branch: Branch,
    private readonly stage: Stage,
  ) {
    this.runner = new StageRunner(stage, (code) => this.isPure(code), scope.signal);
  }

  /** Gives undefined if the task must run here instead. */
  async onWorker(part: Part, partition: number): Promise<TaskResult | undefined> {
    if (this.remote === undefined) this.remote = this.toWorkers(part);
    const result = await this.remote?.run(() => this.task(part, partition));
    return result && this.finish(part, result, true);
  }

  async here(part: Part, partition: number): Promise<TaskResult> {
    return this.finish(part, await this.runner.run(this.task(part, partition)), false);
  }

  async *streamHere(part: Part, partition: number): AsyncGenerator<Batch> {
    const measures: Measure[] = [];
    try {
      yield* this.runner.batches(this.task(part, partition), measures);
    } finally {
      this.finish(part, { blocks: [], measures }, false);
    }
  }

  close(): void {
    this.remote?.close();
  }

  private isPure(code: UserCode): boolean {
    return this.branch.rows >= MIN_ROWS_TO_STUDY && this.scope.query.isPure(code);
  }

  private toWorkers(part: Part): RemoteStage | null {
    const { query, signal } = this.scope;
    if (workerScript() === null || this.stage.operators.some(({ kind }) => kind === "mapAsync")) return null;
    const codes = codesIn([this.stage, Array.isArray(this.branch.parts) ? this.branch.parts : part]);
    const result = codes.length > 0 ? query.packer.pack(codes) : undefined;
    if (result && !result.ok) return null;
    const code = result && {
      packed: result.packed,
      roles: codes.map(({ role }) => role),
      pure: codes.map((own) => this.isPure(own)),
    };
    return new RemoteStage(this.stage, codes, code, query.limits.threads, signal);
  }

  private task(part: Part, partition: number): Task {
    const { limits, engine } = this.scope.query;
    return { ...part, partition, allowance: Math.max(0, limits.storeMemory - engine.memory.held) / limits.threads };
  }

  private finish({ inputs, sides = [] }: Part, result: TaskResult, isOnWorker: boolean): TaskResult {
    const { query, store, owner } = this.scope;
    store.adopt(result.blocks.flat());
    query.store.release([
      ...inputs.flatMap((input) => (input.kind === "block" ? [input.block] : [])),
      ...sides.flatMap(({ blocks }) => blocks),
    ]);
    query.report?.add(this.branch, result, isOnWorker, owner);
    query.progress.completedTasks++;
    return result;
  }
}
