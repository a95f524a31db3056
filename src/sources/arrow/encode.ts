import { nullsOf } from "../../batch/nulls.js";
import { valuesOf } from "../../batch/read.js";
import { viewOf } from "../../batch/take.js";
import { type Batch, type NullMask, type Vector, vectorLength } from "../../batch/vector.js";
import { SparkError } from "../../types/errors.js";
import type { SqlType } from "../../types/sql-type.js";
import type { CalendarIntervalValue } from "../../types/value.js";
import type { Compress } from "../columnar/codecs/index.js";
import { bytesIn, numbersIn } from "../columnar/forms.js";
import { checkWrittenSize } from "../columnar/limits.js";
import { itemsOf, membersOf } from "../columnar/nested.js";
import { asBytes, packBits, writeLongs } from "../columnar/vectors.js";
import { messageHead, MessageKind } from "./messages.js";

const NO_BYTES = new Uint8Array();

function intervalsOf(values: readonly (CalendarIntervalValue | null)[]): Uint8Array {
  const bytes = new Uint8Array(16 * values.length);
  const view = viewOf(bytes);
  values.forEach((value, i) => {
    if (!value) return;
    const nanos = BigInt(value.micros) * 1000n;
    if (nanos !== BigInt.asIntN(64, nanos))
      throw new SparkError("DATETIME_OVERFLOW", `Arrow cannot hold an interval of ${value.micros} microseconds.`);
    view.setInt32(16 * i, value.months, true);
    view.setInt32(16 * i + 4, value.days, true);
    view.setBigInt64(16 * i + 8, nanos, true);
  });
  return bytes;
}

function fixedWidthValues(vector: Vector, type: SqlType): ArrayBufferView {
  if (type.kind === "calendarInterval") return intervalsOf(valuesOf(vector, type) as (CalendarIntervalValue | null)[]);
  const data = numbersIn(vector, type);
  const small = data as ArrayLike<number>;
  switch (type.kind) {
    case "boolean":
      return packBits(small);
    case "byte":
      return new Int8Array(small);
    case "short":
      return new Int16Array(small);
    case "int":
    case "date":
    case "yearMonth":
      return data instanceof Int32Array ? data : new Int32Array(small);
    case "float":
      return new Float32Array(small);
    case "double":
      return data instanceof Float64Array ? data : new Float64Array(small);
    default:
      return writeLongs(data, type.kind === "decimal" ? 16 : 8);
  }
}

function countNulls(nulls: NullMask): number {
  let count = 0;
  if (nulls) for (let i = 0; i < nulls.length; i++) count += nulls[i];
  return count;
}

/** The arrays of a record batch and their buffers, depth first. */
class Body {
  readonly nodes: [length: number, nulls: number][] = [];
  readonly buffers: ArrayBufferView[] = [];

  private addNode(length: number, nulls: NullMask): void {
    const count = countNulls(nulls);
    this.nodes.push([length, count]);
    this.buffers.push(count === 0 ? NO_BYTES : packBits(nulls!).map((bits) => ~bits));
  }

  /** Arrow's C++ library refuses nulls in a member that is not nullable, even the `inherited` ones of its struct. */
  add(vector: Vector, type: SqlType, inherited = 0): void {
    const length = vectorLength(vector);
    if (type.kind === "null") return void this.nodes.push([length, length]);
    const nulls = nullsOf(vector);
    this.addNode(length, countNulls(nulls) === inherited ? null : nulls);
    if (type.kind === "string" || type.kind === "binary") {
      const { bytes, offsets } = bytesIn(vector, type);
      const start = offsets[0];
      this.buffers.push(
        start === 0 ? offsets : offsets.map((offset) => offset - start),
        bytes.subarray(start, offsets[length]),
      );
    } else if (type.kind === "struct") {
      membersOf(vector, type).forEach((member, i) =>
        this.add(member, type.fields[i].type, type.fields[i].nullable ? 0 : countNulls(nulls)),
      );
    } else if (type.kind === "array" || type.kind === "map") {
      const { offsets, parts } = itemsOf(vector, type);
      this.buffers.push(offsets);
      if (type.kind === "map") this.addNode(offsets[length], null);
      for (const part of parts) this.add(part.vector, part.type);
    } else this.buffers.push(fixedWidthValues(vector, type));
  }
}

export interface BodyCompression {
  readonly id: number;
  readonly compress: Compress;
}

function pack(bytes: Uint8Array, compress: Compress): Uint8Array {
  checkWrittenSize(bytes.length);
  const packed = compress(bytes);
  const isSmaller = packed.length < bytes.length;
  return Buffer.concat([writeLongs([isSmaller ? bytes.length : -1], 8), isSmaller ? packed : bytes]);
}

/** A record batch's message. */
export function encodeRecords(
  batch: Batch,
  types: readonly SqlType[],
  compression?: BodyCompression,
): { readonly head: Uint8Array; readonly body: Uint8Array } {
  const arrays = new Body();
  batch.columns.forEach((vector, column) => arrays.add(vector, types[column]));
  const buffers = arrays.buffers
    .map(asBytes)
    .map((bytes) => (compression && bytes.length > 0 ? pack(bytes, compression.compress) : bytes));
  let size = 0;
  const regions = buffers.map(({ length }) => {
    const offset = size;
    size += Math.ceil(length / 8) * 8;
    return [offset, length];
  });
  const body = new Uint8Array(size);
  buffers.forEach((bytes, i) => body.set(bytes, regions[i][0]));
  const header = [batch.length, { structs: arrays.nodes }, { structs: regions }, compression && [compression.id]];
  return { head: messageHead(MessageKind.records, header, size), body };
}
