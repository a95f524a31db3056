import { setMaxListeners } from "node:events";
import { inSlices } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import type { Plan } from "../../plan/plan.js";
import { type Block, loadBlock } from "../blocks/block.js";
import type { BlockStore } from "../blocks/block-store.js";
import { COUNTER, type Part, type Route, type TaskResult } from "../tasks/task.js";
import { workerPool } from "../threads/worker-pool.js";
import { BranchRun, isLocal } from "./branch-run.js";
import { partCount, type Pipeline } from "./pipeline.js";
import { progressReporter } from "./progress.js";
import type { Query } from "./query.js";
import { PATIENCE_MILLISECONDS } from "./share-out.js";

const PROGRESS_MILLISECONDS = 100;
/** Tasks started ahead of the one whose result is read next, for each thread. It bounds what a slow reader piles up. */
const LOOKAHEAD = 3;

export interface Destination {
  /** The node for whose sake the rows are kept. */
  readonly owner?: Plan;
  readonly route?: Route;
  /** Where the blocks belong if they outlive the query. */
  readonly cache?: BlockStore;
  /** Whether the reader may well want only the first rows. */
  readonly mayStopEarly?: boolean;
}

interface Scheduled {
  readonly run: BranchRun;
  readonly part: Part;
  readonly partition: number;
  remote?: Promise<TaskResult | undefined>;
}

/**
 * Gives a pipeline's tasks in order, having started later ones on workers where that is worth it. A task that has no
 * result from a worker is for the reader to run, so tasks on the calling thread run one by one, in order.
 */
async function* schedule(
  query: Query,
  pipeline: Pipeline,
  { owner, route, cache, mayStopEarly }: Destination,
): AsyncGenerator<Scheduled> {
  const { threads, minParallelRows, workMemory } = query.limits;
  const store = cache ?? query.store;
  const counters = new Int32Array(new SharedArrayBuffer(16));
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const stop = (): void => {
    Atomics.store(counters, COUNTER.cancelled, 1);
    controller.abort(query.signal.reason ?? "finished");
    workerPool.dispatch();
  };
  query.signal.throwIfAborted();
  query.signal.addEventListener("abort", stop);

  const runs: BranchRun[] = [];
  const common = {
    output: pipeline.output,
    route,
    isCached: cache !== undefined,
    workMemory,
    spillFolder: store.folder,
    isMeasured: !!query.report,
    counters,
  };
  function* tasks(): Generator<Scheduled> {
    let partition = 0;
    for (const branch of pipeline.branches) {
      const { parts, operators, broadcasts } = branch;
      runs.push(
        new BranchRun({ query, store, signal: controller.signal, owner }, branch, { ...common, operators, broadcasts }),
      );
      for (let index = 0; index < parts.length; index++)
        yield { run: runs.at(-1)!, part: parts.at(index)!, partition: partition++ };
    }
  }

  const [count, started, upcoming] = [partCount(pipeline), performance.now(), tasks()];
  const rows = pipeline.branches.reduce((sum, branch) => sum + branch.rows, 0);
  const isLarge = minParallelRows === 0 || (rows >= minParallelRows && count > 1 && !mayStopEarly);
  const window: Scheduled[] = [];
  const report = progressReporter(query, counters, count, rows);
  const timer = query.options.onProgress && setInterval(report, PROGRESS_MILLISECONDS).unref();
  try {
    for (let done = 0; done < count; done++) {
      // Work that looked small, or that may be cut short, moves to workers once it has taken a while.
      const usesWorkers =
        threads > 1 && (isLarge || (count - done > 1 && performance.now() - started > PATIENCE_MILLISECONDS));
      while (window.length < Math.min(count - done, usesWorkers ? threads * LOOKAHEAD : 1)) {
        const next = upcoming.next().value as Scheduled;
        if (usesWorkers && !isLocal(next.part))
          (next.remote = next.run.onWorker(next.part, next.partition)).catch(() => undefined);
        window.push(next);
      }
      yield window[0];
      window.shift();
    }
  } finally {
    query.signal.removeEventListener("abort", stop);
    clearInterval(timer);
    if (window.length > 0) stop();
    // No worker may still be writing when the query's folder is removed.
    for (const outcome of await Promise.allSettled(window.slice(1).map(({ remote }) => remote))) {
      if (outcome.status === "fulfilled" && outcome.value) store.release(outcome.value.blocks.flat());
    }
    for (const run of runs) run.close();
    if (timer) report();
  }
}

/** Runs a pipeline to its end. For each task, it gives the blocks of each partition of the route. */
export async function runToBlocks(
  query: Query,
  pipeline: Pipeline,
  destination: Destination,
): Promise<(readonly (readonly Block[])[])[]> {
  const results: TaskResult["blocks"][] = [];
  for await (const { run, part, partition, remote } of schedule(query, pipeline, destination)) {
    results.push(((await remote) ?? (await run.here(part, partition))).blocks);
  }
  return results;
}

/** All of a pipeline's rows, in order. */
export async function materialize(query: Query, pipeline: Pipeline, owner: Plan): Promise<Block[]> {
  return (await runToBlocks(query, pipeline, { owner })).flat(2);
}

/** A pipeline's rows in order, computed only a little ahead of the reader. */
export async function* stream(query: Query, pipeline: Pipeline, destination: Destination = {}): AsyncGenerator<Batch> {
  for await (const { run, part, partition, remote } of schedule(query, pipeline, destination)) {
    const result = await remote;
    if (!result) yield* run.streamHere(part, partition);
    for (const block of result?.blocks[0] ?? []) {
      const batch = loadBlock(block);
      query.store.release([block]);
      yield* inSlices(batch);
    }
  }
}
