// Java's DecimalFormat patterns, such as `#,##0.00` and `0.0%`, for the United States.
import { SparkError } from "../../types/errors.js";
import { isFloating, type SqlType } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { digitsOf, digitsOfText, groupDigits, magnitudeOf, roundDigits, splitDigits, type Digits } from "./digits.js";

const AFFIX = "((?:'[^']*'|[^#0,.;'])*)";
const SUBPATTERN = `${AFFIX}([#,]*[0,]*)(?:(\\.)(0*)(#*))?(?:E(0+))?${AFFIX}`;
const PATTERN = new RegExp(`^${SUBPATTERN}(?:;(?:${AFFIX}[#0,.]+(?:E0+)?${AFFIX})?)?$`);
/** As many as Java writes for a double. */
export const MAX_FRACTION_DIGITS = 340;

const affixText = (affix: string): string =>
  affix.replace(/'([^']*)'|¤/g, (_, quoted?: string) => (quoted === undefined ? "$" : quoted || "'"));

const countOf = (character: string, text: string): number => text.split(character).length - 1;

/** The exponent that leaves `width` digits before the point, or a multiple of `width` in engineering notation. */
function exponentOf(digits: Digits, width: number, isEngineering: boolean): number {
  if (digits.size === 0n) return 0;
  return isEngineering ? Math.floor(magnitudeOf(digits) / width) * width : magnitudeOf(digits) + 1 - width;
}

export function decimalFormatter(pattern: string, type: SqlType): (value: Whole) => string {
  const match = PATTERN.exec(pattern);
  if (!match) throw new SparkError("INVALID_FORMAT.UNEXPECTED_TOKEN", `'${pattern}' is not a valid number pattern.`);
  const [, prefix, whole, point = "", zeros = "", hashes = "", exponentZeros = "", suffix] = match;
  const positive = [prefix, suffix].map(affixText);
  const negative = match[8] || match[9] ? [match[8], match[9]].map(affixText) : [`-${positive[0]}`, positive[1]];
  const unquoted = (prefix + suffix).replace(/'[^']*'/g, "");
  const shift = unquoted.includes("%") ? 2 : unquoted.includes("‰") ? 3 : 0;
  const groupSize = whole.includes(",") ? whole.length - 1 - whole.lastIndexOf(",") : 0;
  // With no zero at all, Java takes the digit before the point for one.
  const leastWhole = countOf("0", whole) || (point && whole && !zeros ? 1 : 0);
  const width = whole.length - countOf(",", whole);
  const places = zeros.length + hashes.length;

  function positional(digits: Digits, mostPlaces = places): string {
    const [before, after] = splitDigits(roundDigits(digits, mostPlaces, "even"));
    const fraction = after.replace(/0+$/, "").padEnd(zeros.length, "0");
    const hasPoint = fraction !== "" || (point !== "" && places === 0);
    const integer = groupDigits(before.padStart(leastWhole, "0"), groupSize) || (fraction === "" ? "0" : "");
    return integer + (hasPoint ? `.${fraction}` : "");
  }

  function scientific(digits: Digits): string {
    const isEngineering = width > 1 && width > leastWhole;
    const significant = width + places;
    const rounded = roundDigits(digits, significant - 1 - magnitudeOf(digits), "even");
    const exponent = exponentOf(rounded, width, isEngineering);
    const power = String(Math.abs(exponent)).padStart(exponentZeros.length, "0");
    return `${positional({ ...rounded, scale: rounded.scale + exponent }, significant)}E${exponent < 0 ? "-" : ""}${power}`;
  }

  return (value) => {
    if (Number.isNaN(value)) return "NaN";
    const [before, after] = value < 0 || Object.is(value, -0) ? negative : positive;
    if (value === Infinity || value === -Infinity) return `${before}∞${after}`;
    let digits = digitsOf(value, type);
    // A tie in a double's short digits is settled by its exact value.
    if (isFloating(type) && digits.scale - shift > places) digits = digitsOfText(Number(value).toPrecision(60));
    digits = { ...digits, scale: digits.scale - shift };
    return before + (exponentZeros ? scientific(digits) : positional(digits)) + after;
  };
}
