// `+` and `-` where an operand is a date, a timestamp or an interval.
import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { CalendarIntervalValue, Value, Whole } from "../../types/value.js";
import { isInterval } from "../../values/cast-rules.js";
import { tightestType } from "../../values/coercion.js";
import { checkedDate, clockDifference, plusDayTime, plusInterval } from "../../values/datetime/arithmetic.js";
import { plusMonths } from "../../values/datetime/calendar.js";
import { MICROS_PER_DAY } from "../../values/datetime/micros.js";
import { daysToMicros, microsToDays } from "../../values/datetime/zones.js";
import { add, multiply, quotient } from "../../values/whole.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { boundCall, textOf } from "../calls.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { computed, type ResultRule } from "../results.js";
import type { SharedSpec } from "../shared-spec.js";
import { checkedInterval, dateOrTimestamp, mismatchedOperands, zoneOf } from "./operands.js";

type Operator = "+" | "-";

const NAMES = { "+": "datetime_add", "-": "datetime_subtract" };
const DAYS: T.DayTimeType = { kind: "dayTime", start: "day", end: "day" };

function operation(operator: Operator, args: readonly Expr[], type: T.SqlType, context: BindContext): Expr {
  const call = boundCall(NAMES[operator], args, { type, nullable: args.some((arg) => arg.nullable) }, context);
  return { ...call, text: `(${args.map(textOf).join(` ${operator} `)})` };
}

/** Text is moved as a timestamp, and is text again afterwards. A date stays one unless the interval has a time of day. */
function bindMove(operator: Operator, start: Expr, interval: Expr, context: BindContext): Expr {
  const { type } = interval;
  const isDays = start.type.kind === "date" && type.kind === "dayTime" && type.end === "day";
  const needsTime = type.kind === "dayTime" ? !isDays : start.type.kind !== "date";
  const moved = castArgument(operator, 0, start, needsTime ? P.anyTimestamp : dateOrTimestamp, context);
  const result = operation(operator, [moved, interval], moved.type, context);
  const days = `extractansiintervaldays(${textOf(interval)})`;
  const text = isDays
    ? `date_add(${textOf(start)}, ${operator === "+" ? days : `(- ${days})`})`
    : `${textOf(start)} ${operator} ${textOf(interval)}`;
  return { ...(start.type.kind === "string" ? context.cast(result, T.STRING) : result), text };
}

function bindDifference(left: Expr, right: Expr, context: BindContext): Expr {
  const kinds = [left.type.kind, right.type.kind];
  const type = kinds.includes("timestampNtz") ? T.TIMESTAMP_NTZ : kinds.includes("timestamp") ? T.TIMESTAMP : T.DATE;
  // With ANSI mode off, Spark takes text only before a date.
  const takesText = context.settings.ansi || type === T.DATE;
  const parameter = P.ofTypes(type);
  const args = [left, right].map((arg, index) =>
    castArgument(
      "-",
      index,
      arg,
      arg.type.kind === "string" && !takesText ? { ...parameter, fallbacks: [] } : parameter,
      context,
    ),
  );
  return operation("-", args, type === T.DATE ? DAYS : T.DAY_TIME, context);
}

/** A NULL takes the type that makes most sense beside the other operand. */
function typedNull(arg: Expr, other: Expr, operator: Operator, context: BindContext): Expr {
  if (arg.type.kind !== "null") return arg;
  return context.cast(arg, operator === "+" && T.isDatetime(other.type) ? T.DAY_TIME : other.type);
}

const canMove = ({ type }: Expr, by: Expr): boolean =>
  by.type.kind === "yearMonth" ? T.isDatetime(type) : isInterval(by.type) && type.kind !== by.type.kind;

function bindAddition(
  operator: Operator,
  given: readonly Expr[],
  context: BindContext,
  typed: boolean | undefined,
): Expr {
  const [left, right] = given.map((arg, index) => typedNull(arg, given[1 - index], operator, context));
  if (canMove(left, right)) return bindMove(operator, left, right, context);
  if (operator === "+" && canMove(right, left)) return bindMove(operator, right, left, context);
  if (left.type.kind === right.type.kind && isInterval(left.type)) {
    return operation(operator, [left, right], tightestType(left.type, right.type, true)!, context);
  }
  const byDays = (name: string, date: Expr, days: Expr): Expr =>
    context.call(name, date, typed && T.isNumeric(days.type) ? context.cast(days, T.INT) : days);
  if (operator === "+") {
    const [date, days] = left.type.kind === "date" ? [left, right] : [right, left];
    if (date.type.kind === "date" && days.type.kind !== "string") return byDays("date_add", date, days);
  } else if (
    left.type.kind === "date" &&
    !T.isDatetime(right.type) &&
    !(right.type.kind === "string" && context.settings.ansi)
  ) {
    if (right.type.kind !== "string") return byDays("date_sub", left, right);
  } else if (T.isDatetime(left.type) || T.isDatetime(right.type)) {
    return bindDifference(left, right, context);
  }
  throw mismatchedOperands(operator, left, right);
}

type Run = (left: never, right: never) => Value;

function intervalSum({ type }: Call, sign: number): Run {
  const sum = (a: Whole, b: Whole, bits: 32 | 64): Whole => checkedInterval(add(a, multiply(b, sign)), bits);
  if (type.kind !== "calendarInterval") return (a: Whole, b: Whole) => sum(a, b, type.kind === "dayTime" ? 64 : 32);
  return (a: CalendarIntervalValue, b: CalendarIntervalValue) => ({
    months: Number(sum(a.months, b.months, 32)),
    days: Number(sum(a.days, b.days, 32)),
    micros: sum(a.micros, b.micros, 64),
  });
}

function timestampMove(call: Call, sign: number): (micros: Whole, interval: never) => Whole {
  const zone = zoneOf(call);
  const { kind } = call.args[1].type;
  if (kind === "yearMonth") return (micros, months: number) => plusInterval(micros, sign * months, 0, 0, zone);
  if (kind === "dayTime") return (micros, interval: Whole) => plusDayTime(micros, multiply(interval, sign), zone);
  return (micros, by: CalendarIntervalValue) =>
    plusInterval(micros, sign * by.months, sign * by.days, multiply(by.micros, sign), zone);
}

function dateMove(call: Call, sign: number): Run {
  const { kind } = call.args[1].type;
  if (kind === "yearMonth") return (days: number, months: number) => checkedDate(plusMonths(days, sign * months));
  if (kind === "dayTime") return (days: number, by: Whole) => (days + sign * Number(quotient(by, MICROS_PER_DAY))) | 0;
  const zone = zoneOf(call);
  const move = timestampMove(call, sign);
  return (days: number, by: CalendarIntervalValue) => {
    if (by.micros === 0) return checkedDate(plusMonths(days, sign * by.months) + sign * by.days);
    if (!call.mode.ansi) return microsToDays(move(daysToMicros(days, zone), by as never), zone);
    const reason = "An interval with a time of day cannot be added to a date. Cast the date to a timestamp.";
    throw new SparkError("INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION", reason);
  };
}

function runOf(call: Call, sign: number): Run {
  const [left, right] = call.args.map(({ type }) => type);
  if (isInterval(left)) return intervalSum(call, sign);
  if (isInterval(right)) return left.kind === "date" ? dateMove(call, sign) : timestampMove(call, sign);
  if (left.kind === "date")
    return (end: number, start: number) => checkedInterval(multiply(end - start, MICROS_PER_DAY), 64);
  const zone = zoneOf(call);
  return (end: Whole, start: Whole) => checkedInterval(clockDifference(start, end, zone), 64);
}

function addition(operator: Operator): SharedSpec<readonly [typeof P.any, typeof P.any], ResultRule> {
  return {
    name: NAMES[operator],
    internal: true,
    params: [P.any, P.any],
    returns: computed(([left]) => left.type),
    rewrite: (args, context, { typed }) => bindAddition(operator, args, context, typed),
    text: (_, site, context) => textOf(bindAddition(operator, plainArguments(site), context, site.typed)),
    prepare: (call) => runOf(call, operator === "+" ? 1 : -1) as (left: Value, right: Value) => Value,
  };
}

export const datetimeAdd = scalar(addition("+"));
export const datetimeSubtract = scalar(addition("-"));
