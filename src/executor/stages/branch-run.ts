import type { Batch } from "../../batch/vector.js";
import type { UserCode } from "../../closures/user-code.js";
import type { Plan } from "../../plan/plan.js";
import type { BlockStore } from "../blocks/block-store.js";
import { typesOf } from "../compile/projector.js";
import { type OperatorSpec, runOperator } from "../operators/index.js";
import { StageRunner } from "../tasks/stage-runner.js";
import type { Batches, Measure, Part, Stage, Task, TaskContext, TaskResult } from "../tasks/task.js";
import { codesIn } from "../threads/code-boxes.js";
import { RemoteStage } from "../threads/remote-stage.js";
import { workerScript } from "../threads/worker-pool.js";
import type { Branch } from "./pipeline.js";
import type { Query } from "./query.js";
import { shareableColumns, shareOut } from "./share-out.js";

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
  /** The whole stage, and single operators of it. Null for one whose code cannot travel. */
  private readonly remotes = new Map<object, RemoteStage | null>();

  constructor(
    private readonly scope: RunScope,
    private readonly branch: Branch,
    private readonly stage: Stage,
  ) {
    this.runner = new StageRunner(
      stage,
      (code) => this.isPure(code),
      scope.signal,
      (...args) => this.operate(...args),
    );
  }

  /** Gives undefined if the task must run here instead. */
  async onWorker(part: Part, partition: number): Promise<TaskResult | undefined> {
    const remote = this.remoteFor(this, () =>
      this.toWorkers(this.stage, Array.isArray(this.branch.parts) ? this.branch.parts : part),
    );
    const result = await remote?.run(() => this.task(part, partition));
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
    for (const remote of this.remotes.values()) remote?.close();
  }

  private remoteFor(key: object, make: () => RemoteStage | null): RemoteStage | null {
    if (!this.remotes.has(key)) this.remotes.set(key, make());
    return this.remotes.get(key)!;
  }

  private operate(spec: OperatorSpec, batches: Batches, task: TaskContext): Batches {
    const { limits, report } = this.scope.query;
    const columns = limits.threads > 1 && shareableColumns(spec);
    if (!columns) return runOperator(spec, batches, task);
    const types = typesOf(columns.input);
    const alone = {
      ...this.stage,
      operators: [spec],
      broadcasts: [],
      output: columns.output,
      route: undefined,
      isCached: false,
      isMeasured: true,
    };
    const remote = (): RemoteStage | null => this.remoteFor(spec, () => this.toWorkers(alone));
    return shareOut(batches, {
      threads: limits.threads,
      types,
      here: (own) => runOperator(spec, own, task),
      canTravel: () => remote() !== null,
      onWorker: async (block) => {
        const inputs = [{ kind: "block", block, types } as const];
        const result = await remote()!.run(() => ({ inputs, partition: task.partition, allowance: Infinity }));
        if (result) report?.addHelp(this.branch.nodes[this.stage.operators.indexOf(spec) + 1]);
        return result;
      },
    });
  }

  private isPure(code: UserCode): boolean {
    return this.branch.rows >= MIN_ROWS_TO_STUDY && this.scope.query.isPure(code);
  }

  private toWorkers(stage: Stage, parts?: unknown): RemoteStage | null {
    const { query, signal } = this.scope;
    if (workerScript() === null || stage.operators.some(({ kind }) => kind === "mapAsync")) return null;
    const codes = codesIn([stage, parts]);
    const result = codes.length > 0 ? query.packer.pack(codes) : undefined;
    if (result && !result.ok) return null;
    const code = result && {
      packed: result.packed,
      roles: codes.map(({ role }) => role),
      pure: codes.map((own) => this.isPure(own)),
    };
    return new RemoteStage(stage, codes, code, query.limits.threads, signal);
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
