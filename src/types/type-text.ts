import { SparkError } from "./errors.js";
import {
  type DayTimeUnit,
  decimalType,
  type FixedPointType,
  MAX_PRECISION,
  type SimpleKind,
  type SqlType,
  typeName,
  type YearMonthUnit,
} from "./sql-type.js";

const JSON_NAMES: Partial<Record<SqlType["kind"], string>> = {
  byte: "byte",
  short: "short",
  int: "integer",
  long: "long",
  array: "array",
  map: "map",
  struct: "struct",
};

/** Spark's `typeName`, which its JSON and its schema trees use: `long`, not `bigint`. */
export const jsonName = (type: SqlType): string => JSON_NAMES[type.kind] ?? typeName(type);

const KINDS_BY_NAME: ReadonlyMap<string, SimpleKind | "string"> = new Map([
  ...(
    ["boolean", "byte", "short", "int", "long", "float", "double", "string", "binary", "date", "timestamp"] as const
  ).map((kind) => [kind, kind] as const),
  ["tinyint", "byte"],
  ["smallint", "short"],
  ["integer", "int"],
  ["bigint", "long"],
  ["void", "null"],
  ["timestamp_ntz", "timestampNtz"],
  ["interval", "calendarInterval"],
]);

export function checkedDecimalType(precision: number, scale: number): FixedPointType {
  if (precision > MAX_PRECISION) {
    const reason = `Decimal precision ${precision} exceeds max precision ${MAX_PRECISION}.`;
    throw new SparkError("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", reason);
  }
  if (!Number.isInteger(precision) || !Number.isInteger(scale) || precision < 1 || scale < 0 || scale > precision) {
    const reason = `decimal(${precision},${scale}) needs a precision of 1 or more, and a scale from 0 up to the precision.`;
    throw new SparkError("UNSUPPORTED_DATATYPE", reason);
  }
  return decimalType(precision, scale);
}

/** The type that is not nested and has this name in SQL or in Spark's JSON. */
export function scalarTypeNamed(text: string): SqlType {
  const name = text.trim().toLowerCase();
  const kind = KINDS_BY_NAME.get(name);
  if (kind) return { kind };
  const decimal = /^decimal(?:\( *(\d+) *(?:, *(\d+) *)?\))?$/.exec(name);
  if (decimal) return checkedDecimalType(Number(decimal[1] ?? 10), Number(decimal[2] ?? 0));
  const bounded = /^(var)?char\((\d+)\)$/.exec(name);
  if (bounded) return { kind: "string", bound: { length: Number(bounded[2]), padded: !bounded[1] } };
  const [, first, last = first] = /^interval (\w+)(?: to (\w+))?$/.exec(name) ?? [];
  const spans = (...units: string[]): boolean => units.includes(first) && units.indexOf(last) >= units.indexOf(first);
  if (spans("year", "month")) return { kind: "yearMonth", start: first as YearMonthUnit, end: last as YearMonthUnit };
  if (spans("day", "hour", "minute", "second"))
    return { kind: "dayTime", start: first as DayTimeUnit, end: last as DayTimeUnit };
  throw new SparkError("UNSUPPORTED_DATATYPE", `Unsupported data type ${JSON.stringify(text)}.`);
}

/** The lines that `printSchema` shows for what lies inside a type. */
export function treeLines(type: SqlType, depth: number, prefix = " |"): string[] {
  if (depth <= 0) return [];
  const branch = (name: string, inner: SqlType, note = ""): string[] => [
    `${prefix}-- ${name}: ${jsonName(inner)}${note}`,
    ...treeLines(inner, depth - 1, `${prefix}    |`),
  ];
  switch (type.kind) {
    case "struct":
      return type.fields.flatMap((member) => branch(member.name, member.type, ` (nullable = ${member.nullable})`));
    case "array":
      return branch("element", type.element, ` (containsNull = ${type.containsNull})`);
    case "map":
      return [
        ...branch("key", type.key),
        ...branch("value", type.value, ` (valueContainsNull = ${type.valueContainsNull})`),
      ];
    default:
      return [];
  }
}
