// Engine values of any type to those of a codec's: where data enters a typed Dataset.

import { type Code, orNull } from "../codegen/code-writer.js";
import { Row } from "../types/row.js";
import { type Field, isNested, NULL, sameType, type SqlType, STRING, typeName } from "../types/sql-type.js";
import {
  type Codec,
  defaultCodec,
  type Entry,
  type MapCodec,
  plainCodec,
  type ScalarCodec,
  type StructCodec,
  withoutRefinements,
} from "./codec.js";
import { conversion, isWidening } from "./conversions.js";
import { emitChecks, emitElseNullChecks } from "./emit-checks.js";
import { emitDecode, emitSafeInteger, emitStored } from "./emit-decode.js";
import { emitEncode } from "./emit-encode.js";
import { assign, byTag, listOf, mapped, member, nullResult, present, widenedMember } from "./emit-shapes.js";
import { emitCall, inElement, inField, nullRefusal, refusal, type Site } from "./misfit.js";

const NO_VALUE: Code = { value: "null", isNull: "true" };

export function emitConform(codec: Codec, code: Code, from: SqlType, site: Site): Code {
  if (from.kind === "object") {
    const js = site.writer.variable(orNull(code));
    return emitEncode(codec, js, site);
  }
  const { writer } = site;
  const entry = codec.entry && !isDecodedAlready(codec, codec.entry, from) ? codec.entry : undefined;
  const conformPresent = (source: Code): Code => {
    if (entry) return enter(codec, entry, source, from, site);
    if (codec.type.kind === "object") return emitEncode(codec, emitDecode(plainCodec(from), source, site), site);
    return present(conformStored(codec, source.value, from, site));
  };
  if (code.isNull === "false") return conformPresent(code);

  const takesNull = codec.nullable && !codec.absent && from.kind !== "null";
  const fallback = takesNull ? undefined : codec.fallback;
  const wireSeesNull = entry && (entry.wire ? entry.wire.nullable || entry.wire.fallback : !codec.nullable);
  if (!fallback && wireSeesNull) return conformPresent(code);
  if (!fallback && !codec.nullable) {
    writer.line(`if (${code.isNull}) ${nullRefusal(site, codec)}`);
    return conformPresent(present(code.value));
  }
  const result = nullResult(codec.type, writer);
  writer.block(`if (!${code.isNull})`, () => assign(result, conformPresent(present(code.value)), writer));
  if (fallback) {
    writer.block("else", () => {
      const js = emitCall(site, fallback, "undefined");
      assign(result, emitEncode(codec, js, site), writer);
    });
  } else emitElseNullChecks(codec, site);
  return codec.nullable ? result : present(result.value);
}

/** So that a typed Dataset's own Parquet files, or its rows through `toDF()`, can be read with the same codec. */
function isDecodedAlready(codec: Codec, { reversible, wire }: Entry, from: SqlType): boolean {
  return reversible === true && sameType(from, codec.type) && !(wire && sameType(from, wire.type));
}

function enter(codec: Codec, entry: Entry, code: Code, from: SqlType, site: Site): Code {
  const unchecked = entry.validates ? withoutRefinements : (same: Codec): Codec => same;
  const wire = unchecked(entry.wire ?? plainCodec(from));
  const encoded = emitDecode(wire, entry.wire ? emitConform(wire, code, from, site) : code, site);
  return emitEncode(
    unchecked(entry.givesStored ? { ...codec, lift: undefined } : codec),
    emitCall(site, entry.parse, encoded),
    site,
  );
}

function conformStored(codec: Codec, value: string, from: SqlType, site: Site): string {
  const result = conformType(codec, value, from, site);
  if (result === undefined) {
    site.writer.line(conversionRefusal(codec, value, from, site));
    return "null";
  }
  if (codec.checks) emitChecks(codec, emitStored(codec, result, site), site);
  else if (codec.kind === "scalar") emitSafeInteger(codec, result, site);
  return result;
}

function conversionRefusal(codec: Codec, value: string, from: SqlType, site: Site): string {
  const shown = emitDecode(plainCodec(from), present(value), site);
  const complaint = `which cannot be converted from ${typeName(from)} to ${typeName(codec.type)} without loss`;
  return refusal(
    site,
    codec,
    shown,
    complaint,
    isNested(from) || isNested(codec.type) ? "CANNOT_UP_CAST_DATATYPE" : "CAST_INVALID_INPUT",
  );
}

/** Undefined where no value of the type could pass. That is no error until one comes: a column of nulls has any type. */
function conformType(codec: Codec, value: string, from: SqlType, site: Site): string | undefined {
  switch (codec.kind) {
    case "scalar":
      return conformScalar(codec, value, from, site);
    case "array":
      return from.kind === "array" ? conformEach(codec.element, value, from.element, inElement(site)) : undefined;
    case "map":
      return conformMap(codec, value, from, site);
    case "struct":
      return conformStruct(codec, value, from, site);
  }
}

/** Text that is JSON already stays as it is, and any other becomes a JSON string. */
function asJsonText(text: string): string {
  try {
    JSON.parse(text);
    return text;
  } catch {
    return JSON.stringify(text);
  }
}

const toJsonText = (value: unknown): string => JSON.stringify(Row.of(value).toJSON()._1);

function conformScalar(codec: ScalarCodec, value: string, from: SqlType, site: Site): string | undefined {
  const { writer } = site;
  if (codec.form === "json") {
    if (from.kind === "string") return writer.variable(`${writer.constant(asJsonText)}(${value})`);
    return writer.variable(`${writer.constant(toJsonText)}(${emitDecode(defaultCodec(from), present(value), site)})`);
  }
  if (codec.form === "clone" && from.kind !== "binary")
    return emitEncode(codec, emitDecode(plainCodec(from), present(value), site), site).value;
  if (isWidening(from, codec.type)) return value;
  const convert = conversion(from, codec.type, site.timeZone);
  if (!convert) return undefined;
  const result = writer.variable(`${writer.constant(convert)}(${value})`);
  writer.block(`if (${result} === null)`, () => writer.line(conversionRefusal(codec, value, from, site)));
  return result;
}

function conformEach(codec: Codec, values: string, from: SqlType, site: Site): string {
  const { writer } = site;
  return mapped(writer.variable(values), writer, (item) =>
    orNull(emitConform(codec, member(item, true, writer), from, site)),
  );
}

function conformMap(codec: MapCodec, value: string, from: SqlType, site: Site): string | undefined {
  const { writer } = site;
  if (from.kind === "map") {
    const keys = conformEach(codec.key, `${value}.keys`, from.key, inField(site, "key"));
    const values = conformEach(codec.value, `${value}.values`, from.value, inElement(site));
    return writer.variable(`{ keys: ${keys}, values: ${values} }`);
  }
  if (from.kind !== "struct") return undefined;
  // JSON objects are inferred as one struct of all their keys, so a null field is a key that this one lacks.
  const result = writer.variable("{ keys: [], values: [] }");
  for (const [position, { name, type }] of from.fields.entries()) {
    const item = writer.variable(`${value}[${position}]`);
    writer.block(`if (${item} !== null)`, () => {
      const key = emitConform(codec.key, present(writer.constant(name)), STRING, inField(site, "key"));
      const conformed = emitConform(codec.value, present(item), type, inField(site, name));
      writer.line(`${result}.keys.push(${key.value}); ${result}.values.push(${orNull(conformed)});`);
    });
  }
  return result;
}

function sourcePosition(codec: StructCodec, position: number, fields: readonly Field[]): number {
  const { name } = codec.fields[position];
  const exact = fields.findIndex((field) => field.name === name);
  if (exact >= 0) return exact;
  if (codec.form === "tuple") return position < fields.length ? position : -1;
  return fields.findIndex((field) => field.name.toLowerCase() === name.toLowerCase());
}

function conformStruct(codec: StructCodec, value: string, from: SqlType, site: Site): string | undefined {
  const { writer } = site;
  const isTupleInArray = from.kind === "array" && codec.form === "tuple";
  if (from.kind !== "struct" && !isTupleInArray) return undefined;
  if (isTupleInArray)
    writer.block(`if (${value}.length > ${codec.fields.length})`, () =>
      writer.line(conversionRefusal(codec, value, from, site)),
    );
  const conformField = (position: number): Code => {
    const field = codec.fields[position];
    const at = from.kind === "struct" ? sourcePosition(codec, position, from.fields) : position;
    if (at < 0) return emitConform(field.codec, NO_VALUE, NULL, inField(site, field.name));
    const type = from.kind === "struct" ? from.fields[at].type : from.element;
    return emitConform(field.codec, member(`${value}[${at}] ?? null`, true, writer), type, inField(site, field.name));
  };
  if (!codec.union) return listOf([...codec.fields.keys()].map(conformField), writer);
  return byTag(codec, conformField(codec.union.tag).value, site, (one) =>
    widenedMember(codec, one, emitConform(one.codec, present(value), from, site).value),
  );
}
