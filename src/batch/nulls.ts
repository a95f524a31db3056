import { takeEntries } from "./take.js";
import type { NullMask, Vector } from "./vector.js";

/** Which rows of any form of vector are null. */
export function nullsOf(vector: Vector): NullMask {
  if (vector.kind === "values") {
    return vector.data.includes(null) ? Uint8Array.from(vector.data, (value) => Number(value === null)) : null;
  }
  if (vector.kind !== "dictionary") return vector.nulls;
  const { codes, entries } = vector;
  if (entries.kind === "values") return nullsOf(takeEntries(entries, codes));
  const { nulls } = entries;
  return nulls && Uint8Array.from(codes, (code) => nulls[code]);
}
