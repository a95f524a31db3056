import { SparkSession } from "../dataset/session.js";
import { ambientSignal } from "../progress/watch.js";
import { SparkError } from "../types/errors.js";

/** How long interrupted work may take to remove its files. */
const CLEAN_UP_MILLISECONDS = 1000;

const INTERRUPTED = "OPERATION_CANCELED";

export const isInterruption = (error: unknown): boolean =>
  error instanceof SparkError && error.condition === INTERRUPTED;

export const openSession = (settings: readonly [string, string][]): SparkSession =>
  SparkSession.builder().config(Object.fromEntries(settings)).getOrCreate();

/** Ctrl-C stops every query that the work starts, and then ends the wait even for work that does not notice. */
export async function interruptible<T>(work: () => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const { signal } = controller;
  const interrupt = (): void => controller.abort(new SparkError(INTERRUPTED, "Interrupted."));
  const abandoned = new Promise<never>((_, reject) => {
    signal.addEventListener("abort", () => setTimeout(reject, CLEAN_UP_MILLISECONDS, signal.reason));
  });
  process.on("SIGINT", interrupt);
  try {
    return await Promise.race([ambientSignal.run(signal, work), abandoned]);
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    process.off("SIGINT", interrupt);
  }
}
