import type { SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import type { Expr } from "./expression.js";
import type { FunctionDefinition } from "./function-definition.js";
import type { UnresolvedPlan } from "./unresolved-plan.js";

/** A place in SQL text, as an offset in UTF-16 units. */
export interface Position {
  readonly sql: string;
  readonly offset: number;
}

/** An expression as SQL text or a Column gives it, before names and types are known. */
export type UnresolvedExpr = { readonly at?: Position } & (
  | { readonly kind: "literal"; readonly value: Value; readonly type: SqlType }
  /** `DATE '…'` and `TIMESTAMP '…'`, whose values depend on the session's time zone. */
  | {
      readonly kind: "datetimeLiteral";
      readonly keyword: "date" | "timestamp" | "timestamp_ltz" | "timestamp_ntz";
      readonly text: string;
    }
  /** A column, or a field inside one. With `origin`, it is a column of that very node, which stands below. */
  | {
      readonly kind: "name";
      readonly parts: readonly string[];
      readonly origin?: UnresolvedPlan;
      /** A column that matches in letter case too is preferred. */
      readonly exact?: true;
    }
  | {
      readonly kind: "star";
      readonly qualifier: readonly string[];
      readonly except?: readonly (readonly string[])[];
      readonly origin?: UnresolvedPlan;
    }
  | UnresolvedCall
  | {
      readonly kind: "cast";
      readonly value: UnresolvedExpr;
      readonly to: SqlType;
      readonly orNull: boolean;
      readonly typed?: boolean;
    }
  /** `value[key]`, and `value.key` with the key as a string literal. */
  | { readonly kind: "extract"; readonly value: UnresolvedExpr; readonly key: UnresolvedExpr }
  /** More than one name only for a generator's columns. */
  | { readonly kind: "alias"; readonly value: UnresolvedExpr; readonly names: readonly string[] }
  | { readonly kind: "lambda"; readonly parameters: readonly string[]; readonly body: UnresolvedExpr }
  | { readonly kind: "over"; readonly value: UnresolvedExpr; readonly window: WindowSpec | string }
  /** For `in`, `values` holds each item of `(a, b) IN (…)`. */
  | {
      readonly kind: "subquery";
      readonly form: "scalar" | "exists" | "in";
      readonly plan: UnresolvedPlan;
      readonly values: readonly UnresolvedExpr[];
    }
  | { readonly kind: "resolved"; readonly expr: Expr }
);

/**
 * A function or an operator. Operators go by these names: `+ - * / % div negative positive & | ^ ~ << >>
 * >>> = <=> < <= > >= not isnull isnotnull between like ilike rlike concat`; `and`, `or`
 * and `in` with any number of arguments; `when` (conditions and values in turn, then any ELSE); `struct` for `(a, b)`.
 */
export interface UnresolvedCall {
  readonly kind: "call";
  /** In the letter case that was written. */
  readonly name: string;
  readonly args: readonly UnresolvedExpr[];
  /** Given by a Column that holds a user's function, which needs no look-up. */
  readonly definition?: FunctionDefinition;
  readonly argNames?: readonly (string | undefined)[];
  readonly distinct?: boolean;
  readonly filter?: UnresolvedExpr;
  readonly withinGroup?: readonly UnresolvedSortKey[];
  readonly ignoreNulls?: boolean;
  /** Written as a sign before its operand, which shows in the column's name. */
  readonly isPrefix?: boolean;
  /** Built from a typed Dataset's columns, and so bound in ANSI mode whatever the session says. */
  readonly typed?: boolean;
  readonly at?: Position;
}

export interface UnresolvedSortKey {
  readonly expr: UnresolvedExpr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export type UnresolvedBound =
  | { readonly kind: "unboundedPreceding" | "unboundedFollowing" | "currentRow" }
  | { readonly kind: "preceding" | "following"; readonly offset: UnresolvedExpr };

export interface WindowSpec {
  readonly partitionBy: readonly UnresolvedExpr[];
  readonly orderBy: readonly UnresolvedSortKey[];
  readonly frame?: { readonly unit: "rows" | "range"; readonly start: UnresolvedBound; readonly end: UnresolvedBound };
}
