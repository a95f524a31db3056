import { createBindContext } from "../functions/bind-context.js";
import type { BindContext } from "../plan/function-definition.js";
import { optimize } from "../plan/optimizer/optimize.js";
import type { Plan } from "../plan/plan.js";
import type { Settings } from "../types/settings.js";
import { evaluateConstant } from "./evaluate.js";

/** For the calls that rewrites add. Whatever depends on the time or the database was settled by the analyzer. */
export function bindContextOf(settings: Settings): BindContext {
  return createBindContext({
    settings,
    now: Date.now() * 1000,
    currentDatabase: "default",
    evaluate: evaluateConstant,
  });
}

export function optimizePlan(plan: Plan, context: BindContext): Plan {
  const enabled = context.settings.get("flintset.optimizer.enabled")?.toLowerCase() !== "false";
  return optimize(plan, context, { enabled });
}
