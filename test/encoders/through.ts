import { rowsOf } from "../../src/batch/read.js";
import { columnsOf } from "../../src/encoders/codec.js";
import { batchDecoder, batchEncoder, conformerFor, decoderFor, encoderFor } from "../../src/encoders/compile.js";
import { codecOf, type EncoderLike } from "../../src/encoders/encoder.js";
import { inferCodec } from "../../src/encoders/infer.js";
import { typeName } from "../../src/types/sql-type.js";

export const typeOf = (schema: EncoderLike): string => typeName(codecOf(schema).type);

/** What `createDataset(values, schema).collect()` does. */
export function stored(schema: EncoderLike, values: readonly unknown[]): unknown[] {
  const [codec, out] = [codecOf(schema), [] as unknown[]];
  batchDecoder(codec)(batchEncoder(codec)(values, 0, values.length), out);
  return out;
}

/** The engine's values for each row's columns. */
export function columns(schema: EncoderLike, values: readonly unknown[]): unknown[][] {
  const codec = codecOf(schema);
  return rowsOf(
    batchEncoder(codec)(values, 0, values.length),
    columnsOf(codec).map(({ type }) => type),
  );
}

/** What `as(schema)` makes of a value, in a column of the type that it has or that `source` gives it. */
export function entered(schema: EncoderLike, value: unknown, source?: EncoderLike): unknown {
  const [codec, from] = [codecOf(schema), source ? codecOf(source) : inferCodec([value])];
  return decoderFor(codec)(conformerFor(codec, from.type)(encoderFor(from)(value)));
}
