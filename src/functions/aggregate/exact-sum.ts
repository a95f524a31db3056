import { toWhole, type Whole } from "../../types/value.js";

/*
 * An integer of up to 140 bits in three doubles, each weighing 2^44 times the one before. Adding touches only the
 * first for as long as that stays exact, so a sum makes no bigint unless a value is one.
 */
export const SUM_SLOTS = 3;

/** A sum of 32-bit values would take 2^66 rows to reach the third. */
export const NARROW_SUM_SLOTS = 2;

const BITS = 44n;
const BASE = 2 ** 44;

function addToLimb(slots: Float64Array, at: number, limb: number, value: number): void {
  const sum = slots[at + limb] + value;
  if (limb === SUM_SLOTS - 1 || Math.abs(sum) <= Number.MAX_SAFE_INTEGER) {
    slots[at + limb] = sum;
    return;
  }
  const [own, added] = [Math.trunc(slots[at + limb] / BASE), Math.trunc(value / BASE)];
  slots[at + limb] = slots[at + limb] - own * BASE + (value - added * BASE);
  addToLimb(slots, at, limb + 1, own + added);
}

function addSlowly(slots: Float64Array, at: number, value: Whole): void {
  if (typeof value === "number") return addToLimb(slots, at, 0, value);
  addToLimb(slots, at, 0, Number(BigInt.asUintN(44, value)));
  addToLimb(slots, at, 1, Number(BigInt.asUintN(44, value >> BITS)));
  addToLimb(slots, at, 2, Number(value >> (2n * BITS)));
}

export function addExactly(slots: Float64Array, at: number, value: Whole): void {
  const sum = typeof value === "number" ? slots[at] + value : Infinity;
  if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) slots[at] = sum;
  else addSlowly(slots, at, value);
}

export function mergeExactly(
  slots: Float64Array,
  at: number,
  other: Float64Array,
  from: number,
  width = SUM_SLOTS,
): void {
  addExactly(slots, at, other[from]);
  if (other[from + 1] !== 0) addToLimb(slots, at, 1, other[from + 1]);
  if (width === SUM_SLOTS) slots[at + 2] += other[from + 2];
}

export function exactTotal(slots: Float64Array, at: number, width = SUM_SLOTS): Whole {
  const high = width === SUM_SLOTS ? slots[at + 2] : 0;
  if (slots[at + 1] === 0 && high === 0) return slots[at] + 0;
  return toWhole(BigInt(slots[at]) + (BigInt(slots[at + 1]) << BITS) + (BigInt(high) << (2n * BITS)));
}
