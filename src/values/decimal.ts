// Decimals as the engine holds them: an unscaled `Whole`, with the scale in the type.
import type { FixedPointType } from "../types/sql-type.js";
import { SparkError } from "../types/errors.js";
import type { Whole } from "../types/value.js";
import { decimalToText, digitsToWhole, trimBlanks } from "./number-text.js";
import { abs, divide, multiply, powerOfTen, type Rounding } from "./whole.js";

/** A decimal with this many digits at most is always a `number`. */
export const SAFE_DIGITS = 15;

/** A number of any size, with its own scale, which may be negative. */
export interface Scaled {
  readonly unscaled: Whole;
  readonly scale: number;
}

export const digitCount = (value: Whole): number => String(abs(value)).length;

export function fitsPrecision(unscaled: Whole, precision: number): boolean {
  return (typeof unscaled === "number" && precision > SAFE_DIGITS) || abs(unscaled) < powerOfTen(precision);
}

export function rescale(unscaled: Whole, from: number, to: number, rounding: Rounding = "halfUp"): Whole {
  if (to === from || unscaled === 0) return unscaled;
  if (to > from) return multiply(unscaled, powerOfTen(to - from));
  // Any divisor far above the value rounds it the same way, so a huge exponent costs nothing.
  const places = from - to > 64 ? Math.min(from - to, digitCount(unscaled) + 2) : from - to;
  return divide(unscaled, powerOfTen(places), rounding);
}

export function decimalToDouble(unscaled: Whole, scale: number): number {
  // One division of two exact doubles is rounded correctly.
  if (typeof unscaled === "number" && scale >= 0 && scale <= 22) return unscaled / Number(powerOfTen(scale));
  return Number(`${unscaled}e${-scale}`);
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,10}))?$/;

/** What Java's `BigDecimal` reads, or null. */
export function parseScaled(text: string): Scaled | null {
  const match = DECIMAL.exec(text) ?? DECIMAL.exec(trimBlanks(text));
  if (!match) return null;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  return { unscaled: digitsToWhole(sign + whole + fraction), scale: fraction.length - Number(exponent) };
}

/** The digits that a finite double is written with, at a scale. */
export function doubleToDecimal(value: number, scale: number, rounding: Rounding = "halfUp"): Whole {
  if (scale >= 0 && scale <= SAFE_DIGITS) {
    const scaled = value * (powerOfTen(scale) as number);
    // The product is off by far less than this margin, which only matters next to a tie.
    const isClear = Math.abs(scaled) < 1e12 && Math.abs(scaled - Math.floor(scaled) - 0.5) > 1e-3;
    if (isClear && (rounding === "halfUp" || rounding === "halfEven")) return Math.round(scaled) + 0;
  }
  const digits = parseScaled(String(value))!;
  return rescale(digits.unscaled, digits.scale, scale, rounding);
}

export function decimalOverflow(unscaled: Whole, { precision, scale }: FixedPointType): SparkError {
  return new SparkError(
    "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION",
    `${decimalToText(unscaled, scale)} does not fit DECIMAL(${precision},${scale}). ` +
      "Use try_cast or a try_ function to get NULL instead.",
  );
}
