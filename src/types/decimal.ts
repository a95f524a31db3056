import { SparkError } from "./errors.js";

/** What a {@link Decimal} can be made from. A number counts as the digits that JavaScript prints for it. */
export type DecimalLike = Decimal | string | number | bigint;

/** How digits are dropped. `halfUp` is Spark's way: a tie goes away from zero. `down` goes towards zero. */
export type RoundingMode = "halfUp" | "halfEven" | "up" | "down" | "ceiling" | "floor";

const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
/** Bounds exponents and scales, so that "1e999999999" cannot take all memory. */
const MAX_SCALE = 10_000;
const QUOTIENT_SCALE = 18;

const tenTo = (power: number): bigint => 10n ** BigInt(power);
const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

function checkScale(scale: number): number {
  if (Number.isInteger(scale) && scale >= 0 && scale <= MAX_SCALE) return scale;
  throw new SparkError("VALUE_OUT_OF_RANGE", `A scale is a whole number from 0 to ${MAX_SCALE}, not ${scale}.`);
}

function divide(dividend: bigint, divisor: bigint, mode: RoundingMode): bigint {
  if (divisor === 0n) throw new SparkError("DIVIDE_BY_ZERO", "Division by zero.");
  const quotient = dividend / divisor;
  const excess = magnitude(dividend % divisor) * 2n - magnitude(divisor);
  if (dividend % divisor === 0n) return quotient;
  const negative = dividend < 0n !== divisor < 0n;
  const awayFromZero = {
    halfUp: excess >= 0n,
    halfEven: excess > 0n || (excess === 0n && quotient % 2n !== 0n),
    up: true,
    down: false,
    ceiling: !negative,
    floor: negative,
  }[mode];
  return awayFromZero ? quotient + (negative ? -1n : 1n) : quotient;
}

/** The decimal that the text spells, or null. */
export function parseDecimalText(text: string): Decimal | null {
  const match = DECIMAL_TEXT.exec(text.trim());
  if (!match) return null;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const scale = fraction.length - Number(exponent);
  if (Math.abs(scale) > MAX_SCALE) return null;
  const digits = BigInt(sign + whole + fraction);
  return scale < 0 ? new Decimal(digits * tenTo(-scale)) : new Decimal(digits, scale);
}

/**
 * An exact decimal number, the value of a `decimal(p,s)` column. It never changes, and its arithmetic drops no digit
 * unless asked to.
 *
 * @example
 * ```ts
 * const total = new Decimal("0.10").plus("0.20").times(3);
 * console.log(total.toString()); // 0.90
 * ```
 */
export class Decimal {
  /** The digits without the point: 150n for 1.50. */
  readonly unscaled: bigint;
  /** How many digits follow the point: 2 for 1.50. */
  readonly scale: number;

  /** Makes a decimal from text such as `"-1.50"` or `"2e3"`, or from a finite number. */
  constructor(value: DecimalLike);
  /** Makes `unscaled` × 10 to the power of −`scale`. */
  constructor(unscaled: bigint, scale: number);
  constructor(value: DecimalLike, scale = 0) {
    if (typeof value === "bigint") {
      this.unscaled = value;
      this.scale = checkScale(scale);
      return;
    }
    const parsed = value instanceof Decimal ? value : parseDecimalText(String(value));
    if (!parsed) throw new SparkError("CAST_INVALID_INPUT", `${JSON.stringify(String(value))} is not a decimal.`);
    this.unscaled = parsed.unscaled;
    this.scale = parsed.scale;
  }

  /** Like the constructor, but gives a Decimal back as it is. */
  static from(value: DecimalLike): Decimal {
    return value instanceof Decimal ? value : new Decimal(value);
  }

  /** The least precision of a `decimal(p,s)` of this scale that holds the value. */
  get precision(): number {
    return Math.max(magnitude(this.unscaled).toString().length, this.scale);
  }

  /** The sum, with the larger scale of the two. */
  plus(other: DecimalLike): Decimal {
    const [a, b, scale] = align(this, other);
    return new Decimal(a + b, scale);
  }

  /** The difference, with the larger scale of the two. */
  minus(other: DecimalLike): Decimal {
    const [a, b, scale] = align(this, other);
    return new Decimal(a - b, scale);
  }

  /** The product, whose scale is the sum of the two scales. */
  times(other: DecimalLike): Decimal {
    const { unscaled, scale } = Decimal.from(other);
    return new Decimal(this.unscaled * unscaled, this.scale + scale);
  }

  /** The quotient, rounded to `scale` digits after the point (18 if left out). Division by zero is an error. */
  dividedBy(other: DecimalLike, scale: number = QUOTIENT_SCALE, mode: RoundingMode = "halfUp"): Decimal {
    const [a, b] = align(this, other);
    return new Decimal(divide(a * tenTo(checkScale(scale)), b, mode), scale);
  }

  /** What is left after division, with this value's sign. */
  mod(other: DecimalLike): Decimal {
    const [a, b, scale] = align(this, other);
    return new Decimal(a - divide(a, b, "down") * b, scale);
  }

  /** The value with the other sign. */
  negated(): Decimal {
    return new Decimal(-this.unscaled, this.scale);
  }

  /** The value without its sign. */
  abs(): Decimal {
    return new Decimal(magnitude(this.unscaled), this.scale);
  }

  /** The value with exactly `scale` digits after the point: rounded, or filled with zeros. */
  round(scale = 0, mode: RoundingMode = "halfUp"): Decimal {
    const added = checkScale(scale) - this.scale;
    if (added === 0) return this;
    return new Decimal(added > 0 ? this.unscaled * tenTo(added) : divide(this.unscaled, tenTo(-added), mode), scale);
  }

  /** −1, 0 or 1, as this value is less than, equal to or greater than the other. */
  compare(other: DecimalLike): -1 | 0 | 1 {
    const [a, b] = align(this, other);
    return a < b ? -1 : a > b ? 1 : 0;
  }

  /** Whether the two are the same number, whatever their scales: 1.5 equals 1.50. */
  equals(other: DecimalLike): boolean {
    return this.compare(other) === 0;
  }

  /** The nearest double. */
  toNumber(): number {
    return Number(this.toString());
  }

  /** All digits, with no exponent. */
  toString(): string {
    const digits = String(magnitude(this.unscaled)).padStart(this.scale + 1, "0");
    const point = digits.length - this.scale;
    return `${this.unscaled < 0n ? "-" : ""}${digits.slice(0, point)}${this.scale > 0 ? "." : ""}${digits.slice(point)}`;
  }

  /** The digits as a string, since a JSON number would be read back as a double. */
  toJSON(): string {
    return this.toString();
  }

  /** @internal Without it, `<` would compare two decimals as text. */
  [Symbol.toPrimitive](hint: string): string | number {
    return hint === "number" ? this.toNumber() : this.toString();
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Decimal(${this.toString()})`;
  }
}

function align(a: Decimal, other: DecimalLike): [bigint, bigint, number] {
  const b = Decimal.from(other);
  const scale = Math.max(a.scale, b.scale);
  return [a.round(scale).unscaled, b.round(scale).unscaled, scale];
}
