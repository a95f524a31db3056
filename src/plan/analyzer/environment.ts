import type { ColumnRef, Expr } from "../expression.js";
import type { BindContext } from "../function-definition.js";
import type { Plan } from "../plan.js";
import type { UnresolvedPlan } from "../unresolved-plan.js";
import type { CommonTableEntry } from "./common-tables.js";
import type { AnalyzerContext } from "./context.js";
import type { Recursion } from "./recursion.js";
import type { Repetition } from "./repetition.js";
import type { Resolved } from "./resolved.js";
import type { Scope } from "./scope.js";
import type { Lookups, Task } from "./tasks.js";

export type NodeOf<K extends UnresolvedPlan["kind"]> = Extract<UnresolvedPlan, { kind: K }>;

/** What lasts for one whole analysis. */
export interface Analysis {
  readonly context: AnalyzerContext;
  readonly lookups: Lookups;
  readonly repetition: Repetition;
  /** Resolves any node. Each construct gets at it through here, so that files do not import in a circle. */
  resolve(node: UnresolvedPlan, env: Environment): Task<Resolved>;
  /** A name in the form in which names are compared. */
  fold(name: string): string;
  /** The ids of columns from plans that came already resolved. A plan that would repeat one is copied. */
  readonly usedIds: Set<number>;
  /** An outer query's aggregates that a subquery holds, by the id of the column that stands for each. */
  readonly outerAggregates: Map<number, Expr>;
}

/** The query around a subquery. */
export interface OuterQuery {
  readonly scope: Scope;
  /** The references made to it so far. */
  readonly references: ColumnRef[];
}

/** What the nodes above give to a node. */
export interface Environment {
  readonly analysis: Analysis;
  readonly binding: BindContext;
  readonly typed?: boolean;
  readonly views?: NodeOf<"sql">["views"];
  readonly commonTables?: CommonTableEntry;
  readonly outer?: OuterQuery;
  /** Set inside a subquery expression, whose resolution starts again after each wait. */
  readonly restarts?: boolean;
  /** The innermost recursive CTE that is being defined. */
  readonly recursion?: Recursion;
  /** The inputs of the deferred step that built this part of the plan, the plans it was given, and those not yet used. */
  readonly deferred?: {
    readonly inputs: readonly Resolved[];
    readonly plans: readonly Plan[];
    readonly unused: Set<Plan>;
  };
  /** What the WINDOW clauses of enclosing queries define. */
  readonly windows?: Scope["windows"];
  /** The names in enclosing BROADCAST hints. */
  readonly broadcasts?: readonly string[];
  /** The stored views that are being resolved. */
  readonly openViews?: readonly string[];
}

export const sameName = (a: string, b: string, { analysis }: Environment): boolean =>
  a === b || analysis.fold(a) === analysis.fold(b);
