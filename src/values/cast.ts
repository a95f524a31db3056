// Spark's casts, as functions of engine values.
import { internalError } from "../types/errors.js";
import type { EvalMode } from "../types/settings.js";
import { isNumeric, sameType, typeSql, type SqlType } from "../types/sql-type.js";
import type { MapValue, Value, Whole } from "../types/value.js";
import { malformed, type CastSpec, type Convert } from "./cast-faults.js";
import { toDecimal, toFloating, toIntegral } from "./cast-numbers.js";
import { canCast } from "./cast-rules.js";
import { toText } from "./cast-text.js";
import { toCalendarInterval, toDate, toInterval, toTimestamp } from "./cast-times.js";
import { bitsOf } from "./integers.js";
import { trimBlanks } from "./number-text.js";

export { canCast, canStore } from "./cast-rules.js";
export { prettyText, toText } from "./cast-text.js";

const TRUE_WORDS: readonly string[] = ["true", "t", "yes", "y", "1"];
const FALSE_WORDS: readonly string[] = ["false", "f", "no", "n", "0"];

const same = (value: Value): Value => value;

function toBoolean(cast: CastSpec): Convert {
  if (cast.from.kind !== "string") return (value: Whole) => value !== 0;
  return (text: string) => {
    const word = trimBlanks(text).toLowerCase();
    return TRUE_WORDS.includes(word) ? true : FALSE_WORDS.includes(word) ? false : malformed(text, cast);
  };
}

function toBinary({ from }: CastSpec): Convert {
  // TextEncoder gives each result a buffer of its own outside the heap, which takes several times as long.
  if (from.kind === "string") return (text: string) => new Uint8Array(Buffer.from(text));
  return (value: Whole) => {
    const bytes = new Uint8Array(8);
    new DataView(bytes.buffer).setBigInt64(0, BigInt(value));
    return bytes.slice(8 - bitsOf(from) / 8);
  };
}

function toNested(cast: CastSpec): Convert {
  const { from, to } = cast;
  const member = (a: SqlType, b: SqlType): ((value: Value) => Value) => caster(a, b, cast, cast.orNull);
  if (from.kind === "array" && to.kind === "array") {
    const element = member(from.element, to.element);
    return (items: Value[]) => items.map((item) => element(item));
  }
  if (from.kind === "map" && to.kind === "map") {
    const [castKey, castValue] = [member(from.key, to.key), member(from.value, to.value)];
    return ({ keys, values }: MapValue) => ({
      keys: keys.map((key) => castKey(key)),
      values: values.map((value) => castValue(value)),
    });
  }
  if (from.kind !== "struct" || to.kind !== "struct") throw noCast(from, to);
  const fields = from.fields.map((field, index) => member(field.type, to.fields[index].type));
  return (values: Value[]) => fields.map((convert, index) => convert(values[index]));
}

const noCast = (from: SqlType, to: SqlType): Error =>
  internalError(`There is no cast from ${typeSql(from)} to ${typeSql(to)}.`);

function converter(cast: CastSpec): Convert {
  const { from, to } = cast;
  if (from.kind === "null" || sameType(from, to)) return same;
  if (from.kind === "date" && (isNumeric(to) || to.kind === "boolean")) return () => null;
  if (from.kind !== to.kind && !canCast(from, to, false)) throw noCast(from, to);
  switch (to.kind) {
    case "string":
      return toText(from, cast);
    case "boolean":
      return toBoolean(cast);
    case "binary":
      return toBinary(cast);
    case "byte":
    case "short":
    case "int":
    case "long":
      return toIntegral(cast);
    case "float":
    case "double":
      return toFloating(cast);
    case "decimal":
      return toDecimal({ ...cast, to });
    case "date":
      return toDate(cast);
    case "timestamp":
    case "timestampNtz":
      return toTimestamp(cast);
    case "yearMonth":
    case "dayTime":
      return toInterval({ ...cast, to });
    case "calendarInterval":
      return toCalendarInterval();
    default:
      return toNested(cast);
  }
}

/** `caster`, for values that are not null. */
export function nonNullCaster(from: SqlType, to: SqlType, mode: EvalMode, orNull = false): (value: Value) => Value {
  return converter({ from, to, ansi: mode.ansi || orNull, timeZone: mode.timeZone, orNull }) as Convert<Value>;
}

/** CAST between two types that `canCast` allows, or TRY_CAST with `orNull`. NULL stays NULL. */
export function caster(from: SqlType, to: SqlType, mode: EvalMode, orNull = false): (value: Value) => Value {
  const convert = nonNullCaster(from, to, mode, orNull);
  return convert === same ? same : (value) => (value === null ? null : convert(value));
}
