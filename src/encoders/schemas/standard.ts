// Any other Standard Schema: its own parser validates each row, and its JSON Schema, if it has one, gives the columns.
import { isDeepStrictEqual } from "node:util";
import { DATE, type SqlType } from "../../types/sql-type.js";
import {
  arrayCodec,
  type Codec,
  mapCodec,
  nullableCodec,
  optionalCodec,
  scalarCodec,
  structCodec,
  tupleCodec,
  withChecks,
} from "../codec.js";
import { literalCodec } from "./combine.js";
import { declaredCodec } from "./declare.js";
import * as shared from "./walk.js";
import type { Verdict, Walk } from "./walk.js";

interface JsonSchema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly format?: string;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
  readonly items?: JsonSchema | boolean;
  readonly prefixItems?: readonly JsonSchema[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: JsonSchema | boolean;
}

interface Result {
  readonly value?: unknown;
  readonly issues?: readonly { readonly message: string; readonly path?: readonly unknown[] }[];
}

export interface StandardSchema {
  readonly sparkType?: SqlType;
  readonly "~standard": {
    readonly vendor: string;
    readonly jsonSchema?: Record<"input" | "output", (options: { target: string }) => JsonSchema>;
    validate(value: unknown): Result | Promise<Result>;
  };
}

const SIMPLE: Readonly<Record<string, Codec>> = {
  string: shared.TEXT,
  number: shared.NUMBER,
  integer: shared.SAFE_LONG,
  boolean: shared.FLAG,
  null: shared.NOTHING,
};

/** Only types are read. The checks are left to the library. */
function jsonSchemaCodec(schema: JsonSchema | boolean | undefined, root: JsonSchema, outer: Walk): Codec {
  if (typeof schema !== "object") return shared.JSON_VALUE;
  const walk = outer.enter(schema);
  const read = (inner: JsonSchema | boolean | undefined, place = walk): Codec => jsonSchemaCodec(inner, root, place);
  const { $ref, type, properties, required = [], prefixItems } = schema;
  if ($ref)
    return read(
      $ref
        .split("/")
        .slice(1)
        .reduce((node, key) => (node as Record<string, object>)[key], root),
    );
  if (schema.enum ?? "const" in schema) return { ...literalCodec(schema.enum ?? [schema.const]), checks: undefined };
  const members =
    schema.anyOf ??
    schema.oneOf ??
    (typeof type === "object" ? type.map((one) => ({ ...schema, type: one })) : undefined);
  if (members) return eitherCodec(members.map((member) => read(member)));
  if (type === "string" && schema.format === "date") return scalarCodec(DATE);
  if (type === "array")
    return prefixItems && !schema.items
      ? tupleCodec(prefixItems.map((item) => read(item)))
      : arrayCodec(read(schema.items, walk.element()));
  if (type !== "object")
    return typeof type === "string" && Object.hasOwn(SIMPLE, type) ? SIMPLE[type] : shared.JSON_VALUE;
  if (!properties) return mapCodec(shared.TEXT, read(schema.additionalProperties, walk.element()), "record");
  return structCodec(
    Object.entries(properties).map(([name, inner]) => {
      const codec = read(inner, walk.field(name));
      return { name, codec: required.includes(name) ? codec : optionalCodec(codec) };
    }),
  );
}

function eitherCodec(all: readonly Codec[]): Codec {
  const [first = shared.NOTHING, ...others] = all.filter(({ type }) => type.kind !== "null");
  const codec = others.every((other) => isDeepStrictEqual(other, first)) ? first : shared.JSON_VALUE;
  return all.some(({ nullable }) => nullable) ? nullableCodec(codec) : codec;
}

/** A library throws for what JSON Schema cannot say, such as a Date. */
function jsonSchemaOf(
  { "~standard": { jsonSchema } }: StandardSchema,
  side: "input" | "output",
): JsonSchema | undefined {
  try {
    return jsonSchema?.[side]({ target: "draft-2020-12" });
  } catch {
    return undefined;
  }
}

export function standardCodec(schema: StandardSchema, walk: Walk): Codec {
  const standard = schema["~standard"];
  const { entry, check } = shared.libraryOf(standard.vendor, walk, (value): Verdict => {
    const result = standard.validate(value);
    if (result instanceof Promise) return { value: result };
    if (!result.issues) return { value: result.value };
    const { message, path = [] } = result.issues[0];
    return {
      issue: shared.issueText(
        message,
        path.map((step) => (step as { key?: unknown }).key ?? step),
      ),
    };
  });
  const [wire, described] = (["input", "output"] as const).map((side) => {
    const json = jsonSchemaOf(schema, side);
    return json && jsonSchemaCodec(json, json, walk);
  });
  const codec = { ...declaredCodec(described ?? shared.UNKNOWN, schema.sparkType, walk), entry: { ...entry, wire } };
  // The parser takes the encoded side, so it can judge a decoded value only if the two are alike.
  return isDeepStrictEqual(wire?.type, described?.type) ? withChecks(codec, check) : codec;
}
