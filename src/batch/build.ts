import type { SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import { type Batch, type BytesVector, type NullMask, numberArrayOf, type Vector } from "./vector.js";

/** The best vector for engine values. It may keep the array. */
export function vectorOf(values: readonly Value[], type: SqlType): Vector {
  const NumberArray = numberArrayOf(type);
  if (!NumberArray) return { kind: "values", data: values };
  const data = new NumberArray(values.length);
  let nulls: NullMask = null;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === null) (nulls ??= new Uint8Array(values.length))[i] = 1;
    else if (typeof value === "bigint") return { kind: "values", data: values };
    else data[i] = value as number;
  }
  return { kind: "numbers", data, nulls };
}

export function constantVector(value: Value, type: SqlType, length: number): Vector {
  const NumberArray = numberArrayOf(type);
  if (!NumberArray || typeof value === "bigint") {
    return { kind: "dictionary", codes: new Int32Array(length), entries: { kind: "values", data: [value] } };
  }
  const data = new NumberArray(length);
  if (value === null) return { kind: "numbers", data, nulls: new Uint8Array(length).fill(1) };
  return { kind: "numbers", data: data.fill(Number(value)), nulls: null };
}

export function batchOfRows(rows: readonly (readonly Value[])[], types: readonly SqlType[]): Batch {
  const columns = types.map((type, column) =>
    vectorOf(
      rows.map((row) => row[column]),
      type,
    ),
  );
  return { length: rows.length, columns };
}

/** Strings or binary values as bytes. */
export function bytesOf(values: readonly (string | Uint8Array | null)[]): BytesVector {
  const offsets = new Int32Array(values.length + 1);
  let nulls: NullMask = null;
  let units = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === null) (nulls ??= new Uint8Array(values.length))[i] = 1;
    else units += value.length;
    offsets[i + 1] = units;
  }
  const isText = typeof values.find((value) => value !== null) === "string";
  if (!isText)
    return {
      kind: "bytes",
      bytes: Buffer.concat(values.filter((value) => value !== null) as Uint8Array[]),
      offsets,
      nulls,
    };

  // One native call for the whole column. The offsets already hold if it is all ASCII.
  const bytes = Buffer.from(values.join(""));
  if (bytes.length === units) return { kind: "bytes", bytes, offsets, nulls };
  const wide = Buffer.allocUnsafe(units * 3);
  for (let i = 0; i < values.length; i++)
    offsets[i + 1] = offsets[i] + wide.write((values[i] as string | null) ?? "", offsets[i]);
  return { kind: "bytes", bytes: wide.subarray(0, offsets[values.length]), offsets, nulls };
}
