import { type Field, type ListType, type MappingType, type SqlType, typeName } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { doubleToText } from "../number-text.js";
import {
  bytesOfBase64,
  decimalOfText,
  excerpt,
  groupedDecimalReader,
  integerOfText,
  temporalReader,
  type TextReader,
} from "../text-values.js";
import { fitsLong, multiply } from "../whole.js";
import { holdsJson, type JsonOptions } from "./options.js";
import { type Json, JsonArray, JsonNumber, JsonObject } from "./parse.js";

/** Keeps the first value of a record that did not fit its type. The caller clears it between records. */
export interface MisfitReport {
  first?: { readonly field: string; readonly reason: string };
}

/**
 * Gives undefined for a value that does not fit. A struct gives null for such a member and keeps the others, which is
 * Spark's partial result, so only the report tells whether all went well.
 */
export type JsonConverter = (json: Json, report: MisfitReport) => Value | undefined;

export interface ConversionOptions extends JsonOptions {
  /** Reads the text of a string or a number in place of Spark's rules, for the types where it gives a reader. */
  readonly readerFor?: (type: SqlType, token: "string" | "number") => TextReader | undefined;
  /** Says more of why text does not fit. */
  readonly adviceFor?: (type: SqlType, text: string) => string;
}

export function jsonConverter(type: SqlType, options: ConversionOptions, path = ""): JsonConverter {
  const convert = presentConverter(type, options, path);
  return (json, report) => {
    const value = json === null ? null : convert(json, report);
    if (value !== undefined || report.first) return value;
    const text = typeof json === "string" ? json : sourceText(json);
    const reason = `${excerpt(text)} cannot be read as ${typeName(type)}.${options.adviceFor?.(type, text) ?? ""}`;
    report.first = { field: path, reason };
    return undefined;
  };
}

function presentConverter(type: SqlType, options: ConversionOptions, path: string): JsonConverter {
  if (type.kind === "struct") return structConverter(type.fields, options, path);
  if (type.kind === "array") return arrayConverter(type, options, path);
  if (type.kind === "map") return mapConverter(type, options, path);
  if (holdsJson(type)) return (json) => compactText(json, true);
  if (type.kind === "string") {
    return (json) =>
      typeof json === "string" ? json : options.keepsText ? sourceText(json) : compactText(json, false);
  }
  const [readString, readNumber] = [options.readerFor?.(type, "string"), options.readerFor?.(type, "number")];
  const convert = scalarConverter(type, options);
  return (json) => {
    if (readString && typeof json === "string") return readString(json);
    return readNumber && json instanceof JsonNumber ? readNumber(json.text) : convert(json);
  };
}

const NON_NUMBERS = new Map([
  ["NaN", NaN],
  ...["Infinity", "+Infinity", "+INF"].map((word): [string, number] => [word, Infinity]),
  ...["-Infinity", "-INF"].map((word): [string, number] => [word, -Infinity]),
]);

const doubleOf = ({ text }: JsonNumber): number => NON_NUMBERS.get(text) ?? Number(text);

function scalarConverter(type: SqlType, options: JsonOptions): (json: Json) => Value | undefined {
  switch (type.kind) {
    case "null":
      return () => null;
    case "boolean":
      return (json) => (typeof json === "boolean" ? json : undefined);
    case "byte":
    case "short":
    case "int":
    case "long":
      return (json) => (json instanceof JsonNumber ? integerOfText(json.text, type) : undefined);
    case "float":
    case "double":
      return (json) => {
        if (json instanceof JsonNumber) return type.kind === "float" ? Math.fround(doubleOf(json)) : doubleOf(json);
        return typeof json === "string" && options.allowNonNumericNumbers ? NON_NUMBERS.get(json) : undefined;
      };
    case "decimal": {
      const read = groupedDecimalReader(type, options);
      return (json) =>
        json instanceof JsonNumber ? decimalOfText(json.text, type) : typeof json === "string" ? read(json) : undefined;
    }
    case "binary":
      return (json) => (typeof json === "string" ? bytesOfBase64(json) : undefined);
    default: {
      const read = temporalReader(type, options);
      return (json) => {
        if (typeof json === "string") return read?.(json);
        return type.kind === "timestamp" && json instanceof JsonNumber ? microsOfSeconds(json.text) : undefined;
      };
    }
  }
}

function microsOfSeconds(text: string): Whole | undefined {
  const seconds = integerOfText(text, { kind: "long" });
  const micros = seconds === undefined ? undefined : multiply(seconds, 1_000_000);
  return micros !== undefined && fitsLong(micros) ? micros : undefined;
}

function structConverter(fields: readonly Field[], options: ConversionOptions, path: string): JsonConverter {
  const positions = new Map(fields.map(({ name }, position) => [name, position]));
  const members = fields.map(({ name, type }) => jsonConverter(type, options, path === "" ? name : `${path}.${name}`));
  const folded = new Map(fields.map(({ name }, position) => [name.toLowerCase(), position]));
  const inOtherCase = ({ keys }: JsonObject, index: number): number | undefined => {
    const position = folded.get(keys[index].toLowerCase());
    return position === undefined || keys.includes(fields[position].name) ? undefined : position;
  };
  // A typed tuple is an array in JSON.
  const isTuple = options.typed && fields.every(({ name }, position) => name === `_${position + 1}`);
  return (json, report) => {
    if (isTuple && json instanceof JsonArray && json.items.length === members.length) {
      return json.items.map((item, position) => members[position](item, report) ?? null);
    }
    if (!(json instanceof JsonObject)) return undefined;
    const values = new Array<Value>(fields.length).fill(null);
    for (let index = 0; index < json.keys.length; index++) {
      const position = positions.get(json.keys[index]) ?? (options.typed ? inOtherCase(json, index) : undefined);
      if (position !== undefined) values[position] = members[position](json.values[index], report) ?? null;
    }
    return values;
  };
}

function convertAll(items: readonly Json[], convert: JsonConverter, report: MisfitReport): Value[] | undefined {
  const values = items.map((item) => convert(item, report));
  return values.includes(undefined) ? undefined : (values as Value[]);
}

function arrayConverter({ element }: ListType, options: ConversionOptions, path: string): JsonConverter {
  const convert = jsonConverter(element, options, path);
  return (json, report) => (json instanceof JsonArray ? convertAll(json.items, convert, report) : undefined);
}

function mapConverter({ key, value }: MappingType, options: ConversionOptions, path: string): JsonConverter {
  const convertValue = jsonConverter(value, options, path);
  const convertKey = jsonConverter(key, options, path);
  return (json, report) => {
    if (!(json instanceof JsonObject)) return undefined;
    const keys = key.kind === "string" ? json.keys : convertAll(json.keys, convertKey, report);
    const values = convertAll(json.values, convertValue, report);
    return keys && values && { keys, values };
  };
}

/** A string as JSON. Spark spells a control character's number in capitals. */
export function quoteJson(text: string): string {
  const quoted = JSON.stringify(text);
  if (quoted.length === text.length + 2) return quoted;
  return quoted.replace(/\\(?:u(00..)|.)/g, (escape, digits?: string) =>
    digits ? `\\u${digits.toUpperCase()}` : escape,
  );
}

/** A value as it was written. */
export const sourceText = (json: Json): string =>
  json !== null && typeof json === "object" ? json.text : JSON.stringify(json);

/** A value in standard JSON with no white space. Unless it `keepsDigits`, a fraction is spelt as Java spells a double. */
export function compactText(json: Json, keepsDigits: boolean): string {
  if (json instanceof JsonArray) return `[${json.items.map((item) => compactText(item, keepsDigits)).join(",")}]`;
  if (json instanceof JsonObject) {
    const members = json.keys.map((key, at) => `${quoteJson(key)}:${compactText(json.values[at], keepsDigits)}`);
    return `{${members.join(",")}}`;
  }
  if (!(json instanceof JsonNumber)) return typeof json === "string" ? quoteJson(json) : String(json);
  if (json.isInteger || (keepsDigits && !NON_NUMBERS.has(json.text))) return json.text;
  const value = doubleOf(json);
  return Number.isFinite(value) ? doubleToText(value) : `"${value}"`;
}
