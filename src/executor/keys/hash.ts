import { bytesOf } from "../../batch/build.js";
import { compact, flatten } from "../../batch/concat.js";
import { takeInts, viewOf } from "../../batch/take.js";
import { type Batch, type BytesVector, numberArrayOf, type ValueVector, type Vector } from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import { keyBytes } from "./value-bytes.js";

export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Spreads every bit of a hash over the low ones, which choose a slot. */
export function spread(hash: number): number {
  const product = Math.imul(hash, 0x85ebca6b);
  return product ^ (product >>> 16);
}

export function hashBytes(bytes: DataView, from: number, to: number): number {
  let hash = to - from;
  for (; from + 4 <= to; from += 4) hash = mix(hash, bytes.getInt32(from, true));
  let tail = 0;
  for (; from < to; from++) tail = (tail << 8) | bytes.getUint8(from);
  return spread(mix(hash, tail));
}

/** The bytes by which values that are not numbers are hashed and compared. */
export function asKeyBytes(vector: BytesVector | ValueVector, type: SqlType): BytesVector {
  if (vector.kind === "bytes") return vector;
  return type.kind === "string" || type.kind === "binary"
    ? bytesOf(vector.data as string[])
    : keyBytes(vector.data, type);
}

const NULL_HASH = 0x5bd1e995;
const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function hashNumber(value: number): number {
  if ((value | 0) === value) return value | 0;
  double[0] = value !== value ? NaN : value;
  return mix(mix(0, doubleWords[0]), doubleWords[1]);
}

function hashColumn(column: Vector, type: SqlType, length: number): Int32Array {
  const isNumber = numberArrayOf(type) !== undefined;
  const vector = isNumber ? flatten(column, type) : compact(column, type);
  if (vector.kind === "dictionary") {
    const { entries } = vector;
    return takeInts(
      hashColumn(entries, type, entries.kind === "bytes" ? entries.offsets.length - 1 : entries.data.length),
      vector.codes,
    );
  }
  const hashes = new Int32Array(length);
  if (vector.kind === "numbers") {
    const { data, nulls } = vector;
    for (let i = 0; i < length; i++) hashes[i] = nulls !== null && nulls[i] !== 0 ? NULL_HASH : hashNumber(data[i]);
  } else if (vector.kind === "values" && isNumber) {
    for (let i = 0; i < length; i++) {
      const value = vector.data[i];
      if (value === null) hashes[i] = NULL_HASH;
      else
        hashes[i] =
          typeof value === "bigint" ? Number(BigInt.asIntN(32, value ^ (value >> 32n))) : hashNumber(Number(value));
    }
  } else {
    const { bytes, offsets, nulls } = asKeyBytes(vector, type);
    const view = viewOf(bytes);
    for (let i = 0; i < length; i++)
      hashes[i] = nulls !== null && nulls[i] !== 0 ? NULL_HASH : hashBytes(view, offsets[i], offsets[i + 1]);
  }
  return hashes;
}

/** A hash of each row that is the same on every thread and for every form of vector. Seeds give unrelated hashes. */
export function hashRows({ length, columns }: Batch, types: readonly SqlType[], seed: number): Int32Array {
  const hashes = new Int32Array(length).fill(spread(mix(0x2545f491, seed)));
  for (const [index, column] of columns.entries()) {
    const own = hashColumn(column, types[index], length);
    for (let i = 0; i < length; i++) hashes[i] = spread(mix(hashes[i], own[i]));
  }
  return hashes;
}
