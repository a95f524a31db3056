import { Worker } from "node:worker_threads";
import { messageOf, SparkError } from "../../types/errors.js";
import { requireHere } from "../../types/host.js";
import type { Task } from "../tasks/task.js";
import type { PortableStage, Reply, Request } from "./protocol.js";

/** How long a worker may go on with a task that nobody wants, as in a user's endless loop. */
const STOP_GRACE_MILLISECONDS = 300;

export interface Job {
  readonly stageId: number;
  readonly stage: PortableStage;
  readonly signal: AbortSignal;
  /** Called when a worker is free, so that nothing is copied while the job waits. Undefined withdraws the job. */
  prepare(): { readonly task: Task; readonly transfer: readonly ArrayBuffer[] } | undefined;
}

interface Waiting {
  readonly job: Job;
  readonly threads: number;
  resolve(reply: Reply | undefined): void;
  reject(error: unknown): void;
}

interface Thread {
  readonly worker: Worker;
  readonly stageIds: Set<number>;
  running?: Waiting;
}

let entryPoint: string | null | undefined;

/** The workers' script, or null where a bundler has left it behind. */
export function workerScript(): string | null {
  try {
    return (entryPoint ??= requireHere().resolve("#flintset-worker"));
  } catch {
    return null;
  }
}

/**
 * Threads that start when they are first needed, and keep the process alive only while they work. It is no library's
 * pool because a stage, with its join tables, goes to each worker once and must be forgotten there afterwards.
 */
export class WorkerPool {
  private readonly threads = new Set<Thread>();
  private readonly waiting: Waiting[] = [];

  /** Gives undefined if the job was withdrawn or stopped. At most `threads` workers are busy when it starts. */
  run(job: Job, threads: number): Promise<Reply | undefined> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ job, threads, resolve, reject });
      this.dispatch();
    });
  }

  forget(stageId: number): void {
    for (const { worker, stageIds } of this.threads) {
      if (stageIds.delete(stageId)) worker.postMessage({ kind: "forget", stageId } satisfies Request);
    }
  }

  /** Ends the threads that are idle. Later jobs start new ones. */
  async shrink(): Promise<void> {
    const idle = [...this.threads].filter((thread) => !thread.running);
    for (const thread of idle) this.threads.delete(thread);
    await Promise.all(idle.map(({ worker }) => worker.terminate()));
  }

  /** Settles waiting jobs that were stopped, and starts others where there is room. */
  dispatch(): void {
    for (const next of [...this.waiting]) {
      const threads = [...this.threads];
      const isStopped = next.job.signal.aborted;
      if (!isStopped && threads.filter((thread) => thread.running).length >= next.threads) continue;
      this.waiting.splice(this.waiting.indexOf(next), 1);
      try {
        const prepared = isStopped ? undefined : next.job.prepare();
        if (prepared) this.start(threads.find((thread) => !thread.running) ?? this.spawn(), next, prepared);
        else next.resolve(undefined);
      } catch (error) {
        next.reject(error);
      }
    }
  }

  private start(thread: Thread, waiting: Waiting, { task, transfer }: NonNullable<ReturnType<Job["prepare"]>>): void {
    const { stageId, stage, signal } = waiting.job;
    const request: Request = { kind: "run", stageId, stage: thread.stageIds.has(stageId) ? undefined : stage, task };
    thread.worker.postMessage(request, transfer);
    thread.stageIds.add(stageId);
    thread.worker.ref();
    let timer: NodeJS.Timeout | undefined;
    const stop = (): void => {
      // Its reply may still come before it ends, and it must not then be given another job.
      this.threads.delete(thread);
      void thread.worker.terminate();
    };
    const stopSoon = (): void => void (timer = setTimeout(stop, STOP_GRACE_MILLISECONDS));
    signal.addEventListener("abort", stopSoon, { once: true });
    const settled =
      <T>(settle: (value: T) => void) =>
      (value: T) => {
        clearTimeout(timer);
        signal.removeEventListener("abort", stopSoon);
        thread.running = undefined;
        thread.worker.unref();
        settle(value);
        // After the job's owner has counted the memory of its result.
        queueMicrotask(() => queueMicrotask(() => this.dispatch()));
      };
    thread.running = { ...waiting, resolve: settled(waiting.resolve), reject: settled(waiting.reject) };
  }

  private spawn(): Thread {
    // The program's own flags, such as a TypeScript loader or --input-type, would slow or break the start.
    const worker = new Worker(workerScript()!, { execArgv: [], name: "flintset" });
    const thread: Thread = { worker, stageIds: new Set() };
    let cause: unknown;
    worker.on("message", (reply: Reply) => thread.running?.resolve(reply));
    worker.on("error", (error) => (cause = error));
    worker.on("exit", (code) => {
      this.threads.delete(thread);
      const why = cause === undefined ? `it exited with code ${code}` : messageOf(cause);
      thread.running?.reject(
        new SparkError("WORKER_LOST", `A worker thread died in the middle of a task: ${why}.`, { cause }),
      );
    });
    worker.unref();
    this.threads.add(thread);
    return thread;
  }
}

/** One pool for the process, so that many sessions do not start more threads than there are cores. */
export const workerPool = new WorkerPool();
