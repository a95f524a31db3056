// What the compiler knows about a column. `unknown`, as a value's type, means that only the analyzer can tell.

export const held: unique symbol = Symbol("held");
declare const ifEmpty: unique symbol;

/** In a column's type: null when no row is aggregated. A group is never empty; a whole Dataset or a frame can be. */
export interface NullIfEmpty {
  /** Only the compiler sees it. */
  readonly [ifEmpty]: true;
}

/** In a column's use: it is an Aggregator over whole rows of type `In`. */
export interface Aggregates<in In> {
  /** Only the compiler sees it. */
  readonly aggregates: (row: In) => void;
}

/** Takes the place of an argument that does not fit, so that the compiler's message says why. */
export interface Problem<Sentence extends string> {
  /** What is wrong, and what to do. */
  readonly problem: Sentence;
}

/** Any Column, by its types alone. */
export interface Held<T = unknown, U = unknown> {
  /** Only the compiler sees it. */
  readonly [held]: { readonly value: T; readonly use: U };
}

export type Absent = null | undefined | NullIfEmpty;

/** The type of a Column's values, or of a plain value. */
export type ValueOf<X> = X extends Held ? X[typeof held]["value"] : X;

/** `"row"`, `"aggregate"`, `"window"`, `"needsOver"`, `"generator"` or `Aggregates`. A constant has none. */
export type UseOf<X> = X extends Held ? X[typeof held]["use"] : never;

export type Present<T> = T extends Absent ? never : T;

/** The ways in which a value of the type can be missing, and so can what is computed from it. */
export type NullOf<T> = unknown extends T
  ? null
  : T extends NullIfEmpty
    ? T
    : T extends null | undefined
      ? null
      : never;

/** The type without its literals and brands. */
export type Base<T> = T extends string
  ? string
  : T extends number
    ? number
    : T extends bigint
      ? bigint
      : T extends boolean
        ? boolean
        : T;

/** The column's type once it is known whether its input can be empty. */
export type Settled<T, IfEmpty> = T extends NullIfEmpty ? IfEmpty : T;

/** The type itself. A hover shows it worked out, not by an alias's name, and nothing is inferred back through it. */
export type Shown<T> = [T] extends [infer Same] ? Same : never;

/** An intersection as one object, which is how a hover should show a row. */
export type Flat<T> = { [K in keyof T]: T[K] } & {};
