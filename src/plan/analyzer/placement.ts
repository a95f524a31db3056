// What kind of thing an expression is, and where each kind may stand.
import { SparkError } from "../../types/errors.js";
import type { AggregateCall, Expr, UserAggregate } from "../expression.js";
import { someExpr } from "../walk.js";
import { outerColumns } from "./columns-used.js";
import type { Environment } from "./environment.js";
import { quoted } from "./faults.js";
import { isGroupingCall } from "./grouping-sets.js";

export const isAggregate = (expr: Expr): expr is AggregateCall | UserAggregate =>
  expr.kind === "aggregate" || expr.kind === "userAggregate";

export const hasWindow = (expr: Expr): boolean => someExpr(expr, ({ kind }) => kind === "over");

export const isGenerator = (expr: Expr, { analysis }: Environment): boolean =>
  expr.kind === "call" && expr.type.kind === "struct" && analysis.context.findFunction(expr.name)?.kind === "generator";

/** Whether it has an aggregate of groups, as against one over a window. */
export function hasAggregate(expr: Expr, env: Environment): boolean {
  if (isAggregate(expr)) return true;
  const { outerAggregates } = env.analysis;
  if (expr.kind === "subquery" && outerAggregates.size > 0)
    if (outerColumns(expr.plan).some(({ id }) => outerAggregates.has(id))) return true;
  const args = expr.kind === "over" ? [...expr.args[0].args, ...expr.args.slice(1)] : expr.args;
  return args.some((arg) => hasAggregate(arg, env));
}

/** Whether it has a built-in function that is not deterministic. Users' functions are taken to be. */
export const isRandom = (expr: Expr): boolean =>
  someExpr(expr, (node) => node.kind === "call" && node.volatile === true && !isGroupingCall(node));

/** Whether its value is known before any row is read. */
export const isConstant = (expr: Expr): boolean =>
  !someExpr(expr, (node) =>
    node.kind === "call" ? node.volatile === true : node.kind !== "literal" && node.kind !== "convert",
  );

export function checkNoGroupingCall(expr: Expr): void {
  if (!someExpr(expr, isGroupingCall)) return;
  throw new SparkError(
    "UNSUPPORTED_GROUPING_EXPRESSION",
    "grouping() and grouping_id() can be used only with GROUPING SETS, CUBE or ROLLUP.",
  );
}

export function checkNoWindow(expr: Expr, clause: string): void {
  if (!hasWindow(expr)) return;
  throw new SparkError(
    clause === "WHERE" || clause === "HAVING"
      ? "WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE"
      : "UNSUPPORTED_EXPR_FOR_OPERATOR",
    `${clause} cannot hold a window function, as ${quoted(expr)} does. Select it in a subquery, or use QUALIFY.`,
  );
}

export function checkNoGenerator(expr: Expr, clause: string, env: Environment): Expr {
  if (!isGenerator(expr, env)) return expr;
  throw new SparkError(
    "UNSUPPORTED_EXPR_FOR_OPERATOR",
    `${clause} cannot hold the generator ${quoted(expr)}. Select it in a subquery.`,
  );
}

/** For a clause that is computed from one row at a time. */
export function checkRowWise(expr: Expr, clause: string, env: Environment): Expr {
  checkNoWindow(expr, clause);
  checkNoGroupingCall(expr);
  if (!hasAggregate(expr, env)) return expr;
  throw new SparkError(
    clause === "WHERE" ? "INVALID_WHERE_CONDITION" : "UNSUPPORTED_EXPR_FOR_OPERATOR",
    `${clause} cannot hold an aggregate, as ${quoted(expr)} does.`,
  );
}
