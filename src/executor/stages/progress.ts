import { COUNTER } from "../tasks/task.js";
import type { Query } from "./query.js";

/** A count of rows is an estimate, so only the last task's end makes a stage complete. */
const MOST_BY_ROWS = 0.99;

/** Adds a stage to a query's progress, and gives the function that reports what its tasks have counted since. */
export function progressReporter(query: Query, counters: Int32Array, tasks: number, expectedRows: number): () => void {
  const { progress } = query;
  const endedBefore = progress.completedTasks;
  const totalTasks = (progress.totalTasks += tasks);
  let rowsSeen = 0;
  return () => {
    const rows = Atomics.exchange(counters, COUNTER.rows, 0);
    rowsSeen += rows + Atomics.exchange(counters, COUNTER.rereadRows, 0);
    progress.rows += rows;
    progress.bytes += Atomics.exchange(counters, COUNTER.kibibytes, 0) * 1024;
    // A stage that only passes on the rows of a later one, as a limit does, leaves the figure to that one.
    if (totalTasks === progress.totalTasks) {
      const byTasks = tasks === 0 ? 1 : Math.min(1, (progress.completedTasks - endedBefore) / tasks);
      progress.fraction = Math.max(byTasks, expectedRows > 0 ? Math.min(MOST_BY_ROWS, rowsSeen / expectedRows) : 0);
    }
    query.options.onProgress?.({ ...progress });
  };
}
