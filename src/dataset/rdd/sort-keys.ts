// The engine sorts SQL values, so a JavaScript key becomes a double and, to break that one's ties, a string.
import { UserCode } from "../../closures/user-code.js";
import type { Expr } from "../../plan/expression.js";
import { Decimal } from "../../types/decimal.js";
import { DOUBLE, STRING } from "../../types/sql-type.js";
import { invoke } from "../steps/row-functions.js";

/**
 * What an RDD can be sorted by. Strings compare by code point, arrays item by item, and null comes first.
 * @example
 * ```ts
 * const words = spark.sparkContext.parallelize(["bb", "c", "aa"]);
 * console.log(await words.sortBy((word) => [word.length, word]).collect()); // [ 'c', 'aa', 'bb' ]
 * ```
 */
export type Sortable = string | number | bigint | boolean | Date | Decimal | null | undefined | readonly Sortable[];

/** Exponents are shifted to have five digits. */
const EXPONENT_BIAS = 50_000;

/** Text that sorts as the number does: its sign, its exponent, and its digits, which a negative one has inverted. */
function numberText(written: string): string {
  const parts = /^(-?)(\d+)\.?(\d*)(?:e(.+))?$/i.exec(written);
  if (!parts) return written === "-Infinity" ? "A" : written === "Infinity" ? "E" : "F";
  const all = parts[2] + parts[3];
  const significant = all.replace(/^0+/, "");
  if (significant === "") return "C";
  const exponent = Number(parts[4] ?? 0) + parts[2].length - (all.length - significant.length);
  const digits = `${EXPONENT_BIAS + exponent}${significant.replace(/0+$/, "")}`;
  return parts[1] === "" ? `D${digits}!` : `B${digits.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`;
}

/** No key's text is the start of another's, so those of an array's items can be joined. */
function keyText(key: unknown): string {
  if (key === null || key === undefined) return "0";
  if (typeof key === "string") return `S${key.replaceAll("\0", "\0\x01")}\0\0`;
  if (Array.isArray(key)) return `T${key.map(keyText).join("")}!`;
  if (typeof key === "number" || typeof key === "bigint" || key instanceof Decimal) return numberText(String(key));
  if (typeof key === "boolean" || key instanceof Date) return numberText(String(Number(key)));
  throw new TypeError("A sort key must be a string, a number, a boolean, a Date, a Decimal, or an array of those.");
}

function leading(key: unknown): number {
  if (typeof key === "number") return key;
  if (typeof key === "bigint") return Number(key);
  if (key instanceof Decimal) return key.toNumber();
  return -Infinity;
}

/** A double is its own leading part. It needs text only where it could tie with another kind of key. */
function trailing(key: unknown): string {
  return typeof key === "number" && Math.abs(key) < 2 ** 53 ? "" : keyText(key);
}

const LEADING = new UserCode(leading, "the comparing of sort keys");
const TRAILING = new UserCode(trailing, "the comparing of sort keys");

/** @internal */
export const sortParts = (key: Expr): Expr[] => [invoke(LEADING, [key], DOUBLE), invoke(TRAILING, [key], STRING)];
