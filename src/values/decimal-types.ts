// The precision and scale that Spark gives to decimal results.
import { decimalType, MAX_PRECISION, type FixedPointType, type SqlType } from "../types/sql-type.js";

const MIN_ADJUSTED_SCALE = 6;

const EQUIVALENTS: Partial<Record<SqlType["kind"], FixedPointType>> = {
  boolean: decimalType(1, 0),
  byte: decimalType(3, 0),
  short: decimalType(5, 0),
  int: decimalType(10, 0),
  long: decimalType(20, 0),
  float: decimalType(14, 7),
  double: decimalType(30, 15),
};

/** The decimal type that a value becomes where a decimal of no stated size is needed. */
export function asDecimalType(type: SqlType): FixedPointType {
  return type.kind === "decimal" ? type : (EQUIVALENTS[type.kind] ?? decimalType(MAX_PRECISION, 18));
}

export const wholeDigits = ({ precision, scale }: FixedPointType): number => precision - scale;

export const boundedDecimal = (precision: number, scale: number): FixedPointType =>
  decimalType(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));

/** Past the greatest precision, gives up decimal places for whole digits, but keeps six. */
export function adjustedDecimal(precision: number, scale: number): FixedPointType {
  if (precision <= MAX_PRECISION) return decimalType(precision, scale);
  return decimalType(MAX_PRECISION, Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, MIN_ADJUSTED_SCALE)));
}

/** Holds the whole digits of both, and as many of their decimal places as then fit. */
export function widerDecimal(a: FixedPointType, b: FixedPointType): FixedPointType {
  const whole = Math.max(wholeDigits(a), wholeDigits(b));
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_PRECISION - whole);
  return decimalType(whole + scale, scale);
}

export const holdsDecimal = (wide: FixedPointType, narrow: FixedPointType): boolean =>
  wholeDigits(wide) >= wholeDigits(narrow) && wide.scale >= narrow.scale;
