// Before: the same aggregate of many rows in two places, as a view that is used twice gives. After: it is computed once.
// Only aggregates are shared: they cost much and give little, whereas holding a scan or a join may cost more than it saves.
import { estimateRows } from "../../estimate.js";
import type { Plan, Shared } from "../../plan.js";
import { transformPlan } from "../../walk.js";
import { fingerprintsOf } from "../fingerprints.js";
import { sharedRows } from "../nodes.js";
import { handDown, rewriteDown } from "../rewrite-down.js";

const MIN_ROWS = 10_000;

export function shareRepeatedAggregates(root: Plan): Plan {
  const aggregates: Plan[] = [];
  transformPlan(root, (plan) => {
    if (plan.kind === "aggregate") aggregates.push(plan);
    return plan;
  });
  const costly = aggregates.length < 2 ? [] : aggregates.filter(({ inputs }) => estimateRows(inputs[0]) >= MIN_ROWS);
  if (costly.length < 2) return root;
  const prints = fingerprintsOf(root);
  const [first, repeated] = [new Map<number, Shared>(), new Set<number>()];
  for (const plan of costly) {
    const print = prints.get(plan)!;
    if (first.has(print)) repeated.add(print);
    else first.set(print, sharedRows(plan));
  }
  return rewriteDown(root, undefined, (plan) => {
    const print = prints.get(plan)!;
    return handDown(repeated.has(print) ? { ...first.get(print)!, output: plan.output } : plan, undefined);
  });
}
