// `*` and `/` where an operand is a date, a timestamp or an interval. Only an interval and a number make sense.
import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { DAY_TIME, YEAR_MONTH, isFloating, type SqlType } from "../../types/sql-type.js";
import type { CalendarIntervalValue, Value, Whole } from "../../types/value.js";
import { isInterval } from "../../values/cast-rules.js";
import { MICROS_PER_DAY } from "../../values/datetime/micros.js";
import { divide, multiply, powerOfTen, truncate } from "../../values/whole.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { computed, type ResultRule } from "../results.js";
import type { SharedSpec } from "../shared-spec.js";
import { checkedInterval, mismatchedOperands, nullOnError } from "./operands.js";

type Operator = "*" | "/";

function intervalThenNumber(operator: Operator, site: CallSite, context: BindContext): readonly Expr[] {
  const [left, right] = plainArguments(site);
  const [interval, factor] = operator === "*" && !isInterval(left.type) ? [right, left] : [left, right];
  if (!isInterval(interval.type) || isInterval(factor.type)) throw mismatchedOperands(operator, left, right);
  return [
    interval,
    castArgument(operator, 1, factor, interval.type.kind === "calendarInterval" ? P.double : P.numeric, context),
  ];
}

function resultType([{ type }]: readonly Expr[]): SqlType {
  return type.kind === "yearMonth" ? YEAR_MONTH : type.kind === "dayTime" ? DAY_TIME : type;
}

/** Ties go away from zero. NaN and the infinities become a number that no interval holds. */
const rounded = (amount: number): Whole =>
  Number.isFinite(amount) ? truncate(Math.sign(amount) * Math.round(Math.abs(amount))) : 2n ** 64n;

function scaler(operator: Operator, { type, args: [, factorArg] }: Call): (interval: never, factor: Whole) => Value {
  const apply = (amount: Whole, factor: Whole): number =>
    operator === "*" ? Number(amount) * Number(factor) : Number(amount) / Number(factor);
  if (type.kind === "calendarInterval") {
    return ({ months, days, micros }: CalendarIntervalValue, factor) => {
      const whole = (amount: number): number => Number(checkedInterval(rounded(Math.trunc(apply(amount, factor))), 32));
      const rest = apply(micros, factor) + (apply(days, factor) % 1) * MICROS_PER_DAY;
      return { months: whole(months), days: whole(days), micros: checkedInterval(rounded(rest), 64) };
    };
  }
  const bits = type.kind === "dayTime" ? 64 : 32;
  if (isFloating(factorArg.type))
    return (amount: Whole, factor) => checkedInterval(rounded(apply(amount, factor)), bits);
  const unit = powerOfTen(factorArg.type.kind === "decimal" ? factorArg.type.scale : 0);
  if (operator === "*") return (amount: Whole, factor) => checkedInterval(divide(multiply(amount, factor), unit), bits);
  return (amount: Whole, factor) => checkedInterval(divide(multiply(amount, unit), factor), bits);
}

function scaling(
  name: string,
  operator: Operator,
  calendarName: string,
): SharedSpec<readonly [typeof P.any, typeof P.numeric], ResultRule> {
  return {
    name,
    internal: true,
    params: [P.any, P.numeric],
    coerce: (site, context) => intervalThenNumber(operator, site, context),
    returns: computed(resultType),
    isNullable: (args) => args.some((arg) => arg.nullable || arg.type.kind === "calendarInterval"),
    text: ([interval, factor], site) =>
      plainArguments(site).some(({ type }) => type.kind === "calendarInterval")
        ? `${calendarName}(${interval}, ${factor})`
        : `(${interval} ${operator} ${factor})`,
    prepare(call) {
      const scale = scaler(operator, call);
      const run = (interval: Value, factor: Whole): Value => {
        if (operator === "*" || factor !== 0) return scale(interval as never, factor);
        throw new SparkError(
          "INTERVAL_DIVIDED_BY_ZERO",
          "An interval was divided by zero. `try_divide` gives NULL for that.",
        );
      };
      return call.type.kind === "calendarInterval" && !call.mode.ansi ? nullOnError(run) : run;
    },
  };
}

export const intervalMultiply = scalar(scaling("interval_multiply", "*", "multiply_interval"));
export const intervalDivide = scalar(scaling("interval_divide", "/", "divide_interval"));
