// JavaScript values to the engine's. Nothing is trusted: every type, null and check is tested.
import { type Code, orNull } from "../codegen/code-writer.js";
import { Row } from "../types/row.js";
import { isNumeric } from "../types/sql-type.js";
import type { Codec, MapCodec, ScalarCodec, StructCodec } from "./codec.js";
import { emitChecks, emitElseNullChecks } from "./emit-checks.js";
import { assign, byTag, listOf, mapped, member, nullResult, present, widenedMember } from "./emit-shapes.js";
import { emitCall, inElement, inField, nullRefusal, refusal, type Site } from "./misfit.js";
import { scalarDecoding, scalarEncoding } from "./scalars.js";

/** `js` is a variable. */
export function emitEncode(codec: Codec, js: string, site: Site): Code {
  const { writer } = site;
  const { lift } = codec;
  if (codec.type.kind === "object") {
    if (codec.checks) writer.block(codec.nullable ? `if (${js} != null)` : "", () => emitChecks(codec, js, site));
    return present(js);
  }
  const value = lift?.seesNull ? writer.variable(js) : js;
  if (lift?.seesNull)
    writer.block(`if (${js} != null)`, () => writer.line(`${value} = ${emitCall(site, lift.encode, js)};`));
  const encodePresent = (): string =>
    encodeStored(codec, lift && !lift.seesNull ? emitCall(site, lift.encode, value) : value, site);
  if (!codec.nullable) {
    writer.line(`if (${value} === null || ${value} === undefined) ${nullRefusal(site, codec, value)}`);
    return present(encodePresent());
  }
  if (codec.guessed && !codec.optional) {
    // NULL decodes to just one of the two, which must be the one that the user's type has.
    writer.line(`if (${value} === ${codec.absent ? "null" : "undefined"}) ${nullRefusal(site, codec, value)}`);
  }
  const result = nullResult(codec.type, writer);
  writer.block(`if (${value} !== null && ${value} !== undefined)`, () =>
    assign(result, present(encodePresent()), writer),
  );
  emitElseNullChecks(codec, site);
  return result;
}

function demand(codec: Codec, js: string, test: string, expected: string, site: Site): void {
  site.writer.line(`if (!(${test})) ${refusal(site, codec, js, `which is not ${expected}`)}`);
}

function encodeStored(codec: Codec, js: string, site: Site): string {
  if (codec.kind === "scalar") return encodeScalar(codec, js, site);
  const value = encodeNested(codec, js, site);
  emitChecks(codec, js, site);
  return value;
}

function encodeScalar(codec: ScalarCodec, js: string, site: Site): string {
  const { writer } = site;
  const { test, value, expected } = scalarEncoding(codec, js, writer);
  if (test) demand(codec, js, test, expected, site);
  const result = writer.variable(value);
  if (!test) demand(codec, js, `${result} !== null`, expected, site);
  // The checks see what will be read back, which may have been rounded.
  if (codec.checks)
    emitChecks(codec, codec.form === "json" ? js : writer.variable(scalarDecoding(codec, result, writer)), site);
  return result;
}

const isRecord = (js: string): string => `typeof ${js} === "object" && !Array.isArray(${js})`;

function encodeNested(codec: Exclude<Codec, ScalarCodec>, js: string, site: Site): string {
  const { writer } = site;
  if (codec.kind === "map") return encodeMap(codec, js, site);
  if (codec.kind === "struct")
    return codec.union ? encodeUnion(codec, js, site) : listOf(encodeFields(codec, js, site), writer);
  const isSet = codec.form === "set";
  demand(codec, js, isSet ? `${js} instanceof Set` : `Array.isArray(${js})`, isSet ? "a Set" : "an array", site);
  return encodeEach(codec.element, isSet ? `[...${js}]` : js, inElement(site));
}

function encodeEach(codec: Codec, items: string, site: Site): string {
  return mapped(site.writer.variable(items), site.writer, (item) => orNull(emitEncode(codec, item, site)));
}

function encodeMap(codec: MapCodec, js: string, site: Site): string {
  const { writer } = site;
  // A DataFrame's map may be given as either.
  const isMap = writer.variable(`${js} instanceof Map`);
  const takesRecord = codec.form === "record" || (codec.key.type.kind === "string" && !codec.guessed);
  demand(codec, js, takesRecord ? isRecord(js) : isMap, codec.form === "map" ? "a Map" : "an object", site);
  const recordKeys = `Object.keys(${js})${isNumeric(codec.key.type) ? ".map(Number)" : ""}`;
  const keys = encodeEach(codec.key, `${isMap} ? [...${js}.keys()] : ${recordKeys}`, inField(site, "key"));
  const values = encodeEach(codec.value, `${isMap} ? [...${js}.values()] : Object.values(${js})`, inElement(site));
  return writer.variable(`{ keys: ${keys}, values: ${values} }`);
}

function encodeUnion(codec: StructCodec, js: string, site: Site): string {
  demand(codec, js, isRecord(js), "an object", site);
  const tag = site.writer.variable(property(js, codec.fields[codec.union!.tag].name, site));
  return byTag(codec, tag, site, (one) => widenedMember(codec, one, emitEncode(one.codec, js, site).value));
}

/** An object that lacks `constructor` or `toString` has one all the same. */
function property(js: string, name: string, { writer }: Site): string {
  const key = writer.constant(name);
  return name in Object.prototype ? `(Object.hasOwn(${js}, ${key}) ? ${js}[${key}] : undefined)` : `${js}[${key}]`;
}

function rowValues(value: unknown, names: readonly string[]): readonly unknown[] | null {
  const values = value instanceof Row ? value.values : value;
  if (Array.isArray(values)) return values.length === names.length ? values : null;
  if (typeof value !== "object") return names.length === 1 ? [value] : null;
  const read = (name: string): unknown =>
    name in Object.prototype && !Object.hasOwn(value!, name) ? undefined : (value as Record<string, unknown>)[name];
  return names.map(read);
}

function otherKey(object: Record<string, unknown>, names: readonly string[]): string | undefined {
  let at = 0;
  for (const key in object) if (key !== names[at++] && !names.includes(key) && object[key] !== undefined) return key;
  return undefined;
}

/** Tests the value's shape, and gives the code that reads each field. */
function fieldReader(codec: StructCodec, js: string, site: Site): (position: number) => string {
  const { writer } = site;
  const names = codec.fields.map(({ name }) => name);
  if (codec.form === "object") {
    demand(codec, js, isRecord(js), "an object", site);
    return (position) => property(js, names[position], site);
  }
  if (codec.form === "tuple") {
    const least = codec.fields.findLastIndex((field) => field.codec.absent !== "omitted") + 1;
    const test = `Array.isArray(${js}) && ${js}.length >= ${least} && ${js}.length <= ${names.length}`;
    demand(codec, js, test, `an array of ${names.length} values`, site);
    return (position) => `${js}[${position}]`;
  }
  const values = writer.variable(`${writer.constant(rowValues)}(${js}, ${writer.constant(names)})`);
  demand(codec, js, `${values} !== null`, `a row of ${names.length} values`, site);
  return (position) => `${values}[${position}]`;
}

function encodeFields(codec: StructCodec, js: string, site: Site, positions = [...codec.fields.keys()]): Code[] {
  const { writer } = site;
  const read = fieldReader(codec, js, site);
  if (codec.guessed && codec.form === "object" && (positions.includes(0) || codec.fields.length === 0)) {
    const key = writer.variable(
      `${writer.constant(otherKey)}(${js}, ${writer.constant(codec.fields.map(({ name }) => name))})`,
    );
    writer.line(`if (${key} !== undefined) ${refusal(site, codec, js, "which has a new field", undefined, key)}`);
  }
  return positions.map((position) => {
    const field = codec.fields[position];
    return emitEncode(field.codec, writer.variable(read(position)), inField(site, field.name));
  });
}

/** Encodes some fields of a struct that is never null, to lie apart as a Dataset's columns do. */
export function emitEncodeFields(codec: StructCodec, js: string, positions: readonly number[], site: Site): Code[] {
  const { writer } = site;
  if (codec.checks ?? codec.union ?? codec.lift) {
    const struct = emitEncode(codec, js, site).value;
    return positions.map((at) => member(`${struct}[${at}]`, codec.fields[at].codec.nullable, writer));
  }
  writer.line(`if (${js} === null || ${js} === undefined) ${nullRefusal(site, codec, js)}`);
  return encodeFields(codec, js, site, [...positions]);
}
