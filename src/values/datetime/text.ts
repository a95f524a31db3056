// Dates and timestamps as casts read and write them.
import type { Whole } from "../../types/value.js";
import { trimBlanks } from "../number-text.js";
import { civilFromDays, daysFromCivil, isValidDate } from "./calendar.js";
import {
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  fitsMicros,
  floorUnits,
  fractionText,
  fractionToMicros,
  joinMicros,
  microsPast,
  timeOfDay,
  twoDigits,
} from "./micros.js";
import { daysToMicros, findZone, fromLocalMicros, microsToDays, toLocalMicros } from "./zones.js";
import type { Zone, ZoneLike } from "./zones.js";

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const TIME = String.raw`(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?`;
const DATE_AND_TIME = new RegExp(String.raw`^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T]${TIME})?)?)?$`, "s");
const TIME_ALONE = new RegExp(String.raw`^(?:T|(?=\d\d?:))${TIME}$`, "s");

/** The number in two digits at `at`, or NaN. */
function pairAt(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48;
  const ones = text.charCodeAt(at + 1) - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NaN;
}

function checkedDays(year: number, month: number, day: number): number | null {
  if (!isValidDate(year, month, day)) return null;
  const days = daysFromCivil(year, month, day);
  return (days | 0) === days ? days : null;
}

/** Nearly all dates begin `yyyy-MM-dd`, which needs no regular expression. */
function leadingIsoDate(text: string): number | null {
  if (text.charCodeAt(4) !== 45 || text.charCodeAt(7) !== 45) return null;
  return checkedDays(pairAt(text, 0) * 100 + pairAt(text, 2), pairAt(text, 5), pairAt(text, 8));
}

/** Days since 1970, or null if the text is no date. */
export function parseDate(text: string): number | null {
  const quick = text.length === 10 ? leadingIsoDate(text) : null;
  if (quick !== null) return quick;
  const match = DATE.exec(trimBlanks(text));
  return match && checkedDays(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1));
}

export interface TimestampParts {
  /** Left out where the text is a time alone. */
  readonly days?: number;
  /** Microseconds since midnight. */
  readonly time: number;
  readonly zone?: Zone;
}

function checkedTime(hour: number, minute: number, second: number, micro: number): number | null {
  return hour < 24 && minute < 60 && second < 60 ? timeOfDay(hour, minute, second, micro) : null;
}

function withTime(days: number | undefined, groups: readonly (string | undefined)[]): TimestampParts | null {
  const [hour = 0, minute = 0, second = 0, fraction, zoneId] = groups;
  const time = checkedTime(Number(hour), Number(minute), Number(second), fractionToMicros(fraction));
  const zone = zoneId === undefined ? undefined : findZone(zoneId.trim());
  return time === null || zone === null ? null : { days, time, zone };
}

function plainParts(text: string): TimestampParts | null {
  if (text.length !== 19 || (text[10] !== " " && text[10] !== "T") || text[13] !== ":" || text[16] !== ":") return null;
  const days = leadingIsoDate(text);
  const time = checkedTime(pairAt(text, 11), pairAt(text, 14), pairAt(text, 17), 0);
  return days === null || time === null ? null : { days, time, zone: undefined };
}

/** What the text of a timestamp says, or null if it is malformed. A literal needs to know if it has a zone. */
export function timestampParts(text: string): TimestampParts | null {
  const plain = plainParts(text);
  if (plain) return plain;
  const trimmed = trimBlanks(text);
  const match = DATE_AND_TIME.exec(trimmed);
  if (!match) {
    const alone = TIME_ALONE.exec(trimmed);
    return alone && withTime(undefined, alone.slice(1));
  }
  const days = checkedDays(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1));
  return days === null ? null : withTime(days, match.slice(4));
}

/** Microseconds since 1970, or null. `zone` applies unless the text has its own. A time alone is today's. */
export function parseTimestamp(text: string, zone: ZoneLike): Whole | null {
  const parts = timestampParts(text);
  if (!parts) return null;
  const days = parts.days ?? microsToDays(Date.now() * 1000, parts.zone ?? zone);
  const micros = fromLocalMicros(joinMicros(days, MICROS_PER_DAY, parts.time), parts.zone ?? zone);
  return fitsMicros(micros) ? micros : null;
}

/** A zone in the text is ignored. */
export const parseTimestampNtz = (text: string): Whole | null => localMicrosOf(timestampParts(text));

/** As JSON and CSV read a timestamp with no zone: text that has one is refused. */
export function parseZonelessTimestamp(text: string): Whole | null {
  const parts = timestampParts(text);
  return parts?.zone === undefined ? localMicrosOf(parts) : null;
}

function localMicrosOf(parts: TimestampParts | null): Whole | null {
  if (parts?.days === undefined) return null;
  const micros = joinMicros(parts.days, MICROS_PER_DAY, parts.time);
  return fitsMicros(micros) ? micros : null;
}

const DAYS_FROM_TODAY: Record<string, number> = { yesterday: -1, now: 0, today: 0, tomorrow: 1 };

/** `epoch`, `now`, `today`, `yesterday` or `tomorrow`, which only literals and casts of constants know. Else null. */
export function parseSpecialDatetime(
  text: string,
  kind: "date" | "timestamp" | "timestampNtz",
  zone: ZoneLike,
  now: Whole,
): Whole | null {
  const match = /^(epoch|now|today|yesterday|tomorrow)(?:\s+(.+))?$/i.exec(text.trim());
  if (!match) return null;
  const word = match[1].toLowerCase();
  if (match[2] !== undefined && (word === "now" || !findZone(match[2]))) return null;
  if (word === "epoch") return 0;
  const days = microsToDays(now, zone) + DAYS_FROM_TODAY[word];
  if (kind === "date") return days;
  if (word === "now") return kind === "timestamp" ? now : toLocalMicros(now, zone);
  return daysToMicros(days, kind === "timestamp" ? zone : "UTC");
}

export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${String(Math.abs(year)).padStart(4, "0")}-${twoDigits(month)}-${twoDigits(day)}`;
}

/** `2024-02-29 12:00:00.5`. With `T` as the separator it is ISO 8601. */
export function formatTimestampNtz(local: Whole, separator = " "): string {
  const time = microsPast(local, MICROS_PER_DAY);
  const seconds = Math.floor(time / MICROS_PER_SECOND);
  const clock = `${twoDigits((seconds / 3600) | 0)}:${twoDigits(((seconds / 60) | 0) % 60)}:${twoDigits(seconds % 60)}`;
  return formatDate(floorUnits(local, MICROS_PER_DAY)) + separator + clock + fractionText(time % MICROS_PER_SECOND);
}

export const formatTimestamp = (micros: Whole, zone: ZoneLike): string =>
  formatTimestampNtz(toLocalMicros(micros, zone));
