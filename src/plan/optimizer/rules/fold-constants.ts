// Before: x > 1 + 2. After: x > 3.
// A constant that fails is left as it is, since a CASE or an empty input may never reach it.
import { literal, type Expr } from "../../expression.js";
import type { BindContext } from "../../function-definition.js";
import type { Plan } from "../../plan.js";
import { mapExprs, mapSame, transformPlan, update } from "../../walk.js";

function folded(expr: Expr, context: BindContext): Expr {
  if (expr.kind === "literal") return expr;
  try {
    return { ...literal(context.evaluate(expr), expr.type), text: expr.text };
  } catch {
    return expr;
  }
}

/** Only the largest constant parts are evaluated, since each costs a compilation. */
function foldWithin(root: Expr, isScalar: boolean, context: BindContext): Expr {
  const constants = new Set<Expr>();
  const isConstant = (expr: Expr): boolean => expr.kind === "literal" || constants.has(expr);
  const visit = (expr: Expr): Expr => {
    const args = mapSame(expr.args, visit);
    if (expr.kind === "call" && !expr.volatile && (isScalar || expr !== root) && args.every(isConstant)) {
      constants.add(expr);
      return expr;
    }
    return update(expr, { args: mapSame(args, (arg) => (constants.has(arg) ? folded(arg, context) : arg)) });
  };
  const result = visit(root);
  return constants.has(result) ? folded(result, context) : result;
}

export function foldConstants(root: Plan, context: BindContext): Plan {
  return transformPlan(root, (plan) => {
    const [input] = plan.inputs;
    // For one row, folding would only do the same work sooner.
    if (plan.kind === "project" && input.kind === "values" && input.rows.length <= 1) return plan;
    const isScalar = (expr: Expr): boolean =>
      plan.kind === "window" ? !plan.functions.some(({ call }) => call === expr) : plan.kind !== "generate";
    return mapExprs(plan, (expr) => (expr.args.length === 0 ? expr : foldWithin(expr, isScalar(expr), context)));
  });
}
