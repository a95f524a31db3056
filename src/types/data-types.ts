import { internalError, messageOf, SparkError } from "./errors.js";
import * as sql from "./sql-type.js";
import { checkedDecimalType, jsonName, scalarTypeNamed, treeLines } from "./type-text.js";

interface DdlParser {
  readonly type: (text: string) => sql.SqlType;
  readonly schema: (text: string) => readonly sql.Field[];
}

let ddlParser: DdlParser | undefined;

/** The SQL parser stands above this layer, so the entry point hands it down. */
export function useDdlParser(parser: DdlParser): void {
  ddlParser = parser;
}

/**
 * The Spark type of a column. The simple ones are constants, such as {@link StringType}; the others are classes.
 *
 * @example
 * ```ts
 * console.log(new ArrayType(LongType).simpleString()); // array<bigint>
 * ```
 */
export abstract class DataType {
  /** @internal */
  readonly sqlType: sql.SqlType;

  /** @internal */
  constructor(sqlType: sql.SqlType) {
    this.sqlType = sqlType;
  }

  /** Reads what {@link DataType.json} wrote, here or in Spark. */
  static fromJson(json: string): DataType {
    try {
      return fromJsonValue(JSON.parse(json) as TypeJson);
    } catch (cause) {
      throw new SparkError("INVALID_JSON_DATA_TYPE", `The JSON is not a data type: ${messageOf(cause)}`, { cause });
    }
  }

  /** The name that `printSchema` shows, such as `long` or `array`. */
  get typeName(): string {
    return jsonName(this.sqlType);
  }

  /** The type in short, such as `struct<a:int>`. It is never cut short. */
  simpleString(): string {
    return sql.typeName(this.sqlType);
  }

  /** The same as {@link DataType.simpleString}. */
  catalogString(): string {
    return this.simpleString();
  }

  /** The type as SQL spells it, such as `ARRAY<BIGINT>`. */
  sql(): string {
    return sql.typeSql(this.sqlType);
  }

  /** Spark's JSON for the type, as text. */
  json(): string {
    return JSON.stringify(this);
  }

  /** The same as {@link DataType.json}, indented. */
  prettyJson(): string {
    return JSON.stringify(this, null, 2);
  }

  /** Spark's JSON for the type, as a value. */
  toJSON(): unknown {
    return this.typeName;
  }

  /** Whether the two are the same type, with the same names and nullability inside. */
  equals(other: DataType): boolean {
    return this.json() === other.json();
  }

  /** The same as {@link DataType.simpleString}. */
  toString(): string {
    return this.simpleString();
  }
}

/** A data type whose JavaScript values the compiler knows, so that a cast to it is typed. */
export type DataTypeOf<T> = DataType & {
  /** For the compiler alone: it has no value at run time. */
  readonly "~value"?: T;
};

class SimpleType extends DataType {}

const simpleTypes = new Map<string, DataType>();

function simple(type: sql.SqlType): DataType {
  if (!simpleTypes.has(type.kind)) simpleTypes.set(type.kind, new SimpleType(type));
  return simpleTypes.get(type.kind)!;
}

/** `void`: the type of an untyped NULL. */
export const NullType: DataType = simple(sql.NULL);
/** `boolean`. */
export const BooleanType: DataTypeOf<boolean> = simple(sql.BOOLEAN);
/** `tinyint`: 8 bits, a `number`. */
export const ByteType: DataTypeOf<number> = simple(sql.BYTE);
/** `smallint`: 16 bits, a `number`. */
export const ShortType: DataTypeOf<number> = simple(sql.SHORT);
/** `int`: 32 bits, a `number`. */
export const IntegerType: DataTypeOf<number> = simple(sql.INT);
/** `bigint`: 64 bits. A Row gives a `number` while that is exact, and a `bigint` beyond. */
export const LongType: DataTypeOf<number> = simple(sql.LONG);
/** `float`: 32-bit floating point. */
export const FloatType: DataTypeOf<number> = simple(sql.FLOAT);
/** `double`: JavaScript's own `number`. */
export const DoubleType: DataTypeOf<number> = simple(sql.DOUBLE);
/** `string`. */
export const StringType: DataTypeOf<string> = simple(sql.STRING);
/** `binary`: a `Uint8Array`. */
export const BinaryType: DataTypeOf<Uint8Array> = simple(sql.BINARY);
/** `date`: text such as `"2024-02-29"`. */
export const DateType: DataTypeOf<string> = simple(sql.DATE);
/** `timestamp`: an instant, a `Date`. */
export const TimestampType: DataTypeOf<Date> = simple(sql.TIMESTAMP);
/** `timestamp_ntz`: a date and time with no zone, text such as `"2024-02-29T12:00:00"`. */
export const TimestampNTZType: DataTypeOf<string> = simple(sql.TIMESTAMP_NTZ);
/** `interval`: months, days and microseconds together, an ISO 8601 duration. */
export const CalendarIntervalType: DataType = simple(sql.CALENDAR_INTERVAL);

/**
 * `decimal(p,s)`: an exact number, a {@link Decimal}.
 *
 * @example
 * ```ts
 * await spark.range(2).select(col("id").cast(new DecimalType(10, 2))).show();
 * ```
 */
export class DecimalType extends DataType {
  /** Makes the type. */
  constructor(
    /** All digits, 38 at most. */
    readonly precision: number = 10,
    /** The digits after the point. */
    readonly scale: number = 0,
  ) {
    super(checkedDecimalType(precision, scale));
  }
}

/**
 * `char(n)`: a string that a table pads to its length.
 *
 * @example
 * ```ts
 * console.log(new CharType(2).sql()); // CHAR(2)
 * ```
 */
export class CharType extends DataType {
  /** Makes the type. */
  constructor(
    /** The number of characters. */
    readonly length: number,
  ) {
    super(scalarTypeNamed(`char(${length})`));
  }
}

/**
 * `varchar(n)`: a string that a table limits in length.
 *
 * @example
 * ```ts
 * console.log(new VarcharType(40).sql()); // VARCHAR(40)
 * ```
 */
export class VarcharType extends DataType {
  /** Makes the type. */
  constructor(
    /** The most characters. */
    readonly length: number,
  ) {
    super(scalarTypeNamed(`varchar(${length})`));
  }
}

/**
 * `interval year to month`: an ISO 8601 duration such as `"P1Y2M"`.
 *
 * @example
 * ```ts
 * console.log(new YearMonthIntervalType().sql()); // INTERVAL YEAR TO MONTH
 * ```
 */
export class YearMonthIntervalType extends DataType {
  /** Makes the type. */
  constructor(
    /** The largest unit. */
    readonly startField: "year" | "month" = "year",
    /** The smallest unit. */
    readonly endField: "year" | "month" = "month",
  ) {
    super(scalarTypeNamed(`interval ${startField} to ${endField}`));
  }
}

/**
 * `interval day to second`: an ISO 8601 duration such as `"P1DT2H"`.
 *
 * @example
 * ```ts
 * console.log(new DayTimeIntervalType("hour", "minute").sql()); // INTERVAL HOUR TO MINUTE
 * ```
 */
export class DayTimeIntervalType extends DataType {
  /** Makes the type. */
  constructor(
    /** The largest unit. */
    readonly startField: "day" | "hour" | "minute" | "second" = "day",
    /** The smallest unit. */
    readonly endField: "day" | "hour" | "minute" | "second" = "second",
  ) {
    super(scalarTypeNamed(`interval ${startField} to ${endField}`));
  }
}

/**
 * `array<…>`: a JavaScript array.
 *
 * @example
 * ```ts
 * console.log(new ArrayType(StringType).sql()); // ARRAY<STRING>
 * ```
 */
export class ArrayType extends DataType {
  /** Makes the type. */
  constructor(
    /** The type of each element. */
    readonly elementType: DataType,
    /** Whether an element may be null. */
    readonly containsNull: boolean = true,
  ) {
    super(sql.arrayType(toSqlType(elementType), containsNull));
  }

  override toJSON(): unknown {
    return { type: "array", elementType: this.elementType.toJSON(), containsNull: this.containsNull };
  }
}

/**
 * `map<…>`: a JavaScript `Map`.
 *
 * @example
 * ```ts
 * console.log(new MapType(StringType, IntegerType).simpleString()); // map<string,int>
 * ```
 */
export class MapType extends DataType {
  /** Makes the type. */
  constructor(
    /** The type of the keys, which are never null. */
    readonly keyType: DataType,
    /** The type of the values. */
    readonly valueType: DataType,
    /** Whether a value may be null. */
    readonly valueContainsNull: boolean = true,
  ) {
    super(sql.mapType(toSqlType(keyType), toSqlType(valueType), valueContainsNull));
  }

  override toJSON(): unknown {
    const { keyType, valueType, valueContainsNull } = this;
    return { type: "map", keyType: keyType.toJSON(), valueType: valueType.toJSON(), valueContainsNull };
  }
}

/**
 * One field of a {@link StructType}.
 *
 * @example
 * ```ts
 * console.log(new StructField("id", LongType, false).toDDL()); // id BIGINT NOT NULL
 * ```
 */
export class StructField {
  /** Makes the field. */
  constructor(
    /** Any text. */
    readonly name: string,
    /** The type of its values. */
    readonly dataType: DataType,
    /** Whether a value may be null. */
    readonly nullable: boolean = true,
    /** Notes of your own. They are kept in the schema's JSON, and do not pass through queries. */
    readonly metadata: Readonly<Record<string, unknown>> = {},
  ) {}

  /** The field as CREATE TABLE spells it, such as `id BIGINT NOT NULL`. */
  toDDL(): string {
    return `${sql.quoteName(this.name)} ${this.dataType.sql()}${this.nullable ? "" : " NOT NULL"}`;
  }

  /** Spark's JSON for the field, as a value. */
  toJSON(): unknown {
    return { name: this.name, type: this.dataType.toJSON(), nullable: this.nullable, metadata: this.metadata };
  }
}

/**
 * The schema of a Dataset, or the type of a nested struct. It never changes: `add` gives a new one.
 *
 * @example
 * ```ts
 * const schema = new StructType().add("name", StringType).add("age", IntegerType, false);
 * console.log(schema.toDDL()); // name STRING,age INT NOT NULL
 * ```
 */
export class StructType extends DataType implements Iterable<StructField> {
  /** The fields, in order. */
  readonly fields: readonly StructField[];
  private readonly positions: ReadonlyMap<string, number>;

  /** Makes a schema of these fields. */
  constructor(fields: readonly StructField[] = []) {
    super(sql.structType(fields.map(({ name, dataType, nullable }) => sql.field(name, toSqlType(dataType), nullable))));
    this.fields = [...fields];
    this.positions = new Map(fields.map(({ name }, at) => [name, at]));
  }

  /**
   * Reads a list of columns as CREATE TABLE has it, which is what {@link StructType.toDDL} writes.
   * @example
   * ```ts
   * console.log(StructType.fromDDL("id INT NOT NULL, tags ARRAY<STRING>").simpleString()); // struct<id:int,tags:array<string>>
   * ```
   */
  static fromDDL(text: string): StructType {
    if (!ddlParser) throw internalError("The package's entry point has not been loaded.");
    return toStructType(ddlParser.schema(text));
  }

  /** The names of the fields, in order. */
  get fieldNames(): string[] {
    return this.fields.map(({ name }) => name);
  }

  /** The number of fields. */
  get length(): number {
    return this.fields.length;
  }

  /** This schema with one more field at its end. */
  add(field: StructField): StructType;
  /** This schema with one more field at its end. A type that is not nested can be named, as in `"bigint"`. */
  add(name: string, dataType: DataType | string, nullable?: boolean): StructType;
  add(field: StructField | string, dataType: DataType | string = "", nullable = true): StructType {
    if (typeof field !== "string") return new StructType([...this.fields, field]);
    const type = typeof dataType === "string" ? toDataType((ddlParser?.type ?? scalarTypeNamed)(dataType)) : dataType;
    return this.add(new StructField(field, type, nullable));
  }

  /** The position of the field with exactly this name. It is an error if there is none. */
  fieldIndex(name: string): number {
    const index = this.positions.get(name);
    if (index !== undefined) return index;
    const known = this.fieldNames.map(sql.quoteName).join(", ");
    throw new SparkError("FIELD_NOT_FOUND", `No such struct field ${sql.quoteName(name)} in ${known}.`);
  }

  /** The field with this name or position. It is an error if there is none. */
  get(field: string | number): StructField {
    return this.fields[typeof field === "number" ? checkPosition(field, this.length) : this.fieldIndex(field)];
  }

  /** The text that `printSchema` prints, down to `maxDepth` levels. */
  treeString(maxDepth: number = Infinity): string {
    return `${["root", ...treeLines(this.sqlType, maxDepth > 0 ? maxDepth : Infinity)].join("\n")}\n`;
  }

  /** The fields as CREATE TABLE spells them. `read.schema` takes this text. */
  toDDL(): string {
    return this.fields.map((field) => field.toDDL()).join(",");
  }

  override toJSON(): unknown {
    return { type: "struct", fields: this.fields.map((field) => field.toJSON()) };
  }

  /** Goes through the fields in order. */
  [Symbol.iterator](): Iterator<StructField> {
    return this.fields[Symbol.iterator]();
  }
}

/** @internal */
export function checkPosition(index: number, length: number): number {
  if (Number.isInteger(index) && index >= 0 && index < length) return index;
  throw new SparkError("FIELD_NOT_FOUND", `There is no field at position ${index} of ${length}. Positions start at 0.`);
}

/** @internal */
export function toSqlType(type: DataType): sql.SqlType {
  if (type instanceof DataType) return type.sqlType;
  throw new SparkError("UNSUPPORTED_DATATYPE", `Expected a data type, such as StringType, but got ${typeof type}.`);
}

/** @internal */
export const toFields = (schema: StructType): readonly sql.Field[] => (schema.sqlType as sql.RecordType).fields;

/** @internal */
export function toStructType(fields: readonly sql.Field[]): StructType {
  return new StructType(fields.map(({ name, type, nullable }) => new StructField(name, toDataType(type), nullable)));
}

/** @internal */
export function toDataType(type: sql.SqlType): DataType {
  switch (type.kind) {
    case "string":
      return type.bound ? new (type.bound.padded ? CharType : VarcharType)(type.bound.length) : StringType;
    case "decimal":
      return new DecimalType(type.precision, type.scale);
    case "yearMonth":
      return new YearMonthIntervalType(type.start, type.end);
    case "dayTime":
      return new DayTimeIntervalType(type.start, type.end);
    case "array":
      return new ArrayType(toDataType(type.element), type.containsNull);
    case "map":
      return new MapType(toDataType(type.key), toDataType(type.value), type.valueContainsNull);
    case "struct":
      return toStructType(type.fields);
    default:
      return simple(type);
  }
}

type FieldJson = { name: string; type: TypeJson; nullable?: boolean; metadata?: Record<string, unknown> };
type TypeJson =
  | string
  | { type: "array"; elementType: TypeJson; containsNull?: boolean }
  | { type: "map"; keyType: TypeJson; valueType: TypeJson; valueContainsNull?: boolean }
  | { type: "struct"; fields: FieldJson[] };

function fromJsonValue(json: TypeJson): DataType {
  if (typeof json === "string") return toDataType(scalarTypeNamed(json));
  if (json.type === "array") return new ArrayType(fromJsonValue(json.elementType), json.containsNull);
  if (json.type === "map")
    return new MapType(fromJsonValue(json.keyType), fromJsonValue(json.valueType), json.valueContainsNull);
  if (json.fields.some(({ name }) => typeof name !== "string")) throw new Error("a field has no name.");
  return new StructType(json.fields.map((f) => new StructField(f.name, fromJsonValue(f.type), f.nullable, f.metadata)));
}
