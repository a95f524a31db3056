// Exact arithmetic on integers of any size. Each operation stays with doubles, and allocates nothing, while it can.
import { toWhole, type Whole } from "../types/value.js";

const MAX_SAFE = Number.MAX_SAFE_INTEGER;
export const MAX_LONG = 2n ** 63n - 1n;
export const MIN_LONG = -(2n ** 63n);

export function add(a: Whole, b: Whole): Whole {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (Math.abs(sum) <= MAX_SAFE) return sum;
  }
  return toWhole(BigInt(a) + BigInt(b));
}

export function subtract(a: Whole, b: Whole): Whole {
  if (typeof a === "number" && typeof b === "number") {
    const difference = a - b;
    if (Math.abs(difference) <= MAX_SAFE) return difference;
  }
  return toWhole(BigInt(a) - BigInt(b));
}

export function multiply(a: Whole, b: Whole): Whole {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b;
    // Here and below, adding 0 turns -0 into 0.
    if (Math.abs(product) <= MAX_SAFE) return product + 0;
  }
  return toWhole(BigInt(a) * BigInt(b));
}

export const negate = (a: Whole): Whole => (typeof a === "number" ? 0 - a : -a);
export const abs = (a: Whole): Whole => (a < 0 ? negate(a) : a);

/** Has the sign of `a`. Like every division here, it needs a divisor that is not 0. */
export function remainder(a: Whole, b: Whole): Whole {
  return typeof a === "number" && typeof b === "number" ? (a % b) + 0 : toWhole(BigInt(a) % BigInt(b));
}

/** Rounds toward zero. */
export function quotient(a: Whole, b: Whole): Whole {
  // A quotient of safe integers is never so near the next integer that it rounds to it.
  return typeof a === "number" && typeof b === "number" ? Math.trunc(a / b) + 0 : toWhole(BigInt(a) / BigInt(b));
}

/** Has the sign of `b`. */
export function floorMod(a: Whole, b: Whole): Whole {
  const rest = remainder(a, b);
  return rest !== 0 && rest < 0 !== b < 0 ? add(rest, b) : rest;
}

export const floorDiv = (a: Whole, b: Whole): Whole => divide(a, b, "floor");

export type Rounding = "halfUp" | "halfEven" | "floor" | "ceiling" | "down";

/** `halfUp` takes a tie away from zero, and `down` rounds toward zero. */
export function divide(a: Whole, b: Whole, rounding: Rounding = "halfUp"): Whole {
  if (rounding === "halfUp" && (typeof a === "bigint" || typeof b === "bigint")) {
    // Each operation on a bigint allocates, and this way takes the fewest.
    const divisor = BigInt(b);
    return toWhole((BigInt(a) + (a < 0 === b < 0 ? divisor : -divisor) / 2n) / divisor);
  }
  const whole = quotient(a, b);
  const rest = abs(subtract(a, multiply(whole, b)));
  if (rest === 0 || rounding === "down") return whole;
  const step = a < 0 === b < 0 ? 1 : -1;
  if (rounding === "floor") return step < 0 ? add(whole, step) : whole;
  if (rounding === "ceiling") return step > 0 ? add(whole, step) : whole;
  const toNext = subtract(abs(b), rest);
  const away = rest === toNext ? rounding === "halfUp" || remainder(whole, 2) !== 0 : rest > toNext;
  return away ? add(whole, step) : whole;
}

const powers: Whole[] = [];

export function powerOfTen(exponent: number): Whole {
  return exponent < 128 ? (powers[exponent] ??= toWhole(10n ** BigInt(exponent))) : 10n ** BigInt(exponent);
}

export const fitsLong = (a: Whole): boolean => typeof a === "number" || (a >= MIN_LONG && a <= MAX_LONG);

/** The low 64 bits, as Java's `long` keeps them. */
export const wrapLong = (a: Whole): Whole => (typeof a === "number" ? a : toWhole(BigInt.asIntN(64, a)));

/** The low 32 bits, as Java's `int` keeps them. */
export const wrapInt = (a: Whole): number => (typeof a === "number" ? a | 0 : Number(BigInt.asIntN(32, a)));

/** The whole part of a finite double. */
export function truncate(value: number): Whole {
  const whole = Math.trunc(value);
  return Math.abs(whole) <= MAX_SAFE ? whole + 0 : BigInt(whole);
}

/** Java's `(long) value`: NaN is 0, and what does not fit is the nearest that does. */
export function saturateLong(value: number): Whole {
  if (value !== value) return 0;
  return value >= 2 ** 63 ? MAX_LONG : value <= -(2 ** 63) ? MIN_LONG : truncate(value);
}
