// The row types that Dataset's operators give.
import type { Column } from "../columns/column.js";
import type { AsCondition, Given } from "../columns/operator-types.js";
import type { SortOrder } from "../columns/sort-order.js";
import type { Aggregates, Flat, Held, Problem, Settled, Shown, UseOf, ValueOf } from "../columns/static-types.js";
import type { Decimal } from "../types/decimal.js";
import type { Row } from "../types/row.js";
import type { Certain, Doubtful, Sole } from "./certainty.js";

/** Values that are one column, called `value`. */
type Single =
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | Date
  | Decimal
  | Uint8Array
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>;

/** Rows whose columns have no names that the compiler knows. */
export type Unnamed = Row | Single | readonly unknown[];

type Position = ["_1", "_2", "_3", "_4", "_5", "_6", "_7", "_8", "_9", "_10", "_11", "_12"];

/**
 * The columns of rows of type `T`, as a function of columns gets them: an object's fields, a tuple's `_1` and `_2`, or
 * any other value's `value`. The `Keys` of a group are usable beside aggregates.
 * @example
 * ```ts
 * const long = (c: Columns<{ word: string }>) => length(c.word).gt(4);
 * await spark.createDataset([{ word: "flint" }], z.object({ word: z.string() })).where(long).show();
 * ```
 */
export type Columns<T, Keys = never, All = T> = T extends Row
  ? Readonly<Record<string, Column>>
  : T extends Single
    ? { readonly value: Column<All, "row"> }
    : T extends readonly unknown[]
      ? number extends T["length"]
        ? { readonly value: Column<All, "row"> }
        : { readonly [I in keyof T & keyof Position & `${number}` as Position[I] & string]: Column<T[I], "row"> }
      : { readonly [K in keyof T & string]: Column<T[K], K extends Keys ? never : "row"> };

/** Stands beside the names that a parameter takes, so that the message for a wrong one holds a sentence. */
export type NoSuchColumn = Shown<
  Problem<"There is no such column. Check its spelling, or use col() for an untyped one.">
>;

/** The name of one of the columns. */
export type Name<T> = (keyof T & string) | (T extends Unnamed ? string : never);

/**
 * A field by itself. A step takes the row apart into a union of these and builds a new one from that, so no row type
 * refers to the one before it, and a chain of any length stays as shallow as a single step.
 */
interface Entry<Key = string, Value = unknown, Optional = boolean> {
  readonly key: Key;
  readonly value: Value;
  readonly optional: Optional;
}

export type Field<Key, Value, Optional = false> = Entry<Key, Value, Optional>;

/** Methods are no columns. */
export type Fields<T, K extends keyof T = keyof T> = K extends string
  ? unknown extends T[K]
    ? Field<K, T[K], object extends Pick<T, K> ? true : false>
    : undefined extends T[K]
      ? Field<K, T[K], object extends Pick<T, K> ? true : false>
      : [T[K]] extends [(...args: never) => unknown]
        ? never
        : Field<K, T[K]>
  : never;

/** The fields but those named. */
export type Others<T, K> = Fields<T, Exclude<keyof T, K>>;

type Mandatory<E> = {
  [F in E as F extends Entry<infer K extends string> ? K : never]: F extends Entry ? F["value"] : never;
} & {};

export type RowOf<E> = [E] extends [Entry<string, unknown, false>]
  ? Mandatory<E>
  : Flat<
      Mandatory<Extract<E, Entry<string, unknown, false>>> &
        Partial<Mandatory<Extract<E, Entry<string, unknown, true>>>>
    >;

// Each operator's type tests the bare `T` first. In a helper that is generic in the row, that lets the compiler work
// the type out from T's constraint, so that further steps can follow.

/** The fields, of which a row may have some or none. */
export type Perhaps<E> = E extends Entry ? Field<E["key"], E["value"], true> : never;

type Listed<T, Names extends readonly unknown[]> =
  Fields<T, Certain<Names> & keyof T> | Perhaps<Fields<T, Doubtful<Names> & keyof T>>;

export type Picked<T, Names extends readonly unknown[]> = T extends Unnamed ? Row : RowOf<Listed<T, Names>>;

export type Dropped<T, Names extends readonly unknown[]> = T extends Unnamed
  ? Row
  : RowOf<Others<T, Names[number]> | Perhaps<Fields<T, Doubtful<Names> & keyof T>>>;

export type Nullable<E> = E extends Entry ? Field<E["key"], E["value"] | null, E["optional"]> : never;

/** The fields that an object of columns gives. `Empty` is what an aggregate of no rows adds to its type. */
export type Computed<R, Empty, K extends keyof R = keyof R> = K extends string | number
  ? Field<`${K}`, Settled<Given<R[K]>, Empty>>
  : never;

type IsOpen<Key> = string extends Key ? true : false;

/** A name that is known only at run time could be any column's. */
export type WithFields<T, E extends { key: string }> = T extends Unnamed
  ? Row
  : IsOpen<E["key"]> extends true
    ? Record<string, unknown>
    : RowOf<Others<T, E["key"]> | E>;

export type WithField<T, N extends string, Value> = [Sole<N>] extends [never]
  ? WithFields<
      T,
      N extends keyof T ? Field<N, T[N] | Value, object extends Pick<T, N> ? true : false> : Field<N, Value, true>
    >
  : WithFields<T, Field<N, Value>>;

export type Renamed<T, Names> = T extends Unnamed
  ? Row
  : true extends IsOpen<keyof Names> | IsOpen<Names[keyof Names]>
    ? Record<string, unknown>
    : RowOf<RenamedFields<Fields<T>, Names>>;

/** If any of several columns may be the one that is renamed, each may be gone, and the new one has any of their types. */
export type RenamedOne<T, Old extends string, New extends string> = [Sole<Old>] extends [never]
  ? WithFields<Dropped<T, [Old]>, NamedBy<New, T[Old & keyof T]>>
  : Renamed<T, Record<Old, New>>;

/** The field that a name given by the user makes, or the fields of which it makes one. */
type NamedBy<N, Value, Optional = false> = [Sole<N>] extends [never]
  ? N extends unknown
    ? Field<N, Value, true>
    : never
  : Field<N, Value, Optional>;

type RenamedFields<E, Names> = E extends Entry
  ? E["key"] extends keyof Names
    ? NamedBy<Names[E["key"]], E["value"], E["optional"]>
    : E
  : never;

/**
 * What a function of columns returned, or else the argument itself. They need a type parameter each: given one for
 * both, TypeScript 5 and 6 infer the function for it.
 */
export type Passed<Returned, Argument> = [Returned] extends [never] ? Argument : Returned;

export type Values<A> = { -readonly [I in keyof A]: Settled<ValueOf<A[I]>, null> };

/** The rows that a function of columns describes: with one column, an array or an object of them. */
export type Shaped<R> = R extends Held
  ? Settled<ValueOf<R>, null>
  : R extends readonly unknown[]
    ? Values<R>
    : RowOf<Computed<R, null>>;

type IsAggregator<X> = X extends Held
  ? [UseOf<X>] extends [never]
    ? false
    : [UseOf<X>] extends [Aggregates<never>]
      ? true
      : false
  : false;

/** What `select` gives for a function of columns with result `R`, or else for the arguments `First` and `Rest`. */
export type Selected<T, R, First, Rest extends readonly unknown[]> = [R] extends [never]
  ? [First | Rest[number]] extends [string]
    ? Picked<T, [First, ...Rest]>
    : IsAggregator<First | Rest[number]> extends true
      ? Rest extends readonly []
        ? Shown<ValueOf<First>>
        : Shown<Values<[First, ...Rest]>>
      : Row
  : Shown<Shaped<R>>;

interface Misplaced {
  row: "This column is neither a key of the group nor inside an aggregate. Add it to groupBy(), or use first() or max().";
  aggregate: "An aggregate cannot stand here. Compute it in agg(), or over() a window.";
  window: "A window function cannot stand here. Add it with withColumn() first.";
  needsOver: "A window function needs .over(window).";
  generator: "A generator such as explode() can stand only in select() or withColumn().";
}

type Tag = keyof Misplaced;

/** Intersected with a Column: nothing more if its uses are `Allowed`, and otherwise a sentence that it cannot match. */
export type Usable<X, Allowed, T, U = UseOf<X>> = unknown extends U
  ? unknown
  : [Exclude<Extract<U, Tag>, Allowed>] extends [never]
    ? [Extract<U, Aggregates<never>>] extends [never]
      ? unknown
      : "aggregate" extends Allowed
        ? Held<unknown, Tag | Aggregates<T>>
        : Problem<Misplaced["aggregate"]>
    : Problem<Misplaced[Exclude<Extract<U, Tag>, Allowed>]>;

/** As `Usable`, for one column, or an array or an object of them. */
export type AllUsable<R, Allowed, T> = R extends Held
  ? Usable<R, Allowed, T>
  : { readonly [K in keyof R]: Usable<R[K], Allowed, T> };

export type InSelect = "row" | "aggregate" | "window" | "generator";
export type InColumn = "row" | "window" | "generator";
export type InAgg = "aggregate" | "window";

/** A boolean Column over single rows. */
export type Condition<X> = X &
  (X extends Held ? (AsCondition<X> extends Held ? Usable<X, "row", never> : AsCondition<X>) : unknown);

/** A column's name, a Column, a sort order, or a function of columns that gives one or several. */
export type SortBy<T> =
  Name<T> | Column | SortOrder | ((columns: Columns<T>) => Column | SortOrder | readonly (Column | SortOrder)[]);

/** A column's name, a Column, or a function of columns that gives one or several. */
export type PartitionBy<T> = Name<T> | Column | ((columns: Columns<T>) => Column | readonly Column[]);

/** The names of the kinds of join that give both sides' rows. */
export type PairJoinType = "inner" | "cross" | LeftJoin | RightJoin | FullJoin;

/** The names of the kinds of join. Semi and anti joins give the left rows that have a match, and that have none. */
export type JoinType = PairJoinType | FilterJoin;

type LeftJoin = "left" | "left_outer" | "leftouter";
type RightJoin = "right" | "right_outer" | "rightouter";
type FullJoin = "full" | "outer" | "full_outer" | "fullouter";
type FilterJoin = "semi" | "left_semi" | "leftsemi" | "anti" | "left_anti" | "leftanti";

type KeyFields<T, U, K, J> = K extends keyof T & keyof U
  ? J extends RightJoin
    ? Fields<U, K>
    : J extends FullJoin
      ? Field<K, T[K] | U[K] | (undefined extends T[K] | U[K] ? null : never)>
      : J extends LeftJoin
        ? Fields<T, K>
        : Field<K, unknown extends T[K] ? unknown : NonNullable<T[K]>>
  : never;

export type Joined<T, U, K, J> = J extends FilterJoin
  ? T
  : T extends Unnamed
    ? Row
    : U extends Unnamed
      ? Row
      : RowOf<
          | KeyFields<T, U, K, J>
          | (J extends RightJoin | FullJoin ? Nullable<Others<T, K>> : Others<T, K>)
          | (J extends LeftJoin | FullJoin ? Nullable<Others<U, K>> : Others<U, K>)
        >;

export type Paired<T, U, J> = [
  J extends RightJoin | FullJoin ? T | null : T,
  J extends LeftJoin | FullJoin ? U | null : U,
];

/** A lookup, not a conditional type, so that a generic row is judged by its constraint and not refused outright. */
type Refuse<Verdict extends "fine" | "wrong", Sentence extends string> = {
  fine: unknown;
  wrong: Problem<Sentence>;
}[Verdict];

type Overlap<T, U, Except> = T extends Unnamed
  ? "fine"
  : U extends Unnamed
    ? "fine"
    : [Exclude<keyof T & keyof U, Except>] extends [never]
      ? "fine"
      : "wrong";

/** An object cannot hold two fields of one name. */
export type NoClash<T, U, K, J> = [J] extends [FilterJoin]
  ? unknown
  : Refuse<
      Overlap<T, U, K>,
      `Both sides have a column '${Exclude<keyof T & keyof U, K> & string}'. Join on its name, rename or drop it on one side, or use joinWith().`
    >;

export type NotTaken<T, New extends string, Old> = Refuse<
  Overlap<T, Record<New, 0>, Old>,
  `There is already a column '${New}'. Drop it first.`
>;

export type Merged<T, U> = T extends Unnamed
  ? Row
  : U extends Unnamed
    ? Row
    : RowOf<
        | Nullable<Others<T, keyof U> | Others<U, keyof T>>
        | { [K in keyof T & keyof U]-?: Field<K, T[K] | U[K]> }[keyof T & keyof U]
      >;

export type Unpivoted<T, Ids extends readonly unknown[], Value, NameColumn, ValueColumn> = T extends Unnamed
  ? Row
  : [Ids[number] | Value] extends [string]
    ? true extends IsOpen<NameColumn> | IsOpen<ValueColumn>
      ? Record<string, unknown>
      : RowOf<
          | Listed<T, Ids>
          | NamedBy<NameColumn, Value>
          | NamedBy<ValueColumn, T[Value & keyof T] | (undefined extends T[Value & keyof T] ? null : never)>
        >
    : Row;
