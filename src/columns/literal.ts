import { encoderFor } from "../encoders/compile.js";
import { inferCodec } from "../encoders/infer.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import { Decimal } from "../types/decimal.js";
import { SparkError } from "../types/errors.js";
import { BOOLEAN, decimalType, DOUBLE, INT, LONG, NULL, type SqlType, STRING } from "../types/sql-type.js";
import { type Codec, scalarCodec } from "../encoders/codec.js";
import { Column } from "./column.js";
import { declaredType } from "./declared-codecs.js";
import { SortOrder } from "./sort-order.js";

function numberType(value: number): SqlType {
  if (!Number.isSafeInteger(value) || Object.is(value, -0)) return DOUBLE;
  return value === (value | 0) ? INT : LONG;
}

function codecOfConstant(value: unknown): Codec {
  if (value instanceof Decimal) return scalarCodec(decimalType(Math.max(value.precision, value.scale), value.scale));
  if (typeof value === "function" || value instanceof SortOrder) {
    throw new SparkError(
      "UNSUPPORTED_FEATURE.LITERAL_TYPE",
      "A function or a sort order cannot stand where a Column or a constant does.",
    );
  }
  // Inside a struct an array is never taken for a row.
  const holder = inferCodec([{ value }], { rule: "array" });
  return holder.kind === "struct" ? holder.fields[0].codec : holder;
}

/** A Column's expression, or a plain value as a constant. */
export function toNode(value: unknown): UnresolvedExpr {
  if (value instanceof Column) return value.node;
  if (value === null || value === undefined) return { kind: "literal", value: null, type: NULL };
  if (typeof value === "string") return { kind: "literal", value, type: STRING };
  if (typeof value === "boolean") return { kind: "literal", value, type: BOOLEAN };
  if (typeof value === "number") return { kind: "literal", value, type: numberType(value) };
  const codec = codecOfConstant(value);
  return { kind: "literal", value: encoderFor(codec, "the constant")(value), type: declaredType(codec) };
}
