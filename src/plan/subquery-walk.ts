import type { Expr } from "./expression.js";
import type { Plan } from "./plan.js";
import { exprsOf, someExpr } from "./walk.js";

/** The plans of the subqueries in the node's own expressions. */
export function subqueriesOf(plan: Plan): Plan[] {
  const plans: Plan[] = [];
  const note = (expr: Expr): boolean => {
    if (expr.kind === "subquery") plans.push(expr.plan);
    return false;
  };
  for (const expr of exprsOf(plan)) someExpr(expr, note);
  return plans;
}
