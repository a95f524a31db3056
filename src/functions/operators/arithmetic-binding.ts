import type { Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import * as T from "../../types/sql-type.js";
import { isAnsiInterval, isExactNumeric } from "../../values/cast-rules.js";
import { boundCall } from "../calls.js";
import { divides } from "./arithmetic-code.js";
import { decimalResult, type Operator } from "./arithmetic-types.js";
import { OR_NULL, tryingText } from "./cast.js";
import { castBoth, isTemporal, numericOperands, widenTyped, wrongOperands, type Pair } from "./operands.js";

const TEMPORAL: Partial<Record<Operator, string>> = {
  "+": "datetime_add",
  "-": "datetime_subtract",
  "*": "interval_multiply",
  "/": "interval_divide",
};

function operandsOf(operator: Operator, args: readonly Expr[], site: CallSite, context: BindContext): Pair {
  const interval = operator === "div" ? args.find(({ type }) => isAnsiInterval(type))?.type : undefined;
  if (interval && args.every(({ type }) => type.kind === interval.kind || type.kind === "null")) {
    const [a, b] = args.map((arg) => (arg.type.kind === "null" ? context.cast(arg, interval) : arg));
    return [a, b];
  }
  if (operator === "/" && args[0].type.kind === "null" && args[1].type.kind === "decimal" && !site.typed)
    return castBoth(args, T.DOUBLE, context);
  const operands = numericOperands(site, args, operator === "div" ? T.LONG : T.DOUBLE, context);
  const [a, b] = operands;
  if (operator === "div" && !isExactNumeric(a.type))
    throw wrongOperands("div", operands, "integers, decimals or intervals");
  if (a.type.kind === "decimal") return operands;
  if (operator === "/" || operator === "div") return castBoth(operands, operator === "/" ? T.DOUBLE : T.LONG, context);
  return divides(operator) ? operands : [widenTyped(a, site, context), widenTyped(b, site, context)];
}

/** Binds an arithmetic operator. With `orNull` it gives NULL where it would fail, as `try_add` does. */
export function bindArithmetic(
  operator: Operator,
  args: readonly Expr[],
  site: CallSite,
  orNull: boolean,
  context: BindContext,
): Expr {
  const temporal = TEMPORAL[operator];
  if (temporal && args.some(isTemporal)) {
    const call = context.call(temporal, ...args);
    if (orNull) return context.call("try_eval", call);
    return site.typed && call.kind === "call" && call.type.kind === "date" ? { ...call, movesDate: true } : call;
  }
  const [a, b] = operandsOf(operator, args, site, orNull ? tryingText(context) : context);
  const { settings } = context;
  const decimal =
    a.type.kind === "decimal" && b.type.kind === "decimal" && decimalResult(operator, a.type, b.type, settings);
  const type = operator === "div" ? T.LONG : decimal || a.type;
  const mayGiveNull = orNull || (divides(operator) && !site.typed) || (decimal !== false && !settings.ansi);
  const nullable = a.nullable || b.nullable || mayGiveNull;
  return boundCall(operator, [a, b], { type, nullable, ...(orNull && { options: OR_NULL }) }, context);
}
