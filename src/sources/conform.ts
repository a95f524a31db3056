import { vectorOf } from "../batch/build.js";
import { nullsOf } from "../batch/nulls.js";
import { rowsOf, valueReader, valuesOf } from "../batch/read.js";
import type { Batch, NumberVector, Vector } from "../batch/vector.js";
import {
  type Codec,
  type CodecField,
  conformsWhole,
  mayBeMissing,
  nullableCodec,
  scalarCodec,
  type StructCodec,
  wireCodec,
} from "../encoders/codec.js";
import { conformerFor, conformIsTrivial, conformKeepsValues } from "../encoders/compile.js";
import type { Relation } from "../plan/relation.js";
import { SparkError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { type Field, NULL, quoteName, type SqlType, STRING, structType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import type { Fault } from "./format.js";

/** How the columns of a source become some fields of a codec. */
export interface Conformance {
  /** Set where the row must be conformed as one value. Otherwise `inputs[i]` gives `fields[i]`. */
  readonly whole?: StructCodec;
  readonly fields: readonly CodecField[];
  readonly inputs: readonly Field[];
  /** The inputs that the source lacks. */
  readonly absent: readonly number[];
  readonly timeZone: string;
}

export function structCodecOf(codec: Codec): StructCodec {
  if (codec.kind === "struct") return codec;
  throw new SparkError("INVALID_SCHEMA.NON_STRUCT_TYPE", "The schema of a source must describe an object or a tuple.");
}

/** The encoded side of a codec. A part that may be anything is text: a CSV cell, or JSON as it was written. */
export const wireOf = (codec: Codec, unknown: "natural" | "json" = "natural"): StructCodec =>
  structCodecOf(wireCodec(codec, nullableCodec(scalarCodec(STRING, unknown))));

/** For each field that the codec reads, the relation's column of that name. */
export function matchFields(
  codec: StructCodec,
  relation: Relation,
  settings: Settings,
): (Field & { column?: number })[] {
  const names = relation.fields.map(({ name }) => name);
  const folded = settings.caseSensitive ? [] : names.map((name) => name.toLowerCase());
  return (conformsWhole(codec) ? wireOf(codec) : codec).fields.map(({ name, codec: member }, position) => {
    const byPosition = codec.form === "tuple" && names.length === codec.fields.length ? position : -1;
    const column = [names.indexOf(name), folded.indexOf(name.toLowerCase()), byPosition].find((index) => index >= 0);
    if (column !== undefined) return { ...relation.fields[column], name, column };
    if (mayBeMissing(member)) return { name, type: NULL, nullable: true };
    throw new SparkError(
      "UNRESOLVED_COLUMN.WITH_SUGGESTION",
      `${relation.description} has no column ${quoteName(name)}. It has ${names.map(quoteName).join(", ")}.`,
      { place: { field: name } },
    );
  });
}

/** Adds to `faults` the rows that do not conform. It may stop at the first, and then only rows before that are good. */
type Conformer<T> = (input: T, faults: Map<number, Fault>, stopsAtFirst: boolean) => Vector[];

function faultOf(error: unknown): Fault {
  if (!(error instanceof SparkError)) throw error;
  return { reason: error.reason, field: error.place.field, condition: error.condition, cause: error.cause };
}

/** With `nullsBadValues`, a nullable field's bad value becomes null. */
export function createConformer(conformance: Conformance, nullsBadValues: boolean): Conformer<Batch> {
  const { whole, fields, inputs, timeZone } = conformance;
  if (!whole) {
    const each = fields.map((member, index) => fieldConformer(member, inputs[index].type, timeZone, nullsBadValues));
    return ({ columns, length }, faults, stopsAtFirst) =>
      each.map((conform, index) => conform(columns[index], length, faults, stopsAtFirst));
  }
  const conform = conformerFor(whole, structType(inputs), "", timeZone);
  const types = inputs.map(({ type }) => type);
  return (batch, faults, stopsAtFirst) => {
    const rows = rowsOf(batch, types);
    const results = conformEach(batch.length, (row) => conform(rows[row]), faults, stopsAtFirst) as (Value[] | null)[];
    return fields.map(({ codec }, index) =>
      vectorOf(
        results.map((row) => (row === null ? null : row[index])),
        codec.type,
      ),
    );
  };
}

function conformEach(
  length: number,
  conform: (row: number) => Value,
  faults: Map<number, Fault>,
  stopsAtFirst: boolean,
): Value[] {
  const values = new Array<Value>(length).fill(null);
  for (let row = 0; row < length; row++) {
    try {
      if (faults.size === 0 || !faults.has(row)) values[row] = conform(row);
      else if (stopsAtFirst) break;
    } catch (error) {
      faults.set(row, faultOf(error));
      if (stopsAtFirst) break;
    }
  }
  return values;
}

/** Whether a value passes, where passing leaves it as it is. */
function passes(conform: (value: Value) => Value, value: Value): boolean {
  try {
    conform(value);
    return true;
  } catch {
    return false;
  }
}

/** The least and the greatest number, or all of them if one is NaN. */
function boundsOf({ data, nulls }: NumberVector): number[] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let row = 0; row < data.length; row++) {
    const value = data[row];
    if (nulls !== null && nulls[row] !== 0) continue;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (value !== value) return [...data];
  }
  return least > greatest ? [] : [least, greatest];
}

/** A test of a whole vector for a codec that only checks values. It looks at as few of them as it can. */
function vectorTest(codec: Codec, from: SqlType, conform: (value: Value) => Value): (vector: Vector) => boolean {
  const isTrivial = conformIsTrivial(codec, from);
  const isRange =
    from.kind !== "boolean" && (codec.checks ?? []).every(({ kind }) => kind === "compare" || kind === "finite");
  let passed: Vector | undefined;
  return (vector) => {
    if (!codec.nullable && nullsOf(vector)?.includes(1)) return false;
    // A vector of numbers holds only safe integers.
    if (isTrivial || (vector.kind === "numbers" && !codec.checks)) return true;
    if (vector.kind === "numbers" && isRange) return boundsOf(vector).every((value) => passes(conform, value));
    const values = vector.kind === "dictionary" ? vector.entries : vector;
    if (values !== passed && !valuesOf(values, from).every((value) => value === null || passes(conform, value)))
      return false;
    passed = values;
    return true;
  };
}

function fieldConformer(
  { name, codec }: CodecField,
  from: SqlType,
  timeZone: string,
  nullsBadValues: boolean,
): (vector: Vector, length: number, faults: Map<number, Fault>, stopsAtFirst: boolean) => Vector {
  const strictly = conformerFor(codec, from, name, timeZone);
  const isGood = conformKeepsValues(codec, from) ? vectorTest(codec, from, strictly) : () => false;
  const leniently = (value: Value): Value => (passes(strictly, value) ? strictly(value) : null);
  const conform = nullsBadValues && codec.nullable ? leniently : strictly;
  return (vector, length, faults, stopsAtFirst) => {
    if (isGood(vector)) return vector;
    const read = valueReader(vector, from);
    return vectorOf(
      conformEach(length, (row) => conform(read(row)), faults, stopsAtFirst),
      codec.type,
    );
  };
}
