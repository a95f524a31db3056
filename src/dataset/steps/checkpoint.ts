import { newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { cheapestPlan } from "../actions.js";
import { type ActionOptions, analyze } from "../analysis.js";
import { resolved } from "../plans.js";
import type { Query } from "../query.js";
import { moveRows } from "./objects.js";

/** The rows are kept for as long as a Dataset refers to them. */
export async function checkpoint(query: Query, options: ActionOptions = {}): Promise<Query> {
  const plan = await analyze(query, cheapestPlan(query), options);
  const kept: Plan = {
    kind: "shared",
    inputs: [],
    output: plan.output.map(newAttribute),
    rows: { lifetime: "session" },
    plan,
    columns: plan.output.map((_, index) => index),
  };
  const batches = query.engine.run({ ...kept, output: [], columns: [] }, options)[Symbol.asyncIterator]();
  while (!(await batches.next()).done);
  return moveRows(query, () => resolved(kept));
}
