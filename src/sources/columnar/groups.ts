// The writing half of a format that holds rows back until they make a row group, stripe or record batch.
import { batchSize } from "../../batch/size.js";
import { sliceRows } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import { badOption, integerOption, type Options } from "../../values/options.js";
import type { ByteSink, FileWriter } from "../format.js";

export interface GroupLimits {
  readonly rows: number;
  readonly bytes: number;
}

/** Groups are what threads share out and what filters skip, so they are smaller than Spark's. */
export const GROUP_LIMITS: GroupLimits = { rows: 1 << 17, bytes: 1 << 26 };
/** For all the files that a write has open on one thread. */
const MAX_HELD_BYTES = 1 << 26;
const MAX_STEP_BYTES = 1 << 22;

export function sizeOption(options: Options, name: string): number | undefined {
  const size = integerOption(options, name);
  if (size !== undefined && size < 1) throw badOption(name, String(size), "a positive number");
  return size;
}

export interface GroupWriter {
  add(batch: Batch): void;
  heldBytes(): number;
  endGroup(rows: number): void;
  endFile(): void;
}

/** A sink that knows how much it has been given. */
export class CountingSink implements ByteSink {
  position = 0;

  constructor(private readonly sink: ByteSink) {}

  write(bytes: Uint8Array): void {
    this.sink.write(bytes);
    this.position += bytes.length;
  }
}

const totals = new WeakMap<GroupLimits, { bytes: number; files: number }>();

/** The files of a partitioned write have the same `limits` object, and share a bound on memory through it. */
export function inGroups(writer: GroupWriter, limits: GroupLimits): FileWriter {
  const total = totals.get(limits) ?? totals.set(limits, { bytes: 0, files: 0 }).get(limits)!;
  const mostHeld = Math.max(MAX_HELD_BYTES, limits.bytes);
  let [rows, bytes] = [0, 0];
  total.files++;

  function endGroup(): void {
    if (rows > 0) writer.endGroup(rows);
    total.bytes -= bytes;
    rows = bytes = 0;
  }

  function add(batch: Batch): void {
    writer.add(batch);
    rows += batch.length;
    total.bytes -= bytes;
    total.bytes += bytes = writer.heldBytes();
    const holdsTooMuch = total.bytes > mostHeld && bytes >= mostHeld / total.files;
    if (rows >= limits.rows || bytes >= limits.bytes || holdsTooMuch) endGroup();
  }

  return {
    write(batch) {
      const step = Math.ceil(batch.length / Math.max(1, batchSize(batch) / MAX_STEP_BYTES));
      for (let from = 0; from < batch.length;)
        add(sliceRows(batch, from, (from += Math.min(step, limits.rows - rows))));
    },
    finish() {
      endGroup();
      total.files--;
      writer.endFile();
    },
  };
}
