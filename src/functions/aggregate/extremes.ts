import type { SlotFold, StateFold } from "../../plan/function-definition.js";
import { numberArrayOf } from "../../batch/vector.js";
import { isWhole, type SqlType } from "../../types/sql-type.js";
import { toWhole, type Value, type Whole } from "../../types/value.js";
import { comparator } from "../../values/ordering.js";

/** The slots: whether there is a value, the nearest double to it, and what a bigint differs from that by. */
function numberExtreme(sign: number): SlotFold {
  const offer = (slots: Float64Array, at: number, near: number, rest: number): void => {
    const best = slots[at + 1];
    const isBetter =
      near === best
        ? rest * sign > slots[at + 2] * sign
        : near * sign > best * sign || (sign > 0 ? near !== near : best !== best);
    if (!isBetter && slots[at] !== 0) return;
    slots[at] = 1;
    slots[at + 1] = near;
    slots[at + 2] = rest;
  };
  return {
    width: 3,
    add(slots, at, value: Whole) {
      if (typeof value === "number") offer(slots, at, value, 0);
      else offer(slots, at, Number(value), Number(value - BigInt(Number(value))));
    },
    merge(slots, at, other, from) {
      if (other[from] !== 0) offer(slots, at, other[from + 1], other[from + 2]);
    },
    finish: (slots, at) => (slots[at] === 0 ? null : slots[at + 1]),
  };
}

/** The greatest value for a `sign` of 1, and the least for -1. */
/** A 32-bit integer is kept as a positive number that grows as it gets better, so that the first state, 0, is NULL. */
function narrowExtreme(sign: number): SlotFold {
  const offer = (slots: Float64Array, at: number, rank: number): void => {
    if (rank > slots[at]) slots[at] = rank;
  };
  return {
    width: 1,
    add: (slots, at, value: number) => offer(slots, at, 2 ** 32 + sign * value),
    merge: (slots, at, other, from) => offer(slots, at, other[from]),
    finish: (slots, at) => (slots[at] === 0 ? null : (sign * (slots[at] - 2 ** 32)) | 0),
  };
}

export function extremeFold(type: SqlType, sign: number): SlotFold | StateFold<Value> {
  if (numberArrayOf(type) === Int32Array) return narrowExtreme(sign);
  // Two doubles hold 106 bits, or 31 digits.
  if (numberArrayOf(type) && type.kind !== "boolean" && (type.kind !== "decimal" || type.precision <= 31)) {
    const fold = numberExtreme(sign);
    if (!isWhole(type)) return fold;
    const isWide = (slots: Float64Array, at: number): boolean => Math.abs(slots[at + 1]) > Number.MAX_SAFE_INTEGER;
    return {
      ...fold,
      finish: (slots, at) =>
        isWide(slots, at) ? toWhole(BigInt(slots[at + 1]) + BigInt(slots[at + 2])) : fold.finish(slots, at),
    };
  }
  const compare = comparator(type);
  const better = (best: Value, value: Value): Value =>
    best === null || (value !== null && compare(value, best) * sign > 0) ? value : best;
  return { zero: () => null, add: better, merge: better, finish: (best: Value) => best };
}
