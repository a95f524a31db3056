import { literal, type Call, type Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import type { Decimal } from "../../types/decimal.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { CalendarIntervalValue, Value, Whole } from "../../types/value.js";
import { checkedDate, checkedTimestamp } from "../../values/datetime/arithmetic.js";
import { daysFromCivil, monthLength } from "../../values/datetime/calendar.js";
import { MICROS_PER_DAY, MICROS_PER_MINUTE, joinMicros, timeOfDay } from "../../values/datetime/micros.js";
import { fromLocalMicros } from "../../values/datetime/zones.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { unexpectedType, wrongArgumentCount } from "../bind-errors.js";
import { isNullConstant } from "../calls.js";
import { scalar } from "../define.js";
import { naming } from "../naming.js";
import * as P from "../parameters.js";
import type { SharedSpec } from "../shared-spec.js";
import { checkedInterval, nullOnError, nullUnlessAnsi } from "./operands.js";

const part = naming(P.int);
const optionalPart = P.optional(part, 0);

/** Cast to six places, its unscaled value is microseconds. */
function secondsOf(precision: number): P.Parameter<Whole, number | bigint | Decimal> {
  const type = T.decimalType(precision, 6);
  return naming(P.matching("DECIMAL", (given) => T.sameType(given, type), type));
}

interface Failing<A extends unknown[]> extends Pick<
  SharedSpec<[], T.SqlType, "maybe">,
  "name" | "nullable" | "isNullable"
> {
  readonly prepare: (call: Call) => (...args: A) => Value;
}

/** A function that fails under ANSI mode, and its `try_` form, which never does. */
function failing<A extends unknown[]>(name: string, make: (call: Call) => (...args: A) => Value): Failing<A> {
  const isTry = name.startsWith("try_");
  const prepare: Failing<A>["prepare"] = (call) => (call.mode.ansi && !isTry ? make(call) : nullOnError(make(call)));
  return { name, ...nullUnlessAnsi, ...(isTry && { isNullable: undefined }), prepare };
}

function checkRange(field: string, value: Whole, least: number, most: number): void {
  if (value >= least && value <= most) return;
  const reason = `The ${field} must be from ${least} to ${most}, not ${value}.`;
  throw new SparkError("DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION", reason);
}

function dateOf(year: number, month: number, day: number): number {
  checkRange("year", year, -999_999_999, 999_999_999);
  checkRange("month", month, 1, 12);
  checkRange("day", day, 1, monthLength(year, month));
  return checkedDate(daysFromCivil(year, month, day));
}

/**
 * Makes a date from a year, a month and a day. One that does not exist is an error, or NULL with ANSI mode off.
 * @example
 * ```sql
 * SELECT make_date(2024, 2, 29) -- 2024-02-29
 * ```
 */
export const makeDate = scalar({ ...failing("make_date", () => dateOf), params: [part, part, part], returns: T.DATE });

function timestampMaker({ type, mode }: Call) {
  return (
    year: number,
    month: number,
    day: number,
    hour: number,
    minute: number,
    micros: Whole,
    zone = mode.timeZone,
  ): Whole => {
    checkRange("hour", hour, 0, 23);
    checkRange("minute", minute, 0, 59);
    checkRange("second", Math.floor(Number(micros) / 1e6), 0, 60);
    if (micros > MICROS_PER_MINUTE)
      throw new SparkError("INVALID_FRACTION_OF_SECOND", "A leap second, 60, cannot have a fraction.");
    const local = joinMicros(dateOf(year, month, day), MICROS_PER_DAY, timeOfDay(hour, minute, 0, Number(micros)));
    return checkedTimestamp(type.kind === "timestamp" ? fromLocalMicros(local, zone) : local);
  };
}

const FIELDS = [part, part, part, part, part, secondsOf(16)] as const;

/** SQL also has `make_timestamp(date[, time[, zone]])`. There is no TIME type here, so the time can only be NULL. */
function fromDate([date, time]: readonly Expr[], type: T.SqlType, name: string, context: BindContext): Expr {
  if (time && !isNullConstant(time)) throw unexpectedType(name, 1, "TIME", time);
  return time ? literal(null, type) : context.cast(castArgument(name, 0, date, P.date, context), type);
}

/** Spark names the column after the expression that it makes of the call, which is not always the call. */
function timestampText(args: readonly string[], { name }: CallSite): string {
  const call = (callee: string, shown = args): string => `${callee}(${shown.join(", ")})`;
  if (args.length >= FIELDS.length)
    return name === "try_make_timestamp" ? call(name, args.slice(0, FIELDS.length)) : call(name);
  if (name === "try_make_timestamp_ntz") return call(name, [call("make_timestamp_ntz")]);
  return call(name.endsWith("_ltz") ? "make_timestamp" : name);
}

function timestampSpec<const R extends T.SqlType, const Params extends readonly P.Parameter[]>(
  name: string,
  returns: R,
  params: Params,
): SharedSpec<Params, R, "maybe"> {
  function coerce(site: CallSite, context: BindContext): readonly Expr[] {
    const args = plainArguments(site);
    if (args.length === 1 && !site.name.endsWith("timestamp")) throw wrongArgumentCount(site.name, "2 or more", 1);
    if (args.length <= params.length - 4) return args;
    if (args.length < FIELDS.length) throw wrongArgumentCount(name, FIELDS.length, args.length);
    return args.map((arg, index) => castArgument(name, index, arg, params[index], context));
  }
  return {
    ...failing<unknown[]>(name, timestampMaker as (call: Call) => (...args: unknown[]) => Whole),
    // SQL's short form fits none of the parameters, so `coerce` applies them.
    params: params.map((param, index) => ({
      ...param,
      accepts: () => true,
      isOptional: index > 0,
    })) as unknown as Params,
    returns,
    coerce,
    rewrite: (args: readonly Expr[], context: BindContext) =>
      args.length < FIELDS.length ? fromDate(args, returns, name, context) : undefined,
    text: timestampText,
  };
}

const ZONED_FIELDS = [...FIELDS, P.optional(P.string)] as const;

/**
 * Makes a timestamp from a year, month, day, hour, minute and second, in a zone or the session's. One that does not
 * exist is an error, or NULL with ANSI mode off.
 * @example
 * ```sql
 * SELECT make_timestamp(2024, 2, 29, 13, 45, 30.5, '+01:00') -- 2024-02-29 12:45:30.5
 * ```
 */
export const makeTimestamp = scalar({
  ...timestampSpec("make_timestamp", T.TIMESTAMP, ZONED_FIELDS),
  aliases: ["make_timestamp_ltz"],
});

/**
 * Works as `make_timestamp`, but gives NULL for a time that does not exist.
 * @example
 * ```sql
 * SELECT try_make_timestamp(2023, 2, 29, 0, 0, 0) -- NULL
 * ```
 */
export const tryMakeTimestamp = scalar({
  ...timestampSpec("try_make_timestamp", T.TIMESTAMP, ZONED_FIELDS),
  aliases: ["try_make_timestamp_ltz"],
});

/**
 * Works as `make_timestamp`, but gives a timestamp with no time zone.
 * @example
 * ```sql
 * SELECT make_timestamp_ntz(2024, 2, 29, 13, 45, 0) -- 2024-02-29 13:45:00
 * ```
 */
export const makeTimestampNtz = scalar(timestampSpec("make_timestamp_ntz", T.TIMESTAMP_NTZ, FIELDS));

/**
 * Works as `make_timestamp_ntz`, but gives NULL for a time that does not exist.
 * @example
 * ```sql
 * SELECT try_make_timestamp_ntz(2024, 2, 29, 24, 0, 0) -- NULL
 * ```
 */
export const tryMakeTimestampNtz = scalar(timestampSpec("try_make_timestamp_ntz", T.TIMESTAMP_NTZ, FIELDS));

const checkedCount = (count: number): number => Number(checkedInterval(count + 0, 32));
const monthsOf = (years = 0, months = 0): number => checkedCount(years * 12 + months);

const microsOf = (days = 0, hours = 0, minutes = 0, micros: Whole = 0): Whole =>
  checkedInterval(joinMicros((days * 24 + hours) * 60 + minutes, MICROS_PER_MINUTE, micros), 64);

const optionalSeconds = P.optional(secondsOf(18), 0);

/**
 * Makes a year-month interval from years and months.
 * @example
 * ```sql
 * SELECT make_ym_interval(1, 14) -- INTERVAL '2-2' YEAR TO MONTH
 * ```
 */
export const makeYmInterval = scalar({
  name: "make_ym_interval",
  params: [optionalPart, optionalPart],
  returns: T.YEAR_MONTH,
  run: monthsOf,
});

/**
 * Makes a day-time interval from days, hours, minutes and seconds.
 * @example
 * ```sql
 * SELECT make_dt_interval(1, 25, 0, 1.5) -- INTERVAL '2 01:00:01.5' DAY TO SECOND
 * ```
 */
export const makeDtInterval = scalar({
  name: "make_dt_interval",
  params: [optionalPart, optionalPart, optionalPart, optionalSeconds],
  returns: T.DAY_TIME,
  run: microsOf,
});

function calendarIntervalOf(
  years = 0,
  months = 0,
  weeks = 0,
  days = 0,
  hours = 0,
  minutes = 0,
  micros: Whole = 0,
): CalendarIntervalValue {
  return {
    months: monthsOf(years, months),
    days: checkedCount(weeks * 7 + days),
    micros: microsOf(0, hours, minutes, micros),
  };
}

const calendarParts = {
  params: [optionalPart, optionalPart, optionalPart, optionalPart, optionalPart, optionalPart, optionalSeconds],
  returns: T.CALENDAR_INTERVAL,
} as const;

/**
 * Makes an interval of mixed units from years, months, weeks, days, hours, minutes and seconds.
 * @example
 * ```sql
 * SELECT make_interval(0, 1, 1, 1, 2) -- 1 months 8 days 2 hours
 * ```
 */
export const makeInterval = scalar({ ...failing("make_interval", () => calendarIntervalOf), ...calendarParts });

/**
 * Works as `make_interval`, but gives NULL for an interval that is too large.
 * @example
 * ```sql
 * SELECT try_make_interval(2000000000) -- NULL
 * ```
 */
export const tryMakeInterval = scalar({ ...failing("try_make_interval", () => calendarIntervalOf), ...calendarParts });
