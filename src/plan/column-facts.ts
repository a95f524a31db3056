import { isFloating } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import type { Expr } from "./expression.js";
import type { Plan } from "./plan.js";

/** What is known of a column at its source, before any filter. */
export interface ColumnFacts {
  readonly sourceRows: number;
  /** At most this many distinct values. */
  readonly distinct: number;
  /** Whether `distinct` is more than the number of rows restated. */
  readonly isCounted: boolean;
  readonly min?: Value;
  readonly max?: Value;
}

/** Following a column further would make estimates quadratic in a plan's depth. */
const MAX_STEPS = 40;

function factsAtSource(plan: Plan, index: number): ColumnFacts | undefined {
  if (plan.kind === "range") {
    const rows = Math.max(0, (Number(plan.end) - Number(plan.start)) / Number(plan.step));
    const [min, max] = plan.step > 0 ? [plan.start, plan.end] : [plan.end, plan.start];
    return { sourceRows: rows, distinct: rows, isCounted: true, min, max };
  }
  if (plan.kind === "values") return { sourceRows: plan.rows.length, distinct: plan.rows.length, isCounted: false };
  if (plan.kind !== "scan") return undefined;
  const sourceRows = plan.relation.estimatedRows;
  const { distinct, min, max } = plan.relation.statistics?.(plan.columns[index]) ?? {};
  const isDiscrete = typeof min === "number" && typeof max === "number" && !isFloating(plan.output[index].type);
  const count = distinct ?? (isDiscrete ? max - min + 1 : Infinity);
  return { sourceRows, distinct: Math.min(count, sourceRows), isCounted: count < Infinity, min, max };
}

function columnUnder(expr: Expr | undefined): number | undefined {
  if (expr?.kind === "column") return expr.id;
  const keepsValues =
    expr?.kind === "convert" ? expr.direction === "conform" : expr?.kind === "call" && expr.name === "cast";
  return keepsValues ? columnUnder(expr!.args[0]) : undefined;
}

/** The facts of an expression over the columns of some plans, if it is a column that comes unchanged from a source. */
export function factsOf(expr: Expr, inputs: readonly Plan[]): ColumnFacts | undefined {
  let id = columnUnder(expr);
  let candidates = inputs;
  for (let step = 0; step < MAX_STEPS && id !== undefined; step++) {
    const isSought = (attribute: { readonly id: number }): boolean => attribute.id === id;
    const plan = candidates.find(({ output }) => output.some(isSought));
    if (!plan) return undefined;
    const index = plan.output.findIndex(isSought);
    candidates = plan.kind === "shared" ? [plan.plan] : plan.inputs;
    if (candidates.length === 0) return factsAtSource(plan, index);
    if (plan.kind === "shared") id = plan.plan.output[plan.columns[index]].id;
    else if (plan.kind === "project") id = columnUnder(plan.exprs[index]);
    else if (plan.kind === "aggregate") id = columnUnder(plan.keys[index]);
  }
  return undefined;
}
