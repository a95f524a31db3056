// Small builders of the plans that Dataset's steps are made of.
import { type Attribute, columnRef, type Expr, newAttribute } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { ResolvedInput, UnresolvedPlan } from "../plan/unresolved-plan.js";
import { toNode } from "../columns/literal.js";
import { SparkError } from "../types/errors.js";
import type { Query } from "./query.js";

export const STAR: UnresolvedExpr = { kind: "star", qualifier: [] };

export const resolved = (plan: Plan): ResolvedInput => ({ kind: "resolved", inputs: [], plan });

export const resolvedNode = (expr: Expr): UnresolvedExpr => ({ kind: "resolved", expr });

export const refNode = (attribute: Attribute): UnresolvedExpr => resolvedNode(columnRef(attribute));

export const select = (input: UnresolvedPlan, items: readonly UnresolvedExpr[]): UnresolvedPlan => ({
  kind: "select",
  inputs: [input],
  items,
});

export const filter = (input: UnresolvedPlan, condition: UnresolvedExpr): UnresolvedPlan => ({
  kind: "filter",
  inputs: [input],
  condition,
});

export const limit = (input: UnresolvedPlan, rows: number): UnresolvedPlan => ({
  kind: "limit",
  inputs: [input],
  limit: toNode(rows),
});

export const renamed = (input: UnresolvedPlan, columns: readonly string[]): UnresolvedPlan => ({
  kind: "alias",
  inputs: [input],
  columns,
});

export function aggregate(
  input: UnresolvedPlan,
  keys: readonly UnresolvedExpr[],
  items: readonly UnresolvedExpr[],
): UnresolvedPlan {
  return { kind: "select", inputs: [input], items, groupBy: keys.map((expr) => ({ kind: "expression", expr })) };
}

/** A step that needs to know its input's columns. */
export function after(
  input: UnresolvedPlan,
  build: (input: ResolvedInput) => UnresolvedPlan | Promise<UnresolvedPlan>,
): UnresolvedPlan {
  return { kind: "deferred", inputs: [input], build: (inputs) => build(inputs[0]) };
}

export function project(input: Plan, columns: readonly (readonly [name: string, value: Expr])[]): Plan {
  const output = columns.map(([name, { type, nullable }]) => newAttribute({ name, type, nullable }));
  return { kind: "project", inputs: [input], exprs: columns.map(([, value]) => value), output };
}

/** Whether a name refers to a column, as the session's case sensitivity has it. */
export function nameMatcher({ engine }: Pick<Query, "engine">): (a: string, b: string) => boolean {
  return engine.conf.settings().caseSensitive ? (a, b) => a === b : (a, b) => a.toLowerCase() === b.toLowerCase();
}

/** The columns with exactly that name or, if there is none, those that the name refers to. */
export function columnsNamed(query: Pick<Query, "engine">, columns: readonly Attribute[], name: string): Attribute[] {
  const exact = columns.filter((column) => column.name === name);
  if (exact.length > 0) return exact;
  const matches = nameMatcher(query);
  return columns.filter((column) => matches(column.name, name));
}

/** For a column that is not among the input's: the analyzer then reports it, with a suggestion. */
export const failOnMissing = (input: ResolvedInput, name: string): UnresolvedPlan =>
  select(input, [{ kind: "name", parts: [name] }]);

export function checkCount(what: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new SparkError(
    "VALUE_OUT_OF_RANGE",
    `${what} must be a whole number of at least ${least}, not ${String(value)}.`,
  );
}

export function checkFraction(what: string, value: number, most = 1): number {
  if (typeof value === "number" && value >= 0 && value <= most) return value;
  throw new SparkError("VALUE_OUT_OF_RANGE", `${what} must be a number from 0 to ${most}, not ${String(value)}.`);
}
