import { typeName } from "../types/sql-type.js";
import type { Attribute, Expr, FrameBound, SortKey } from "./expression.js";
import { constantText } from "./constant-text.js";
import type { Plan } from "./plan.js";
import type { ScanFilter } from "./relation.js";
import { subqueriesOf } from "./subquery-walk.js";

const MAX_ITEMS = 25;
const MAX_EXPR_DEPTH = 30;
/** Deeper nodes are indented no further, so that the text of a long chain stays linear in size. */
const MAX_INDENT = 300;
const INFIX = /^(\W+|and|or|div|like|ilike|rlike)$/;

/** A plan as an indented tree, one node a line. What `annotate` gives is put after the node. */
export function planText(root: Plan, annotate?: (node: Plan) => string | undefined): string {
  const lines: string[] = [];
  const shown = new Set<object>();
  const pending = [{ plan: root, lead: "", indent: "" }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { plan, lead, indent } = next;
    const note = annotate?.(plan);
    lines.push(`${lead}${nodeText(plan)}${note ? `  -- ${note}` : ""}`.replace(/\p{Cc}/gu, " "));
    const children = [...subqueriesOf(plan), ...plan.inputs];
    if (plan.kind === "shared" && !shown.has(plan.rows)) {
      shown.add(plan.rows);
      children.push(plan.plan);
    }
    for (let i = children.length - 1; i >= 0; i--) {
      const isLast = i === children.length - 1;
      const deeper = indent.length < MAX_INDENT ? indent + (isLast ? "   " : ":  ") : indent;
      pending.push({ plan: children[i], lead: indent + (isLast ? "+- " : ":- "), indent: deeper });
    }
  }
  return lines.join("\n");
}

function list<T>(items: readonly T[], text: (item: T, index: number) => string, separator = ", "): string {
  const rest = items.length > MAX_ITEMS ? [`... ${items.length - MAX_ITEMS} more`] : [];
  return [...items.slice(0, MAX_ITEMS).map(text), ...rest].join(separator);
}

const columnText = ({ name, id }: Pick<Attribute, "name" | "id">): string => `${name}#${id}`;
const columnsText = (columns: readonly Attribute[]): string => `[${list(columns, columnText)}]`;
const exprsText = (exprs: readonly Expr[]): string => `[${list(exprs, (expr) => exprText(expr))}]`;
const part = (label: string, value: string | number | undefined): string =>
  value === undefined || value === "[]" ? "" : ` ${label}${value}`;

function keysText(keys: readonly SortKey[]): string {
  const nulls = (key: SortKey): string =>
    key.nullsFirst === key.descending ? ` NULLS ${key.nullsFirst ? "FIRST" : "LAST"}` : "";
  return `[${list(keys, (key) => `${exprText(key.expr)} ${key.descending ? "DESC" : "ASC"}${nulls(key)}`)}]`;
}

function namedText(exprs: readonly Expr[], output: readonly Attribute[]): string {
  const item = (expr: Expr, i: number): string =>
    expr.kind === "column" && expr.id === output[i].id
      ? exprText(expr)
      : `${exprText(expr)} AS ${columnText(output[i])}`;
  return `[${list(exprs, item)}]`;
}

function boundText(bound: FrameBound): string {
  if (bound.kind === "rows") return String(bound.offset);
  return bound.kind === "range" ? exprText(bound.edge) : bound.kind;
}

function filterText(filter: ScanFilter, plan: Plan & { kind: "scan" }): string {
  const { name, type } = plan.relation.fields[filter.column];
  const values = "value" in filter ? [filter.value] : "values" in filter ? filter.values : [];
  const text = list(values, (value) => exprText({ kind: "literal", value, type, nullable: false, args: [] }));
  return `${name} ${filter.op} ${filter.op === "in" ? `(${text})` : text}`.trimEnd();
}

function nodeText(plan: Plan): string {
  const output = columnsText(plan.output);
  switch (plan.kind) {
    case "scan": {
      const filters = `[${list(plan.filters, (filter) => filterText(filter, plan))}]`;
      return `Scan ${plan.relation.description} ${output}${part("PushedFilters: ", filters)}${part("limit=", plan.limit)}`;
    }
    case "values":
      return `Values ${output} rows=${plan.rows.length}`;
    case "range":
      return `Range (${plan.start}, ${plan.end}, step=${plan.step}) ${output}`;
    case "project":
      return `Project ${namedText(plan.exprs, plan.output)}`;
    case "filter":
      return `Filter ${exprText(plan.condition)}`;
    case "aggregate": {
      const aggregates = namedText(plan.aggregates, plan.output.slice(plan.keys.length));
      return `Aggregate${part("keys=", namedText(plan.keys, plan.output))}${part("", aggregates)}`;
    }
    case "join":
      return (
        `Join ${plan.type}${plan.lateral ? " lateral" : ""}${part("", plan.condition && exprText(plan.condition))}` +
        `${part("in=", plan.membership && exprText(plan.membership))}${part("broadcast=", plan.broadcast)}`
      );
    case "sort":
      return `Sort ${keysText(plan.keys)}${plan.global ? "" : " within partitions"}${part("limit=", plan.limit)}`;
    case "limit":
      return `Limit ${plan.limit === Infinity ? "all" : plan.limit}${part("offset=", plan.offset || undefined)}`;
    case "expand":
      return `Expand ${list(plan.projections, exprsText)} AS ${output}`;
    case "generate":
      return `Generate ${plan.outer ? "outer " : ""}${exprText(plan.generator)} AS ${columnsText(plan.generated)}`;
    case "window": {
      const added = plan.output.slice(-plan.functions.length);
      const functions = list(
        plan.functions,
        ({ call, frame }, i) =>
          `${exprText(call)} frame(${boundText(frame.start)}, ${boundText(frame.end)}) AS ${columnText(added[i])}`,
      );
      const keys = part("partition=", exprsText(plan.partitionBy)) + part("order=", keysText(plan.orderBy));
      return `Window [${functions}]${keys}${part("rankLimit=", plan.rankLimit)}`;
    }
    case "repartition":
      return `Repartition ${plan.method}${part("", plan.partitions)}${part("", keysText(plan.keys))}`;
    case "shared":
      return `${plan.rows.lifetime === "session" ? "InMemoryRelation" : "Shared"} ${output}`;
    case "mapGroups":
      return `MapGroups keys=${list(plan.sides, (side) => exprsText(side.keys))} ${output}`;
    case "write":
      return `Write ${plan.job.format}`;
    default:
      return `${plan.kind[0].toUpperCase()}${plan.kind.slice(1)} ${output}`;
  }
}

/** What an expression computes, with the id of each column. */
function exprText(expr: Expr, depth = 0): string {
  if (depth > MAX_EXPR_DEPTH) return "...";
  const inner = (arg: Expr): string => exprText(arg, depth + 1);
  switch (expr.kind) {
    case "column":
      return columnText(expr);
    case "literal":
      if (typeof expr.value === "string") return `'${expr.value}'`;
      return constantText(expr.value, expr.type, { ansi: true, timeZone: "UTC" });
    case "call":
      if (expr.name === "cast") return `cast(${inner(expr.args[0])} as ${typeName(expr.type)})`;
      if (expr.args.length > 1 && INFIX.test(expr.name))
        return `(${list(expr.args, inner, ` ${expr.name.toUpperCase()} `)})`;
      return `${expr.name}(${list(expr.args, inner)})`;
    case "aggregate":
    case "userAggregate": {
      const args = list(expr.filtered ? expr.args.slice(0, -1) : expr.args, inner);
      const filter = expr.filtered ? ` FILTER ${inner(expr.args[expr.args.length - 1])}` : "";
      return `${expr.kind === "aggregate" ? expr.name : "aggregator"}(${expr.distinct ? "DISTINCT " : ""}${args})${filter}`;
    }
    case "lambda":
      return `(${list(expr.parameters, columnText)}) -> ${inner(expr.args[0])}`;
    case "subquery":
      return `${expr.form}Subquery(${list(expr.args, inner)})`;
    case "invoke":
      return `${expr.code.value.name || "function"}(${list(expr.args, inner)})`;
    case "convert":
      return `${expr.direction}(${list(expr.args, inner)})`;
    case "over":
      return `over(${list(expr.args, inner)})`;
  }
}
