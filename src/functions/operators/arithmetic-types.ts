// The result types of arithmetic on two decimals.
import type { Settings } from "../../types/settings.js";
import { decimalType, MAX_PRECISION, type FixedPointType } from "../../types/sql-type.js";
import { adjustedDecimal, boundedDecimal, wholeDigits } from "../../values/decimal-types.js";

export type Operator = "+" | "-" | "*" | "/" | "%" | "pmod" | "div";

function unlimitedType(operator: Operator, a: FixedPointType, b: FixedPointType): FixedPointType {
  if (operator === "*") return decimalType(a.precision + b.precision + 1, a.scale + b.scale);
  if (operator === "/") {
    const scale = Math.max(6, a.scale + b.precision + 1);
    return decimalType(wholeDigits(a) + b.scale + scale, scale);
  }
  const scale = Math.max(a.scale, b.scale);
  const isSum = operator === "+" || operator === "-";
  const whole = isSum ? Math.max(wholeDigits(a), wholeDigits(b)) + 1 : Math.min(wholeDigits(a), wholeDigits(b));
  return decimalType(whole + scale, scale);
}

export function decimalResult(
  operator: Operator,
  a: FixedPointType,
  b: FixedPointType,
  settings: Settings,
): FixedPointType {
  const type = unlimitedType(operator, a, b);
  if (settings.get("spark.sql.decimalOperations.allowPrecisionLoss")?.toLowerCase() !== "false") {
    return adjustedDecimal(type.precision, type.scale);
  }
  if (operator !== "/") return boundedDecimal(type.precision, type.scale);
  const scale = Math.min(MAX_PRECISION, type.scale);
  const excess = Math.min(MAX_PRECISION, wholeDigits(type)) + scale - MAX_PRECISION;
  return excess > 0 ? decimalType(MAX_PRECISION, scale - (excess >> 1) - 1) : type;
}
