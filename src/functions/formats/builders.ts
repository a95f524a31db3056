// In TypeScript, these functions take options as an object, and a schema as a type or an encoder too.
import { Column } from "../../columns/column.js";
import { toNode } from "../../columns/literal.js";
import { callNode, macroNode } from "../../columns/nodes.js";
import type { Needs, Nulls } from "../../columns/operator-types.js";
import { columnNode } from "../../columns/references.js";
import type { Held, UseOf } from "../../columns/static-types.js";
import { type Codec, nullableCodec, scalarCodec, wireCodec } from "../../encoders/codec.js";
import { codecOf, type EncoderLike, type Infer } from "../../encoders/encoder.js";
import type { Call } from "../../plan/expression.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import { DataType } from "../../types/data-types.js";
import { typeSql } from "../../types/sql-type.js";
import { withNullableMembers } from "../../values/coercion.js";
import { JSON_TEXT } from "../../values/json/index.js";
import type { Defined } from "../signatures.js";

/** Spark's options for the format, by their names in any letter case. */
type FormatOptions = Readonly<Record<string, string | number | boolean | undefined>>;

/** A column, or its name. */
type Input = string | Held;
type TextInput<X> = Needs<X, string, "This function takes text here. Use cast(), or another column.">;

/** The signature of `fromJson` and `fromCsv`. */
export interface ParsingFunction extends Defined {
  /** Takes the schema as DDL, a data type or a constant column. The result is untyped. */
  <X extends Input>(
    text: TextInput<X>,
    schema: string | DataType | Held,
    options?: FormatOptions,
  ): Column<unknown, UseOf<X>>;
  /** Takes the schema as an encoder. Text that does not fit it is an error, and blank text gives null. */
  <X extends Input, E extends EncoderLike>(
    text: TextInput<X>,
    schema: E,
    options?: FormatOptions,
  ): Column<Infer<E> | null, UseOf<X>>;
}

/** The signature of `toJson`, and of `toCsv`, which adds `Empty`. */
export interface WritingFunction<Empty> extends Defined {
  /** Takes a column or its name. */
  <X extends Input>(
    value: X,
    options?: FormatOptions,
  ): Column<string | Empty | (X extends string ? null : Nulls<X>), UseOf<X>>;
}

/** The signature of `schemaOfJson` and `schemaOfCsv`. */
export interface InferringFunction extends Defined {
  /** Takes the sample itself, or a constant column. */
  (sample: string | Held, options?: FormatOptions): Column<string, never>;
}

function optionNodes(options: FormatOptions = {}): UnresolvedExpr[] {
  const texts = Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : [name, String(value)]));
  return texts.length === 0 ? [] : [callNode("map", ...texts.map(toNode))];
}

function withBuilder<F extends Defined>({ definition }: Defined, build: (...args: never[]) => UnresolvedExpr): F {
  return Object.assign((...args: never[]) => new Column(build(...args)), { definition }) as Defined as F;
}

/** Reads the codec's encoded side strictly, and then checks it as `as` does. */
function typedParsing(name: string, text: UnresolvedExpr, target: Codec, options: FormatOptions): UnresolvedExpr {
  const anything = name === "from_json" ? scalarCodec(JSON_TEXT, "json") : scalarCodec({ kind: "string" });
  const wire = withNullableMembers(wireCodec(target, nullableCodec(anything)).type);
  const others = Object.entries(options).filter(([option]) => option.toLowerCase() !== "mode");
  const strict = optionNodes({ ...Object.fromEntries(others), mode: "FAILFAST" });
  const codec = nullableCodec(target);
  return macroNode(name, [callNode(name, text, toNode(typeSql(wire)), ...strict)], ([parsed], { settings }) => {
    const call = parsed as Call;
    // DDL cannot say which strings hold JSON, or which structs are tuples.
    const args = [{ ...call, type: wire, options: { ...(call.options as object), typed: true } }];
    const { timeZone } = settings;
    return {
      kind: "convert",
      direction: "conform",
      codec,
      type: codec.type,
      nullable: true,
      args,
      text: call.text,
      timeZone,
    };
  });
}

export function parsing(builtin: Defined): ParsingFunction {
  const { name } = builtin.definition;
  return withBuilder(
    builtin,
    (text: unknown, schema: string | DataType | Column | EncoderLike, options?: FormatOptions) => {
      const given = schema instanceof DataType ? schema.sql() : schema;
      if (typeof given !== "string" && !(given instanceof Column)) {
        return typedParsing(name, columnNode(text), codecOf(given), options ?? {});
      }
      return callNode(name, columnNode(text), toNode(given), ...optionNodes(options));
    },
  );
}

export function writing<Empty = never>(builtin: Defined): WritingFunction<Empty> {
  return withBuilder(builtin, (value: unknown, options?: FormatOptions) =>
    callNode(builtin.definition.name, columnNode(value), ...optionNodes(options)),
  );
}

export function inferring(builtin: Defined): InferringFunction {
  return withBuilder(builtin, (sample: unknown, options?: FormatOptions) =>
    callNode(builtin.definition.name, toNode(sample), ...optionNodes(options)),
  );
}
