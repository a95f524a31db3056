// The conversions that `as()` makes between types that are not nested: those that lose nothing of the value at hand.
import { Decimal, parseDecimalText } from "../types/decimal.js";
import { isFloating, isIntegral, isNumeric, sameType, type SqlType } from "../types/sql-type.js";
import { toWhole, type Value, type Whole } from "../types/value.js";
import * as datetime from "../values/datetime/index.js";
import { decimalToText, parseDouble, parseWhole, shortestFloat } from "../values/number-text.js";
import { fitsLong } from "../values/whole.js";
import { INTEGER_BITS, unscaledOf } from "./scalars.js";

/** Gives null where something would be lost. */
export type Conversion = (value: never) => Value;

const bitsOf = (type: SqlType): number => INTEGER_BITS[type.kind] ?? 64;

/** Whether every value of the one type is, as it stands, the same value of the other. */
export function isWidening(from: SqlType, to: SqlType): boolean {
  if (sameType(from, to) || (from.kind === "string" && to.kind === "string")) return true;
  if (isIntegral(from) && isIntegral(to)) return bitsOf(from) <= bitsOf(to);
  if (from.kind === "decimal" && to.kind === "decimal")
    return from.scale === to.scale && from.precision <= to.precision;
  return to.kind === "double" && (from.kind === "float" || bitsOf(from) <= 32);
}

function exactReader(from: SqlType): (value: never) => Decimal | null {
  if (from.kind === "decimal") return (value: Whole) => new Decimal(BigInt(value), from.scale);
  if (from.kind === "float") return (value: number) => parseDecimalText(String(shortestFloat(value)));
  return (value: string | Whole) => parseDecimalText(String(value));
}

function toInteger(from: SqlType, to: SqlType): Conversion {
  const limit = 2 ** (bitsOf(to) - 1);
  const fitted = (whole: Whole | null): Value =>
    whole !== null && (to.kind === "long" ? fitsLong(whole) : whole >= -limit && whole < limit) ? whole : null;
  if (isIntegral(from)) return fitted;
  // A double beyond 2^53 may have been rounded already.
  if (isFloating(from)) return (value: number) => (Number.isSafeInteger(value) ? fitted(value + 0) : null);
  const read = exactReader(from);
  const fromDigits = (value: never): Whole | null => {
    const exact = read(value);
    return exact?.equals(exact.round()) ? toWhole(exact.round().unscaled) : null;
  };
  if (from.kind === "string") return (text: string) => fitted(parseWhole(text) ?? fromDigits(text as never));
  return (value) => fitted(fromDigits(value));
}

function toDouble(from: SqlType): (value: never) => number | null {
  if (from.kind === "string") return (text: string) => (/\d[df]\s*$/i.test(text) ? null : parseDouble(text));
  if (from.kind !== "decimal")
    return (value: Whole) => (typeof value === "number" || BigInt(Number(value)) === value ? Number(value) : null);
  return (unscaled: Whole) => {
    // A fraction becomes the nearest double, as it does in JSON. A whole part must stay as it is.
    const text = decimalToText(unscaled, from.scale);
    const double = Number(text);
    return Math.abs(double) <= Number.MAX_SAFE_INTEGER || new Decimal(text).equals(BigInt(double)) ? double : null;
  };
}

function toNumeric(from: SqlType, to: SqlType): Conversion {
  if (isIntegral(to)) return toInteger(from, to);
  if (to.kind === "decimal") {
    const read = exactReader(from);
    return (value) => {
      const exact = read(value);
      return exact?.equals(exact.round(to.scale)) ? unscaledOf(exact, to) : null;
    };
  }
  const read = toDouble(from);
  if (to.kind === "double") return read;
  return (value) => {
    const double = read(value);
    return double === null || Number.isFinite(double) !== Number.isFinite(Math.fround(double))
      ? null
      : Math.fround(double);
  };
}

function toText(from: SqlType): Conversion | undefined {
  switch (from.kind) {
    case "float":
      return (value: number) => String(shortestFloat(value));
    case "decimal":
      return (value: Whole) => decimalToText(value, from.scale);
    case "date":
      return datetime.formatDate;
    case "timestamp":
    case "timestampNtz":
      return (value: Whole) => datetime.formatTimestampNtz(value, "T") + (from.kind === "timestamp" ? "Z" : "");
    case "yearMonth":
    case "dayTime":
      return (value: Whole) => datetime.formatIsoInterval(value, from.kind);
    default:
      return isNumeric(from) || from.kind === "boolean" ? String : undefined;
  }
}

/** The date and time on the clock, in microseconds. */
function localReader(from: SqlType, zone: string): ((value: never) => Whole | null) | undefined {
  if (from.kind === "string") return datetime.parseTimestampNtz;
  if (from.kind === "date") return (days: number) => datetime.joinMicros(days, datetime.MICROS_PER_DAY);
  if (from.kind === "timestamp") return (micros: Whole) => datetime.toLocalMicros(micros, zone);
  return from.kind === "timestampNtz" ? (micros: Whole) => micros : undefined;
}

/** Spark takes "2024" and "12:30" for timestamps, by making up what is missing. */
const NAMES_A_DAY = /^\s*[+-]?\d{4,7}-\d\d?-\d/;

function toDatetime(from: SqlType, to: SqlType, zone: string): Conversion | undefined {
  const local = localReader(from, zone);
  if (!local) return undefined;
  const convert = (value: never): Value => {
    if (to.kind === "timestamp" && from.kind === "string") return datetime.parseTimestamp(value, zone);
    const micros = local(value);
    if (micros === null || to.kind === "timestampNtz") return micros;
    if (to.kind === "timestamp") return datetime.fromLocalMicros(micros, zone);
    const isMidnight = datetime.microsPast(micros, datetime.MICROS_PER_DAY) === 0;
    return isMidnight ? datetime.floorUnits(micros, datetime.MICROS_PER_DAY) : null;
  };
  return from.kind === "string" ? (text: string) => (NAMES_A_DAY.test(text) ? convert(text as never) : null) : convert;
}

const BOOLEANS = new Map([
  ...["true", "t", "yes", "y", "1"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "0"].map((word) => [word, false] as const),
]);

/** The conversion between two types that are not the same, if any value could pass. */
export function conversion(from: SqlType, to: SqlType, zone: string): Conversion | undefined {
  const isText = from.kind === "string";
  if (isNumeric(to)) return isText || isNumeric(from) ? toNumeric(from, to) : undefined;
  switch (to.kind) {
    case "string":
      return toText(from);
    case "boolean":
      if (isIntegral(from)) return (value: Whole) => (value === 1 ? true : value === 0 ? false : null);
      return isText ? (text: string) => BOOLEANS.get(text.trim().toLowerCase()) ?? null : undefined;
    case "binary":
      return isText ? (text: string) => new TextEncoder().encode(text) : undefined;
    case "date":
    case "timestamp":
    case "timestampNtz":
      return toDatetime(from, to, zone);
    case "yearMonth":
    case "dayTime":
      if (from.kind === to.kind) return (value: Whole) => value;
      return isText ? (text: string) => datetime.parseIsoInterval(text, to.kind) : undefined;
    default:
      return undefined;
  }
}
