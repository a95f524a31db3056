import { type StructType } from "../types/data-types.js";
import type { Decimal } from "../types/decimal.js";
import type { Row } from "../types/row.js";
import * as T from "../types/sql-type.js";
import { checkedDecimalType } from "../types/type-text.js";
import { arrayCodec, nullableCodec, optionalCodec, scalarCodec, structCodec, tupleCodec } from "./codec.js";
import { codecOf } from "./codec-of.js";
import { Encoder, type EncoderLike, type Infer } from "./encoder.js";
import { keyedCodec } from "./schemas/combine.js";
import { BIG_LONG, CLONED, JSON_VALUE, SAFE_LONG, Walk } from "./schemas/walk.js";

/** A value that JSON can hold. */
export type JsonValue = null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };

const natural = <Value>(type: T.SqlType): Encoder<Value> => new Encoder(scalarCodec(type));
const cloned = nullableCodec(CLONED);

/**
 * Encoders for each of Spark's types, for programs that use no schema library or need a type that theirs lacks. Those
 * that take other encoders take any library's schemas too.
 *
 * @example
 * ```ts
 * const Sale = Encoders.struct({ item: Encoders.string, price: Encoders.decimal(10, 2), note: z.string().nullable() });
 * await spark.createDataset([{ item: "flint", price: new Decimal("1.50"), note: null }], Sale).show();
 * ```
 */
export const Encoders = {
  /** `boolean`. */
  boolean: natural<boolean>(T.BOOLEAN),
  /** `tinyint`: a whole number from −128 to 127. */
  byte: natural<number>(T.BYTE),
  /** `smallint`: a whole number of 16 bits. */
  short: natural<number>(T.SHORT),
  /** `int`: a whole number of 32 bits. */
  int: natural<number>(T.INT),
  /** `bigint` as a `number`. Beyond ±(2^53−1) it is an error, never rounded. */
  long: new Encoder<number>(SAFE_LONG),
  /** `bigint` as a `bigint`, with all 64 bits. */
  bigint: new Encoder<bigint>(BIG_LONG),
  /** `float`: a number rounded to 32 bits. */
  float: natural<number>(T.FLOAT),
  /** `double`: any number, NaN and the infinities too. */
  double: natural<number>(T.DOUBLE),
  /** `string`. */
  string: natural<string>(T.STRING),
  /** `binary`. */
  binary: natural<Uint8Array>(T.BINARY),
  /** `date`, such as `"2024-02-29"`. */
  date: natural<string>(T.DATE),
  /** `timestamp`. A `Date` has milliseconds, and the engine keeps microseconds. */
  timestamp: natural<Date>(T.TIMESTAMP),
  /** `timestamp_ntz`, such as `"2024-02-29T12:00:00.000001"`. */
  timestampNtz: natural<string>(T.TIMESTAMP_NTZ),
  /** `interval year to month`, such as `"P1Y2M"`. */
  period: natural<string>(T.YEAR_MONTH),
  /** `interval day to second`, such as `"P1DT2H"`. */
  duration: natural<string>(T.DAY_TIME),
  /** Any JSON value, kept as its text in a `string` column. */
  json: new Encoder<JsonValue>(JSON_VALUE),
  /** Whatever `structuredClone` copies, kept in a `binary` column, like Spark's Kryo encoder. */
  object: new Encoder<unknown>(cloned),

  /** {@link Encoders.object} for a type that you vouch for. Class instances come back as plain objects. */
  objectOf: <Value>(): Encoder<Value> => new Encoder(cloned),

  /** `decimal(precision, scale)`. Further digits after the point are rounded half up, as in Spark. */
  decimal: (precision = 38, scale = precision === 38 ? 18 : 0): Encoder<Decimal> =>
    natural(checkedDecimalType(precision, scale)),

  /** The encoder's values, or null. */
  nullable: <E extends EncoderLike>(encoder: E): Encoder<Infer<E> | null> =>
    new Encoder(nullableCodec(codecOf(encoder))),

  /** The encoder's values, or undefined. */
  optional: <E extends EncoderLike>(encoder: E): Encoder<Infer<E> | undefined> =>
    new Encoder(optionalCodec(codecOf(encoder), "undefined")),

  /** `array`, as an array. */
  array: <E extends EncoderLike>(element: E): Encoder<Infer<E>[]> => new Encoder(arrayCodec(codecOf(element))),

  /** `array`, as a `Set`. */
  set: <E extends EncoderLike>(element: E): Encoder<Set<Infer<E>>> => new Encoder(arrayCodec(codecOf(element), "set")),

  /** `map`, as a `Map`. Its keys cannot be null. */
  map: <K extends EncoderLike, V extends EncoderLike>(key: K, value: V): Encoder<Map<Infer<K>, Infer<V>>> =>
    new Encoder(keyedCodec(codecOf(key), codecOf(value), "map", new Walk())),

  /** `struct`, as an object. As a Dataset's row, each field is a column. */
  struct: <Fields extends Readonly<Record<string, EncoderLike>>>(
    fields: Fields,
  ): Encoder<{ -readonly [K in keyof Fields]: Infer<Fields[K]> }> =>
    new Encoder(structCodec(Object.entries(fields).map(([name, encoder]) => ({ name, codec: codecOf(encoder) })))),

  /** `struct`, as a tuple. Its fields are named `_1`, `_2` and so on. */
  tuple: <Items extends readonly EncoderLike[]>(
    ...items: Items
  ): Encoder<{ -readonly [K in keyof Items]: Infer<Items[K]> }> =>
    new Encoder(tupleCodec(items.map((item) => codecOf(item)))),

  /** `struct`, as a {@link Row} of this schema. */
  row: (schema: StructType): Encoder<Row> => new Encoder(codecOf(schema)),

  /** The Encoder of a library's schema, whose `schema` shows the columns that it gives. */
  from: <E extends EncoderLike>(schema: E): Encoder<Infer<E>> => new Encoder(codecOf(schema)),
} as const;
