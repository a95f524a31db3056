import type { UserCode } from "../closures/user-code.js";
import { arrayType, type Field, field, mapType, type SqlType, STRING, structType } from "../types/sql-type.js";

/**
 * How JavaScript values of one kind map to a Spark type: plain data with no cycles, apart from `UserCode` boxes.
 *
 * As a Dataset's row, a struct codec that is never null (an object, a tuple or a Row) gives one column for each of
 * its `fields`, in order; a tuple's are named `_1`, `_2`. Any other codec gives the one column `value`.
 */
export type Codec = ScalarCodec | ArrayCodec | MapCodec | StructCodec;

export type Transform = UserCode<(value: never) => unknown>;

interface CodecBase {
  /** The column's type: that of the decoded side or, with `lift`, of the stored form. */
  readonly type: SqlType;
  readonly nullable: boolean;
  /** What NULL decodes to, if not null. `omitted` is undefined too, and leaves an object's key out. */
  readonly absent?: "undefined" | "omitted";
  /** Set where data may lack the field, though NULL decodes to null. */
  readonly optional?: true;
  /** Tests of the stored form's JavaScript value, made when it is encoded or conformed. Few see NULL. */
  readonly checks?: readonly Check[];
  /** The encoded side, which only `conform` applies. */
  readonly entry?: Entry;
  /** The decoded value that `conform` gives for a missing column, and for NULL unless the codec takes NULL. */
  readonly fallback?: UserCode<() => unknown>;
  /** For a decoded type with no Spark type, such as a class or an Option: the rest describes its stored form. */
  readonly lift?: Lift;
  /** Set where the codec is a guess from some values, so that a misfit says to pass an encoder. */
  readonly guessed?: true;
}

export interface Entry {
  /** What the data must be as it comes in. Left out, it may be anything, and is decoded as in a Row. */
  readonly wire?: Codec;
  /** From the wire's JavaScript value to the decoded one. It refuses a value by throwing. */
  readonly parse: Transform;
  /** Whether a column that already has the decoded type, and not the wire's, is taken as it is. */
  readonly reversible?: boolean;
  /** Whether `parse` is the library's whole parser, so that the user's refinements need not run again. */
  readonly validates?: boolean;
  /** Whether `parse` gives the stored form of a codec that has a lift. */
  readonly givesStored?: boolean;
}

export interface Lift {
  readonly decode: Transform;
  readonly encode: Transform;
  /** Whether NULL is a value too, such as None. Otherwise it passes both functions by. */
  readonly seesNull?: boolean;
}

/**
 * - `natural`: as a Row has it; a `long` is a number while that is exact.
 *   With the type `object`, the value is kept as it is: see `hasUnknownType`.
 * - `number`: a `long` within ±(2^53−1), or a decimal as the nearest double. `bigint`: a `long`, or a decimal of scale 0.
 * - `text`: a decimal as its digits. `instant`: a date as the `Date` of its midnight in UTC.
 * - `json`: any JSON value, in a string. `clone`: what `structuredClone` copies, in binary.
 */
export type ScalarForm = "natural" | "number" | "bigint" | "text" | "instant" | "json" | "clone";

export interface ScalarCodec extends CodecBase {
  readonly kind: "scalar";
  readonly form: ScalarForm;
}

export interface ArrayCodec extends CodecBase {
  readonly kind: "array";
  readonly form: "array" | "set";
  readonly element: Codec;
}

export interface MapCodec extends CodecBase {
  readonly kind: "map";
  readonly form: "map" | "record";
  readonly key: Codec;
  readonly value: Codec;
}

export interface CodecField {
  readonly name: string;
  readonly codec: Codec;
}

export interface StructCodec extends CodecBase {
  readonly kind: "struct";
  readonly form: "object" | "tuple" | "row";
  readonly fields: readonly CodecField[];
  /** For a union of objects: `fields` are those of all members, and a value has those of the member that its tag names. */
  readonly union?: { readonly tag: number; readonly members: readonly UnionMember[] };
}

export interface UnionMember {
  readonly tags: readonly unknown[];
  readonly codec: StructCodec;
}

export type Check =
  | { readonly kind: "compare"; readonly op: "<" | "<=" | ">" | ">="; readonly bound: number | bigint | Date }
  /** Of a string's or an array's length, or of a set's or a map's size. */
  | { readonly kind: "length"; readonly op: "<=" | ">=" | "==="; readonly bound: number; readonly codePoints?: boolean }
  | { readonly kind: "oneOf"; readonly values: readonly unknown[] }
  | { readonly kind: "pattern"; readonly pattern: RegExp; readonly expected: string }
  | { readonly kind: "finite" | "integer" | "notNaN" }
  /** Passes if the function's result is truthy. */
  | { readonly kind: "predicate"; readonly test: Transform; readonly message?: string; readonly seesNull?: boolean }
  /** Passes unless the function gives a message. */
  | { readonly kind: "parser"; readonly complain: Transform; readonly seesNull?: boolean };

export function scalarCodec(type: SqlType, form: ScalarForm = "natural"): ScalarCodec {
  return { kind: "scalar", form, type, nullable: type.kind === "null" };
}

export function arrayCodec(element: Codec, form: ArrayCodec["form"] = "array"): ArrayCodec {
  return { kind: "array", form, element, type: arrayType(element.type, element.nullable), nullable: false };
}

export function mapCodec(key: Codec, value: Codec, form: MapCodec["form"] = "map"): MapCodec {
  return { kind: "map", form, key, value, type: mapType(key.type, value.type, value.nullable), nullable: false };
}

const fieldOf = ({ name, codec }: CodecField): Field => field(name, codec.type, codec.nullable);

export function structCodec(fields: readonly CodecField[], form: StructCodec["form"] = "object"): StructCodec {
  return { kind: "struct", form, fields, type: structType(fields.map(fieldOf)), nullable: false };
}

export function tupleCodec(items: readonly Codec[]): StructCodec {
  return structCodec(
    items.map((codec, index) => ({ name: `_${index + 1}`, codec })),
    "tuple",
  );
}

/** The codec that also takes null, and gives null for NULL. */
export function nullableCodec<C extends Codec>(codec: C): C {
  return codec.absent ? { ...codec, absent: undefined, optional: true } : { ...codec, nullable: true };
}

/** The codec that also takes undefined, and gives that for NULL unless it gave null already. */
export function optionalCodec<C extends Codec>(codec: C, absent: "undefined" | "omitted" = "omitted"): C {
  return codec.nullable && !codec.absent ? { ...codec, optional: true } : { ...codec, nullable: true, absent };
}

export function withChecks<C extends Codec>(codec: C, ...checks: readonly Check[]): C {
  return checks.length === 0 ? codec : { ...codec, checks: [...(codec.checks ?? []), ...checks] };
}

/** Like `defaultCodec`, but a struct is a plain object. */
export function plainCodec(type: SqlType, nullable = true): Codec {
  const asObjects = (codec: Codec): Codec => {
    const inner = mapChildren(codec, asObjects);
    return inner.kind === "struct" ? { ...inner, form: "object" } : inner;
  };
  return asObjects(defaultCodec(type, nullable));
}

/** The codec of a DataFrame's values: a struct is a Row. */
export function defaultCodec(type: SqlType, nullable = true): Codec {
  const codec =
    type.kind === "array"
      ? arrayCodec(defaultCodec(type.element, type.containsNull))
      : type.kind === "map"
        ? mapCodec(defaultCodec(type.key, false), defaultCodec(type.value, type.valueContainsNull))
        : type.kind === "struct"
          ? rowCodec(type.fields)
          : scalarCodec(type);
  return nullable ? nullableCodec(codec) : codec;
}

/** The codec of a DataFrame's rows. It encodes Rows and arrays by position, and other objects by name. */
export function rowCodec(fields: readonly Field[]): StructCodec {
  return structCodec(
    fields.map(({ name, type, nullable }) => ({ name, codec: defaultCodec(type, nullable) })),
    "row",
  );
}

/** Whether a Dataset of such values has a column for each field. */
export const spreadsToColumns = (codec: Codec): codec is StructCodec => codec.kind === "struct" && !codec.nullable;

/** The columns of a Dataset of such values. */
export function columnsOf(codec: Codec): readonly Field[] {
  return spreadsToColumns(codec) ? codec.fields.map(fieldOf) : [fieldOf({ name: "value", codec })];
}

/** Whether the value is no plain record of its fields, so that decoding needs every one of them. */
export const decodesWhole = (codec: StructCodec): boolean => Boolean(codec.lift ?? codec.union) || codec.form === "row";

/** Whether conforming each field alone would miss something, such as a refinement of the whole object. */
export function conformsWhole(codec: StructCodec): boolean {
  return Boolean(codec.checks ?? codec.entry ?? codec.union ?? codec.lift);
}

/** Whether a Dataset with these columns is conformed to the codec as one struct of them all. */
export function conformsRow(codec: Codec, columns: readonly { readonly name: string }[]): boolean {
  if (!codec.entry) return spreadsToColumns(codec) && conformsWhole(codec);
  const { wire } = codec.entry;
  if (wire) return spreadsToColumns(wire) || conformsRow(wire, columns);
  return codec.kind === "struct" || columns.length !== 1 || columns[0].name !== "value";
}

/** Whether data may lack the field's column altogether. It is then conformed from a NULL of the type `null`. */
export function mayBeMissing(codec: Codec): boolean {
  if (codec.fallback ?? codec.absent ?? codec.optional) return true;
  return codec.entry?.wire !== undefined && mayBeMissing(codec.entry.wire);
}

/** Whether the column holds a stored form, whose order and arithmetic would mean nothing for the decoded values. */
export function isOpaque(codec: Codec): boolean {
  if (codec.lift) return true;
  return codec.kind === "scalar" ? codec.form === "json" || codec.form === "clone" : "union" in codec;
}

/** The codec with each codec directly inside it replaced. A union's members are left as they are. */
export function mapChildren(codec: Codec, replace: (child: Codec) => Codec): Codec {
  const { nullable } = codec;
  switch (codec.kind) {
    case "scalar":
      return codec;
    case "array":
      return { ...codec, ...arrayCodec(replace(codec.element), codec.form), nullable };
    case "map":
      return { ...codec, ...mapCodec(replace(codec.key), replace(codec.value), codec.form), nullable };
    case "struct": {
      const fields = codec.fields.map(({ name, codec: child }) => ({ name, codec: replace(child) }));
      return { ...codec, ...structCodec(fields, codec.form), nullable };
    }
  }
}

export function childrenOf(codec: Codec): readonly Codec[] {
  if (codec.kind === "struct") return codec.fields.map((member) => member.codec);
  return codec.kind === "array" ? [codec.element] : codec.kind === "map" ? [codec.key, codec.value] : [];
}

/**
 * Whether some part, such as the result of a one-way transform, has the type `object`. Conforming and decoding work
 * with it; a relational operator needs its type inferred from values first, with this codec as the hint.
 */
export function hasUnknownType(codec: Codec): boolean {
  return codec.type.kind === "object" || childrenOf(codec).some(hasUnknownType);
}

/** What a file must hold for the codec: each part's encoded side. Where that may be anything, it is `unknownWire`. */
export function wireCodec(codec: Codec, unknownWire: Codec): Codec {
  const { entry, fallback } = codec;
  const wire = entry
    ? wireCodec(entry.wire ?? unknownWire, unknownWire)
    : codec.type.kind === "object"
      ? unknownWire
      : mapChildren(codec, (child) => wireCodec(child, unknownWire));
  return fallback || (entry && codec.nullable) ? optionalCodec(wire) : wire;
}

/** The codec without the checks that call a function, for values that pass them elsewhere. */
export function withoutRefinements(codec: Codec): Codec {
  const checks = codec.checks?.filter(({ kind }) => kind !== "parser" && kind !== "predicate");
  return { ...mapChildren(codec, withoutRefinements), checks };
}

/** For a codec that makes one value of a whole row, as an object's transform does: the rows to read for it. */
export function rowsReadFor(codec: Codec): StructCodec | undefined {
  const wire = withoutRefinements(wireCodec(codec, nullableCodec(scalarCodec(STRING, "json"))));
  return wire.kind === "struct" ? { ...wire, nullable: false, absent: undefined, lift: undefined } : undefined;
}
