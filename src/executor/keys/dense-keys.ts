import type { NumberArray, NumberVector } from "../../batch/vector.js";
import { ABSENT } from "./slots.js";

const ALWAYS_DENSE = 1 << 18;
/** An array this many times longer than its keys are many still beats hashing, in time and nearly in space. */
const MAX_SPARSENESS = 16;

/** Numbers the values of one column by an array that they index, for as long as they are integers close together. */
export class DenseKeys {
  size = 0;
  private base = 0;
  /** Ids + 1. */
  private table = new Int32Array(0);
  private nullId = ABSENT;

  get memory(): number {
    return this.table.byteLength;
  }

  /** The ids, or undefined if inserting would spread the keys too thinly. Nothing is inserted then. */
  ids(vector: NumberVector, insert: boolean): Int32Array | undefined {
    const { data, nulls } = vector;
    const ids = new Int32Array(data.length);
    const missed =
      data instanceof Int32Array && Math.abs(this.base) < 2 ** 30
        ? this.findInts(data, ids)
        : this.findNumbers(data, ids);
    if (nulls === null && (missed === 0 || !insert)) return ids;
    if (insert && !this.cover(vector)) return undefined;
    const { table, base } = this;
    for (let i = 0; i < ids.length; i++) {
      if (nulls !== null && nulls[i] !== 0) {
        ids[i] = this.nullId === ABSENT && insert ? (this.nullId = this.size++) : this.nullId;
      } else if (ids[i] === ABSENT && insert) {
        const at = (data[i] - base) | 0;
        ids[i] = (table[at] ||= ++this.size) - 1;
      }
    }
    return ids;
  }

  /** The keys, in the order of their ids. */
  keys(): NumberVector {
    const data = new Float64Array(this.size);
    this.table.forEach((id, at) => id !== 0 && (data[id - 1] = this.base + at));
    const nulls = this.nullId === ABSENT ? null : new Uint8Array(this.size).fill(1, this.nullId, this.nullId + 1);
    return { kind: "numbers", data, nulls };
  }

  private findInts(data: Int32Array, ids: Int32Array): number {
    const { table } = this;
    const base = this.base | 0;
    const size = table.length | 0;
    let signs = 0;
    for (let i = 0; i < data.length; i++) {
      const at = (data[i] - base) | 0;
      signs |= ids[i] = at >= 0 && at < size ? (table[at] - 1) | 0 : ABSENT;
    }
    return signs >>> 31;
  }

  private findNumbers(data: NumberArray, ids: Int32Array): number {
    const { table, base } = this;
    let missed = 0;
    for (let i = 0; i < data.length; i++) {
      const at = (data[i] - base) | 0;
      missed |= (ids[i] = at >= 0 && at < table.length && at + base === data[i] ? table[at] - 1 : ABSENT) >>> 31;
    }
    return missed;
  }

  /** Grows the table to hold every value of the vector, if it can. */
  private cover({ data, nulls }: NumberVector): boolean {
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < data.length; i++) {
      if (nulls !== null && nulls[i] !== 0) continue;
      const value = data[i];
      if (!Number.isInteger(value)) return false;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    const { table, base } = this;
    if (low > high || (low >= base && high < base + table.length)) return true;
    if (table.length > 0) [low, high] = [Math.min(low, base), Math.max(high, base + table.length - 1)];
    const span = high - low + 1;
    if (span > Math.max(ALWAYS_DENSE, (this.size + data.length) * MAX_SPARSENESS) || Math.max(high, -low) > 2 ** 52)
      return false;
    // Room to spare on the side that grew, as rising keys would otherwise copy the table for every batch.
    const spare = Math.ceil(table.length / 2);
    this.base = low < base ? low - spare : low;
    this.table = new Int32Array(span + spare);
    if (table.length > 0) this.table.set(table, base - this.base);
    return true;
  }
}
