import { StructType, toFields } from "../types/data-types.js";
import { SparkError } from "../types/errors.js";
import { type Codec, rowCodec } from "./codec.js";
import { Encoder, type EncoderLike } from "./encoder.js";
import { showValue } from "./misfit.js";
import { Walk } from "./schemas/walk.js";
import { zodCodec } from "./schemas/zod.js";

const isObject = (value: unknown): value is object =>
  (typeof value === "object" && value !== null) || typeof value === "function";

function adapterFor(schema: object): ((schema: never, walk: Walk) => Codec) | undefined {
  if ("_zod" in schema) return zodCodec;
  return undefined;
}

export function isEncoderLike(value: unknown): value is EncoderLike {
  return value instanceof Encoder || (isObject(value) && adapterFor(value) !== undefined);
}

const codecs = new WeakMap<object, Codec>();

/** The same codec for the same schema, so that a plan can tell that two conversions undo each other. */
export function codecOf(encoder: EncoderLike | StructType): Codec {
  if (encoder instanceof Encoder) return encoder.codec;
  let codec = codecs.get(encoder);
  if (codec) return codec;
  const adapter = isObject(encoder) ? adapterFor(encoder) : undefined;
  if (encoder instanceof StructType) codec = rowCodec(toFields(encoder));
  else if (adapter) codec = adapter(encoder as never, new Walk());
  else {
    const reason = `Expected an Encoder, or a schema of Zod, io-ts, Effect or a Standard Schema library, but got ${showValue(encoder)}.`;
    throw new SparkError("ENCODER_NOT_FOUND", reason);
  }
  codecs.set(encoder, codec);
  return codec;
}
