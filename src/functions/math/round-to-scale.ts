// What round, bround, ceil and floor share.
import type { Call, Expr } from "../../plan/expression.js";
import { boundedDecimal, wholeDigits } from "../../values/decimal-types.js";
import { isFloating, type SqlType } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { decimalToDouble, doubleToDecimal, rescale } from "../../values/decimal.js";
import type { Rounding } from "../../values/whole.js";
import { fitter } from "../operators/arithmetic-faults.js";

/** No double has a digit further from the decimal point, so a scale beyond it rounds as this one does. */
const MAX_SCALE = 400;

export function scaleOf([, scale]: readonly (Expr | undefined)[]): number {
  const value = scale?.kind === "literal" ? (scale.value as number | null) : 0;
  return Math.max(-MAX_SCALE, Math.min(MAX_SCALE, value ?? 0));
}

export function roundedType(args: readonly Expr[]): SqlType {
  const { type } = args[0];
  if (type.kind !== "decimal") return type;
  const scale = scaleOf(args);
  const kept = Math.max(0, Math.min(type.scale, scale));
  return boundedDecimal(Math.max(wholeDigits(type), -scale) + 1 + kept, kept);
}

/** Rounds the call's first argument to the scale in its second. */
export function rounder(call: Call, rounding: Rounding): (value: Whole) => Value {
  const { type } = call.args[0];
  const scale = scaleOf(call.args);
  if (isFloating(type)) {
    return (value) => {
      if (!Number.isFinite(value)) return value;
      const rounded = decimalToDouble(doubleToDecimal(value as number, scale, rounding), scale);
      return type.kind === "float" ? Math.fround(rounded) : rounded;
    };
  }
  const from = type.kind === "decimal" ? type.scale : 0;
  const kept = Math.min(from, scale);
  // Spark refuses a decimal that overflows here with ANSI mode off too.
  const fit = fitter(type.kind === "decimal" ? { ...call, mode: { ...call.mode, ansi: true } } : call);
  return (value) => fit(rescale(rescale(value, from, kept, rounding), kept, Math.max(kept, 0)));
}
