import { compact, concatBatches, flatten } from "../../../batch/concat.js";
import { valuesOf } from "../../../batch/read.js";
import { batchSize } from "../../../batch/size.js";
import { takeRows } from "../../../batch/take.js";
import type { Batch, Vector } from "../../../batch/vector.js";
import { isFloating, type SqlType } from "../../../types/sql-type.js";
import type { MapValue } from "../../../types/value.js";
import { sortedByKey } from "../../../values/ordering.js";
import { firstRows, KeyTable } from "../../keys/key-table.js";

/** Spark gives the group of -0.0 and 0.0 the key 0.0. */
function positiveZeros(column: Vector, type: SqlType): Vector {
  const vector = flatten(column, type);
  if (vector.kind === "numbers") return { ...vector, data: vector.data.map((value) => value + 0) };
  return vector.kind === "values"
    ? { kind: "values", data: vector.data.map((value) => (value === 0 ? 0 : value)) }
    : vector;
}

function keptKeys(column: Vector, type: SqlType): Vector {
  if (type.kind === "map")
    return { kind: "values", data: valuesOf(column, type).map((map) => map && sortedByKey(map as MapValue, type.key)) };
  return isFloating(type) ? positiveZeros(column, type) : compact(column, type);
}

/** The groups met so far: an id for each, and its key as it first came. */
export class Groups {
  private readonly table: KeyTable;
  private readonly keys: Batch[] = [];
  private keyBytes = 0;

  constructor(
    private readonly types: readonly SqlType[],
    expected = 0,
  ) {
    this.table = new KeyTable(types, expected);
  }

  get size(): number {
    return this.table.size;
  }

  get memory(): number {
    return this.table.memory + this.keyBytes;
  }

  idsOf(keys: Batch): Int32Array {
    const before = this.size;
    const ids = this.table.insert(keys);
    if (this.size > before) {
      const { length, columns } =
        this.size - before === keys.length ? keys : takeRows(keys, firstRows(ids, before, this.size));
      const own = columns.map((vector, index) => keptKeys(vector, this.types[index]));
      this.keys.push({ length, columns: own });
      this.keyBytes += batchSize(this.keys.at(-1)!);
    }
    return ids;
  }

  /** The keys in the order of their ids, each batch with the id that it starts at. */
  *batches(): Generator<[keys: Batch, firstId: number]> {
    let [firstId, run, rows] = [0, [] as Batch[], 0];
    for (const [index, batch] of this.keys.entries()) {
      run.push(batch);
      rows += batch.length;
      if (rows < MIN_BATCH_ROWS && index < this.keys.length - 1) continue;
      yield [concatBatches(run, this.types), firstId];
      [firstId, run, rows] = [firstId + rows, [], 0];
    }
  }
}

const MIN_BATCH_ROWS = 2048;
