import { inspect, isDeepStrictEqual } from "node:util";
import { Decimal } from "../types/decimal.js";
import { Row } from "../types/row.js";

/** Sums of doubles differ in their last digits with the order of addition. */
export const DEFAULT_TOLERANCE = 1e-9;

function entriesOf(value: object): Map<unknown, unknown> {
  return value instanceof Map ? value : new Map(Object.entries(value instanceof Row ? value.values : value));
}

/** Deep equality in which numbers may differ by a share of their size, and decimals in scale. */
export function isAlike(a: unknown, b: unknown, tolerance: number): boolean {
  if (typeof a === "number" && typeof b === "number")
    return (
      a === b ||
      Object.is(a, b) ||
      (Number.isFinite(a - b) && Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b)))
    );
  if (isDeepStrictEqual(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (a instanceof Row && b instanceof Row) return isAlike(a.values, b.values, tolerance);
  if (a instanceof Row || b instanceof Row) {
    const [row, other] = a instanceof Row ? [a, b] : [b as Row, a];
    return isAlike(Array.isArray(other) ? row.values : row.toObject(), other, tolerance);
  }
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (a instanceof Decimal) return a.equals(b as Decimal);
  if (a instanceof Date || a instanceof Set || ArrayBuffer.isView(a)) return false;
  const [left, right] = [entriesOf(a), entriesOf(b)];
  return (
    left.size === right.size &&
    [...left].every(([key, value]) => right.has(key) && isAlike(value, right.get(key), tolerance))
  );
}

export const oneLine = (value: unknown): string =>
  inspect(value, { depth: 8, breakLength: Infinity, compact: true, maxArrayLength: 20, maxStringLength: 200 });
