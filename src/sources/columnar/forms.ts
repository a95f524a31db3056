// A vector of any form, in the one form that a writer takes.
import { bytesOf, vectorOf } from "../../batch/build.js";
import { nullsOf } from "../../batch/nulls.js";
import { valuesOf } from "../../batch/read.js";
import { take, takeEntries } from "../../batch/take.js";
import type { BytesVector, NullMask, Vector } from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";

/** Booleans are 0 and 1. What a null row holds means nothing. */
export function numbersIn(vector: Vector, type: SqlType): ArrayLike<Whole> {
  const best = vector.kind === "numbers" ? vector : vectorOf(valuesOf(vector, type), type);
  return best.kind === "numbers" ? best.data : valuesOf(best, type).map((value) => (value ?? 0) as Whole);
}

export function bytesIn(vector: Vector, type: SqlType): BytesVector {
  const flat = vector.kind === "dictionary" ? takeEntries(vector.entries, vector.codes) : vector;
  return flat.kind === "bytes" ? flat : bytesOf(valuesOf(flat, type) as (string | Uint8Array | null)[]);
}

/** The rows that are not null, and which were. */
export function withoutNulls(vector: Vector): { readonly dense: Vector; readonly nulls: NullMask } {
  const nulls = nullsOf(vector);
  if (!nulls?.includes(1)) return { dense: vector, nulls: null };
  const rows = new Int32Array(nulls.length);
  let count = 0;
  for (let row = 0; row < nulls.length; row++) if (nulls[row] === 0) rows[count++] = row;
  return { dense: take(vector, rows.subarray(0, count)), nulls };
}
