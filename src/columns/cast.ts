import { nullableCodec } from "../encoders/codec.js";
import { codecOf, type EncoderLike, type Infer } from "../encoders/encoder.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import { parseDataType } from "../sql/index.js";
import { DataType, type DataTypeOf, type DecimalType, toSqlType } from "../types/data-types.js";
import type { Decimal } from "../types/decimal.js";
import { macroNode, parsedNode, withoutAlias } from "./nodes.js";
import type { Nulls } from "./operator-types.js";
import type { Shown } from "./static-types.js";

/** A type's SQL name, a data type, or an encoder. */
export type CastTarget = string | DataType | EncoderLike;

export type Named<Name extends string> = Name extends
  "tinyint" | "byte" | "smallint" | "short" | "int" | "integer" | "bigint" | "long" | "float" | "real" | "double"
  ? number
  : Name extends "string" | "date" | "timestamp_ntz" | `${"varchar" | "char"}(${string})`
    ? string
    : Name extends "boolean"
      ? boolean
      : Name extends "timestamp" | "timestamp_ltz"
        ? Date
        : Name extends "binary"
          ? Uint8Array
          : Name extends `${"decimal" | "dec" | "numeric"}${"" | `(${string})`}`
            ? Decimal
            : Name extends `array<${infer Element}>`
              ? (Named<Element> | null)[]
              : unknown;

export type Casted<S, To> = Shown<
  | (To extends string
      ? Named<Lowercase<To>>
      : To extends DecimalType
        ? Decimal
        : To extends DataType
          ? To extends DataTypeOf<infer V>
            ? V
            : unknown
          : Infer<To>)
  | Nulls<S>
>;

export function castNode(column: UnresolvedExpr, to: CastTarget, orNull: boolean): UnresolvedExpr {
  const value = withoutAlias(column);
  if (typeof to === "string") return parsedNode(() => ({ kind: "cast", value, to: parseDataType(to), orNull }));
  if (to instanceof DataType) return { kind: "cast", value, to: toSqlType(to), orNull };
  const target = codecOf(to);
  return macroNode("cast", [{ kind: "cast", value, to: target.type, orNull }], ([cast]) => {
    const codec = cast.nullable && !target.nullable ? nullableCodec(target) : target;
    return {
      kind: "convert",
      direction: "conform",
      codec,
      type: codec.type,
      nullable: codec.nullable,
      args: [cast],
      text: cast.text,
      path: cast.text,
    };
  });
}
