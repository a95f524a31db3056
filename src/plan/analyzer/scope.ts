import type { Attribute, Expr } from "../expression.js";
import type { UnresolvedExpr, WindowSpec } from "../unresolved-expression.js";
import type { UnresolvedPlan } from "../unresolved-plan.js";
import type { Environment } from "./environment.js";
import type { Column, Resolved } from "./resolved.js";

export type ExprOf<K extends UnresolvedExpr["kind"]> = Extract<UnresolvedExpr, { kind: K }>;

/** What a name stands for. */
export interface Match {
  readonly expr: Expr;
  /** The last part of the name that was used up. */
  readonly name: string;
  /** The parts that are left, which name fields inside it. */
  readonly fields: readonly string[];
  readonly column?: Column;
  readonly isOuter?: boolean;
  /** Set where `name` is the text of the whole, fields and all. */
  readonly namesFields?: boolean;
  /** Set for a function that was written without parentheses. */
  readonly isFunction?: boolean;
}

export type Finder = (name: ExprOf<"name">, scope: Scope) => Match | undefined;

/** What the names in an expression can mean. */
export interface Scope {
  readonly env: Environment;
  /** The columns that a star gives, and that an error offers. */
  readonly input: Resolved;
  /** Set in HAVING, where only `count(*)` may hold a star. */
  readonly refusesStars?: boolean;
  /** Stands in for the search of `input`, in clauses that have rules of their own. */
  readonly find?: Finder;
  /** Tried when no column has the name, before the outer query. */
  readonly findAlias?: Finder;
  /** The parameters of enclosing lambdas, the innermost first. */
  readonly parameters?: readonly Attribute[];
  readonly windows?: ReadonlyMap<string, WindowSpec | string>;
  /** Set for a name that stands before `[key]`. In ORDER BY, a match that has no parts gives way to one that has. */
  readonly needsParts?: boolean;
  /** Set inside the arguments of an aggregate. */
  readonly inAggregate?: boolean;
  /** Whether a subquery may hold an aggregate of this query's columns, as one in HAVING may. */
  readonly lendsAggregates?: boolean;
  /** The subqueries so far, kept where one that is written twice must be known as the same. */
  readonly subqueries?: { readonly node: UnresolvedPlan; readonly plan: Resolved["plan"]; readonly text: string }[];
  /** Resolves an inner expression. Each construct gets at it through here, so that files do not import in a circle. */
  readonly resolve: (expr: UnresolvedExpr, scope: Scope) => Expr;
}
