import type { Batch, NullMask, NumberArray, Vector } from "../batch/vector.js";

function gather<T extends NumberArray>(data: T, rows: readonly number[]): T {
  const taken = new (data.constructor as new (length: number) => T)(rows.length);
  for (let index = 0; index < rows.length; index++) taken[index] = data[rows[index]];
  return taken;
}

const gatherNulls = (nulls: NullMask, rows: readonly number[]): NullMask => nulls && gather(nulls, rows);

function take(vector: Vector, rows: readonly number[]): Vector {
  switch (vector.kind) {
    case "values":
      return { kind: "values", data: rows.map((row) => vector.data[row]) };
    case "numbers":
      return { kind: "numbers", data: gather(vector.data, rows), nulls: gatherNulls(vector.nulls, rows) };
    case "dictionary":
      return { ...vector, codes: gather(vector.codes, rows) };
    case "bytes": {
      const pieces = rows.map((row) => vector.bytes.subarray(vector.offsets[row], vector.offsets[row + 1]));
      const offsets = new Int32Array(rows.length + 1);
      pieces.forEach((piece, index) => (offsets[index + 1] = offsets[index] + piece.length));
      return { kind: "bytes", bytes: Buffer.concat(pieces), offsets, nulls: gatherNulls(vector.nulls, rows) };
    }
  }
}

export function takeRows({ columns }: Batch, rows: readonly number[]): Batch {
  return { length: rows.length, columns: columns.map((vector) => take(vector, rows)) };
}
