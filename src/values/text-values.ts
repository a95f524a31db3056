// What JSON and CSV share in reading and writing single values.
import type { FixedPointType, SqlType } from "../types/sql-type.js";
import type { Value, Whole } from "../types/value.js";
import { asBuffer } from "./cast-text.js";
import {
  checkZone,
  datePatternFormatter,
  datePatternParser,
  formatDate,
  microsPast,
  parseCalendarInterval,
  parseDate,
  parseInterval,
  parseTimestamp,
  parseZonelessTimestamp,
  patternFormatter,
  patternParser,
} from "./datetime/index.js";
import { localizedNames } from "./datetime/localized-names.js";
import { fitsPrecision, parseScaled, rescale, type Scaled } from "./decimal.js";
import { bitsOf, fitsBits } from "./integers.js";
import {
  decimalToScientificText,
  decimalToText,
  digitsToWhole,
  doubleToText,
  floatToText,
  shortestFloat,
} from "./number-text.js";
import { badOption, booleanOption, type Options, textOption } from "./options.js";

/** Gives undefined for text that is no value of its type. */
export type TextReader = (text: string) => Value | undefined;

export interface TextFormat {
  readonly timeZone: string;
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
  readonly timestampNtzFormat?: string;
  /** Whether text that does not match a given pattern may still be read as a cast would read it. */
  readonly parsingFallback: boolean;
  readonly locale?: string;
  /** The decimal mark of the option `locale`. */
  readonly decimalMark?: "." | ",";
  /** For files, which lose nothing: with no pattern, a time that has microseconds is written with them. */
  readonly keepsMicros?: boolean;
  /** For typed Datasets: doubles are written as JavaScript writes them. */
  readonly typed?: boolean;
}

export function textFormat(options: Options, timeZone: string): TextFormat {
  const format = {
    timeZone: textOption(options, "timeZone") ?? timeZone,
    dateFormat: textOption(options, "dateFormat"),
    timestampFormat: textOption(options, "timestampFormat"),
    timestampNtzFormat: textOption(options, "timestampNTZFormat"),
    parsingFallback: booleanOption(options, "enableDateTimeParsingFallback") ?? false,
    locale: textOption(options, "locale")?.replaceAll("_", "-"),
    decimalMark: decimalMarkOf(textOption(options, "locale")),
  };
  if (format.timeZone !== timeZone) checkZone(format.timeZone);
  return format;
}

function decimalMarkOf(locale: string | undefined): TextFormat["decimalMark"] {
  if (locale === undefined) return undefined;
  try {
    return new Intl.NumberFormat(locale.replaceAll("_", "-")).format(0.5).includes(",") ? "," : ".";
  } catch {
    throw badOption("locale", locale, "a language tag, such as en-US or de-DE");
  }
}

/** The pattern that the options give for a type. */
export function patternFor({ kind }: SqlType, format: TextFormat): string | undefined {
  if (kind === "date") return format.dateFormat;
  return kind === "timestamp"
    ? format.timestampFormat
    : kind === "timestampNtz"
      ? format.timestampNtzFormat
      : undefined;
}

/** Past this many characters a number fits no type, and parsing it would take time for nothing. */
const LONGEST_NUMBER = 1000;

export function integerOfText(text: string, type: SqlType): Whole | undefined {
  if (text.length > LONGEST_NUMBER || !/^[+-]?\d+$/.test(text)) return undefined;
  const value = digitsToWhole(text);
  return fitsBits(value, bitsOf(type)) ? value : undefined;
}

export const scaledOfText = (text: string): Scaled | null =>
  text.length > LONGEST_NUMBER || text !== text.trim() ? null : parseScaled(text);

/** The unscaled value, rounded half up. */
export function decimalOfText(text: string, { precision, scale }: FixedPointType): Whole | undefined {
  const number = scaledOfText(text);
  if (!number || (number.unscaled !== 0 && scale - number.scale > precision)) return undefined;
  const value = rescale(number.unscaled, number.scale, scale);
  return fitsPrecision(value, precision) ? value : undefined;
}

/** Spark reads a decimal in text with its locale's grouping. */
export function groupedDecimalReader(type: FixedPointType, { decimalMark }: TextFormat): TextReader {
  if (decimalMark === ",") return (text) => decimalOfText(text.replace(/[.\s]/g, "").replace(",", "."), type);
  return (text) => decimalOfText(text.replaceAll(",", ""), type);
}

function attempt(read: (text: string) => Value): TextReader {
  return (text) => {
    try {
      return read(text);
    } catch {
      return undefined;
    }
  };
}

/** For dates, timestamps and intervals. Nothing for another type. */
export function temporalReader(type: SqlType, format: TextFormat): TextReader | undefined {
  const { kind } = type;
  if (kind === "yearMonth" || kind === "dayTime") return attempt((text) => parseInterval(text, type));
  if (kind === "calendarInterval") return attempt(parseCalendarInterval);
  if (kind !== "date" && kind !== "timestamp" && kind !== "timestampNtz") return undefined;
  const zone = kind === "timestamp" ? checkZone(format.timeZone) : undefined;
  const cast =
    kind === "date" ? parseDate : zone ? (text: string) => parseTimestamp(text, zone) : parseZonelessTimestamp;
  const pattern = patternFor(type, format);
  if (pattern === undefined) return (text) => cast(text) ?? undefined;
  const parse = kind === "date" ? datePatternParser(pattern) : patternParser(pattern, zone);
  const names = localizedNames(pattern, format.locale);
  const read = attempt(names ? (text) => parse(names.toEnglish(text)) : parse);
  return (text) => read(text) ?? (format.parsingFallback ? cast(text) : null) ?? undefined;
}

/** For dates and timestamps. Nothing for another type. */
export function temporalWriter(type: SqlType, format: TextFormat): ((value: Value) => string) | undefined {
  const write = englishWriter(type, format);
  const names = localizedNames(patternFor(type, format) ?? "", format.locale);
  return write && names ? (value) => names.fromEnglish(write(value)) : write;
}

function englishWriter(type: SqlType, format: TextFormat): ((value: Value) => string) | undefined {
  const pattern = patternFor(type, format);
  if (type.kind === "date") {
    const write = pattern === undefined ? formatDate : datePatternFormatter(pattern);
    return (value) => write(value as number);
  }
  if (type.kind !== "timestamp" && type.kind !== "timestampNtz") return undefined;
  const [zone, offset] = type.kind === "timestamp" ? [format.timeZone, "XXX"] : [undefined, ""];
  const inMillis = patternFormatter(pattern ?? `yyyy-MM-dd'T'HH:mm:ss.SSS${offset}`, zone);
  if (pattern !== undefined || !format.keepsMicros) return (value) => inMillis(value as Whole);
  const inMicros = patternFormatter(`yyyy-MM-dd'T'HH:mm:ss.SSSSSS${offset}`, zone);
  return (value) => (microsPast(value as Whole, 1000) === 0 ? inMillis : inMicros)(value as Whole);
}

/** For numbers and booleans. Nothing for another type. */
export function numberWriter(type: SqlType, { typed }: TextFormat): ((value: Value) => string) | undefined {
  const asJavaScript = (value: number): string => (Object.is(value, -0) ? "-0.0" : String(value));
  switch (type.kind) {
    case "boolean":
    case "byte":
    case "short":
    case "int":
    case "long":
      return String;
    case "double":
      return (value) => (typed ? asJavaScript : doubleToText)(value as number);
    case "float":
      return (value) => (typed ? asJavaScript(shortestFloat(value as number)) : floatToText(value as number));
    case "decimal":
      return (value) => (typed ? decimalToText : decimalToScientificText)(value as Whole, type.scale);
    default:
      return undefined;
  }
}

export function bytesOfBase64(text: string): Uint8Array | undefined {
  const isValid = /^[A-Za-z\d+/\s]*={0,2}\s*$/.test(text.trimEnd());
  return isValid ? new Uint8Array(Buffer.from(text, "base64")) : undefined;
}

export const base64Of = (bytes: Uint8Array): string => asBuffer(bytes).toString("base64");

const LONGEST_EXCERPT = 80;

/** A piece of a user's data for a message: short, quoted, and with no control characters. */
export function excerpt(text: string): string {
  const short = text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}…` : text;
  return JSON.stringify(short).replace(/[\x7F-\x9F]/g, "\uFFFD");
}
