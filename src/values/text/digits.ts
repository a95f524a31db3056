import type { SqlType } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";

/** A finite number, `size * 10 ** -scale`, on its way to being written. The scale may be negative. */
export interface Digits {
  readonly negative: boolean;
  readonly size: bigint;
  readonly scale: number;
}

export function digitsOfText(text: string): Digits {
  const [, sign, whole, fraction = "", exponent = "0"] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/.exec(text)!;
  return { negative: sign === "-", size: BigInt(whole + fraction), scale: fraction.length - Number(exponent) };
}

/** A double gives the fewest digits that tell it from others. */
export function digitsOf(value: Whole, type: SqlType): Digits {
  const digits = digitsOfText(Object.is(value, -0) ? "-0" : String(value));
  return type.kind === "decimal" ? { ...digits, scale: type.scale } : digits;
}

export function roundDigits({ negative, size, scale }: Digits, places: number, ties: "up" | "even"): Digits {
  if (places >= scale) return { negative, size: size * 10n ** BigInt(places - scale), scale: places };
  const unit = 10n ** BigInt(scale - places);
  const kept = size / unit;
  const twiceRest = (size % unit) * 2n;
  const goesUp = twiceRest > unit || (twiceRest === unit && (ties === "up" || kept % 2n === 1n));
  return { negative, size: goesUp ? kept + 1n : kept, scale: places };
}

/** The digits before the point, with no zero in front, and those after it. The scale must not be negative. */
export function splitDigits({ size, scale }: Digits): [whole: string, fraction: string] {
  const text = (size === 0n ? "" : String(size)).padStart(scale, "0");
  return [text.slice(0, text.length - scale), text.slice(text.length - scale)];
}

/** The power of ten of the first digit. */
export const magnitudeOf = ({ size, scale }: Digits): number => (size === 0n ? 0 : String(size).length - 1 - scale);

export function groupDigits(whole: string, groupSize: number): string {
  let grouped = "";
  let end = whole.length;
  for (; groupSize > 0 && end > groupSize; end -= groupSize)
    grouped = `,${whole.slice(end - groupSize, end)}${grouped}`;
  return whole.slice(0, end) + grouped;
}
