// The types of Column's operators. `S` is the column whose method is called, and `B` the argument.
import type { Decimal } from "../types/decimal.js";
import type { Base, Flat, Held, NullIfEmpty, NullOf, Present, Problem, ValueOf } from "./static-types.js";

export type Numeric = number | bigint | Decimal;

/** The type of the values that are not null. */
export type Of<X> = unknown extends ValueOf<X> ? unknown : Present<ValueOf<X>>;

/** The ways in which any of the columns or values can be missing. */
export type Nulls<X> = NullOf<ValueOf<X>>;

/** Whether the values of `X` are all of type `Wanted`, as far as the compiler can tell. */
export type Fits<X, Wanted> = unknown extends Of<X> ? true : [Of<X>] extends [Wanted] ? true : false;

/** `X` itself if its values are of type `Wanted`. */
export type Needs<X, Wanted, Sentence extends string> = Fits<X, Wanted> extends true ? X : Problem<Sentence>;

export type AsNumber<X> = Needs<
  X,
  Numeric,
  "Arithmetic needs numbers. Use concat() for text, dateAdd() for dates, or cast()."
>;
export type AsWhole<X> = Needs<X, number | bigint, "Bitwise operators need whole numbers.">;
export type AsCondition<X> = Needs<
  X,
  boolean,
  "A condition must be boolean. Compare the value, as in .gt(0) or .isNotNull()."
>;
export type AsText<X> = Needs<X, string, 'This operator needs text. Use cast("string").'>;

type Mixes<A, B> = [A, B] extends [bigint, number] ? true : [A, B] extends [number, bigint] ? true : false;

/** A whole constant such as `1` can go with a bigint. Any other number could hold a fraction. */
type NeedsCast<S, B> =
  true extends Mixes<Of<S>, Of<B>>
    ? [B] extends [number]
      ? `${B}` extends `${bigint}`
        ? false
        : true
      : true
    : false;

export type ArithmeticOperand<S, B> = unknown extends Of<S> | Of<B>
  ? B
  : [Of<S> | Of<B>] extends [Numeric]
    ? NeedsCast<S, B> extends true
      ? Problem<"One side is a bigint and the other a number. Use cast(Encoders.bigint) or cast('double').">
      : B
    : Problem<"Arithmetic needs numbers. Use concat() for text, dateAdd() for dates, or cast().">;

type NumberOf<T> = [Extract<T, Decimal>] extends [never]
  ? [Extract<T, bigint>] extends [never]
    ? number
    : bigint
  : Decimal;

/** The result of `+`, `-`, `*` and `%`. */
export type Arithmetic<X> = unknown extends Of<X> ? unknown : NumberOf<Of<X>> | Nulls<X>;

export type Quotient<X> = unknown extends Of<X> ? unknown : NumberOf<Exclude<Of<X>, bigint>> | Nulls<X>;

/** What a value can be compared with. Text can stand for a timestamp. */
type Family<T> = T extends Numeric ? Numeric : T extends Date ? Date | string : Base<T>;

type Comparable<A, B> = unknown extends A | B
  ? true
  : [B] extends [Family<A>]
    ? true
    : [A] extends [Family<B>]
      ? true
      : false;

export type OrderedOperand<S, B> =
  Comparable<Of<S>, Of<B>> extends true ? B : Problem<"The two sides have different types. Use cast() on one of them.">;

/** A brand says nothing about which values occur, so a plain value can equal a branded one. */
type Unbranded<T> = T extends object ? Base<T> : T;

type CanEqual<A, B> = unknown extends A | B
  ? true
  : [A | B] extends [string] | [number]
    ? [B] extends [Unbranded<A>]
      ? true
      : [Unbranded<A> & Unbranded<B>] extends [never]
        ? false
        : true
    : true;

export type EqualOperand<S, B> =
  Comparable<Of<S>, Of<B>> extends true
    ? CanEqual<Of<S>, Of<B>> extends true
      ? B
      : Problem<"The column never holds this value."> | Of<S>
    : Problem<"The two sides have different types. Use cast() on one of them.">;

/** For `isin`: each item is checked alone. */
export type ListItem<S, B> = B extends unknown ? EqualOperand<S, B> : never;

/** A plain string keeps its literal type, so that labels make an enum. Other plain values do not. */
export type Given<X> = X extends Held ? ValueOf<X> : X extends string ? X : Base<X>;

/** One of several values, as from CASE. */
export type Either<X> = unknown extends Given<X> ? unknown : Present<Given<X>> | NullOf<Given<X>>;

export type Alternative<T, B> =
  Comparable<unknown extends T ? unknown : Present<T>, Of<B>> extends true
    ? B
    : Problem<"The branches have different types. Use cast() on one of them.">;

type Struct<S> = Exclude<Of<S>, string | number | bigint | boolean | Date | Decimal | Uint8Array>;

/** Optional fields stay `undefined` only while they are passed on as they are. */
type Member<T, Missing> = unknown extends T ? unknown : Present<T> | NullOf<T> | Missing;

export type FieldName<S> =
  unknown extends Of<S> ? string : Struct<S> extends readonly unknown[] ? string : keyof Struct<S> & string;

export type FieldOf<S, K> =
  unknown extends Of<S>
    ? unknown
    : Struct<S> extends readonly unknown[]
      ? unknown
      : K extends keyof Struct<S>
        ? string extends keyof Struct<S>
          ? Member<Struct<S>[K], null>
          : Struct<S>[K] | Nulls<S>
        : unknown;

export type ItemOf<S> =
  Of<S> extends ReadonlyMap<unknown, infer V>
    ? Member<V, null>
    : Of<S> extends readonly (infer E)[] | ReadonlySet<infer E>
      ? Member<E, Nulls<S>>
      : Of<S> extends Readonly<Record<string, infer V>>
        ? Member<V, null>
        : unknown;

/** An aggregate over a frame that always holds the row itself has something to aggregate. */
export type Windowed<T, Empty> = T extends NullIfEmpty ? (true extends Empty ? null : never) : T;

export type WithField<S, K extends string, B> =
  unknown extends Of<S>
    ? unknown
    : K extends `${string}.${string}`
      ? unknown
      : Flat<Omit<Of<S>, K> & Record<K, Base<ValueOf<B>>>> | Nulls<S>;

export type WithoutFields<S, K extends string> =
  unknown extends Of<S>
    ? unknown
    : [Extract<K, `${string}.${string}`>] extends [never]
      ? Flat<Omit<Of<S>, K>> | Nulls<S>
      : unknown;
