import { newAttribute, type Attribute, type Expr } from "./expression.js";
import type { Plan } from "./plan.js";
import { mapExprs, transformExpr, transformPlan } from "./walk.js";

let lastLoop = 0;

/** A number that ties a `recursive` node to its references. */
export const newLoop = (): number => ++lastLoop;

/**
 * A copy of the plan in which every column that it defines has a new id, in its subqueries too. References to outer
 * queries stay, unless `ids` has them. `ids` gains each old id with its new one.
 */
export function freshIds(plan: Plan, ids = new Map<number, number>()): Plan {
  const renew = (attribute: Attribute): Attribute => {
    const known = ids.get(attribute.id);
    if (known !== undefined) return { ...attribute, id: known };
    const fresh = newAttribute(attribute);
    ids.set(attribute.id, fresh.id);
    return fresh;
  };
  const redirect = (expr: Expr): Expr => {
    if (expr.kind === "subquery") return { ...expr, plan: freshIds(expr.plan, ids) };
    const id = expr.kind === "column" ? ids.get(expr.id) : undefined;
    return id === undefined || expr.kind !== "column" ? expr : { ...expr, id };
  };
  return transformPlan(plan, (node) => {
    const copy = { ...mapExprs(node, (expr) => transformExpr(expr, redirect)), output: node.output.map(renew) };
    if (copy.kind === "generate") return { ...copy, generated: copy.generated.map(renew) };
    return copy.kind === "recursive" ? withLoop(copy, copy.loop, newLoop()) : copy;
  });
}

function withLoop(plan: Plan, old: number, loop: number): Plan {
  const inSubquery = (expr: Expr): Expr =>
    expr.kind === "subquery" ? { ...expr, plan: withLoop(expr.plan, old, loop) } : expr;
  return transformPlan(plan, (node) =>
    mapExprs("loop" in node && node.loop === old ? { ...node, loop } : node, (expr) => transformExpr(expr, inSubquery)),
  );
}
