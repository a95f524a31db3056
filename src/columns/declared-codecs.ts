import type { Codec } from "../encoders/codec.js";
import type { SqlType } from "../types/sql-type.js";

const codecs = new WeakMap<SqlType, Codec>();

/**
 * A copy of the codec's type that remembers it. A plan has no place for how a constant or a source's column decodes,
 * and needs none to run, but it keeps type objects as they are.
 */
export function declaredType(codec: Codec, type: SqlType = codec.type): SqlType {
  const copy = { ...type };
  codecs.set(copy, codec);
  return copy;
}

export const declaredCodec = (type: SqlType): Codec | undefined => codecs.get(type);
