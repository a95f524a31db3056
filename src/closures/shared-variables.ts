import { isPlainData } from "./plain-data.js";

/** A value that functions on every thread may read, and may put in their results. */
export class Broadcast<T> {
  /** What is shared. It must not be changed. */
  readonly value: T;

  /** @internal */
  constructor(value: T) {
    this.value = value;
  }
}

/** A variable that functions on every thread may add to, and that only the calling thread reads. */
export abstract class Accumulator<IN, OUT = IN> {
  /** Adds one value. What a worker adds arrives, in order, when its task has succeeded. */
  abstract add(value: IN): void;
  /** The result so far. A function that reads it runs on the calling thread. */
  abstract get value(): OUT;
}

/** The calls of one accumulator's `add` in a task: `values[i]` was added `repeats[i]` times in a row. */
export interface AccumulatorUpdate {
  readonly id: number;
  readonly values: unknown[];
  readonly repeats: number[];
}

type AnyAccumulator = Accumulator<unknown, unknown>;

const ids = new WeakMap<AnyAccumulator, number>();
const sent = new Map<number, WeakRef<AnyAccumulator>>();
const forgotten = new FinalizationRegistry<number>((id) => sent.delete(id));
const pending = new Map<number, AccumulatorUpdate>();
let lastId = 0;

/** The number by which workers name an accumulator of this thread. */
export function accumulatorId(accumulator: AnyAccumulator): number {
  if (!ids.has(accumulator)) {
    ids.set(accumulator, ++lastId);
    sent.set(lastId, new WeakRef(accumulator));
    forgotten.register(accumulator, lastId);
  }
  return ids.get(accumulator)!;
}

/** What stands for an accumulator on a worker. */
export function accumulatorStandIn(id: number): Pick<AnyAccumulator, "add"> {
  return {
    add(value) {
      // The throw fails the task, which is then run again on the calling thread.
      if (!isPlainData(value)) throw new TypeError("Only plain data can be added to an accumulator on a worker.");
      let update = pending.get(id);
      if (!update) pending.set(id, (update = { id, values: [], repeats: [] }));
      const last = update.values.length - 1;
      if (last >= 0 && Object.is(update.values[last], value)) {
        update.repeats[last]++;
      } else {
        update.values.push(value);
        update.repeats.push(1);
      }
    },
  };
}

/** On a worker: what was added since the last call. Call it after a failed task too, and drop the result. */
export function takeAccumulatorUpdates(): AccumulatorUpdate[] {
  const updates = [...pending.values()];
  pending.clear();
  return updates;
}

/** On the calling thread: repeats a task's calls on the real accumulators. */
export function applyAccumulatorUpdates(updates: readonly AccumulatorUpdate[]): void {
  for (const { id, values, repeats } of updates) {
    const accumulator = sent.get(id)?.deref();
    if (!accumulator) continue;
    values.forEach((value, index) => {
      for (let left = repeats[index]; left > 0; left--) accumulator.add(value);
    });
  }
}
