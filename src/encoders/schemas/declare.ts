import { SparkError } from "../../types/errors.js";
import { isFloating, isIntegral, isNumeric, type SqlType, typeName } from "../../types/sql-type.js";
import {
  arrayCodec,
  type Codec,
  mapChildren,
  mapCodec,
  plainCodec,
  type ScalarCodec,
  type ScalarForm,
  structCodec,
} from "../codec.js";
import { subjectOf } from "../misfit.js";
import type { Walk } from "./walk.js";

const TEXT_KINDS = ["string", "date", "timestampNtz", "yearMonth", "dayTime", "calendarInterval"];

/** The form in which the type gives the same JavaScript values as the codec does, if there is one. */
function formFor({ type: own, form }: ScalarCodec, type: SqlType): ScalarForm | undefined {
  if (form === "bigint")
    return type.kind === "long" || (type.kind === "decimal" && type.scale === 0) ? form : undefined;
  if (form === "number" || isFloating(own) || isIntegral(own))
    return type.kind === "long" || type.kind === "decimal" ? "number" : isNumeric(type) ? "natural" : undefined;
  if (form === "text" || (form === "natural" && TEXT_KINDS.includes(own.kind)))
    return type.kind === "decimal" ? "text" : TEXT_KINDS.includes(type.kind) ? "natural" : undefined;
  if (form === "instant" || own.kind === "timestamp")
    return type.kind === "date" ? "instant" : type.kind === "timestamp" ? "natural" : undefined;
  return own.kind === type.kind ? form : undefined;
}

/** Nothing says that a value of an unknown type is a bigint, so one that would need to be is refused. */
function withSafeLongs(codec: Codec): Codec {
  return codec.kind === "scalar" && codec.type.kind === "long"
    ? { ...codec, form: "number" }
    : mapChildren(codec, withSafeLongs);
}

/** The codec of the same JavaScript values, kept in the type that the user declared. */
export function declaredCodec(codec: Codec, type: SqlType | undefined, walk: Walk): Codec {
  if (!type) return codec;
  const retyped = retype(codec, type.kind === "string" ? { kind: "string" } : type, walk);
  if (retyped) return { ...codec, ...retyped, nullable: codec.nullable };
  const reason = `${subjectOf(walk.path)} is declared as ${typeName(type)}, which cannot hold the values of its schema (${typeName(codec.type)}).`;
  throw new SparkError("ENCODER_NOT_FOUND", reason, { place: { field: walk.path } });
}

function retype(codec: Codec, type: SqlType, walk: Walk): Codec | undefined {
  switch (codec.kind) {
    case "scalar": {
      if (codec.type.kind === "object" || codec.form === "json") return withSafeLongs(plainCodec(type, false));
      const form = formFor(codec, type);
      // A wider type would let in fractions, which the schema does not.
      const losesWholeness = isIntegral(codec.type) && codec.form !== "bigint" && !isIntegral(type);
      return (
        form && {
          ...codec,
          type,
          form,
          checks: losesWholeness ? [{ kind: "integer" }, ...(codec.checks ?? [])] : codec.checks,
        }
      );
    }
    case "array":
      return type.kind === "array"
        ? arrayCodec(declaredCodec(codec.element, type.element, walk.element()), codec.form)
        : undefined;
    case "map":
      if (type.kind !== "map") return undefined;
      return mapCodec(
        declaredCodec(codec.key, type.key, walk),
        declaredCodec(codec.value, type.value, walk.element()),
        codec.form,
      );
    case "struct": {
      if (type.kind !== "struct" || codec.union) return undefined;
      const fields = codec.fields.map(({ name, codec: own }) => {
        const declared = type.fields.find((field) => field.name === name)?.type;
        return { name, codec: declaredCodec(own, declared, walk.field(name)) };
      });
      return structCodec(fields, codec.form);
    }
  }
}
