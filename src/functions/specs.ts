import type { Code, CodeWriter } from "../codegen/code-writer.js";
import type { AggregateCall, Call, Expr } from "../plan/expression.js";
import type {
  AggregateDefinition,
  BindContext,
  CallSite,
  Emitter,
  GeneratorDefinition,
  WindowDefinition,
} from "../plan/function-definition.js";
import type { Value } from "../types/value.js";
import type { Parameter } from "./parameters.js";
import type { ResultRule } from "./results.js";

export type Parameters = readonly Parameter[];

/**
 * When the result is NULL.
 * - `ifAny`, the default: exactly when an argument is. For an aggregate: when no row has all its arguments.
 * - `maybe`: then, and for some other values too.
 * - `ifAll`: exactly when every argument is.
 * - `ifFirst`: exactly when the first argument is.
 * - `never`.
 */
export type Nullability = "ifAny" | "maybe" | "ifAll" | "ifFirst" | "never";

/** What every kind of built-in function declares. */
export interface Spec<P extends Parameters, R extends ResultRule, N extends Nullability> {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly params: P;
  readonly returns: R;
  readonly nullable?: N;
  /** The schema's nullability, where `nullable` is too coarse: under ANSI mode, say. */
  readonly isNullable?: (args: readonly Expr[], context: BindContext) => boolean;
  /** Only what binding other functions gives: neither SQL nor the docs know it. */
  readonly internal?: true;
  /** Runs before the parameters are checked, for coercion that they cannot express, and resolves lambdas. */
  readonly coerce?: (site: CallSite, context: BindContext) => readonly Expr[];
  /** Runs after they are checked. It may throw, and what it gives is the call's `options`. */
  readonly options?: (args: readonly Expr[], context: BindContext, site: CallSite) => unknown;
  /** Runs after they are checked. An expression that it gives stands for the call, and gets the call's text. */
  readonly rewrite?: (args: readonly Expr[], context: BindContext, site: CallSite) => Expr | undefined;
  /** The column's name, where it is not `name(args)`. `bound` is what the call was bound to. */
  readonly text?: (args: readonly string[], site: CallSite, context: BindContext, bound: Expr) => string;
}

type Held<P> = P extends Parameter<infer V, unknown> ? V : never;

/** The engine values that a function's code gets. */
export type Arguments<P extends Parameters, Null = never> = P extends readonly [
  infer First,
  ...infer Others extends Parameters,
]
  ? First extends { isRest: true }
    ? (Held<First> | Null)[]
    : [Held<First> | Null | (First extends { isOptional: true } ? undefined : never), ...Arguments<Others, Null>]
  : [];

/** Give one of `run`, `prepare`, `inline` and `emit`, or none if `rewrite` always gives an expression. */
export interface ScalarSpec<
  P extends Parameters,
  R extends ResultRule,
  N extends Nullability,
  SeesNulls extends boolean,
> extends Spec<P, R, N> {
  /** Whether the code is called with nulls. If not, a null argument gives NULL. */
  readonly seesNulls?: SeesNulls;
  readonly volatile?: true;
  readonly run?: (...args: Arguments<P, SeesNulls extends true ? null : never>) => Value;
  /** Gives `run`, once for each task: the place to choose by type, or to compile a constant pattern. */
  readonly prepare?: (call: Call) => (...args: Arguments<P, SeesNulls extends true ? null : never>) => Value;
  /** Gives a JavaScript expression over arguments that are not null. For the hottest operators. */
  readonly inline?: (args: readonly string[], call: Call, writer: CodeWriter) => string;
  /** For functions that do not evaluate every argument. */
  readonly emit?: (call: Call, emitter: Emitter) => Code;
}

export interface AggregateSpec<P extends Parameters, R extends ResultRule, N extends Nullability> extends Spec<
  P,
  R,
  N
> {
  /** The clauses that it takes, besides DISTINCT and FILTER. */
  readonly clauses?: readonly ("withinGroup" | "ignoreNulls")[];
  /** Left out if `rewrite` always gives an expression. DISTINCT and FILTER then pass to the aggregates in that. */
  readonly fold?: (call: AggregateCall) => ReturnType<AggregateDefinition["fold"]>;
}

export interface WindowSpec<P extends Parameters, R extends ResultRule, N extends Nullability> extends Spec<P, R, N> {
  readonly clauses?: readonly "ignoreNulls"[];
  readonly framed?: true;
  readonly evaluator: WindowDefinition["evaluator"];
}

/** `returns` is the struct of its columns. */
export interface GeneratorSpec<P extends Parameters, R extends ResultRule> extends Spec<P, R, "never"> {
  readonly outer?: true;
  readonly generator: GeneratorDefinition["generator"];
}
