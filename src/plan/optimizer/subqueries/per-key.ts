// What a subquery does for one outer row, done for every value of some keys at once.
import { INT, LONG } from "../../../types/sql-type.js";
import { attributeFor, extend, project } from "../../analyzer/nodes.js";
import { type Attribute, type Call, columnRef, type Expr, literal, type SortKey } from "../../expression.js";
import { freshIds } from "../../fresh-ids.js";
import type { BindContext } from "../../function-definition.js";
import type { Aggregate, Limit, Plan, Window } from "../../plan.js";
import { join, lackedBy, noRows, TRUE, where, withInputs } from "../nodes.js";

/** The project or generate node over another input, of which it also passes on some more columns. */
export function passingOn(plan: Plan, input: Plan, more: readonly Attribute[]): Plan {
  const refs = more.map(columnRef);
  switch (plan.kind) {
    case "project":
      return { ...plan, inputs: [input], exprs: [...plan.exprs, ...refs], output: [...plan.output, ...more] };
    case "expand": {
      const projections = plan.projections.map((exprs) => [...exprs, ...refs]);
      return { ...plan, inputs: [input], projections, output: [...plan.output, ...more] };
    }
    case "generate":
      return { ...plan, inputs: [input], output: [...more, ...plan.output] };
    default:
      return withInputs(plan, [input]);
  }
}

/** The order of a plan's rows, and the plan with the columns that the order reads, but unsorted unless it must be. */
export function exposeOrder(plan: Plan, keepsSort = false): { plan: Plan; order: readonly SortKey[] } {
  if (plan.kind === "sort") return { plan: keepsSort ? plan : plan.inputs[0], order: plan.keys };
  if (plan.kind !== "project" && plan.kind !== "filter" && plan.kind !== "limit") return { plan, order: [] };
  const { plan: input, order } = exposeOrder(plan.inputs[0], keepsSort || plan.kind === "limit");
  const keys = order.map(({ expr }) => expr);
  return { plan: passingOn(plan, input, lackedBy(plan.output, input, keys)), order };
}

export function limitPerKey(
  { limit, offset }: Limit,
  input: Plan,
  window: Pick<Window, "partitionBy" | "orderBy">,
  context: BindContext,
): Plan {
  const call = context.call("row_number") as Call;
  const place = attributeFor(call, "row_number");
  const frame = { start: { kind: "unbounded" }, end: { kind: "rows", offset: 0 } } as const;
  const functions = [{ call, frame }];
  const numbered: Plan = { kind: "window", inputs: [input], ...window, functions, output: [...input.output, place] };
  const test = (name: string, bound: number): Expr =>
    context.call(name, columnRef(place), literal(bound, bound < 2 ** 31 ? INT : LONG));
  const tests = [...(offset > 0 ? [test(">", offset)] : []), ...(limit < Infinity ? [test("<=", offset + limit)] : [])];
  return where(numbered, tests, context);
}

/** The aggregate over another input, with more keys before its own. */
export function withKeys(plan: Aggregate, input: Plan, keys: readonly Expr[], added: readonly Attribute[]): Aggregate {
  return { ...plan, inputs: [input], keys: [...keys, ...plan.keys], output: [...added, ...plan.output] };
}

/**
 * Gives each row of `left` the results of an aggregate without keys. `grouped` is that aggregate with keys added, and
 * `condition` finds a row's group. A row with no group gets what the aggregate gives for no rows, so COUNT is 0.
 */
export function joinGroups(left: Plan, grouped: Aggregate, condition: Expr | undefined, context: BindContext): Plan {
  const { keys, aggregates } = grouped;
  const results = grouped.output.slice(keys.length);
  const found = results.map((result) => attributeFor(columnRef(result)));
  const matched = attributeFor(TRUE, "matched");
  const groups = { ...grouped, output: [...grouped.output.slice(0, keys.length), ...found] };
  let joined: Plan = join("left", left, extend(groups, [TRUE], [matched]), condition);
  const exprs = aggregates.map((call, i) => {
    const value = columnRef({ ...found[i], nullable: true });
    if (call.kind === "aggregate" && call.nullable) return value;
    if (call.kind === "aggregate" && call.name === "count") return context.call("coalesce", value, literal(0, LONG));
    const inputs = [noRows(grouped.inputs[0].output)];
    const ofNothing = freshIds({ kind: "aggregate", inputs, keys: [], aggregates: [call], output: [results[i]] });
    joined = join("inner", joined, ofNothing, undefined);
    return context.call("when", columnRef({ ...matched, nullable: true }), value, columnRef(ofNothing.output[0]));
  });
  return project(joined, [...left.output.map(columnRef), ...exprs], [...left.output, ...results]);
}
