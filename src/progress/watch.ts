import { AsyncLocalStorage } from "node:async_hooks";
import type { Progress, RunOptions } from "../plan/backend.js";
import { terminalBar } from "./bar.js";

/**
 * How far one of a session's queries has come. An action is one query, or more where a schema must be inferred first.
 * @example
 * ```ts
 * spark.registerProgressHandler(({ done, rows }) => done && console.log(rows));
 * await spark.range(1000).collect();
 * ```
 */
export interface ProgressEvent extends Progress {
  /** Tells apart queries that run at the same time. */
  readonly queryId: number;
  /** How much of the running stage is done, from 0 to 1. It starts again at each stage. */
  readonly fraction: number;
  /** The time since the query started. */
  readonly elapsedMilliseconds: number;
  /** An estimate of the time that the running stage still needs, once there is one. */
  readonly remainingMilliseconds: number | undefined;
  /** True in a query's last event, whether it succeeded, failed or was stopped. */
  readonly done: boolean;
}

export type ProgressHandler = (event: ProgressEvent) => void;

/** @internal Stops every query that the code inside starts, as Ctrl-C in the shell must. It is free until it is used. */
export const ambientSignal = new AsyncLocalStorage<AbortSignal>();

/** Less of a stage than this says too little about its speed. */
const LEAST_FRACTION = 0.01;

let lastQueryId = 0;

const fractionOf = ({ fraction, completedTasks, totalTasks }: Progress): number =>
  fraction ?? (totalTasks === 0 ? 0 : completedTasks / totalTasks);

/** @internal Makes events of one query's reports. */
export class Timeline {
  latest: Progress = { rows: 0, bytes: 0, completedTasks: 0, totalTasks: 0 };
  private readonly queryId = ++lastQueryId;
  /** The first report of the running stage, from which its speed is measured. */
  private stageStart = { time: 0, fraction: 0 };

  constructor(private readonly started: number) {}

  event(progress: Progress, time: number, done: boolean): ProgressEvent {
    const fraction = fractionOf(progress);
    if (progress.totalTasks !== this.latest.totalTasks) this.stageStart = { time, fraction };
    this.latest = progress;
    const gained = fraction - this.stageStart.fraction;
    const estimate = gained < LEAST_FRACTION ? undefined : ((time - this.stageStart.time) * (1 - fraction)) / gained;
    const remainingMilliseconds = done ? 0 : estimate;
    return {
      ...progress,
      fraction,
      queryId: this.queryId,
      elapsedMilliseconds: time - this.started,
      remainingMilliseconds,
      done,
    };
  }
}

type Execute<T> = (options: RunOptions) => AsyncIterable<T>;

async function* reporting<T>(execute: Execute<T>, options: RunOptions, handlers: ProgressHandler[]): AsyncGenerator<T> {
  const timeline = new Timeline(performance.now());
  // Reports come from a timer, where a handler's error would end the process. It fails the action instead.
  const failure = new AbortController();
  let state: "working" | "waiting" | "done" = "working";
  const tell = (progress: Progress): void => {
    const event = timeline.event(progress, performance.now(), state === "done");
    for (const handler of handlers) {
      try {
        handler(event);
      } catch (error) {
        failure.abort(error);
      }
    }
  };
  const onProgress = (progress: Progress): void => {
    const { rows, completedTasks } = timeline.latest;
    const isIdle = state === "waiting" && progress.rows === rows && progress.completedTasks === completedTasks;
    if (state !== "done" && !isIdle) tell(progress);
  };
  const signal = options.signal ? AbortSignal.any([options.signal, failure.signal]) : failure.signal;
  try {
    for await (const item of execute({ ...options, signal, onProgress })) {
      state = "waiting";
      yield item;
      state = "working";
    }
  } finally {
    state = "done";
    tell(timeline.latest);
  }
  failure.signal.throwIfAborted();
}

export type WatchOptions = Omit<RunOptions, "onProgress"> & { readonly onProgress?: ProgressHandler };

/** @internal Runs a query, and tells its progress to the action, the session's handlers and the terminal. */
export function watched<T>(
  execute: Execute<T>,
  { onProgress, ...given }: WatchOptions,
  ofSession: ReadonlySet<ProgressHandler>,
): AsyncIterable<T> {
  const signals = [given.signal, ambientSignal.getStore()].filter((signal) => signal !== undefined);
  const options = { ...given, signal: signals.length > 1 ? AbortSignal.any(signals) : signals.at(0) };
  const handlers = [onProgress, ...ofSession, terminalBar(given.settings)].filter((own) => own !== undefined);
  return handlers.length === 0 ? execute(options) : reporting(execute, options, handlers);
}
