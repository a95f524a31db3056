import { AsyncLocalStorage } from "node:async_hooks";

// Analysis opens sources from many places, and none of those between has a use for the signal.
const storage = new AsyncLocalStorage<AbortSignal>();

/** Runs the analysis of an action, so that the reading which it needs stops when the action is aborted. */
export const withActionSignal = <T>(signal: AbortSignal | undefined, step: () => T): T =>
  signal ? storage.run(signal, step) : step();

/** The signal of the action that is being analyzed, if it has one. */
export const actionSignal = (): AbortSignal | undefined => storage.getStore();
