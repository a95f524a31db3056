import { SparkError } from "../types/errors.js";
import type { Codec } from "./codec.js";
import type { EncoderLike } from "./encoder.js";

export function isEncoderLike(value: unknown): value is EncoderLike {
  if ((typeof value !== "object" && typeof value !== "function") || value === null) return false;
  return "codec" in value || "~standard" in value || "ast" in value || ("validate" in value && "is" in value);
}

export function codecOf(encoder: EncoderLike): Codec {
  if ("codec" in encoder) return encoder.codec;
  throw new SparkError("ENCODER_NOT_FOUND", "Expected an Encoder or a schema.");
}
