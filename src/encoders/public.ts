export { Encoder, type EncoderLike, type Infer } from "./encoder.js";
export { Encoders, type JsonValue } from "./encoders.js";
