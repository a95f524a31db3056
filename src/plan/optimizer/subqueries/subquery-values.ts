// Turns one subquery into joins of the outer rows, and an expression over their columns.
import { BOOLEAN } from "../../../types/sql-type.js";
import { replaceColumns } from "../../analyzer/columns-used.js";
import { allOf, attributeFor } from "../../analyzer/nodes.js";
import { isVolatile } from "../../equality.js";
import { columnRef, type Expr, newAttribute, type Subquery } from "../../expression.js";
import { freshIds } from "../../fresh-ids.js";
import type { BindContext } from "../../function-definition.js";
import type { Plan } from "../../plan.js";
import { FALSE, TRUE } from "../nodes.js";
import type { OuterRows } from "./outer-rows.js";

/** A subquery's one row, as expressions over the outer rows. They may be evaluated only where `exists` is true. */
interface OneRow {
  readonly values: readonly Expr[];
  readonly exists: Expr;
}

const keepsFirstRow = (plan: Plan): boolean => plan.kind === "limit" && plan.limit > 0 && plan.offset === 0;

/** The node that gives exactly one row, under steps that can only change or drop it. */
function sourceOfOneRow(root: Plan): Plan | undefined {
  let plan = root;
  while (plan.kind === "project" || plan.kind === "filter" || plan.kind === "sort" || keepsFirstRow(plan))
    plan = plan.inputs[0];
  if (plan.kind === "aggregate") return plan.keys.length === 0 ? plan : undefined;
  return plan.kind === "values" && plan.rows.length === 1 ? plan : undefined;
}

/** A correlated subquery of at most one row is evaluated above the join, where the outer columns are at hand. */
function asOneRow(root: Plan, rows: OuterRows, context: BindContext): OneRow | undefined {
  const source = rows.isReadBy(root) && sourceOfOneRow(root);
  if (!source) return undefined;
  if (source.kind === "aggregate" && rows.isReadBy(source)) rows.addAggregate(source);
  else if (source.output.length > 0) rows.join("inner", source, []);
  const steps: Plan[] = [];
  for (let plan = root; plan !== source; plan = plan.inputs[0]) steps.push(plan);
  const known = new Map<number, Expr>();
  let exists: Expr = TRUE;
  const compute = (exprs: readonly Expr[]): Expr[] => {
    const bound = exprs.map((expr) => replaceColumns(expr, ({ id }) => known.get(id)));
    const guarded = exists === TRUE ? bound : bound.map((expr) => context.call("when", exists, expr));
    const attributes = guarded.map((expr) => attributeFor(expr));
    rows.add(guarded, attributes);
    return attributes.map(columnRef);
  };
  for (const step of steps.reverse()) {
    if (step.kind === "filter") exists = context.call("<=>", compute([step.condition])[0], TRUE);
    if (step.kind === "project") compute(step.exprs).forEach((value, i) => known.set(step.output[i].id, value));
  }
  return { values: root.output.map((column) => known.get(column.id) ?? columnRef(column)), exists };
}

/** The part of a plan that decides whether it has any row. */
function forExistence(root: Plan): Plan {
  let plan = root;
  const isNeedless = (): boolean =>
    ["project", "sort", "window", "repartition"].includes(plan.kind) ||
    keepsFirstRow(plan) ||
    (plan.kind === "aggregate" && plan.keys.length > 0);
  while (isNeedless()) plan = plan.inputs[0];
  return plan;
}

/** The subquery's plan, with ids of its own since an expression may hold it twice, and IN's tests of its columns. */
function prepare({ form, plan: given, args }: Subquery, rows: OuterRows): { plan: Plan; sought: readonly Expr[] } {
  const plan = freshIds(form === "exists" ? forExistence(given) : given);
  if (!args.some(isVolatile)) return { plan, sought: args };
  const drawn = args.map((arg) => attributeFor(arg));
  rows.add(args, drawn);
  return { plan, sought: drawn.map(columnRef) };
}

const equalities = (sought: readonly Expr[], values: readonly Expr[], context: BindContext): Expr[] =>
  sought.map((value, i) => context.call("=", value, values[i]));

function membership(subquery: Subquery, rows: OuterRows, isNegated: boolean, context: BindContext): Expr {
  const { plan, sought } = prepare(subquery, rows);
  const keepsNull = sought.length === 1 && sought[0].kind === "literal" && sought[0].value === null;
  const settled = (answer: Expr): Expr =>
    answer.nullable && !keepsNull ? context.call("coalesce", answer, isNegated ? TRUE : FALSE) : answer;
  const row = asOneRow(plan, rows, context);
  if (row) return settled(context.call("and", row.exists, ...equalities(sought, row.values, context)));
  const tests = equalities(sought, plan.output.map(columnRef), context);
  const nullable = (isNegated || keepsNull) && tests.some((test) => test.nullable);
  const mark = newAttribute({ name: "exists", type: BOOLEAN, nullable });
  if (nullable) rows.join("mark", plan, [], mark, allOf(tests, context));
  else rows.join("mark", plan, tests, mark);
  return settled(columnRef(mark));
}

/** `isNegated` says that the subquery stands under NOT, so that an unknown IN must count as true. */
export function valueOf(subquery: Subquery, rows: OuterRows, isNegated: boolean, context: BindContext): Expr {
  if (subquery.form !== "scalar") return membership(subquery, rows, isNegated, context);
  const { plan } = prepare(subquery, rows);
  const row = asOneRow(plan, rows, context);
  if (row) return row.exists === TRUE ? row.values[0] : context.call("when", row.exists, row.values[0]);
  rows.join("single", plan, []);
  return columnRef({ ...plan.output[0], nullable: true });
}

/** Applies a condition that is EXISTS, IN or the negation of one as a semi or anti join, and says whether it could. */
export function filterBy(condition: Expr, rows: OuterRows, context: BindContext): boolean {
  const isNegated = condition.kind === "call" && condition.name === "not";
  const subquery = isNegated ? condition.args[0] : condition;
  if (subquery.kind !== "subquery" || subquery.form === "scalar" || (isNegated && subquery.nullable)) return false;
  if (rows.isReadBy(subquery.plan) && sourceOfOneRow(subquery.plan)) return false;
  const { plan, sought } = prepare(subquery, rows);
  rows.join(isNegated ? "anti" : "semi", plan, equalities(sought, plan.output.map(columnRef), context));
  return true;
}
