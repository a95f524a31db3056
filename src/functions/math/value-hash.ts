// How Spark feeds a value of each type to a hash function.
import { isWhole, type SqlType } from "../../types/sql-type.js";
import type { CalendarIntervalValue, MapValue, Value, Whole } from "../../types/value.js";
import { murmurBytes, murmurInt, murmurLong } from "../../values/murmur.js";
import { type Word, xxhashBytes } from "./xxhash.js";

export interface Algorithm<H> {
  int(value: number, seed: H): H;
  long(value: Whole, seed: H): H;
  bytes(value: Uint8Array, seed: H): H;
}

export type Hasher<H> = (value: Value, seed: H) => H;

export const SEED = 42;
const MAX_LONG_DIGITS = 18;
const scratch = Buffer.alloc(8);

export const MURMUR: Algorithm<number> = { int: murmurInt, long: murmurLong, bytes: murmurBytes };

/** It changes the seed into the hash. */
export const XXHASH: Algorithm<Word> = {
  int(value, seed) {
    scratch.writeInt32LE(value);
    return xxhashBytes(scratch, 4, seed);
  },
  long(value, seed) {
    if (typeof value === "bigint") scratch.writeBigInt64LE(value);
    else scratch.writeInt32LE(Math.floor(value / 2 ** 32), scratch.writeInt32LE(value | 0));
    return xxhashBytes(scratch, 8, seed);
  },
  bytes: (bytes, seed) => xxhashBytes(bytes, bytes.length, seed),
};

/** The fewest bytes that hold an integer in two's complement, the highest first. */
function twosComplement(value: bigint): Uint8Array {
  let length = 1;
  while (BigInt.asIntN(8 * length, value) !== value) length++;
  return Buffer.from(
    BigInt.asUintN(8 * length, value)
      .toString(16)
      .padStart(2 * length, "0"),
    "hex",
  );
}

/** All NaNs hash alike, and so do both zeros. */
const canonical = (value: number): number => (value === value ? value + 0 : NaN);

function presentHasher<H>(type: SqlType, algorithm: Algorithm<H>): (value: never, seed: H) => H {
  switch (type.kind) {
    case "float":
      return (value: number, seed) => {
        scratch.writeFloatLE(canonical(value));
        return algorithm.int(scratch.readInt32LE(), seed);
      };
    case "double":
      return (value: number, seed) => {
        scratch.writeDoubleLE(canonical(value));
        return algorithm.bytes(scratch, seed);
      };
    case "string":
      return (text: string, seed) => algorithm.bytes(Buffer.from(text), seed);
    case "binary":
      return (bytes: Uint8Array, seed) => algorithm.bytes(bytes, seed);
    case "calendarInterval":
      return ({ months, days, micros }: CalendarIntervalValue, seed) =>
        algorithm.int(months, algorithm.int(days, algorithm.long(micros, seed)));
    case "array": {
      const element = hasher(type.element, algorithm);
      return (items: Value[], seed) => items.reduce<H>((hash, item) => element(item, hash), seed);
    }
    case "map": {
      const [ofKey, ofValue] = [hasher(type.key, algorithm), hasher(type.value, algorithm)];
      return ({ keys, values }: MapValue, seed) =>
        keys.reduce<H>((hash, key, i) => ofValue(values[i], ofKey(key, hash)), seed);
    }
    case "struct":
      return listHasher(
        type.fields.map((field) => field.type),
        algorithm,
      );
    default:
      if (type.kind === "decimal" && type.precision > MAX_LONG_DIGITS) {
        return (value: Whole, seed) => algorithm.bytes(twosComplement(BigInt(value)), seed);
      }
      if (isWhole(type)) return (value: Whole, seed) => algorithm.long(value, seed);
      return (value: number | boolean, seed) => algorithm.int(Number(value), seed);
  }
}

export function hasher<H>(type: SqlType, algorithm: Algorithm<H>): Hasher<H> {
  const hash = presentHasher(type, algorithm) as Hasher<H>;
  return (value, seed) => (value === null ? seed : hash(value, seed));
}

/** Hashes values of these types in turn, each hash being the seed of the next. */
export function listHasher<H>(
  types: readonly SqlType[],
  algorithm: Algorithm<H>,
): (values: readonly Value[], seed: H) => H {
  const hashers = types.map((type) => hasher(type, algorithm));
  return (values, seed) => hashers.reduce((hash, next, index) => next(values[index], hash), seed);
}
