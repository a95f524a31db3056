import { SparkError } from "../../types/errors.js";
import { BOOLEAN } from "../../types/sql-type.js";
import type { Expr, SortKey } from "../expression.js";
import type { UnresolvedExpr, UnresolvedSortKey } from "../unresolved-expression.js";
import { resolveCall } from "./calls.js";
import type { Environment } from "./environment.js";
import { located, quoted, quotedType, textOf } from "./faults.js";
import { resolveDatetime, resolveLiteral } from "./literals.js";
import { exprOfMatch, requireName } from "./names.js";
import { checkOrderable, oneRow } from "./nodes.js";
import { fromPlan, type Resolved } from "./resolved.js";
import type { Scope } from "./scope.js";
import { resolveSubquery } from "./subqueries.js";
import { resolveOver } from "./window-frames.js";

export const scopeOf = (input: Resolved, env: Environment): Scope => ({ env, input, resolve: resolveExpr });

export const emptyScope = (env: Environment): Scope => scopeOf(fromPlan(oneRow()), env);

export function resolveExpr(node: UnresolvedExpr, scope: Scope): Expr {
  const { env } = scope;
  try {
    switch (node.kind) {
      case "literal":
        return resolveLiteral(node, env);
      case "datetimeLiteral":
        return resolveDatetime(node, env);
      case "name":
        return exprOfMatch(requireName(node, scope), env);
      case "call": {
        const { repetition } = env.analysis;
        return repetition.find(node, scope) ?? repetition.remember(node, scope, resolveCall(node, scope));
      }
      case "cast": {
        const { context } = env.analysis;
        const binding = node.typed ? context.ansiBinding : env.binding;
        const cast = context.explicitCast(resolveExpr(node.value, scope), node.to, node.orNull, binding);
        return env.typed && cast.kind === "call" ? { ...cast, isWritten: true } : cast;
      }
      case "extract": {
        const whole = resolveExpr(node.value, node.value.kind === "name" ? { ...scope, needsParts: true } : scope);
        return env.binding.call("extract_value", whole, resolveExpr(node.key, scope));
      }
      case "alias": {
        const expr = resolveExpr(node.value, scope);
        return { ...expr, text: `${textOf(expr)} AS ${node.names.join(", ")}` };
      }
      case "over":
        return resolveOver(node, scope);
      case "subquery":
        return resolveSubquery(node, scope);
      case "resolved":
        return node.expr;
      case "star":
        throw new SparkError("INVALID_USAGE_OF_STAR_OR_REGEX", "A star cannot stand for one value here.");
      case "lambda":
        throw new SparkError(
          "INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION",
          "A lambda can only be an argument of a higher-order function.",
        );
    }
  } catch (error) {
    throw located(error, node.at);
  }
}

/** Checks the type of what WHERE, HAVING, QUALIFY or ON tests. */
export function asCondition(expr: Expr, clause: string, { binding }: Environment): Expr {
  if (expr.type.kind === "boolean") return expr;
  if (clause === "HAVING") return binding.cast(expr, BOOLEAN);
  throw new SparkError(
    clause === "ON" ? "JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE" : "DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN",
    `The ${clause} condition ${quoted(expr)} must be "BOOLEAN", and is ${quotedType(expr.type)}.`,
  );
}

export const sortKey = ({ descending, nullsFirst }: UnresolvedSortKey, expr: Expr): SortKey => ({
  expr: checkOrderable(expr),
  descending,
  nullsFirst,
});
