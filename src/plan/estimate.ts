import type { Plan } from "./plan.js";

const estimates = new WeakMap<Plan, number>();

/** A guess at the rows that a plan gives, for choosing between ways to run it. */
export function estimateRows(plan: Plan): number {
  let rows = estimates.get(plan);
  if (rows === undefined) estimates.set(plan, (rows = estimate(plan)));
  return rows;
}

function estimate(plan: Plan): number {
  const inputs = plan.inputs.map(estimateRows);
  switch (plan.kind) {
    case "scan":
      return plan.relation.estimatedRows;
    case "values":
      return plan.rows.length;
    case "range":
      return Math.max(0, (Number(plan.end) - Number(plan.start)) / Number(plan.step));
    case "shared":
      return estimateRows(plan.plan);
    case "filter":
      return inputs[0] / 4;
    case "aggregate":
      return plan.keys.length === 0 ? 1 : inputs[0] / 4;
    case "limit":
      return Math.min(plan.limit, inputs[0]);
    case "join":
      return ["inner", "right", "full"].includes(plan.type) ? Math.max(...inputs) : inputs[0];
    default:
      return inputs.reduce((sum, rows) => sum + rows, 0);
  }
}
