import { take } from "../../batch/take.js";
import type { NumberVector, ValueVector } from "../../batch/vector.js";
import { DenseKeys } from "./dense-keys.js";
import { KeyBitmap } from "./key-bitmap.js";
import { ABSENT } from "./slots.js";
import { WordKeys } from "./word-keys.js";

// A number takes two words: a double's, or a small integer's with one of these NaN patterns above it.
const SMALL = 0x7ff00001;
const NULL = 0x7ff00002;
const NAN = 0x7ff00003;
const WIDE = 0x7ff00004;
const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function putNumber(low: Int32Array, high: Int32Array, row: number, value: number): void {
  if ((value | 0) === value || value !== value) {
    low[row] = value;
    high[row] = value === value ? SMALL : NAN;
  } else {
    double[0] = value;
    low[row] = doubleWords[0];
    high[row] = doubleWords[1];
  }
}

/** Where a column is one word of a longer key, integers from here up stand for themselves, and other values lie below. */
const LEAST_PLAIN = -(2 ** 30);
const FIRST_OTHER = -(2 ** 31) - ABSENT;

function arePlain(data: Int32Array): boolean {
  // The two highest bits are 10 exactly in the words below LEAST_PLAIN.
  let below = 0;
  for (let row = 0; row < data.length; row++) below |= data[row] & ~(data[row] << 1);
  return below >= 0;
}

/** Copies the plain values, and gives how many others there are. Their words are left below `LEAST_PLAIN`. */
function copyPlain(data: Float64Array, words: Int32Array): number {
  let others = 0;
  for (let row = 0; row < data.length; row++) {
    const value = data[row];
    const isPlain = (value | 0) === value && value >= LEAST_PLAIN;
    words[row] = isPlain ? value : FIRST_OTHER;
    if (!isPlain) others++;
  }
  return others;
}

/** Numbers the distinct values of one numeric column, in the order in which they first come. */
export class NumberKeys {
  private dense: DenseKeys | undefined = new DenseKeys();
  private readonly hashed = new WordKeys(2);
  private readonly wide = new Map<bigint, number>();
  /** Made by the first look-up, and null where it would not help. */
  private bitmap: KeyBitmap | null | undefined;

  get size(): number {
    return (this.dense ?? this.hashed).size;
  }

  get memory(): number {
    return (this.dense ?? this.hashed).memory + this.wide.size * 64;
  }

  ids(vector: NumberVector | ValueVector, insert: boolean): Int32Array {
    if (this.dense) {
      const ids = vector.kind === "numbers" && this.dense.ids(vector, insert);
      if (ids) return ids;
      const earlier = this.dense.keys();
      this.dense = undefined;
      this.ids(earlier, true);
    }
    return (!insert && vector.kind === "numbers" && this.findFew(vector)) || this.hashedIds(vector, insert);
  }

  /** Most rows of a selective join have no match, which a bit can tell. */
  private findFew(vector: NumberVector): Int32Array | undefined {
    const { hashed } = this;
    if (this.bitmap === undefined)
      this.bitmap = (hashed.wordsAt(1).every((high) => high === SMALL) && KeyBitmap.of(hashed.wordsAt(0))) || null;
    const rows = this.bitmap?.candidates(vector.data);
    if (!rows) return undefined;
    const found = this.hashedIds(take(vector, rows) as NumberVector, false);
    const ids = new Int32Array(vector.data.length).fill(ABSENT);
    for (let i = 0; i < rows.length; i++) ids[rows[i]] = found[i];
    return ids;
  }

  private hashedIds(vector: NumberVector | ValueVector, insert: boolean): Int32Array {
    const { length } = vector.data;
    const [low, high] = [new Int32Array(length), new Int32Array(length)];
    if (vector.kind === "values") this.putValues(vector, low, high, insert);
    else putNumbers(vector, low, high);
    return this.hashed.ids([low, high], length, insert);
  }

  /** One word for each row, equal where the values are. Most integers need no look-up for that. */
  words(vector: NumberVector | ValueVector, insert: boolean): Int32Array {
    const { data } = vector;
    const nulls = vector.kind === "numbers" ? vector.nulls : null;
    if (data instanceof Int32Array && nulls === null && arePlain(data)) return data;
    const words = new Int32Array(data.length);
    const doubles =
      vector.kind === "values"
        ? Float64Array.from(vector.data, (value) => (value === null ? NaN : Number(value)))
        : data instanceof Float64Array
          ? data
          : new Float64Array(vector.data);
    if (copyPlain(doubles, words) === 0 && nulls === null) return words;
    const rows = new Int32Array(words.length);
    let count = 0;
    for (let row = 0; row < words.length; row++)
      if (words[row] === FIRST_OTHER || (nulls !== null && nulls[row] !== 0)) rows[count++] = row;
    const ids = this.ids(take(vector, rows.subarray(0, count)) as typeof vector, insert);
    for (let other = 0; other < count; other++) words[rows[other]] = FIRST_OTHER + ids[other];
    return words;
  }

  private putValues({ data }: ValueVector, low: Int32Array, high: Int32Array, insert: boolean): void {
    const { wide } = this;
    for (let row = 0; row < data.length; row++) {
      const value = data[row];
      if (value === null) {
        high[row] = NULL;
      } else if (typeof value === "bigint") {
        if (insert && !wide.has(value)) wide.set(value, wide.size);
        low[row] = wide.get(value) ?? ABSENT;
        high[row] = WIDE;
      } else {
        putNumber(low, high, row, Number(value));
      }
    }
  }
}

function putNumbers({ data, nulls }: NumberVector, low: Int32Array, high: Int32Array): void {
  if (data instanceof Float64Array) {
    for (let row = 0; row < data.length; row++) putNumber(low, high, row, data[row]);
  } else {
    low.set(data);
    high.fill(SMALL);
  }
  if (nulls === null) return;
  for (let row = 0; row < nulls.length; row++) {
    if (nulls[row] === 0) continue;
    low[row] = 0;
    high[row] = NULL;
  }
}
