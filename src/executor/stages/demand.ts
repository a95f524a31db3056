import type { Expr } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { columnsOf } from "../../plan/walk.js";
import type { Pipeline } from "./pipeline.js";
import type { KeyFilter } from "./key-filters.js";

/** What the nodes above ask of a node. */
export interface Demand {
  /** The ids of the columns that are read. A pipeline may give others too, in any order. */
  readonly columns: ReadonlySet<number>;
  /** Rows that fail any of these will be dropped above, and so may be dropped sooner. */
  readonly filters: readonly KeyFilter[];
  /** Set by an aggregate, to which the order of an expand's copies means nothing. */
  readonly isGrouped?: boolean;
}

export type PlanInput = (node: Plan, demand: Demand) => Promise<Pipeline>;

/** The columns that the expressions read, and those that are passed on. */
export function reading(
  exprs: readonly Expr[],
  passed: Iterable<number> = [],
  filters: readonly KeyFilter[] = [],
): Demand {
  return { columns: columnsOf(exprs, new Set(passed)), filters };
}
