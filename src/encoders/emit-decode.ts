// Engine values to JavaScript. The values are trusted, so only what the engine's type cannot promise is tested.
import { type Code, orNull } from "../codegen/code-writer.js";
import { type StructType, toDataType } from "../types/data-types.js";
import { Row } from "../types/row.js";
import type { SqlType } from "../types/sql-type.js";
import type { Codec, MapCodec, ScalarCodec, StructCodec } from "./codec.js";
import { absentValue, byTag, mapped, member, positionOf } from "./emit-shapes.js";
import { emitCall, inElement, inField, nullRefusal, refusal, type Site } from "./misfit.js";
import { SAFE_INTEGER, scalarDecoding } from "./scalars.js";

const schemas = new WeakMap<SqlType, StructType>();

function schemaOf(type: SqlType): StructType {
  if (!schemas.has(type)) schemas.set(type, toDataType(type) as StructType);
  return schemas.get(type)!;
}

/** An assignment to `__proto__` would set the prototype. */
function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Gives a variable that holds the decoded value. */
export function emitDecode(codec: Codec, code: Code, site: Site): string {
  const { writer } = site;
  const { lift } = codec;
  if (codec.type.kind === "object") return writer.variable(`${orNull(code)}${codec.absent ? " ?? undefined" : ""}`);
  const decodePresent = (): string => {
    const stored = emitStored(codec, code.value, site);
    return lift && !lift.seesNull ? emitCall(site, lift.decode, stored) : stored;
  };
  let result: string;
  if (code.isNull === "false" || !codec.nullable) {
    if (code.isNull !== "false") writer.line(`if (${code.isNull}) ${nullRefusal(site, codec)}`);
    result = decodePresent();
  } else {
    result = writer.variable(absentValue(codec));
    writer.block(`if (!${code.isNull})`, () => writer.line(`${result} = ${decodePresent()};`));
  }
  return lift?.seesNull ? emitCall(site, lift.decode, result) : result;
}

/** The JavaScript value of the stored form, for an engine value that is not NULL. */
export function emitStored(codec: Codec, value: string, site: Site): string {
  const { writer } = site;
  switch (codec.kind) {
    case "scalar":
      emitSafeInteger(codec, value, site);
      return writer.variable(scalarDecoding(codec, value, writer));
    case "array": {
      const items = decodeEach(codec.element, value, inElement(site));
      return codec.form === "set" ? writer.variable(`new Set(${items})`) : items;
    }
    case "map":
      return decodeMap(codec, value, site);
    case "struct":
      return storedStruct(codec, (position) => member(`${value}[${position}]`, true, writer), site);
  }
}

export function emitSafeInteger(codec: ScalarCodec, value: string, site: Site): void {
  if (codec.type.kind !== "long" || codec.form !== "number") return;
  const complaint = `which is not ${SAFE_INTEGER}. Read it as a bigint, with z.int64() or Encoders.bigint`;
  site.writer.line(`if (typeof ${value} !== "number") ${refusal(site, codec, value, complaint, "CAST_OVERFLOW")}`);
}

function decodeEach(codec: Codec, values: string, site: Site): string {
  return mapped(values, site.writer, (item) => emitDecode(codec, member(item, true, site.writer), site));
}

function decodeMap(codec: MapCodec, value: string, site: Site): string {
  const { writer } = site;
  const keys = decodeEach(codec.key, writer.variable(`${value}.keys`), inField(site, "key"));
  const values = decodeEach(codec.value, writer.variable(`${value}.values`), inElement(site));
  const [result, at] = [writer.variable(codec.form === "map" ? "new Map()" : "{}"), writer.name()];
  const add = codec.form === "map" ? `${result}.set(` : `${writer.constant(setOwn)}(${result}, `;
  writer.line(`for (let ${at} = 0; ${at} < ${keys}.length; ${at}++) ${add}${keys}[${at}], ${values}[${at}]);`);
  return result;
}

/** The engine value of a struct's field, by position, or undefined to leave the field out. */
type FieldReader = (position: number) => Code | undefined;

/** Decodes a struct whose fields lie apart, as a Dataset's columns do. */
export function emitDecodeFields(codec: StructCodec, read: FieldReader, site: Site): string {
  const stored = storedStruct(codec, read, site);
  return codec.lift ? emitCall(site, codec.lift.decode, stored) : stored;
}

function storedStruct(codec: StructCodec, read: FieldReader, site: Site): string {
  const { writer } = site;
  if (codec.union) {
    return byTag(codec, writer.variable(orNull(read(codec.union.tag)!)), site, ({ codec: one }) =>
      emitDecodeFields(one, (position) => read(positionOf(codec, one.fields[position].name)), site),
    );
  }
  const values = codec.fields.map((field, position) => {
    const code = read(position);
    return code && emitDecode(field.codec, code, inField(site, field.name));
  });
  if (codec.form === "object") return objectOf(codec, values, site);
  const list = writer.variable(`[${values.map((value) => value ?? "undefined").join(", ")}]`);
  if (codec.form === "row")
    return writer.variable(`new ${writer.constant(Row)}(${list}, ${writer.constant(schemaOf(codec.type))})`);
  for (let last = values.length - 1; codec.fields[last]?.codec.absent === "omitted"; last--)
    writer.line(`if (${list}.length === ${last + 1} && ${list}[${last}] === undefined) ${list}.pop();`);
  return list;
}

/** One literal, which V8 can take apart again, up to the first key that may be left out. */
function objectOf(codec: StructCodec, values: readonly (string | undefined)[], { writer }: Site): string {
  const entries = codec.fields
    .map(({ name, codec: { absent } }, at) => ({ name, omissible: absent === "omitted", value: values[at] }))
    .filter(({ value }) => value !== undefined);
  const firstOmissible = entries.findIndex(({ omissible }) => omissible);
  const later = firstOmissible < 0 ? [] : entries.splice(firstOmissible);
  const object = writer.variable(
    `{ ${entries.map(({ name, value }) => `[${writer.constant(name)}]: ${value}`).join(", ")} }`,
  );
  for (const { name, omissible, value } of later) {
    const key = writer.constant(name);
    const set =
      name === "__proto__"
        ? `${writer.constant(setOwn)}(${object}, ${key}, ${value});`
        : `${object}[${key}] = ${value};`;
    writer.line(omissible ? `if (${value} !== undefined) ${set}` : set);
  }
  return object;
}
