// Zod 3, which is also `zod/v3` of Zod 4.
import { UserCode } from "../../closures/user-code.js";
import { DATE, type SqlType } from "../../types/sql-type.js";
import {
  arrayCodec,
  type Check,
  type Codec,
  nullableCodec,
  optionalCodec,
  structCodec,
  tupleCodec,
  withChecks,
} from "../codec.js";
import { intersectionCodec, keyedCodec, literalCodec, looseCodec, unionCodec } from "./combine.js";
import { declaredCodec } from "./declare.js";
import * as shared from "./walk.js";
import { refined, type Walk, withoutEntry } from "./walk.js";
import { piped, transformed, zodLibrary, type ZodSchema } from "./zod.js";
import { passing, withIssueContext, type ZodFunction } from "./zod-context.js";

interface Zod3Check {
  readonly kind: string;
  readonly value: number | bigint;
  readonly inclusive?: boolean;
  readonly regex: RegExp;
}

type Bound = { readonly value: number } | null;

interface Zod3Def {
  readonly typeName: string;
  readonly checks?: readonly Zod3Check[];
  readonly value: unknown;
  readonly values: Readonly<Record<string, unknown>>;
  readonly type: Zod3Schema;
  readonly minLength?: Bound;
  readonly maxLength?: Bound;
  readonly exactLength?: Bound;
  readonly minSize?: Bound;
  readonly maxSize?: Bound;
  readonly items: readonly Zod3Schema[];
  readonly rest: Zod3Schema | null;
  readonly keyType: Zod3Schema;
  readonly valueType: Zod3Schema;
  readonly options: readonly Zod3Schema[];
  readonly left: Zod3Schema;
  readonly right: Zod3Schema;
  readonly innerType: Zod3Schema;
  readonly schema: Zod3Schema;
  readonly effect: { readonly type: string; readonly refinement: ZodFunction; readonly transform: ZodFunction };
  readonly in: Zod3Schema;
  readonly out: Zod3Schema;
  readonly sparkType?: SqlType;
  readonly defaultValue: () => unknown;
  shape(): Readonly<Record<string, Zod3Schema>>;
  getter(): Zod3Schema;
}

export interface Zod3Schema extends Pick<ZodSchema, "safeParse"> {
  readonly _def: Zod3Def;
}

export function zod3With(schema: Zod3Schema, changes: Partial<Zod3Def>): Zod3Schema {
  return new (schema.constructor as new (def: Zod3Def) => Zod3Schema)({ ...schema._def, ...changes });
}

const SIMPLE: Readonly<Record<string, Codec>> = {
  ZodString: shared.TEXT,
  ZodBigInt: shared.BIG_LONG,
  ZodBoolean: shared.FLAG,
  ZodDate: shared.INSTANT,
  ZodNull: shared.NOTHING,
  ZodUndefined: shared.UNDEFINED,
  ZodVoid: shared.UNDEFINED,
  ZodAny: shared.ANYTHING,
  ZodUnknown: shared.ANYTHING,
};

const REWRITES: Readonly<Record<string, (text: string) => string>> = {
  trim: (text) => text.trim(),
  toLowerCase: (text) => text.toLowerCase(),
  toUpperCase: (text) => text.toUpperCase(),
};

export function zod3Codec(schema: Zod3Schema, outer: Walk): Codec {
  const walk = outer.enter(schema);
  const { checks = [], sparkType } = schema._def;
  const codec = checks.reduce((result, check) => withCheck(result, check, schema, walk), baseCodec(schema, walk));
  return declaredCodec(codec, sparkType, walk);
}

function withCheck(codec: Codec, check: Zod3Check, schema: Zod3Schema, walk: Walk): Codec {
  const { kind, value, inclusive = true, regex } = check;
  const { typeName } = schema._def;
  if (kind === "int") return codec;
  if (kind === "date") return { ...codec, type: DATE };
  if (kind === "finite") return withChecks(codec, { kind });
  if (kind === "regex")
    return withChecks(codec, { kind: "pattern", pattern: regex, expected: `a match of ${String(regex)}` });
  if (Object.hasOwn(REWRITES, kind)) return shared.rewritten(codec, walk.code("transform", REWRITES[kind]));
  if (kind !== "min" && kind !== "max" && kind !== "length")
    return withChecks(codec, zodLibrary(zod3With(schema, { checks: [check] }), walk).check);
  const op = kind === "min" ? ">=" : "<=";
  if (typeName === "ZodString")
    return withChecks(codec, { kind: "length", op: kind === "length" ? "===" : op, bound: Number(value) });
  const bound = typeName === "ZodDate" ? new Date(Number(value)) : value;
  return withChecks(codec, { kind: "compare", op: inclusive ? op : kind === "min" ? ">" : "<", bound });
}

function sizeChecks(def: Zod3Def): Check[] {
  const bounds = [
    [">=", def.minLength ?? def.minSize],
    ["<=", def.maxLength ?? def.maxSize],
    ["===", def.exactLength],
  ] as const;
  return bounds.flatMap(([op, bound]) => (bound ? [{ kind: "length", op, bound: bound.value } as const] : []));
}

/** A numeric enum also maps its numbers back to their names. */
function enumValues(values: Readonly<Record<string, unknown>>): unknown[] {
  return Object.values(values).filter((value) => typeof value !== "string" || typeof values[value] !== "number");
}

function baseCodec(schema: Zod3Schema, walk: Walk): Codec {
  const def = schema._def;
  const read = (inner: Zod3Schema): Codec => zod3Codec(inner, walk);
  const element = (inner: Zod3Schema): Codec => zod3Codec(inner, walk.element());
  switch (def.typeName) {
    case "ZodNumber": {
      if (def.checks?.some(({ kind }) => kind === "int")) return shared.SAFE_LONG;
      return withChecks(shared.NUMBER, { kind: "notNaN" });
    }
    case "ZodLiteral":
      return literalCodec([def.value]);
    case "ZodEnum":
    case "ZodNativeEnum":
      return literalCodec(enumValues(def.values));
    case "ZodObject":
      return structCodec(
        Object.entries(def.shape()).map(([name, inner]) => ({ name, codec: zod3Codec(inner, walk.field(name)) })),
      );
    case "ZodArray":
      return withChecks(arrayCodec(element(def.type)), ...sizeChecks(def));
    case "ZodSet":
      return withChecks(arrayCodec(element(def.valueType), "set"), ...sizeChecks(def));
    case "ZodTuple": {
      const items = tupleCodec(def.items.map((item, at) => zod3Codec(item, walk.field(`_${at + 1}`))));
      return def.rest ? looseCodec([items, arrayCodec(element(def.rest))], zodLibrary(schema, walk)) : items;
    }
    case "ZodMap":
    case "ZodRecord":
      return keyedCodec(read(def.keyType), element(def.valueType), def.typeName === "ZodMap" ? "map" : "record", walk);
    case "ZodUnion":
    case "ZodDiscriminatedUnion":
      return unionCodec(def.options.map(read), zodLibrary(schema, walk));
    case "ZodIntersection":
      return intersectionCodec([read(def.left), read(def.right)], zodLibrary(schema, walk));
    case "ZodLazy":
      return read(def.getter());
    case "ZodBranded":
      return read(def.type);
    case "ZodReadonly":
      return read(def.innerType);
    case "ZodNullable":
      return nullableCodec(read(def.innerType));
    case "ZodOptional":
      return optionalCodec(read(def.innerType));
    case "ZodDefault":
      return {
        ...shared.required(read(def.innerType)),
        fallback: new UserCode(def.defaultValue, walk.role("default")),
      };
    case "ZodCatch":
      return { ...withoutEntry(read(def.innerType)), optional: true, entry: zodLibrary(schema, walk).entry };
    case "ZodPipeline":
      return piped(read(def.in), read(def.out), true, zodLibrary(schema, walk));
    case "ZodEffects":
      return effectsCodec(schema, read(def.schema), walk);
    default:
      if (Object.hasOwn(SIMPLE, def.typeName)) return SIMPLE[def.typeName];
      throw walk.refuse(`a ${def.typeName}`);
  }
}

function effectsCodec(schema: Zod3Schema, inner: Codec, walk: Walk): Codec {
  const { type, refinement, transform } = schema._def.effect;
  if (type === "transform") return transformed(inner, transform, walk);
  if (type === "preprocess")
    return piped(
      transformed(undefined, transform, walk),
      inner,
      shared.changesOnEntry(inner),
      zodLibrary(schema, walk),
    );
  // This is how Zod 3 writes `z.instanceof`.
  const known =
    inner === shared.ANYTHING &&
    shared.classCodec(
      shared.classAccepted((value) => schema.safeParse(value).success),
      walk,
    );
  return (
    known ||
    refined(inner, { kind: "predicate", test: passing(withIssueContext("refinement", refinement, walk), walk) })
  );
}
