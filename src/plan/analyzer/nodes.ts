// Builders of resolved nodes that work out their outputs.
import { SparkError } from "../../types/errors.js";
import { containsType, type SqlType } from "../../types/sql-type.js";
import { columnRef, newAttribute, type Attribute, type Expr } from "../expression.js";
import type { BindContext } from "../function-definition.js";
import type { Aggregate, Plan } from "../plan.js";
import { quoted, quotedType, textOf } from "./faults.js";

export const attributeFor = (expr: Expr, name = textOf(expr)): Attribute =>
  newAttribute({ name, type: expr.type, nullable: expr.nullable });

export function project(input: Plan, exprs: readonly Expr[], output: readonly Attribute[]): Plan {
  const changesNothing =
    output.length === input.output.length &&
    exprs.every((expr, i) => expr.kind === "column" && expr.id === output[i].id && expr.id === input.output[i].id);
  return changesNothing ? input : { kind: "project", inputs: [input], exprs, output };
}

export const keepOnly = (input: Plan, output: readonly Attribute[]): Plan =>
  project(input, output.map(columnRef), output);

/** The input's columns, then more. */
export const extend = (input: Plan, exprs: readonly Expr[], added: readonly Attribute[]): Plan =>
  project(input, [...input.output.map(columnRef), ...exprs], [...input.output, ...added]);

export const filter = (input: Plan, condition: Expr): Plan => ({
  kind: "filter",
  inputs: [input],
  condition,
  output: input.output,
});

export function aggregate(input: Plan, keys: readonly Expr[], aggregates: Aggregate["aggregates"] = []): Plan {
  const output = [...keys, ...aggregates].map((expr) => attributeFor(expr));
  return { kind: "aggregate", inputs: [input], keys, aggregates, output };
}

const setSteps = new WeakSet<Plan>();

/** Marks an aggregate or a join as what DISTINCT or a set operation became. A recursive CTE may be read under one. */
export function asSetStep(plan: Plan): Plan {
  setSteps.add(plan);
  return plan;
}

export const isSetStep = (plan: Plan): boolean => setSteps.has(plan);

export const distinct = (input: Plan): Plan => asSetStep(aggregate(input, input.output.map(columnRef)));

export const oneRow = (): Plan => ({ kind: "values", inputs: [], rows: [[]], output: [] });

export const allOf = (conditions: readonly Expr[], binding: BindContext): Expr | undefined =>
  conditions.length > 1 ? binding.call("and", ...conditions) : conditions.at(0);

export const hasMap = (type: SqlType): boolean => containsType(type, ({ kind }) => kind === "map");

export function checkOrderable(expr: Expr): Expr {
  if (!containsType(expr.type, ({ kind }) => kind === "map" || kind === "calendarInterval")) return expr;
  throw new SparkError(
    "DATATYPE_MISMATCH.INVALID_ORDERING_TYPE",
    `Cannot sort by ${quoted(expr)}, since values of the type ${quotedType(expr.type)} have no order.`,
  );
}

/** For DISTINCT and the set operations, which compare whole rows. */
export function checkComparable(output: readonly Attribute[]): void {
  const column = output.find(({ type }) => hasMap(type));
  if (!column) return;
  throw new SparkError(
    "UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE",
    `DISTINCT and set operations cannot compare the column \`${column.name}\` of the type ${quotedType(column.type)}.`,
  );
}
