import { toWhole, type CalendarIntervalValue, type Whole } from "../../types/value.js";
import { UNIT_SEPARATOR, UNIT_SIZE, qualifierOf, unitsOf } from "./interval-units.js";
import type { IntervalType, IntervalUnit } from "./interval-units.js";
import { fitsMicros, fractionText, fractionToMicros, twoDigits } from "./micros.js";

/** How many of each unit an amount holds, without its sign. Seconds keep their fraction. */
function fieldsOf(amount: Whole, units: readonly IntervalUnit[]): { count: number; fraction: string }[] {
  let rest = amount < 0 ? -BigInt(amount) : BigInt(amount);
  return units.map((unit) => {
    const size = BigInt(UNIT_SIZE[unit]);
    const count = Number(rest / size);
    rest %= size;
    return { count, fraction: unit === "second" ? fractionText(Number(rest)) : "" };
  });
}

/** Months or microseconds as a cast to a string gives them: `INTERVAL '1 02:03' DAY TO MINUTE`. */
export function formatInterval(value: Whole, type: IntervalType): string {
  const units = unitsOf(type);
  const fields = fieldsOf(value, units).map(({ count, fraction }, index) => {
    const unit = units[index];
    const digits = type.kind === "yearMonth" || unit === "day" ? count : twoDigits(count);
    return (index === 0 ? "" : UNIT_SEPARATOR[unit]) + digits + fraction;
  });
  return `INTERVAL '${value < 0 ? "-" : ""}${fields.join("")}' ${qualifierOf(type)}`;
}

/** The fields that are not zero, each with the sign of the whole and the label of its unit. */
function labelled(amount: Whole, units: readonly IntervalUnit[], label: (unit: IntervalUnit) => string): string[] {
  return fieldsOf(amount, units).flatMap(({ count, fraction }, index) =>
    count === 0 && fraction === "" ? [] : `${amount < 0 ? "-" : ""}${count}${fraction}${label(units[index])}`,
  );
}

const DATE_UNITS = ["year", "month"] as const;
const TIME_UNITS = ["hour", "minute", "second"] as const;

/** `1 years 2 days 0.5 seconds`. */
export function formatCalendarInterval({ months, days, micros }: CalendarIntervalValue): string {
  const plural = (unit: IntervalUnit): string => ` ${unit}s`;
  const dayPart = days === 0 ? [] : [`${days} days`];
  const parts = [...labelled(months, DATE_UNITS, plural), ...dayPart, ...labelled(micros, TIME_UNITS, plural)];
  return parts.join(" ") || "0 seconds";
}

const initial = (unit: IntervalUnit): string => unit[0].toUpperCase();

function isoText(dateParts: readonly string[], timeParts: readonly string[]): string {
  const time = timeParts.length === 0 ? "" : `T${timeParts.join("")}`;
  return `P${dateParts.join("") + time || "T0S"}`;
}

/** Months or microseconds as an ISO 8601 duration: `P1Y2M`, `P3DT4H`, `-PT0.5S`. */
export function formatIsoInterval(value: Whole, kind: IntervalType["kind"]): string {
  if (value < 0) return `-${formatIsoInterval(-value, kind)}`;
  if (kind === "yearMonth") return `P${labelled(value, DATE_UNITS, initial).join("") || "0M"}`;
  const timeOfDay = BigInt(value) % BigInt(UNIT_SIZE.day);
  return isoText(labelled(value, ["day"], initial), labelled(timeOfDay, TIME_UNITS, initial));
}

/** Each field has its own sign, as they may differ: `P1M-2DT3H`. */
export function formatIsoCalendarInterval({ months, days, micros }: CalendarIntervalValue): string {
  const dayPart = days === 0 ? [] : [`${days}D`];
  return isoText([...labelled(months, DATE_UNITS, initial), ...dayPart], labelled(micros, TIME_UNITS, initial));
}

const isoField = (letter: string): string => `(?:([+-]?\\d+)${letter})?`;
const ISO_DURATION = new RegExp(
  `^([+-])?P(?!$)${["Y", "M", "W", "D"].map(isoField).join("")}` +
    `(?:T(?!$)${isoField("H")}${isoField("M")}(?:([+-]?\\d+)(?:[.,](\\d*))?S)?)?$`,
  "i",
);

/** Any ISO 8601 duration, with a sign before it or before its fields. Null if it is malformed or too large. */
export function parseIsoCalendarInterval(text: string): CalendarIntervalValue | null {
  const match = ISO_DURATION.exec(text);
  if (!match) return null;
  const sign = match[1] === "-" ? -1n : 1n;
  const [years, months, weeks, days, hours, minutes, seconds] = match
    .slice(2, 9)
    .map((digits: string | undefined) => sign * BigInt(digits ?? 0));
  const fraction = BigInt(fractionToMicros(match[9])) * (match[8]?.startsWith("-") ? -sign : sign);
  const interval = {
    months: Number(years * 12n + months),
    days: Number(weeks * 7n + days),
    micros: toWhole(((hours * 60n + minutes) * 60n + seconds) * 1_000_000n + fraction),
  };
  const fits = (interval.months | 0) === interval.months && (interval.days | 0) === interval.days;
  return fits && fitsMicros(interval.micros) ? interval : null;
}

/** An ISO 8601 duration as months or microseconds. Null if it is malformed, too large, or has units of the other kind. */
export function parseIsoInterval(text: string, kind: IntervalType["kind"]): Whole | null {
  const interval = parseIsoCalendarInterval(text);
  if (!interval) return null;
  if (kind === "yearMonth") return interval.days === 0 && interval.micros === 0 ? interval.months : null;
  const micros = toWhole(BigInt(interval.days) * BigInt(UNIT_SIZE.day) + BigInt(interval.micros));
  return interval.months === 0 && fitsMicros(micros) ? micros : null;
}
