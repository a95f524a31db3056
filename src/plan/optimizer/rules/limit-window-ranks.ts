// Before: WHERE row_number() OVER w <= 3, or the same of rank(). After: the same, and the window has a `rankLimit`.
// Every function of the window must depend only on earlier rows and peers, since later ones may be dropped.
import type { Expr } from "../../expression.js";
import type { Plan, Window } from "../../plan.js";
import { asBound } from "../../selectivity.js";
import { conjunctsOf, transformPlan, update } from "../../walk.js";
import { isCall } from "../expression-facts.js";

const ranksRows = (call: Expr): boolean => isCall(call, "row_number") || isCall(call, "rank");

function limitSetBy(condition: Expr, { output, functions }: Window): number {
  const { subject, op, constant } = asBound(condition) ?? {};
  if (subject?.kind !== "column" || typeof constant?.value !== "number" || op!.startsWith(">")) return Infinity;
  const ranked = functions.find((_, i) => output[output.length - functions.length + i].id === subject.id);
  return ranked && ranksRows(ranked.call) ? Math.max(1, op === "<" ? constant.value - 1 : constant.value) : Infinity;
}

export function limitWindowRanks(root: Plan): Plan {
  return transformPlan(root, (plan) => {
    const [window] = plan.inputs;
    if (plan.kind !== "filter" || window.kind !== "window") return plan;
    if (!window.functions.every(({ call }) => ranksRows(call) || isCall(call, "dense_rank"))) return plan;
    const rankLimit = conjunctsOf(plan.condition).reduce(
      (least, part) => Math.min(least, limitSetBy(part, window)),
      Infinity,
    );
    return rankLimit < Infinity ? { ...plan, inputs: [update(window, { rankLimit })] } : plan;
  });
}
