import { SparkError } from "../../types/errors.js";
import type { Plan } from "../plan.js";
import { exprsOf, transformPlan } from "../walk.js";
import { columnsUsed, outerColumns } from "./columns-used.js";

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
