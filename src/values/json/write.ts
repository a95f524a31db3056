import { type Field, isFloating, type SqlType } from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import { toText } from "../cast.js";
import { base64Of, numberWriter, temporalWriter } from "../text-values.js";
import { quoteJson } from "./convert.js";
import { holdsJson, type JsonOptions } from "./options.js";

type Writer = (value: Value) => string;

/** Gives a value's JSON text, on one line. */
export function jsonWriter(type: SqlType, options: JsonOptions): Writer {
  const write = presentWriter(type, options);
  return (value) => (value === null ? "null" : write(value));
}

function presentWriter(type: SqlType, options: JsonOptions): Writer {
  if (type.kind === "struct") return structWriter(type.fields, options);
  if (type.kind === "array") {
    const write = jsonWriter(type.element, options);
    return (value) => `[${(value as Value[]).map(write).join(",")}]`;
  }
  if (type.kind === "map") {
    const [writeKey, writeValue] = [keyWriter(type.key, options), jsonWriter(type.value, options)];
    return (value) => {
      const { keys, values } = value as MapValue;
      return `{${keys.map((key, at) => `${quoteJson(writeKey(key))}:${writeValue(values[at])}`).join(",")}}`;
    };
  }
  // Outside its strings, which have none, a line break in JSON is only white space.
  if (holdsJson(type)) return (value) => (value as string).replace(/[\n\r]/g, " ");
  if (type.kind === "string") return (value) => quoteJson(value as string);
  const writeNumber = numberWriter(type, options);
  if (writeNumber && !isFloating(type)) return writeNumber;
  if (writeNumber) return (value) => (Number.isFinite(value) ? writeNumber(value) : `"${value as number}"`);
  const writeText = textWriter(type, options);
  return (value) => JSON.stringify(writeText(value));
}

/** Spark writes a nested key with brackets and no spaces, whether it is an array or a struct. */
function keyWriter(type: SqlType, options: JsonOptions): Writer {
  if (type.kind !== "struct" && type.kind !== "array") return textWriter(type, options);
  const members = type.kind === "struct" ? type.fields.map((field) => field.type) : [type.element];
  const writers = members.map((member) => keyWriter(member, options));
  const write = (item: Value, at: number): string => (item === null ? "null" : (writers[at] ?? writers[0])(item));
  return (key) => `[${(key as Value[]).map(write).join(",")}]`;
}

function textWriter(type: SqlType, options: JsonOptions): Writer {
  if (type.kind === "binary") return (value) => base64Of(value as Uint8Array);
  return temporalWriter(type, options) ?? toText(type, { ansi: true, timeZone: options.timeZone });
}

function structWriter(fields: readonly Field[], options: JsonOptions): Writer {
  const keys = fields.map(({ name }) => `${JSON.stringify(name)}:`);
  const members = fields.map(({ type }) => jsonWriter(type, options));
  return (value) => {
    const values = value as readonly Value[];
    let text = "";
    for (let position = 0; position < members.length; position++) {
      if (values[position] === null && options.ignoreNullFields) continue;
      text += (text === "" ? "" : ",") + keys[position] + members[position](values[position]);
    }
    return `{${text}}`;
  };
}
