// Literals, unions and intersections, which every library has.
import { isDeepStrictEqual } from "node:util";
import { isNumeric, sameType } from "../../types/sql-type.js";
import {
  childrenOf,
  type Codec,
  type CodecField,
  hasUnknownType,
  mapCodec,
  nullableCodec,
  optionalCodec,
  scalarCodec,
  structCodec,
  type StructCodec,
  withChecks,
} from "../codec.js";
import {
  BIG_LONG,
  changesOnEntry,
  CLONED,
  FLAG,
  JSON_VALUE,
  type Library,
  NOTHING,
  NUMBER,
  SAFE_LONG,
  TEXT,
  UNDEFINED,
  UNKNOWN,
  type Walk,
} from "./walk.js";

function literalType(value: unknown): Codec | undefined {
  if (typeof value === "number") return Number.isSafeInteger(value) ? SAFE_LONG : NUMBER;
  return { string: TEXT, boolean: FLAG, bigint: BIG_LONG }[typeof value as string];
}

export function literalCodec(values: readonly unknown[]): Codec {
  const present = values.filter((value) => value !== null && value !== undefined);
  const types = present.map(literalType);
  const mixed = types.includes(BIG_LONG) ? CLONED : { ...JSON_VALUE, nullable: false };
  const base = types.every((type) => type === types[0])
    ? types[0]
    : present.every((value) => typeof value === "number")
      ? NUMBER
      : mixed;
  const codec = base ? withChecks(base, { kind: "oneOf", values: present }) : { ...NOTHING, nullable: false };
  return withAbsenceOf(
    values.flatMap((value) => (value === null ? [NOTHING] : value === undefined ? [UNDEFINED] : [])),
    codec,
  );
}

/** Lets the codec take null and undefined as far as any of the members does. */
function withAbsenceOf(members: readonly Codec[], codec: Codec): Codec {
  return members.reduce((result, { nullable, absent, optional }) => {
    if (!nullable) return result;
    if (absent) return optionalCodec(result, absent);
    return optional ? optionalCodec(nullableCodec(result)) : nullableCodec(result);
  }, codec);
}

function literalsOf({ checks, entry, lift }: Codec): readonly unknown[] | undefined {
  return checks?.length === 1 && checks[0].kind === "oneOf" && !entry && !lift ? checks[0].values : undefined;
}

/** Whether JSON gives back the same JavaScript values. */
function isJsonLike(codec: Codec): boolean {
  if (codec.lift) return false;
  if (codec.kind !== "scalar")
    return ["array", "record", "object", "tuple"].includes(codec.form) && childrenOf(codec).every(isJsonLike);
  const { form, type } = codec;
  return form === "natural"
    ? !["decimal", "binary", "timestamp", "object"].includes(type.kind)
    : ["number", "text", "json"].includes(form);
}

/** For values of several shapes, which only the library can check. */
export function looseCodec(parts: readonly Codec[], library: Library): Codec {
  const [first] = parts;
  const areScalars = parts.every((part) => part.kind === "scalar" && !part.lift);
  const base =
    parts.some(hasUnknownType) || parts.some((part) => part.lift)
      ? UNKNOWN
      : areScalars && parts.every((part) => part.form === first.form && sameType(part.type, first.type))
        ? ({ ...scalarCodec(first.type), form: first.form } as Codec)
        : parts.every((part) => isNumeric(part.type) && isJsonLike(part))
          ? NUMBER
          : parts.every(isJsonLike)
            ? { ...JSON_VALUE, nullable: false }
            : CLONED;
  const isParsed = base === UNKNOWN || parts.some(changesOnEntry);
  return isParsed ? { ...base, entry: library.entry } : withChecks(base, library.check);
}

export function unionCodec(all: readonly Codec[], library: Library): Codec {
  const members = all.filter((member) => member.type.kind !== "null");
  if (members.length <= 1) return withAbsenceOf(all, members[0] ?? { ...NOTHING, nullable: false });
  const literals = members.map(literalsOf);
  if (literals.every((values) => values !== undefined)) return withAbsenceOf(all, literalCodec(literals.flat()));
  return withAbsenceOf(all, taggedUnion(members) ?? looseCodec(members, library));
}

const fieldNamed = (codec: StructCodec, name: string): Codec | undefined =>
  codec.fields.find((field) => field.name === name)?.codec;

/** One struct with the fields of every member, if a literal field tells the members apart and no two fields clash. */
function taggedUnion(given: readonly Codec[]): Codec | undefined {
  const members = given.flatMap((one) =>
    one.kind === "struct" && one.union && !one.checks ? one.union.members.map(({ codec }) => codec) : [one],
  );
  if (
    !members.every(
      (one): one is StructCodec => one.form === "object" && !one.entry && !("union" in one) && !hasUnknownType(one),
    )
  )
    return undefined;
  const tagsOf = (name: string): (readonly unknown[])[] =>
    members.map((one) => {
      const field = fieldNamed(one, name);
      return (field && !field.nullable && field.form !== "json" && field.form !== "bigint" && literalsOf(field)) || [];
    });
  const tag = members[0].fields.find(({ name }) => {
    const tags = tagsOf(name);
    return tags.every((values) => values.length > 0) && new Set(tags.flat()).size === tags.flat().length;
  })?.name;
  if (tag === undefined) return undefined;

  const fields: CodecField[] = [];
  for (const name of new Set(members.flatMap((one) => one.fields.map((field) => field.name)))) {
    const codecs = members.flatMap((one) => fieldNamed(one, name) ?? []);
    if (!codecs.every(({ type }) => isDeepStrictEqual(type, codecs[0].type))) return undefined;
    const shared =
      name === tag ? literalCodec(tagsOf(tag).flat()) : { ...codecs[0], checks: undefined, fallback: undefined };
    const isAlwaysThere = codecs.length === members.length && codecs.every((one) => !one.nullable && !one.fallback);
    fields.push({ name, codec: isAlwaysThere ? shared : optionalCodec(shared) });
  }
  const tags = tagsOf(tag);
  return {
    ...structCodec(fields),
    union: {
      tag: fields.findIndex(({ name }) => name === tag),
      members: members.map((one, at) => ({ tags: tags[at], codec: { ...one, nullable: false } })),
    },
  };
}

function both(a: Codec, b: Codec): Codec | undefined {
  if (a.entry ?? b.entry ?? a.lift ?? b.lift ?? ("union" in a || "union" in b)) return a === b ? a : undefined;
  const stricter = a.nullable && !b.nullable ? b : a;
  const checks = [...(a.checks ?? []), ...(b.checks ?? [])];
  if (a.kind === "struct" && b.kind === "struct" && a.form === "object" && b.form === "object") {
    const fields = new Map(a.fields.map(({ name, codec }): [string, Codec | undefined] => [name, codec]));
    for (const { name, codec } of b.fields) fields.set(name, fields.has(name) ? both(fields.get(name)!, codec) : codec);
    if ([...fields.values()].includes(undefined)) return undefined;
    const merged = structCodec([...fields].map(([name, codec]) => ({ name, codec: codec! })));
    return withChecks(stricter.nullable ? withAbsenceOf([stricter], merged) : merged, ...checks);
  }
  if (a.kind !== "scalar" || a.form !== b.form || !sameType(a.type, b.type)) return a === b ? a : undefined;
  return withChecks({ ...stricter, checks: undefined }, ...checks);
}

export function intersectionCodec(parts: readonly Codec[], library: Library): Codec {
  const merged = parts.slice(1).reduce<Codec | undefined>((result, part) => result && both(result, part), parts[0]);
  return merged ?? looseCodec(parts, library);
}

export function keyedCodec(key: Codec, value: Codec, form: "map" | "record", walk: Walk): Codec {
  if (key.nullable) throw walk.refuse("a map whose keys may be null", "Give the keys a schema that is not nullable.");
  return mapCodec(key, value, form);
}

/** A record that must have each of a few known keys is a struct. */
export function exhaustiveRecord(key: Codec, value: Codec, walk: Walk): Codec {
  const names = literalsOf(key);
  return names
    ? structCodec(names.map((name) => ({ name: String(name), codec: value })))
    : keyedCodec(key, value, "record", walk);
}
