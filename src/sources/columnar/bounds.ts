import { isUtf8 } from "node:buffer";
import type { ScanFilter } from "../../plan/relation.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { comparator } from "../../values/ordering.js";
import { utf8 } from "./open-file.js";

/** What a file's statistics say of one column in one group of rows. Whatever cannot be trusted is left out. */
export interface Bounds {
  /** No value is below this, though none need equal it. */
  readonly min?: Value;
  readonly max?: Value;
  /** Whether NaN, which is above every number, may be there and yet not count in `max`. */
  readonly hidesNaN?: boolean;
  readonly hasNulls?: boolean;
  readonly hasValues?: boolean;
  readonly distinct?: number;
}

/** A bound that was cut short in the middle of a character has no place in the order of strings. */
export const textBound = (bytes: Uint8Array | undefined): string | undefined =>
  bytes && isUtf8(bytes) ? utf8(bytes) : undefined;

/** False only if no row can pass. */
export function mayPass(
  filter: ScanFilter,
  type: SqlType,
  { min, max, hidesNaN, hasNulls, hasValues }: Bounds,
): boolean {
  if (filter.op === "isNull") return hasNulls !== false;
  if (hasValues === false) return false;
  const compare = comparator(type);
  const fromMin = (value: Value): number => (min === undefined ? 1 : compare(value, min));
  const fromMax = (value: Value): number => (max === undefined ? -1 : compare(value, max));
  const mayEqual = (value: Value): boolean =>
    (hidesNaN && Number.isNaN(value)) || (fromMin(value) >= 0 && fromMax(value) <= 0);
  switch (filter.op) {
    case "=":
      return mayEqual(filter.value);
    case "in":
      return filter.values.some(mayEqual);
    case "<":
      return fromMin(filter.value) > 0;
    case "<=":
      return fromMin(filter.value) >= 0;
    case ">":
      return hidesNaN || fromMax(filter.value) < 0;
    case ">=":
      return hidesNaN || fromMax(filter.value) <= 0;
    case "startsWith":
      if (typeof filter.value !== "string") return true;
      return fromMax(filter.value) <= 0 && (fromMin(filter.value) >= 0 || (min as string).startsWith(filter.value));
    default:
      return true;
  }
}

/** An estimate for a whole column, from its groups. */
export function combineBounds(groups: readonly Bounds[], type: SqlType): Pick<Bounds, "min" | "max" | "distinct"> {
  const filled = groups.filter(({ hasValues }) => hasValues !== false);
  if (filled.length === 0) return {};
  const compare = comparator(type);
  const isBounded = filled.every(({ min, max }) => min !== undefined && max !== undefined);
  const min = isBounded ? filled.map((group) => group.min!).reduce((a, b) => (compare(a, b) <= 0 ? a : b)) : undefined;
  const max = isBounded ? filled.map((group) => group.max!).reduce((a, b) => (compare(a, b) >= 0 ? a : b)) : undefined;
  if (filled.some(({ distinct }) => distinct === undefined)) return { min, max };
  // Groups that follow each other in order share no values. Others are taken to share all.
  const isSorted = isBounded && filled.every((group, i) => i === 0 || compare(filled[i - 1].max!, group.min!) <= 0);
  return {
    min,
    max,
    distinct: filled.reduce((total, { distinct }) => (isSorted ? total + distinct! : Math.max(total, distinct!)), 0),
  };
}
