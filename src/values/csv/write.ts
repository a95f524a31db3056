import type { SqlType } from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import { toText } from "../cast.js";
import { base64Of, numberWriter, temporalWriter } from "../text-values.js";
import type { CsvOptions } from "./options.js";

/** What a spreadsheet would run, with the full-width forms that some convert. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

const asPattern = (text: string): string =>
  Array.from(text, (letter) => `\\u{${letter.codePointAt(0)!.toString(16)}}`).join("");

/** Gives text as it stands in a record: in quotes, if it needs them. */
function quoter({
  separator,
  quote,
  escape,
  comment,
  lineSeparator = "",
  ...options
}: CsvOptions): (text: string) => string {
  if (quote === "") return (text) => text;
  const leading = asPattern(`${quote}${comment}\uFEFF`);
  const anywhere = asPattern(
    `${separator}${lineSeparator}${options.alsoQuotes ?? ""}\n\r${options.escapeQuotes ? quote : ""}`,
  );
  // A line of nothing but spaces would be skipped.
  const needsQuotes = new RegExp(`^[${leading}]|[${anywhere}]|^\\s+$`, "u");
  const special = new RegExp(`[${asPattern(quote + escape)}]`, "gu");
  return (text) =>
    options.quoteAll || needsQuotes.test(text)
      ? quote + text.replace(special, (found) => (found === quote ? escape : options.escapeOfEscape) + found) + quote
      : text;
}

type Writer = (value: Value) => string;

/** A member with the space before it, which Spark leaves out with a NULL unless that has a text. */
function memberWriter(type: SqlType, options: CsvOptions): (value: Value, isFirst?: boolean) => string {
  const write = plainWriter(type, { ...options, trimsLeft: false, trimsRight: false, escapeFormulas: false });
  const nullText = options.nullValue && ` ${options.nullValue}`;
  return (value, isFirst) => (value === null ? nullText : (isFirst ? "" : " ") + write(value));
}

function nestedWriter(type: SqlType, options: CsvOptions): Writer | undefined {
  if (type.kind === "array") {
    const element = memberWriter(type.element, options);
    return (items) => `[${(items as Value[]).map((item, at) => element(item, at === 0)).join()}]`;
  }
  if (type.kind === "struct") {
    const fields = type.fields.map((field) => memberWriter(field.type, options));
    return (items) => `{${fields.map((write, at) => write((items as Value[])[at], at === 0)).join()}}`;
  }
  if (type.kind !== "map") return undefined;
  const [writeKey, writeValue] = [memberWriter(type.key, options), memberWriter(type.value, options)];
  return (map) => {
    const { keys, values } = map as MapValue;
    return `{${keys.map((key, at) => `${writeKey(key, at === 0)} ->${writeValue(values[at])}`).join()}}`;
  };
}

function plainWriter(type: SqlType, options: CsvOptions): Writer {
  if (type.kind === "binary") {
    if (options.typed) return (value) => base64Of(value as Uint8Array);
    return (value) =>
      `[${Buffer.from(value as Uint8Array)
        .toString("hex")
        .toUpperCase()
        .replace(/..(?!$)/g, "$& ")}]`;
  }
  if (type.kind !== "string") {
    const mode = { ansi: true, timeZone: options.timeZone };
    return (
      numberWriter(type, options) ?? temporalWriter(type, options) ?? nestedWriter(type, options) ?? toText(type, mode)
    );
  }
  return (value) => {
    let text = value as string;
    if (options.trimsLeft) text = text.trimStart();
    if (options.trimsRight) text = text.trimEnd();
    return options.escapeFormulas && FORMULA.test(text) ? `'${text}` : text;
  };
}

/** Gives a value, which may be null, as it stands in a record. */
export function cellWriter(type: SqlType, options: CsvOptions): (value: Value) => string {
  const [write, quoted] = [plainWriter(type, options), quoter(options)];
  const nullText = quoted(options.nullValue);
  const emptyText = options.emptyValue ?? options.quote + options.quote;
  const isNeverQuoted = numberWriter(type, options) && !options.quoteAll && /^[,;\t|]$/.test(options.separator);
  if (isNeverQuoted) return (value) => (value === null ? nullText : write(value));
  return (value) => {
    if (value === null) return nullText;
    const text = write(value);
    return text === "" ? emptyText : quoted(text);
  };
}
