// Before: a sort under count(), or in the subquery of EXISTS or IN. After: its input.
// Sorts are stable and rows keep their order, so a sort under another, under a window or under first() stays.
import { isFloating } from "../../../types/sql-type.js";
import { isVolatile } from "../../equality.js";
import type { Expr } from "../../expression.js";
import type { Plan } from "../../plan.js";
import { exprsOf } from "../../walk.js";
import { givesRight } from "../nodes.js";
import { type Descent, handDown, rewriteDown } from "../rewrite-down.js";

function ignoresOrder(call: Expr): boolean {
  if (call.kind !== "aggregate" || isVolatile(call)) return false;
  return ["count", "min", "max"].includes(call.name) || (call.name === "sum" && !isFloating(call.type));
}

function visit(plan: Plan, isOrderNeedless: boolean): Descent<boolean> {
  switch (plan.kind) {
    case "sort":
      if (!isOrderNeedless || plan.limit !== undefined) return handDown(plan, false);
      return { ...handDown(plan, true), build: ([input]) => input };
    case "aggregate":
      return handDown(plan, plan.keys.length === 0 && plan.aggregates.every(ignoresOrder));
    case "join":
      return { ...handDown(plan, false), states: [false, !givesRight(plan.type)] };
    case "project":
    case "filter":
    case "union":
      return handDown(plan, isOrderNeedless && !exprsOf(plan).some(isVolatile));
    default:
      return handDown(plan, false);
  }
}

export const dropNeedlessSorts = (root: Plan): Plan => rewriteDown(root, false, visit);
