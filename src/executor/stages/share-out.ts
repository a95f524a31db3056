import { compactRows } from "../../batch/concat.js";
import { batchSize } from "../../batch/size.js";
import { inSlices, sliceRows } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import type { Attribute, Expr } from "../../plan/expression.js";
import { someExpr } from "../../plan/walk.js";
import type { SqlType } from "../../types/sql-type.js";
import { type Block, loadBlock } from "../blocks/block.js";
import type { OperatorSpec } from "../operators/index.js";
import type { Batches, TaskResult } from "../tasks/task.js";

/** Starting the workers takes about this long. */
export const PATIENCE_MILLISECONDS = 100;
/** A row that is done sooner than this would spend about as long on its way to a worker and back. */
const SLOW_ROW_MILLISECONDS = 0.002;
/** What a slice should take: enough to hide its journey, and little enough to keep every thread busy to the end. */
const SLICE_MILLISECONDS = 25;
const FIRST_SLICE_ROWS = 16;

/** The columns of an operator that calls users' code and treats each row alone, so that any thread may take any rows. */
export function shareableColumns(
  spec: OperatorSpec,
): { input: readonly Attribute[]; output: readonly Attribute[] } | undefined {
  if (spec.kind !== "steps" && spec.kind !== "generate") return undefined;
  const exprs =
    spec.kind === "generate"
      ? [spec.generator]
      : spec.steps.flatMap((step) => ("condition" in step ? [step.condition] : step.exprs));
  const has = (test: (node: Expr) => boolean): boolean => exprs.some((expr) => someExpr(expr, test));
  if (!has(({ kind }) => kind === "invoke") || has((node) => node.kind === "call" && node.volatile === true))
    return undefined;
  return { input: spec.input, output: spec.kind === "steps" ? spec.output : [...spec.passed, ...spec.generated] };
}

export interface Sharing {
  readonly threads: number;
  readonly types: readonly SqlType[];
  here(batches: Batches): Batches;
  /** Whether the operator's code can travel. Asking costs milliseconds. */
  canTravel(): boolean;
  /** Gives undefined if the rows must be done here after all. */
  onWorker(block: Block): Promise<TaskResult | undefined>;
}

/** The length of the next slice, from how long some rows took. */
const sliceLengthAfter = (rows: number, milliseconds: number): number =>
  Math.min(8 * rows, Math.ceil((rows * SLICE_MILLISECONDS) / milliseconds));

/** Gives an input's rows in slices of any length that is asked for. */
class Slicer {
  private batch: Batch = { length: 0, columns: [] };
  private at = 0;

  constructor(private readonly source: AsyncIterator<Batch>) {}

  async next(rows: number): Promise<Batch | undefined> {
    if (this.at >= this.batch.length) {
      const next = await this.source.next();
      if (next.done) return undefined;
      [this.batch, this.at] = [next.value, 0];
    }
    return sliceRows(this.batch, this.at, (this.at += rows));
  }
}

/** Runs the operator here while that is quick. It ends early, with the length of a slice, if workers would do better. */
async function* tryHere(slicer: Slicer, { here, canTravel }: Sharing): AsyncGenerator<Batch, number | undefined> {
  let [rows, busy, since] = [0, 0, 0];
  let sliceLength: number | undefined;
  async function* slices(): AsyncGenerator<Batch> {
    let length = FIRST_SLICE_ROWS;
    for (let slice, isFirst = true; (slice = await slicer.next(length)); isFirst = false) {
      since = performance.now();
      yield slice;
      // The first slice also pays for compiling.
      busy = isFirst ? 0 : busy + performance.now() - since;
      rows += slice.length;
      if (length !== Infinity) length = sliceLengthAfter(rows, busy);
      if (length === Infinity || busy < Math.max(PATIENCE_MILLISECONDS, rows * SLOW_ROW_MILLISECONDS)) continue;
      if (canTravel()) return void (sliceLength = length);
      length = Infinity;
    }
  }
  for await (const result of here(slices())) {
    busy += performance.now() - since;
    yield result;
    since = performance.now();
  }
  return sliceLength;
}

async function* only(batch: Batch): Batches {
  yield batch;
}

/** It ends early, with true, if the workers find the rows quick after all. */
async function* onWorkers(slicer: Slicer, length: number, sharing: Sharing): AsyncGenerator<Batch, boolean> {
  const sent: { readonly slice: Batch; readonly result: Promise<TaskResult | undefined> }[] = [];
  let reading: Promise<Batch | undefined> | undefined;
  let [hasMore, isQuick] = [true, false];
  while (reading || sent.length > 0 || (hasMore && !isQuick)) {
    if (hasMore && !isQuick && sent.length < 2 * sharing.threads) reading ??= slicer.next(length);
    // A live stream may keep its next rows waiting, and those that are done must not wait with them.
    const slice = reading
      ? await Promise.race([reading, ...sent.slice(0, 1).map(({ result }) => result.then(() => null))])
      : null;
    if (slice !== null) {
      [reading, hasMore] = [undefined, slice !== undefined];
      if (!slice) continue;
      const batch = compactRows(slice, sharing.types);
      const result = sharing.onWorker({ rows: batch.length, bytes: batchSize(batch), batch });
      result.catch(() => undefined);
      sent.push({ slice, result });
      continue;
    }
    const oldest = sent.shift()!;
    const result = await oldest.result;
    if (!result) {
      yield* sharing.here(only(oldest.slice));
      continue;
    }
    const { milliseconds } = result.measures.at(-1)!;
    isQuick = milliseconds < (oldest.slice.length * SLOW_ROW_MILLISECONDS) / 2;
    length = sliceLengthAfter(oldest.slice.length, milliseconds);
    for (const block of result.blocks[0]) yield* inSlices(loadBlock(block));
  }
  return hasMore;
}

/**
 * Runs one operator of a task that is on the calling thread, such as the only task of an array, a stream or a small
 * file. If users' functions prove slow, its rows go to the workers in slices, and come back in order.
 */
export async function* shareOut(batches: Batches, sharing: Sharing): AsyncGenerator<Batch> {
  const source = batches[Symbol.asyncIterator]();
  const slicer = new Slicer(source);
  let mayBeReading = false;
  try {
    for (let length; (length = yield* tryHere(slicer, sharing)) !== undefined; mayBeReading = false) {
      mayBeReading = true;
      if (!(yield* onWorkers(slicer, length, sharing))) break;
    }
  } finally {
    // A read that is still waiting holds the source's end back until the task's signal is aborted.
    const ended = source.return?.();
    await (mayBeReading ? void ended?.catch(() => undefined) : ended);
  }
}
