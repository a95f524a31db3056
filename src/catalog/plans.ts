// Small plans that the catalog builds.
import { newAttribute } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import type { ResolvedInput, UnresolvedPlan } from "../plan/unresolved-plan.js";
import { type Field, field, type SqlType, STRING } from "../types/sql-type.js";
import type { Value } from "../types/value.js";

export const resolved = (plan: Plan): ResolvedInput => ({ kind: "resolved", inputs: [], plan });

export const tablePlan = (name: readonly string[]): UnresolvedPlan => ({ kind: "table", name, inputs: [] });

export function afterResolving(input: UnresolvedPlan, build: (input: ResolvedInput) => UnresolvedPlan): UnresolvedPlan {
  return { kind: "deferred", inputs: [input], build: ([first]) => build(first) };
}

/** A plan that is made, or fails, only when an action needs it. */
export function later(build: () => UnresolvedPlan | Promise<UnresolvedPlan>): UnresolvedPlan {
  return { kind: "deferred", inputs: [], build };
}

export function constantRows(fields: readonly Field[], rows: readonly (readonly Value[])[]): Plan {
  return { kind: "values", rows, inputs: [], output: fields.map(newAttribute) };
}

/** A command's result. A column that is given by its name alone holds strings. */
export function report(
  columns: readonly (string | readonly [string, SqlType])[],
  rows: readonly (readonly Value[])[],
): Plan {
  const fields = columns.map((column, index) => {
    const [name, type] = typeof column === "string" ? [column, STRING] : column;
    return field(
      name,
      type,
      rows.some((row) => row[index] === null),
    );
  });
  return constantRows(fields, rows);
}
