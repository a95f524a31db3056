import { type StructType, toStructType } from "../types/data-types.js";
import { type Codec, columnsOf } from "./codec.js";

/**
 * Says how values of type `T` are kept in columns. {@link Encoders} makes them, and a schema of Zod, io-ts, Effect or
 * any Standard Schema library is accepted in the place of one.
 *
 * @example
 * ```ts
 * const Point = Encoders.struct({ x: Encoders.double, y: Encoders.double });
 * console.log(Point.schema.simpleString()); // struct<x:double,y:double>
 * ```
 */
export class Encoder<out T> {
  /** For the compiler alone: it has no value at run time. */
  declare readonly "~decoded": T;
  /** @internal */
  readonly codec: Codec;

  /** Encoders come from {@link Encoders}, not from `new`. */
  constructor(useEncoders: never);
  /** @internal */
  constructor(codec: Codec);
  constructor(codec: Codec) {
    this.codec = codec;
  }

  /** The columns of a Dataset of these values: an object's fields, or the one column `value`. */
  get schema(): StructType {
    return toStructType(columnsOf(this.codec));
  }
}

/** An {@link Encoder}, or a schema of Zod, io-ts, Effect or any Standard Schema library, whose decoded values are `T`. */
export type EncoderLike<T = unknown> =
  | Encoder<T>
  | { readonly "~standard": { readonly version: 1; readonly types?: { readonly output: T } | undefined } }
  | { readonly _A: T; readonly validate: unknown }
  | { readonly Type: T; readonly ast: unknown };

/** The type of the decoded values of an encoder or schema. */
export type Infer<E> = E extends { readonly "~decoded": infer T }
  ? T
  : E extends { readonly "~standard": { readonly types?: infer Types } }
    ? NonNullable<Types> extends { readonly output: infer T }
      ? T
      : unknown
    : E extends { readonly _A: infer T }
      ? T
      : E extends { readonly Type: infer T }
        ? T
        : never;

/** A Zod 4 schema. */
export interface ZodLike {
  /** Where Zod keeps its types. */
  readonly _zod: { readonly output: unknown };
}

/** Spelt just as `z.output` is, since only then does the compiler equate the two for a schema that is a type parameter. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type ZodOutput<S> = S extends { _zod: { output: any } } ? S["_zod"]["output"] : unknown;

export { codecOf, isEncoderLike } from "./codec-of.js";
