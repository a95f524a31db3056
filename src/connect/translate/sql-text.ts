// Constants, names and types as SQL text.
import { Decimal } from "../../types/decimal.js";
import { internalError } from "../../types/errors.js";
import { containsType, type SqlType, typeName } from "../../types/sql-type.js";
import type { CalendarIntervalValue, MapValue, Value, Whole } from "../../types/value.js";
import { toText } from "../../values/cast.js";

const IN_UTC = { ansi: true, timeZone: "UTC" };
const SUFFIXES = { byte: "Y", short: "S", int: "", long: "L" };

/** Spark holds such a value as bytes that only JavaScript can read. */
export const isOpaque = (type: SqlType): boolean => containsType(type, ({ kind }) => kind === "object");

export const nameSql = (name: string): string => `\`${name.replaceAll("`", "``")}\``;

/** `$` is escaped too, since the server replaces `${name}` anywhere in SQL text. */
export function stringSql(text: string): string {
  const escaped = text.replace(/['\\$\p{Cc}]/gu, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `'${escaped}'`;
}

/** The type with all of its members nullable, so that any value of it can be cast to it. */
export function typeText(type: SqlType): string {
  if (isOpaque(type)) return "BINARY";
  switch (type.kind) {
    case "string":
      return "STRING";
    case "timestamp":
      return "TIMESTAMP_LTZ";
    case "array":
      return `ARRAY<${typeText(type.element)}>`;
    case "map":
      return `MAP<${typeText(type.key)}, ${typeText(type.value)}>`;
    case "struct":
      return `STRUCT<${type.fields.map(({ name, type }) => `${nameSql(name)}: ${typeText(type)}`).join(", ")} >`;
    default:
      return typeName(type).toUpperCase();
  }
}

const listSql = (values: readonly Value[], type: SqlType): string[] => values.map((value) => literalSql(value, type));

export function literalSql(value: Value, type: SqlType): string {
  const cast = (sql: string): string => `CAST(${sql} AS ${typeText(type)})`;
  if (value === null) return type.kind === "null" ? "NULL" : cast("NULL");
  const text = (): string => toText(type, IN_UTC)(value);
  switch (type.kind) {
    case "boolean":
      return String(value as boolean);
    case "byte":
    case "short":
    case "int":
    case "long":
      return `${value as Whole}${SUFFIXES[type.kind]}`;
    case "float":
    case "double":
      return type.kind === "double" && Number.isFinite(value) && !Object.is(value, -0)
        ? `${value as number}D`
        : cast(`'${text()}'`);
    case "decimal": {
      const digits = new Decimal(BigInt(value as Whole), type.scale).toString();
      const precision = Math.max(digits.replace(/^-?0*\.?0*|\./g, "").length, type.scale, 1);
      return precision === type.precision ? `${digits}BD` : cast(`${digits}BD`);
    }
    case "string":
      return stringSql(value as string);
    case "binary":
      return `X'${Buffer.from(value as Uint8Array).toString("hex")}'`;
    case "date":
      return `DATE'${text()}'`;
    case "timestamp":
      return `TIMESTAMP_LTZ'${text()}Z'`;
    case "timestampNtz":
      return `TIMESTAMP_NTZ'${text()}'`;
    case "yearMonth":
    case "dayTime":
      return text();
    case "calendarInterval": {
      const { months, days, micros } = value as CalendarIntervalValue;
      return `make_interval(0, ${months}, 0, ${days}, 0, 0, ${new Decimal(BigInt(micros), 6).toString()}BD)`;
    }
    case "array": {
      const items = listSql(value as Value[], type.element);
      return items.length > 0 || type.element.kind === "null" ? `array(${items.join(", ")})` : cast("array()");
    }
    case "map": {
      const { keys, values } = value as MapValue;
      const pairs = listSql(keys, type.key).map((key, at) => `${key}, ${literalSql(values[at], type.value)}`);
      return pairs.length > 0 ? `map(${pairs.join(", ")})` : cast("map()");
    }
    case "struct": {
      const members = type.fields.map(
        (field, at) => `${stringSql(field.name)}, ${literalSql((value as Value[])[at], field.type)}`,
      );
      return members.length > 0 ? `named_struct(${members.join(", ")})` : "struct()";
    }
    default:
      throw internalError(`A constant of the type ${type.kind} has no SQL.`);
  }
}
