// The four integer types, by their width.
import type { SqlType } from "../types/sql-type.js";
import type { Whole } from "../types/value.js";
import { fitsLong, wrapInt, wrapLong } from "./whole.js";

export type Bits = 8 | 16 | 32 | 64;

/** The width of an integer type, or of the integer that holds an interval. */
export function bitsOf({ kind }: SqlType): Bits {
  return kind === "byte" ? 8 : kind === "short" ? 16 : kind === "int" || kind === "yearMonth" ? 32 : 64;
}

/** Keeps the low bits, as Java does where an integer overflows. */
export function wrapTo(value: Whole, bits: Bits): Whole {
  return bits === 64 ? wrapLong(value) : (wrapInt(value) << (32 - bits)) >> (32 - bits);
}

export const fitsBits = (value: Whole, bits: Bits): boolean =>
  bits === 64 ? fitsLong(value) : wrapTo(value, bits) === value;
