import type { StateFold } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { BINARY, BOOLEAN, DOUBLE } from "../../types/sql-type.js";
import { toWhole, type Value, type Whole } from "../../types/value.js";
import { aggregate } from "../define.js";
import * as p from "../parameters.js";
import { numberLike } from "../results.js";

/** Combines the values two at a time. It gives NULL for none. */
function combining<V extends Value>(combine: (a: V, b: V) => V): StateFold<V | null> {
  const step = (sofar: V | null, next: V | null): V | null =>
    sofar === null ? next : next === null ? sofar : combine(sofar, next);
  return { zero: () => null, add: step, merge: step, finish: (result) => result };
}

function bitwise(
  small: (a: number, b: number) => number,
  large: (a: bigint, b: bigint) => bigint,
): StateFold<Whole | null> {
  return combining<Whole>((a, b) =>
    a === (Number(a) | 0) && b === (Number(b) | 0) ? small(a, b) : toWhole(large(BigInt(a), BigInt(b))),
  );
}

const BITMAP_BYTES = 4096;

function bitmapFold<V>(
  start: number,
  add: (bitmap: Uint8Array, value: V) => void,
  merge: (bitmap: Uint8Array, other: Uint8Array) => void,
): StateFold<Uint8Array> {
  return {
    zero: () => new Uint8Array(BITMAP_BYTES).fill(start),
    add: (bitmap, value: V) => (add(bitmap, value), bitmap),
    merge: (bitmap, later) => (merge(bitmap, later), bitmap),
    finish: (bitmap) => bitmap.slice(),
  };
}

const orInto = (bitmap: Uint8Array, other: Uint8Array): void => other.forEach((byte, at) => (bitmap[at] |= byte));
const andInto = (bitmap: Uint8Array, other: Uint8Array): void => bitmap.forEach((_, at) => (bitmap[at] &= other[at]));

function setBit(bitmap: Uint8Array, position: Whole): void {
  if (position < 0 || position >= BITMAP_BYTES * 8)
    throw new SparkError(
      "INVALID_BITMAP_POSITION",
      `A bitmap has ${BITMAP_BYTES * 8} bits, and so no position ${position}.`,
    );
  bitmap[Number(position) >> 3] |= 1 << (Number(position) & 7);
}

const ofIntegers = { params: [p.uncast(p.integral)], returns: numberLike(0) } as const;
const toBitmap = { returns: BINARY, nullable: "never" } as const;

/**
 * Tells whether every value is true.
 * @example
 * ```sql
 * SELECT bool_and(x) FROM VALUES (true), (false), (NULL) AS t(x) -- false
 * ```
 */
export const boolAnd = aggregate({
  name: "bool_and",
  aliases: ["every"],
  params: [p.boolean],
  returns: BOOLEAN,
  fold: () => combining<boolean>((a, b) => a && b),
});

/**
 * Tells whether any value is true.
 * @example
 * ```sql
 * SELECT bool_or(x) FROM VALUES (true), (false), (NULL) AS t(x) -- true
 * ```
 */
export const boolOr = aggregate({
  name: "bool_or",
  aliases: ["any", "some"],
  params: [p.boolean],
  returns: BOOLEAN,
  fold: () => combining<boolean>((a, b) => a || b),
});

/**
 * Gives the bits that are set in every value.
 * @example
 * ```sql
 * SELECT bit_and(x) FROM VALUES (12), (10) AS t(x) -- 8
 * ```
 */
export const bitAnd = aggregate({
  name: "bit_and",
  ...ofIntegers,
  fold: () =>
    bitwise(
      (a, b) => a & b,
      (a, b) => a & b,
    ),
});

/**
 * Gives the bits that are set in any value.
 * @example
 * ```sql
 * SELECT bit_or(x) FROM VALUES (12), (10) AS t(x) -- 14
 * ```
 */
export const bitOr = aggregate({
  name: "bit_or",
  ...ofIntegers,
  fold: () =>
    bitwise(
      (a, b) => a | b,
      (a, b) => a | b,
    ),
});

/**
 * Gives the bits that are set in an odd number of values.
 * @example
 * ```sql
 * SELECT bit_xor(x) FROM VALUES (12), (10) AS t(x) -- 6
 * ```
 */
export const bitXor = aggregate({
  name: "bit_xor",
  ...ofIntegers,
  fold: () =>
    bitwise(
      (a, b) => a ^ b,
      (a, b) => a ^ b,
    ),
});

/**
 * Makes a bitmap with a bit set at each position, as `bitmap_bit_position` gives them.
 * @example
 * ```sql
 * SELECT bitmap_count(bitmap_construct_agg(x)) FROM VALUES (12), (10) AS t(x) -- 2
 * ```
 */
export const bitmapConstructAgg = aggregate({
  name: "bitmap_construct_agg",
  params: [p.long],
  ...toBitmap,
  fold: () => bitmapFold(0, setBit, orInto),
});

/**
 * Gives the union of bitmaps.
 * @example
 * ```sql
 * SELECT bitmap_count(bitmap_or_agg(x)) FROM VALUES (X'03'), (X'06') AS t(x) -- 3
 * ```
 */
export const bitmapOrAgg = aggregate({
  name: "bitmap_or_agg",
  params: [p.binary],
  ...toBitmap,
  fold: () => bitmapFold(0, orInto, orInto),
});

/**
 * Gives the intersection of bitmaps.
 * @example
 * ```sql
 * SELECT bitmap_count(bitmap_and_agg(x)) FROM VALUES (X'03'), (X'06') AS t(x) -- 1
 * ```
 */
export const bitmapAndAgg = aggregate({
  name: "bitmap_and_agg",
  params: [p.binary],
  ...toBitmap,
  fold: () => bitmapFold(0xff, andInto, andInto),
});

/**
 * Multiplies numbers, as doubles. Only the embedded engine has it, since Spark's SQL does not.
 * @example
 * ```sql
 * SELECT product(x) FROM VALUES (2), (NULL), (3) AS t(x) -- 6.0
 * ```
 */
export const product = aggregate({
  name: "product",
  params: [p.double],
  returns: DOUBLE,
  fold: () => combining<number>((a, b) => a * b),
});
