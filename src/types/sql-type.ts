/** Spark's data types as plain data, so that they can cross to a worker. Users see the classes in `data-types.ts`. */
export type SqlType =
  | { readonly kind: SimpleKind }
  | TextType
  | FixedPointType
  | YearMonthType
  | DayTimeType
  | ListType
  | MappingType
  | RecordType;

/** `object` is no type of Spark's: it is a JavaScript value on its way between users' functions. */
export type SimpleKind =
  | "null"
  | "boolean"
  | "byte"
  | "short"
  | "int"
  | "long"
  | "float"
  | "double"
  | "binary"
  | "date"
  | "timestamp"
  | "timestampNtz"
  | "calendarInterval"
  | "object";

export interface TextType {
  readonly kind: "string";
  /** CHAR(n) or VARCHAR(n). Only a table's declaration or a cast's target has it. */
  readonly bound?: { readonly length: number; readonly padded: boolean };
}
export interface FixedPointType {
  readonly kind: "decimal";
  readonly precision: number;
  readonly scale: number;
}
export type YearMonthUnit = "year" | "month";
export type DayTimeUnit = "day" | "hour" | "minute" | "second";
export interface YearMonthType {
  readonly kind: "yearMonth";
  readonly start: YearMonthUnit;
  readonly end: YearMonthUnit;
}
export interface DayTimeType {
  readonly kind: "dayTime";
  readonly start: DayTimeUnit;
  readonly end: DayTimeUnit;
}
export interface ListType {
  readonly kind: "array";
  readonly element: SqlType;
  readonly containsNull: boolean;
}
export interface MappingType {
  readonly kind: "map";
  readonly key: SqlType;
  readonly value: SqlType;
  readonly valueContainsNull: boolean;
}
export interface RecordType {
  readonly kind: "struct";
  readonly fields: readonly Field[];
}
export interface Field {
  readonly name: string;
  readonly type: SqlType;
  readonly nullable: boolean;
}

export const NULL = { kind: "null" } as const;
export const BOOLEAN = { kind: "boolean" } as const;
export const BYTE = { kind: "byte" } as const;
export const SHORT = { kind: "short" } as const;
export const INT = { kind: "int" } as const;
export const LONG = { kind: "long" } as const;
export const FLOAT = { kind: "float" } as const;
export const DOUBLE = { kind: "double" } as const;
export const STRING = { kind: "string" } as const;
export const BINARY = { kind: "binary" } as const;
export const DATE = { kind: "date" } as const;
export const TIMESTAMP = { kind: "timestamp" } as const;
export const TIMESTAMP_NTZ = { kind: "timestampNtz" } as const;
export const CALENDAR_INTERVAL = { kind: "calendarInterval" } as const;
export const OBJECT = { kind: "object" } as const;
export const YEAR_MONTH = { kind: "yearMonth", start: "year", end: "month" } as const;
export const DAY_TIME = { kind: "dayTime", start: "day", end: "second" } as const;

export const MAX_PRECISION = 38;

export const decimalType = (precision: number, scale: number): FixedPointType => ({
  kind: "decimal",
  precision,
  scale,
});
export const arrayType = (element: SqlType, containsNull = true): ListType => ({
  kind: "array",
  element,
  containsNull,
});
export const structType = (fields: readonly Field[]): RecordType => ({ kind: "struct", fields });
export const field = (name: string, type: SqlType, nullable = true): Field => ({ name, type, nullable });
export function mapType(key: SqlType, value: SqlType, valueContainsNull = true): MappingType {
  return { kind: "map", key, value, valueContainsNull };
}

export const isIntegral = ({ kind }: SqlType): boolean =>
  kind === "int" || kind === "long" || kind === "short" || kind === "byte";
export const isFloating = ({ kind }: SqlType): boolean => kind === "double" || kind === "float";
export const isNumeric = (type: SqlType): boolean => isIntegral(type) || isFloating(type) || type.kind === "decimal";
export const isDatetime = ({ kind }: SqlType): boolean =>
  kind === "date" || kind === "timestamp" || kind === "timestampNtz";
export const isNested = ({ kind }: SqlType): boolean => kind === "array" || kind === "map" || kind === "struct";

/** Whether values of the type are held as `Whole`: a number while that is exact, and a bigint beyond. */
export function isWhole({ kind }: SqlType): boolean {
  return kind === "long" || kind === "decimal" || kind === "timestamp" || kind === "timestampNtz" || kind === "dayTime";
}

/** Whether the type, or any type inside it, passes the test. */
export function containsType(type: SqlType, test: (type: SqlType) => boolean): boolean {
  if (test(type)) return true;
  if (type.kind === "array") return containsType(type.element, test);
  if (type.kind === "map") return containsType(type.key, test) || containsType(type.value, test);
  return type.kind === "struct" && type.fields.some((member) => containsType(member.type, test));
}

/** Equality that ignores nullability, as Spark's `sameType` does. */
export const sameType = (a: SqlType, b: SqlType): boolean => a === b || typeName(a) === typeName(b);

const SIMPLE_NAMES: Partial<Record<SimpleKind, string>> = {
  null: "void",
  byte: "tinyint",
  short: "smallint",
  long: "bigint",
  timestampNtz: "timestamp_ntz",
  calendarInterval: "interval",
};

/** Spark's `simpleString`, such as `array<bigint>`, never cut short. */
export function typeName(type: SqlType): string {
  switch (type.kind) {
    case "string":
      return type.bound ? `${type.bound.padded ? "char" : "varchar"}(${type.bound.length})` : "string";
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "yearMonth":
    case "dayTime":
      return type.start === type.end ? `interval ${type.start}` : `interval ${type.start} to ${type.end}`;
    case "array":
      return `array<${typeName(type.element)}>`;
    case "map":
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((member) => `${member.name}:${typeName(member.type)}`).join(",")}>`;
    default:
      return SIMPLE_NAMES[type.kind] ?? type.kind;
  }
}

/** A name as SQL needs it: in backticks unless it is a plain word. */
export function quoteName(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** The type as SQL spells it, such as `ARRAY<BIGINT>`. */
export function typeSql(type: SqlType): string {
  if (type.kind === "array") return `ARRAY<${typeSql(type.element)}>`;
  if (type.kind === "map") return `MAP<${typeSql(type.key)}, ${typeSql(type.value)}>`;
  if (type.kind !== "struct") return typeName(type).toUpperCase();
  const members = type.fields.map(
    (member) => `${quoteName(member.name)}: ${typeSql(member.type)}${member.nullable ? "" : " NOT NULL"}`,
  );
  return `STRUCT<${members.join(", ")}>`;
}
