import type { Expr } from "../plan/expression.js";
import type { BindContext } from "../plan/function-definition.js";
import { internalError } from "../types/errors.js";
import type { SqlType } from "../types/sql-type.js";

/**
 * A function's result type, as a rule over its arguments. One rule gives the Spark type, the TypeScript type and the
 * codec that decodes the column, so the three cannot disagree. A plain `SqlType` is the rule for that type.
 */
export type ResultRule =
  | SqlType
  | { readonly kind: "argument"; readonly index: number }
  | { readonly kind: "common" }
  | { readonly kind: "elementOf" | "keyOf" | "valueOf"; readonly of: ResultRule }
  | { readonly kind: "arrayOf"; readonly of: ResultRule; readonly containsNull?: boolean }
  | { readonly kind: "mapOf"; readonly key: ResultRule; readonly value: ResultRule }
  | Computed<unknown>;

/** `Js` is the TypeScript type, or `NumberLike<I>`. */
export interface Computed<Js> {
  readonly kind: "computed";
  readonly type: (args: readonly Expr[], context: BindContext) => SqlType;
  /** The argument whose JavaScript type a `bigint` result follows: a `bigint` for a `bigint`, else a `number`. */
  readonly like?: number;
  /** Never set: it carries the type. */
  readonly givenType?: Js;
}

/** `number`, `bigint` or `Decimal`, as argument `I` is, without its brand. */
export interface NumberLike<I extends number> {
  readonly numberLike: I;
}

export const sameAs = <const I extends number>(index: I): { kind: "argument"; index: I } => ({
  kind: "argument",
  index,
});
/** The type that the `common` parameters were cast to. */
export const commonType = { kind: "common" } as const;
export const elementOf = <const R extends ResultRule>(of: R): { kind: "elementOf"; of: R } => ({
  kind: "elementOf",
  of,
});
export const keyOf = <const R extends ResultRule>(of: R): { kind: "keyOf"; of: R } => ({ kind: "keyOf", of });
export const valueOf = <const R extends ResultRule>(of: R): { kind: "valueOf"; of: R } => ({ kind: "valueOf", of });

/** Left out, `containsNull` follows the nullability of what `of` refers to. */
export function arrayOf<const R extends ResultRule, const N extends boolean | undefined = undefined>(
  of: R,
  containsNull?: N,
): { kind: "arrayOf"; of: R; containsNull: N } {
  return { kind: "arrayOf", of, containsNull: containsNull as N };
}

export function mapOf<const K extends ResultRule, const V extends ResultRule>(
  key: K,
  value: V,
): { kind: "mapOf"; key: K; value: V } {
  return { kind: "mapOf", key, value };
}

export const computed = <Js = unknown>(type: Computed<Js>["type"]): Computed<Js> => ({ kind: "computed", type });

/** A new number of the same JavaScript type as an argument, as in `abs` and `sum`. Its Spark type is the argument's by default. */
export function numberLike<const I extends number>(
  like: I,
  type: Computed<unknown>["type"] = (args) => args[like].type,
): Computed<NumberLike<I>> {
  return { kind: "computed", type, like };
}

/** For a function whose `rewrite` always gives an expression, and so its type. */
export function byRewrite<Js = unknown>(): Computed<Js> {
  return computed(() => {
    throw internalError("A call that is always rewritten was asked for its type.");
  });
}
