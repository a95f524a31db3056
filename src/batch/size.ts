import { type Batch, type Vector, vectorLength } from "./vector.js";

const SAMPLES = 8;
const MAX_DEPTH = 5;

/** The heap that a list's items take, judged from a few of them. */
export function roughListSize(items: ArrayLike<unknown>, depth = 0): number {
  const step = Math.ceil(items.length / SAMPLES);
  let size = 0;
  for (let i = 0; i < items.length; i += step)
    size += roughSize(items[i], depth + 1) * Math.min(step, items.length - i);
  return size;
}

function roughSize(value: unknown, depth: number): number {
  if (typeof value === "string") return 24 + value.length;
  if (typeof value !== "object" || value === null || depth > MAX_DEPTH) return typeof value === "bigint" ? 32 : 8;
  if (ArrayBuffer.isView(value)) return 96 + value.byteLength;
  if (Array.isArray(value)) return 40 + roughListSize(value, depth);
  if (value instanceof Map || value instanceof Set)
    return 160 + value.size * roughSize(value.entries().next().value, depth + 1);
  return 40 + roughListSize(Object.values(value), depth);
}

/** The memory that the vector's rows take once they are compacted. */
function vectorSize(vector: Vector): number {
  switch (vector.kind) {
    case "numbers":
      return vector.data.byteLength + (vector.nulls?.length ?? 0);
    case "bytes":
      return vector.offsets[vector.offsets.length - 1] - vector.offsets[0] + vector.offsets.byteLength;
    case "values":
      return roughListSize(vector.data);
    case "dictionary": {
      const used = Math.min(1, vector.codes.length / Math.max(1, vectorLength(vector.entries)));
      return vector.codes.byteLength + Math.ceil(vectorSize(vector.entries) * used);
    }
  }
}

export const batchSize = (batch: Batch): number => batch.columns.reduce((sum, vector) => sum + vectorSize(vector), 0);
