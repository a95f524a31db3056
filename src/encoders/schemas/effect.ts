// Effect 4's Schema. A node of its tree is the decoded side, and its `encoding` leads to the encoded one.
import { leftOutOfBundle, requireHere } from "../../types/host.js";
import { messageOf } from "../../types/errors.js";
import { arrayCodec, type Codec, optionalCodec, structCodec, tupleCodec, withChecks } from "../codec.js";
import { keyedCodec, literalCodec, looseCodec, unionCodec } from "./combine.js";
import { declaredCodec } from "./declare.js";
import { type Annotations, type EffectCheck, idOf, withEffectCheck } from "./effect-checks.js";
import * as shared from "./walk.js";
import { type Library, type Verdict, type Walk } from "./walk.js";

interface Getter {
  readonly _tag: string;
  readonly transform: (value: never) => unknown;
}

interface Ast {
  readonly _tag: string;
  readonly annotations?: Annotations;
  readonly checks?: readonly EffectCheck[];
  readonly encoding?: readonly { readonly to: Ast; readonly transformation: { decode: Getter; encode: Getter } }[];
  readonly context?: { readonly isOptional: boolean };
  readonly literal: unknown;
  readonly enums: readonly (readonly [string, unknown])[];
  readonly elements: readonly Ast[];
  readonly rest: readonly Ast[];
  readonly propertySignatures: readonly { readonly name: PropertyKey; readonly type: Ast }[];
  readonly indexSignatures: readonly { readonly parameter: Ast; readonly type: Ast }[];
  readonly types: readonly Ast[];
  readonly typeParameters: readonly Ast[];
  thunk(): Ast;
}

export interface EffectSchema {
  readonly ast: Ast;
}

type Run = (value: unknown) => unknown;

interface SchemaModule extends Record<"toType" | "toEncoded" | "toCodecJson", (schema: EffectSchema) => EffectSchema> {
  make(ast: Ast): EffectSchema;
  Struct(fields: Record<string, EffectSchema>): EffectSchema;
  decodeUnknownSync(schema: EffectSchema): Run;
  encodeUnknownSync(schema: EffectSchema): Run;
  is(schema: EffectSchema): Run;
}

// Whoever has made an Effect schema has loaded these already.
function load(name: string): unknown {
  try {
    return requireHere()(name);
  } catch (error) {
    throw leftOutOfBundle("effect", error);
  }
}

const schemaModule = (): SchemaModule => load("effect/Schema") as SchemaModule;

/** Runs the schema as an object's field, since only there can a value be missing, as a default needs. */
function runner(
  ast: Ast,
  direction: "decodeUnknownSync" | "encodeUnknownSync",
  side?: "toType",
): (value: unknown) => Verdict {
  let run: Run | undefined;
  const mayBeMissing = isOptional(direction === "decodeUnknownSync" && !side ? encodedEnd(ast) : ast);
  return (value) => {
    if (!run) {
      const Schema = schemaModule();
      run = Schema[direction](Schema.Struct({ value: side ? Schema[side](Schema.make(ast)) : Schema.make(ast) }));
    }
    try {
      return { value: (run(mayBeMissing && value === undefined ? {} : { value }) as { value: unknown }).value };
    } catch (error) {
      return {
        issue: messageOf(error)
          .replace(/\s+at \["value"\]$/, "")
          .replace('["value"]', "")
          .replaceAll(/\s+/g, " "),
      };
    }
  };
}

const isOptional = (ast: Ast): boolean => ast.context?.isOptional === true;
const encodedEnd = (ast: Ast): Ast => (ast.encoding ? encodedEnd(ast.encoding.at(-1)!.to) : ast);

function library(ast: Ast, walk: Walk): Library {
  return shared.libraryOf("Effect", walk, runner(ast, "decodeUnknownSync"), runner(ast, "decodeUnknownSync", "toType"));
}

const SIMPLE: Readonly<Record<string, Codec>> = {
  String: shared.TEXT,
  Number: shared.NUMBER,
  BigInt: shared.BIG_LONG,
  Boolean: shared.FLAG,
  Null: shared.NOTHING,
  Undefined: shared.UNDEFINED,
  Void: shared.UNDEFINED,
  Any: shared.ANYTHING,
  Unknown: shared.ANYTHING,
};

export const effectCodec = ({ ast }: EffectSchema, walk: Walk): Codec => codecOfAst(ast, walk);

function codecOfAst(ast: Ast, outer: Walk): Codec {
  const walk = outer.enter(ast);
  const codec = ast.encoding ? encodedCodec(ast, walk) : decodedCodec(ast, walk);
  // An annotation goes to the last check, where there is one.
  const declared = [ast, ...(ast.checks ?? [])].findLast(({ annotations }) => annotations?.sparkType);
  const typed = declaredCodec(codec, declared?.annotations?.sparkType, walk);
  return isOptional(ast) ? optionalCodec(typed.absent ? { ...typed, absent: "omitted" } : typed) : typed;
}

const withFilters = (codec: Codec, ast: Ast, walk: Walk): Codec =>
  (ast.checks ?? []).reduce((result, check) => withEffectCheck(result, check, ast, walk), codec);

const decodedCodec = (ast: Ast, walk: Walk): Codec => withFilters(baseCodec(ast, walk), ast, walk);

/** Values of the kinds that `Declaration` gives no columns of their own, when the schema has an encoding to store. */
const isStoredEncoded = (ast: Ast): boolean =>
  ast._tag === "Declaration" &&
  !["Date", "Uint8Array", "ReadonlySet", "ReadonlyMap", "Json"].includes(idOf(ast.annotations) ?? "") &&
  !knownClass(ast);

function encodedCodec(ast: Ast, walk: Walk): Codec {
  const [{ to, transformation }, ...more] = ast.encoding!;
  const plain = (getter: Getter | undefined): ((value: never) => unknown) | undefined =>
    getter?._tag === "Passthrough" ? (value) => value : getter?._tag === "Transform" ? getter.transform : undefined;
  const [decode, encode] = [plain(transformation.decode), plain(transformation.encode)];
  const isLeaf = isStoredEncoded(ast) || Object.hasOwn(SIMPLE, ast._tag) || ast.typeParameters?.length === 0;
  if (decode && encode && isLeaf && more.length === 0 && !isOptional(to)) {
    const sides = [walk.code("decoder", decode), walk.code("encoder", encode)] as const;
    if (isStoredEncoded(ast)) return withFilters(shared.lifted(codecOfAst(to, walk), ...sides), ast, walk);
    return shared.twoWay(codecOfAst(to, walk), decodedCodec(ast, walk), ...sides);
  }
  const Schema = schemaModule();
  const wire = codecOfAst(Schema.toEncoded(Schema.make(ast)).ast, walk);
  const decoded = isStoredEncoded(ast)
    ? undefined
    : shared.orUntyped(() => decodedCodec(Schema.toType(Schema.make(ast)).ast, walk));
  const toWire = walk.parser("Effect", shared.orThrow(runner(ast, "encodeUnknownSync")));
  return shared.twoWay(wire, decoded, library(ast, walk).entry.parse, toWire, true);
}

function baseCodec(ast: Ast, walk: Walk): Codec {
  switch (ast._tag) {
    case "Literal":
      return literalCodec([ast.literal]);
    case "Enum":
      return literalCodec(ast.enums.map(([, value]) => value));
    case "TemplateLiteral":
      return withChecks(shared.TEXT, library(ast, walk).check);
    case "Arrays":
      return arraysCodec(ast, walk);
    case "Objects":
      return objectsCodec(ast, walk);
    case "Union":
      return unionCodec(
        ast.types.map((member) => codecOfAst(member, walk)),
        library(ast, walk),
      );
    case "Suspend":
      return codecOfAst(ast.thunk(), walk);
    case "Declaration":
      return declarationCodec(ast, walk);
    default:
      if (Object.hasOwn(SIMPLE, ast._tag)) return SIMPLE[ast._tag];
      throw walk.refuse(`Schema.${ast._tag}`);
  }
}

function arraysCodec(ast: Ast, walk: Walk): Codec {
  const { elements, rest } = ast;
  // An array, or a NonEmptyArray.
  if (rest.length === 1 && elements.every((element) => element === rest[0])) {
    const array = arrayCodec(codecOfAst(rest[0], walk.element()));
    return elements.length === 0 ? array : withChecks(array, { kind: "length", op: ">=", bound: elements.length });
  }
  const items = tupleCodec([...elements, ...rest].map((item, at) => codecOfAst(item, walk.field(`_${at + 1}`))));
  return rest.length === 0 ? items : looseCodec([items], library(ast, walk));
}

function objectsCodec(ast: Ast, walk: Walk): Codec {
  const fields = ast.propertySignatures.map(({ name, type }) => {
    if (typeof name === "symbol") throw walk.refuse("an object with a symbol for a key");
    return { name: String(name), codec: codecOfAst(type, walk.field(String(name))) };
  });
  const records = ast.indexSignatures.map(({ parameter, type }) =>
    keyedCodec(codecOfAst(parameter, walk), codecOfAst(type, walk.element()), "record", walk),
  );
  if (records.length === 0) return structCodec(fields);
  return fields.length === 0 && records.length === 1
    ? records[0]
    : looseCodec([structCodec(fields), ...records], library(ast, walk));
}

/** `Schema.instanceOf` does not keep its class. */
function knownClass(ast: Ast): unknown {
  if (idOf(ast.annotations) !== undefined || ast.typeParameters.length > 0) return undefined;
  const Schema = schemaModule();
  const found = shared.classAccepted(Schema.is(Schema.make(ast)));
  return found === Object ? undefined : found;
}

function declarationCodec(ast: Ast, walk: Walk): Codec {
  const parameter = (at: number): Codec => codecOfAst(ast.typeParameters[at], walk.element());
  switch (idOf(ast.annotations)) {
    case "Date":
      return shared.INSTANT;
    case "Uint8Array":
      return shared.BYTES;
    case "Json":
      return shared.JSON_VALUE;
    case "ReadonlySet":
      return arrayCodec(parameter(0), "set");
    case "ReadonlyMap":
      return keyedCodec(parameter(0), parameter(1), "map", walk);
    case "Option":
      return optionOf(codecOfAst(ast.typeParameters[0], walk), walk);
  }
  const known = shared.classCodec(knownClass(ast), walk);
  if (known) return known;
  if (!ast.annotations?.toCodecJson && !ast.annotations?.toCodec)
    throw walk.refuse(
      ast.annotations?.identifier ?? ast.annotations?.expected ?? "a declared type",
      "Give it an encoding with Schema.encodeTo().",
    );
  const Schema = schemaModule();
  return encodedCodec(Schema.toCodecJson(Schema.make(ast)).ast, walk);
}

function optionOf(value: Codec, walk: Walk): Codec {
  const { fromNullOr, getOrNull } = load("effect/Option") as Record<"fromNullOr" | "getOrNull", Run>;
  return shared.optionCodec(value, walk.parser("Effect", fromNullOr), walk.parser("Effect", getOrNull), walk);
}
