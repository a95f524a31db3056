import { inspect, isDeepStrictEqual } from "node:util";
import { checkPosition, type StructType } from "./data-types.js";
import { Decimal } from "./decimal.js";
import { SparkError } from "./errors.js";

function plain(value: unknown): unknown {
  if (value instanceof Row) return value.toObject();
  if (Array.isArray(value)) return value.map(plain);
  return value instanceof Map ? new Map([...value].map(([key, item]) => [plain(key), plain(item)])) : value;
}

function jsonValue(value: unknown): unknown {
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))) return String(value);
  if (value instanceof Row || value instanceof Decimal || value instanceof Date) return value.toJSON();
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (Array.isArray(value)) return value.map(jsonValue);
  if (!(value instanceof Map)) return value;
  const entries = [...value].map(([key, item]) => [jsonValue(key), jsonValue(item)]);
  return entries.some(([key]) => typeof key === "object") ? entries : Object.fromEntries(entries);
}

function text(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value) || value instanceof Uint8Array) return `[${Array.from(value, text).join(", ")}]`;
  if (value instanceof Map) return `{${[...value].map(([key, item]) => `${text(key)} -> ${text(item)}`).join(", ")}}`;
  return String(value);
}

/**
 * A row of a DataFrame. Each getter takes a position, from 0, or a field's exact name. The getters that name a type
 * give that type or throw, so they never give null: ask `isNullAt` first.
 *
 * @example
 * ```ts
 * const row = await spark.sql("SELECT 'Ada' AS name, 36 AS age").first();
 * console.log(row.getString("name"), row.getInt(1), row.toObject());
 * ```
 */
export class Row implements Iterable<unknown> {
  /** @internal */
  readonly values: readonly unknown[];
  /** The names and types of the fields. A row made by {@link Row.of} has none. */
  readonly schema: StructType | undefined;

  /** Rows come from a query or {@link Row.of}, not from `new`. */
  constructor(useRowOf: never);
  /** @internal */
  constructor(values: readonly unknown[], schema?: StructType);
  constructor(values: readonly unknown[], schema?: StructType) {
    this.values = values;
    this.schema = schema;
  }

  /** Makes a row that has no schema, so its fields go by position. */
  static of(...values: unknown[]): Row {
    return new Row(values);
  }

  /** Like {@link Row.of}, from an array. With a schema, its fields have names too. */
  static fromSeq(values: Iterable<unknown>, schema?: StructType): Row {
    return new Row([...values], schema);
  }

  /** The number of fields. */
  get length(): number {
    return this.values.length;
  }

  /** The same as {@link Row.length}. */
  get size(): number {
    return this.values.length;
  }

  /** The position of the field with this name. */
  fieldIndex(name: string): number {
    if (this.schema) return this.schema.fieldIndex(name);
    const reason = `This Row has no schema, so ${JSON.stringify(name)} names no field. Use a position.`;
    throw new SparkError("UNSUPPORTED_CALL.FIELD_INDEX", reason);
  }

  /** A field's value, or null. A `bigint` column gives a `number` when that is exact, and a `bigint` otherwise. */
  get(field: number | string): unknown {
    return this.values[typeof field === "string" ? this.fieldIndex(field) : checkPosition(field, this.values.length)];
  }

  /** Like {@link Row.get}, with a type that you vouch for. Nothing is checked. */
  getAs<T = unknown>(field: number | string): T {
    return this.get(field) as T;
  }

  /** Whether the field is null. */
  isNullAt(field: number | string): boolean {
    return this.get(field) == null;
  }

  /** Whether any field is null. */
  anyNull(): boolean {
    return this.values.some((value) => value == null);
  }

  /** A `boolean` field. */
  getBoolean(field: number | string): boolean {
    return this.read(field, "a boolean", (value) => typeof value === "boolean");
  }

  /** A `string` field. */
  getString(field: number | string): string {
    return this.read(field, "a string", (value) => typeof value === "string");
  }

  /** A whole number that fits in 8 bits. */
  getByte(field: number | string): number {
    return this.read(field, "a tinyint", (value) => typeof value === "number" && (value << 24) >> 24 === value);
  }

  /** A whole number that fits in 16 bits. */
  getShort(field: number | string): number {
    return this.read(field, "a smallint", (value) => typeof value === "number" && (value << 16) >> 16 === value);
  }

  /** A whole number that fits in 32 bits. */
  getInt(field: number | string): number {
    return this.read(field, "an int", (value) => typeof value === "number" && (value | 0) === value);
  }

  /** A whole number. Beyond ±(2^53−1) it is an error, never rounded: use {@link Row.getBigInt}. */
  getLong(field: number | string): number {
    const isExact = (value: unknown): boolean =>
      Number.isSafeInteger(typeof value === "bigint" ? Number(value) : value);
    return Number(this.read(field, "a whole number within ±(2^53−1); getBigInt reads larger ones", isExact));
  }

  /** A whole number of any size. */
  getBigInt(field: number | string): bigint {
    const isWhole = (value: unknown): boolean => typeof value === "bigint" || Number.isInteger(value);
    return BigInt(this.read<number | bigint>(field, "a whole number", isWhole));
  }

  /** A `float` field. */
  getFloat(field: number | string): number {
    return this.getDouble(field);
  }

  /** A `double` field, or any other that is a `number`. */
  getDouble(field: number | string): number {
    return this.read(field, "a number", (value) => typeof value === "number");
  }

  /** A `decimal` field. */
  getDecimal(field: number | string): Decimal {
    return this.read(field, "a Decimal", (value) => value instanceof Decimal);
  }

  /** A `date` field, such as `"2024-02-29"`. */
  getDate(field: number | string): string {
    return this.read(field, "a date", (value) => typeof value === "string" && /^[+-]?\d{4,}-\d\d-\d\d$/.test(value));
  }

  /** A `timestamp` field. */
  getTimestamp(field: number | string): Date {
    return this.read(field, "a timestamp", (value) => value instanceof Date);
  }

  /** A `binary` field. */
  getBinary(field: number | string): Uint8Array {
    return this.read(field, "binary", (value) => value instanceof Uint8Array);
  }

  /** An `array` field. You vouch for the type of its elements. */
  getList<T = unknown>(field: number | string): T[] {
    return this.read(field, "an array", Array.isArray);
  }

  /** The same as {@link Row.getList}. */
  getSeq<T = unknown>(field: number | string): T[] {
    return this.getList(field);
  }

  /** A `map` field. You vouch for the types of its keys and values. */
  getMap<K = unknown, V = unknown>(field: number | string): Map<K, V> {
    return this.read(field, "a map", (value) => value instanceof Map);
  }

  /** A `struct` field. */
  getStruct(field: number | string): Row {
    return this.read(field, "a struct", (value) => value instanceof Row);
  }

  /** The values of these fields, by name. */
  getValuesMap<T = unknown>(names: Iterable<string>): Map<string, T> {
    return new Map(Array.from(names, (name) => [name, this.getAs<T>(name)]));
  }

  /** The values in order, in a new array. */
  toSeq(): unknown[] {
    return [...this.values];
  }

  /** The row as a plain object, and so the structs inside it. Without a schema, the names are `_1`, `_2` and so on. */
  toObject(): Record<string, unknown> {
    return this.byName(plain);
  }

  /** What `JSON.stringify` writes. Values that a JSON number would round are strings, and binary is Base64. */
  toJSON(): Record<string, unknown> {
    return this.byName(jsonValue);
  }

  /** The row as JSON text. */
  json(): string {
    return JSON.stringify(this);
  }

  /** The values as text, with a separator between them. */
  mkString(separator?: string): string;
  /** The values as text, with a separator between them and text around them. */
  mkString(start: string, separator: string, end: string): string;
  mkString(first = "", separator?: string, end = ""): string {
    const texts = this.values.map(text);
    return separator === undefined ? texts.join(first) : first + texts.join(separator) + end;
  }

  /** Whether the two have equal values in the same order, whatever their names. */
  equals(other: Row): boolean {
    return other instanceof Row && isDeepStrictEqual(this.values, other.values);
  }

  /** The values as Spark prints them, such as `[Ada,36]`. */
  toString(): string {
    return this.mkString("[", ",", "]");
  }

  /** Goes through the values in order, so a row can be destructured like an array. */
  [Symbol.iterator](): Iterator<unknown> {
    return this.values[Symbol.iterator]();
  }

  /** @internal */
  [inspect.custom](_depth: number, options: object): string {
    return `Row ${inspect(this.schema ? this.byName((value) => value) : this.values, options)}`;
  }

  private byName(convert: (value: unknown) => unknown): Record<string, unknown> {
    const fields = this.schema?.fields;
    return Object.fromEntries(this.values.map((value, at) => [fields?.[at]?.name ?? `_${at + 1}`, convert(value)]));
  }

  private read<T>(field: number | string, expected: string, test: (value: unknown) => boolean): T {
    const value = this.get(field);
    if (test(value)) return value as T;
    const name = JSON.stringify(field);
    if (value == null) throw new SparkError("ROW_VALUE_IS_NULL", `Field ${name} is null. Ask isNullAt() first.`);
    const found = inspect(value, { maxStringLength: 80, breakLength: Infinity });
    throw new SparkError("CANNOT_UP_CAST_DATATYPE", `Field ${name} is ${found}, which is not ${expected}.`);
  }
}
