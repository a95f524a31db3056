// Walks that, unlike those of walk.ts, enter subqueries.
import type { ColumnRef, Expr } from "../expression.js";
import type { Plan } from "../plan.js";
import { subqueriesOf } from "../subquery-walk.js";
import { exprsOf, mapExprs, transformExpr, transformPlan } from "../walk.js";

/** Whether any node passes the test, in subqueries too. */
export function somePlan(root: Plan, test: (plan: Plan) => boolean): boolean {
  const pending = [root];
  for (let plan = pending.pop(); plan; plan = pending.pop()) {
    if (test(plan)) return true;
    for (const inner of [...plan.inputs, ...subqueriesOf(plan)]) pending.push(inner);
  }
  return false;
}

const outerReferences = new WeakMap<Plan, ColumnRef[]>();

/** A plan's references to columns that it does not define. */
export function outerColumns(root: Plan): ColumnRef[] {
  let found = outerReferences.get(root);
  if (found) return found;
  const defined = new Set<number>();
  const used: ColumnRef[] = [];
  transformPlan(root, (plan) => {
    for (const { id } of plan.output) defined.add(id);
    for (const expr of exprsOf(plan)) collect(expr, [], used);
    return plan;
  });
  outerReferences.set(root, (found = used.filter(({ id }) => !defined.has(id))));
  return found;
}

function collect(expr: Expr, bound: readonly number[], found: ColumnRef[]): void {
  if (expr.kind === "column" && !bound.includes(expr.id)) found.push(expr);
  const inner = expr.kind === "lambda" ? [...bound, ...expr.parameters.map(({ id }) => id)] : bound;
  for (const arg of expr.kind === "subquery" ? [...expr.args, ...outerColumns(expr.plan)] : expr.args)
    collect(arg, inner, found);
}

/** The references that an expression makes to columns from outside itself. */
export function columnsUsed(expr: Expr): ColumnRef[] {
  const found: ColumnRef[] = [];
  collect(expr, [], found);
  return found;
}

type Replacement = (column: ColumnRef) => Expr | undefined;

export function replaceColumns(expr: Expr, replacement: Replacement): Expr {
  return transformExpr(expr, (node) => {
    if (node.kind === "column") return replacement(node) ?? node;
    return node.kind === "subquery" ? { ...node, plan: replaceOuterColumns(node.plan, replacement) } : node;
  });
}

export function replaceOuterColumns(plan: Plan, replacement: Replacement): Plan {
  const replaced = new Map(outerColumns(plan).map((column) => [column.id, replacement(column)]));
  if (![...replaced.values()].some(Boolean)) return plan;
  return transformPlan(plan, (node) => mapExprs(node, (expr) => replaceColumns(expr, ({ id }) => replaced.get(id))));
}
