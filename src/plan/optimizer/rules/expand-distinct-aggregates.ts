// Before: count(DISTINCT x), count(DISTINCT y), avg(z) GROUP BY k.
// After: count(v) of part 1, count(v) of part 2, first(a) GROUP BY k, over avg(z) AS a GROUP BY k, part, v, over three
// copies of each row: part 0 for the plain aggregates, one with x as v, and one with y. So no group needs a set in memory.
// NULL: a FILTER relies on the aggregate passing over NULL. With no keys and no rows, first(a) is NULL, which is wrong
// for an aggregate that is never NULL: a count is made 0, and any other keeps the rule from firing.
import { INT, LONG, sameType } from "../../../types/sql-type.js";
import { aggregate, hasMap, project } from "../../analyzer/nodes.js";
import { isVolatile, sameExpr } from "../../equality.js";
import { type AggregateCall, type Attribute, columnRef, type Expr, literal, newAttribute } from "../../expression.js";
import type { BindContext } from "../../function-definition.js";
import type { Aggregate, Plan } from "../../plan.js";
import { columnsOf, transformPlan } from "../../walk.js";

/** Each row is copied for each list of arguments. */
const MAX_LISTS = 8;

function canExpand(call: Expr, hasKeys: boolean): call is AggregateCall {
  if (call.kind !== "aggregate" || isVolatile(call)) return false;
  if (!call.distinct) return hasKeys || call.nullable || call.name === "count";
  return ["count", "sum", "avg"].includes(call.name) && !call.args.some(({ type }) => hasMap(type));
}

/** A distinct call's arguments, which are NULL where its FILTER fails. */
function argumentsOf({ args, filtered }: AggregateCall, context: BindContext): readonly Expr[] {
  return filtered
    ? args.slice(0, -1).map((arg) => context.call("if", args.at(-1)!, arg, literal(null, arg.type)))
    : args;
}

function onlyWhere(call: AggregateCall, condition: Expr, context: BindContext): AggregateCall {
  const args = call.filtered
    ? call.args.with(-1, context.call("and", condition, call.args.at(-1)!))
    : [...call.args, condition];
  return { ...call, args, filtered: true };
}

/** Lists share the columns of a type, which keeps the key short. `places` has the column of each argument. */
function shareColumns(lists: readonly (readonly Expr[])[]): { values: Attribute[]; places: number[][] } {
  const values: Attribute[] = [];
  const places = lists.map((list) =>
    list.reduce<number[]>((taken, { type }) => {
      const free = values.findIndex((value, place) => !taken.includes(place) && sameType(value.type, type));
      return [...taken, free >= 0 ? free : values.push(newAttribute({ name: "value", type, nullable: true })) - 1];
    }, []),
  );
  return { values, places };
}

function expand(plan: Aggregate, context: BindContext): Plan {
  const { keys, aggregates, inputs } = plan;
  if (!aggregates.some(({ distinct }) => distinct) || keys.some(isVolatile)) return plan;
  if (!aggregates.every((call) => canExpand(call, keys.length > 0))) return plan;

  const lists: (readonly Expr[])[] = [];
  const listOfCall = aggregates.map((call) => {
    if (!call.distinct) return -1;
    const args = argumentsOf(call, context);
    const known = lists.findIndex(
      (list) => list.length === args.length && list.every((arg, i) => sameExpr(arg, args[i])),
    );
    return known >= 0 ? known : lists.push(args) - 1;
  });
  if (lists.length > MAX_LISTS) return plan;

  const plain = aggregates.filter(({ distinct }) => !distinct);
  const read = columnsOf([...keys, ...plain]);
  const passed = inputs[0].output.filter(({ id }) => read.has(id));
  const part = newAttribute({ name: "part", type: INT, nullable: false });
  const { values, places } = shareColumns(lists);
  const copyFor = (own: number): Expr[] => [
    ...passed.map(columnRef),
    literal(own + 1, INT),
    ...values.map(({ type }, place) => lists[own]?.[places[own].indexOf(place)] ?? literal(null, type)),
  ];
  const projections = [...(plain.length > 0 ? [-1] : []), ...lists.keys()].map(copyFor);
  const copies: Plan = { kind: "expand", inputs, projections, output: [...passed, part, ...values] };

  const isPart = (column: Expr, list: number): Expr => context.call("=", column, literal(list + 1, INT));
  const lower = aggregate(
    copies,
    [...keys, ...[part, ...values].map(columnRef)],
    plain.map((call) => onlyWhere(call, isPart(columnRef(part), -1), context)),
  );
  const columns = lower.output.map(columnRef);
  const calls = aggregates.map((call, index): AggregateCall => {
    if (!call.distinct) {
      const result = columns[keys.length + 1 + values.length + plain.indexOf(call)];
      return onlyWhere(context.call("first", result) as AggregateCall, isPart(columns[keys.length], -1), context);
    }
    const args = places[listOfCall[index]].map((place) => columns[keys.length + 1 + place]);
    const isOwn = isPart(columns[keys.length], listOfCall[index]);
    return onlyWhere({ ...call, distinct: false, filtered: false, args }, isOwn, context);
  });
  const upper = aggregate(lower, columns.slice(0, keys.length), calls);
  const exprs = upper.output.map(columnRef).map((column, i) => {
    const isPlainCount = aggregates[i - keys.length]?.name === "count" && listOfCall[i - keys.length] < 0;
    return isPlainCount ? context.call("coalesce", column, literal(0, LONG)) : column;
  });
  return project(upper, exprs, plan.output);
}

export function expandDistinctAggregates(root: Plan, context: BindContext): Plan {
  return transformPlan(root, (plan) => (plan.kind === "aggregate" ? expand(plan, context) : plan));
}
