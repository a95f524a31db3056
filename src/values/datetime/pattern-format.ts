import type { Whole } from "../../types/value.js";
import { civilFromDays, dayOfYear, weekdayOf } from "./calendar.js";
import { MICROS_PER_DAY, MICROS_PER_SECOND, floorUnits, joinMicros, microsPast, twoDigits } from "./micros.js";
import { hasEra, offsetStyleOf, tokenize, wordsOf } from "./pattern.js";
import type { FieldToken, OffsetStyle, PatternToken } from "./pattern.js";
import { zoneName } from "./zone-names.js";
import { UTC, checkZone, offsetOf, type Zone, type ZoneLike } from "./zones.js";

interface Moment {
  readonly days: number;
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly secondOfDay: number;
  readonly micro: number;
  readonly offset: number;
}
type Printer = (moment: Moment) => string;

const monthOf = ({ month }: Moment): number => month;
const quarterOf = ({ month }: Moment): number => Math.ceil(month / 3);

/** Fields that may be written as words count from 1. */
const FIELD_VALUES: Record<string, (moment: Moment) => number> = {
  G: ({ year }) => (year > 0 ? 2 : 1),
  D: ({ days }) => dayOfYear(days),
  M: monthOf,
  L: monthOf,
  d: ({ day }) => day,
  Q: quarterOf,
  q: quarterOf,
  E: ({ days }) => weekdayOf(days) + 1,
  F: ({ day }) => Math.ceil(day / 7),
  a: ({ hour }) => (hour < 12 ? 1 : 2),
  h: ({ hour }) => hour % 12 || 12,
  K: ({ hour }) => hour % 12,
  k: ({ hour }) => hour || 24,
  H: ({ hour }) => hour,
  m: ({ secondOfDay }) => ((secondOfDay / 60) | 0) % 60,
  s: ({ secondOfDay }) => secondOfDay % 60,
};

function yearText(year: number, count: number): string {
  if (count === 2) return twoDigits(Math.abs(year) % 100);
  const digits = String(Math.abs(year)).padStart(count, "0");
  return (year < 0 ? "-" : count >= 4 && digits.length > count ? "+" : "") + digits;
}

function styledOffset(offset: number, style: OffsetStyle): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60].slice(0, style.most);
  if (parts.every((part) => part === 0)) return style.zero;
  while (parts.length > style.least && parts[parts.length - 1] === 0) parts.pop();
  const digits = parts.map((part, index) => (index > 0 || style.padsHours ? twoDigits(part) : part));
  return style.prefix + (offset < 0 ? "-" : "+") + digits.join(style.separator);
}

function byOffset(text: (offset: number) => string): Printer {
  const known = new Map<number, string>();
  return ({ offset }) => {
    let result = known.get(offset);
    if (result === undefined) known.set(offset, (result = text(offset)));
    return result;
  };
}

function fieldPrinter(token: FieldToken, zone: Zone, era: boolean): Printer {
  const { letter, count } = token;
  if (letter === "y") return ({ year }) => yearText(era && year < 1 ? 1 - year : year, count);
  if (letter === "S") return ({ micro }) => `${String(micro).padStart(6, "0")}000`.slice(0, count);
  if (letter === "V") return () => zone.id;
  if (letter === "z") return byOffset((offset) => zoneName(zone, offset, count === 4));
  const style = offsetStyleOf(token);
  if (style) return byOffset((offset) => styledOffset(offset, style));
  const valueOf = FIELD_VALUES[letter];
  const words = wordsOf(token);
  if (words) return (moment) => words[valueOf(moment) - 1];
  return count === 2 ? (moment) => twoDigits(valueOf(moment)) : (moment) => `${valueOf(moment)}`.padStart(count, "0");
}

/** `omitted` are the letters for which the value has nothing, so that an optional section with one is left out. */
function printersOf(tokens: readonly PatternToken[], zone: Zone, era: boolean, omitted: string): Printer[] {
  return tokens.flatMap((token) => {
    if (token.kind === "literal") return () => token.text;
    if (token.kind === "field") return fieldPrinter(token, zone, era);
    const isOmitted = token.tokens.some((inner) => inner.kind === "field" && omitted.includes(inner.letter));
    return isOmitted ? [] : printersOf(token.tokens, zone, era, omitted);
  });
}

function compile(pattern: string, zone: Zone, omitted: string): (micros: Whole) => string {
  const tokens = tokenize(pattern, "format");
  const printers = printersOf(tokens, zone, hasEra(tokens), omitted);
  return (micros) => {
    const offset = offsetOf(micros, zone);
    const local = joinMicros(offset, MICROS_PER_SECOND, micros);
    const days = floorUnits(local, MICROS_PER_DAY);
    const time = microsPast(local, MICROS_PER_DAY);
    const secondOfDay = (time / MICROS_PER_SECOND) | 0;
    const micro = time - secondOfDay * MICROS_PER_SECOND;
    const { year, month, day } = civilFromDays(days);
    const moment = { days, year, month, day, hour: (secondOfDay / 3600) | 0, secondOfDay, micro, offset };
    let text = "";
    for (const print of printers) text += print(moment);
    return text;
  };
}

const ZONE_LETTERS = "VzOXxZ";

/** Compiles a pattern to a function that writes a TIMESTAMP. With no zone, it writes a TIMESTAMP_NTZ. */
export const patternFormatter = (pattern: string, zone?: ZoneLike): ((micros: Whole) => string) =>
  zone === undefined ? compile(pattern, UTC, ZONE_LETTERS) : compile(pattern, checkZone(zone), "");

export function datePatternFormatter(pattern: string): (days: number) => string {
  const format = compile(pattern, UTC, `${ZONE_LETTERS}ahKkHmsS`);
  return (days) => format(joinMicros(days, MICROS_PER_DAY));
}
