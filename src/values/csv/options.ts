import {
  badOption,
  booleanOption,
  choiceOption,
  integerOption,
  type Options,
  type ParseMode,
  parseModeOption,
  refuseOptions,
  textOption,
} from "../options.js";
import { type TextFormat, textFormat } from "../text-values.js";

const UNESCAPED_QUOTE_HANDLING = [
  "STOP_AT_DELIMITER",
  "BACK_TO_DELIMITER",
  "STOP_AT_CLOSING_QUOTE",
  "SKIP_VALUE",
  "RAISE_ERROR",
] as const;

/** How text is cut into records and cells. An empty quote, escape or comment means that there is none. */
export interface CsvDialect {
  readonly separator: string;
  readonly quote: string;
  readonly escape: string;
  /** What stands before an escape that is meant as text. */
  readonly escapeOfEscape: string;
  readonly comment: string;
  /** Left out, a record ends at LF, CR LF or CR. */
  readonly lineSeparator?: string;
  /** Whether a line end inside quotes is text. */
  readonly multiLine: boolean;
  readonly trimsLeft: boolean;
  readonly trimsRight: boolean;
  readonly unescapedQuotes: (typeof UNESCAPED_QUOTE_HANDLING)[number];
}

/** Spark's options for CSV. Plain data. */
export interface CsvOptions extends CsvDialect, TextFormat {
  readonly mode: ParseMode;
  readonly corruptColumn: string;
  /** The most characters in a cell, if there is a most. */
  readonly longestCell?: number;
  readonly nullValue: string;
  /** What an empty string is read and written as, if not `""`. */
  readonly emptyValue?: string;
  readonly nanValue: string;
  readonly positiveInf: string;
  readonly negativeInf: string;
  readonly preferDate: boolean;
  readonly prefersDecimal: boolean;
  readonly quoteAll: boolean;
  /** More characters for which a written cell gets quotes. */
  readonly alsoQuotes?: string;
  readonly escapeQuotes: boolean;
  readonly escapeFormulas: boolean;
}

const SEPARATOR_ESCAPES: Readonly<Record<string, string>> = { t: "\t", r: "\r", b: "\b", f: "\f", u0000: "\0" };

export function separatorOption(options: Options): string | undefined {
  const text = textOption(options, "sep", "delimiter");
  if (text === "" || text?.includes("\n")) throw badOption("sep", text, "one or more characters on one line");
  return text?.replace(/\\(u0000|[trbf"'\\])/g, (_, letter: string) => SEPARATOR_ESCAPES[letter] ?? letter);
}

function characterOption(options: Options, name: string): string | undefined {
  const text = textOption(options, name);
  if (text !== undefined && text.length > 1) throw badOption(name, text, "one character, or empty");
  return text === "\0" ? "" : text;
}

export function lineSeparatorOption(options: Options): string | undefined {
  const text = textOption(options, "lineSep");
  if (text === "") throw badOption("lineSep", text, "at least one character");
  return text;
}

/** The defaults are those of RFC 4180. Pass `{escape: "\\", ...options}` for Spark's own. */
export function csvOptions(options: Options, timeZone: string): CsvOptions {
  const quote = characterOption(options, "quote") ?? '"';
  const separator = separatorOption(options) ?? ",";
  if (separator === quote) throw badOption("sep", separator, "different from the quote");
  refuseOptions(options, "singleVariantColumn");
  const escape = characterOption(options, "escape") ?? quote;
  const longestCell = integerOption(options, "maxCharsPerColumn") ?? -1;
  return {
    ...textFormat(options, timeZone),
    separator,
    quote,
    escape,
    escapeOfEscape: escape === quote ? escape : (characterOption(options, "charToEscapeQuoteEscaping") ?? escape),
    longestCell: longestCell < 0 ? undefined : longestCell,
    comment: characterOption(options, "comment") ?? "",
    lineSeparator: lineSeparatorOption(options),
    multiLine: booleanOption(options, "multiLine") ?? true,
    trimsLeft: booleanOption(options, "ignoreLeadingWhiteSpace") ?? false,
    trimsRight: booleanOption(options, "ignoreTrailingWhiteSpace") ?? false,
    unescapedQuotes: choiceOption(options, "unescapedQuoteHandling", UNESCAPED_QUOTE_HANDLING) ?? "STOP_AT_DELIMITER",
    mode: parseModeOption(options) ?? "PERMISSIVE",
    corruptColumn: textOption(options, "columnNameOfCorruptRecord") ?? "_corrupt_record",
    nullValue: textOption(options, "nullValue") ?? "",
    emptyValue: textOption(options, "emptyValue"),
    nanValue: textOption(options, "nanValue") ?? "NaN",
    positiveInf: textOption(options, "positiveInf") ?? "Inf",
    negativeInf: textOption(options, "negativeInf") ?? "-Inf",
    preferDate: booleanOption(options, "preferDate") ?? true,
    prefersDecimal: booleanOption(options, "prefersDecimal") ?? false,
    quoteAll: booleanOption(options, "quoteAll") ?? false,
    escapeQuotes: booleanOption(options, "escapeQuotes") ?? true,
    escapeFormulas: booleanOption(options, "escapeFormulas") ?? false,
  };
}
