import { vectorOf } from "../../batch/build.js";
import { inSlices } from "../../batch/take.js";
import { type Batch, BATCH_ROWS } from "../../batch/vector.js";
import { readSplit } from "../../sources/index.js";
import { LONG } from "../../types/sql-type.js";
import { toWhole, type Whole } from "../../types/value.js";
import { loadBlock } from "../blocks/block.js";
import { COUNTER, type Input, type TaskContext } from "./task.js";

function* rangeBatches(start: Whole, step: Whole, rows: number): Generator<Batch> {
  const at = (row: number): Whole => toWhole(BigInt(start) + BigInt(step) * BigInt(row));
  for (let from = 0; from < rows; from += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, rows - from);
    const first = at(from);
    if (typeof first === "bigint" || typeof step === "bigint" || typeof at(from + length - 1) === "bigint") {
      yield {
        length,
        columns: [
          vectorOf(
            Array.from({ length }, (_, row) => at(from + row)),
            LONG,
          ),
        ],
      };
    } else {
      yield { length, columns: [{ kind: "numbers", data: steps(first, step, length), nulls: null }] };
    }
  }
}

function steps(first: number, step: number, length: number): Float64Array {
  const data = new Float64Array(length);
  for (let row = 0, value = first; row < length; row++, value += step) data[row] = value;
  return data;
}

function open(input: Input, task: TaskContext): AsyncIterable<Batch> | Iterable<Batch> {
  if (input.kind === "range") return rangeBatches(input.start, input.step, input.rows);
  if (input.kind === "block") return inSlices(loadBlock(input.block, input.columns));
  return "read" in input.split ? input.split.read(task.signal!) : readSplit(input.split);
}

export async function* readInputs(inputs: readonly Input[], task: TaskContext): AsyncGenerator<Batch> {
  const { counters } = task.stage;
  for (const input of inputs) {
    for await (const batch of open(input, task)) {
      await task.checkpoint();
      Atomics.add(counters, input.kind === "block" ? COUNTER.rereadRows : COUNTER.rows, batch.length);
      if (batch.length > 0) yield batch;
    }
    if (input.kind === "split" && input.split.bytes < Infinity)
      Atomics.add(counters, COUNTER.kibibytes, Math.round(input.split.bytes / 1024));
  }
}
