import type { SqlType } from "../types/sql-type.js";
import type { Value, Whole } from "../types/value.js";
import { decimalToScientificText, doubleToText, floatToText } from "./number-text.js";

/** A constant as it shows in a column's name. Whoever makes a date, time or nested constant gives it a text. */
export function literalText(value: Value, type: SqlType): string {
  if (value === null) return "NULL";
  if (type.kind === "double") return doubleToText(value as number);
  if (type.kind === "float") return floatToText(value as number);
  if (type.kind === "decimal") return decimalToScientificText(value as Whole, type.scale);
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString("hex").toUpperCase()}'`;
  return typeof value === "object" ? type.kind : String(value);
}
