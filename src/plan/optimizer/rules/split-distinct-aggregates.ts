// Before: count(DISTINCT x), sum(y) GROUP BY k. After: count(x), sum(s) GROUP BY k, over sum(y) AS s GROUP BY k, x.
// The distinct values are then hashed, shuffled and spilled as any keys are, and need no set for each group.
// NULL: a NULL x makes a group, which count(x) passes over. A sum of no counts is NULL, and is made 0.
import { LONG } from "../../../types/sql-type.js";
import { aggregate, hasMap, project } from "../../analyzer/nodes.js";
import { isVolatile, sameExpr } from "../../equality.js";
import { type AggregateCall, columnRef, type Expr, literal } from "../../expression.js";
import type { BindContext } from "../../function-definition.js";
import type { Aggregate, Plan } from "../../plan.js";
import { transformPlan } from "../../walk.js";

/** The aggregate that gives a call's result from its results for parts of a group. */
function combinerOf({ name, type }: AggregateCall): string | undefined {
  if (name === "min" || name === "max") return name;
  return name === "count" || (name === "sum" && type.kind === "long") ? "sum" : undefined;
}

function canSplit(call: Expr, args: readonly Expr[]): call is AggregateCall {
  if (call.kind !== "aggregate") return false;
  if (!call.distinct) return call.options === undefined && combinerOf(call) !== undefined;
  const hasSameArgs = call.args.length === args.length && call.args.every((arg, i) => sameExpr(arg, args[i]));
  return hasSameArgs && !call.filtered && ["count", "sum", "avg"].includes(call.name);
}

function split(plan: Aggregate, context: BindContext): Plan {
  const { keys, aggregates } = plan;
  const args = aggregates.find(({ distinct }) => distinct)?.args;
  if (!args || args.some((arg) => isVolatile(arg) || hasMap(arg.type))) return plan;
  if (!aggregates.every((call) => canSplit(call, args))) return plan;
  const plain = aggregates.filter(({ distinct }) => !distinct);
  const lower = aggregate(plan.inputs[0], [...keys, ...args], plain);
  const columns = lower.output.map(columnRef);
  let next = keys.length + args.length;
  const calls = aggregates.map((call): AggregateCall =>
    call.distinct
      ? { ...call, distinct: false, args: columns.slice(keys.length, keys.length + args.length) }
      : { ...(context.call(combinerOf(call)!, columns[next++]) as AggregateCall), mode: call.mode },
  );
  const upper = aggregate(lower, columns.slice(0, keys.length), calls);
  const exprs = upper.output.map(columnRef).map((column, i) => {
    const call = aggregates[i - keys.length] as AggregateCall | undefined;
    return call?.name === "count" && !call.distinct ? context.call("coalesce", column, literal(0, LONG)) : column;
  });
  return project(upper, exprs, plan.output);
}

export function splitDistinctAggregates(root: Plan, context: BindContext): Plan {
  return transformPlan(root, (plan) => (plan.kind === "aggregate" ? split(plan, context) : plan));
}
