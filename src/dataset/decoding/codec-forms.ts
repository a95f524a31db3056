import {
  arrayCodec,
  type Codec,
  isOpaque,
  mapCodec,
  nullableCodec,
  scalarCodec,
  structCodec,
} from "../../encoders/codec.js";
import { sameType, type SqlType } from "../../types/sql-type.js";

export function withNulls(codec: Codec, nullable: boolean): Codec {
  return nullable && !codec.nullable ? nullableCodec(codec) : codec;
}

/** What a function makes of an optional value is null when it is missing, never undefined. */
export const computedFrom = (codec: Codec): Codec => (codec.absent ? nullableCodec(codec) : codec);

function numberForm(type: SqlType, like: Codec | undefined): Codec {
  const form = like?.kind === "scalar" ? like.form : undefined;
  if (type.kind === "long") return scalarCodec(type, form === "bigint" ? form : "number");
  if (form === "bigint") return scalarCodec(type, type.kind === "decimal" && type.scale === 0 ? form : "number");
  if (form === "text") return scalarCodec(type, form);
  return scalarCodec(type, form === undefined || isDecimal(like) ? "natural" : "number");
}

export const isDecimal = (codec: Codec | undefined): boolean =>
  codec?.kind === "scalar" && codec.type.kind === "decimal" && codec.form === "natural";

export const isBigint = (codec: Codec | undefined): boolean => codec?.kind === "scalar" && codec.form === "bigint";

/**
 * The codec of a type in a typed Dataset, where a struct is an object and a `bigint` a number. As far as `like` has
 * the same build, its JavaScript types are kept.
 */
export function codecFor(type: SqlType, like?: Codec): Codec {
  if (like && isOpaque(like) && sameType(like.type, type)) return like;
  switch (type.kind) {
    case "long":
    case "decimal":
      return numberForm(type, like);
    case "date":
      return scalarCodec(type, like?.kind === "scalar" && like.form === "instant" ? "instant" : "natural");
    case "array": {
      const array = like?.kind === "array" ? like : undefined;
      return arrayCodec(memberCodec(type.element, type.containsNull, array?.element), array?.form);
    }
    case "map": {
      const map = like?.kind === "map" ? like : undefined;
      return mapCodec(
        codecFor(type.key, map?.key),
        memberCodec(type.value, type.valueContainsNull, map?.value),
        map?.form,
      );
    }
    case "struct": {
      const struct = like?.kind === "struct" && like.fields.length === type.fields.length ? like : undefined;
      const fields = type.fields.map((field, index) => ({
        name: field.name,
        codec: memberCodec(field.type, field.nullable, struct?.fields[index].codec),
      }));
      return structCodec(fields, struct?.form);
    }
    default:
      return scalarCodec(type);
  }
}

/** As `codecFor`, for a value that is passed on, and so stays undefined where it was. */
export function memberCodec(type: SqlType, nullable: boolean, like: Codec | undefined): Codec {
  if (like?.type === type) return withNulls(like, nullable);
  const codec = withNulls(codecFor(type, like), nullable);
  return like?.absent ? { ...codec, nullable: true, absent: like.absent } : codec;
}
