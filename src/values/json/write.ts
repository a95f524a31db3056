import { type Field, isFloating, type SqlType } from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import { toText } from "../cast.js";
import { base64Of, numberWriter, temporalWriter } from "../text-values.js";
import { quoteJson } from "./convert.js";
import { holdsJson, type JsonOptions } from "./options.js";

type Writer = (value: Value) => string;

/** Gives a value's JSON text, on one line unless it is `pretty`. */
export function jsonWriter(type: SqlType, options: JsonOptions): Writer {
  const write = compactWriter(type, options);
  const laidOut: Writer = options.pretty ? (value) => indented(write(value)) : write;
  if (!options.writeNonAsciiCharacterAsCodePoint) return laidOut;
  return (value) => laidOut(value).replace(/[\x80-\uFFFF]/g, unitEscape);
}

const unitEscape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;

/** As Spark lays it out: each member of an object on a line of its own, and arrays inline. */
function indented(text: string): string {
  const open: string[] = [];
  let lineStart = "\n";
  return text.replace(/"(?:[^"\\]+|\\.)*"|\{\}|\[\]|[{}[\],:]/g, (token) => {
    if (token.startsWith('"')) return token;
    if (token.length === 2) return `${token[0]} ${token[1]}`;
    if (token === ":") return " : ";
    if (token === ",") return open.at(-1) === "{" ? `,${lineStart}` : ", ";
    if (token === "{" || token === "[") open.push(token);
    else open.pop();
    if (token === "[" || token === "]") return token === "[" ? "[ " : " ]";
    lineStart = token === "{" ? `${lineStart}  ` : lineStart.slice(0, -2);
    return token === "{" ? `{${lineStart}` : `${lineStart}}`;
  });
}

/** The positions of the names, in the order in which they are written. */
function orderOf(names: readonly string[], { sortKeys }: JsonOptions): number[] {
  const positions = names.map((_, at) => at);
  return sortKeys ? positions.sort((a, b) => Number(names[a] > names[b]) - Number(names[a] < names[b])) : positions;
}

function compactWriter(type: SqlType, options: JsonOptions): Writer {
  const write = presentWriter(type, options);
  return (value) => (value === null ? "null" : write(value));
}

function presentWriter(type: SqlType, options: JsonOptions): Writer {
  if (type.kind === "struct") return structWriter(type.fields, options);
  if (type.kind === "array") {
    const write = compactWriter(type.element, options);
    return (value) => `[${(value as Value[]).map(write).join(",")}]`;
  }
  if (type.kind === "map") {
    const [writeKey, writeValue] = [keyWriter(type.key, options), compactWriter(type.value, options)];
    return (value) => {
      const { keys, values } = value as MapValue;
      const names = keys.map((key) => writeKey(key));
      const members = orderOf(names, options).map((at) => `${quoteJson(names[at])}:${writeValue(values[at])}`);
      return `{${members.join(",")}}`;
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
  const members = fields.map(({ type }) => compactWriter(type, options));
  const order = orderOf(
    fields.map(({ name }) => name),
    options,
  );
  return (value) => {
    const values = value as readonly Value[];
    let text = "";
    for (const position of order) {
      if (values[position] === null && options.ignoreNullFields) continue;
      text += (text === "" ? "" : ",") + keys[position] + members[position](values[position]);
    }
    return `{${text}}`;
  };
}
