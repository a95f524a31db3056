import { valuesIn } from "../actions.js";
import { toNode } from "../../columns/literal.js";
import { aliasNode, callNode } from "../../columns/nodes.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { SparkError } from "../../types/errors.js";
import { type Field, STRING } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { runWhileAnalyzing } from "../analysis.js";
import { nodeOf, stepWith } from "../column-arguments.js";
import { after, columnsNamed, limit, refNode, select } from "../plans.js";
import { namedRows, type Query, queryOf } from "../query.js";

export const castNode = (value: UnresolvedExpr, to: Field["type"], orNull = false): UnresolvedExpr => ({
  kind: "cast",
  value,
  to,
  orNull,
});

export const sortedBy = (input: UnresolvedPlan, expr: UnresolvedExpr): UnresolvedPlan => ({
  kind: "sort",
  inputs: [input],
  global: true,
  keys: [{ expr, descending: false, nullsFirst: true }],
});

/** Builds a step from rows that decide its columns. More than the setting allows is an error. */
function withRows(
  { engine }: Query,
  rows: UnresolvedPlan,
  [setting, fallback, condition]: readonly [setting: string, fallback: number, condition: string],
  build: (rows: Value[][], columns: readonly Field[]) => UnresolvedPlan,
): UnresolvedPlan {
  const most = Number(engine.conf.get(setting) ?? fallback);
  return after(limit(rows, most + 1), async ({ plan }) => {
    const values = await valuesIn(plan, runWhileAnalyzing(engine, plan));
    if (values.length > most)
      throw new SparkError(
        condition,
        `The result would have more than ${most} new columns. Narrow the rows, or raise ${setting}.`,
      );
    return build(values, plan.output);
  });
}

/** Builds a step from the sorted distinct values of an expression. */
export function withDistinctValues(
  query: Query,
  input: UnresolvedPlan,
  column: UnresolvedExpr,
  build: (values: UnresolvedExpr[]) => UnresolvedPlan,
): UnresolvedPlan {
  const values = sortedBy(
    { kind: "select", inputs: [input], items: [aliasNode(column, "value")], distinct: true },
    { kind: "name", parts: ["value"] },
  );
  return withRows(query, values, ["spark.sql.pivotMaxValues", 10_000, "PIVOT_TOO_MANY_VALUES"], (rows, [{ type }]) =>
    build(rows.map(([value]) => ({ kind: "literal", value, type }))),
  );
}

export function unpivot(
  query: Query,
  ids: readonly unknown[],
  values: readonly unknown[] | undefined,
  nameColumn: string,
  valueColumn: string,
): Query {
  const columns = [...ids, ...(values ?? [])];
  const plan = stepWith(
    query,
    columns.map((column) => nodeOf(query, column)),
    (input, nodes) => ({
      kind: "unpivot",
      inputs: [input],
      ids: nodes.slice(0, ids.length),
      groups: values && nodes.slice(ids.length).map((node) => ({ columns: [node] })),
      nameColumn,
      valueColumns: [valueColumn],
      keepNulls: true,
    }),
  );
  return columns.every((column) => typeof column === "string") ? namedRows([query], plan) : queryOf(query.engine, plan);
}

export function transpose(query: Query, index: unknown): Query {
  const plan = after(query.plan, (input) => {
    const { output } = input.plan;
    const key = index === undefined ? refNode(output[0]) : nodeOf(query, index);
    const keyColumns =
      key.kind === "name" ? columnsNamed(query, output, key.parts[0]) : index === undefined ? [output[0]] : [];
    const others = output.filter((column) => !keyColumns.includes(column));
    const present: UnresolvedPlan = { kind: "filter", inputs: [input], condition: callNode("isnotnull", key) };
    // An array gives the values their common type.
    const rows = select(sortedBy(present, key), [castNode(key, STRING), callNode("array", ...others.map(refNode))]);
    return withRows(
      query,
      rows,
      ["spark.sql.transposeMaxValues", 500, "TRANSPOSE_EXCEED_ROW_LIMIT"],
      (found, [, { type }]) => {
        const element = type.kind === "array" ? type.element : type;
        const cell = (row: Value[], at: number): UnresolvedExpr => ({
          kind: "literal",
          value: (row[1] as Value[])[at],
          type: element,
        });
        const names = ["key", ...found.map(([name]) => name as string)];
        return {
          kind: "values",
          inputs: [],
          names,
          rows: others.map(({ name }, at) => [toNode(name), ...found.map((row) => cell(row, at))]),
        };
      },
    );
  });
  return queryOf(query.engine, plan);
}

/** The fields' columns by name, cast to their types. A nullable field with no column is null. */
export function toSchema(query: Query, fields: readonly Field[]): Query {
  const plan = after(query.plan, (input) => {
    const item = ({ name, type, nullable }: Field): UnresolvedExpr => {
      const [column] = columnsNamed(query, input.plan.output, name);
      if (column?.nullable && !nullable)
        throw new SparkError(
          "NULLABLE_COLUMN_OR_FIELD",
          `The column ${name} is nullable, but the schema says that it is not.`,
        );
      return aliasNode(
        castNode(column ? refNode(column) : nullable ? toNode(null) : { kind: "name", parts: [name] }, type),
        name,
      );
    };
    return select(input, fields.map(item));
  });
  return queryOf(query.engine, plan);
}
