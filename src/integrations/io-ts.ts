import * as t from "io-ts";
import type { Option } from "fp-ts/lib/Option.js";

import { decoderFor, encoderFor } from "../encoders/compile.js";
import { codecOf, Encoder, type EncoderLike, type Infer } from "../encoders/encoder.js";
import { Encoders } from "../encoders/encoders.js";
import { optionCodec, Walk } from "../encoders/schemas/walk.js";
import type { Decimal } from "../types/decimal.js";
import { messageOf } from "../types/errors.js";
import { typeName } from "../types/sql-type.js";

/**
 * An io-ts codec of an Encoder's values, which can stand inside `t.type` and keeps the Encoder's Spark type.
 *
 * @example
 * ```ts
 * import { fromEncoder } from "flintset/io-ts";
 * import * as t from "io-ts";
 *
 * const Event = t.type({ payload: fromEncoder(Encoders.json) });
 * await spark.createDataset([{ payload: { ok: true } }], Event).show();
 * ```
 */
export function fromEncoder<E extends EncoderLike>(encoder: E): t.Type<Infer<E>> {
  const sparkCodec = codecOf(encoder);
  let normalize: ((value: unknown) => unknown) | undefined;
  const validate: t.Validate<unknown, Infer<E>> = (value, context) => {
    if (!normalize) {
      const [encode, decode] = [encoderFor(sparkCodec), decoderFor(sparkCodec)];
      normalize = (given) => decode(encode(given));
    }
    try {
      return t.success(normalize(value) as Infer<E>);
    } catch (error) {
      return t.failure(value, context, messageOf(error));
    }
  };
  // An encoder also takes what it can convert, such as text for a decimal, which a guard must not.
  const is = (value: unknown): value is Infer<E> => {
    const result = validate(value, []);
    return result._tag === "Right" && typeof result.right === typeof value;
  };
  return Object.assign(new t.Type(typeName(sparkCodec.type), is, validate, t.identity), { sparkCodec });
}

/** `tinyint`. */
export const byte: t.Type<number> = fromEncoder(Encoders.byte);
/** `smallint`. */
export const short: t.Type<number> = fromEncoder(Encoders.short);
/** `int`. */
export const int: t.Type<number> = fromEncoder(Encoders.int);
/** `bigint` as a safe integer, like `t.Int` without its brand. */
export const long: t.Type<number> = fromEncoder(Encoders.long);
/** `float`. */
export const float: t.Type<number> = fromEncoder(Encoders.float);
/** `binary`. */
export const binary: t.Type<Uint8Array> = fromEncoder(Encoders.binary);
/** `date`, such as `"2024-02-29"`. */
export const date: t.Type<string> = fromEncoder(Encoders.date);
/** `timestamp`. */
export const timestamp: t.Type<Date> = fromEncoder(Encoders.timestamp);
/** `timestamp_ntz`, such as `"2024-02-29T12:00:00"`. */
export const timestampNtz: t.Type<string> = fromEncoder(Encoders.timestampNtz);
/** `interval year to month`, such as `"P1Y2M"`. */
export const period: t.Type<string> = fromEncoder(Encoders.period);
/** `interval day to second`, such as `"P1DT2H"`. */
export const duration: t.Type<string> = fromEncoder(Encoders.duration);

/**
 * `decimal(precision, scale)`.
 *
 * @example
 * ```ts
 * import { decimal } from "flintset/io-ts";
 * import * as t from "io-ts";
 *
 * console.log(Encoders.from(t.type({ price: decimal(10, 2) })).schema.toDDL()); // price DECIMAL(10,2) NOT NULL
 * ```
 */
export const decimal = (precision?: number, scale?: number): t.Type<Decimal> =>
  fromEncoder(Encoders.decimal(precision, scale));

/**
 * `array`, as a `Set`.
 *
 * @example
 * ```ts
 * import { set } from "flintset/io-ts";
 * import * as t from "io-ts";
 *
 * await spark.createDataset([{ tags: new Set(["new"]) }], t.type({ tags: set(t.string) })).show();
 * ```
 */
export const set = <C extends t.Mixed>(element: C): t.Type<Set<t.TypeOf<C>>> => fromEncoder(Encoders.set(element));

/**
 * `map`, as a `Map`.
 *
 * @example
 * ```ts
 * import { int, map } from "flintset/io-ts";
 * import * as t from "io-ts";
 *
 * await spark.createDataset([{ stock: new Map([["axe", 2]]) }], t.type({ stock: map(t.string, int) })).show();
 * ```
 */
export function map<K extends t.Mixed, V extends t.Mixed>(key: K, value: V): t.Type<Map<t.TypeOf<K>, t.TypeOf<V>>> {
  return fromEncoder(Encoders.map(key, value));
}

/**
 * An fp-ts `Option`, kept as a nullable column. The codec itself must not take null.
 *
 * @example
 * ```ts
 * import { option } from "flintset/io-ts";
 * import * as t from "io-ts";
 *
 * const notes = spark.sql("SELECT NULL AS note").as(t.type({ note: option(t.string) }));
 * console.log(await notes.first()); // { note: { _tag: "None" } }
 * ```
 */
export function option<C extends t.Mixed>(codec: C): t.Type<Option<t.TypeOf<C>>> {
  const walk = new Walk();
  const decode = walk.code("Option", (value: unknown) => (value === null ? { _tag: "None" } : { _tag: "Some", value }));
  const encode = walk.code("Option", (held: Option<unknown>) => (held._tag === "None" ? null : held.value));
  return fromEncoder(new Encoder<Option<t.TypeOf<C>>>(optionCodec(codecOf(codec), decode, encode, walk)));
}
