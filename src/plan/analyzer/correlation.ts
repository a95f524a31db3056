import { SparkError } from "../../types/errors.js";
import type { Plan } from "../plan.js";
import { exprsOf, transformPlan } from "../walk.js";
import { somePlan, columnsUsed, outerColumns } from "./columns-used.js";
import { isRandom } from "./placement.js";

/** Nodes that cannot be run for each outer row apart, so nothing in or under them may be correlated. */
const UNCORRELATED = new Set<Plan["kind"]>(["recursive", "mapPartitions", "mapAsync", "mapGroups"]);

/** Refuses the references to an outer query that cannot be turned into a join. */
export function checkCorrelation(root: Plan): void {
  const outerIds = new Set(outerColumns(root).map(({ id }) => id));
  if (outerIds.size === 0) return;
  const correlated = new Set<Plan>();
  transformPlan(root, (plan) => {
    const reads = exprsOf(plan).some((expr) => columnsUsed(expr).some(({ id }) => outerIds.has(id)));
    if (!reads && !plan.inputs.some((input) => correlated.has(input))) return plan;
    correlated.add(plan);
    if (!UNCORRELATED.has(plan.kind)) return plan;
    throw new SparkError(
      "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED",
      `A column of an outer query cannot be read in ${plan.kind === "recursive" ? "a recursive CTE" : plan.kind}.`,
    );
  });
}

function hasAtMostOneRow(root: Plan): boolean {
  let plan = root;
  while (["project", "filter", "sort"].includes(plan.kind) || (plan.kind === "limit" && plan.limit > 1))
    plan = plan.inputs[0];
  if (plan.kind === "values") return plan.rows.length <= 1;
  if (plan.kind === "range") return (Number(plan.end) - Number(plan.start)) / Number(plan.step) <= 1;
  return plan.kind === "limit" || (plan.kind === "aggregate" && plan.keys.length === 0);
}

/** A join computes its right side once, so random values there would not be drawn for each left row. */
export function checkLateralIsDeterministic(left: Plan, right: Plan): void {
  if (hasAtMostOneRow(left) || !somePlan(right, (plan) => exprsOf(plan).some(isRandom))) return;
  throw new SparkError(
    "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.NON_DETERMINISTIC_LATERAL_SUBQUERIES",
    "A LATERAL subquery that is not deterministic is not supported. Select the random value outside it.",
  );
}
