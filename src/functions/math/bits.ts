import { SparkError } from "../../types/errors.js";
import { BOOLEAN, BYTE, INT, isIntegral, LONG } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { bitsOf } from "../../values/integers.js";
import { add, negate, quotient, remainder, subtract, wrapInt } from "../../values/whole.js";
import { plainArguments } from "../bind-arguments.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { numberLike } from "../results.js";
import type { ScalarSpec } from "../specs.js";
import { countBits, highHalf, onlyIntegers, shift } from "./bit-operations.js";

const highWord = (value: Whole): number => (typeof value === "number" ? highHalf(value) : Number(value >> 32n));

/**
 * An integer with every bit turned. In SQL it is the operator `~`.
 * @example
 * ```sql
 * SELECT ~5 -- -6
 * ```
 */
export const bitwiseNot = scalar({
  name: "~",
  params: [P.integral],
  returns: numberLike(0),
  coerce: onlyIntegers,
  text: ([value]) => `~${value}`,
  run: (value) => subtract(-1, value),
});

/**
 * Moves an integer's bits to the left. The distance is taken modulo the width, 32 or 64.
 * @example
 * ```sql
 * SELECT shiftleft(3, 4) -- 48
 * ```
 */
export const shiftleft = scalar(shift("shiftleft", "<<"));

/**
 * Moves an integer's bits to the right, and keeps its sign.
 * @example
 * ```sql
 * SELECT shiftright(-16, 2) -- -4
 * ```
 */
export const shiftright = scalar(shift("shiftright", ">>"));

/**
 * Moves an integer's bits to the right, and fills with zeros.
 * @example
 * ```sql
 * SELECT shiftrightunsigned(-1, 28) -- 15
 * ```
 */
export const shiftrightunsigned = scalar(shift("shiftrightunsigned", ">>>"));

/**
 * How many bits are set in a boolean, or in an integer taken as 64 bits wide.
 * @example
 * ```sql
 * SELECT bit_count(255) -- 8
 * ```
 */
export const bitCount = scalar({
  name: "bit_count",
  params: [
    P.matching<Whole | boolean, number | bigint | boolean>(
      "INTEGRAL or BOOLEAN",
      (type) => isIntegral(type) || type.kind === BOOLEAN.kind,
      INT,
    ),
  ],
  returns: INT,
  coerce: (site) => (plainArguments(site)[0].type.kind === "boolean" ? plainArguments(site) : onlyIntegers(site)),
  run: (value) => (typeof value === "boolean" ? Number(value) : countBits(wrapInt(value)) + countBits(highWord(value))),
});

function bitAt(name: string): ScalarSpec<readonly [typeof P.integral, typeof P.int], typeof BYTE, "ifAny", false> {
  return {
    name,
    params: [P.integral, P.int],
    returns: BYTE,
    coerce: onlyIntegers,
    prepare:
      ({ args }) =>
      (value, position) => {
        const bits = bitsOf(args[0].type);
        if (position >= 0 && position < bits)
          return ((position < 32 ? wrapInt(value) : highWord(value)) >> position) & 1;
        const reason = `The position given to \`${name}\` must be from 0 to ${bits - 1}, but is ${position}.`;
        throw new SparkError("INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE", reason);
      },
  };
}

/**
 * An integer's bit at a position, counted from 0 at the right.
 * @example
 * ```sql
 * SELECT bit_get(6, 1) -- 1
 * ```
 */
export const bitGet = scalar(bitAt("bit_get"));

/**
 * An integer's bit at a position, as `bit_get` gives.
 * @example
 * ```sql
 * SELECT getbit(6, 0) -- 0
 * ```
 */
export const getbit = scalar(bitAt("getbit"));

const BITMAP_BITS = 32_768;

/**
 * Which bitmap a number belongs in, for counting distinct values with `bitmap_construct_agg`.
 * @example
 * ```sql
 * SELECT bitmap_bucket_number(40000) -- 2
 * ```
 */
export const bitmapBucketNumber = scalar({
  name: "bitmap_bucket_number",
  params: [P.long],
  returns: LONG,
  run: (value) => (value > 0 ? add(1, quotient(subtract(value, 1), BITMAP_BITS)) : quotient(value, BITMAP_BITS)),
});

/**
 * A number's position within its bitmap.
 * @example
 * ```sql
 * SELECT bitmap_bit_position(40000) -- 7231
 * ```
 */
export const bitmapBitPosition = scalar({
  name: "bitmap_bit_position",
  params: [P.long],
  returns: LONG,
  run: (value) => remainder(value > 0 ? subtract(value, 1) : negate(value), BITMAP_BITS),
});

/**
 * How many bits are set in a bitmap.
 * @example
 * ```sql
 * SELECT bitmap_count(X'0F01') -- 5
 * ```
 */
export const bitmapCount = scalar({
  name: "bitmap_count",
  params: [{ ...P.binary, fallbacks: [] }],
  returns: LONG,
  run: (bytes) => bytes.reduce((total, byte) => total + countBits(byte), 0),
});
