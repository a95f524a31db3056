// The relation for each plan node that Spark runs. It has the node's output columns, in order.
import { type Attribute, type Expr, type SortKey } from "../../plan/expression.js";
import type { Aggregate, Expand, Generate, Join, Limit, Plan, Repartition } from "../../plan/plan.js";
import { internalError, unsupported } from "../../types/errors.js";
import { isNested } from "../../types/sql-type.js";
import { columnName, expressionSql, windowSql } from "./expression-sql.js";
import * as R from "./relations.js";
import { typeText } from "./sql-text.js";

const MAX_INT = 2 ** 31 - 1;
/** Stands in where a node gives no column, since Spark reads a projection of nothing as one of everything. */
export const NO_COLUMNS = "true AS nothing";

export const namesOf = (columns: readonly Attribute[]): string[] => columns.map(columnName);

export const select = (input: R.Relation, items: readonly string[]): R.Relation =>
  R.project(input, items.length > 0 ? items : [NO_COLUMNS]);

/** The cast costs nothing where Spark agrees on the type, and keeps the plan true where a version of it does not. */
function item(sql: string, expr: Expr, column: Attribute): string {
  if (expr.kind === "column" && expr.id === column.id) return sql;
  const isSure =
    expr.kind === "column" || expr.kind === "literal" || isNested(column.type) || column.type.kind === "null";
  return `${isSure ? sql : `CAST(${sql} AS ${typeText(column.type)})`} AS ${columnName(column)}`;
}

const itemsOf = (exprs: readonly Expr[], output: readonly Attribute[]): string[] =>
  exprs.map((expr, at) => item(expressionSql(expr), expr, output[at]));

/** Spark would read a whole number as a column's position. */
const keySql = (expr: Expr): string =>
  expr.kind === "literal" ? `coalesce(${expressionSql(expr)})` : expressionSql(expr);

const sqlKeys = (keys: readonly SortKey[]): R.SqlKey[] =>
  keys.map(({ expr, ...direction }) => ({ ...direction, sql: keySql(expr) }));

/** Keys are computed first, so that one that is random or constant is still just a column to group by. */
function aggregate({ keys, aggregates, output, inputs }: Aggregate, input: R.Relation): R.Relation {
  const names = keys.map((_, at) => `key${at}`);
  const keyed =
    keys.length === 0
      ? input
      : R.project(input, [
          ...namesOf(inputs[0].output),
          ...keys.map((key, at) => `${expressionSql(key)} AS ${names[at]}`),
        ]);
  const items = itemsOf(aggregates, output.slice(keys.length));
  // A relation's aggregate gives its keys before its items.
  const grouped = R.aggregate(keyed, names, output.length > 0 ? items : ["count(1) AS nothing"]);
  return keys.length === 0 ? grouped : R.renamed(grouped, namesOf(output));
}

function join(plan: Join, [left, right]: readonly R.Relation[]): R.Relation {
  const condition = plan.condition ? expressionSql(plan.condition) : "true";
  const own = namesOf(plan.inputs[0].output);
  if (plan.type === "mark") {
    const exists = (table: string, test: string): string =>
      `EXISTS (SELECT 1 FROM ${table} WHERE ${condition} AND ${test})`;
    const member = plan.membership && expressionSql(plan.membership);
    const mark = (table: string): string =>
      member === undefined
        ? exists(table, "true")
        : `CASE WHEN ${exists(table, member)} THEN true WHEN NOT ${exists(table, `isnull(${member})`)} THEN false END`;
    const name = columnName(plan.output.at(-1)!);
    return R.project(
      R.sqlOver([left, right], ([outer, inner]) => `SELECT *, ${mark(inner)} AS ${name} FROM ${outer}`),
      namesOf(plan.output),
    );
  }
  if (plan.type === "single") {
    const row = `named_struct('found', true${namesOf(plan.inputs[1].output)
      .map((name) => `, '${name}', ${name}`)
      .join("")})`;
    const matched = R.sqlOver(
      [left, right],
      ([outer, inner]) => `SELECT *, (SELECT ${row} FROM ${inner} WHERE ${condition}) AS matched FROM ${outer}`,
    );
    return select(
      matched,
      namesOf(plan.output).map((name) => (own.includes(name) ? name : `matched.${name} AS ${name}`)),
    );
  }
  const sides = [
    plan.broadcast === "left" ? R.broadcast(left) : left,
    plan.broadcast === "right" ? R.broadcast(right) : right,
  ];
  return select(R.join(sides[0], sides[1], plan.type, plan.condition && condition), namesOf(plan.output));
}

function limit({ limit: count, offset }: Limit, input: R.Relation): R.Relation {
  const rest = offset > 0 ? R.offset(input, Math.min(offset, MAX_INT)) : input;
  return count + offset > MAX_INT ? rest : R.limit(rest, count);
}

function expand({ projections, output }: Expand, input: R.Relation): R.Relation {
  const struct = (exprs: readonly Expr[]): string => `struct(${[...itemsOf(exprs, output), NO_COLUMNS].join(", ")})`;
  const rows = R.project(input, [`inline(array(${projections.map(struct).join(", ")}))`]);
  return select(rows, namesOf(output));
}

function generate({ generator, generated, outer, output }: Generate, input: R.Relation): R.Relation {
  const view = `LATERAL VIEW ${outer ? "OUTER " : ""}${expressionSql(generator)} generated AS ${namesOf(generated).join(", ")}`;
  return R.sqlOver([input], ([table]) => `SELECT ${namesOf(output).join(", ") || NO_COLUMNS} FROM ${table} ${view}`);
}

function repartition({ method, keys, partitions }: Repartition, input: R.Relation): R.Relation {
  if (method === "coalesce" || (method === "roundRobin" && partitions !== undefined))
    return R.repartition(input, partitions ?? 1, method !== "coalesce");
  return R.repartitionBy(input, sqlKeys(keys), method === "range", partitions);
}

export function sparkOperator(plan: Plan, inputs: readonly R.Relation[]): R.Relation {
  const [input] = inputs;
  switch (plan.kind) {
    case "range": {
      const [start, end, step] = [plan.start, plan.end, plan.step].map(String);
      const range = R.relation({ range: { start, end, step, partitions: plan.partitions } });
      return select(
        range,
        plan.output.map((column) => `id AS ${columnName(column)}`),
      );
    }
    case "project":
      return select(input, itemsOf(plan.exprs, plan.output));
    case "filter":
      return R.filter(input, expressionSql(plan.condition));
    case "aggregate":
      return aggregate(plan, input);
    case "join":
      return join(plan, inputs);
    case "sort":
      return plan.keys.length === 0 ? input : R.sort(input, sqlKeys(plan.keys), plan.global);
    case "limit":
      return limit(plan, input);
    case "union":
      return plan.output.length === 0
        ? R.union(inputs.map((each) => select(each, [])))
        : R.renamed(R.union(inputs), namesOf(plan.output));
    case "expand":
      return expand(plan, input);
    case "generate":
      return generate(plan, input);
    case "window": {
      const own = plan.inputs[0].output;
      const items = plan.functions.map((each, at) =>
        item(windowSql(plan, each), each.call, plan.output[own.length + at]),
      );
      return select(input, [...namesOf(own), ...items]);
    }
    case "repartition":
      return repartition(plan, input);
    case "recursive":
    case "recursiveRef":
      throw unsupported("On a cluster, WITH RECURSIVE in typed SQL or beside a JavaScript function");
    default:
      throw internalError(`Spark has no relation for a node of the kind ${plan.kind}.`);
  }
}
