// Before: a projection over another, or one that changes nothing. After: one projection, or none.
// No expression is put inside another or written twice, so each is evaluated as often as it was.
import { project } from "../../analyzer/nodes.js";
import { isVolatile } from "../../equality.js";
import type { Expr } from "../../expression.js";
import type { Plan, Project } from "../../plan.js";
import { transformPlan } from "../../walk.js";
import { definitionsOf, idsRead, substitute } from "../expression-facts.js";

const isComputed = ({ kind }: Expr): boolean => kind !== "column" && kind !== "literal";

function merge(upper: Project, lower: Project): Plan | undefined {
  if (lower.exprs.some((expr) => isComputed(expr) && isVolatile(expr))) return undefined;
  const definitions = definitionsOf(lower.output, lower.exprs);
  const passed = new Set<number>();
  for (const expr of upper.exprs) {
    if (expr.kind !== "column") {
      if (idsRead(expr).some((id) => isComputed(definitions.get(id)!))) return undefined;
    } else if (isComputed(definitions.get(expr.id)!)) {
      if (passed.has(expr.id)) return undefined;
      passed.add(expr.id);
    }
  }
  return project(
    lower.inputs[0],
    upper.exprs.map((expr) => substitute(expr, definitions)),
    upper.output,
  );
}

export function mergeProjections(root: Plan): Plan {
  return transformPlan(root, (plan) => {
    if (plan.kind !== "project") return plan;
    const [input] = plan.inputs;
    if (project(input, plan.exprs, plan.output) === input) return input;
    return (input.kind === "project" && merge(plan, input)) || plan;
  });
}
