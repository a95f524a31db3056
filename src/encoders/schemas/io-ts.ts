import type { SqlType } from "../../types/sql-type.js";
import { arrayCodec, type Codec, optionalCodec, structCodec, tupleCodec, withChecks } from "../codec.js";
import { exhaustiveRecord, intersectionCodec, keyedCodec, literalCodec, unionCodec } from "./combine.js";
import { declaredCodec } from "./declare.js";
import * as shared from "./walk.js";
import { type Library, passes, refined, type Walk } from "./walk.js";

interface IoError {
  readonly message?: string;
  readonly context: readonly { readonly key: string; readonly type: { readonly name: string } }[];
}

export interface IoType {
  readonly _tag?: string;
  readonly name: string;
  readonly value: unknown;
  readonly keys: object;
  readonly type: IoType;
  readonly types: readonly IoType[];
  readonly props: Readonly<Record<string, IoType>>;
  readonly domain: IoType;
  readonly codomain: IoType;
  readonly predicate: (value: never) => boolean;
  readonly is: (value: unknown) => boolean;
  readonly encode: (value: never) => unknown;
  readonly sparkType?: SqlType;
  /** Set by the codecs of `flintset/io-ts`. */
  readonly sparkCodec?: Codec;
  decode(value: unknown): { _tag: "Right"; right: unknown } | { _tag: "Left"; left: readonly IoError[] };
}

const SIMPLE: Readonly<Record<string, Codec>> = {
  StringType: shared.TEXT,
  NumberType: shared.NUMBER,
  BigIntType: shared.BIG_LONG,
  BooleanType: shared.FLAG,
  NullType: shared.NOTHING,
  UndefinedType: shared.UNDEFINED,
  VoidType: shared.UNDEFINED,
  UnknownType: shared.ANYTHING,
  AnyType: shared.ANYTHING,
  AnyArrayType: arrayCodec(shared.JSON_VALUE),
};

function library(type: IoType, walk: Walk): Library {
  const parse = (value: unknown): shared.Verdict => {
    const result = type.decode(value);
    if (result._tag === "Right") return { value: result.right };
    const { message, context } = result.left[0];
    const path = context.map(({ key }) => key).filter((key) => key !== "");
    return { issue: shared.issueText(message ?? `expected ${(context.at(-1)?.type ?? type).name}`, path) };
  };
  return shared.libraryOf("io-ts", walk, parse, (value) =>
    type.is(value) ? { value } : { issue: `expected ${type.name}` },
  );
}

export function ioCodec(type: IoType, outer: Walk): Codec {
  const walk = outer.enter(type);
  const codec = type.sparkCodec ?? baseCodec(type, walk);
  return declaredCodec(codec, type.sparkType, walk);
}

function baseCodec(type: IoType, walk: Walk): Codec {
  const read = (inner: IoType): Codec => ioCodec(inner, walk);
  switch (type._tag) {
    case "LiteralType":
      return literalCodec([type.value]);
    case "KeyofType":
      return literalCodec(Object.keys(type.keys));
    case "RefinementType": {
      const inner = read(type.type);
      const isInt = inner === shared.NUMBER && (type.name === "Int" || type.predicate === Number.isInteger);
      if (isInt) return shared.SAFE_LONG;
      return refined(inner, {
        kind: "predicate",
        test: walk.code("refinement", type.predicate),
        message: `expected ${type.name}`,
      });
    }
    case "InterfaceType":
    case "StrictType":
    case "PartialType":
      return structCodec(
        Object.entries(type.props).map(([name, inner]) => {
          const codec = ioCodec(inner, walk.field(name));
          return { name, codec: type._tag === "PartialType" ? optionalCodec(codec) : codec };
        }),
      );
    case "ArrayType":
    case "ReadonlyArrayType":
      return arrayCodec(ioCodec(type.type, walk.element()));
    case "TupleType":
      return tupleCodec(type.types.map((item, at) => ioCodec(item, walk.field(`_${at + 1}`))));
    case "DictionaryType":
      return exhaustiveRecord(read(type.domain), ioCodec(type.codomain, walk.element()), walk);
    case "AnyDictionaryType":
      return keyedCodec(shared.TEXT, shared.JSON_VALUE, "record", walk);
    case "UnionType":
      return unionCodec(type.types.map(read), library(type, walk));
    case "IntersectionType":
      return intersectionCodec(type.types.map(read), library(type, walk));
    case "ExactType":
    case "ReadonlyType":
    case "RecursiveType":
      return read(type.type);
    case "FunctionType":
    case "NeverType":
      throw walk.refuse(`t.${type.name}`);
    default:
      return type._tag !== undefined && Object.hasOwn(SIMPLE, type._tag) ? SIMPLE[type._tag] : customCodec(type, walk);
  }
}

const SAMPLES: readonly (readonly [Codec, ...unknown[]])[] = [
  [shared.TEXT, "", "a"],
  [shared.NUMBER, 0, 1, 0.5],
  [shared.FLAG, true],
  [shared.BIG_LONG, 1n],
];

/** A `new t.Type` describes neither side, so its guard is asked which kind of value it gives. */
function customCodec(type: IoType, walk: Walk): Codec {
  const { entry, check } = library(type, walk);
  const primitives = SAMPLES.filter(([, ...samples]) => samples.some((sample) => passes(type.is, sample)));
  const decoded =
    primitives.length === 1
      ? primitives[0][0]
      : primitives.length === 0
        ? shared.classCodec(shared.classAccepted(type.is), walk)
        : undefined;
  if (decoded && !passes(type.is, null) && !passes(type.is, undefined))
    return refined({ ...decoded, entry: { ...entry, reversible: true } }, check);
  if (!type.sparkType) return withChecks({ ...shared.UNKNOWN, entry }, check);
  const stored = declaredCodec(shared.UNKNOWN, type.sparkType, walk);
  const takesNull = type.decode(null)._tag === "Right";
  return shared.lifted({ ...stored, nullable: takesNull }, entry.parse, walk.parser("io-ts", type.encode));
}
