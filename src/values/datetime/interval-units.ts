import type { DayTimeType, DayTimeUnit, YearMonthType, YearMonthUnit } from "../../types/sql-type.js";
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "./micros.js";

export type IntervalType = YearMonthType | DayTimeType;
export type IntervalUnit = YearMonthUnit | DayTimeUnit;

export const INTERVAL_UNITS: readonly IntervalUnit[] = ["year", "month", "day", "hour", "minute", "second"];

/** In months for a year-month interval, and in microseconds for a day-time one. */
export const UNIT_SIZE: Readonly<Record<IntervalUnit, number>> = {
  year: 12,
  month: 1,
  day: MICROS_PER_DAY,
  hour: MICROS_PER_HOUR,
  minute: MICROS_PER_MINUTE,
  second: MICROS_PER_SECOND,
};

/** What stands before a field that is not the first, as in `1-2` and `3 04:05:06`. */
export const UNIT_SEPARATOR: Readonly<Record<IntervalUnit, string>> = {
  year: "",
  month: "-",
  day: "",
  hour: " ",
  minute: ":",
  second: ":",
};

export const unitsOf = ({ start, end }: IntervalType): IntervalUnit[] =>
  INTERVAL_UNITS.slice(INTERVAL_UNITS.indexOf(start), INTERVAL_UNITS.indexOf(end) + 1);

/** `DAY TO SECOND`, or `DAY` alone. */
export const qualifierOf = ({ start, end }: IntervalType): string =>
  (start === end ? start : `${start} to ${end}`).toUpperCase();

export const fitsInterval = (value: bigint, { kind }: IntervalType): boolean =>
  BigInt.asIntN(kind === "yearMonth" ? 32 : 64, value) === value;
