export { Encoder, type EncoderLike, type Infer } from "./encoder.js";
