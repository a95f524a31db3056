import type { BindContext } from "../function-definition.js";
import type { Plan } from "../plan.js";
import { unnestSubqueries } from "./rules/unnest-subqueries.js";

/** Rewrites a plan to one that the executor can run, and that gives the same columns and rows. */
export function optimize(plan: Plan, context: BindContext, _options: { readonly enabled: boolean }): Plan {
  return unnestSubqueries(plan, context);
}
