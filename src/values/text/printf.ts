// Java's `String.format`, for the United States.
import { SparkError } from "../../types/errors.js";
import type { EvalMode } from "../../types/settings.js";
import { isDatetime, isIntegral, isNumeric, typeSql, type SqlType } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { toText } from "../cast.js";
import { digitsOf, groupDigits, magnitudeOf, roundDigits, splitDigits, type Digits } from "./digits.js";

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  /** In lower case. */
  readonly conversion: string;
}

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d{1,7})?(?:\.(\d{1,4}))?(.?)|[^%]+/gs;
const BITS: Partial<Record<SqlType["kind"], number>> = { byte: 8, short: 16, int: 32, date: 32 };

function fixed(digits: Digits, places: number, flags: string): string {
  const [whole, fraction] = splitDigits(roundDigits(digits, places, "up"));
  return (
    groupDigits(whole || "0", flags.includes(",") ? 3 : 0) + (places > 0 || flags.includes("#") ? "." : "") + fraction
  );
}

const significant = (digits: Digits, count: number): Digits =>
  roundDigits(digits, count - 1 - magnitudeOf(digits), "up");

function exponential(digits: Digits, places: number): string {
  const rounded = significant(digits, places + 1);
  const exponent = magnitudeOf(rounded);
  const mantissa = fixed({ ...rounded, scale: rounded.scale + exponent }, places, "");
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

function unsigned(digits: Digits, { conversion, flags, precision = 6 }: Specifier): string {
  if (conversion === "d" || conversion === "f") return fixed(digits, conversion === "d" ? 0 : precision, flags);
  if (conversion === "e") return exponential(digits, precision);
  const count = precision || 1;
  const exponent = magnitudeOf(significant(digits, count));
  return exponent >= -4 && exponent < count
    ? fixed(digits, count - 1 - exponent, flags)
    : exponential(digits, count - 1);
}

const zeroPadded = (before: string, body: string, { flags, width }: Specifier): string =>
  before + (flags.includes("0") ? body.padStart(width - before.length, "0") : body);

function decimal(value: Whole, type: SqlType, specifier: Specifier): string {
  if (typeof value === "number" && !Number.isFinite(value)) return String(value);
  const { flags } = specifier;
  const digits = digitsOf(value, type);
  const body = unsigned(digits, specifier);
  if (digits.negative)
    return flags.includes("(") ? zeroPadded("(", `${body})`, specifier) : zeroPadded("-", body, specifier);
  return zeroPadded(flags.includes("+") ? "+" : flags.includes(" ") ? " " : "", body, specifier);
}

function twosComplement(value: Whole, type: SqlType, specifier: Specifier): string {
  const [radix, prefix] = specifier.conversion === "x" ? [16, "0x"] : [8, "0"];
  const body = BigInt.asUintN(BITS[type.kind] ?? 64, BigInt(value)).toString(radix);
  return zeroPadded(specifier.flags.includes("#") ? prefix : "", body, specifier);
}

function converter(specifier: Specifier, type: SqlType, mode: EvalMode): ((value: Value) => string) | undefined {
  const { conversion, precision } = specifier;
  if (conversion === "b") return (value) => String(value !== null && value !== false).slice(0, precision);
  if (type.kind === "null" && "sdxocfeg".includes(conversion)) return String;
  // Spark hands Java its own form of a value, so a date is a number of days.
  const isInteger = isIntegral(type) || isDatetime(type);
  if (conversion === "s") {
    const text = isInteger ? String : toText(type, mode);
    return (value) => text(value).slice(0, precision);
  }
  if (conversion === "c" && isInteger) return (value) => String.fromCodePoint(Math.min(Number(value) >>> 0, 0x10ffff));
  if ("xo".includes(conversion) && isInteger) return (value) => twosComplement(value as Whole, type, specifier);
  const takesIt = conversion === "d" ? isInteger : "feg".includes(conversion) && isNumeric(type);
  return takesIt ? (value) => decimal(value as Whole, type, specifier) : undefined;
}

/** Compiles a format for arguments of the types. */
export function printfFormatter(
  format: string,
  types: readonly SqlType[],
  mode: EvalMode,
): (values: readonly Value[]) => string {
  const invalid = (reason: string, condition = "INVALID_PARAMETER_VALUE.PATTERN"): SparkError =>
    new SparkError(condition, `The format '${format}' is not valid: ${reason}.`);
  let next = 0;
  let index = -1;
  const printers = Array.from(format.matchAll(SPECIFIER), (match): ((values: readonly Value[]) => string) => {
    const [piece, position, flags = "", width = 0, precision, letter] = match as (string | undefined)[];
    const pad = (text: string): string =>
      flags.includes("-") ? text.padEnd(Number(width)) : text.padStart(Number(width));
    if (letter === undefined) return () => piece!;
    if (letter === "%" || letter === "n") return () => (letter === "n" ? "\n" : pad("%"));
    if (Number(position) === 0) throw invalid("arguments count from 1", "INVALID_PARAMETER_VALUE.ZERO_INDEX");
    const at = (index = flags.includes("<") ? index : position === undefined ? next++ : Number(position) - 1);
    if (at < 0 || at >= types.length) throw invalid(`there is no argument for ${piece}`);
    const conversion = letter.toLowerCase() || "?";
    const specifier = {
      flags,
      width: Number(width),
      precision: precision === undefined ? undefined : Number(precision),
      conversion,
    };
    const convert = converter(specifier, types[at], mode);
    if (!convert) throw invalid(`${piece} cannot write ${typeSql(types[at])}`);
    return (values) => {
      const text =
        values[at] === null && conversion !== "b" ? "null".slice(0, specifier.precision) : convert(values[at]);
      return pad(letter === conversion ? text : text.toUpperCase());
    };
  });
  return (values) => printers.reduce((text, print) => text + print(values), "");
}
