import { isDatetime, isFloating, isIntegral, isNumeric, type SqlType } from "../../types/sql-type.js";
import { parseIsoInterval } from "../../values/datetime/index.js";
import { rescale } from "../../values/decimal.js";
import {
  bytesOfBase64,
  decimalOfText,
  integerOfText,
  patternFor,
  scaledOfText,
  temporalReader,
  type TextFormat,
  type TextReader,
} from "../../values/text-values.js";
import { type DateOrder, isoDatetime } from "./dates.js";
import { type DecimalMark, plainNumber } from "./numbers.js";

/** How one file that is read with a codec writes numbers and dates, as far as it has shown. */
export interface Spelling {
  readonly decimalMark?: DecimalMark;
  readonly dateOrder?: DateOrder;
}

const TRUTHS = new Map([
  ...["true", "t", "yes", "y", "1", "wahr", "vrai", "verdadero"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "0", "falsch", "faux", "falso"].map((word) => [word, false] as const),
]);

/** Reads text in any spelling that has one meaning in the file. Blank text is null. Nothing for a string. */
export function spelledReader(type: SqlType, format: TextFormat, spelling: Spelling): TextReader | undefined {
  const read = trimmedReader(type, format, spelling);
  return read && ((text) => (text.trim() === "" && type.kind !== "binary" ? null : read(text.trim())));
}

function trimmedReader(type: SqlType, format: TextFormat, spelling: Spelling): TextReader | undefined {
  if (isNumeric(type)) return numberReader(type, spelling.decimalMark);
  if (type.kind === "boolean") return (text) => TRUTHS.get(text.toLowerCase());
  if (type.kind === "binary") return bytesOfBase64;
  const read = temporalReader(type, format);
  if (!read || patternFor(type, format) !== undefined) return read;
  if (type.kind === "yearMonth" || type.kind === "dayTime")
    return (text) => parseIsoInterval(text, type.kind) ?? read(text);
  if (!isDatetime(type)) return read;
  return (text) => {
    // Years of other than four digits, as flintset writes them.
    if (/^[+-]\d{4,7}-\d\d-\d\d/.test(text)) return read(text);
    const iso = isoDatetime(text, spelling.dateOrder);
    if (iso?.time === undefined) return iso && read(iso.date);
    if (type.kind !== "date") return read(`${iso.date} ${iso.time}`);
    // Any other time would be lost.
    return /^00:00:00(\.0+)?(Z|\+00:?00)?$/.test(iso.time) ? read(iso.date) : undefined;
  };
}

function numberReader(type: SqlType, mark: DecimalMark | undefined): TextReader {
  return (text) => {
    if (isFloating(type) && /^[+-]?(nan|inf|infinity)$/i.test(text)) {
      return /nan/i.test(text) ? NaN : text.startsWith("-") ? -Infinity : Infinity;
    }
    // With no mark settled, Spark's spelling is read, but not what may be a group of thousands.
    if (mark === undefined && (text.includes(",") || (isIntegral(type) && /\.\d{3}\b/.test(text)))) return undefined;
    const plain = plainNumber(text, mark ?? ".");
    if (plain === undefined) return undefined;
    if (isFloating(type)) return type.kind === "float" ? Math.fround(Number(plain)) : Number(plain);
    if (type.kind !== "decimal") return integerOfText(plain.replace(/\.0*$/, ""), type);
    const [number, value] = [scaledOfText(plain), decimalOfText(plain, type)];
    if (!number || value === undefined || number.scale <= type.scale) return value;
    // Nothing is rounded off.
    return (value === 0 ? 0 : rescale(value, type.scale, number.scale)) === number.unscaled ? value : undefined;
  };
}

/** A sentence that names the option to set, where another spelling would have read the text. */
export function spellingAdvice(type: SqlType, text: string, format: TextFormat, spelling: Spelling): string {
  if (isNumeric(type)) {
    const mark = ([".", ","] as const).find((other) => numberReader(type, other)(text.trim()) !== undefined);
    if (mark === undefined) return "";
    const cause = spelling.decimalMark
      ? `The file's decimal mark is taken to be "${spelling.decimalMark}".`
      : "The file does not show which is its decimal mark.";
    return ` ${cause} Set the option locale, such as "en-US" for 1,234.5 or "de-DE" for 1.234,5.`;
  }
  if (!isDatetime(type)) return "";
  const option = { date: "dateFormat", timestamp: "timestampFormat" }[type.kind as string] ?? "timestampNTZFormat";
  const pattern = patternFor(type, format);
  if (pattern !== undefined) return ` It does not match the option ${option}, ${JSON.stringify(pattern)}.`;
  const isTie = !spelling.dateOrder && isoDatetime(text, "dayFirst") && !isoDatetime(text, undefined);
  const example = type.kind === "date" ? "" : " HH:mm";
  const cause = isTie ? " The file does not show whether the day or the month comes first." : "";
  return `${cause} Set the option ${option}, such as "dd/MM/yyyy${example}" or "MM/dd/yyyy${example}".`;
}
