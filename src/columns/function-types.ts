// A function's TypeScript signature, worked out from the parameters and the result rule that it declares.
import type { Decimal } from "../types/decimal.js";
import type { Arithmetic, Fits, Given, Nulls, Numeric, Of, Quotient } from "./operator-types.js";
import type { Base, Held, NullIfEmpty, NullOf, Present, Problem, Shown, UseOf } from "./static-types.js";

export type FunctionKind = "scalar" | "aggregate" | "window" | "generator";

type List = readonly unknown[];

/** Anything. The primitives are listed so that a plain value keeps its literal type. */
type Argument = string | number | bigint | boolean | object | null | undefined;

/** As many arguments as there are parameters. */
export type Arity<P extends List> = P extends readonly [infer First, ...infer Others]
  ? First extends { isRest: true }
    ? Argument[]
    : First extends { isOptional: true }
      ? [argument?: Argument, ...others: Arity<Others>]
      : [argument: Argument, ...others: Arity<Others>]
  : number extends P["length"]
    ? Argument[]
    : [];

/** Past the end it is the last parameter, which then repeats. */
type ParameterAt<P extends List, I> = I extends keyof P & `${number}`
  ? P[I]
  : P extends readonly [...List, infer Last]
    ? Last
    : unknown;

type Accepted<Parameter> = Parameter extends { readonly acceptedType?: infer Js } ? Js : unknown;

type Describe<Js> = [Js] extends [Numeric]
  ? "a number"
  : [Js] extends [string | Uint8Array]
    ? "text"
    : [Js] extends [boolean]
      ? "a condition"
      : [Js] extends [string | Date]
        ? "a date or a timestamp"
        : [Js] extends [List | ReadonlySet<unknown>]
          ? "an array"
          : "a value of another type";

/** With no Column among the arguments, strings are the names of columns, as in `sum("salary")`. */
type Naming<A extends List> = [Extract<A[number], Held>] extends [never] ? true : false;

/** The arguments, with an untyped column for each that may be a name. */
export type Read<A extends List> =
  Naming<A> extends true ? { [I in keyof A]: A[I] extends string ? Held<unknown, never> : A[I] } : A;

type Checked<Parameter, X, Seen> =
  Fits<Seen, Accepted<Parameter>> extends true
    ? X
    : Problem<`This function takes ${Describe<Accepted<Parameter>>} here. Use cast(), or another column.`>;

/** The arguments as they are if they fit, and a sentence in the place of each that does not. */
export type Arguments<P extends List, A extends List> = {
  [I in keyof A]: Checked<
    ParameterAt<P, I>,
    A[I],
    Naming<A> extends true ? (A[I] extends string ? unknown : A[I]) : A[I]
  >;
};

type Common<P extends List, A extends List> = {
  [I in keyof A]: ParameterAt<P, I> extends { isCommon: true } ? A[I] : never;
}[number];

type Scalars = Record<"byte" | "short" | "int" | "long" | "float" | "double", number> &
  Record<"string" | "date" | "timestampNtz" | "yearMonth" | "dayTime" | "calendarInterval", string> & {
    boolean: boolean;
    binary: Uint8Array;
    timestamp: Date;
    decimal: Decimal;
    array: unknown[];
    map: Map<unknown, unknown>;
  };

type At<A extends List, I> = `${I & number}` extends keyof A ? A[`${I & number}`] : Held;

type Plain<T> = unknown extends T ? unknown : Present<T>;

type NumberLike<T> = unknown extends T ? unknown : T extends Numeric ? Base<T> : number;

/** Text, bytes or an array, made of parts of values of type `T`. */
type Spliced<T> = unknown extends T
  ? unknown
  : [T] extends [Uint8Array]
    ? Uint8Array
    : [T] extends [List | ReadonlySet<unknown>]
      ? ElementOf<T>[]
      : string;

/** A member of a collection: `undefined` does not outlive a function. */
type Inner<T> = unknown extends T ? unknown : Present<T> | NullOf<T>;

type ElementOf<T> = T extends readonly (infer E)[] | ReadonlySet<infer E> ? Inner<E> : unknown;
type KeyOf<T> =
  T extends ReadonlyMap<infer K, unknown> ? K : T extends Readonly<Record<string, unknown>> ? string : unknown;
type EntryOf<T> = T extends ReadonlyMap<unknown, infer V> | Readonly<Record<string, infer V>> ? Inner<V> : unknown;

/** What the rule gives. Only a collection's member can be null here: the arguments' own nulls are counted apart. */
type Ruled<R, P extends List, A extends List> = R extends { kind: "argument"; index: infer I }
  ? Plain<Given<At<A, I>>>
  : R extends { kind: "common" }
    ? Plain<Given<Common<P, A>>>
    : R extends { kind: "computed"; givenType?: infer Js }
      ? Js extends { numberLike: infer I }
        ? NumberLike<Of<At<A, I>>>
        : Js extends { spliced: infer I }
          ? Spliced<Of<number extends I ? A[number] : At<A, I>>>
          : Js extends { arithmetic: infer Kind }
            ? Plain<Kind extends "quotient" ? Quotient<A[number]> : Arithmetic<A[number]>>
            : Js
      : R extends { kind: "elementOf"; of: infer Whole }
        ? ElementOf<Plain<Ruled<Whole, P, A>>>
        : R extends { kind: "keyOf"; of: infer Whole }
          ? KeyOf<Plain<Ruled<Whole, P, A>>>
          : R extends { kind: "valueOf"; of: infer Whole }
            ? EntryOf<Plain<Ruled<Whole, P, A>>>
            : R extends { kind: "arrayOf"; of: infer Item; containsNull?: infer N }
              ? (N extends false
                  ? Plain<Ruled<Item, P, A>>
                  : N extends true
                    ? Ruled<Item, P, A> | null
                    : Member<Item, P, A>)[]
              : R extends { kind: "mapOf"; key: infer K; value: infer V }
                ? Map<Plain<Ruled<K, P, A>>, Member<V, P, A>>
                : R extends { kind: infer Kind }
                  ? Kind extends keyof Scalars
                    ? Scalars[Kind]
                    : unknown
                  : unknown;

type Member<R, P extends List, A extends List> =
  | Ruled<R, P, A>
  | (R extends { kind: "argument"; index: infer I }
      ? Nulls<At<A, I>>
      : R extends { kind: "common" }
        ? Nulls<Common<P, A>>
        : never);

/** The ways of being missing that every argument has. Null covers being empty. */
type SharedNulls<A extends List> = true extends { [I in keyof A]: [Nulls<A[I]>] extends [never] ? true : false }[number]
  ? never
  : true extends { [I in keyof A]: null extends Nulls<A[I]> ? false : true }[number]
    ? NullIfEmpty
    : null;

type Missing<Kind, N, A extends List> = N extends "never"
  ? never
  : N extends "maybe"
    ? null
    : N extends "ifFirst"
      ? Nulls<A[0]>
      : (N extends "ifAll" ? SharedNulls<A> : Nulls<A[number]>) | (Kind extends "aggregate" ? NullIfEmpty : never);

export type Result<Kind, P extends List, R, N, A extends List> = Shown<Ruled<R, P, A> | Missing<Kind, N, A>>;

export type ResultUse<Kind, A extends List> = Kind extends "scalar"
  ? UseOf<A[number]>
  : Kind extends "window"
    ? "needsOver"
    : Kind;
