// Conditions on their way down a plan, listed in the order in which they were to be tested.
import { ExpressionTable } from "../analyzer/expression-table.js";
import { isVolatile } from "../equality.js";
import type { Expr } from "../expression.js";
import type { BindContext } from "../function-definition.js";
import type { Plan } from "../plan.js";
import { canFail } from "./expression-facts.js";
import { where } from "./nodes.js";

export function withoutRepeats(conditions: readonly Expr[]): Expr[] {
  const seen = new ExpressionTable();
  return conditions.filter((condition) => isVolatile(condition) || seen.items.length === seen.add(condition));
}

/**
 * Filters the input. A condition that can fail starts a filter of its own, since AND goes on after a NULL, and so
 * would show it rows that an earlier filter dropped.
 */
export function applyConditions(input: Plan, conditions: readonly Expr[], context: BindContext): Plan {
  if (conditions.length <= 1) return where(input, conditions, context);
  const runs: Expr[][] = [];
  for (const condition of withoutRepeats(conditions)) {
    if (runs.length === 0 || canFail(condition)) runs.push([]);
    runs[runs.length - 1].push(condition);
  }
  return runs.reduce((plan, run) => where(plan, run, context), input);
}

/**
 * Splits conditions into those that `move` rewrites for a lower place, and those that stay. One that can fail never
 * overtakes another, which may be its guard.
 */
export function divide(
  conditions: readonly Expr[],
  move: (condition: Expr) => Expr | undefined,
): { moved: Expr[]; kept: Expr[] } {
  const [moved, kept]: Expr[][] = [[], []];
  for (const condition of conditions) {
    const lowered = kept.length > 0 && canFail(condition) ? undefined : move(condition);
    if (lowered) moved.push(lowered);
    else kept.push(condition);
  }
  return { moved, kept };
}
