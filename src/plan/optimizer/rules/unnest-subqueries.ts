// Before: a node with a scalar, EXISTS or IN subquery, or a lateral join.
// After: semi, anti, mark, single and left joins under the node. Inner subqueries go first.
// NULL: NOT IN is an anti join only where nothing can be NULL. As in Spark, an IN or NOT IN whose answer is unknown is
// false even in a select list, unless what it looks for is the literal NULL.
import { SparkError } from "../../../types/errors.js";
import { columnsUsed } from "../../analyzer/columns-used.js";
import { ExpressionTable } from "../../analyzer/expression-table.js";
import { isVolatile } from "../../equality.js";
import type { Expr } from "../../expression.js";
import type { BindContext } from "../../function-definition.js";
import type { Filter, Join, Plan } from "../../plan.js";
import {
  conjunctsOf,
  exprsOf,
  idsOf,
  mapExprs,
  mapSame,
  someExpr,
  transformExpr,
  transformPlan,
  update,
} from "../../walk.js";
import { canFail, idsRead, isCall } from "../expression-facts.js";
import { arrange, where, withInputs } from "../nodes.js";
import { OuterRows } from "../subqueries/outer-rows.js";
import { passingOn } from "../subqueries/per-key.js";
import { filterBy, valueOf } from "../subqueries/subquery-values.js";

const hasSubquery = (expr: Expr): boolean => someExpr(expr, ({ kind }) => kind === "subquery");

export function unnestSubqueries(root: Plan, context: BindContext): Plan {
  const done = new Map<Plan, Plan>();
  const unnestInside = (expr: Expr): Expr => {
    if (expr.kind !== "subquery") return expr;
    if (!done.has(expr.plan)) done.set(expr.plan, unnestSubqueries(expr.plan, context));
    return update(expr, { plan: done.get(expr.plan) });
  };
  return transformPlan(root, (plan) => {
    if (!(plan.kind === "join" && plan.lateral) && !exprsOf(plan).some(hasSubquery)) return plan;
    const node = mapExprs(plan, (expr) => transformExpr(expr, unnestInside));
    return arrange(unnestNode(node, context), plan.output);
  });
}

function unnestNode(plan: Plan, context: BindContext): Plan {
  if (plan.kind === "filter") return unnestFilter(plan, context);
  if (plan.kind === "join") return unnestJoin(plan, context);
  const rows = new OuterRows(plan.inputs[0], context);
  const replace = replacer(() => rows, context);
  const node = mapExprs(plan, replace);
  return withInputs(node, [rows.plan, ...plan.inputs.slice(1)]);
}

function negates(expr: Expr): boolean {
  return (
    isCall(expr, "not") || (isCall(expr, "=") && expr.args.some((arg) => arg.kind === "literal" && arg.value === false))
  );
}

/** Makes a function that replaces subqueries by their values. Equal ones are computed once. */
function replacer(rowsFor: (subquery: Expr) => OuterRows, context: BindContext): (expr: Expr) => Expr {
  const [found, values] = [new ExpressionTable(), [] as Expr[]];
  const replace = (expr: Expr, isNegated: boolean): Expr => {
    const areNegated = negates(expr) ? !isNegated : isNegated && (isCall(expr, "and") || isCall(expr, "or"));
    const node = update(expr, { args: mapSame(expr.args, (arg) => replace(arg, areNegated)) });
    if (node.kind !== "subquery") return node;
    const slot = 2 * found.add(node) + Number(isNegated && node.form === "in");
    return (values[slot] ??= valueOf(node, rowsFor(expr), isNegated, context));
  };
  return (expr) => replace(expr, false);
}

function unnestFilter({ inputs: [input], condition }: Filter, context: BindContext): Plan {
  const conjuncts = conjunctsOf(condition);
  const first = conjuncts.findIndex(hasSubquery);
  const mayBeKey = (conjunct: Expr): boolean =>
    isCall(conjunct, "=") && conjunct.args.every((arg) => idsRead(arg).length > 0);
  // A subquery may be the guard of a later conjunct that can fail.
  const isEarly = (conjunct: Expr, index: number): boolean =>
    index < first || (!hasSubquery(conjunct) && !isVolatile(conjunct) && (!canFail(conjunct) || mayBeKey(conjunct)));
  const rows = new OuterRows(where(input, conjuncts.filter(isEarly), context), context);
  const replace = replacer(() => rows, context);
  for (const [index, conjunct] of conjuncts.entries()) {
    if (isEarly(conjunct, index)) continue;
    const isNested = someExpr(conjunct, (expr) => expr.kind === "subquery" && expr.args.some(hasSubquery));
    if (!isNested && filterBy(conjunct, rows, context)) continue;
    const test = replace(conjunct);
    rows.plan = where(rows.plan, [test], context);
  }
  return rows.plan;
}

function unnestJoin(plan: Join, context: BindContext): Plan {
  const { type, condition } = plan;
  const [left, right] = plan.inputs;
  const filtered = (input: Plan): Plan =>
    condition ? unnestFilter({ kind: "filter", inputs: [input], condition, output: input.output }, context) : input;
  if (type === "inner") {
    const product = { ...plan, condition: undefined };
    return filtered(plan.lateral ? lateralProduct(left, right, context) : product);
  }
  const sideIds = plan.inputs.map(({ output }) => idsOf(output));
  const reads = (expr: Expr, side: number): boolean => columnsUsed(expr).some(({ id }) => sideIds[side].has(id));
  const readsBoth = (expr: Expr): boolean => expr.kind === "subquery" && reads(expr, 0) && reads(expr, 1);
  if (!plan.lateral && !someExpr(condition!, readsBoth)) {
    const sides = plan.inputs.map((input) => new OuterRows(input, context));
    const replaced = replacer((subquery) => sides[Number(reads(subquery, 1))], context)(condition!);
    return withInputs({ ...plan, condition: replaced }, [sides[0].plan, sides[1].plan]);
  }
  if (type === "full") {
    throw new SparkError(
      "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION",
      "A subquery in the condition of a full join cannot read both of its sides.",
    );
  }
  // The condition becomes a filter of the optional side, which is then a correlated subquery of the other.
  const [kept, optional] = type === "right" ? [right, left] : [left, right];
  const rows = new OuterRows(kept, context);
  rows.join(type === "right" ? "left" : type, filtered(optional), []);
  return rows.plan;
}

function lateralProduct(left: Plan, right: Plan, context: BindContext): Plan {
  // Steps that take a row at a time can as well stand above the join, as in `LATERAL explode(t.items)`.
  const steps: Plan[] = [];
  const rows = new OuterRows(left, context);
  let source = right;
  while (["project", "filter", "generate"].includes(source.kind) && rows.isReadBy(source)) {
    steps.push(source);
    source = source.inputs[0];
  }
  if (source.kind === "aggregate" && source.keys.length === 0 && rows.isReadBy(source)) rows.addAggregate(source);
  else if (source.kind !== "values" || source.rows.length !== 1 || source.output.length > 0)
    rows.join("inner", source, []);
  return steps.reduceRight((input, step) => passingOn(step, input, left.output), rows.plan);
}
