import type { Batch } from "../batch/vector.js";
import type { Backend, RunOptions } from "../plan/backend.js";
import { planText } from "../plan/explain-text.js";
import type { Plan, SharedRows } from "../plan/plan.js";
import { SparkError } from "../types/errors.js";
import { bindContextOf, optimizePlan } from "./optimize.js";
import { partCount, type Pipeline } from "./stages/pipeline.js";
import { Planner } from "./stages/planner.js";
import { type Engine, Query } from "./stages/query.js";
import { RunReport } from "./stages/run-report.js";
import { stream } from "./stages/scheduler.js";
import { CodePacker } from "./threads/code-packer.js";
import { workerPool } from "./threads/worker-pool.js";

/** Ends as soon as the signal is aborted, even while the source waits for a stream or a user's promise. */
async function* untilAborted<T>(
  source: AsyncGenerator<T>,
  signal: AbortSignal,
  whenEnded: () => void,
): AsyncGenerator<T> {
  let interrupt = (): void => {};
  signal.addEventListener("abort", () => interrupt());
  let isWaiting = false;
  try {
    for (;;) {
      signal.throwIfAborted();
      isWaiting = true;
      const next = await new Promise<IteratorResult<T>>((resolve, reject) => {
        interrupt = () => reject(signal.reason);
        source
          .next()
          .finally(() => (isWaiting = false))
          .then(resolve, reject);
      });
      if (next.done) return;
      yield next.value;
    }
  } finally {
    const ended = source
      .return(undefined)
      .finally(whenEnded)
      .catch(() => undefined);
    await (isWaiting
      ? Promise.race([ended, new Promise((done) => setTimeout(done, CLEAN_UP_MILLISECONDS).unref())])
      : ended);
  }
}

/** How long a stopped action waits for its tasks to end, so that its files are gone when it rejects. */
const CLEAN_UP_MILLISECONDS = 500;

/** Runs plans in this process: on the calling thread, and on a pool of workers. */
export class EmbeddedBackend implements Backend {
  private readonly engine: Engine = { memory: { held: 0 }, caches: new Map() };
  private readonly running = new Map<Query, Promise<void>>();

  execute(plan: Plan, options: RunOptions): AsyncIterable<Batch> {
    return this.run(plan, options, (query, pipeline) => stream(query, pipeline));
  }

  async partitionCount(plan: Plan, options: RunOptions): Promise<number> {
    let count = 0;
    for await (count of this.run(plan, options, (_, pipeline) => [partCount(pipeline)]));
    return count;
  }

  async explain(analyzed: Plan, options: RunOptions & { readonly analyze?: boolean }): Promise<string> {
    const report = options.analyze ? new RunReport(options.settings.threads) : undefined;
    const packer = new CodePacker(() => plan);
    const plan = optimizePlan(analyzed, bindContextOf(options.settings));
    if (report) for await (const batch of this.run(plan, options, stream, report)) void batch;
    return planText(plan, (node) => {
      const reason = packer.whyStays(node);
      return [report?.describe(node), reason && `runs on the calling thread: ${reason}`].filter(Boolean).join("; ");
    });
  }

  release(rows: SharedRows): void {
    const cache = this.engine.caches.get(rows);
    if (!cache) return;
    this.engine.caches.delete(rows);
    // An action that is under way may still read its files.
    const readers = [...this.running].filter(([query]) => query.shared.has(rows)).map(([, ended]) => ended);
    if (readers.length === 0) cache.store.dispose();
    else void Promise.all(readers).then(() => cache.store.dispose());
  }

  async close(): Promise<void> {
    for (const query of this.running.keys())
      query.stop(new SparkError("SESSION_STOPPED", "The session was stopped while this action ran."));
    for (const rows of [...this.engine.caches.keys()]) this.release(rows);
    await workerPool.shrink();
  }

  /** With a report, the plan is already optimized, so that the figures are of its very nodes. */
  private async *run<T>(
    given: Plan,
    options: RunOptions,
    read: (query: Query, pipeline: Pipeline) => AsyncIterable<T> | Iterable<T>,
    report?: RunReport,
  ): AsyncGenerator<T> {
    const { signal } = options;
    signal?.throwIfAborted();
    const query = new Query(this.engine, options, new CodePacker(() => plan), report);
    const stop = (): void => query.stop(signal!.reason);
    let plan = given;
    async function* results(): AsyncGenerator<T> {
      if (!report) plan = optimizePlan(given, query.bindContext);
      yield* read(query, await new Planner(query).whole(plan));
    }
    let markEnded = (): void => {};
    this.running.set(query, new Promise((resolve) => (markEnded = resolve)));
    signal?.addEventListener("abort", stop);
    yield* untilAborted(results(), query.signal, () => {
      signal?.removeEventListener("abort", stop);
      query.store.dispose();
      this.running.delete(query);
      markEnded();
    });
  }
}
