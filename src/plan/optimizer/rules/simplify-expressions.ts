// Before: x AND true; NOT NOT x; CASE WHEN false …; (a AND b) OR (a AND c); x = 1 OR x = 2; CAST(n AS BIGINT) > 5.
// After: x; x; the other branches; a AND (b OR c); x IN (1, 2); n > 5.
// NULL: each holds in three-valued logic, so x AND NULL, x = x and x OR NOT x stay as they are.
import { isExactNumeric, canUpCast } from "../../../values/cast-rules.js";
import { ExpressionTable } from "../../analyzer/expression-table.js";
import { allOf } from "../../analyzer/nodes.js";
import { isVolatile } from "../../equality.js";
import { type Call, type Expr, literal } from "../../expression.js";
import type { BindContext } from "../../function-definition.js";
import type { Plan } from "../../plan.js";
import { asBound } from "../../selectivity.js";
import { conjunctsOf, mapExprs, transformExpr, transformPlan } from "../../walk.js";
import { canFail, isCall } from "../expression-facts.js";
import { FALSE, TRUE } from "../nodes.js";

const is = (expr: Expr, value: boolean | null): boolean => expr.kind === "literal" && expr.value === value;

/** `decisive` is the value of a term that settles the result. */
function connect(call: Call, terms: readonly Expr[], decisive: boolean): Expr {
  const [settled, neutral] = decisive ? [TRUE, FALSE] : [FALSE, TRUE];
  if (terms.some((term) => is(term, decisive)) && !terms.some(isVolatile)) return settled;
  const args = terms.flatMap((term) => (isCall(term, call.name) ? term.args : is(term, !decisive) ? [] : [term]));
  if (args.length <= 1) return args[0] ?? neutral;
  return args.length === call.args.length && args.every((arg, i) => arg === call.args[i]) ? call : { ...call, args };
}

/** Gathers the terms of an OR that compare one column with constants, at the place of the first. */
function withLists(terms: readonly Expr[], or: Call): Expr[] {
  const lists = new Map<number, { at: number; args: Expr[] }>();
  const result: Expr[] = [];
  for (const term of terms) {
    const bound = isCall(term, "=") ? asBound(term) : undefined;
    if (bound?.subject.kind !== "column") {
      result.push(term);
      continue;
    }
    const list = lists.get(bound.subject.id);
    if (list) list.args.push(bound.constant);
    else lists.set(bound.subject.id, { at: result.push(term) - 1, args: [bound.subject, bound.constant] });
  }
  for (const { at, args } of lists.values())
    if (args.length > 2)
      result[at] = { ...or, name: "in", args, nullable: args.some((arg) => arg.nullable), text: undefined };
  return result;
}

function tableOf(exprs: readonly Expr[]): ExpressionTable {
  const table = new ExpressionTable();
  for (const expr of exprs) table.add(expr);
  return table;
}

function simplifyOr(call: Call, context: BindContext): Expr {
  // A factor is evaluated sooner than it was, so it must not be one that an earlier term guards.
  let factors = conjunctsOf(call.args[0]).filter((factor) => !canFail(factor));
  for (let i = 1; i < call.args.length && factors.length > 0; i++) {
    const own = tableOf(conjunctsOf(call.args[i]));
    factors = factors.filter((factor) => own.indexOf(factor) >= 0);
  }
  if (factors.length === 0 || isVolatile(call)) return connect(call, withLists(call.args, call), true);
  const common = tableOf(factors);
  const rests = call.args.map(
    (term) =>
      allOf(
        conjunctsOf(term).filter((part) => common.indexOf(part) < 0),
        context,
      ) ?? TRUE,
  );
  const either = connect(call, withLists(rests, call), true);
  return allOf(either === TRUE ? factors : [...factors, either], context)!;
}

function simplifyCase(call: Call): Expr {
  const args: Expr[] = [];
  let next = 0;
  for (; next + 1 < call.args.length && !is(call.args[next], true); next += 2)
    if (call.args[next].kind !== "literal") args.push(call.args[next], call.args[next + 1]);
  const otherwise = call.args.at(next + 1 < call.args.length ? next + 1 : next);
  if (args.length === 0) return otherwise ?? literal(null, call.type);
  if (otherwise) args.push(otherwise);
  return args.length === call.args.length ? call : { ...call, args };
}

/** Binding converts a constant in place of the column, which it could not do before the constant was folded. */
function withBareColumn(call: Call, context: BindContext): Expr {
  const bound = asBound(call);
  if (!bound || !isCall(bound.subject, "cast")) return call;
  const {
    type,
    args: [value],
  } = bound.subject;
  if (!isExactNumeric(type) || !isExactNumeric(value.type) || !canUpCast(value.type, type)) return call;
  const rebound = context.call(bound.op, value, bound.constant);
  return rebound.args[0] === value ? rebound : call;
}

function simplify(expr: Expr, context: BindContext): Expr {
  if (expr.kind !== "call") return expr;
  const [first] = expr.args;
  switch (expr.name) {
    case "and":
      return connect(expr, expr.args, false);
    case "or":
      return simplifyOr(expr, context);
    case "not":
      if (is(first, true) || is(first, false)) return is(first, true) ? FALSE : TRUE;
      return isCall(first, "not") ? first.args[0] : expr;
    case "when":
      return simplifyCase(expr);
    case "isnull":
    case "isnotnull":
      if (first.kind !== "column" || first.nullable) return expr;
      return expr.name === "isnull" ? FALSE : TRUE;
    default:
      return withBareColumn(expr, context);
  }
}

export function simplifyExpressions(root: Plan, context: BindContext): Plan {
  const rule = (expr: Expr): Expr => simplify(expr, context);
  return transformPlan(root, (plan) =>
    mapExprs(plan, (expr) => (expr.args.length === 0 ? expr : transformExpr(expr, rule))),
  );
}
