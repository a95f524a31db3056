// Numbers to and from text, as Java writes and reads them.
import { toWhole, type Whole } from "../types/value.js";

function javaNotation(value: number, shortest: number, isSame: (other: number) => boolean): string {
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(shortest) ? `${shortest}.0` : String(shortest);
  let text = shortest.toExponential();
  if (!text.includes(".")) {
    // Java writes two digits at least, and then the nearest two: 4.9E-324, not 5.0E-324.
    const nearest = value.toExponential(1);
    text = isSame(Number(nearest)) ? nearest : text.replace("e", ".0e");
  }
  return text.replace(/e\+?/, "E");
}

/** Java's `Double.toString`. */
export function doubleToText(value: number): string {
  return javaNotation(value, value, (other) => other === value);
}

/** The double with the fewest digits that rounds to the float. */
export function shortestFloat(value: number): number {
  if (!Number.isFinite(value) || value === 0) return value;
  // Six digits always survive in a normal float, and zeros at their end fall away.
  for (let digits = Math.abs(value) < 2 ** -126 ? 1 : 6; ; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value || digits >= 9) return evenOnTie(value, candidate, digits);
  }
}

/** Midway between two candidates, JavaScript takes the greater and Java the even one. */
function evenOnTie(value: number, candidate: number, digits: number): number {
  const longer = value.toExponential(digits);
  if (Number(longer) !== value || !/[02468]\.?5e/.test(longer)) return candidate;
  const even = Number(longer.replace("5e", "e"));
  return Math.fround(even) === value ? even : candidate;
}

/** Java's `Float.toString`. */
export function floatToText(value: number): string {
  return javaNotation(value, shortestFloat(value), (other) => Math.fround(other) === value);
}

/** A decimal with all its places and no exponent. */
export function decimalToText(unscaled: Whole, scale: number): string {
  if (scale === 0) return String(unscaled);
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Java's `BigDecimal.toString`, which has an exponent below 0.000001. */
export function decimalToScientificText(unscaled: Whole, scale: number): string {
  const digits = String(unscaled < 0 ? -unscaled : unscaled);
  const exponent = digits.length - 1 - scale;
  if (exponent >= -6) return decimalToText(unscaled, scale);
  return `${decimalToText(unscaled, digits.length - 1)}E${exponent}`;
}

/** Drops spaces and control characters from both ends. */
export function trimBlanks(text: string): string {
  const isBlank = (unit: number): boolean => unit <= 0x20 || unit === 0x7f;
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (start < end && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Digits, with or without a sign. */
export const digitsToWhole = (digits: string): Whole =>
  digits.length <= 15 ? Number(digits) + 0 : toWhole(BigInt(digits));

const INTEGER = /^[+-]?\d+$/;
const WITH_FRACTION = /^([+-]?)(?=[\d.])(\d*)(?:\.\d*)?$/;

/** An integer of any size, or null. With `dropFraction`, "1.9" is 1. */
export function parseWhole(text: string, dropFraction = false): Whole | null {
  if (text.length <= 15 && INTEGER.test(text)) return Number(text) + 0;
  const trimmed = trimBlanks(text);
  const match = dropFraction || INTEGER.test(trimmed) ? WITH_FRACTION.exec(trimmed) : null;
  return match && digitsToWhole(`${match[1]}0${match[2]}`);
}

const PLAIN_DOUBLE = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[dDfF]?$/;
const HEX_DOUBLE = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i;

/** What Java's `Double.parseDouble` takes, and Spark's spellings of NaN and infinity; else null. */
export function parseDouble(text: string): number | null {
  if (PLAIN_DOUBLE.test(text)) return parseFloat(text);
  const trimmed = trimBlanks(text);
  if (PLAIN_DOUBLE.test(trimmed)) return parseFloat(trimmed);
  if (/^[+-]?inf(?:inity)?$/i.test(trimmed)) return trimmed.startsWith("-") ? -Infinity : Infinity;
  if (/^[+-]NaN$/.test(trimmed) || trimmed.toLowerCase() === "nan") return NaN;
  const hex = HEX_DOUBLE.exec(trimmed);
  if (!hex) return null;
  const [, sign, whole, fraction = "", exponent] = hex;
  const size = parseInt(whole + fraction, 16);
  return (sign === "-" ? -1 : 1) * (size && size * 2 ** (Number(exponent) - 4 * fraction.length));
}
