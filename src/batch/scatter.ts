// Moves row `i` to `places[i]`. Where the places run in a few streams, as in a shuffle, this reads each row's memory
// once, and gathering the streams one by one would read it once for each. One loop for each array class, as in take.ts.
import type { Value } from "../types/value.js";
import { copyBytes, viewOf } from "./take.js";
import type { Batch, BytesVector, NumberArray, Vector } from "./vector.js";

function scatterInts(data: Int32Array, places: Int32Array): Int32Array {
  const moved = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) moved[places[i]] = data[i];
  return moved;
}

function scatterDoubles(data: Float64Array, places: Int32Array): Float64Array {
  const moved = new Float64Array(places.length);
  for (let i = 0; i < places.length; i++) moved[places[i]] = data[i];
  return moved;
}

function scatterFlags(data: Uint8Array, places: Int32Array): Uint8Array {
  const moved = new Uint8Array(places.length);
  for (let i = 0; i < places.length; i++) moved[places[i]] = data[i];
  return moved;
}

function scatterNumbers(data: NumberArray, places: Int32Array): NumberArray {
  if (data instanceof Float64Array) return scatterDoubles(data, places);
  return data instanceof Int32Array ? scatterInts(data, places) : scatterFlags(data, places);
}

function scatterBytes({ bytes, offsets, nulls }: BytesVector, places: Int32Array): BytesVector {
  const ends = new Int32Array(places.length + 1);
  for (let i = 0; i < places.length; i++) ends[places[i] + 1] = offsets[i + 1] - offsets[i];
  for (let i = 0; i < places.length; i++) ends[i + 1] += ends[i];
  const moved = new Uint8Array(ends[places.length]);
  const [source, target] = [viewOf(bytes), viewOf(moved)];
  for (let i = 0; i < places.length; i++) copyBytes(source, offsets[i], offsets[i + 1], target, ends[places[i]]);
  return { kind: "bytes", bytes: moved, offsets: ends, nulls: nulls && scatterFlags(nulls, places) };
}

function scatter(vector: Vector, places: Int32Array): Vector {
  switch (vector.kind) {
    case "numbers": {
      const { data, nulls } = vector;
      return { kind: "numbers", data: scatterNumbers(data, places), nulls: nulls && scatterFlags(nulls, places) };
    }
    case "bytes":
      return scatterBytes(vector, places);
    case "dictionary":
      return { ...vector, codes: scatterInts(vector.codes, places) };
    case "values": {
      const data = new Array<Value>(places.length);
      for (let i = 0; i < places.length; i++) data[places[i]] = vector.data[i];
      return { kind: "values", data };
    }
  }
}

/** The rows in order of their partitions. Those of partition `k` are from `starts[k]` up to `starts[k + 1]`. */
export function byPartition(batch: Batch, partitions: Int32Array, count: number): { rows: Batch; starts: Int32Array } {
  const starts = new Int32Array(count + 2);
  for (let row = 0; row < partitions.length; row++) starts[partitions[row] + 2]++;
  for (let at = 2; at < starts.length; at++) starts[at] += starts[at - 1];
  const places = new Int32Array(partitions.length);
  for (let row = 0; row < partitions.length; row++) places[row] = starts[partitions[row] + 1]++;
  return { rows: { length: batch.length, columns: batch.columns.map((vector) => scatter(vector, places)) }, starts };
}
