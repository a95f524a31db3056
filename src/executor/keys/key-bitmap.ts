import type { NumberArray } from "../../batch/vector.js";

/** A bitmap with more bits than this for each key is no smaller than the table that it spares. */
const MAX_BITS_PER_KEY = 256;
const ALWAYS_WORTH_BITS = 1 << 23;

/** A bit for each integer in the range of some keys. It stays in the CPU's cache where their hash table does not. */
export class KeyBitmap {
  private constructor(
    private readonly low: number,
    private readonly bits: Int32Array,
  ) {}

  /** Undefined if the keys, which are 32-bit integers, lie too far apart. */
  static of(keys: Int32Array): KeyBitmap | undefined {
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < keys.length; i++) {
      low = Math.min(low, keys[i]);
      high = Math.max(high, keys[i]);
    }
    const most = Math.min(2 ** 30, Math.max(ALWAYS_WORTH_BITS, keys.length * MAX_BITS_PER_KEY));
    if (keys.length === 0 || high - low >= most) return undefined;
    const bits = new Int32Array(((high - low) >> 5) + 1);
    for (let i = 0; i < keys.length; i++) bits[(keys[i] - low) >> 5] |= 1 << (keys[i] - low);
    return new KeyBitmap(low, bits);
  }

  /** Every row that has one of the keys, and perhaps a few others. */
  candidates(data: NumberArray): Int32Array {
    const { low, bits } = this;
    const rows = new Int32Array(data.length);
    let count = 0;
    for (let row = 0; row < data.length; row++) {
      const at = (data[row] - low) | 0;
      rows[count] = row;
      if (at >>> 5 < bits.length) count += (bits[at >>> 5] >>> at) & 1;
    }
    return rows.subarray(0, count);
  }
}
