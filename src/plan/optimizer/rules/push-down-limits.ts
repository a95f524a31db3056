// Before: LIMIT n over a sort or a scan. After: the same, and the sort keeps only n rows, or the scan reads only n.
// It passes only nodes that give one row for each, in order.
import type { Plan } from "../../plan.js";
import { update } from "../../walk.js";
import { type Descent, handDown, rewriteDown } from "../rewrite-down.js";

function visit(plan: Plan, needed: number): Descent<number> {
  switch (plan.kind) {
    case "limit":
      return handDown(plan, plan.offset + Math.min(plan.limit, needed));
    case "project":
    case "union":
      return handDown(plan, needed);
    case "sort":
    case "scan": {
      const takesLimit =
        needed < (plan.limit ?? Infinity) && (plan.kind === "sort" ? plan.global : plan.filters.length === 0);
      return handDown(takesLimit ? update(plan, { limit: needed }) : plan, Infinity);
    }
    default:
      return handDown(plan, Infinity);
  }
}

export const pushDownLimits = (root: Plan): Plan => rewriteDown(root, Infinity, visit);
