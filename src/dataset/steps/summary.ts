import { toNode } from "../../columns/literal.js";
import { aliasNode, callNode } from "../../columns/nodes.js";
import type { Attribute } from "../../plan/expression.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import { SparkError } from "../../types/errors.js";
import { DOUBLE, isNumeric, STRING } from "../../types/sql-type.js";
import { after, aggregate, refNode, select } from "../plans.js";
import { type Query, queryOf } from "../query.js";
import { withNamed } from "./projections.js";
import { castNode } from "./reshape.js";

export const DESCRIBED = ["count", "mean", "stddev", "min", "max"];
export const SUMMARIZED = ["count", "mean", "stddev", "min", "25%", "50%", "75%", "max"];

/** Text that is no number counts as null. */
const asNumber = (column: Attribute): UnresolvedExpr =>
  column.type.kind === "string" ? castNode(refNode(column), DOUBLE, true) : refNode(column);

function statistic(name: string): (column: Attribute) => UnresolvedExpr {
  const lower = name.toLowerCase();
  if (["count", "min", "max", "approx_count_distinct"].includes(lower))
    return (column) => callNode(lower, refNode(column));
  if (lower === "mean" || lower === "stddev") return (column) => callNode(lower, asNumber(column));
  if (lower === "count_distinct")
    return (column) => ({ kind: "call", name: "count", args: [refNode(column)], distinct: true });
  const percent = /^\d+(\.\d+)?%$/.test(name) ? parseFloat(name) : NaN;
  if (percent <= 100)
    return (column) =>
      callNode("percentile_approx", asNumber(column), { kind: "literal", value: percent / 100, type: DOUBLE });
  throw new SparkError(
    "UNRECOGNIZED_STATISTIC",
    `"${name}" is no statistic. Use count, mean, stddev, min, max, count_distinct, approx_count_distinct, or a percentile such as 75%.`,
  );
}

/** A row for each statistic, of the numeric and string columns among those named, all in one pass. */
export function summarize(query: Query, statistics: readonly string[], names?: readonly string[]): Query {
  const builders = statistics.map(statistic);
  const plan = withNamed(query, names, (input, chosen) => {
    const columns = chosen.filter(({ type }) => isNumeric(type) || type.kind === "string");
    const cells = builders.flatMap((build, index) => [
      toNode(statistics[index]),
      ...columns.map((column) => castNode(build(column), STRING)),
    ]);
    return after(aggregate(input, [], [...cells, callNode("count", toNode(1))]), (row) => {
      const stacked = callNode("stack", toNode(statistics.length), ...row.plan.output.slice(0, -1).map(refNode));
      return select(row, [aliasNode(stacked, "summary", ...columns.map(({ name }) => name))]);
    });
  });
  return queryOf(query.engine, plan);
}
