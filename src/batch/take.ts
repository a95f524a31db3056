import type { Value } from "../types/value.js";
import {
  type Batch,
  BATCH_ROWS,
  type BytesVector,
  type NullMask,
  type NumberArray,
  type ValueVector,
  type Vector,
} from "./vector.js";

// One loop for each array class: a loop that has seen several runs at less than half the speed.
export function takeInts(data: Int32Array, rows: Int32Array): Int32Array {
  const taken = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = data[rows[i]];
  return taken;
}

function takeDoubles(data: Float64Array, rows: Int32Array): Float64Array {
  const taken = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = data[rows[i]];
  return taken;
}

function takeFlags(data: Uint8Array, rows: Int32Array): Uint8Array {
  const taken = new Uint8Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = data[rows[i]];
  return taken;
}

function takeNumbers(data: NumberArray, rows: Int32Array): NumberArray {
  if (data instanceof Float64Array) return takeDoubles(data, rows);
  return data instanceof Int32Array ? takeInts(data, rows) : takeFlags(data, rows);
}

function takeNulls(nulls: NullMask, rows: Int32Array): NullMask {
  const taken = nulls && takeFlags(nulls, rows);
  return taken?.includes(1) ? taken : null;
}

function takeValues({ data }: ValueVector, rows: Int32Array): ValueVector {
  const taken = new Array<Value>(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = data[rows[i]];
  return { kind: "values", data: taken };
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Below this length, a loop beats the call of a native copy. */
const NATIVE_COPY_BYTES = 96;

/** For short runs of bytes, where `set` would need a new subarray each time. */
export function copyBytes(source: DataView, from: number, to: number, target: DataView, at: number): void {
  for (; from + 4 <= to; from += 4, at += 4) target.setInt32(at, source.getInt32(from, true), true);
  for (; from < to; from++, at++) target.setUint8(at, source.getUint8(from));
}

function takeBytes({ bytes, offsets, nulls }: BytesVector, rows: Int32Array): BytesVector {
  const ends = new Int32Array(rows.length + 1);
  let size = 0;
  for (let i = 0; i < rows.length; i++) ends[i + 1] = size += offsets[rows[i] + 1] - offsets[rows[i]];
  const taken = new Uint8Array(size);
  const [source, target] = [viewOf(bytes), viewOf(taken)];
  for (let i = 0; i < rows.length; i++) {
    const from = offsets[rows[i]];
    const to = offsets[rows[i] + 1];
    if (to - from < NATIVE_COPY_BYTES) copyBytes(source, from, to, target, ends[i]);
    else taken.set(bytes.subarray(from, to), ends[i]);
  }
  return { kind: "bytes", bytes: taken, offsets: ends, nulls: takeNulls(nulls, rows) };
}

/** The chosen entries, copied. */
export function takeEntries(entries: BytesVector | ValueVector, rows: Int32Array): BytesVector | ValueVector {
  return entries.kind === "bytes" ? takeBytes(entries, rows) : takeValues(entries, rows);
}

/** The chosen rows. Bytes are not copied: the result is a dictionary over them, which keeps `rows`. */
export function take(vector: Vector, rows: Int32Array): Vector {
  switch (vector.kind) {
    case "numbers":
      return { kind: "numbers", data: takeNumbers(vector.data, rows), nulls: takeNulls(vector.nulls, rows) };
    case "values":
      return takeValues(vector, rows);
    case "bytes":
      return { kind: "dictionary", codes: rows, entries: vector };
    case "dictionary":
      return { kind: "dictionary", codes: takeInts(vector.codes, rows), entries: vector.entries };
  }
}

export function takeRows(batch: Batch, rows: Int32Array): Batch {
  return { length: rows.length, columns: batch.columns.map((vector) => take(vector, rows)) };
}

export function slice(vector: Vector, from: number, to: number): Vector {
  switch (vector.kind) {
    case "numbers":
      return { kind: "numbers", data: vector.data.subarray(from, to), nulls: vector.nulls?.subarray(from, to) ?? null };
    case "values":
      return { kind: "values", data: vector.data.slice(from, to) };
    case "bytes":
      return {
        ...vector,
        offsets: vector.offsets.subarray(from, to + 1),
        nulls: vector.nulls?.subarray(from, to) ?? null,
      };
    case "dictionary":
      return { ...vector, codes: vector.codes.subarray(from, to) };
  }
}

export function sliceRows(batch: Batch, from: number, to: number): Batch {
  if (from === 0 && to >= batch.length) return batch;
  const end = Math.min(to, batch.length);
  return { length: end - from, columns: batch.columns.map((vector) => slice(vector, from, end)) };
}

/** A batch of any size, as batches of the usual size. */
export function* inSlices(batch: Batch): Generator<Batch> {
  for (let from = 0; from < batch.length; from += BATCH_ROWS) yield sliceRows(batch, from, from + BATCH_ROWS);
}

/** The rows of a batch in the given order, as batches of the usual size. */
export function* inOrder(batch: Batch, order: Int32Array): Generator<Batch> {
  for (let from = 0; from < order.length; from += BATCH_ROWS)
    yield takeRows(batch, order.subarray(from, from + BATCH_ROWS));
}

/** 0, 1, 2, … */
export function rowNumbers(length: number): Int32Array {
  const rows = new Int32Array(length);
  for (let i = 0; i < length; i++) rows[i] = i;
  return rows;
}
