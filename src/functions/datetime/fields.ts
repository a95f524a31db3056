import type { Call } from "../../plan/expression.js";
import { INT, STRING } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import {
  MONTH_NAMES,
  WEEKDAY_NAMES,
  civilFromDays,
  dayOfYear,
  isoWeek,
  quarterOf,
  weekdayOf,
} from "../../values/datetime/calendar.js";
import { MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND, microsPast } from "../../values/datetime/micros.js";
import { toLocalMicros } from "../../values/datetime/zones.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import type { SharedSpec } from "../shared-spec.js";
import { zoneOf } from "./operands.js";

const ofDate = { params: [P.date], returns: INT } as const;

/**
 * Gives the year of a date.
 * @example
 * ```sql
 * SELECT year('2024-02-29') -- 2024
 * ```
 */
export const year = scalar({ name: "year", ...ofDate, run: (days) => civilFromDays(days).year });

/**
 * Gives the quarter of a date, from 1 to 4.
 * @example
 * ```sql
 * SELECT quarter('2024-08-01') -- 3
 * ```
 */
export const quarter = scalar({ name: "quarter", ...ofDate, run: quarterOf });

/**
 * Gives the month of a date, from 1 to 12.
 * @example
 * ```sql
 * SELECT month('2024-02-29') -- 2
 * ```
 */
export const month = scalar({ name: "month", ...ofDate, run: (days) => civilFromDays(days).month });

/**
 * Gives the day of the month.
 * @example
 * ```sql
 * SELECT day('2024-02-29') -- 29
 * ```
 */
export const day = scalar({ name: "day", ...ofDate, run: (days) => civilFromDays(days).day });

/**
 * Gives the day of the month, as `day` does.
 * @example
 * ```sql
 * SELECT dayofmonth('2024-02-29') -- 29
 * ```
 */
export const dayofmonth = scalar({
  name: "dayofmonth",
  ...ofDate,
  rewrite: (args, context) => context.call("day", ...args),
});

/**
 * Gives the day of the year, from 1.
 * @example
 * ```sql
 * SELECT dayofyear('2024-02-29') -- 60
 * ```
 */
export const dayofyear = scalar({ name: "dayofyear", ...ofDate, run: dayOfYear });

/**
 * Gives the day of the week, from 1 for Sunday to 7 for Saturday.
 * @example
 * ```sql
 * SELECT dayofweek('2024-02-29') -- 5
 * ```
 */
export const dayofweek = scalar({ name: "dayofweek", ...ofDate, run: (days) => weekdayOf(days + 1) + 1 });

/**
 * Gives the day of the week, from 0 for Monday to 6 for Sunday.
 * @example
 * ```sql
 * SELECT weekday('2024-02-29') -- 3
 * ```
 */
export const weekday = scalar({ name: "weekday", ...ofDate, run: weekdayOf });

/**
 * Gives the ISO 8601 week of the year. Weeks begin on Monday, and the first holds 4 January.
 * @example
 * ```sql
 * SELECT weekofyear('2023-01-01') -- 52
 * ```
 */
export const weekofyear = scalar({ name: "weekofyear", ...ofDate, run: isoWeek });

/**
 * Gives the first three letters of the weekday's English name.
 * @example
 * ```sql
 * SELECT dayname('2024-02-29') -- Thu
 * ```
 */
export const dayname = scalar({
  name: "dayname",
  params: [P.date],
  returns: STRING,
  run: (days) => WEEKDAY_NAMES[weekdayOf(days)].slice(0, 3),
});

/**
 * Gives the first three letters of the month's English name.
 * @example
 * ```sql
 * SELECT monthname('2024-02-29') -- Feb
 * ```
 */
export const monthname = scalar({
  name: "monthname",
  params: [P.date],
  returns: STRING,
  run: (days) => MONTH_NAMES[civilFromDays(days).month - 1].slice(0, 3),
});

function clockField(
  name: string,
  unit: number,
  count: number,
): SharedSpec<readonly [typeof P.anyTimestamp], typeof INT> {
  const prepare = (call: Call) => {
    const zone = zoneOf(call);
    return (micros: Whole) => (microsPast(toLocalMicros(micros, zone), unit * count) / unit) | 0;
  };
  return { name, params: [P.anyTimestamp], returns: INT, prepare } as const;
}

/**
 * Gives the hour of a timestamp in the session's time zone, from 0 to 23.
 * @example
 * ```sql
 * SELECT hour('2024-02-29 13:45:30') -- 13
 * ```
 */
export const hour = scalar(clockField("hour", MICROS_PER_HOUR, 24));

/**
 * Gives the minute of a timestamp.
 * @example
 * ```sql
 * SELECT minute('2024-02-29 13:45:30') -- 45
 * ```
 */
export const minute = scalar(clockField("minute", MICROS_PER_MINUTE, 60));

/**
 * Gives the whole seconds of a timestamp.
 * @example
 * ```sql
 * SELECT second('2024-02-29 13:45:30.9') -- 30
 * ```
 */
export const second = scalar(clockField("second", MICROS_PER_SECOND, 60));
