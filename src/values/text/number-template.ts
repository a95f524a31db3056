// The formats of `to_number` and `to_char`, such as `S$9,999.00`.
import { SparkError } from "../../types/errors.js";
import { MAX_PRECISION } from "../../types/sql-type.js";
import { toWhole, type Whole } from "../../types/value.js";
import { splitDigits, type Digits } from "./digits.js";

export interface NumberTemplate {
  readonly precision: number;
  readonly scale: number;
  /** `S`, `MI`, `PR` or nothing. `PR` stands on both sides. */
  readonly signBefore: string;
  readonly signAfter: string;
  readonly hasDollar: boolean;
  readonly hasPoint: boolean;
  /** The runs of digits between commas. One that begins with 0 is never shorter. */
  readonly groups: readonly string[];
}

export function parseTemplate(format: string): NumberTemplate {
  const invalid = (condition: string, reason: string): SparkError =>
    new SparkError(`INVALID_FORMAT.${condition}`, `The number format '${format}' is not valid: ${reason}.`);
  const text = format.toUpperCase().replaceAll("G", ",").replaceAll("D", ".");
  if (text === "") throw invalid("EMPTY", "it is empty");
  const match = /^(S|MI|)(\$?)([09,]*)(?:(\.)([09]*))?(S|MI|PR|)$/.exec(text);
  if (!match || (match[1] !== "" && match[1] === match[6])) {
    throw invalid("UNEXPECTED_TOKEN", "it must have the form [MI|S] [$] [0|9|G|,]* [.|D] [0|9]* [PR|MI|S]");
  }
  const [, signBefore, dollar, whole, point, fraction = "", signAfter] = match;
  const groups = whole === "" ? [] : whole.split(",");
  if (groups.includes("")) throw invalid("CONT_THOUSANDS_SEPS", "a thousands separator must stand between digits");
  const precision = groups.join("").length + fraction.length;
  if (precision === 0) throw invalid("WRONG_NUM_DIGIT", "it has no digit");
  return {
    precision,
    scale: fraction.length,
    signBefore: signBefore || (signAfter === "PR" ? "PR" : ""),
    signAfter,
    hasDollar: dollar !== "",
    hasPoint: point !== undefined,
    groups,
  };
}

const SIGNS_BEFORE: Record<string, string> = { "": "", S: "[+-]?", MI: "-?", PR: "<?" };

/** Gives the unscaled decimal that a text spells, or null if it does not fit the template. */
export function templateParser(template: NumberTemplate): (text: string) => Whole | null {
  const { precision, scale, signBefore, signAfter, hasDollar, hasPoint, groups } = template;
  if (precision > MAX_PRECISION) {
    const reason = `A number format has ${precision} digits, and a decimal at most ${MAX_PRECISION}.`;
    throw new SparkError("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", reason);
  }
  const fractionPattern = hasPoint ? `(?:\\.(\\d{0,${scale}}))?` : "()";
  const pattern = new RegExp(
    `^(${SIGNS_BEFORE[signBefore]})${hasDollar ? "\\$" : ""}([\\d,]*)${fractionPattern}` +
      `(${SIGNS_BEFORE[signAfter].replace("<", ">")})$`,
  );
  return (text) => {
    const match = pattern.exec(text.replace(/\s/g, ""));
    if (!match) return null;
    const [, before, whole, fraction = "", after] = match;
    const runs = whole === "" ? [] : whole.split(",");
    if (runs.length > groups.length || runs.includes("") || whole + fraction === "") return null;
    const fits = groups.every((group, index) => {
      const { length } = runs[index + runs.length - groups.length] ?? "";
      return group.startsWith("0") ? length === group.length : length <= group.length;
    });
    if (!fits || (before === "<") !== (after === ">")) return null;
    const size = BigInt(runs.join("") + fraction.padEnd(scale, "0"));
    return toWhole(/[-<]/.test(before + after) ? -size : size);
  };
}

function signText(sign: string, negative: boolean, isBefore: boolean): string {
  if (sign === "S") return negative ? "-" : "+";
  if (sign === "MI") return negative ? "-" : " ";
  if (sign === "") return "";
  if (isBefore) return negative ? "<" : "";
  return negative ? ">" : "  ";
}

/** A number that does not fit has `#` for every digit. */
export function formatByTemplate(digits: Digits, template: NumberTemplate): string {
  const { precision, scale, groups } = template;
  const [whole, allPlaces] = splitDigits(digits);
  const fraction = allPlaces.replace(/0+$/, "");
  const fits = whole.length <= precision - scale && fraction.length <= scale;
  const filled = fits ? whole.padStart(precision - scale) + fraction.padEnd(scale, "0") : "#".repeat(precision);
  let body = "";
  let at = 0;
  for (const group of groups) {
    const run = filled.slice(at, at + group.length);
    if (at > 0) body += /\d$/.test(body) ? "," : " ";
    body += group.startsWith("0") ? run.replaceAll(" ", "0") : run;
    at += group.length;
  }
  const before = signText(template.signBefore, digits.negative, true) + (template.hasDollar ? "$" : "");
  // A sign stands next to the digits, not next to the padding.
  let text = (before + body).replace(/^([-+<])( +)/, "$2$1");
  if (template.hasPoint) text = text.replace(/ $/, "0") + (scale === 0 ? " " : `.${filled.slice(at)}`);
  return (text + signText(template.signAfter, digits.negative, false)).replace(/(?<=[\d#])( +)([-+>])$/, "$2$1");
}
