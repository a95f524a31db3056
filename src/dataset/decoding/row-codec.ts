import {
  type Codec,
  nullableCodec,
  rowCodec,
  spreadsToColumns,
  structCodec,
  tupleCodec,
} from "../../encoders/codec.js";
import { columnRef, type Expr } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { SparkError } from "../../types/errors.js";
import { OBJECT, quoteName } from "../../types/sql-type.js";
import type { Query } from "../query.js";
import { columnCodecs } from "./column-codecs.js";

function refuseRepeats(plan: Plan): void {
  const seen = new Set<string>();
  const repeated = plan.output.find(({ name }) => seen.has(name) || !seen.add(name));
  if (!repeated) return;
  throw new SparkError(
    "COLUMN_ALREADY_EXISTS",
    `Two columns are named ${quoteName(repeated.name)}, and an object can hold only one. Rename or drop one, or use joinWith() or toDF().`,
  );
}

/** The codec of the query's rows, given its analyzed `plan`. */
export function codecOfRows({ layout: { current: layout } }: Query, plan: Plan): Codec {
  if (layout === "row") return rowCodec(plan.output);
  const columns = columnCodecs(plan);
  if (layout === "tuple") return tupleCodec(columns.map(({ codec }) => codec));
  if (layout === "value")
    return spreadsToColumns(columns[0].codec) ? nullableCodec(columns[0].codec) : columns[0].codec;
  refuseRepeats(plan);
  return layout === "object" ? structCodec(columns) : { ...layout, ...structCodec(columns, layout.form) };
}

/** A row of the plan's columns as a JavaScript value. */
export function decodedRow(codec: Codec, plan: Plan): Expr {
  const args = plan.output.map(columnRef);
  const decoding = {
    kind: "convert",
    direction: "decode",
    codec,
    args,
    type: OBJECT,
    nullable: codec.nullable,
    text: "row",
  } as const;
  return spreadsToColumns(codec)
    ? { ...decoding, fields: args.map((_, index) => index) }
    : { ...decoding, path: plan.output[0].name };
}
