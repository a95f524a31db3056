import { deserialize, serialize } from "node:v8";
import { bytesOf } from "../../batch/build.js";
import type { Batch, BytesVector, NumberArrayClass, ValueVector, Vector } from "../../batch/vector.js";
import { isPlainData } from "../../closures/index.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";

/*
 * A packed batch is one buffer, so that it moves to a thread or a file in one step and is read in place. It is a list
 * of sections, each an 8-byte head (tag, byte length) and its bytes, padded to 8. It never outlives the process.
 */
const TAG = { flags: 0, ints: 1, doubles: 2, bytes: 3, cloned: 4, dictionary: 5, nulls: 6 };
const NUMBER_ARRAYS: readonly NumberArrayClass[] = [Uint8Array, Int32Array, Float64Array];

type Section = readonly [tag: number, content: ArrayBufferView];

const padded = (size: number): number => Math.ceil(size / 8) * 8;
const asBytes = (view: ArrayBufferView): Uint8Array => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/** False if the vector holds JavaScript values that a copy would change. */
function addSections(vector: Vector, type: SqlType, sections: Section[]): boolean {
  if (vector.kind === "dictionary") {
    sections.push([TAG.dictionary, vector.codes]);
    return addSections(vector.entries, type, sections);
  }
  if (vector.kind === "values") {
    if (type.kind === "string" || type.kind === "binary")
      return addSections(bytesOf(vector.data as string[]), type, sections);
    if (type.kind === "object" && !vector.data.every((value) => isPlainData(value))) return false;
    sections.push([TAG.cloned, serialize(vector.data)]);
    return true;
  }
  if (vector.nulls) sections.push([TAG.nulls, vector.nulls]);
  if (vector.kind === "numbers") {
    sections.push([NUMBER_ARRAYS.findIndex((NumberArray) => vector.data instanceof NumberArray), vector.data]);
  } else {
    const { offsets, bytes } = vector;
    const start = offsets[0];
    sections.push([TAG.bytes, start === 0 ? offsets : offsets.map((offset) => offset - start)]);
    sections.push([TAG.flags, bytes.subarray(start, offsets[offsets.length - 1])]);
  }
  return true;
}

/** Undefined if the batch holds JavaScript values that are more than plain data. */
export function packBatch(batch: Batch, types: readonly SqlType[], isShared: boolean): ArrayBufferLike | undefined {
  const sections: Section[] = [];
  if (!batch.columns.every((vector, column) => addSections(vector, types[column], sections))) return undefined;
  const size = sections.reduce((sum, [, content]) => sum + 8 + padded(content.byteLength), 0);
  const buffer = isShared ? new SharedArrayBuffer(size) : new ArrayBuffer(size);
  const [bytes, heads] = [new Uint8Array(buffer), new Uint32Array(buffer)];
  let at = 0;
  for (const [tag, content] of sections) {
    heads[at / 4] = tag;
    heads[at / 4 + 1] = content.byteLength;
    bytes.set(asBytes(content), at + 8);
    at += 8 + padded(content.byteLength);
  }
  return buffer;
}

/** The wanted columns, or all, as views of the buffer. */
export function unpackBatch(buffer: ArrayBufferLike, length: number, wanted?: readonly number[]): Batch {
  const heads = new Uint32Array(buffer);
  let at = 0;
  const next = <A>(View: {
    new (buffer: ArrayBuffer, at: number, length: number): A;
    BYTES_PER_ELEMENT: number;
  }): A => {
    const [start, size] = [at + 8, heads[at / 4 + 1]];
    at = start + padded(size);
    return new View(buffer as ArrayBuffer, start, size / View.BYTES_PER_ELEMENT);
  };
  const vector = (isWanted: boolean): Vector => {
    const nulls = heads[at / 4] === TAG.nulls ? next(Uint8Array) : null;
    const tag = heads[at / 4];
    if (tag === TAG.dictionary)
      return { kind: "dictionary", codes: next(Int32Array), entries: vector(isWanted) as BytesVector | ValueVector };
    if (tag === TAG.bytes) return { kind: "bytes", offsets: next(Int32Array), bytes: next(Uint8Array), nulls };
    if (tag !== TAG.cloned)
      return { kind: "numbers", data: next(NUMBER_ARRAYS[tag] as Float64ArrayConstructor), nulls };
    const cloned = next(Uint8Array);
    // Typed arrays inside it come back as views of what is deserialized, which a user may then change.
    return { kind: "values", data: isWanted ? (deserialize(cloned.slice()) as Value[]) : [] };
  };
  const columns: Vector[] = [];
  while (at < buffer.byteLength) columns.push(vector(wanted?.includes(columns.length) ?? true));
  return { length, columns: wanted ? wanted.map((column) => columns[column]) : columns };
}
