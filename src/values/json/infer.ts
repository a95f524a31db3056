import {
  arrayType,
  BOOLEAN,
  decimalType,
  DOUBLE,
  field,
  isNumeric,
  LONG,
  MAX_PRECISION,
  NULL,
  type SqlType,
  STRING,
  structType,
  TIMESTAMP,
} from "../../types/sql-type.js";
import { asDecimalType, wholeDigits } from "../decimal-types.js";
import { digitCount } from "../decimal.js";
import { integerOfText, scaledOfText, temporalReader } from "../text-values.js";
import type { JsonOptions } from "./options.js";
import { type Json, JsonArray, type JsonNumber, JsonObject } from "./parse.js";

/** The type that holds any value of either, among those that inference from text gives. */
export function mergeInferred(a: SqlType, b: SqlType): SqlType {
  if (a === b || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (a.kind === b.kind && a.kind !== "decimal") return a;
  if (!isNumeric(a) || !isNumeric(b)) return STRING;
  if (a.kind === "double" || b.kind === "double") return DOUBLE;
  if (a.kind !== "decimal" && b.kind !== "decimal") return LONG;
  const [left, right] = [asDecimalType(a), asDecimalType(b)];
  const scale = Math.max(left.scale, right.scale);
  const precision = Math.max(wholeDigits(left), wholeDigits(right)) + scale;
  return precision > MAX_PRECISION ? DOUBLE : decimalType(precision, scale);
}

/** The narrowest decimal that holds a number, or a double if none does. Nothing for other text. */
export function exactTypeOf(text: string): SqlType | undefined {
  const number = scaledOfText(text);
  if (!number) return undefined;
  const precision = Math.max(digitCount(number.unscaled) - Math.min(number.scale, 0), number.scale);
  return precision > MAX_PRECISION ? DOUBLE : decimalType(precision, Math.max(number.scale, 0));
}

/** Gathers the type of all the values at one place in some JSON records. */
export class JsonShape {
  private scalar: SqlType = NULL;
  private element: JsonShape | undefined;
  private members: Map<string, JsonShape> | undefined;
  private isTimestamp: ((text: string) => unknown) | undefined;

  constructor(private readonly options: JsonOptions) {}

  add(json: Json): void {
    if (json instanceof JsonObject) {
      this.members ??= new Map();
      json.keys.forEach((key, index) => this.member(key).add(json.values[index]));
    } else if (json instanceof JsonArray) {
      this.element ??= new JsonShape(this.options);
      for (const item of json.items) this.element.add(item);
    } else if (json !== null) {
      this.addType(typeof json === "string" ? this.typeOfString(json) : this.typeOfPrimitive(json));
    }
  }

  addType(type: SqlType): void {
    this.scalar = mergeInferred(this.scalar, type);
  }

  member(key: string): JsonShape {
    let shape = (this.members ??= new Map<string, JsonShape>()).get(key);
    if (!shape) this.members.set(key, (shape = new JsonShape(this.options)));
    return shape;
  }

  get memberCount(): number {
    return this.members?.size ?? 0;
  }

  /** With fields in order of name. Nothing where Spark leaves a field out, as it does an empty object. */
  type(): SqlType | undefined {
    const forms = [this.members, this.element, this.scalar.kind !== "null"].filter(Boolean).length;
    if (forms === 0) return this.options.dropFieldIfAllNull ? undefined : STRING;
    if (forms > 1) return STRING;
    if (this.element) {
      const element = this.element.type();
      return element && arrayType(element);
    }
    if (!this.members) return this.scalar;
    const fields = [...this.members.keys()].sort().flatMap((name) => {
      const type = this.member(name).type();
      return type ? [field(name, type)] : [];
    });
    return fields.length > 0 ? structType(fields) : undefined;
  }

  private typeOfString(text: string): SqlType {
    if (text === "") return NULL;
    const exact = this.options.prefersDecimal ? exactTypeOf(text.replaceAll(",", "")) : undefined;
    if (exact?.kind === "decimal") return exact;
    if (!this.options.inferTimestamp) return STRING;
    this.isTimestamp ??= temporalReader(TIMESTAMP, this.options);
    return this.isTimestamp?.(text) === undefined ? STRING : TIMESTAMP;
  }

  private typeOfPrimitive(json: boolean | JsonNumber): SqlType {
    if (this.options.primitivesAsString) return STRING;
    if (typeof json === "boolean") return BOOLEAN;
    if (json.isInteger && (json.text.length < 19 || integerOfText(json.text, LONG) !== undefined)) return LONG;
    return json.isInteger || this.options.prefersDecimal ? (exactTypeOf(json.text) ?? DOUBLE) : DOUBLE;
  }
}
