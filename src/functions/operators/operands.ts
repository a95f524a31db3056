// The casts that Spark gives to the two sides of an operator.
import { literal, type Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import type { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { isInterval } from "../../values/cast-rules.js";
import { tightestType, widerType } from "../../values/coercion.js";
import { asDecimalType } from "../../values/decimal-types.js";
import { digitCount, parseScaled, rescale, SAFE_DIGITS } from "../../values/decimal.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { textOf } from "../calls.js";

export type Pair = readonly [Expr, Expr];

export const infixText =
  (symbol: string) =>
  ([a, b]: readonly string[]): string =>
    `(${a} ${symbol} ${b})`;

const written = (symbol: string, operands: readonly Expr[]): string => infixText(symbol)(operands.map(textOf));

export function differentOperands(symbol: string, [a, b]: readonly Expr[]): SparkError {
  const reason = `the two sides have incompatible types, ${quoteType(a.type)} and ${quoteType(b.type)}.`;
  return typeMismatch("BINARY_OP_DIFF_TYPES", written(symbol, [a, b]), reason);
}

export function wrongOperands(symbol: string, operands: readonly Expr[], expected: string): SparkError {
  const reason = `the operator takes ${expected}, not ${quoteType(operands[0].type)}.`;
  return typeMismatch("BINARY_OP_WRONG_TYPE", written(symbol, operands), reason);
}

export const castBoth = ([a, b]: readonly Expr[], type: SqlType, context: BindContext): Pair => [
  context.cast(a, type),
  context.cast(b, type),
];

export const isTemporal = ({ type }: Expr): boolean => T.isDatetime(type) || isInterval(type);

/** Whether no value of the expression is a `bigint` in JavaScript. */
export function isAlwaysNumber(expr: Expr): boolean {
  if (expr.kind === "literal") return typeof expr.value === "number";
  if (expr.type.kind === "decimal") return expr.type.precision <= SAFE_DIGITS;
  return (
    !T.isWhole(expr.type) ||
    (expr.kind === "call" && expr.name === "cast" && expr.type.kind === "long" && expr.args[0].type.kind === "int")
  );
}

/** Makes a decimal of a number. A constant gets just the digits that it needs. */
export function asDecimal(expr: Expr, context: BindContext): Expr {
  const { type } = expr;
  if (expr.kind === "literal" && expr.value !== null && type.kind !== "decimal" && type.kind !== "byte") {
    const digits = parseScaled(String(expr.value as Whole));
    const scale = Math.max(digits?.scale ?? 0, 0);
    const value = digits && rescale(digits.unscaled, digits.scale, scale);
    const precision = value === null ? Infinity : Math.max(digitCount(value), scale);
    if (precision <= T.MAX_PRECISION) return { ...literal(value, T.decimalType(precision, scale)), text: textOf(expr) };
  }
  return context.cast(expr, asDecimalType(type));
}

function withoutText(operands: readonly Expr[], context: BindContext): readonly Expr[] {
  if (!operands.some(({ type }) => type.kind === "string")) return operands;
  if (!context.settings.ansi) return operands.map((x) => (x.type.kind === "string" ? context.cast(x, T.DOUBLE) : x));
  const type = widerType(operands[0].type, operands[1].type, true);
  return type ? castBoth(operands, type, context) : operands;
}

/** Two numbers of one type, or two decimals, which each keep their own. `ifNull` is the type for two NULLs. */
export function numericOperands(site: CallSite, given: readonly Expr[], ifNull: SqlType, context: BindContext): Pair {
  const operands = withoutText(given, context);
  const [a, b] = operands.map(({ type }) => type);
  if (T.isNumeric(a) && T.isNumeric(b) && (a.kind === "decimal" || b.kind === "decimal")) {
    // TypeScript was told that Decimal with any number is Decimal.
    if (!site.typed && (T.isFloating(a) || T.isFloating(b))) return castBoth(operands, T.DOUBLE, context);
    return [asDecimal(operands[0], context), asDecimal(operands[1], context)];
  }
  const type = tightestType(a, b, context.settings.ansi);
  if (!type) throw differentOperands(site.name, operands);
  if (type.kind !== "null" && !T.isNumeric(type))
    throw wrongOperands(site.name, castBoth(operands, type, context), "numbers");
  return castBoth(operands, type.kind === "null" ? ifNull : type, context);
}

/** In typed code a `number` is a `number`, however narrowly its column is stored. */
export function widenTyped(expr: Expr, { typed }: CallSite, context: BindContext): Expr {
  return typed && T.isIntegral(expr.type) ? context.cast(expr, T.LONG) : expr;
}
