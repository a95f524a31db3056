// Moving, measuring and truncating timestamps. Days and months follow the zone's clocks, and smaller units are exact.
import { SparkError } from "../../types/errors.js";
import type { CalendarIntervalValue, Whole } from "../../types/value.js";
import { add, fitsLong, multiply, quotient, subtract } from "../whole.js";
import { civilFromDays, daysFromCivil, monthLength, plusMonths, weekdayOf } from "./calendar.js";
import {
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  SECONDS_PER_DAY,
  floorUnits,
  joinMicros,
  microsPast,
} from "./micros.js";
import { daysToMicros, fromLocalMicros, microsToDays, offsetOf, toLocalMicros, type Zone } from "./zones.js";

export function checkedTimestamp(micros: Whole): Whole {
  if (fitsLong(micros)) return micros;
  throw new SparkError("DATETIME_OVERFLOW", "The result lies outside the range of a timestamp.");
}

export function checkedDate(days: number): number {
  if ((days | 0) === days) return days;
  throw new SparkError("ARITHMETIC_OVERFLOW", "The result lies outside the range of a date.");
}

/** A length of time in one of three measures, which do not convert into each other. */
export interface Span {
  readonly measure: keyof CalendarIntervalValue;
  readonly size: number;
}

export const SPANS = {
  year: { measure: "months", size: 12 },
  quarter: { measure: "months", size: 3 },
  month: { measure: "months", size: 1 },
  week: { measure: "days", size: 7 },
  day: { measure: "days", size: 1 },
  hour: { measure: "micros", size: MICROS_PER_HOUR },
  minute: { measure: "micros", size: MICROS_PER_MINUTE },
  second: { measure: "micros", size: MICROS_PER_SECOND },
  millisecond: { measure: "micros", size: 1000 },
  microsecond: { measure: "micros", size: 1 },
} as const satisfies Record<string, Span>;

function moveOnCalendar(micros: Whole, months: number, days: number, zone: Zone): Whole {
  if (months === 0 && days === 0) return micros;
  const local = toLocalMicros(micros, zone);
  const date = plusMonths(floorUnits(local, MICROS_PER_DAY), months) + days;
  const moved = checkedTimestamp(joinMicros(date, MICROS_PER_DAY, microsPast(local, MICROS_PER_DAY)));
  return fromLocalMicros(moved, zone, offsetOf(micros, zone));
}

export function plusInterval(micros: Whole, months: number, days: number, exact: Whole, zone: Zone): Whole {
  return checkedTimestamp(add(moveOnCalendar(moveOnCalendar(micros, months, 0, zone), 0, days, zone), exact));
}

/** The whole days in a day-time interval are days of the calendar. */
export function plusDayTime(micros: Whole, interval: Whole, zone: Zone): Whole {
  const days = zone.fixedOffset === undefined ? Number(quotient(interval, MICROS_PER_DAY)) : 0;
  return plusInterval(micros, 0, days, joinMicros(-days, MICROS_PER_DAY, interval), zone);
}

export function plusSpans(micros: Whole, count: Whole, { measure, size }: Span, zone: Zone): Whole {
  if (measure === "micros") return plusInterval(micros, 0, 0, multiply(count, size), zone);
  const amount = Number(count) * size;
  return measure === "months" ? plusInterval(micros, amount, 0, 0, zone) : plusInterval(micros, 0, amount, 0, zone);
}

/** How far clocks in the zone moved. */
export const clockDifference = (start: Whole, end: Whole, zone: Zone): Whole =>
  subtract(toLocalMicros(end, zone), toLocalMicros(start, zone));

function localParts(micros: Whole, zone: Zone): { days: number; time: number } {
  const local = toLocalMicros(micros, zone);
  return { days: floorUnits(local, MICROS_PER_DAY), time: microsPast(local, MICROS_PER_DAY) };
}

/** The number of complete spans from `start` to `end`. */
export function spansBetween(start: Whole, end: Whole, { measure, size }: Span, zone: Zone): Whole {
  if (measure !== "months") {
    return quotient(clockDifference(start, end, zone), measure === "days" ? size * MICROS_PER_DAY : size);
  }
  const from = localParts(start, zone);
  const to = localParts(end, zone);
  const direction = Math.sign(to.days - from.days);
  const a = civilFromDays(from.days);
  const b = civilFromDays(Math.sign(to.time - from.time) === -direction ? to.days - direction : to.days);
  const months = (b.year - a.year) * 12 + b.month - a.month + (b.day - a.day) / 32;
  return Math.trunc(Math.trunc(months) / size) + 0;
}

/** Whole where both are the same day of the month, or both its last. Otherwise a month has 31 days. */
export function fractionalMonths(start: Whole, end: Whole, zone: Zone): number {
  const [a, b] = [start, end].map((micros) => {
    const days = microsToDays(micros, zone);
    const { year, month, day } = civilFromDays(days);
    const second = Math.trunc(Number(subtract(micros, daysToMicros(days, zone))) / MICROS_PER_SECOND);
    return { year, month, day, second, isLast: day === monthLength(year, month) };
  });
  const months = (b.year - a.year) * 12 + b.month - a.month;
  if (a.day === b.day || (a.isLast && b.isLast)) return months;
  return months + ((b.day - a.day) * SECONDS_PER_DAY + b.second - a.second) / (31 * SECONDS_PER_DAY);
}

/** The first day of the week, month, quarter or year. */
export function truncateDate(days: number, { measure, size }: Span): number {
  if (measure !== "months") return size === 7 ? days - weekdayOf(days) : days;
  const { year, month } = civilFromDays(days);
  return daysFromCivil(year, month - ((month - 1) % size), 1);
}

export function truncateTimestamp(micros: Whole, span: Span, zone: Zone): Whole {
  if (span.measure !== "micros") return daysToMicros(truncateDate(microsToDays(micros, zone), span), zone);
  const local = toLocalMicros(micros, zone);
  return fromLocalMicros(subtract(local, microsPast(local, span.size)), zone, offsetOf(micros, zone));
}
