// The proleptic Gregorian calendar, over days since 1970-01-01. `Date` cannot do this: it ends at the year 275760.

export interface CivilDate {
  readonly year: number;
  /** From 1 to 12. */
  readonly month: number;
  readonly day: number;
}

export const DAYS_PER_400_YEARS = 146_097;
/** Counting years from March puts the leap day last, so that no month's start depends on it. */
const DAYS_FROM_MARCH_OF_YEAR_ZERO = 719_468;

export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(" ");
export const WEEKDAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

const isLeapYear = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);

export function monthLength(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export const isValidDate = (year: number, month: number, day: number): boolean =>
  month >= 1 && month <= 12 && day >= 1 && day <= monthLength(year, month);

const daysBeforeMarchYear = (yearOfCycle: number): number =>
  yearOfCycle * 365 + (yearOfCycle >> 2) - ((yearOfCycle / 100) | 0);
const daysBeforeMarchMonth = (month: number): number => ((153 * month + 2) / 5) | 0;

export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const cycle = Math.floor(marchYear / 400);
  const dayOfCycle = daysBeforeMarchYear(marchYear - cycle * 400) + daysBeforeMarchMonth((month + 9) % 12) + day - 1;
  return cycle * DAYS_PER_400_YEARS + dayOfCycle - DAYS_FROM_MARCH_OF_YEAR_ZERO;
}

/** The dates of 1970 to 2149 that have been asked for, as bits. A look-up is a tenth of the cost of the divisions. */
const knownDates = new Int32Array(1 << 16);

export function civilFromDays(days: number): CivilDate {
  const bits = days >= 0 && days < knownDates.length ? knownDates[days] || learnDate(days) : 0;
  return bits === 0 ? computeDate(days) : { year: bits >> 9, month: (bits >> 5) & 15, day: bits & 31 };
}

function learnDate(days: number): number {
  const { year, month, day } = computeDate(days);
  return (knownDates[days] = (year << 9) | (month << 5) | day);
}

function computeDate(days: number): CivilDate {
  const shifted = days + DAYS_FROM_MARCH_OF_YEAR_ZERO;
  const cycle = Math.floor(shifted / DAYS_PER_400_YEARS);
  const dayOfCycle = (shifted - cycle * DAYS_PER_400_YEARS) | 0;
  const leapDays = ((dayOfCycle / 1460) | 0) - ((dayOfCycle / 36_524) | 0) + ((dayOfCycle / 146_096) | 0);
  const yearOfCycle = ((dayOfCycle - leapDays) / 365) | 0;
  const dayOfMarchYear = dayOfCycle - daysBeforeMarchYear(yearOfCycle);
  const marchMonth = ((5 * dayOfMarchYear + 2) / 153) | 0;
  return {
    year: (cycle * 400 + yearOfCycle + (marchMonth >= 10 ? 1 : 0)) | 0,
    month: ((marchMonth + 2) % 12) + 1,
    day: dayOfMarchYear - daysBeforeMarchMonth(marchMonth) + 1,
  };
}

/** From 0 for Monday to 6 for Sunday. */
export const weekdayOf = (days: number): number => ((days % 7) + 10) % 7;
export const dayOfYear = (days: number): number => days - daysFromCivil(civilFromDays(days).year, 1, 1) + 1;
export const quarterOf = (days: number): number => ((civilFromDays(days).month + 2) / 3) | 0;

/** An ISO 8601 week belongs to the year that holds its Thursday. */
const thursdayOf = (days: number): number => days - weekdayOf(days) + 3;
export const isoWeekYear = (days: number): number => civilFromDays(thursdayOf(days)).year;
export const isoWeek = (days: number): number => Math.ceil(dayOfYear(thursdayOf(days)) / 7);

/** A day that the new month lacks becomes its last day. The result may not fit a DATE. */
export function plusMonths(days: number, months: number): number {
  if (months === 0) return days;
  const date = civilFromDays(days);
  const total = date.year * 12 + date.month - 1 + months;
  const year = Math.floor(total / 12);
  const month = total - year * 12 + 1;
  return daysFromCivil(year, month, Math.min(date.day, monthLength(year, month)));
}
