import { SparkError } from "../../types/errors.js";
import { toWhole, type CalendarIntervalValue, type Whole } from "../../types/value.js";
import { trimBlanks } from "../number-text.js";
import { INTERVAL_UNITS, UNIT_SEPARATOR, UNIT_SIZE, fitsInterval, qualifierOf, unitsOf } from "./interval-units.js";
import type { IntervalType, IntervalUnit } from "./interval-units.js";
import { MICROS_PER_DAY, fitsMicros, fractionToMicros, joinMicros } from "./micros.js";

function malformed(condition: string, text: string, reason: string): SparkError {
  return new SparkError(`INVALID_INTERVAL_FORMAT.${condition}`, `'${text}' is not an interval: ${reason}.`);
}

const patterns = new Map<string, RegExp>();

/** Captures the sign before the quote, the quote, the sign inside, each field, and the fraction. */
function patternOf(type: IntervalType): RegExp {
  const qualifier = qualifierOf(type);
  let pattern = patterns.get(qualifier);
  if (!pattern) {
    const fields = unitsOf(type).map((unit, index) =>
      index === 0 ? "(\\d+)" : UNIT_SEPARATOR[unit] + (unit === "month" ? "(\\d+)" : "(\\d\\d?)"),
    );
    const value = `([+-])?${fields.join("")}${type.end === "second" ? "(?:\\.(\\d{1,9}))?" : ""}`;
    const ending = `'\\s+${qualifier.replaceAll(" ", "\\s+")}`;
    pattern = new RegExp(`^(?:interval\\s+([+-])?(')(?=.*${ending}$)|(?!.*'))${value}(?:${ending})?$`, "i");
    patterns.set(qualifier, pattern);
  }
  return pattern;
}

/**
 * Reads `1-2`, `3 04:05` or `INTERVAL '1-2' YEAR TO MONTH` as the type, for a cast or a unit-to-unit literal.
 * Gives months or microseconds, and throws INVALID_INTERVAL_FORMAT.
 */
export function parseInterval(text: string, type: IntervalType): Whole {
  const match = patternOf(type).exec(trimBlanks(text));
  if (!match) throw malformed("UNMATCHED_FORMAT_STRING", text, `it does not have the form of ${qualifierOf(type)}`);
  const units = unitsOf(type);
  let total = BigInt(fractionToMicros(match[4 + units.length]));
  units.forEach((unit, index) => {
    const count = BigInt(match[4 + index]);
    const limit = index === 0 ? Infinity : UNIT_SIZE[units[index - 1]] / UNIT_SIZE[unit];
    if (count >= limit) throw malformed("INTERVAL_PARSING", text, `${unit} ${count} is not in 0 to ${limit - 1}`);
    total += count * BigInt(UNIT_SIZE[unit]);
  });
  if ((match[1] === "-") !== (match[3] === "-")) total = -total;
  if (!fitsInterval(total, type)) throw malformed("INTERVAL_PARSING", text, "it is too large");
  return toWhole(total);
}

interface Measure {
  readonly field: keyof CalendarIntervalValue;
  readonly size: number;
  readonly unit: IntervalUnit;
}

const MEASURES = new Map<string, Measure>([
  ["year", { field: "months", size: 12, unit: "year" }],
  ["month", { field: "months", size: 1, unit: "month" }],
  ["week", { field: "days", size: 7, unit: "day" }],
  ["day", { field: "days", size: 1, unit: "day" }],
  ["hour", { field: "micros", size: UNIT_SIZE.hour, unit: "hour" }],
  ["minute", { field: "micros", size: UNIT_SIZE.minute, unit: "minute" }],
  ["second", { field: "micros", size: UNIT_SIZE.second, unit: "second" }],
  ["millisecond", { field: "micros", size: 1000, unit: "second" }],
  ["microsecond", { field: "micros", size: 1, unit: "second" }],
]);

function readUnits(text: string): { interval: CalendarIntervalValue; units: IntervalUnit[] } {
  const body = trimBlanks(text).toLowerCase();
  const words = body
    .replace(/^interval(\s+|$)/, "")
    .replace(/([+-])\s+/g, "$1")
    .split(/\s+/);
  if (words[0] === "") throw malformed("INPUT_IS_EMPTY", text, "it is empty");
  const totals = { months: 0n, days: 0n, micros: 0n };
  const units: IntervalUnit[] = [];
  for (let at = 0; at < words.length; at += 2) {
    const number = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?$/.exec(words[at]);
    if (!number) throw malformed("UNRECOGNIZED_NUMBER", text, `'${words[at]}' is not a number`);
    if (at + 1 === words.length) throw malformed("MISSING_UNIT", text, `a unit must follow ${words[at]}`);
    const measure = MEASURES.get(words[at + 1].replace(/s$/, ""));
    if (!measure) throw malformed("INVALID_UNIT", text, `'${words[at + 1]}' is not a unit`);
    const [, sign, whole, fraction = ""] = number;
    if (fraction.length > 9) throw malformed("INVALID_PRECISION", text, "a fraction has at most nine digits");
    if (measure.size !== UNIT_SIZE.second && Number(fraction) !== 0) {
      throw malformed("INVALID_FRACTION", text, "only seconds may have a fraction");
    }
    const amount = BigInt(whole) * BigInt(measure.size) + BigInt(fractionToMicros(fraction));
    const total = (totals[measure.field] += sign === "-" ? -amount : amount);
    if (BigInt.asIntN(measure.field === "micros" ? 64 : 32, total) !== total) {
      throw malformed("ARITHMETIC_EXCEPTION", text, "it is too large");
    }
    units.push(measure.unit);
  }
  return {
    interval: { months: Number(totals.months), days: Number(totals.days), micros: toWhole(totals.micros) },
    units,
  };
}

/** Reads `1 year 2 days` or `interval 3 hours`, where any units may mix. Throws INVALID_INTERVAL_FORMAT. */
export const parseCalendarInterval = (text: string): CalendarIntervalValue => readUnits(text).interval;

/** Reads a multi-unit literal, such as `1 day 2 hours`. Its type spans the units that it names. */
export function parseIntervalUnits(text: string): { value: Whole; type: IntervalType } {
  const { interval, units } = readUnits(text);
  const named = INTERVAL_UNITS.filter((unit) => units.includes(unit));
  const [start, end] = [named[0], named[named.length - 1]];
  if (start === "year" || start === "month") {
    if (end === "year" || end === "month") return { value: interval.months, type: { kind: "yearMonth", start, end } };
    throw new SparkError("INVALID_INTERVAL_FORMAT.MIXED_UNITS", `'${text}' mixes year-month and day-time units.`);
  }
  const value = joinMicros(interval.days, MICROS_PER_DAY, interval.micros);
  if (!fitsMicros(value))
    throw new SparkError("INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION", `The interval '${text}' is too large.`);
  return { value, type: { kind: "dayTime", start, end } as IntervalType };
}
