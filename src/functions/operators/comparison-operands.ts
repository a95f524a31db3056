// Brings the two sides of a comparison to one type.
import { literal, type Expr, type Literal } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import * as T from "../../types/sql-type.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { isAnsiInterval, isAtomic, isExactNumeric } from "../../values/cast-rules.js";
import { tightestType, widerType } from "../../values/coercion.js";
import { asDecimalType } from "../../values/decimal-types.js";
import { fitsPrecision, rescale } from "../../values/decimal.js";
import { bitsOf, fitsBits } from "../../values/integers.js";
import type { Rounding } from "../../values/whole.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { textOf } from "../calls.js";
import * as P from "../parameters.js";
import { asDecimal, castBoth, differentOperands, type Pair } from "./operands.js";

/** Equality of types that ignores the names of fields. */
export function sameShape(a: SqlType, b: SqlType): boolean {
  if (a.kind === "array" && b.kind === "array") return sameShape(a.element, b.element);
  if (a.kind !== "struct" || b.kind !== "struct") return T.sameType(a, b);
  return a.fields.length === b.fields.length && a.fields.every(({ type }, i) => sameShape(type, b.fields[i].type));
}

export function checkOrderable(functionName: string, type: SqlType): void {
  if (P.orderable.accepts(type)) return;
  throw typeMismatch(
    "INVALID_ORDERING_TYPE",
    functionName,
    `values of the type ${quoteType(type)} cannot be compared.`,
  );
}

/** A constant in the exact numeric type of a column, if that holds it or its rounding. */
export function constantIn(type: SqlType, constant: Expr, rounding?: Rounding): Literal | undefined {
  if (constant.kind !== "literal" || constant.value === null) return undefined;
  if (!isExactNumeric(type) || !isExactNumeric(constant.type)) return undefined;
  const [from, to] = [asDecimalType(constant.type).scale, asDecimalType(type).scale];
  const value = rescale(constant.value as Whole, from, to, rounding);
  if (!rounding && rescale(value, to, from) !== constant.value) return undefined;
  if (!(type.kind === "decimal" ? fitsPrecision(value, type.precision) : fitsBits(value, bitsOf(type))))
    return undefined;
  // Spark too rounds a constant that an integer is compared with, and that shows in the column's name.
  return {
    ...literal(value, type),
    text: rounding && T.isIntegral(type) && from > 0 ? String(value) : textOf(constant),
  };
}

/** How a constant on the right, and one on the left, can be rounded with the answer unchanged. */
const ROUNDINGS: Readonly<Record<string, readonly [Rounding, Rounding] | undefined>> = {
  "<": ["ceiling", "floor"],
  ">=": ["ceiling", "floor"],
  ">": ["floor", "ceiling"],
  "<=": ["floor", "ceiling"],
};

/** Leaves a column bare and converts the constant, so that no row is converted and a source can take the filter. */
function withConstantConverted(symbol: string, [a, b]: readonly Expr[]): Pair | undefined {
  const right = constantIn(a.type, b, ROUNDINGS[symbol]?.[0]);
  if (right) return [a, right];
  const left = constantIn(b.type, a, ROUNDINGS[symbol]?.[1]);
  return left && [left, b];
}

function legacyType(symbol: string, a: SqlType, b: SqlType): SqlType | undefined {
  if (a.kind === "string" && isAtomic(b) && !isAnsiInterval(b)) return b.kind === "decimal" ? T.DOUBLE : b;
  return symbol.includes("=") && !(symbol in ROUNDINGS) && a.kind === "boolean" && T.isNumeric(b) ? b : undefined;
}

function comparisonType(symbol: string, a: SqlType, b: SqlType, ansi: boolean): SqlType | undefined {
  if (T.isNested(a) || T.isNested(b)) return tightestType(a, b, ansi);
  if (ansi || (T.isNumeric(a) && T.isNumeric(b))) return widerType(a, b, ansi);
  return tightestType(a, b, ansi) ?? legacyType(symbol, a, b) ?? legacyType(symbol, b, a);
}

export function comparisonOperands(symbol: string, given: readonly Expr[], context: BindContext): Pair {
  const converted = withConstantConverted(symbol, given);
  if (converted) return converted;
  const isDecimal =
    given.every(({ type }) => isExactNumeric(type)) && given.some(({ type }) => type.kind === "decimal");
  const [a, b] = isDecimal ? given.map((side) => (side.kind === "literal" ? asDecimal(side, context) : side)) : given;
  const type = comparisonType(symbol, a.type, b.type, context.settings.ansi);
  if (!type && !sameShape(a.type, b.type)) throw differentOperands(symbol, given);
  checkOrderable(symbol, type ?? a.type);
  return type ? castBoth([a, b], type, context) : [a, b];
}
