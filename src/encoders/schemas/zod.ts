// Zod 4, classic and mini, which share `_zod.def`.
import { lookUp, surroundingsOf } from "../../closures/scopes.js";
import { UserCode } from "../../closures/user-code.js";
import type { SqlType } from "../../types/sql-type.js";
import { arrayCodec, type Codec, nullableCodec, optionalCodec, structCodec, tupleCodec, withChecks } from "../codec.js";
import { exhaustiveRecord, intersectionCodec, keyedCodec, literalCodec, looseCodec, unionCodec } from "./combine.js";
import { declaredCodec } from "./declare.js";
import * as shared from "./walk.js";
import { changesOnEntry, type Library, type Walk, withoutEntry } from "./walk.js";
import { describeIssue, withZodCheck, type ZodCheck, type ZodIssue } from "./zod-checks.js";
import { withIssueContext, type ZodFunction } from "./zod-context.js";

interface ZodDef {
  readonly type: string;
  readonly check?: string;
  readonly checks?: readonly ZodCheck[];
  readonly coerce?: boolean;
  readonly shape: Readonly<Record<string, ZodSchema>>;
  readonly element: ZodSchema;
  readonly items: readonly ZodSchema[];
  readonly rest?: ZodSchema | null;
  readonly keyType: ZodSchema;
  readonly valueType: ZodSchema;
  readonly partial?: boolean;
  readonly options: readonly ZodSchema[];
  readonly left: ZodSchema;
  readonly right: ZodSchema;
  readonly innerType: ZodSchema;
  readonly defaultValue: unknown;
  readonly in: ZodSchema;
  readonly out: ZodSchema;
  readonly transform: ZodFunction;
  readonly reverseTransform?: ZodFunction;
  readonly sparkType?: SqlType;
}

export interface ZodSchema {
  readonly _zod: {
    readonly def: ZodDef;
    readonly constr: new (def: ZodDef) => ZodSchema;
    readonly values?: ReadonlySet<unknown>;
    readonly pattern: RegExp;
    readonly innerType: ZodSchema;
    readonly bag: { Class?: { readonly name: string } };
  };
  safeParse(value: unknown): { success: true; data: unknown } | { success: false; error: { issues: ZodIssue[] } };
}

const SIMPLE: Readonly<Record<string, Codec>> = {
  string: shared.TEXT,
  number: shared.FINITE,
  bigint: shared.BIG_LONG,
  boolean: shared.FLAG,
  date: shared.INSTANT,
  null: shared.NOTHING,
  undefined: shared.UNDEFINED,
  void: shared.UNDEFINED,
  any: shared.ANYTHING,
  unknown: shared.ANYTHING,
};

export function zodLibrary(schema: Pick<ZodSchema, "safeParse">, walk: Walk): Library {
  return shared.libraryOf("Zod", walk, (value) => {
    const result = schema.safeParse(value);
    return result.success ? { value: result.data } : { issue: describeIssue(result.error.issues[0]) };
  });
}

/** The type is kept in the definition, which Zod copies when a check is added. */
export function zodWithType({ _zod: { constr, def, bag } }: ZodSchema, sparkType: SqlType): ZodSchema {
  const copy = new constr(
    Object.defineProperties(
      { sparkType },
      { ...Object.getOwnPropertyDescriptors(def), sparkType: { value: sparkType, enumerable: true } },
    ) as ZodDef,
  );
  if (bag.Class) copy._zod.bag.Class = bag.Class;
  return copy;
}

export function zodCodec(schema: ZodSchema, outer: Walk): Codec {
  const walk = outer.enter(schema);
  const { def } = schema._zod;
  const isOwnCheck = def.check !== undefined && def.type !== "custom";
  const checks = [...(isOwnCheck ? [schema as unknown as ZodCheck] : []), ...(def.checks ?? [])];
  const codec = checks.reduce((result, check) => withZodCheck(result, check, walk), baseCodec(schema, walk));
  return declaredCodec(codec, def.sparkType, walk);
}

function baseCodec(schema: ZodSchema, walk: Walk): Codec {
  const { def, values } = schema._zod;
  const read = (inner: ZodSchema): Codec => zodCodec(inner, walk);
  const element = (inner: ZodSchema): Codec => zodCodec(inner, walk.element());
  switch (def.type) {
    case "enum":
    case "literal":
      return literalCodec([...values!]);
    case "template_literal":
      return withChecks(shared.TEXT, {
        kind: "pattern",
        pattern: schema._zod.pattern,
        expected: "a match of its template",
      });
    case "nan":
      return withChecks(shared.NUMBER, zodLibrary(schema, walk).check);
    case "object":
      return structCodec(
        Object.entries(def.shape).map(([name, inner]) => ({ name, codec: zodCodec(inner, walk.field(name)) })),
      );
    case "array":
      return arrayCodec(element(def.element));
    case "set":
      return arrayCodec(element(def.valueType), "set");
    case "tuple": {
      const items = def.items.map((item, at) => zodCodec(item, walk.field(`_${at + 1}`)));
      return def.rest
        ? looseCodec([tupleCodec(items), arrayCodec(element(def.rest))], zodLibrary(schema, walk))
        : tupleCodec(items);
    }
    case "map":
      return keyedCodec(read(def.keyType), element(def.valueType), "map", walk);
    case "record":
      return def.keyType._zod.values && !def.partial
        ? exhaustiveRecord(read(def.keyType), element(def.valueType), walk)
        : keyedCodec(read(def.keyType), element(def.valueType), "record", walk);
    case "union":
      return unionCodec(def.options.map(read), zodLibrary(schema, walk));
    case "intersection":
      return intersectionCodec([read(def.left), read(def.right)], zodLibrary(schema, walk));
    case "lazy":
      return isJsonSchema(schema) ? shared.JSON_VALUE : read(schema._zod.innerType);
    case "pipe":
      return pipeCodec(schema, walk);
    case "transform":
      return transformed(undefined, def.transform, walk);
    case "custom":
      return customCodec(schema, walk);
    default:
      if (def.innerType && def.type !== "promise") return wrappedCodec(schema, read(def.innerType), walk);
      if (Object.hasOwn(SIMPLE, def.type)) return SIMPLE[def.type];
      throw walk.refuse(`z.${def.type}()`);
  }
}

/** Zod keeps a default behind a getter, whose own code could not go to a worker. What the user gave may. */
function defaultMaker(def: ZodDef): () => unknown {
  const { get } = Object.getOwnPropertyDescriptor(def, "defaultValue")!;
  const given = get ? capturedBy(get, "defaultValue") : { value: def.defaultValue };
  if (!given) return get!;
  const { value } = given;
  return typeof value === "function" ? (value as () => unknown) : () => value;
}

function capturedBy(fn: () => unknown, name: string): { value: unknown } | undefined {
  try {
    return lookUp(surroundingsOf(fn), name);
  } catch {
    // There is no inspector, and so no function travels.
    return undefined;
  }
}

function wrappedCodec(schema: ZodSchema, inner: Codec, walk: Walk): Codec {
  const { def } = schema._zod;
  const required = shared.required(inner);
  const fallback = (): UserCode<() => unknown> => new UserCode(defaultMaker(def), walk.role("default"));
  switch (def.type) {
    case "nullable":
      return nullableCodec(inner);
    case "optional":
      return optionalCodec(inner);
    case "nonoptional":
      return required;
    case "default":
      return { ...required, fallback: fallback() };
    case "prefault":
      return inner.entry?.wire
        ? { ...required, entry: { ...inner.entry, wire: { ...inner.entry.wire, fallback: fallback() } } }
        : { ...required, fallback: fallback() };
    case "readonly":
      return inner;
    default:
      return {
        ...withoutEntry(def.type === "success" ? shared.FLAG : inner),
        optional: true,
        entry: zodLibrary(schema, walk).entry,
      };
  }
}

/** `z.json()` is a lazy union that holds itself. */
function isJsonSchema(lazy: ZodSchema): boolean {
  const { options = [] } = lazy._zod.innerType._zod.def;
  const types = options.map((option) => option._zod.def.type).sort();
  const holdsItself = options.some(({ _zod: { def } }) => def.type === "array" && def.element._zod.def.type === "lazy");
  return holdsItself && types.join() === "array,boolean,null,number,record,string";
}

function customCodec(schema: ZodSchema, walk: Walk): Codec {
  const { bag, def } = schema._zod;
  // A copy of the schema, as `.refine()` makes, has lost the class, but still knows its instances.
  const accepts = (def as { fn?: (value: unknown) => unknown }).fn;
  const isInstanceTest = /^\(?\w+\)? *=> *\w+ instanceof \w+$/.test(String(accepts));
  const constructor = bag.Class ?? (isInstanceTest ? shared.classAccepted(accepts!) : undefined);
  const known = shared.classCodec(constructor, walk);
  if (known) return known;
  if (def.sparkType) return withZodCheck(shared.UNKNOWN, schema as unknown as ZodCheck, walk);
  const what = bag.Class ? `the class ${bag.Class.name}` : "a custom type";
  throw walk.refuse(
    what,
    "Wrap it in z.codec() with a schema that a column can hold, or declare one with withSparkType().",
  );
}

export function transformed(wire: Codec | undefined, transform: ZodFunction, walk: Walk): Codec {
  const result = shared.resultOf(transform);
  const parse =
    result === shared.UNKNOWN
      ? withIssueContext("transform", transform, walk)
      : walk.code("transform", transform as never);
  return { ...result, entry: { wire, parse } };
}

/** One schema's output as the next one's input. */
export function piped(first: Codec, second: Codec, parsesAgain: boolean, library: Library): Codec {
  const isBareTransform = first.type.kind === "object" && !first.checks;
  if (isBareTransform && first.entry && !parsesAgain) return { ...second, entry: first.entry };
  const wire = changesOnEntry(first) ? undefined : first;
  return { ...withoutEntry(second), entry: { ...library.entry, wire } };
}

function pipeCodec(schema: ZodSchema, walk: Walk): Codec {
  const { def } = schema._zod;
  const [first, out] = [zodCodec(def.in, walk), def.out._zod.def];
  if (out.type === "transform") return transformed(first, out.transform, walk);
  if (!def.reverseTransform) {
    const second = zodCodec(def.out, walk);
    return piped(first, second, changesOnEntry(second) || hasCoercion(def.out), zodLibrary(schema, walk));
  }
  const decoded = shared.orUntyped(() => zodCodec(def.out, walk));
  const decode = withIssueContext("decoder", def.transform, walk);
  const encode = withIssueContext("encoder", def.reverseTransform, walk);
  if (decoded && !changesOnEntry(decoded)) return shared.twoWay(first, decoded, decode, encode);
  const [toInput, finish] = [decode.value, zodLibrary(def.out, walk).entry.parse.value];
  const isPlainClass = !decoded && out.type === "custom" && !out.checks;
  if (isPlainClass) return shared.lifted(first, decode, encode);
  const parse = walk.parser("Zod", (value: never) => finish(toInput(value) as never));
  return shared.twoWay(first, decoded, parse, encode);
}

function hasCoercion({ _zod: { def } }: ZodSchema): boolean {
  const inside = [def.innerType, def.element, def.valueType, ...(def.items ?? []), ...Object.values(def.shape ?? {})];
  return def.coerce === true || inside.some((inner) => inner !== undefined && hasCoercion(inner));
}
