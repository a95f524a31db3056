import { flatten } from "../../batch/concat.js";
import { type Batch, numberArrayOf, type NumberVector, type ValueVector, type Vector } from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import { ByteKeys } from "./byte-keys.js";
import { DenseKeys } from "./dense-keys.js";
import { ABSENT } from "./slots.js";
import { WordKeys } from "./word-keys.js";

// A number takes two words: a double's, or a small integer's with one of these NaN patterns above it.
const SMALL = 0x7ff00001;
const NULL = 0x7ff00002;
const NAN = 0x7ff00003;
const WIDE = 0x7ff00004;
const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function putNumber(words: Int32Array, at: number, value: number): void {
  if ((value | 0) === value || value !== value) {
    words[at] = value;
    words[at + 1] = value === value ? SMALL : NAN;
  } else {
    double[0] = value;
    words[at] = doubleWords[0];
    words[at + 1] = doubleWords[1];
  }
}

/**
 * Numbers distinct keys from 0, in the order in which they first come. NULL equals NULL, NaN equals NaN, and -0.0
 * equals 0.0. Groups and joins both stand on it.
 */
export class KeyTable {
  private readonly texts: (ByteKeys | undefined)[];
  private readonly width: number;
  private readonly words: WordKeys;
  private readonly wide = new Map<bigint, number>();
  private dense: DenseKeys | undefined;
  private scratch = new Int32Array(0);

  constructor(private readonly types: readonly SqlType[]) {
    this.texts = types.map((type) => (numberArrayOf(type) ? undefined : new ByteKeys(type)));
    this.width = this.texts.reduce((width, text) => width + (text ? 1 : 2), 0);
    this.words = new WordKeys(this.width);
    if (types.length === 1 && !this.texts[0]) this.dense = new DenseKeys();
  }

  get size(): number {
    return (this.dense ?? (this.types.length === 1 ? this.texts[0] : undefined) ?? this.words).size;
  }

  get memory(): number {
    return [this.dense, this.words, ...this.texts].reduce(
      (sum, part) => sum + (part?.memory ?? 0),
      this.wide.size * 64,
    );
  }

  insert(keys: Batch): Int32Array {
    return this.ids(keys, true);
  }

  /** `ABSENT` for a key that is not there. Nothing may be inserted afterwards. */
  find(keys: Batch): Int32Array {
    return this.ids(keys, false);
  }

  private ids({ length, columns }: Batch, insert: boolean): Int32Array {
    if (columns.length === 1 && this.texts[0]) return this.texts[0].ids(columns[0], insert);
    if (this.dense) {
      const vector = flatten(columns[0], this.types[0]);
      const ids = vector.kind === "numbers" && this.dense.ids(vector, insert);
      if (ids) return ids;
      const earlier = this.dense.keys();
      this.dense = undefined;
      this.ids({ length: earlier.data.length, columns: [earlier] }, true);
    }
    if (this.scratch.length < length * this.width) this.scratch = new Int32Array(length * this.width);
    let offset = 0;
    for (const [index, column] of columns.entries()) offset += this.putColumn(column, index, offset, insert);
    return this.words.ids(this.scratch, length, insert);
  }

  /** Gives the number of words that the column took in each key. */
  private putColumn(column: Vector, index: number, offset: number, insert: boolean): number {
    const { scratch, width } = this;
    const ids = this.texts[index]?.ids(column, insert);
    if (ids) {
      for (let row = 0, at = offset; row < ids.length; row++, at += width) scratch[at] = ids[row];
      return 1;
    }
    const vector = flatten(column, this.types[index]) as NumberVector | ValueVector;
    if (vector.kind === "values") this.putValues(vector, offset, insert);
    else this.putNumbers(vector, offset);
    return 2;
  }

  private putNumbers({ data, nulls }: NumberVector, offset: number): void {
    const { scratch, width } = this;
    if (data instanceof Int32Array) {
      for (let row = 0, at = offset; row < data.length; row++, at += width) {
        scratch[at] = data[row];
        scratch[at + 1] = SMALL;
      }
    } else {
      for (let row = 0, at = offset; row < data.length; row++, at += width) putNumber(scratch, at, data[row]);
    }
    if (nulls === null) return;
    for (let row = 0, at = offset; row < nulls.length; row++, at += width) {
      if (nulls[row] === 0) continue;
      scratch[at] = 0;
      scratch[at + 1] = NULL;
    }
  }

  private putValues({ data }: ValueVector, offset: number, insert: boolean): void {
    const { scratch, width, wide } = this;
    for (let row = 0, at = offset; row < data.length; row++, at += width) {
      const value = data[row];
      if (value === null) {
        scratch[at] = 0;
        scratch[at + 1] = NULL;
      } else if (typeof value === "bigint") {
        if (insert && !wide.has(value)) wide.set(value, wide.size);
        scratch[at] = wide.get(value) ?? ABSENT;
        scratch[at + 1] = WIDE;
      } else {
        putNumber(scratch, at, Number(value));
      }
    }
  }
}

/** The rows of each id, in their order: those of id `k` are `rows` from `starts[k]` up to `starts[k + 1]`. */
export interface RowsById {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
}

/** A counting sort. Rows whose id is `ABSENT` are left out. */
export function rowsById(ids: Int32Array, idCount: number): RowsById {
  const starts = new Int32Array(idCount + 2);
  for (let row = 0; row < ids.length; row++) if (ids[row] !== ABSENT) starts[ids[row] + 2]++;
  for (let id = 2; id < starts.length; id++) starts[id] += starts[id - 1];
  const rows = new Int32Array(starts[idCount + 1]);
  for (let row = 0; row < ids.length; row++) if (ids[row] !== ABSENT) rows[starts[ids[row] + 1]++] = row;
  return { starts, rows };
}

/** The rows whose ids are new, given how many ids there were before and are now. */
export function firstRows(ids: Int32Array, before: number, after: number): Int32Array {
  const rows = new Int32Array(after - before);
  for (let row = 0, next = before; next < after; row++) if (ids[row] === next) rows[next++ - before] = row;
  return rows;
}
