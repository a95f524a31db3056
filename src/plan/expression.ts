import type { UserCode } from "../closures/user-code.js";
import type { Codec } from "../encoders/codec.js";
import type { EvalMode } from "../types/settings.js";
import type { Field, SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import type { Plan } from "./plan.js";

/** A column that a plan node gives. Its id is unique within a query, so a reference needs no name or position. */
export interface Attribute extends Field {
  readonly id: number;
}

/** A resolved expression: immutable plain data, with every child in `args`. */
export type Expr =
  Literal | ColumnRef | Call | Lambda | AggregateCall | UserAggregate | Over | Subquery | Invoke | Convert;

interface Node {
  readonly type: SqlType;
  readonly nullable: boolean;
  readonly args: readonly Expr[];
  /** Spark's text for the expression, which names a column that has no alias. It is no part of the meaning. */
  readonly text?: string;
}

export interface Literal extends Node {
  readonly kind: "literal";
  readonly value: Value;
}

/** A column of the node's input, a lambda's parameter or, inside a subquery, a column of an outer query. */
export interface ColumnRef extends Node {
  readonly kind: "column";
  readonly id: number;
  readonly name: string;
}

/** A built-in scalar, window or generator function. Operators, CASE and casts are functions too. */
export interface Call extends Node {
  readonly kind: "call";
  /** The definition's own name, never an alias. */
  readonly name: string;
  readonly mode: EvalMode;
  /** Plain data that binding settled, such as a field's position or a constant format. */
  readonly options?: unknown;
  /** Set on a cast that typed SQL spells out, whose values decode as its target does. */
  readonly isWritten?: true;
  /** Set on what `date + interval` became in typed SQL, whose values decode as the date does. */
  readonly movesDate?: true;
  /** Set where two evaluations may differ, so the call is never folded, shared or moved. */
  readonly volatile?: true;
}

/** An argument of a higher-order function. `args[0]` is the body. */
export interface Lambda extends Node {
  readonly kind: "lambda";
  readonly parameters: readonly Attribute[];
}

interface Aggregation extends Node {
  readonly distinct: boolean;
  /** Whether the last of `args` is a FILTER condition and no argument. */
  readonly filtered: boolean;
}

export interface AggregateCall extends Aggregation {
  readonly kind: "aggregate";
  readonly name: string;
  readonly mode: EvalMode;
  readonly options?: unknown;
}

export interface Reducer {
  zero(): unknown;
  reduce(buffer: unknown, input: unknown): unknown;
  merge(a: unknown, b: unknown): unknown;
  finish(buffer: unknown): unknown;
}

/** A user's Aggregator over `args[0]`. Its input and its result have the type `object`. */
export interface UserAggregate extends Aggregation {
  readonly kind: "userAggregate";
  readonly aggregator: UserCode<Reducer>;
  /** How partial buffers are stored. Without it they stay JavaScript values. */
  readonly buffer?: Codec;
}

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface SortKey extends Direction {
  readonly expr: Expr;
}

/** One end of a window frame. `peers` is RANGE's CURRENT ROW; a negative offset precedes. */
export type FrameBound =
  | { readonly kind: "unbounded" }
  | { readonly kind: "peers" }
  | { readonly kind: "rows"; readonly offset: number }
  /** RANGE with an offset: the rows whose `key` lies within this row's `edge`. Both have one type. */
  | { readonly kind: "range"; readonly key: Expr; readonly edge: Expr };

export interface Frame {
  readonly start: FrameBound;
  readonly end: FrameBound;
}

/** `f OVER (…)`, until the analyzer moves it to a window node. `args` are f, the partition keys, then the order keys. */
export interface Over extends Node {
  readonly kind: "over";
  readonly directions: readonly Direction[];
  readonly frame: Frame;
}

/** Rewritten to a join before it runs. For `in`, `args` are the values looked for, one for each column of the plan. */
export interface Subquery extends Node {
  readonly kind: "subquery";
  readonly form: "scalar" | "exists" | "in";
  readonly plan: Plan;
}

/** Calls a user's function with arguments of type `object`. It gives `object`, or `boolean` for the result's truthiness. */
export interface Invoke extends Node {
  readonly kind: "invoke";
  readonly code: UserCode<(...args: never[]) => unknown>;
}

/** Between engine values and JavaScript values (type `object`), as a codec says. */
export interface Convert extends Node {
  readonly kind: "convert";
  /** `conform` checks an engine value of any type against the codec, and gives one of the codec's type. */
  readonly direction: "decode" | "encode" | "conform";
  readonly codec: Codec;
  /**
   * For a struct codec whose fields are columns. Decoding takes these fields, one in each of `args`, and leaves out
   * the rest. Encoding gives the one field listed.
   */
  readonly fields?: readonly number[];
  /** What errors call the value, such as the column's name. */
  readonly path?: string;
  /** The zone in which `conform` reads text as a timestamp. */
  readonly timeZone?: string;
}

let lastId = 0;

export function newAttribute({ name, type, nullable }: Field): Attribute {
  return { id: ++lastId, name, type, nullable };
}

export function columnRef({ id, name, type, nullable }: Attribute): ColumnRef {
  return { kind: "column", id, name, type, nullable, args: [] };
}

export function literal(value: Value, type: SqlType): Literal {
  return { kind: "literal", value, type, nullable: value === null, args: [] };
}
