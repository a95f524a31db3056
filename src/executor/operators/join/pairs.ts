import { BATCH_ROWS } from "../../../batch/vector.js";
import { ABSENT } from "../../keys/slots.js";
import type { BuildTable } from "./build-table.js";

/** Rows of the two sides, side by side, in the order of the probe rows. */
export interface Pairs {
  readonly probe: Int32Array;
  readonly build: Int32Array;
}

/** What is known of a probe row. `UNKNOWN` is a mark join's NULL. */
export const NO_MATCH = 0;
export const MATCH = 1;
export const UNKNOWN = 2;

/** Goes through the pairs that one batch's keys make, a batch of them at a time. */
export class PairCursor {
  /** Every pair of the rows before this one has been given. */
  row = 0;
  private taken = 0;

  constructor(
    private readonly table: BuildTable,
    private readonly ids: Int32Array,
  ) {}

  get isDone(): boolean {
    return this.row === this.ids.length;
  }

  /** Rows that `settled` marks as matched are passed over. */
  next(settled: Uint8Array | null): Pairs {
    const { ids } = this;
    const { starts, rows } = this.table;
    const room = Math.min(BATCH_ROWS, (ids.length - this.row) * rows.length);
    const [probe, build] = [new Int32Array(room), new Int32Array(room)];
    let { row, taken } = this;
    let count = 0;
    for (; row < ids.length; row++, taken = 0) {
      const id = ids[row];
      if (id === ABSENT || (settled !== null && settled[row] === MATCH)) continue;
      const end = starts[id + 1];
      let at = starts[id] + taken;
      for (; at < end && count < room; at++, count++) {
        probe[count] = row;
        build[count] = rows[at];
      }
      if (at < end) {
        taken = at - starts[id];
        break;
      }
    }
    [this.row, this.taken] = [row, taken];
    return { probe: probe.subarray(0, count), build: build.subarray(0, count) };
  }
}

/** Puts a pair with `nullRow` in its place for each row in the range that has no match. */
export function withUnmatched(pairs: Pairs, matches: Uint8Array, from: number, to: number, nullRow: number): Pairs {
  const room = pairs.probe.length + to - from;
  const [probe, build] = [new Int32Array(room), new Int32Array(room)];
  let [count, next] = [0, 0];
  for (let row = from; row <= to; row++) {
    for (; next < pairs.probe.length && pairs.probe[next] === row; next++, count++) {
      probe[count] = row;
      build[count] = pairs.build[next];
    }
    if (row === to || matches[row] === MATCH) continue;
    probe[count] = row;
    build[count++] = nullRow;
  }
  return { probe: probe.subarray(0, count), build: build.subarray(0, count) };
}

export function rowsWhere(flags: Uint8Array, wanted: number): Int32Array {
  const rows = new Int32Array(flags.length);
  let count = 0;
  for (let row = 0; row < flags.length; row++) {
    rows[count] = row;
    count += Number(flags[row] === wanted);
  }
  return rows.subarray(0, count);
}
