// TypeScript signatures that the rules of a spec cannot express: those with lambdas, and those that join types.
import type { Column } from "../../columns/column.js";
import type { Read } from "../../columns/function-types.js";
import type { Either, Nulls, Of } from "../../columns/operator-types.js";
import type { Held, NullOf, Present, UseOf } from "../../columns/static-types.js";
import type { Defined } from "../signatures.js";
import type { Decimal } from "../../types/decimal.js";

export { typedAs } from "../signatures.js";

/** A column, or its name. */
type Input = Held | string;

type Member<T> = unknown extends T ? unknown : Present<T> | NullOf<T>;
type Content<X> = X extends string ? unknown : Of<X>;
type Absence<X> = X extends string ? null : Nulls<X>;

type Element<X> = Content<X> extends readonly (infer E)[] | ReadonlySet<infer E> ? Member<E> : unknown;
type Key<X> =
  Content<X> extends ReadonlyMap<infer K, unknown>
    ? K
    : Content<X> extends Readonly<Record<string, unknown>>
      ? string
      : unknown;
type Entry<X> =
  Content<X> extends ReadonlyMap<unknown, infer V> | Readonly<Record<string, infer V>> ? Member<V> : unknown;

/** A lambda's parameter. */
type Bound<T> = Column<T, never>;
type Condition = Held | boolean;

/** A column of `T`, which is NULL where one of the inputs `X` is. */
type Derived<T, X> = Column<T | Absence<X>, UseOf<X>>;

/** The signature of `transform`. */
export interface Transform extends Defined {
  /** Takes an array, and a function of an element and its index. */
  <A extends Input, R>(
    array: A,
    change: (element: Bound<Element<A>>, index: Bound<number>) => R,
  ): Derived<Either<R>[], A>;
}

/** The signature of `filter`. */
export interface Filter extends Defined {
  /** Takes an array, and a condition on an element and its index. */
  <A extends Input>(
    array: A,
    keep: (element: Bound<Element<A>>, index: Bound<number>) => Condition,
  ): Derived<Element<A>[], A>;
}

/** The signature of `exists` and `forall`. */
export interface Quantifier extends Defined {
  /** Takes an array, and a condition on an element. */
  <A extends Input, R extends Condition>(
    array: A,
    test: (element: Bound<Element<A>>) => R,
  ): Derived<boolean | Nulls<R>, A>;
}

/** The signature of `aggregate` and `reduce`. */
export interface Reduction extends Defined {
  /** Takes an array, the first state, and a function that gives the next. */
  <A extends Input, Z, R>(
    array: A,
    zero: Z,
    merge: (state: Bound<Either<Z>>, element: Bound<Element<A>>) => R,
  ): Derived<Either<Z> | Either<R>, A>;
  /** Also takes a function that makes the result from the last state. */
  <A extends Input, Z, R, F>(
    array: A,
    zero: Z,
    merge: (state: Bound<Either<Z>>, element: Bound<Element<A>>) => R,
    finish: (state: Bound<Either<Z> | Either<R>>) => F,
  ): Derived<Either<F>, A>;
}

/** The signature of `zipWith`. */
export interface ZipWith extends Defined {
  /** Takes two arrays, and a function of their elements. The shorter array is filled with nulls. */
  <A extends Input, B extends Input, R>(
    left: A,
    right: B,
    combine: (left: Bound<Element<A> | null>, right: Bound<Element<B> | null>) => R,
  ): Derived<Either<R>[], A | B>;
}

/** The signature of `arraySort`. */
export interface ArraySort extends Defined {
  /** Takes an array and, for another order, a function that compares two elements. */
  <A extends Input>(
    array: A,
    compare?: (left: Bound<Element<A>>, right: Bound<Element<A>>) => Held,
  ): Derived<Element<A>[], A>;
}

type OfEntry<M, R> = (key: Bound<Key<M>>, value: Bound<Entry<M>>) => R;

/** The signature of `mapFilter`. */
export interface MapFilter extends Defined {
  /** Takes a map, and a condition on a key and its value. */
  <M extends Input>(map: M, keep: OfEntry<M, Condition>): Derived<Map<Key<M>, Entry<M>>, M>;
}

/** The signature of `transformKeys`. */
export interface TransformKeys extends Defined {
  /** Takes a map, and a function of a key and its value. */
  <M extends Input, R>(map: M, change: OfEntry<M, R>): Derived<Map<Exclude<Either<R>, null>, Entry<M>>, M>;
}

/** The signature of `transformValues`. */
export interface TransformValues extends Defined {
  /** Takes a map, and a function of a key and its value. */
  <M extends Input, R>(map: M, change: OfEntry<M, R>): Derived<Map<Key<M>, Either<R>>, M>;
}

/** The signature of `mapZipWith`. */
export interface MapZipWith extends Defined {
  /** Takes two maps, and a function of a key and its value in each. */
  <A extends Input, B extends Input, R>(
    left: A,
    right: B,
    combine: (key: Bound<Key<A> | Key<B>>, left: Bound<Entry<A> | null>, right: Bound<Entry<B> | null>) => R,
  ): Derived<Map<Key<A> | Key<B>, Either<R>>, A | B>;
}

/** The signature of `arrayAppend` and `arrayPrepend`. */
export interface Extension extends Defined {
  /** Takes an array and a value. */
  <A extends Input, V>(array: A, value: V): Column<(Element<A> | Either<V>)[] | Absence<A>, UseOf<A | V>>;
}

/** Exact numbers that are compared with other numbers may be cast to doubles, and then stay so. */
type Compared<E, Other> = [Extract<E, bigint | Decimal>] extends [never]
  ? E
  : [Present<Other>] extends [Extract<E, bigint | Decimal> extends Decimal ? bigint | Decimal : bigint]
    ? E
    : E | number;

/** The signature of `arrayRemove`. */
export interface Removal extends Defined {
  /** Takes an array and a value. */
  <A extends Input, V>(array: A, value: V): Column<Compared<Element<A>, Of<V>>[] | Absence<A> | Nulls<V>, UseOf<A | V>>;
}

/** The signature of `arrayIntersect` and `arrayExcept`. */
export interface Selection extends Defined {
  /** Takes two arrays, and gives some elements of the first. */
  <A extends Input, B extends Input | readonly unknown[]>(
    array: A,
    other: B,
  ): Derived<Compared<Element<A>, Element<B>>[], A | B>;
}

/** The signature of `arrayInsert`. */
export interface Insertion extends Defined {
  /** Takes an array, a position from 1 and a value. A position beyond an end leaves nulls between. */
  <A extends Input, At extends Held | number, V>(
    array: A,
    position: At,
    value: V,
  ): Column<(Element<A> | Either<V> | null)[] | Absence<A> | Nulls<At>, UseOf<A | At | V>>;
}

/** Every other item, from the first. */
type Alternate<Items> = Items extends readonly [infer First, unknown, ...infer Others]
  ? First | Alternate<Others>
  : Items extends readonly [infer Last]
    ? Last
    : Items extends readonly []
      ? never
      : Held;

type MapOf<Items extends readonly unknown[]> = Items extends readonly [unknown, ...infer FromSecond]
  ? Map<Exclude<Either<Alternate<Items>>, null>, Either<Alternate<FromSecond>>>
  : Map<unknown, unknown>;

/** The signature of `map`. */
export interface MapBuilding extends Defined {
  /** Takes keys and values in turn. */
  <const Items extends readonly unknown[]>(...items: Items): Column<MapOf<Read<Items>>, UseOf<Items[number]>>;
}

/** The signature of `mapEntries`. */
export interface MapEntries extends Defined {
  /** Takes a map. */
  <M extends Input>(map: M): Derived<{ key: Key<M>; value: Entry<M> }[], M>;
}

/** The signature of `elementAt` and `tryElementAt`. */
export interface Lookup extends Defined {
  /** Takes an array and a position from 1, or a map and a key. */
  <A extends Input, K>(
    from: A,
    key: K,
  ): Column<
    (Content<A> extends readonly unknown[] | ReadonlySet<unknown> ? Element<A> : Entry<A>) | null,
    UseOf<A | K>
  >;
}

/** The signature of `explode` and `explodeOuter`, which adds `Empty`. */
export interface Explode<Empty> extends Defined {
  /** Takes an array or a map. */
  <A extends Input>(collection: A): Column<Element<A> | Empty, "generator">;
}
