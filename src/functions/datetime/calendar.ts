import type { Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { BYTE, DATE, DOUBLE, INT, LONG, SHORT, TIMESTAMP } from "../../types/sql-type.js";
import {
  SPANS,
  checkedDate,
  checkedTimestamp,
  fractionalMonths,
  plusSpans,
  spansBetween,
  truncateDate,
  truncateTimestamp,
  type Span,
} from "../../values/datetime/arithmetic.js";
import { WEEKDAY_NAMES, civilFromDays, monthLength, plusMonths, weekdayOf } from "../../values/datetime/calendar.js";
import { parseWhole } from "../../values/number-text.js";
import { plainArguments } from "../bind-arguments.js";
import { unexpectedType } from "../bind-errors.js";
import { cached } from "../cached.js";
import { isFoldable } from "../calls.js";
import { scalar } from "../define.js";
import { naming, plain } from "../naming.js";
import * as P from "../parameters.js";
import { computed } from "../results.js";
import { nullUnlessAnsi, zoneOf } from "./operands.js";

/** Unlike other integer parameters, a count of days takes no wider number, and no text but a constant's with ANSI mode off. */
function withDayCount(site: CallSite, context: BindContext): readonly Expr[] {
  const [date, days] = plainArguments(site);
  const { kind } = days.type;
  if (kind === "string" && !context.settings.ansi && isFoldable(days)) {
    if (parseWhole((context.evaluate(days) as string | null) ?? "0") !== null) return [date, days];
    throw new SparkError(
      "SECOND_FUNCTION_ARGUMENT_NOT_INTEGER",
      `The second argument of \`${site.name}\` must be an integer.`,
    );
  }
  // TypeScript cannot tell one kind of number from another.
  if (site.typed || kind === "null" || (kind === "string" && context.settings.ansi)) return [date, days];
  if ([INT, SHORT, BYTE].some((type) => type.kind === kind)) return [date, days];
  throw unexpectedType(site.name, 1, "INT, SMALLINT or TINYINT", days);
}

const movingByDays = { params: [P.date, P.int], coerce: withDayCount, returns: DATE } as const;

/**
 * Gives the date so many days later.
 * @example
 * ```sql
 * SELECT date_add('2024-02-28', 2) -- 2024-03-01
 * ```
 */
export const dateAdd = scalar({
  name: "date_add",
  aliases: ["dateadd"],
  ...movingByDays,
  text: (args) => `date_add(${args.join(", ")})`,
  inline: ([date, days]) => `(${date} + ${days} | 0)`,
});

/**
 * Gives the date so many days earlier.
 * @example
 * ```sql
 * SELECT date_sub('2024-03-01', 1) -- 2024-02-29
 * ```
 */
export const dateSub = scalar({
  name: "date_sub",
  ...movingByDays,
  inline: ([date, days]) => `(${date} - ${days} | 0)`,
});

/**
 * Counts the days from the second date to the first.
 * @example
 * ```sql
 * SELECT datediff('2024-03-01', '2024-02-01') -- 29
 * ```
 */
export const datediff = scalar({
  name: "datediff",
  aliases: ["date_diff"],
  params: [P.date, naming(P.date)],
  returns: INT,
  inline: ([end, start]) => `(${end} - ${start} | 0)`,
});

/**
 * Gives the date so many months later. A day that the month lacks becomes its last.
 * @example
 * ```sql
 * SELECT add_months('2024-01-31', 1) -- 2024-02-29
 * ```
 */
export const addMonths = scalar({
  name: "add_months",
  params: [P.date, P.int],
  returns: DATE,
  run: (days, months) => checkedDate(plusMonths(days, months)),
});

/**
 * Measures the months from the second timestamp to the first. It is whole for the same day of the month, or two last
 * days; otherwise a month counts as 31 days. It has 8 decimal places unless the last argument is false.
 * @example
 * ```sql
 * SELECT months_between('2024-03-16', '2024-01-01') -- 2.48387097
 * ```
 */
export const monthsBetween = scalar({
  name: "months_between",
  params: [P.timestamp, naming(P.timestamp), P.optional(P.boolean, true)],
  returns: DOUBLE,
  prepare(call) {
    const zone = zoneOf(call);
    return (end, start, rounds) => {
      const months = fractionalMonths(start, end, zone);
      return rounds ? Math.round(months * 1e8) / 1e8 + 0 : months;
    };
  },
});

/**
 * Gives the last day of a date's month.
 * @example
 * ```sql
 * SELECT last_day('2024-02-10') -- 2024-02-29
 * ```
 */
export const lastDay = scalar({
  name: "last_day",
  params: [P.date],
  returns: DATE,
  run(days) {
    const { year, month, day } = civilFromDays(days);
    return (days + monthLength(year, month) - day) | 0;
  },
});

const weekdayNamed = cached((text: string) =>
  WEEKDAY_NAMES.findIndex((name) =>
    [2, 3, name.length].some((length) => name.slice(0, length).toLowerCase() === text.toLowerCase()),
  ),
);

/**
 * Gives the first later date that falls on a weekday, named in English in full or by two or three letters.
 * @example
 * ```sql
 * SELECT next_day('2024-02-29', 'Mon') -- 2024-03-04
 * ```
 */
export const nextDay = scalar({
  name: "next_day",
  params: [P.date, P.string],
  returns: DATE,
  ...nullUnlessAnsi,
  prepare:
    ({ mode }) =>
    (days, name) => {
      const weekday = weekdayNamed(name);
      if (weekday >= 0) return (days + 1 + ((weekday - weekdayOf(days) + 6) % 7)) | 0;
      if (!mode.ansi) return null;
      throw new SparkError("ILLEGAL_DAY_OF_WEEK", `'${name}' is not a day of the week.`);
    },
});

const UNITS = new Map<string, Span>(Object.entries(SPANS));
const TRUNCATIONS = new Map([
  ...UNITS,
  ["yyyy", SPANS.year],
  ["yy", SPANS.year],
  ["mm", SPANS.month],
  ["mon", SPANS.month],
  ["dd", SPANS.day],
]);
const truncationNamed = cached((unit: string) => TRUNCATIONS.get(unit.toLowerCase()));

/**
 * Gives the first day of a date's `year`, `quarter`, `month` or `week`. Any other unit gives NULL.
 * @example
 * ```sql
 * SELECT trunc('2024-08-20', 'quarter') -- 2024-07-01
 * ```
 */
export const trunc = scalar({
  name: "trunc",
  params: [P.date, P.string],
  returns: DATE,
  nullable: "maybe",
  run(days, unit) {
    const span = truncationNamed(unit);
    return span?.measure === "months" || span === SPANS.week ? checkedDate(truncateDate(days, span)) : null;
  },
});

/**
 * Gives the start of a timestamp's `year`, `quarter`, `month`, `week`, `day`, `hour`, `minute`, `second`,
 * `millisecond` or `microsecond`. Any other unit gives NULL.
 * @example
 * ```sql
 * SELECT date_trunc('hour', '2024-02-29 13:45:30') -- 2024-02-29 13:00:00
 * ```
 */
export const dateTrunc = scalar({
  name: "date_trunc",
  params: [plain(P.string), P.timestamp],
  returns: TIMESTAMP,
  nullable: "maybe",
  prepare(call) {
    const zone = zoneOf(call, 1);
    return (unit, micros) => {
      const span = truncationNamed(unit);
      return span ? checkedTimestamp(truncateTimestamp(micros, span, zone)) : null;
    };
  },
});

function unitOf([unit]: readonly Expr[], context: BindContext, { name }: CallSite): Span {
  const text = String(context.evaluate(unit)).toLowerCase();
  const span = UNITS.get(text === "dayofyear" && name === "timestampadd" ? "day" : text);
  if (span) return span;
  const reason = `The unit of \`${name}\` must be one of ${[...UNITS.keys()].join(", ")}, not '${text}'.`;
  throw new SparkError("INVALID_PARAMETER_VALUE.DATETIME_UNIT", reason);
}

/**
 * Adds so many units, from YEAR down to MICROSECOND, to a timestamp.
 * @example
 * ```sql
 * SELECT timestampadd(MINUTE, 90, TIMESTAMP '2024-02-29 23:00:00') -- 2024-03-01 00:30:00
 * ```
 */
export const timestampAdd = scalar({
  name: "timestampadd",
  params: [P.constant(P.string), plain(P.long), P.anyTimestamp],
  // To TypeScript a TIMESTAMP_NTZ is a string like any other, so there the result is always a Date.
  coerce: (site, context) =>
    plainArguments(site).map((arg, index) => (site.typed && index === 2 ? context.cast(arg, TIMESTAMP) : arg)),
  options: unitOf,
  returns: computed<Date>((args) => args[2].type),
  prepare(call) {
    const zone = zoneOf(call, 2);
    return (_, count, micros) => plusSpans(micros, count, call.options as Span, zone);
  },
});

/**
 * Counts the complete units, from YEAR down to MICROSECOND, from one timestamp to another.
 * @example
 * ```sql
 * SELECT timestampdiff(MONTH, DATE '2024-01-31', DATE '2024-03-30') -- 1
 * ```
 */
export const timestampDiff = scalar({
  name: "timestampdiff",
  params: [P.constant(P.string), P.timestamp, naming(P.timestamp)],
  options: unitOf,
  returns: LONG,
  prepare(call) {
    const zone = zoneOf(call, 1);
    return (_, start, end) => checkedTimestamp(spansBetween(start, end, call.options as Span, zone));
  },
});
