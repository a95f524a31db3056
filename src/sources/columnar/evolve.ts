// Files of one table may have been written with different schemas, and a user may ask for yet another.
import type { Vector } from "../../batch/vector.js";
import { SparkError } from "../../types/errors.js";
import {
  arrayType,
  decimalType,
  type Field,
  field,
  isIntegral,
  isNested,
  mapType,
  MAX_PRECISION,
  sameType,
  type SqlType,
  structType,
  typeName,
} from "../../types/sql-type.js";
import type { MapValue, Value } from "../../types/value.js";
import { canCast, caster } from "../../values/cast.js";
import { mapValues } from "./vectors.js";

export interface Evolution {
  readonly caseSensitive: boolean;
  readonly timeZone: string;
  /** Whether any cast is allowed, as in ORC, or only one that loses nothing. */
  readonly castsFreely: boolean;
  /** The condition of the error for a type that cannot be read as another. */
  readonly mismatch: string;
}

/** Finds fields by name. It gives -1 for one that is not there. */
export function fieldFinder(fields: readonly Field[], caseSensitive: boolean): (name: string) => number {
  const fold = (name: string): string => (caseSensitive ? name : name.toLowerCase());
  const exact = new Map(fields.map(({ name }, index) => [name, index]));
  const folded = new Map(fields.map(({ name }, index) => [fold(name), index]));
  return (name) => exact.get(name) ?? folded.get(fold(name)) ?? -1;
}

/** Spark takes anything in a file to be nullable. */
export function asNullable(type: SqlType): SqlType {
  if (type.kind === "array") return arrayType(asNullable(type.element));
  if (type.kind === "map") return mapType(asNullable(type.key), asNullable(type.value));
  if (type.kind === "struct") return structType(nullableFields(type.fields));
  return type.kind === "string" ? { kind: "string" } : type;
}

export const nullableFields = (fields: readonly Field[]): Field[] =>
  fields.map(({ name, type }) => field(name, asNullable(type)));

export function mergeFields(known: readonly Field[], more: readonly Field[], caseSensitive: boolean): Field[] {
  const merged = [...known];
  const find = fieldFinder(known, caseSensitive);
  for (const member of more) {
    const at = find(member.name);
    if (at < 0) merged.push(member);
    else merged[at] = field(known[at].name, mergeTypes(known[at].type, member.type, member.name, caseSensitive));
  }
  return merged;
}

function mergeTypes(a: SqlType, b: SqlType, name: string, caseSensitive: boolean): SqlType {
  const merge = (x: SqlType, y: SqlType): SqlType => mergeTypes(x, y, name, caseSensitive);
  if (a.kind === "struct" && b.kind === "struct") return structType(mergeFields(a.fields, b.fields, caseSensitive));
  if (a.kind === "array" && b.kind === "array") return arrayType(merge(a.element, b.element));
  if (a.kind === "map" && b.kind === "map") return mapType(merge(a.key, b.key), merge(a.value, b.value));
  if (a.kind === "decimal" && b.kind === "decimal" && a.scale === b.scale)
    return decimalType(Math.max(a.precision, b.precision), a.scale);
  if (a.kind === "null") return b;
  if (b.kind === "null" || sameType(a, b)) return a;
  throw new SparkError(
    "CANNOT_MERGE_SCHEMAS",
    `${name} is ${typeName(b)} here, and ${typeName(a)} in an earlier file.`,
  );
}

const DIGITS: Partial<Record<SqlType["kind"], number>> = { byte: 3, short: 5, int: 10, long: 19 };

/** Pairs of types whose values are the same numbers. Spark stores intervals as plain integers. */
const RELABELLED = new Set([
  "int yearMonth",
  "long dayTime",
  "int date",
  "date int",
  "timestamp timestampNtz",
  "timestampNtz timestamp",
  "yearMonth yearMonth",
  "dayTime dayTime",
]);

function isWidening(from: SqlType, to: SqlType): boolean {
  if (to.kind === "decimal") {
    const [digits, scale] =
      from.kind === "decimal" ? [from.precision, from.scale] : [DIGITS[from.kind] ?? MAX_PRECISION + 1, 0];
    return to.scale >= scale && to.precision - to.scale >= digits - scale;
  }
  // Narrower integers are stored as int, so a cast that checks each value is allowed between them.
  if (isIntegral(from) && from.kind !== "long") return isIntegral(to) || to.kind === "double";
  return ["float double", "date timestampNtz", "binary string", "string binary"].includes(`${from.kind} ${to.kind}`);
}

type Convert = (value: Value) => Value;
const same: Convert = (value) => value;

function converter(from: SqlType, to: SqlType, name: string, rules: Evolution): Convert {
  if (sameType(from, to) || RELABELLED.has(`${from.kind} ${to.kind}`)) return same;
  if (from.kind === "null" || to.kind === "null") return () => null;
  const inner = (a: SqlType, b: SqlType, path = name): Convert => {
    const convert = converter(a, b, path, rules);
    return (value) => (value === null ? null : convert(value));
  };
  if (from.kind === "array" && to.kind === "array") {
    const element = inner(from.element, to.element);
    return (list) => (list as Value[]).map(element);
  }
  if (from.kind === "map" && to.kind === "map") {
    const [key, value] = [inner(from.key, to.key), inner(from.value, to.value)];
    return (map) => ({ keys: (map as MapValue).keys.map(key), values: (map as MapValue).values.map(value) });
  }
  if (from.kind === "struct" && to.kind === "struct") {
    const find = fieldFinder(from.fields, rules.caseSensitive);
    const members = to.fields.map((member): Convert => {
      const at = find(member.name);
      if (at < 0) return () => null;
      const convert = inner(from.fields[at].type, member.type, `${name}.${member.name}`);
      return (record) => convert((record as Value[])[at]);
    });
    return (record) => members.map((member) => member(record));
  }
  if (isWidening(from, to) || (rules.castsFreely && !isNested(from) && canCast(from, to, true))) {
    return caster(from, to, { ansi: true, timeZone: rules.timeZone });
  }
  throw new SparkError(
    rules.mismatch,
    `${name} is stored as ${typeName(from)}, which cannot be read as ${typeName(to)}.`,
    { place: { field: name } },
  );
}

/** Turns a file's column into the one that was asked for. It throws if that cannot be done. */
export function columnConverter(from: SqlType, to: Field, rules: Evolution): (vector: Vector) => Vector {
  const convert = converter(from, to.type, to.name, rules);
  return convert === same ? (vector) => vector : (vector) => mapValues(vector, from, to.type, convert);
}
