// Sort keys that Spark refuses. They are refused here too, so that a query that runs here runs on a cluster.
import { SparkError } from "../../types/errors.js";
import type { Expr } from "../expression.js";
import { idsOf } from "../walk.js";
import type { Block } from "./block.js";
import { columnsUsed } from "./columns-used.js";
import { ExpressionTable } from "./expression-table.js";
import { quoted } from "./faults.js";
import { isGroupingCall, type Groups } from "./grouping-sets.js";
import { hasAggregate, hasWindow, isAggregate } from "./placement.js";

const REMEDY = "Select it, and sort by its alias.";

export function checkNoWindowKey(key: Expr): Expr {
  if (!hasWindow(key)) return key;
  throw new SparkError("UNSUPPORTED_EXPR_FOR_OPERATOR", `The sort key ${quoted(key)} has a window function. ${REMEDY}`);
}

/** Whether HAVING reads an aggregate or a column that is not selected. */
function readsUnselected({ having, items, scope }: Block): boolean {
  const selected = new ExpressionTable();
  for (const { expr } of items) selected.add(expr);
  const inputIds = idsOf(scope.input.plan.output);
  const visit = (expr: Expr): boolean => {
    if (selected.indexOf(expr) >= 0 || isGroupingCall(expr)) return false;
    return isAggregate(expr) || (expr.kind === "column" && inputIds.has(expr.id)) || expr.args.some(visit);
  };
  return having !== undefined && visit(having);
}

/** Past a window function, or a HAVING that needs more than is selected, only items and grouping columns are seen. */
export function unreachable(key: Expr, block: Block, { keys }: Groups): SparkError | undefined {
  const hasWindows = block.items.some(({ expr }) => hasWindow(expr));
  if (!hasWindows && !readsUnselected(block)) return undefined;
  const inputIds = idsOf(block.scope.input.plan.output);
  const readsRows = columnsUsed(key).some((column) => inputIds.has(column.id) && keys.indexOf(column) < 0);
  if (!readsRows && !hasAggregate(key, block.scope.env)) return undefined;
  const obstacle = hasWindows ? "a window function" : "a HAVING that reads what is not selected";
  return new SparkError(
    readsRows ? "UNRESOLVED_COLUMN.WITH_SUGGESTION" : "UNSUPPORTED_EXPR_FOR_OPERATOR",
    `The sort key ${quoted(key)} cannot be computed after ${obstacle}. ${REMEDY}`,
  );
}
