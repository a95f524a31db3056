// A column's streams as vectors. A column has entries only where its parent is not null, and values only where it is not.
import { vectorOf } from "../../batch/build.js";
import { valuesOf } from "../../batch/read.js";
import { viewOf } from "../../batch/take.js";
import { type BytesVector, type Vector, vectorLength } from "../../batch/vector.js";
import { type FixedPointType, STRING } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { rescale } from "../../values/decimal.js";
import { ByteInput } from "../columnar/byte-input.js";
import { rebase } from "../columnar/calendar.js";
import { checkedSize, MAX_BLOCK_BYTES, MAX_BLOCK_VALUES } from "../columnar/limits.js";
import { mapOf } from "../columnar/nested.js";
import {
  checkCodes,
  checkWholes,
  type Entries,
  type FlatVector,
  mapValues,
  newDoubles,
  numbers,
  spreadOverNulls,
} from "../columnar/vectors.js";
import { Encoding, Kind, Stream } from "./definitions.js";
import { BitRuns, ByteRuns, IntegerRuns, type Integers } from "./runs.js";
import type { Column } from "./schema.js";
import { type Clock, timestampReader } from "./timestamps.js";

export interface Stripe extends Clock {
  /** Whether decimals of up to 18 digits are runs of integers, as in the draft of ORC 2. */
  readonly hasShortDecimals: boolean;
  /** Empty if there is none. */
  stream(column: number, kind: number): Uint8Array;
  encoding(column: number): { readonly kind: number; readonly dictionarySize: number };
}

/** Gives the next entries. */
export type ReadColumn = (count: number) => Vector;

/** Larger than any scale that a decimal of 38 digits was ever written with. */
const MAX_STORED_SCALE = 100;

function integerRuns(stripe: Stripe, { id }: Column, stream: number, isSigned: boolean): IntegerRuns {
  return new IntegerRuns(stripe.stream(id, stream), isSigned, stripe.encoding(id).kind >= Encoding.directV2 ? 2 : 1);
}

function asInts({ kind, data }: Integers, bits = 32): Int32Array {
  const ints = new Int32Array(kind === "numbers" ? data : []);
  let fits = kind === "numbers";
  for (let i = 0; i < ints.length; i++) if ((ints[i] << (32 - bits)) >> (32 - bits) !== data[i]) fits = false;
  if (!fits) throw new Error(`it has a value that is too large for ${bits} bits.`);
  return ints;
}

function offsetsOf(lengths: Integers, most: number): Int32Array {
  const ints = asInts(lengths);
  const offsets = new Int32Array(ints.length + 1);
  for (let i = 0; i < ints.length; i++)
    offsets[i + 1] = offsets[i] + checkedSize(ints[i], most - offsets[i], "a value's length");
  return offsets;
}

function bytesReader(stripe: Stripe, column: Column, stream: number): (count: number) => Entries {
  const [input, lengths] = [
    new ByteInput(stripe.stream(column.id, stream)),
    integerRuns(stripe, column, Stream.length, false),
  ];
  return (count) => {
    const offsets = offsetsOf(lengths.read(count), Math.min(input.remaining, MAX_BLOCK_BYTES));
    const vector: BytesVector = { kind: "bytes", bytes: input.take(offsets[count]), offsets, nulls: null };
    if (column.kind !== Kind.char) return vector;
    return mapValues(vector, STRING, STRING, (text: string) => text.replace(/(?<! ) +$/, "")) as Entries;
  };
}

function stringReader(stripe: Stripe, column: Column): ReadColumn {
  const { kind, dictionarySize } = stripe.encoding(column.id);
  if (kind !== Encoding.dictionary && kind !== Encoding.dictionaryV2) return bytesReader(stripe, column, Stream.data);
  const entries = bytesReader(
    stripe,
    column,
    Stream.dictionary,
  )(checkedSize(dictionarySize, MAX_BLOCK_VALUES, "a dictionary's size"));
  const codes = integerRuns(stripe, column, Stream.data, false);
  return (count) => ({
    kind: "dictionary",
    codes: checkCodes(asInts(codes.read(count)), vectorLength(entries)),
    entries,
  });
}

function floatReader(bytes: Uint8Array, width: 4 | 8): ReadColumn {
  const input = new ByteInput(bytes);
  return (count) => {
    const [view, data] = [viewOf(input.take(width * count)), newDoubles(count)];
    if (width === 4) for (let i = 0; i < count; i++) data[i] = view.getFloat32(4 * i, true);
    else for (let i = 0; i < count; i++) data[i] = view.getFloat64(8 * i, true);
    return numbers(data);
  };
}

function decimalReader(stripe: Stripe, column: Column, type: FixedPointType): ReadColumn {
  if (stripe.hasShortDecimals && type.precision <= 18) {
    const runs = new IntegerRuns(stripe.stream(column.id, Stream.data), true, 2);
    return (count) => checkWholes(runs.read(count), type);
  }
  const [digits, scaleRuns] = [
    new ByteInput(stripe.stream(column.id, Stream.data)),
    integerRuns(stripe, column, Stream.secondary, true),
  ];
  return (count) => {
    const [scales, values] = [asInts(scaleRuns.read(count)), new Array<Whole>(count)];
    for (let i = 0; i < count; i++) {
      checkedSize(Math.abs(scales[i]), MAX_STORED_SCALE, "a decimal's scale");
      values[i] =
        scales[i] === type.scale ? digits.signedVarint() : rescale(digits.signedVarint(), scales[i], type.scale);
    }
    return checkWholes(vectorOf(values, type) as FlatVector, type);
  };
}

function childReaders(stripe: Stripe, { children }: Column): ((count: number) => readonly Value[])[] {
  return children.map((child) => {
    const read = columnReader(stripe, child);
    return (count) => valuesOf(read(count), child.type);
  });
}

const eachRow = (length: number, value: (row: number) => Value): Vector => ({
  kind: "values",
  data: Array.from({ length }, (_, row) => value(row)),
});

function listReader(stripe: Stripe, column: Column): ReadColumn {
  const [lengths, readers] = [integerRuns(stripe, column, Stream.length, false), childReaders(stripe, column)];
  return (count) => {
    const offsets = offsetsOf(lengths.read(count), MAX_BLOCK_VALUES);
    const [first, second] = readers.map((read) => read(offsets[count]));
    const part = (items: readonly Value[], row: number): Value[] => items.slice(offsets[row], offsets[row + 1]);
    return eachRow(count, (row) =>
      column.kind === Kind.map ? mapOf(part(first, row), part(second, row)) : part(first, row),
    );
  };
}

function structReader(stripe: Stripe, column: Column): ReadColumn {
  const readers = childReaders(stripe, column);
  return (count) => {
    const members = readers.map((read) => read(count));
    return eachRow(count, (row) => members.map((member) => member[row]));
  };
}

/** As a struct in which only the chosen member is set. */
function unionReader(stripe: Stripe, column: Column): ReadColumn {
  const [tagRuns, readers] = [new ByteRuns(stripe.stream(column.id, Stream.data)), childReaders(stripe, column)];
  return (count) => {
    const tags = tagRuns.read(count);
    if (tags.some((tag) => tag >= readers.length)) throw new Error("a value is of no type that its union has.");
    const members = readers.map((read, member) => read(tags.filter((tag) => tag === member).length).values());
    return eachRow(count, (row) =>
      members.map((values, member) => (member === tags[row] ? values.next().value! : null)),
    );
  };
}

function integerReader(stripe: Stripe, column: Column): ReadColumn {
  const { kind, type } = column;
  const runs = integerRuns(stripe, column, Stream.data, true);
  if (kind === Kind.long) return (count) => runs.read(count);
  const read: ReadColumn = (count) => numbers(asInts(runs.read(count), kind === Kind.short ? 16 : 32));
  return kind === Kind.date && stripe.isJulian
    ? (count) => rebase(read(count), type, { zone: "UTC", refuse: false })
    : read;
}

function valueReader(stripe: Stripe, column: Column): ReadColumn {
  const data = (): Uint8Array => stripe.stream(column.id, Stream.data);
  switch (column.kind) {
    case Kind.boolean: {
      const runs = new BitRuns(data());
      return (count) => numbers(runs.read(count));
    }
    case Kind.byte: {
      const runs = new ByteRuns(data());
      return (count) => numbers(new Int32Array(new Int8Array(runs.read(count).buffer)));
    }
    case Kind.short:
    case Kind.int:
    case Kind.long:
    case Kind.date:
      return integerReader(stripe, column);
    case Kind.float:
      return floatReader(data(), 4);
    case Kind.double:
      return floatReader(data(), 8);
    case Kind.decimal:
      return decimalReader(stripe, column, column.type as FixedPointType);
    case Kind.timestamp:
    case Kind.instant: {
      const clock = column.kind === Kind.instant ? { ...stripe, writerZone: undefined } : stripe;
      return timestampReader(
        integerRuns(stripe, column, Stream.data, true),
        integerRuns(stripe, column, Stream.secondary, false),
        clock,
      );
    }
    case Kind.array:
    case Kind.map:
      return listReader(stripe, column);
    case Kind.struct:
      return structReader(stripe, column);
    case Kind.union:
      return unionReader(stripe, column);
    default:
      return stringReader(stripe, column);
  }
}

/** Reads through a stream that tells which entries are there, and gives null for the rest. */
export function withPresence(present: Uint8Array, read: ReadColumn): ReadColumn {
  if (present.length === 0) return read;
  const runs = new BitRuns(present);
  return (count) => {
    const nulls = runs.read(count);
    let values = 0;
    for (let i = 0; i < count; i++) {
      values += nulls[i];
      nulls[i] ^= 1;
    }
    return values === count ? read(count) : spreadOverNulls(read(values), nulls);
  };
}

export const columnReader = (stripe: Stripe, column: Column): ReadColumn =>
  withPresence(stripe.stream(column.id, Stream.present), valueReader(stripe, column));
