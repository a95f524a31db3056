import { flatten } from "../../batch/concat.js";
import { slice, takeEntries } from "../../batch/take.js";
import { type BytesVector, type ValueVector, type Vector, vectorLength } from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import { ByteKeys } from "../keys/byte-keys.js";
import { firstRows } from "../keys/key-table.js";

const TRIAL_ROWS = 4096;

/** Strings that repeat, as a dictionary with each of them once. Rows that are read many times repay the work. */
export function dictionaryEncode(vector: Vector, type: SqlType): Vector {
  const length = vectorLength(vector);
  if (type.kind !== "string" || length < TRIAL_ROWS) return vector;
  const keys = new ByteKeys(type);
  keys.ids(slice(vector, 0, TRIAL_ROWS), true);
  if (keys.size > TRIAL_ROWS * 0.95) return vector;
  const codes = keys.ids(vector, true);
  if (keys.size * 3 > length) return vector;
  const entries = takeEntries(flatten(vector, type) as BytesVector | ValueVector, firstRows(codes, 0, keys.size));
  return { kind: "dictionary", codes, entries };
}
