// The second half of parsing by a pattern: fields to a value. What the text leaves out is as in 1970-01-01 00:00:00.
import type { Whole } from "../../types/value.js";
import { civilFromDays, daysFromCivil, isValidDate } from "./calendar.js";
import { MICROS_PER_DAY, MICROS_PER_SECOND, fitsMicros, joinMicros, timeOfDay } from "./micros.js";
import { SLOT, SLOT_COUNT, readerOf, type Fields } from "./pattern-read.js";
import { tokenize } from "./pattern.js";
import { checkZone, fromLocalMicros, type ZoneLike } from "./zones.js";

const MAX_YEAR = 5_000_000;

const or = (value: number, fallback: number): number => (Number.isNaN(value) ? fallback : value);
const agrees = (value: number, expected: number): boolean => Number.isNaN(value) || value === expected;

function daysOf(values: Float64Array): number | null {
  const year = values[SLOT.G] === 1 ? 1 - or(values[SLOT.y], 1970) : or(values[SLOT.y], 1970);
  if (Math.abs(year) > MAX_YEAR) return null;
  if (Number.isNaN(values[SLOT.D])) {
    const month = or(values[SLOT.M], 1);
    const day = or(values[SLOT.d], 1);
    return isValidDate(year, month, day) ? daysFromCivil(year, month, day) : null;
  }
  const days = daysFromCivil(year, 1, 1) + values[SLOT.D] - 1;
  const date = civilFromDays(days);
  return date.year === year && agrees(values[SLOT.M], date.month) && agrees(values[SLOT.d], date.day) ? days : null;
}

function hourOf(values: Float64Array): number | null {
  const half = values[SLOT.a] - 1;
  const hourOfHalf = or(values[SLOT.K], values[SLOT.h] % 12);
  const hourOfDay = or(values[SLOT.H], values[SLOT.k] % 24);
  const hour = or(hourOfDay, (or(hourOfHalf, 0) % 12) + or(half, 0) * 12);
  const isConsistent =
    agrees(values[SLOT.k], hour || 24) &&
    agrees(values[SLOT.h], hour % 12 || 12) &&
    agrees(values[SLOT.K], hour % 12) &&
    agrees(half, hour < 12 ? 0 : 1);
  return hour < 24 && isConsistent ? hour : null;
}

function timeOf(values: Float64Array): number | null {
  const hour = hourOf(values);
  const minute = or(values[SLOT.m], 0);
  const second = or(values[SLOT.s], 0);
  if (hour === null || minute > 59 || second > 59) return null;
  return timeOfDay(hour, minute, second, Math.floor(or(values[SLOT.S], 0) / 1000));
}

function compile<T>(
  pattern: string,
  build: (days: number, time: number, fields: Fields) => T,
): (text: string) => T | null {
  const read = readerOf(tokenize(pattern, "parse"));
  const fields: Fields = { values: new Float64Array(SLOT_COUNT), zone: undefined };
  return (text) => {
    fields.values.fill(NaN);
    fields.zone = undefined;
    if (read(text, 0, fields) !== text.length) return null;
    const days = daysOf(fields.values);
    const time = timeOf(fields.values);
    return days === null || time === null ? null : build(days, time, fields);
  };
}

/**
 * Compiles a pattern to a function that reads a TIMESTAMP, or gives null. `zone` applies unless the text has its own.
 * With no zone it reads a TIMESTAMP_NTZ, and a zone in the text is ignored.
 */
export function patternParser(pattern: string, zone?: ZoneLike): (text: string) => Whole | null {
  const fallback = zone === undefined ? undefined : checkZone(zone);
  return compile(pattern, (days, time, fields) => {
    let micros = joinMicros(days, MICROS_PER_DAY, time);
    const offset = fields.values[SLOT.X];
    if (fallback && !Number.isNaN(offset)) micros = joinMicros(-offset, MICROS_PER_SECOND, micros);
    else if (fallback) micros = fromLocalMicros(micros, fields.zone ?? fallback);
    return fitsMicros(micros) ? micros : null;
  });
}

export const datePatternParser = (pattern: string): ((text: string) => number | null) =>
  compile(pattern, (days) => days);
