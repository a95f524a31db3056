import { type DataType, Type, UnionMode } from "@uwdata/flechette";
import { constantVector } from "../../batch/build.js";
import { valuesOf } from "../../batch/read.js";
import { take, viewOf } from "../../batch/take.js";
import { type BytesVector, type NullMask, type Vector, vectorLength } from "../../batch/vector.js";
import { isWhole, NULL } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { ByteOutput } from "../columnar/byte-output.js";
import { checkedSize, MAX_BLOCK_BYTES, MAX_BLOCK_VALUES } from "../columnar/limits.js";
import { mapOf } from "../columnar/nested.js";
import { badCode, checkCodes, checkWholes, type FlatVector, spreadOverNulls } from "../columnar/vectors.js";
import { decodeFlat, firstBytes, readBits, readIntegers, typed } from "./decode-flat.js";
import { fromArrowType } from "./schema.js";

export interface ArrowArray {
  readonly type: DataType;
  readonly length: number;
  readonly hasNulls: boolean;
  buffer(index: number): Uint8Array;
  readonly children: readonly ArrowArray[];
}

type Dictionaries = ReadonlyMap<number, Vector>;

const badOffset = (): Error => new Error("a value lies outside the array that should hold it.");

function nullsIn(array: ArrowArray): NullMask {
  if (!array.hasNulls) return null;
  const nulls = readBits(array.buffer(0), array.length);
  for (let i = 0; i < nulls.length; i++) nulls[i] ^= 1;
  return nulls;
}

function withNulls(vector: FlatVector, nulls: NullMask): FlatVector {
  if (!nulls) return vector;
  if (vector.kind !== "values") return { ...vector, nulls };
  return { kind: "values", data: vector.data.map((value, row) => (nulls[row] ? null : value)) };
}

/** Places and codes. One that does not fit in 32 bits comes out as -1. */
function asInts(data: ArrayLike<Value>): Int32Array {
  if (data instanceof Int32Array) return data;
  return Int32Array.from(data, (value) => (typeof value === "number" && value === (value | 0) ? value : -1));
}

function placesIn(array: ArrowArray, buffer: number, count: number): Int32Array {
  const isLarge = "offsets" in array.type && array.type.offsets === BigInt64Array;
  return asInts(readIntegers(array.buffer(buffer), count, isLarge ? 64 : 32).data);
}

function offsetsIn(array: ArrowArray, size: number): Int32Array {
  if (array.length === 0) return new Int32Array(1);
  const offsets = placesIn(array, 1, array.length + 1);
  let isOrdered = offsets[0] >= 0 && offsets[array.length] <= size;
  for (let i = 0; i < array.length; i++) if (offsets[i] > offsets[i + 1]) isOrdered = false;
  if (!isOrdered) throw badOffset();
  return offsets;
}

const VIEW_BYTES = 16;
const MAX_INLINE_BYTES = 12;

function decodeViews(array: ArrowArray, nulls: NullMask): BytesVector {
  const views = firstBytes(array.buffer(1), VIEW_BYTES * array.length);
  const [words, output, offsets] = [viewOf(views), new ByteOutput(), new Int32Array(array.length + 1)];
  const buffers = new Map<number, Uint8Array>();
  for (let row = 0, at = 0; row < array.length; row++, at += VIEW_BYTES) {
    const length = nulls?.[row] ? 0 : words.getUint32(at, true);
    offsets[row + 1] = checkedSize(output.length + length, MAX_BLOCK_BYTES, "the size of an array's values");
    if (length <= MAX_INLINE_BYTES) output.append(views.subarray(at + 4, at + 4 + length));
    else {
      const index = words.getUint32(at + 8, true);
      if (!buffers.has(index)) buffers.set(index, array.buffer(2 + index));
      output.append(firstBytes(buffers.get(index)!.subarray(words.getUint32(at + 12, true)), length));
    }
  }
  return { kind: "bytes", bytes: output.written(), offsets, nulls };
}

const decodeValues = (array: ArrowArray, dictionaries: Dictionaries): readonly Value[] =>
  valuesOf(decodeArray(array, dictionaries), fromArrowType(array.type));

function eachRow(array: ArrowArray, nulls: NullMask, value: (row: number) => Value): Vector {
  return { kind: "values", data: Array.from({ length: array.length }, (_, row) => (nulls?.[row] ? null : value(row))) };
}

function decodeLists(array: ArrowArray, nulls: NullMask, items: readonly Value[]): Vector {
  const { type, length } = array;
  // Views may overlap, so a few bytes could stand for any number of items.
  let budget = MAX_BLOCK_VALUES;
  const part = (from: number, count: number): readonly Value[] => {
    if (from < 0 || count < 0 || from + count > items.length || (budget -= count) < 0) throw badOffset();
    return items.slice(from, from + count);
  };
  if (type.typeId === Type.FixedSizeList) return eachRow(array, nulls, (row) => part(row * type.stride, type.stride));
  if (type.typeId === Type.ListView || type.typeId === Type.LargeListView) {
    const [starts, sizes] = [placesIn(array, 1, length), placesIn(array, 2, length)];
    return eachRow(array, nulls, (row) => part(starts[row], sizes[row]));
  }
  const offsets = offsetsIn(array, items.length);
  const list = (row: number): readonly Value[] => part(offsets[row], offsets[row + 1] - offsets[row]);
  if (type.typeId !== Type.Map) return eachRow(array, nulls, list);
  return eachRow(array, nulls, (row) => {
    const entries = list(row) as readonly (readonly Value[] | null)[];
    return mapOf(
      entries.map((entry) => entry?.[0] ?? null),
      entries.map((entry) => entry?.[1] ?? null),
    );
  });
}

/** As a struct in which only the chosen member is set. */
function decodeUnion(
  array: ArrowArray,
  typeIds: readonly number[],
  isDense: boolean,
  dictionaries: Dictionaries,
): Vector {
  const members = array.children.map((child) => decodeValues(child, dictionaries));
  const tags = typed(Int8Array, array.buffer(0), array.length);
  const places = isDense ? typed(Int32Array, array.buffer(1), array.length) : undefined;
  return eachRow(array, null, (row) => {
    const chosen = typeIds.length > 0 ? typeIds.indexOf(tags[row]) : tags[row];
    const value = members[chosen]?.[places ? places[row] : row] as Value | undefined;
    if (value === undefined) throw badOffset();
    return value === null ? null : members.map((_, member) => (member === chosen ? value : null));
  });
}

function decodeRuns({ length, children }: ArrowArray, dictionaries: Dictionaries): Vector {
  const [ends, values] = [asInts(decodeValues(children[0], dictionaries)), decodeArray(children[1], dictionaries)];
  if (length > (ends.at(-1) ?? 0) || ends.length > vectorLength(values)) throw badOffset();
  const codes = new Int32Array(length);
  for (let row = 0, run = 0; row < length; codes[row++] = run) while (ends[run] <= row) run++;
  return take(values, codes);
}

function lookUp(codes: Int32Array, nulls: NullMask, entries: Vector): Vector {
  if (!nulls) return take(entries, checkCodes(codes, vectorLength(entries)));
  const found = lookUp(
    codes.filter((_, row) => nulls[row] === 0),
    null,
    entries,
  );
  return spreadOverNulls(found, nulls);
}

export function decodeArray(array: ArrowArray, dictionaries: Dictionaries): Vector {
  const { type, length, children } = array;
  if (type.typeId === Type.Null) return constantVector(null, NULL, length);
  if (type.typeId === Type.RunEndEncoded) return decodeRuns(array, dictionaries);
  if (type.typeId === Type.Union) return decodeUnion(array, type.typeIds, type.mode === UnionMode.Dense, dictionaries);
  const nulls = nullsIn(array);
  switch (type.typeId) {
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary: {
      const bytes = array.buffer(2);
      return { kind: "bytes", bytes, offsets: offsetsIn(array, bytes.length), nulls };
    }
    case Type.Utf8View:
    case Type.BinaryView:
      return decodeViews(array, nulls);
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.FixedSizeList:
    case Type.Map:
      return decodeLists(array, nulls, decodeValues(children[0], dictionaries));
    case Type.Struct: {
      if (children.some((child) => child.length < length)) throw badOffset();
      const members = children.map((child) => decodeValues(child, dictionaries));
      return eachRow(array, nulls, (row) => members.map((member) => member[row]));
    }
    case Type.Dictionary: {
      const codes = asInts(readIntegers(array.buffer(1), length, type.indices.bitWidth, type.indices.signed).data);
      // A stream may put a dictionary off for as long as its column has only nulls.
      const entries = dictionaries.get(type.id);
      if (entries) return lookUp(codes, nulls, entries);
      if (nulls ? nulls.includes(0) : length > 0) throw badCode();
      return constantVector(null, fromArrowType(type), length);
    }
    default: {
      const [vector, sqlType] = [withNulls(decodeFlat(type, array.buffer(1), length), nulls), fromArrowType(type)];
      return isWhole(sqlType) ? checkWholes(vector, sqlType) : vector;
    }
  }
}
