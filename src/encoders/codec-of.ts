import { StructType, toFields } from "../types/data-types.js";
import { SparkError } from "../types/errors.js";
import type { SqlType } from "../types/sql-type.js";
import { type Codec, rowCodec } from "./codec.js";
import { Encoder, type EncoderLike } from "./encoder.js";
import { showValue } from "./misfit.js";
import { declaredCodec } from "./schemas/declare.js";
import { effectCodec } from "./schemas/effect.js";
import { ioCodec } from "./schemas/io-ts.js";
import { standardCodec } from "./schemas/standard.js";
import { Walk } from "./schemas/walk.js";
import { zodCodec, zodWithType } from "./schemas/zod.js";
import { zod3Codec, zod3With, type Zod3Schema } from "./schemas/zod3.js";

interface Adapter {
  knows(schema: Readonly<Record<string, Readonly<Record<string, unknown>> | undefined>>): unknown;
  read(schema: never, walk: Walk): Codec;
  /** A copy of the schema that carries a declared Spark type. */
  withType(schema: never, type: SqlType): unknown;
}

const tagged = (schema: object, sparkType: SqlType): unknown =>
  Object.create(schema, { sparkType: { value: sparkType } });

/** Standard Schema comes last, since the others may offer it too. */
const ADAPTERS: readonly Adapter[] = [
  {
    knows: (schema) => schema instanceof Encoder,
    read: ({ codec }: Encoder<unknown>) => codec,
    withType: ({ codec }: Encoder<unknown>, type) => new Encoder(declaredCodec(codec, type, new Walk())),
  },
  { knows: (schema) => schema._zod?.def, read: zodCodec, withType: zodWithType },
  {
    knows: (schema) => schema._def?.typeName,
    read: zod3Codec,
    withType: (schema: Zod3Schema, sparkType) => zod3With(schema, { sparkType }),
  },
  {
    knows: (schema) => schema.ast?.["~effect/Schema"],
    read: effectCodec,
    withType: (schema: { annotate(annotations: object): unknown }, sparkType) => schema.annotate({ sparkType }),
  },
  { knows: (schema) => schema.validate && schema.is && schema.encode, read: ioCodec, withType: tagged },
  { knows: (schema) => schema["~standard"]?.validate, read: standardCodec, withType: tagged },
];

function findAdapter(schema: unknown): Adapter | undefined {
  const isObject = (typeof schema === "object" && schema !== null) || typeof schema === "function";
  return isObject ? ADAPTERS.find((adapter) => adapter.knows(schema as never)) : undefined;
}

export function adapterOf(schema: unknown): Adapter {
  const adapter = findAdapter(schema);
  if (adapter) return adapter;
  const reason = `Expected an Encoder, or a schema of Zod, io-ts, Effect 4 or a Standard Schema library, but got ${showValue(schema)}.`;
  throw new SparkError("ENCODER_NOT_FOUND", reason);
}

export const isEncoderLike = (value: unknown): value is EncoderLike => findAdapter(value) !== undefined;

const codecs = new WeakMap<object, Codec>();

/** The same codec for the same schema, so that a plan can tell that two conversions undo each other. */
export function codecOf(encoder: EncoderLike | StructType): Codec {
  let codec = codecs.get(encoder);
  if (!codec) {
    codec =
      encoder instanceof StructType
        ? rowCodec(toFields(encoder))
        : adapterOf(encoder).read(encoder as never, new Walk());
    codecs.set(encoder, codec);
  }
  return codec;
}
