import { isFloating, isWhole, type SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";

/** The rows that a source aims to put in a batch: few enough for a pipeline's columns to stay in the CPU's cache. */
export const BATCH_ROWS = 8192;

/** Some rows, by column. Every vector has exactly `length` entries, and none is changed once it is in a batch. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Vector[];
}

/** Any type may come as `values` or `dictionary`, so whatever reads a vector must take each form. */
export type Vector = NumberVector | BytesVector | ValueVector | DictionaryVector;

/** One byte a row, 1 for null; absent when no row is null. A byte is tested and gathered faster than a bit. */
export type NullMask = Uint8Array | null;

export type NumberArray = Uint8Array | Int32Array | Float64Array;

/** In the array that `numberArrayOf` gives for the type. A column with a bigint in it is a `ValueVector`. */
export interface NumberVector {
  readonly kind: "numbers";
  readonly data: NumberArray;
  readonly nulls: NullMask;
}

/** Strings as UTF-8, or binary. Row `i` is `bytes` from `offsets[i]` up to `offsets[i + 1]`. */
export interface BytesVector {
  readonly kind: "bytes";
  readonly bytes: Uint8Array;
  readonly offsets: Int32Array;
  readonly nulls: NullMask;
}

/** Engine values as they are, with null for NULL. */
export interface ValueVector {
  readonly kind: "values";
  readonly data: readonly Value[];
}

/**
 * Row `i` is entry `codes[i]` of `entries`, which may be null and may repeat. Work is remembered for each entry
 * by the identity of `entries`, so batches should share that object for as long as they can.
 */
export interface DictionaryVector {
  readonly kind: "dictionary";
  readonly codes: Int32Array;
  readonly entries: BytesVector | ValueVector;
}

export type NumberArrayClass = Uint8ArrayConstructor | Int32ArrayConstructor | Float64ArrayConstructor;

/** The typed array that holds a type, if one does. Booleans are 0 and 1. */
export function numberArrayOf(type: SqlType): NumberArrayClass | undefined {
  switch (type.kind) {
    case "boolean":
      return Uint8Array;
    case "byte":
    case "short":
    case "int":
    case "date":
    case "yearMonth":
      return Int32Array;
    default:
      return isFloating(type) || isWhole(type) ? Float64Array : undefined;
  }
}

export function vectorLength(vector: Vector): number {
  if (vector.kind === "bytes") return vector.offsets.length - 1;
  return vector.kind === "dictionary" ? vector.codes.length : vector.data.length;
}
