// Before: (a UNION ALL b) UNION ALL c, perhaps with renamed columns between. After: one union of the three.
import type { Plan } from "../../plan.js";
import { handDown, rewriteDown } from "../rewrite-down.js";

function withoutRenaming(plan: Plan): Plan {
  if (plan.kind !== "project") return plan;
  const { output } = plan.inputs[0];
  const onlyRenames =
    plan.exprs.length === output.length &&
    plan.exprs.every((expr, i) => expr.kind === "column" && expr.id === output[i].id);
  return onlyRenames ? plan.inputs[0] : plan;
}

export function mergeUnions(root: Plan): Plan {
  return rewriteDown(root, undefined, (plan) => {
    if (plan.kind !== "union") return handDown(plan, undefined);
    const [inputs, pending]: Plan[][] = [[], [plan]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const inner = withoutRenaming(next);
      if (inner.kind === "union") for (const input of inner.inputs.toReversed()) pending.push(input);
      else inputs.push(next);
    }
    return handDown(inputs.length === plan.inputs.length ? plan : { ...plan, inputs }, undefined);
  });
}
