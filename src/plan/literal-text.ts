import type { EvalMode } from "../types/settings.js";
import { typeSql, type SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import { toText } from "../values/cast.js";

/** A constant as Spark shows it in a column's name. */
export function literalText(value: Value, type: SqlType, mode: EvalMode): string {
  if (value === null) return "NULL";
  if (typeof value === "string") return value;
  if (type.kind === "int" || type.kind === "long") return (value as number | bigint).toString();
  if (type.kind === "object") return "object";
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString("hex").toUpperCase()}'`;
  const text = toText(type, mode)(value) as string;
  switch (type.kind) {
    case "date":
    case "timestamp":
    case "timestampNtz":
    case "calendarInterval":
      return `${typeSql(type)} '${text}'`;
    default:
      return text;
  }
}
