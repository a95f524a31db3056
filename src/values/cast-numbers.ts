// Casts to the numeric types.
import { isFloating, MAX_PRECISION, type FixedPointType } from "../types/sql-type.js";
import type { Whole } from "../types/value.js";
import { castError, fail, malformed, overflow, type CastSpec, type Convert } from "./cast-faults.js";
import { isAnsiInterval } from "./cast-rules.js";
import { floorUnits, MICROS_PER_SECOND, UNIT_SIZE } from "./datetime/index.js";
import {
  decimalOverflow,
  decimalToDouble,
  digitCount,
  doubleToDecimal,
  fitsPrecision,
  parseScaled,
  rescale,
} from "./decimal.js";
import { bitsOf, fitsBits, wrapTo } from "./integers.js";
import { parseDouble, parseWhole } from "./number-text.js";
import { powerOfTen, quotient, saturateLong } from "./whole.js";

function floatingToIntegral(cast: CastSpec): Convert<number> {
  const bits = bitsOf(cast.to);
  const limit = 2 ** (bits - 1);
  return (value) => {
    // For 64 bits `limit - 1` rounds up, and Spark too lets that one double pass.
    if (cast.ansi && !(Math.floor(value) <= limit - 1 && Math.ceil(value) >= -limit)) return overflow(value, cast);
    return bits === 64 ? saturateLong(value) : wrapTo(Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, value)), bits);
  };
}

export function toIntegral(cast: CastSpec): Convert {
  const { from, ansi } = cast;
  const bits = bitsOf(cast.to);
  const narrow = (whole: Whole, value: Whole): Whole | null =>
    fitsBits(whole, bits) ? whole : ansi ? overflow(value, cast) : wrapTo(whole, bits);
  switch (from.kind) {
    case "string":
      return (text: string) => {
        const whole = parseWhole(text, !ansi);
        return whole !== null && fitsBits(whole, bits) ? whole : malformed(text, cast);
      };
    case "boolean":
      return Number;
    case "float":
    case "double":
      return floatingToIntegral(cast);
    case "decimal":
      return (value: Whole) => narrow(quotient(value, powerOfTen(from.scale)), value);
    case "timestamp":
      return (micros: Whole) => {
        const seconds = floorUnits(micros, MICROS_PER_SECOND);
        return fitsBits(seconds, bits) ? seconds : ansi ? overflow(micros, cast) : null;
      };
    case "yearMonth":
    case "dayTime":
      return (value: Whole) => {
        const units = quotient(value, UNIT_SIZE[from.end]);
        return fitsBits(units, bits) ? units : overflow(value, cast);
      };
    default:
      return (value: Whole) => narrow(value, value);
  }
}

export function toFloating(cast: CastSpec): Convert {
  const { from } = cast;
  const round = cast.to.kind === "float" ? Math.fround : (value: number): number => value;
  if (from.kind === "decimal") return (value: Whole) => round(decimalToDouble(value, from.scale));
  if (from.kind === "timestamp") return (micros: Whole) => round(Number(micros) / MICROS_PER_SECOND);
  if (from.kind !== "string") return (value: Whole | boolean) => round(Number(value));
  return (text: string) => {
    const value = parseDouble(text);
    return value === null ? malformed(text, cast) : round(value);
  };
}

export function toDecimal(cast: CastSpec<FixedPointType>): Convert {
  const { from, to } = cast;
  // An interval that does not fit is an error with ANSI mode off too.
  const strictness = isAnsiInterval(from) ? { ...cast, ansi: true } : cast;
  const fit = (unscaled: Whole): Whole | null =>
    fitsPrecision(unscaled, to.precision) ? unscaled : fail(strictness, () => decimalOverflow(unscaled, to));
  if (isFloating(from))
    return (value: number) => (Number.isFinite(value) ? fit(doubleToDecimal(value, to.scale)) : null);
  switch (from.kind) {
    case "string":
      return (text: string) => {
        const number = parseScaled(text);
        if (!number) return malformed(text, cast);
        const mayBeHuge = number.scale < 0 || typeof number.unscaled === "bigint";
        if (mayBeHuge && digitCount(number.unscaled) - number.scale > MAX_PRECISION) {
          const why = `because it has more than ${MAX_PRECISION} digits`;
          return fail(cast, () => castError("NUMERIC_OUT_OF_SUPPORTED_RANGE", text, cast, why));
        }
        return fit(rescale(number.unscaled, number.scale, to.scale));
      };
    case "boolean":
      return (value: boolean) => fit(value ? powerOfTen(to.scale) : 0);
    case "timestamp":
      return (micros: Whole) => fit(doubleToDecimal(Number(micros) / MICROS_PER_SECOND, to.scale));
    case "yearMonth":
    case "dayTime":
      if (from.end === "second") return (micros: Whole) => fit(rescale(micros, 6, to.scale));
      return (value: Whole) => fit(rescale(quotient(value, UNIT_SIZE[from.end]), 0, to.scale));
    default: {
      const scale = from.kind === "decimal" ? from.scale : 0;
      return (value: Whole) => fit(rescale(value, scale, to.scale));
    }
  }
}
