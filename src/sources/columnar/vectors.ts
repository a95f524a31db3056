// What readers and writers of columns do to vectors.
import { vectorOf } from "../../batch/build.js";
import { valuesOf } from "../../batch/read.js";
import type { BytesVector, NumberArray, NumberVector, ValueVector, Vector } from "../../batch/vector.js";
import { vectorLength } from "../../batch/vector.js";
import { type SqlType, typeName } from "../../types/sql-type.js";
import { toWhole, type Value, type Whole } from "../../types/value.js";

export type FlatVector = NumberVector | BytesVector | ValueVector;
export type Entries = BytesVector | ValueVector;

export const TWO_32 = 2 ** 32;

export const numbers = (data: NumberArray): NumberVector => ({ kind: "numbers", data, nulls: null });

/** Not cleared, which saves a pass over it: the caller sets every entry. */
export const newDoubles = (length: number): Float64Array =>
  new Float64Array(Buffer.allocUnsafeSlow(length * 8).buffer, 0, length);
export const newInts = (length: number): Int32Array =>
  new Int32Array(Buffer.allocUnsafeSlow(length * 4).buffer, 0, length);

/** Integers that were computed as doubles. Those that came out too large to be exact are computed again. */
export function exactWholes(rough: Float64Array, exact: (index: number) => bigint): NumberVector | ValueVector {
  let index = 0;
  while (index < rough.length && Math.abs(rough[index]) <= Number.MAX_SAFE_INTEGER) index++;
  if (index === rough.length) return numbers(rough);
  const data = new Array<Whole>(rough.length);
  for (let i = 0; i < rough.length; i++)
    data[i] = Math.abs(rough[i]) <= Number.MAX_SAFE_INTEGER ? rough[i] : toWhole(exact(i));
  return { kind: "values", data };
}

/** Little-endian 64-bit integers. */
export function readLongs(view: DataView, count: number, isSigned = true): NumberVector | ValueVector {
  const data = newDoubles(count);
  let large = 0;
  for (let i = 0; i < count; i++) {
    const high = view.getInt32(8 * i + 4, true);
    data[i] = high * TWO_32 + view.getUint32(8 * i, true);
    large |= isSigned ? high ^ (high >> 31) : high;
  }
  if (large >>> 20 === 0) return numbers(data);
  if (isSigned) return exactWholes(data, (i) => view.getBigInt64(8 * i, true));
  return exactWholes(
    data.map((value) => (value < 0 ? Infinity : value)),
    (i) => view.getBigUint64(8 * i, true),
  );
}

/** Little-endian 64-bit nanoseconds, rounded down to microseconds. */
export function readNanos(view: DataView, count: number): NumberVector | ValueVector {
  const data = newDoubles(count);
  for (let i = 0; i < count; i++) {
    // Long division, a half at a time.
    const high = view.getInt32(8 * i + 4, true);
    const quotient = Math.floor(high / 1000);
    data[i] = quotient * TWO_32 + Math.floor(((high - quotient * 1000) * TWO_32 + view.getUint32(8 * i, true)) / 1000);
  }
  return exactWholes(data, (i) => {
    const nanos = view.getBigInt64(8 * i, true);
    return (nanos < 0n ? nanos - 999n : nanos) / 1000n;
  });
}

/** Refuses a value that is too large for its type: a decimal's digits, or else 64 bits. */
export function checkWholes<V extends FlatVector>(vector: V, type: SqlType): V {
  const isDecimal = type.kind === "decimal";
  if (vector.kind === "bytes" || (vector.kind === "numbers" && !isDecimal)) return vector;
  const exact = isDecimal ? 10n ** BigInt(type.precision) : 2n ** 63n;
  const [least, limit] = [toWhole(isDecimal ? 1n - exact : -exact), toWhole(exact)];
  const [data, nulls] = [vector.data as ArrayLike<Whole | null>, vector.kind === "numbers" ? vector.nulls : null];
  if (vector.kind === "numbers" && typeof limit === "bigint") return vector;
  for (let i = 0; i < data.length; i++) {
    const value = data[i];
    if (value !== null && (value >= limit || value < least) && !nulls?.[i])
      throw new Error(`it has a value that is too large for ${typeName(type)}.`);
  }
  return vector;
}

export function setLong(view: DataView, at: number, value: Whole): void {
  if (typeof value === "bigint") return view.setBigInt64(at, value, true);
  view.setInt32(at, value | 0, true);
  view.setInt32(at + 4, Math.floor(value / TWO_32), true);
}

/** IEEE 754's 16-bit float. */
export function halfToNumber(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

/** Values of one width that lie side by side. */
export function fixedWidthBytes(bytes: Uint8Array, width: number, count: number): BytesVector {
  const offsets = newInts(count + 1);
  for (let i = 0; i <= count; i++) offsets[i] = i * width;
  return { kind: "bytes", bytes, offsets, nulls: null };
}

/** One byte for each bit, lowest bit first. */
export function unpackBits(bytes: Uint8Array, count: number): Uint8Array {
  const flags = new Uint8Array(count);
  for (let i = 0; i < count; i++) flags[i] = (bytes[i >> 3] >> (i & 7)) & 1;
  return flags;
}

export function packBits(flags: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array((flags.length + 7) >> 3);
  for (let i = 0; i < flags.length; i++) bytes[i >> 3] |= flags[i] << (i & 7);
  return bytes;
}

export function mapValues(vector: Vector, from: SqlType, to: SqlType, change: (value: never) => Value): FlatVector {
  const values = valuesOf(vector, from).map((value) => (value === null ? null : change(value as never)));
  return vectorOf(values, to) as FlatVector;
}

export const badCode = (): Error => new Error("a value refers to an entry that its dictionary does not have.");

export function checkCodes(codes: Int32Array, size: number): Int32Array {
  let outside = 0;
  for (let i = 0; i < codes.length; i++) outside |= codes[i] | (size - 1 - codes[i]);
  if (outside < 0) throw badCode();
  return codes;
}

const withNull = new WeakMap<Entries, Entries>();

/** The entries, and a null after them. It is the same object each time. */
function entriesWithNull(entries: Entries): Entries {
  let extended = withNull.get(entries);
  if (extended) return extended;
  if (entries.kind === "values") extended = { kind: "values", data: [...entries.data, null] };
  else {
    const size = vectorLength(entries);
    const [offsets, nulls] = [new Int32Array(size + 2), new Uint8Array(size + 1)];
    offsets.set(entries.offsets);
    nulls.set(entries.nulls ?? []);
    [offsets[size + 1], nulls[size]] = [offsets[size], 1];
    extended = { kind: "bytes", bytes: entries.bytes, offsets, nulls };
  }
  withNull.set(entries, extended);
  return extended;
}

function spread<T extends NumberArray | Value[]>(dense: ArrayLike<T[number]>, nulls: Uint8Array, into: T): T {
  for (let row = 0, next = 0; row < nulls.length; row++) if (nulls[row] === 0) into[row] = dense[next++];
  return into;
}

/** Puts the values of the rows that are not null in their places. */
export function spreadOverNulls(dense: Vector, nulls: Uint8Array): Vector {
  const { length } = nulls;
  const allNulls = "nulls" in dense && dense.nulls ? spread(dense.nulls, nulls, nulls.slice()) : nulls;
  switch (dense.kind) {
    case "numbers":
      return {
        kind: "numbers",
        data: spread(dense.data, nulls, new (dense.data.constructor as Float64ArrayConstructor)(length)),
        nulls: allNulls,
      };
    case "values":
      return { kind: "values", data: spread(dense.data, nulls, new Array<Value>(length).fill(null)) };
    case "dictionary": {
      const codes = spread(dense.codes, nulls, newInts(length).fill(vectorLength(dense.entries)));
      return { kind: "dictionary", codes, entries: entriesWithNull(dense.entries) };
    }
    case "bytes": {
      const offsets = newInts(length + 1);
      offsets[0] = dense.offsets[0];
      for (let row = 0, next = 0; row < length; row++) offsets[row + 1] = dense.offsets[(next += 1 - nulls[row])];
      return { kind: "bytes", bytes: dense.bytes, offsets, nulls: allNulls };
    }
  }
}

/** Little-endian integers of 8 or 16 bytes. */
export function writeLongs(data: ArrayLike<Whole>, width: 8 | 16 = 8): Uint8Array {
  const bytes = new Uint8Array(width * data.length);
  const view = new DataView(bytes.buffer);
  for (let i = 0; i < data.length; i++) {
    const value = data[i];
    setLong(view, width * i, value);
    if (width === 16) setLong(view, width * i + 8, typeof value === "bigint" ? value >> 64n : value < 0 ? -1 : 0);
  }
  return bytes;
}

export const asBytes = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);
