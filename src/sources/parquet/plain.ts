// PLAIN values as vectors. The input may be scratch memory, so nothing here keeps a view of it.
import { vectorOf } from "../../batch/build.js";
import { viewOf } from "../../batch/take.js";
import type { BytesVector } from "../../batch/vector.js";
import { BINARY, LONG, STRING } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { MICROS_PER_DAY } from "../../values/datetime/index.js";
import { fitsLong, multiply } from "../../values/whole.js";
import { endedEarly } from "../columnar/byte-input.js";
import { rebase } from "../columnar/calendar.js";
import { prepareCall } from "../columnar/scratch.js";
import {
  exactWholes,
  fixedWidthBytes,
  type FlatVector,
  halfToNumber,
  mapValues,
  newDoubles,
  numbers,
  readLongs,
  readNanos,
  TWO_32,
  unpackBits,
} from "../columnar/vectors.js";
import type { LeafType } from "./leaf-types.js";
import { Physical } from "./thrift.js";

export const JULIAN_DAY_OF_1970 = 2_440_588;

function copyOf(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(Buffer.allocUnsafeSlow(bytes.length).buffer, 0, bytes.length);
  copy.set(bytes);
  return copy;
}

function readByteArrays(bytes: Uint8Array, count: number): BytesVector {
  const offsetBytes = 4 * (count + 1);
  const { kernels, from, end, output } = prepareCall(bytes, offsetBytes + bytes.length);
  const start = output.byteOffset;
  const size = kernels.byteArrays(from, end, start + 4, start + offsetBytes, start + offsetBytes);
  if (size < 0) throw endedEarly();
  const offsets = new Int32Array(output.buffer, start, count + 1).slice().fill(0, 0, 1);
  return { kind: "bytes", bytes: copyOf(output.subarray(offsetBytes, offsetBytes + size)), offsets, nulls: null };
}

/** Big-endian, in two's complement. */
function readDecimals({ bytes, offsets }: BytesVector): FlatVector {
  const data = newDoubles(offsets.length - 1);
  for (let i = 0; i < data.length; i++) {
    const end = offsets[i + 1];
    let at = offsets[i];
    let value = at < end ? (bytes[at++] << 24) >> 24 : 0;
    while (at < end) value = value * 256 + bytes[at++];
    // A negative sum may have been rounded just before it came back into the safe range.
    data[i] = value < -(2 ** 52) ? -Infinity : value;
  }
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return exactWholes(data, (i) =>
    BigInt.asIntN(8 * (offsets[i + 1] - offsets[i]), BigInt(`0x${buffer.toString("hex", offsets[i], offsets[i + 1])}`)),
  );
}

/** Nanoseconds into a day, then its Julian number. Spark lets the sum wrap, and so reads back all that it can write. */
function readInt96(view: DataView, count: number): FlatVector {
  const data = newDoubles(count);
  for (let i = 0; i < count; i++) {
    const nanos = view.getInt32(12 * i + 4, true) * TWO_32 + view.getUint32(12 * i, true);
    const midnight = (view.getInt32(12 * i + 8, true) - JULIAN_DAY_OF_1970) * MICROS_PER_DAY;
    data[i] =
      Math.abs(nanos) < 2 ** 52 && Math.abs(midnight) < 2 ** 53 ? midnight + Math.trunc(nanos / 1000) : Infinity;
  }
  return exactWholes(data, (i) => {
    const days = BigInt(view.getInt32(12 * i + 8, true) - JULIAN_DAY_OF_1970);
    return BigInt.asIntN(64, days * BigInt(MICROS_PER_DAY) + view.getBigInt64(12 * i, true) / 1000n);
  });
}

function readInt32(bytes: Uint8Array, count: number, { type, form }: LeafType): FlatVector {
  const { buffer } = copyOf(bytes);
  if (form === "unsigned") return numbers(new Float64Array(new Uint32Array(buffer, 0, count)));
  const data = new Int32Array(buffer, 0, count);
  if (type.kind === "byte") data.set(new Int8Array(data));
  if (type.kind === "short") data.set(new Int16Array(data));
  return numbers(type.kind === "decimal" || type.kind === "dayTime" ? new Float64Array(data) : data);
}

function millisToMicros(millis: FlatVector): FlatVector {
  if (millis.kind === "numbers") {
    const micros = (millis.data as Float64Array).map((value) => value * 1000);
    if (micros.every(Number.isSafeInteger)) return numbers(micros);
  }
  return mapValues(millis, LONG, LONG, (value: Whole) => {
    const micros = multiply(value, 1000);
    if (!fitsLong(micros)) throw new Error(`the timestamp of ${value} milliseconds is out of range.`);
    return micros;
  });
}

const uuidText = (bytes: Uint8Array): string =>
  Buffer.from(bytes)
    .toString("hex")
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");

function readFixed(bytes: Uint8Array, count: number, { type, width, form }: LeafType): FlatVector {
  const view = viewOf(bytes);
  if (type.kind === "decimal") return readDecimals(fixedWidthBytes(bytes, width, count));
  if (form === "uuid") return mapValues(fixedWidthBytes(bytes, width, count), BINARY, STRING, uuidText);
  if (type.kind === "float") return numbers(newDoubles(count).map((_, i) => halfToNumber(view.getUint16(2 * i, true))));
  if (type.kind !== "calendarInterval") return fixedWidthBytes(copyOf(bytes), width, count);
  const part = (i: number, at: number): number => view.getInt32(12 * i + at, true);
  const intervals = Array.from({ length: count }, (_, i) => ({
    months: part(i, 0),
    days: part(i, 4),
    micros: (part(i, 8) >>> 0) * 1000,
  }));
  return vectorOf(intervals, type) as FlatVector;
}

function readStored(input: Uint8Array, count: number, leaf: LeafType): FlatVector {
  const leastBytes =
    leaf.physical === Physical.boolean
      ? Math.ceil(count / 8)
      : count * (leaf.physical === Physical.bytes ? 4 : leaf.width);
  if (input.length < leastBytes) throw endedEarly();
  const bytes = input.subarray(0, leastBytes);
  switch (leaf.physical) {
    case Physical.boolean:
      return numbers(unpackBits(bytes, count));
    case Physical.int32:
      return readInt32(bytes, count, leaf);
    case Physical.int64:
      return leaf.form === "nanos"
        ? readNanos(viewOf(bytes), count)
        : readLongs(viewOf(bytes), count, leaf.form !== "unsigned");
    case Physical.int96:
      return readInt96(viewOf(bytes), count);
    case Physical.float:
      return numbers(new Float64Array(new Float32Array(copyOf(bytes).buffer, 0, count)));
    case Physical.double:
      return numbers(new Float64Array(copyOf(bytes).buffer, 0, count));
    case Physical.bytes:
      return leaf.type.kind === "decimal" ? readDecimals(readByteArrays(input, count)) : readByteArrays(input, count);
    default:
      return readFixed(bytes, count, leaf);
  }
}

export function readPlain(bytes: Uint8Array, count: number, leaf: LeafType): FlatVector {
  const stored = readStored(bytes, count, leaf);
  const values = leaf.form === "millis" ? millisToMicros(stored) : stored;
  return leaf.calendar ? rebase(values, leaf.type, leaf.calendar) : values;
}
