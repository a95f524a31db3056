import type { BindContext } from "../function-definition.js";
import type { Plan } from "../plan.js";
import { addScanFilters } from "./rules/add-scan-filters.js";
import { dropNeedlessSorts } from "./rules/drop-needless-sorts.js";
import { expandDistinctAggregates } from "./rules/expand-distinct-aggregates.js";
import { foldConstants } from "./rules/fold-constants.js";
import { limitWindowRanks } from "./rules/limit-window-ranks.js";
import { mergeProjections } from "./rules/merge-projections.js";
import { mergeUnions } from "./rules/merge-unions.js";
import { narrowDecodedRows } from "./rules/narrow-decoded-rows.js";
import { orderJoins } from "./rules/order-joins.js";
import { pruneColumns } from "./rules/prune-columns.js";
import { pushDownFilters } from "./rules/push-down-filters.js";
import { pushDownLimits } from "./rules/push-down-limits.js";
import { pushDownSemiJoins } from "./rules/push-down-semi-joins.js";
import { readInputFiles } from "./rules/read-input-files.js";
import { removeEmptyRelations } from "./rules/remove-empty-relations.js";
import { shareRepeatedAggregates } from "./rules/share-repeated-aggregates.js";
import { simplifyExpressions } from "./rules/simplify-expressions.js";
import { splitDistinctAggregates } from "./rules/split-distinct-aggregates.js";
import { unnestSubqueries } from "./rules/unnest-subqueries.js";

/** Gives a plan of the same rows, whose columns have the same ids and types, in the same order. */
export type Rule = (plan: Plan, context: BindContext) => Plan;

/** Each runs once, in this order. */
export const RULES: readonly Rule[] = [
  // What a function does not read is not used, which pruning must know.
  narrowDecodedRows,
  // Early too, so that no unused subquery is joined, and the outer rows that unnesting shares are narrow.
  pruneColumns,
  // The executor cannot do without these two. The rules after them never meet a subquery.
  unnestSubqueries,
  readInputFiles,
  // These bring out the join keys inside ORs, and the constants that pushdown carries across joins.
  foldConstants,
  simplifyExpressions,
  pushDownFilters,
  // A filter that has met the constants of a projection may now be constant, and its branch of a union empty.
  foldConstants,
  simplifyExpressions,
  removeEmptyRelations,
  dropNeedlessSorts,
  // Estimates need the filters in place, and a semi join needs to know the order of the joins under it.
  orderJoins,
  pushDownSemiJoins,
  // The first copies no rows, so the second gets only what it leaves.
  splitDistinctAggregates,
  expandDistinctAggregates,
  // Filters have moved, and the rules above have added projections.
  pruneColumns,
  mergeProjections,
  mergeUnions,
  // Two copies of a view are alike only if the same was pushed into both.
  shareRepeatedAggregates,
  // Hints come last, since they hold only for the plan as it stands.
  addScanFilters,
  pushDownLimits,
  limitWindowRanks,
];

/** Rewrites a plan to one that the executor can run. Unless `enabled`, it does no more than that needs. */
export function optimize(plan: Plan, context: BindContext, { enabled }: { readonly enabled: boolean }): Plan {
  return (enabled ? RULES : [unnestSubqueries, readInputFiles]).reduce((result, rule) => rule(result, context), plan);
}
