import { BATCH_ROWS } from "../../batch/vector.js";
import type { Fault } from "../format.js";
import type { TextRange } from "./text-file.js";

// What a scanner knows about a cell. Plain constants, since V8 folds them in hot loops.
/** An absent field, or JSON's null. */
export const MISSING = 0;
/** A CSV cell with no quotes. */
export const BARE = 1;
/** Text inside quotes, which the bounds leave out. It has no escapes. */
export const QUOTED = 2;
/** Text that must be unescaped. The bounds take in its quotes. */
export const ESCAPED = 3;
export const INTEGER = 4;
/** A JSON number with a point or an exponent. */
export const FRACTION = 5;
export const TRUTH = 6;
/** A JSON array or object, or any value of a record that only the full parser could read. */
export const NESTED = 7;

export const MAX_COLUMNS = 20_480;
const MAX_CELLS = 1 << 20;
const SMALL_BYTES = 1 << 13;
const SMALL_ROWS = 256;

/**
 * Where the cells of some records lie in a window. A scanner fills it a row at a time, and then each wanted column
 * is decoded in a loop of its own. Row `r` of column `c` is at `c * stride + r`.
 */
export class Cells {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly kinds: Uint8Array;
  /** The bounds of each record. */
  readonly recordStarts: Int32Array;
  readonly recordEnds: Int32Array;
  /** The first fault of each bad record, by row. */
  readonly faults = new Map<number, Fault>();
  readonly capacity: number;
  /** No power of two, so that the columns of a row do not compete for one set of the CPU's cache. */
  readonly stride: number;
  rows = 0;

  constructor(
    readonly width: number,
    { file, from, to }: TextRange,
  ) {
    // Loops are compiled for a stride, so there are only two sizes.
    const mostRows = file.compression || to - from > SMALL_BYTES ? BATCH_ROWS : SMALL_ROWS;
    this.capacity = Math.max(1, Math.min(mostRows, Math.floor(MAX_CELLS / Math.max(width, 1))));
    this.stride = this.capacity + (this.capacity > 256 ? 80 : 0);
    this.starts = new Int32Array(width * this.stride);
    this.ends = new Int32Array(width * this.stride);
    this.kinds = new Uint8Array(width * this.stride);
    this.recordStarts = new Int32Array(this.capacity);
    this.recordEnds = new Int32Array(this.capacity);
  }

  noteFault(row: number, fault: Fault): null {
    if (!this.faults.has(row)) this.faults.set(row, fault);
    return null;
  }

  clear(): void {
    this.rows = 0;
    this.faults.clear();
  }
}

/** A set of kinds, as bits. */
export const kindSet = (...kinds: number[]): number => kinds.reduce((set, kind) => set | (1 << kind), 0);
