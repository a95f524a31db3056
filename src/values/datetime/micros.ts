import { toWhole, type Whole } from "../../types/value.js";

export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_MINUTE = 60_000_000;
export const MICROS_PER_HOUR = 3_600_000_000;
export const MICROS_PER_DAY = 86_400_000_000;
export const SECONDS_PER_DAY = 86_400;

/** How many whole units lie at or before `micros`. The unit must be large enough for that to be a safe integer. */
export function floorUnits(micros: Whole, unit: number): number {
  if (typeof micros === "number") return Math.floor(micros / unit);
  return Number((micros - BigInt(microsPast(micros, unit))) / BigInt(unit));
}

/** What `floorUnits` leaves over: never negative. */
export function microsPast(micros: Whole, unit: number): number {
  const rest = typeof micros === "number" ? micros % unit : Number(micros % BigInt(unit));
  return rest < 0 ? rest + unit : rest + 0;
}

/** `count * unit + rest`, exactly, even beyond 64 bits. */
export function joinMicros(count: Whole, unit: number, rest: Whole = 0): Whole {
  if (typeof count === "number" && typeof rest === "number") {
    const product = count * unit;
    const sum = product + rest;
    if (Math.abs(product) <= Number.MAX_SAFE_INTEGER && Math.abs(sum) <= Number.MAX_SAFE_INTEGER) return sum + 0;
  }
  return toWhole(BigInt(count) * BigInt(unit) + BigInt(rest));
}

export const fitsMicros = (micros: Whole): boolean =>
  typeof micros === "number" || BigInt.asIntN(64, micros) === micros;

export const timeOfDay = (hour: number, minute: number, second: number, micro = 0): number =>
  ((hour * 60 + minute) * 60 + second) * MICROS_PER_SECOND + micro;

/** The digits after a decimal point, as microseconds. Further digits are dropped. */
export const fractionToMicros = (digits = ""): number => Number(digits.slice(0, 6).padEnd(6, "0"));

/** Microseconds as a decimal point and digits with no zero at the end, or nothing. */
export const fractionText = (micros: number): string =>
  micros === 0 ? "" : `.${String(micros).padStart(6, "0").replace(/0+$/, "")}`;

export const twoDigits = (value: number): string => (value < 10 ? `0${value}` : `${value}`);
