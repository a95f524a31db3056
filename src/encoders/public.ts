export { Encoder, type EncoderLike, type Infer } from "./encoder.js";
export { Encoders, type JsonValue } from "./encoders.js";
export { withSparkType } from "./spark-type.js";
