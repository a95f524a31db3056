// Arrays whose values all have one width, as vectors with no regard to nulls.
import { type DataType, DateUnit, IntervalUnit, Precision, TimeUnit, Type } from "@uwdata/flechette";
import { viewOf } from "../../batch/take.js";
import type { NumberVector, ValueVector } from "../../batch/vector.js";
import { toWhole, type Whole } from "../../types/value.js";
import { floorUnits } from "../../values/datetime/index.js";
import { endedEarly } from "../columnar/byte-input.js";
import {
  exactWholes,
  fixedWidthBytes,
  type FlatVector,
  halfToNumber,
  newDoubles,
  numbers,
  readLongs,
  readNanos,
  TWO_32,
  unpackBits,
} from "../columnar/vectors.js";
import { damagedMetadata } from "./flatbuffer.js";

const MILLIS_PER_DAY = 86_400_000;

export function firstBytes(bytes: Uint8Array, length: number): Uint8Array {
  if (!(length >= 0 && length <= bytes.length)) throw endedEarly();
  return bytes.subarray(0, length);
}

interface ArrayClass<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
}

/** A view where the bytes are aligned for one, and otherwise a copy. */
export function typed<T>(Class: ArrayClass<T>, bytes: Uint8Array, count: number): T {
  const used = firstBytes(bytes, count * Class.BYTES_PER_ELEMENT);
  const aligned = used.byteOffset % Class.BYTES_PER_ELEMENT === 0 ? used : new Uint8Array(used);
  return new Class(aligned.buffer as ArrayBuffer, aligned.byteOffset, count);
}

export const readBits = (bytes: Uint8Array, count: number): Uint8Array =>
  unpackBits(firstBytes(bytes, Math.ceil(count / 8)), count);

type Integers = NumberVector | ValueVector;

export function readIntegers(bytes: Uint8Array, count: number, bits: number, isSigned = true): Integers {
  if (bits === 64) return readLongs(viewOf(firstBytes(bytes, 8 * count)), count, isSigned);
  if (bits === 32)
    return numbers(isSigned ? typed(Int32Array, bytes, count) : new Float64Array(typed(Uint32Array, bytes, count)));
  const Class: ArrayClass<ArrayLike<number>> =
    bits === 16 ? (isSigned ? Int16Array : Uint16Array) : isSigned ? Int8Array : Uint8Array;
  return numbers(new Int32Array(typed(Class, bytes, count)));
}

function readDecimals(bytes: Uint8Array, count: number, bits: number): Integers {
  if (bits === 32) return numbers(new Float64Array(typed(Int32Array, bytes, count)));
  const [width, view] = [bits / 8, viewOf(firstBytes(bytes, (count * bits) / 8))];
  const rough = newDoubles(count);
  for (let i = 0, at = 0; i < count; i++, at += width) {
    const high = view.getInt32(at + 4, true);
    rough[i] = high * TWO_32 + view.getUint32(at, true);
    for (let word = 8; word < width; word += 4) if (view.getInt32(at + word, true) !== high >> 31) rough[i] = Infinity;
  }
  return exactWholes(rough, (i) => {
    let value = 0n;
    for (let at = (i + 1) * width - 8; at >= i * width; at -= 8) value = (value << 64n) | view.getBigUint64(at, true);
    return BigInt.asIntN(bits, value);
  });
}

function readMicros(bytes: Uint8Array, count: number, unit: number, bits = 64): Integers {
  if (unit === TimeUnit.NANOSECOND) return readNanos(viewOf(firstBytes(bytes, 8 * count)), count);
  const stored = readIntegers(bytes, count, bits);
  if (unit === TimeUnit.MICROSECOND) return stored;
  const [data, factor] = [stored.data as ArrayLike<Whole>, unit === TimeUnit.SECOND ? 1e6 : 1e3];
  const rough = newDoubles(count);
  for (let i = 0; i < count; i++) rough[i] = Number(data[i]) * factor;
  return exactWholes(rough, (i) => BigInt(data[i]) * BigInt(factor));
}

function readIntervals(bytes: Uint8Array, count: number, unit: number): FlatVector {
  if (unit === IntervalUnit.YEAR_MONTH) return readIntegers(bytes, count, 32);
  const hasMonths = unit === IntervalUnit.MONTH_DAY_NANO;
  const words = typed(Int32Array, bytes, count * (hasMonths ? 4 : 2));
  const view = viewOf(bytes);
  const data = Array.from({ length: count }, (_, i) =>
    hasMonths
      ? { months: words[4 * i], days: words[4 * i + 1], micros: toWhole(view.getBigInt64(16 * i + 8, true) / 1000n) }
      : { months: 0, days: words[2 * i], micros: words[2 * i + 1] * 1000 },
  );
  return { kind: "values", data };
}

function readFloats(bytes: Uint8Array, count: number, precision: number): Float64Array {
  if (precision === Precision.DOUBLE) return typed(Float64Array, bytes, count);
  if (precision === Precision.SINGLE) return new Float64Array(typed(Float32Array, bytes, count));
  return Float64Array.from(typed(Uint16Array, bytes, count), halfToNumber);
}

export function decodeFlat(type: DataType, bytes: Uint8Array, count: number): FlatVector {
  switch (type.typeId) {
    case Type.Bool:
      return numbers(readBits(bytes, count));
    case Type.Int:
      return readIntegers(bytes, count, type.bitWidth, type.signed);
    case Type.Float:
      return numbers(readFloats(bytes, count, type.precision));
    case Type.Decimal:
      return readDecimals(bytes, count, type.bitWidth);
    case Type.Time:
      return readMicros(bytes, count, type.unit, type.bitWidth);
    case Type.Timestamp:
    case Type.Duration:
      return readMicros(bytes, count, type.unit);
    case Type.Interval:
      return readIntervals(bytes, count, type.unit);
    case Type.FixedSizeBinary:
      return fixedWidthBytes(firstBytes(bytes, count * type.stride), type.stride, count);
    case Type.Date: {
      if (type.unit === DateUnit.DAY) return readIntegers(bytes, count, 32);
      const millis = readIntegers(bytes, count, 64).data as ArrayLike<Whole>;
      return numbers(Int32Array.from(millis, (value) => floorUnits(value, MILLIS_PER_DAY)));
    }
    default:
      throw damagedMetadata();
  }
}
