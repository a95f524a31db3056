import type { Batch } from "../../batch/vector.js";
import type { UserCode } from "../../closures/user-code.js";
import { runOperator } from "../operators/index.js";
import { BlockWriter } from "./block-writer.js";
import { readInputs } from "./read-inputs.js";
import {
  type Batches,
  COUNTER,
  type Measure,
  type Stage,
  type Task,
  type TaskContext,
  type TaskResult,
} from "./task.js";

/** How long the calling thread works before it lets timers and I/O run. */
const TURN_MILLISECONDS = 20;

let turnStart = 0;

async function yieldTurn(): Promise<void> {
  await new Promise((resume) => setImmediate(resume));
  turnStart = performance.now();
}

async function* measured(batches: Batches, measure: Measure): AsyncGenerator<Batch> {
  let start = performance.now();
  for await (const batch of batches) {
    measure.rows += batch.length;
    measure.milliseconds += performance.now() - start;
    yield batch;
    start = performance.now();
  }
  measure.milliseconds += performance.now() - start;
}

/** Runs one stage's tasks on the present thread. The calling thread and the workers use it alike. */
export class StageRunner {
  private readonly made = new Map<object, unknown>();

  /** `signal` is given on the calling thread only, and so is another way to run operators. */
  constructor(
    private readonly stage: Stage,
    private readonly isPure: (code: UserCode) => boolean,
    private readonly signal?: AbortSignal,
    private readonly operate = runOperator,
  ) {}

  /** The task's rows as they are computed. `measures` is filled in if the stage is measured. */
  batches(task: Task, measures: Measure[], context = this.contextOf(task)): Batches {
    const watch = (batches: Batches): Batches => {
      if (!this.stage.isMeasured) return batches;
      measures.push({ rows: 0, milliseconds: 0 });
      return measured(batches, measures.at(-1)!);
    };
    return this.stage.operators.reduce(
      (batches, operator) => watch(this.operate(operator, batches, context)),
      watch(context.reread()),
    );
  }

  async run(task: Task): Promise<TaskResult> {
    const context = this.contextOf(task);
    const writer = new BlockWriter(task, context, !this.signal);
    const measures: Measure[] = [];
    try {
      for await (const batch of this.batches(task, measures, context)) writer.add(batch);
      writer.flush();
    } finally {
      writer.close();
    }
    return { blocks: writer.blocks, measures };
  }

  private contextOf({ inputs, sides = [], partition }: Task): TaskContext {
    const { stage, signal, isPure, made } = this;
    const context: TaskContext = {
      stage,
      sides,
      partition,
      signal,
      isPure,
      reread: () => readInputs(inputs, context),
      perStage<T>(key: object, make: () => T): T {
        if (!made.has(key)) made.set(key, make());
        return made.get(key) as T;
      },
      checkpoint() {
        signal?.throwIfAborted();
        if (Atomics.load(stage.counters, COUNTER.cancelled) !== 0)
          throw new Error("The task's rows are no longer wanted.");
        return signal && performance.now() - turnStart > TURN_MILLISECONDS ? yieldTurn() : undefined;
      },
    };
    return context;
  }
}
