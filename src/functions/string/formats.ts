import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import type { Decimal } from "../../types/decimal.js";
import { SparkError } from "../../types/errors.js";
import { INT, STRING, decimalType, isDatetime, isNumeric, type SqlType } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { asDecimalType } from "../../values/decimal-types.js";
import { MAX_FRACTION_DIGITS, decimalFormatter } from "../../values/text/decimal-format.js";
import { digitsOf } from "../../values/text/digits.js";
import {
  formatByTemplate,
  parseTemplate,
  templateParser,
  type NumberTemplate,
} from "../../values/text/number-template.js";
import { printfFormatter } from "../../values/text/printf.js";
import { plainArguments } from "../bind-arguments.js";
import { notConstant } from "../bind-errors.js";
import { cached } from "../cached.js";
import { isFoldable } from "../calls.js";
import { scalar } from "../define.js";
import { plain } from "../naming.js";
import * as P from "../parameters.js";
import { computed } from "../results.js";

/**
 * Fills a format in the manner of Java's `String.format`, with `%s`, `%d`, `%.2f`, `%x` and the like.
 * @example
 * ```sql
 * SELECT format_string('%s: %05.1f', 'mass', 2.26d) -- mass: 002.3
 * ```
 */
export const formatString = scalar({
  name: "format_string",
  aliases: ["printf"],
  params: [plain(P.string), P.rest(P.any)],
  returns: STRING,
  seesNulls: true,
  nullable: "ifFirst",
  prepare({ args, mode }) {
    const types = args.slice(1).map(({ type }) => type);
    const formatterOf = cached((format: string) => printfFormatter(format, types, mode));
    return (format, ...values) => (format === null ? null : formatterOf(format)(values));
  },
});

const GROUPED = "#,##0";

function numberPattern(format: string | number): string {
  if (typeof format === "string") return format || GROUPED;
  return format === 0 ? GROUPED : `${GROUPED}.${"0".repeat(Math.min(format, MAX_FRACTION_DIGITS))}`;
}

/**
 * Writes a number with thousands separators and so many decimal places, or by a pattern of Java's `DecimalFormat`.
 * Ties round to even.
 * @example
 * ```sql
 * SELECT format_number(1234567.891, 1), format_number(0.256, '0.0%') -- 1,234,567.9 | 25.6%
 * ```
 */
export const formatNumber = scalar({
  name: "format_number",
  params: [
    P.matching<Whole, number | bigint | Decimal>("NUMERIC", (type) => isNumeric(type) || type.kind === "null"),
    P.uncast(P.ofTypes<number | string, number | string>(INT, STRING)),
  ],
  returns: STRING,
  nullable: "maybe",
  prepare({ args }) {
    const formatterOf = cached((format: string | number) => decimalFormatter(numberPattern(format), args[0].type));
    return (value, format) => (typeof format === "number" && format < 0 ? null : formatterOf(format)(value));
  },
});

function templateOf(format: Expr, context: BindContext): NumberTemplate | undefined {
  const text = context.evaluate(format) as string | null;
  return text === null ? undefined : parseTemplate(text);
}

function templateType([, format]: readonly Expr[], context: BindContext): SqlType {
  const { precision = 10, scale = 0 } = templateOf(format, context) ?? {};
  return decimalType(precision, scale);
}

const numberReading = {
  params: [P.string, P.constant(P.string)],
  returns: computed<Decimal>(templateType),
  options: ([, format]: readonly Expr[], context: BindContext) => templateOf(format, context),
} as const;

const parserOf = ({ options }: Call): ((text: string) => Whole | null) => templateParser(options as NumberTemplate);

/**
 * Reads a decimal by a format of `0` and `9` for digits, `,` or `G`, `.` or `D`, `$`, and `S`, `MI` or `PR` for the
 * sign.
 * @example
 * ```sql
 * SELECT to_number('$1,250.50', '$9,999.99') -- 1250.50
 * ```
 */
export const toNumber = scalar({
  name: "to_number",
  ...numberReading,
  prepare(call) {
    const parse = parserOf(call);
    return (text, format) => {
      const value = parse(text);
      if (value !== null) return value;
      throw new SparkError("INVALID_FORMAT.MISMATCH_INPUT", `'${text}' does not fit the number format '${format}'.`);
    };
  },
});

/**
 * Works as `to_number`, but gives NULL for text that does not fit.
 * @example
 * ```sql
 * SELECT try_to_number('12x', '999') -- NULL
 * ```
 */
export const tryToNumber = scalar({ name: "try_to_number", ...numberReading, nullable: "maybe", prepare: parserOf });

const BYTES_AS_TEXT = ["base64", "hex", "utf-8"];

function bytesAsText(bytes: Expr, format: Expr, context: BindContext): Expr {
  if (!isFoldable(format)) throw notConstant("to_char", 1, format);
  const name = (context.evaluate(format) as string | null)?.toLowerCase() ?? "";
  if (!BYTES_AS_TEXT.includes(name)) {
    throw new SparkError(
      "INVALID_PARAMETER_VALUE.BINARY_FORMAT",
      `The format for bytes is one of ${BYTES_AS_TEXT.join(", ")}.`,
    );
  }
  return name === "utf-8" ? context.call("decode", bytes, format) : context.call(name, bytes);
}

function otherThanNumber([value, format]: readonly Expr[], context: BindContext): Expr | undefined {
  if (isDatetime(value.type)) return context.call("date_format", value, format);
  return value.type.kind === "binary" ? bytesAsText(value, format, context) : undefined;
}

const isWritable = (type: SqlType): boolean => type.kind === "decimal" || type.kind === "binary" || isDatetime(type);

/**
 * Writes a number by a format as in `to_number`, a date or timestamp by a pattern as in `date_format`, or bytes as
 * `hex`, `base64` or `utf-8`.
 * @example
 * ```sql
 * SELECT to_char(-1250.5, '9,999.00S'), to_char(DATE '2024-02-29', 'd MMM') -- 1,250.50- | 29 Feb
 * ```
 */
export const toChar = scalar({
  name: "to_char",
  aliases: ["to_varchar"],
  params: [P.matching<Whole, unknown>("a number, a datetime or BINARY", isWritable, decimalType(38, 18)), P.string],
  coerce(site, context) {
    const [value, format] = plainArguments(site);
    return [isNumeric(value.type) ? context.cast(value, asDecimalType(value.type)) : value, format];
  },
  options([value, format], context) {
    if (value.type.kind !== "decimal") return undefined;
    if (!isFoldable(format)) throw notConstant("to_char", 1, format);
    return templateOf(format, context);
  },
  rewrite: otherThanNumber,
  // NaN and the infinities are NULL as decimals.
  nullable: "maybe",
  isNullable: (args) => args.some(({ nullable }) => nullable),
  text(texts, site, context) {
    const args = plainArguments(site);
    if (args[0].type.kind === "binary" && site.name === "to_varchar")
      return otherThanNumber(args, context)!.text!.replace(/^\w+/, site.name);
    return otherThanNumber(args, context)?.text ?? `to_char(${texts.join(", ")})`;
  },
  returns: STRING,
  prepare:
    ({ args, options }) =>
    (value) =>
      formatByTemplate(digitsOf(value, args[0].type), options as NumberTemplate),
});
