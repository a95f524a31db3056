import type { Call, Expr } from "../../plan/expression.js";
import type { Decimal } from "../../types/decimal.js";
import * as T from "../../types/sql-type.js";
import type { CalendarIntervalValue, Value, Whole } from "../../types/value.js";
import { isAnsiInterval, isInterval } from "../../values/cast-rules.js";
import * as W from "../../values/whole.js";
import { plainArguments } from "../bind-arguments.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { numberLike } from "../results.js";
import { fitter } from "./arithmetic-faults.js";
import { widenTyped } from "./operands.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";

const numberOr = (isOther: (type: T.SqlType) => boolean): P.Parameter<Value, number | bigint | Decimal> =>
  P.matching("NUMERIC or INTERVAL", (type) => T.isNumeric(type) || isOther(type), T.DOUBLE);

const widened = (site: CallSite, context: BindContext): Expr[] =>
  plainArguments(site).map((arg) => widenTyped(arg, site, context));

function exactly(operation: (value: Whole) => Whole, call: Call): (value: Whole) => Whole | null {
  const fit = fitter(call);
  return (value) => fit(operation(value));
}

function negateInterval({ months, days, micros }: CalendarIntervalValue): CalendarIntervalValue {
  return { months: -months | 0, days: -days | 0, micros: W.wrapLong(W.negate(micros)) };
}

/**
 * A number or an interval with its sign turned.
 * @example
 * ```sql
 * SELECT negative(2.5) -- -2.5
 * ```
 */
export const negative = scalar({
  name: "negative",
  params: [numberOr(isInterval)],
  returns: numberLike(0),
  coerce: widened,
  text: ([value], { isPrefix }) => (isPrefix ? `(- ${value})` : `negative(${value})`),
  inline([value], call, writer) {
    if (T.isFloating(call.type)) return `-${value}`;
    return `${writer.constant(call.type.kind === "calendarInterval" ? negateInterval : exactly(W.negate, call))}(${value})`;
  },
});

/**
 * A number or an interval, unchanged.
 * @example
 * ```sql
 * SELECT positive(-3) -- -3
 * ```
 */
export const positive = scalar({
  name: "positive",
  params: [numberOr(isInterval)],
  returns: numberLike(0),
  text: ([value]) => `(+ ${value})`,
  inline: ([value]) => value,
});

/**
 * A number or an interval without its sign.
 * @example
 * ```sql
 * SELECT abs(-4.20) -- 4.20
 * ```
 */
export const abs = scalar({
  name: "abs",
  params: [numberOr(isAnsiInterval)],
  returns: numberLike(0),
  coerce: widened,
  inline: ([value], call, writer) =>
    `${T.isFloating(call.type) ? "Math.abs" : writer.constant(exactly(W.abs, call))}(${value})`,
});
