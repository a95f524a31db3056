import type { SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import { bytesOf, vectorOf } from "./build.js";
import { valuesOf } from "./read.js";
import { takeEntries } from "./take.js";
import {
  type Batch,
  type BytesVector,
  type DictionaryVector,
  type NullMask,
  numberArrayOf,
  type NumberVector,
  type ValueVector,
  type Vector,
  vectorLength,
} from "./vector.js";

/** The vector without a dictionary. */
export function flatten(vector: Vector, type: SqlType): NumberVector | BytesVector | ValueVector {
  if (vector.kind !== "dictionary") return vector;
  const flat = takeEntries(vector.entries, vector.codes);
  return flat.kind === "values" ? (vectorOf(flat.data, type) as NumberVector | ValueVector) : flat;
}

/** Drops a dictionary that has more entries than rows, so that a kept vector holds on to nothing that it does not use. */
export function compact(vector: Vector, type: SqlType): Vector {
  return vector.kind === "dictionary" && vectorLength(vector.entries) >= vector.codes.length
    ? flatten(vector, type)
    : vector;
}

export function compactRows({ length, columns }: Batch, types: readonly SqlType[]): Batch {
  return { length, columns: columns.map((vector, column) => compact(vector, types[column])) };
}

function concatNulls(parts: readonly (NumberVector | BytesVector)[], length: number): NullMask {
  if (parts.every((part) => part.nulls === null)) return null;
  const nulls = new Uint8Array(length);
  let at = 0;
  for (const part of parts) {
    if (part.nulls) nulls.set(part.nulls, at);
    at += vectorLength(part);
  }
  return nulls;
}

function concatNumbers(parts: readonly NumberVector[], type: SqlType, length: number): NumberVector {
  const data = new (numberArrayOf(type)!)(length);
  let at = 0;
  for (const part of parts) {
    data.set(part.data, at);
    at += part.data.length;
  }
  return { kind: "numbers", data, nulls: concatNulls(parts, length) };
}

function concatBytes(parts: readonly BytesVector[], length: number): BytesVector {
  const used = parts.map(({ bytes, offsets }) => bytes.subarray(offsets[0], offsets[offsets.length - 1]));
  const ends = new Int32Array(length + 1);
  let row = 0;
  for (const { offsets } of parts) {
    const shift = ends[row] - offsets[0];
    for (let i = 1; i < offsets.length; i++) ends[++row] = offsets[i] + shift;
  }
  return { kind: "bytes", bytes: Buffer.concat(used), offsets: ends, nulls: concatNulls(parts, length) };
}

/** Keeps the codes where the dictionaries together are small beside the rows. */
function concatDictionaries(parts: readonly DictionaryVector[], type: SqlType, length: number): Vector | undefined {
  const starts = new Map<Vector, number>();
  let entryCount = 0;
  for (const { entries } of parts) {
    if (starts.has(entries)) continue;
    starts.set(entries, entryCount);
    entryCount += vectorLength(entries);
  }
  if (starts.size > 1 && (entryCount * 2 > length || numberArrayOf(type))) return undefined;
  const codes = new Int32Array(length);
  let at = 0;
  for (const { codes: own, entries } of parts) {
    const start = starts.get(entries)!;
    for (let i = 0; i < own.length; i++) codes[at++] = own[i] + start;
  }
  return { kind: "dictionary", codes, entries: concat([...starts.keys()], type) as BytesVector | ValueVector };
}

export function concat(vectors: readonly Vector[], type: SqlType): Vector {
  if (vectors.length === 1) return vectors[0];
  if (vectors.length === 0) return vectorOf([], type);
  const length = vectors.reduce((sum, vector) => sum + vectorLength(vector), 0);
  const coded = vectors.every((vector) => vector.kind === "dictionary") && concatDictionaries(vectors, type, length);
  if (coded) return coded;
  const parts = vectors.map((vector) => flatten(vector, type));
  if (parts.every((part) => part.kind === "numbers")) return concatNumbers(parts, type, length);
  if (parts.some((part) => part.kind === "bytes")) {
    return concatBytes(
      parts.map((part) => (part.kind === "bytes" ? part : bytesOf((part as ValueVector).data as string[]))),
      length,
    );
  }
  const data = new Array<Value>(length);
  let at = 0;
  for (const part of parts) for (const value of valuesOf(part, type)) data[at++] = value;
  return { kind: "values", data };
}

export function concatBatches(batches: readonly Batch[], types: readonly SqlType[]): Batch {
  return {
    length: batches.reduce((sum, batch) => sum + batch.length, 0),
    columns: types.map((type, column) =>
      concat(
        batches.map((batch) => batch.columns[column]),
        type,
      ),
    ),
  };
}
