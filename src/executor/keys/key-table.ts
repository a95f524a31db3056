import { flatten } from "../../batch/concat.js";
import { type Batch, numberArrayOf, type NumberVector, type ValueVector } from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import { ByteKeys } from "./byte-keys.js";
import { NumberKeys } from "./number-keys.js";
import { ABSENT } from "./slots.js";
import { WordKeys } from "./word-keys.js";

/**
 * Numbers distinct keys from 0, in the order in which they first come. NULL equals NULL, NaN equals NaN, and -0.0
 * equals 0.0. Groups and joins both stand on it.
 */
export class KeyTable {
  private readonly columns: (ByteKeys | NumberKeys)[];
  /** Over a word from each column, unless there is only one. */
  private readonly combined: WordKeys | undefined;

  constructor(
    private readonly types: readonly SqlType[],
    expected = 0,
  ) {
    this.columns = types.map((type) => (numberArrayOf(type) ? new NumberKeys() : new ByteKeys(type)));
    this.combined = types.length === 1 ? undefined : new WordKeys(Math.max(1, types.length), expected);
  }

  get size(): number {
    return (this.combined ?? this.columns[0]).size;
  }

  get memory(): number {
    return this.columns.reduce((sum, column) => sum + column.memory, this.combined?.memory ?? 0);
  }

  insert(keys: Batch): Int32Array {
    return this.ids(keys, true);
  }

  /** `ABSENT` for a key that is not there. Nothing may be inserted afterwards. */
  find(keys: Batch): Int32Array {
    return this.ids(keys, false);
  }

  private ids({ length, columns }: Batch, insert: boolean): Int32Array {
    const { combined } = this;
    const words = this.columns.map((table, index) => {
      if (table instanceof ByteKeys) return table.ids(columns[index], insert);
      const vector = flatten(columns[index], this.types[index]) as NumberVector | ValueVector;
      return combined ? table.words(vector, insert) : table.ids(vector, insert);
    });
    return combined?.ids(words.length > 0 ? words : [new Int32Array(length)], length, insert) ?? words[0];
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
