import type { Code, CodeWriter } from "../codegen/code-writer.js";
import type { Settings } from "../types/settings.js";
import type { Field, SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import type { AggregateCall, Call, Expr, Lambda, SortKey } from "./expression.js";

/** A function as the analyzer and the executor see it. Built-in ones are made by the helpers in `functions/define.ts`. */
export type FunctionDefinition =
  ScalarDefinition | AggregateDefinition | WindowDefinition | GeneratorDefinition | MacroDefinition;

/** A lambda whose body can be resolved only when the function has said what its parameters are. */
export interface PendingLambda {
  readonly kind: "pendingLambda";
  readonly arity: number;
  resolve(parameters: readonly Omit<Field, "name">[]): Lambda;
}

/** A call as it was written, with its arguments resolved. */
export interface CallSite {
  /** The name or alias that was used, in lower case. */
  readonly name: string;
  readonly args: readonly (Expr | PendingLambda)[];
  /** For each argument, the name before its `=>`. */
  readonly argNames?: readonly (string | undefined)[];
  /** For each argument, its alias or the name of the column or field that it is. `struct` names its fields so. */
  readonly argAliases?: readonly (string | undefined)[];
  readonly distinct?: boolean;
  readonly filter?: Expr;
  readonly withinGroup?: readonly SortKey[];
  readonly ignoreNulls?: boolean;
  readonly isPrefix?: boolean;
  /** From a typed Dataset, where the result must have the type that TypeScript gave it. */
  readonly typed?: boolean;
}

export interface BindContext {
  readonly settings: Settings;
  /** The start of the query, in microseconds. */
  readonly now: number;
  readonly currentDatabase: string;
  /** The value of an expression that reads no column. */
  evaluate(expr: Expr): Value;
  /** Binds another built-in function. */
  call(name: string, ...args: Expr[]): Expr;
  /** An implicit cast, which keeps the expression's text. It gives the expression itself if that has the type. */
  cast(expr: Expr, type: SqlType): Expr;
}

interface Definition {
  readonly name: string;
  readonly aliases: readonly string[];
  /** Checks and casts the arguments, and gives any expression, with its `text` set. */
  bind(site: CallSite, context: BindContext): Expr;
}

/** What a scalar function writes its code to. */
export interface Emitter {
  readonly writer: CodeWriter;
  /** Writes the code of an argument into the present block. A lambda's value is a JavaScript function of engine values. */
  emit(expr: Expr): Code;
  /** `writer.block` for code that holds calls of `emit`: what is computed inside is not reused outside. */
  branch(head: string, body: () => void): void;
  /** Declares assignable variables for a result of the type, which start as NULL. */
  result(type: SqlType): Code;
  /** The index of the task's partition, as code. */
  readonly partition: string;
}

export interface ScalarDefinition extends Definition {
  readonly kind: "scalar";
  /** Called once for each task, so state that it creates, such as a random generator, is the task's own. */
  emit(call: Call, emitter: Emitter): Code;
}

/** Sugar, and users' functions: binding always gives other expressions, so nothing of it is left to run. */
export interface MacroDefinition extends Definition {
  readonly kind: "macro";
}

/** Aggregation over `width` doubles at `at`, which start as 0. All groups share one array, so no row allocates. */
export interface SlotFold {
  readonly width: number;
  add(slots: Float64Array, at: number, ...args: never[]): void;
  /** Adds the state of later rows, in `other` at `from`, to the state at `at`. */
  merge(slots: Float64Array, at: number, other: Float64Array, from: number): void;
  finish(slots: Float64Array, at: number): Value;
}

/** Aggregation over any state that `structuredClone` copies. */
export interface StateFold<S = unknown> {
  /** Whether the state grows with every row, so that folding before a shuffle would save nothing. */
  readonly keepsRows?: boolean;
  zero(): S;
  /** Like `merge`, it may change its first argument and give it back. */
  add(state: S, ...args: never[]): S;
  /** `later` holds later rows. It must be left as it is, and share nothing that can change with the result. */
  merge(state: S, later: S): S;
  /** Windows go on adding after it, so it must leave the state usable and give nothing that will change. */
  finish(state: S): Value;
}

export interface AggregateDefinition extends Definition {
  readonly kind: "aggregate";
  /** The executor handles DISTINCT and FILTER. Unless `seesNulls`, it skips a row that has a null argument. */
  fold(call: AggregateCall): (SlotFold | StateFold) & { readonly seesNulls?: boolean };
}

/** One partition of a window, sorted. Rows count from 0, and each range leaves out its end. Only `arg` may ask of another row than the current. */
export interface WindowPartition {
  readonly size: number;
  arg(index: number, row: number): Value;
  peersStart(row: number): number;
  peersEnd(row: number): number;
  frameStart(row: number): number;
  frameEnd(row: number): number;
}

export interface WindowDefinition extends Definition {
  readonly kind: "window";
  /** Whether it reads the frame. One that does not refuses a frame of the user's. */
  readonly framed: boolean;
  /** The innermost function is called for each row of a partition, in order. */
  evaluator(call: Call): (partition: WindowPartition) => (row: number) => Value;
}

/** Its call's type is a struct of the columns that it gives. */
export interface GeneratorDefinition extends Definition {
  readonly kind: "generator";
  /** Whether no rows give one row of nulls, as in `explode_outer`. */
  readonly outer: boolean;
  /** Arguments may be null. */
  generator(call: Call): (...args: never[]) => Iterable<readonly Value[]>;
}

export type FunctionLookup = (name: string) => FunctionDefinition | undefined;
