import { valuesIn } from "../actions.js";
import { toNode } from "../../columns/literal.js";
import { aliasNode, callNode } from "../../columns/nodes.js";
import { type Attribute, columnRef, newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { SparkError } from "../../types/errors.js";
import { type Field, STRING } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { runWhileAnalyzing } from "../analysis.js";
import { nodeOf, stepWith } from "../column-arguments.js";
import { after, columnsNamed, refNode, select, STAR } from "../plans.js";
import { namedRows, type Query, queryOf } from "../query.js";

type Nodes = readonly UnresolvedExpr[];

export const castNode = (value: UnresolvedExpr, to: Field["type"], orNull = false): UnresolvedExpr => ({
  kind: "cast",
  value,
  to,
  orNull,
});

type Bound = readonly [setting: string, fallback: number, condition: string];

const PIVOT_BOUND: Bound = ["spark.sql.pivotMaxValues", 10_000, "PIVOT_TOO_MANY_VALUES"];
const TRANSPOSE_BOUND: Bound = ["spark.sql.transposeMaxValues", 500, "TRANSPOSE_EXCEED_ROW_LIMIT"];

/** Reads rows that decide a step's columns, sorted by `key`. More than the setting allows is an error. */
async function sortedRows(
  { engine }: Query,
  rows: Plan,
  key: Attribute,
  [setting, fallback, condition]: Bound,
): Promise<Value[][]> {
  const most = Number(engine.conf.get(setting) ?? fallback);
  const { output } = rows;
  const sorted: Plan = {
    kind: "sort",
    inputs: [rows],
    output,
    global: true,
    keys: [{ expr: columnRef(key), descending: false, nullsFirst: true }],
  };
  const values = await valuesIn(
    rows,
    runWhileAnalyzing(engine, { kind: "limit", inputs: [sorted], output, limit: most + 1, offset: 0 }),
  );
  if (values.length <= most) return values;
  throw new SparkError(
    condition,
    `The result would have more than ${most} new columns. Narrow the rows, or raise ${setting}.`,
  );
}

/** A pivot, on the distinct values of its column unless `values` are given. */
export function pivotPlan(
  query: Query,
  input: UnresolvedPlan,
  pivot: { groupBy: Nodes; column: UnresolvedExpr; aggregates: Nodes },
  values?: Nodes,
): UnresolvedPlan {
  if (values) return { kind: "pivot", inputs: [input], ...pivot, values };
  return after(select(input, [STAR, aliasNode(pivot.column, "pivot column")]), async (widened) => {
    const column = widened.plan.output.at(-1)!;
    const key = newAttribute(column);
    const distinct: Plan = {
      kind: "aggregate",
      inputs: [widened.plan],
      keys: [columnRef(column)],
      aggregates: [],
      output: [key],
    };
    const rows = await sortedRows(query, distinct, key, PIVOT_BOUND);
    return pivotPlan(
      query,
      widened,
      pivot,
      rows.map(([value]) => ({ kind: "literal", value, type: key.type })),
    );
  });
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
    const rows = select(present, [castNode(key, STRING), callNode("array", ...others.map(refNode)), key]);
    return after(rows, async ({ plan: picked }) => {
      const [, { type }, sortKey] = picked.output;
      const found = await sortedRows(query, picked, sortKey, TRANSPOSE_BOUND);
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
    });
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
