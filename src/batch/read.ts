import { isAscii } from "node:buffer";
import type { SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import { type Batch, type BytesVector, type Vector, vectorLength } from "./vector.js";

/** Past this, a slice that a user keeps would hold too much text alive. */
const MAX_SHARED_TEXT = 1 << 26;

/** Reads the rows of a bytes vector as strings or as binary values. */
class BytesReader {
  private readonly bytes: Buffer;
  private readonly offsets: Int32Array;
  private readonly start: number;
  /** All rows as one string, where they are ASCII: a substring costs a fifth of a native decode. */
  private readonly ascii: string | null;

  constructor({ bytes, offsets }: BytesVector, isText: boolean) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.offsets = offsets;
    this.start = offsets[0];
    const used = this.bytes.subarray(this.start, offsets[offsets.length - 1]);
    this.ascii = isText && used.length <= MAX_SHARED_TEXT && isAscii(used) ? used.toString("latin1") : null;
  }

  text(row: number): string {
    const from = this.offsets[row];
    const to = this.offsets[row + 1];
    return this.ascii === null
      ? this.bytes.toString("utf8", from, to)
      : this.ascii.substring(from - this.start, to - this.start);
  }

  binary(row: number): Uint8Array {
    const from = this.offsets[row];
    return new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + from, this.offsets[row + 1] - from);
  }
}

const readers = new WeakMap<BytesVector, BytesReader>();

export function bytesReader(vector: BytesVector, type: SqlType): BytesReader {
  let reader = readers.get(vector);
  if (!reader) readers.set(vector, (reader = new BytesReader(vector, type.kind !== "binary")));
  return reader;
}

/** Gives a row's engine value. Hot loops are generated instead, for one form of vector. */
export function valueReader(vector: Vector, type: SqlType): (row: number) => Value {
  switch (vector.kind) {
    case "values":
      return (row) => vector.data[row];
    case "dictionary": {
      const entry = valueReader(vector.entries, type);
      return (row) => entry(vector.codes[row]);
    }
    case "numbers": {
      const { data, nulls } = vector;
      if (type.kind === "boolean") return (row) => (nulls?.[row] ? null : data[row] !== 0);
      return (row) => (nulls?.[row] ? null : data[row]);
    }
    case "bytes": {
      const [{ nulls }, reader] = [vector, bytesReader(vector, type)];
      if (type.kind === "binary") return (row) => (nulls?.[row] ? null : reader.binary(row));
      return (row) => (nulls?.[row] ? null : reader.text(row));
    }
  }
}

export function valuesOf(vector: Vector, type: SqlType): readonly Value[] {
  if (vector.kind === "values") return vector.data;
  const read = valueReader(vector, type);
  const values = new Array<Value>(vectorLength(vector));
  for (let row = 0; row < values.length; row++) values[row] = read(row);
  return values;
}

export function rowsOf(batch: Batch, types: readonly SqlType[]): Value[][] {
  const columns = batch.columns.map((vector, column) => valueReader(vector, types[column]));
  return Array.from({ length: batch.length }, (_, row) => columns.map((read) => read(row)));
}
