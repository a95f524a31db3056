// Small tools for code that binds calls.
import type { Call, Expr } from "../plan/expression.js";
import type { BindContext } from "../plan/function-definition.js";
import { someExpr } from "../plan/walk.js";
import type { EvalMode } from "../types/settings.js";
import type { SqlType } from "../types/sql-type.js";
import { literalText } from "../values/literal-text.js";

/** Spark's text for an expression, as it shows in a column's name. */
export function textOf(expr: Expr): string {
  if (expr.text !== undefined) return expr.text;
  if (expr.kind === "literal") return literalText(expr.value, expr.type);
  if (expr.kind === "column") return expr.name;
  return `${"name" in expr ? expr.name : expr.kind}(${expr.args.map(textOf).join(", ")})`;
}

export const modeOf = ({ settings }: BindContext): EvalMode => ({ ansi: settings.ansi, timeZone: settings.timeZone });

/** A call whose arguments are already checked and cast. */
export function boundCall(
  name: string,
  args: readonly Expr[],
  result: { readonly type: SqlType; readonly nullable: boolean; readonly options?: unknown },
  context: BindContext,
): Call {
  return { kind: "call", name, args, mode: modeOf(context), ...result };
}

/** Whether the expression has one value for the whole query, which binding can compute. */
export function isFoldable(expr: Expr): boolean {
  return !someExpr(expr, (node) => node.kind !== "literal" && (node.kind !== "call" || node.volatile === true));
}

export const isNullConstant = (expr: Expr): boolean =>
  (expr.type.kind === "null" && expr.kind !== "lambda") || (expr.kind === "literal" && expr.value === null);
