import { type Expr } from "../../expression.js";
import type { Plan } from "../../plan.js";
import { exprsOf, someExpr, transformPlan } from "../../walk.js";

/** Tells which parts of a subquery read the columns of one outer plan. */
export class Correlation {
  private readonly known = new Map<Plan, boolean>();

  constructor(readonly outerIds: ReadonlySet<number>) {}

  isIn(expr: Expr): boolean {
    return someExpr(expr, (node) => node.kind === "column" && this.outerIds.has(node.id));
  }

  /** Whether the expression reads no column but the outer plan's. */
  isAllOf(expr: Expr): boolean {
    return !someExpr(expr, (node) => node.kind === "column" && !this.outerIds.has(node.id));
  }

  isAt(plan: Plan): boolean {
    return exprsOf(plan).some((expr) => this.isIn(expr));
  }

  isAtOrUnder(root: Plan): boolean {
    if (!this.known.has(root)) {
      transformPlan(root, (plan) => {
        this.known.set(plan, plan.inputs.some((input) => this.known.get(input)) || this.isAt(plan));
        return plan;
      });
    }
    return this.known.get(root)!;
  }
}
