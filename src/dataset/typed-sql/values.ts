// The types of SQL's operators. Each takes the union of its operands' types, in which `unknown` absorbs the rest.
import type { NullOf, Present } from "../../columns/static-types.js";
import type { Decimal } from "../../types/decimal.js";
import type { IsNever } from "./text.js";

/** A whole constant, which takes the type of the number beside it. */
export interface WholeConstant {
  readonly constant: "whole";
}

/** An interval, which a timestamp can be moved by. */
export interface IntervalConstant {
  readonly constant: "interval";
}

/** The type in JavaScript. */
export type Plain<V> = V extends WholeConstant ? number : V extends IntervalConstant ? string : V;

type Numeric = number | bigint | Decimal | WholeConstant;

export type Scalar = Numeric | IntervalConstant | string | boolean | Date | Uint8Array;

/** An object may be stored as NULL though it is never null in JavaScript, as `Option`'s None is. */
export type MayBeNull<V> = NullOf<V> | ([Present<V>] extends [Scalar] ? never : null);

export type Tested<V> = IsNever<MayBeNull<V>> extends true ? boolean : boolean | null;

type Holds<V, Kind> = IsNever<Extract<V, Kind>> extends true ? false : true;

/** A `number` beside a `bigint` gives one or the other, by how it is stored, which TypeScript cannot see. */
type Widest<N> = [N] extends [WholeConstant]
  ? N
  : Holds<N, Decimal> extends true
    ? Decimal
    : Holds<N, bigint> extends false
      ? number
      : Holds<N, number> extends true
        ? unknown
        : bigint;

/** Text is not followed, since TypeScript cannot tell a date from digits. */
export type Arithmetic<V> = [Present<V>] extends [Numeric] ? Widest<Present<V>> | NullOf<V> : unknown;

export type Quotient<V> = [Present<V>] extends [Numeric]
  ? (Holds<V, Decimal> extends true ? Decimal : number) | NullOf<V>
  : unknown;

export type WholeQuotient<V> = [Present<V>] extends [Exclude<Numeric, Decimal>]
  ? (Holds<V, bigint> extends true ? bigint : number) | NullOf<V>
  : unknown;

/** `+` and `-`, given a tuple of their operands. */
export type Sum<Terms extends readonly unknown[]> = Terms extends [Date | null | undefined, ...IntervalConstant[]]
  ? Date | NullOf<Terms[0]>
  : Arithmetic<Terms[number]>;

export type Concatenation<V> = [Present<V>] extends [Uint8Array]
  ? Uint8Array | NullOf<V>
  : [Present<V>] extends [Exclude<Scalar, Uint8Array>]
    ? string | NullOf<V>
    : unknown;

type IsOneType<V, All = V> = V extends unknown ? ([All] extends [V] ? true : false) : never;

type CommonOf<P> = [P] extends [Numeric]
  ? [Holds<P, Decimal>, Holds<P, number>] extends [true, true]
    ? unknown
    : [P] extends [number]
      ? P
      : Widest<P>
  : [P] extends [string] | [boolean]
    ? P
    : IsOneType<P> extends true
      ? P
      : unknown;

/** The type that several values are cast to, as by CASE or UNION, without their nulls. */
export type Common<V> = unknown extends V ? unknown : IsNever<Present<V>> extends true ? never : CommonOf<Present<V>>;
