import { valuesOf } from "../../batch/read.js";
import { type Batch, BATCH_ROWS } from "../../batch/vector.js";
import type { Attribute, Expr } from "../../plan/expression.js";
import { OBJECT } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { compileProjector } from "../compile/projector.js";
import type { TaskContext } from "../tasks/task.js";

/** Gives the JavaScript value of `row` for each row of a batch. */
export function objectReader(
  input: readonly Attribute[],
  row: Expr,
  task: TaskContext,
): (batch: Batch) => readonly unknown[] {
  const project = compileProjector(input, [row], task);
  return (batch) => valuesOf(project(batch).columns[0], OBJECT);
}

export const objectBatch = (items: unknown[]): Batch => ({
  length: items.length,
  columns: [{ kind: "values", data: items as Value[] }],
});

export async function* objectBatches(items: Iterable<unknown>, task: TaskContext): AsyncGenerator<Batch> {
  let pending: unknown[] = [];
  for (const item of items) {
    if (pending.push(item) < BATCH_ROWS) continue;
    yield objectBatch(pending);
    pending = [];
    await task.checkpoint();
  }
  if (pending.length > 0) yield objectBatch(pending);
}

/**
 * Hands a user's function rows that are decoded as it reads them. A row that fails to decode throws inside that
 * function, so the failure is kept here, to be reported as it is even if the function catches it.
 */
export class RowFeed {
  private failure: { error: unknown } | undefined;

  *rows(batches: Iterable<Batch>, read: (batch: Batch) => readonly unknown[]): IterableIterator<unknown> {
    try {
      for (const batch of batches) yield* read(batch);
    } catch (error) {
      this.failure ??= { error };
      throw error;
    }
  }

  async *guard(results: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    try {
      yield* results;
    } catch (error) {
      this.failure ??= { error };
    }
    if (this.failure) throw this.failure.error;
  }
}
