// How each type that is not nested passes between JavaScript and the engine, as pieces of generated code.
import { deserialize, serialize } from "node:v8";
import type { CodeWriter } from "../codegen/code-writer.js";
import { Decimal, parseDecimalText } from "../types/decimal.js";
import { type FixedPointType, type SqlType, typeName } from "../types/sql-type.js";
import { toWhole, type Whole } from "../types/value.js";
import * as datetime from "../values/datetime/index.js";
import { decimalToText } from "../values/number-text.js";
import { abs, fitsLong, powerOfTen } from "../values/whole.js";
import type { ScalarCodec } from "./codec.js";

export const SAFE_INTEGER = "a whole number within ±(2^53−1)";

function longOf(value: unknown): Whole | null {
  if (typeof value === "bigint") return fitsLong(value) ? toWhole(value) : null;
  return Number.isSafeInteger(value) ? (value as number) + 0 : null;
}

/** The unscaled value, rounded as Spark rounds what it stores, or null if it is too large. */
export function unscaledOf(value: unknown, { precision, scale }: FixedPointType): Whole | null {
  const isDigits = typeof value === "string" || typeof value === "number" || typeof value === "bigint";
  const decimal = value instanceof Decimal ? value : isDigits ? parseDecimalText(String(value)) : null;
  if (!decimal) return null;
  const unscaled = toWhole(decimal.round(scale).unscaled);
  return abs(unscaled) < powerOfTen(precision) ? unscaled : null;
}

const MILLIS_PER_DAY = 86_400_000;
const DATE_TEXT = /^[+-]?\d{4,7}-\d\d-\d\d$/;

function daysOf(value: unknown): number | null {
  if (typeof value === "string") return DATE_TEXT.test(value) ? datetime.parseDate(value) : null;
  return value instanceof Date && !Number.isNaN(value.getTime()) ? Math.floor(value.getTime() / MILLIS_PER_DAY) : null;
}

function microsOf(value: unknown): Whole | null {
  return value instanceof Date && !Number.isNaN(value.getTime()) ? datetime.joinMicros(value.getTime(), 1000) : null;
}

function floatOf(value: unknown): number | null {
  if (typeof value !== "number") return null;
  const rounded = Math.fround(value);
  return Number.isFinite(rounded) || !Number.isFinite(value) ? rounded : null;
}

/** `JSON.stringify` would silently change a Date, a Map or NaN into something else. */
function isJson(value: unknown, depth = 0): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object" || value === null)
    return value === null || typeof value === "string" || typeof value === "boolean";
  if (depth > 1000) return false;
  if (Array.isArray(value)) return value.every((item) => isJson(item, depth + 1));
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== Object.prototype && prototype !== null) return false;
  return Object.values(value).every((item) => item === undefined || isJson(item, depth + 1));
}

const jsonOf = (value: unknown): string | null => (isJson(value) ? JSON.stringify(value) : null);

function cloneOf(value: unknown): Uint8Array | null {
  try {
    return serialize(value);
  } catch {
    return null;
  }
}

/** From a copy, since the arrays inside the result are views of the bytes. */
const fromClone = (bytes: Uint8Array): unknown => deserialize(Uint8Array.from(bytes));

/** Code for an engine value, which is null where the JavaScript value does not fit, or a test and the value if it does. */
export interface Encoding {
  readonly expected: string;
  readonly value: string;
  readonly test?: string;
}

export const INTEGER_BITS: Partial<Record<SqlType["kind"], number>> = { byte: 8, short: 16, int: 32 };

export function scalarEncoding({ type, form }: ScalarCodec, js: string, writer: CodeWriter): Encoding {
  const call = (expected: string, encode: (...args: never[]) => unknown, ...more: unknown[]): Encoding => ({
    expected,
    value: `${writer.constant(encode)}(${[js, ...more.map((item) => writer.constant(item))].join(", ")})`,
  });
  const parse = (...args: Parameters<typeof call>): Encoding => {
    const { expected, value } = call(...args);
    return { expected, value: `typeof ${js} === "string" ? ${value} : null` };
  };
  const primitive = (name: string): Encoding => ({
    expected: `a ${name}`,
    test: `typeof ${js} === "${name}"`,
    value: js,
  });
  if (form === "json") return call("a JSON value", jsonOf);
  if (form === "clone") return call("a value that structuredClone copies", cloneOf);
  switch (type.kind) {
    case "null":
      return { expected: "null", test: "false", value: "null" };
    case "object":
      return { expected: "a value", test: "true", value: js };
    case "boolean":
    case "string":
      return primitive(type.kind);
    case "double":
      return primitive("number");
    case "byte":
    case "short":
    case "int": {
      const shift = 32 - INTEGER_BITS[type.kind]!;
      const test = `typeof ${js} === "number" && (${js} << ${shift}) >> ${shift} === ${js}`;
      return { expected: `a whole number that fits the type ${typeName(type)}`, test, value: `${js} | 0` };
    }
    case "long":
      if (form === "number") return { expected: SAFE_INTEGER, test: `Number.isSafeInteger(${js})`, value: `${js} + 0` };
      return call("a safe integer or a bigint of 64 bits", longOf);
    case "float":
      return call("a number that fits the type float", floatOf);
    case "decimal":
      return call(`a number that fits the type ${typeName(type)}`, unscaledOf, type);
    case "binary":
      return { expected: "a Uint8Array", test: `${js} instanceof Uint8Array`, value: js };
    case "date":
      return call('a date such as "2024-02-29"', daysOf);
    case "timestamp":
      return call("a valid Date", microsOf);
    case "timestampNtz":
      return parse('a date and time such as "2024-02-29T12:00:00"', datetime.parseTimestampNtz);
    case "yearMonth":
      return parse('years and months such as "P1Y2M"', datetime.parseIsoInterval, type.kind);
    case "dayTime":
      return parse('a duration such as "P1DT2H"', datetime.parseIsoInterval, type.kind);
    default:
      return parse("an ISO 8601 duration", datetime.parseIsoCalendarInterval);
  }
}

/** Code for the JavaScript value of an engine value that is not NULL. */
export function scalarDecoding({ type, form }: ScalarCodec, value: string, writer: CodeWriter): string {
  const call = (decode: (...args: never[]) => unknown, ...more: unknown[]): string =>
    `${writer.constant(decode)}(${[value, ...more.map((item) => writer.constant(item))].join(", ")})`;
  if (form === "json") return `JSON.parse(${value})`;
  if (form === "clone") return call(fromClone);
  if (form === "instant") return `new Date(${value} * ${MILLIS_PER_DAY})`;
  if (form === "bigint") return `BigInt(${value})`;
  switch (type.kind) {
    case "decimal":
      if (form === "natural")
        return `new ${writer.constant(Decimal)}(BigInt(${value}), ${writer.constant(type.scale)})`;
      return `${form === "number" ? "Number" : ""}(${call(decimalToText, type.scale)})`;
    case "binary":
      // A copy, since the user may change it, and the engine's is a view of a whole column.
      return `new Uint8Array(${value})`;
    case "date":
      return call(datetime.formatDate);
    case "timestamp":
      return `new Date(${call(datetime.floorUnits, 1000)})`;
    case "timestampNtz":
      return call(datetime.formatTimestampNtz, "T");
    case "yearMonth":
    case "dayTime":
      return call(datetime.formatIsoInterval, type.kind);
    case "calendarInterval":
      return call(datetime.formatIsoCalendarInterval);
    default:
      return value;
  }
}
