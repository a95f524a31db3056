// The steps that only drop or move rows. Filters and sorts may read what the SELECT below them left out.
import { SparkError } from "../../types/errors.js";
import { DOUBLE, LONG } from "../../types/sql-type.js";
import { isVolatile } from "../equality.js";
import { columnRef, literal, type Expr, type SortKey } from "../expression.js";
import type { Plan } from "../plan.js";
import { errorAt } from "../position.js";
import type { UnresolvedExpr, UnresolvedSortKey } from "../unresolved-expression.js";
import { idsOf, someExpr } from "../walk.js";
import { lowerBlock, passesFrom, type Item } from "./block.js";
import { columnsUsed, replaceColumns } from "./columns-used.js";
import type { Environment, NodeOf } from "./environment.js";
import { asCondition, resolveExpr, scopeOf, sortKey } from "./expressions.js";
import { textOf, located, quoted, quotedType } from "./faults.js";
import { ordinalOf } from "./group-by.js";
import { isGroupingCall } from "./grouping-sets.js";
import { ambiguousAsUnresolved, findColumn } from "./names.js";
import { attributeFor, extend, filter } from "./nodes.js";
import { checkRowWise, hasAggregate, hasWindow, isConstant } from "./placement.js";
import { exposeColumns, type Resolved } from "./resolved.js";
import type { ExprOf, Finder, Match, Scope } from "./scope.js";
import { firstMatch, overRows } from "./select.js";
import { checkNoWindowKey, unreachable } from "./sort-limits.js";

/** The input's columns, given by a step on top of it. */
const stepOver = (input: Resolved, plan: Plan): Resolved => ({
  plan,
  columns: input.columns,
  hidden: input.hidden,
  beneath: input,
  broadcast: input.broadcast,
});

/** Resolves the expressions of one filter or sort, and fetches from below what they need. */
class Reach {
  readonly scope: Scope;
  private readonly input: Resolved;
  private readonly dropped = new Set<number>();
  private readonly extras: Item[] = [];
  /** Waits until every name is resolved, since Spark reports a name that is not found first. */
  private fault: SparkError | undefined;

  constructor(input: Resolved, env: Environment, sorts = false) {
    this.input = input;
    const find: Finder = (name, scope) => {
      const selected = (): Match | undefined =>
        sorts ? ambiguousAsUnresolved(() => findColumn(name, input, env)) : findColumn(name, input, env);
      const below = (): Match | undefined => {
        for (let node = input.block?.scope.input ?? input.beneath; node; node = passesFrom(node)) {
          const match = findColumn(name, node, env);
          if (match?.column) this.dropped.add(match.column.attribute.id);
          if (match || input.block?.groups) return match;
        }
        return undefined;
      };
      const { groups, items = [] } = input.block ?? {};
      if (scope.inAggregate && groups) return firstMatch(scope, [below, () => overRows(selected(), items)]);
      return firstMatch(scope, [selected, below]) ?? this.findSetKey(name);
    };
    const { windows, subqueries } = input.block?.scope ?? {};
    this.scope = { ...scopeOf(input, env), find, windows, subqueries };
  }

  /** A computed key of grouping sets goes by its text, as in `` `(year + 1)` ``. */
  private findSetKey({ parts }: ExprOf<"name">): Match | undefined {
    const { keys, sets } = this.input.block?.groups ?? {};
    const key = sets && parts.length === 1 ? keys?.items.find((item) => textOf(item) === parts[0]) : undefined;
    if (!key) return undefined;
    for (const { id } of columnsUsed(key)) this.dropped.add(id);
    return { expr: key, name: parts[0], fields: [] };
  }

  /** The expression as one over `plan()`. */
  fetch(expr: Expr, node: UnresolvedExpr): Expr {
    const { block, plan } = this.input;
    if (!block) return expr;
    const given = idsOf(plan.output);
    if (hasWindow(expr)) return expr;
    const needsGroups = block.groups && (hasAggregate(expr, this.scope.env) || someExpr(expr, isGroupingCall));
    if (!needsGroups && !columnsUsed(expr).some(({ id }) => this.dropped.has(id) && !given.has(id))) return expr;
    const fault = block.groups && unreachable(expr, block, block.groups);
    if (fault?.condition.startsWith("UNRESOLVED")) throw fault;
    if (fault) this.fault ??= errorAt(fault, node.at);
    const inlined = replaceColumns(expr, ({ id }) => {
      const item = block.items.find(({ attribute }) => attribute.id === id);
      return item && !isVolatile(item.expr) && !hasWindow(item.expr) ? item.expr : undefined;
    });
    const attribute = attributeFor(expr);
    this.extras.push({ expr: inlined, attribute, at: node.at });
    return columnRef({ ...attribute, nullable: attribute.nullable || block.groups?.sets !== undefined });
  }

  plan(): Plan {
    if (this.fault) throw this.fault;
    const { block, plan } = this.input;
    if (block) return this.extras.length > 0 ? lowerBlock(block, this.extras) : plan;
    return this.dropped.size > 0 ? exposeColumns(plan, this.dropped) : plan;
  }
}

export function resolveFilter({ condition }: NodeOf<"filter">, input: Resolved, env: Environment): Resolved {
  try {
    const reach = new Reach(input, env);
    const written = resolveExpr(condition, reach.scope);

    const expr = asCondition(checkRowWise(reach.fetch(written, condition), "WHERE", env), "WHERE", env);
    return stepOver(input, filter(reach.plan(), expr));
  } catch (error) {
    throw located(error, condition.at);
  }
}

function isAll(keys: readonly UnresolvedSortKey[], input: Resolved, env: Environment): boolean {
  const expr = keys.length === 1 ? keys[0].expr : undefined;
  if (expr?.kind !== "name" || expr.parts.length !== 1 || expr.parts[0].toLowerCase() !== "all") return false;
  return !findColumn(expr, input, env);
}

function resolveKeys(
  written: readonly UnresolvedSortKey[],
  input: Resolved,
  env: Environment,
  sorts: boolean,
): { plan: Plan; keys: SortKey[] } {
  const reach = new Reach(input, env, sorts);
  const { columns } = input;
  const resolveKey = (node: UnresolvedExpr): Expr => {
    const position = sorts ? ordinalOf(node, "spark.sql.orderByOrdinal", env) : undefined;
    if (position === undefined) return reach.fetch(checkNoWindowKey(resolveExpr(node, reach.scope)), node);
    if (position >= 1 && position <= columns.length) return columnRef(columns[position - 1].attribute);
    throw new SparkError(
      "ORDER_BY_POS_OUT_OF_RANGE",
      `ORDER BY position ${position} is not in the select list, whose positions are 1 to ${columns.length}.`,
    );
  };
  const keys = written.map((key) => {
    try {
      const expr = checkRowWise(resolveKey(key.expr), "ORDER BY", env);
      return sorts ? sortKey(key, expr) : { ...key, expr };
    } catch (error) {
      throw located(error, key.expr.at);
    }
  });
  return { plan: reach.plan(), keys };
}

export function resolveSort(node: NodeOf<"sort">, input: Resolved, env: Environment): Resolved {
  const { plan, keys } = isAll(node.keys, input, env)
    ? { plan: input.plan, keys: input.columns.map(({ attribute }) => sortKey(node.keys[0], columnRef(attribute))) }
    : resolveKeys(node.keys, input, env, true);
  return stepOver(input, { kind: "sort", inputs: [plan], keys, global: node.global, output: plan.output });
}

export function resolveRepartition(
  { method, partitions, keys: written }: Omit<NodeOf<"repartition">, "kind" | "inputs">,
  input: Resolved,
  env: Environment,
): Resolved {
  if (partitions !== undefined && !(Number.isInteger(partitions) && partitions > 0))
    throw new SparkError("INVALID_PARAMETER_VALUE", `The number of partitions must be positive, and is ${partitions}.`);
  const { plan, keys } = resolveKeys(written, input, env, false);
  return stepOver(input, { kind: "repartition", inputs: [plan], method, partitions, keys, output: plan.output });
}

function rowCount(node: UnresolvedExpr, clause: string, input: Resolved, env: Environment): number {
  const expr = resolveExpr(node, scopeOf(input, env));
  const refuse = (condition: string, reason: string): unknown =>
    located(
      new SparkError(`INVALID_LIMIT_LIKE_EXPRESSION.${condition}`, `${clause} ${quoted(expr)} ${reason}.`),
      node.at,
    );
  if (!isConstant(expr)) throw refuse("IS_UNFOLDABLE", "must be a constant");
  if (expr.type.kind !== "int") throw refuse("DATA_TYPE", `must be "INT", and is ${quotedType(expr.type)}`);
  const count = env.binding.evaluate(expr) as number | null;
  if (count === null) throw refuse("IS_NULL", "must not be NULL");
  if (count < 0) throw refuse("IS_NEGATIVE", "must not be negative");
  return count;
}

export function resolveLimit(node: NodeOf<"limit">, input: Resolved, env: Environment): Resolved {
  const limit = node.limit ? rowCount(node.limit, "LIMIT", input, env) : Infinity;
  const offset = node.offset ? rowCount(node.offset, "OFFSET", input, env) : 0;
  if (limit === Infinity && offset === 0) return input;
  if (node.limit && limit + offset >= 2 ** 31)
    throw new SparkError(
      "SUM_OF_LIMIT_AND_OFFSET_EXCEEDS_MAX_INT",
      "LIMIT and OFFSET must add up to at most 2,147,483,647.",
    );
  return stepOver(input, { kind: "limit", inputs: [input.plan], limit, offset, output: input.plan.output });
}

export function resolveSample(
  { lower, upper, seed }: NodeOf<"sample">,
  input: Resolved,
  { binding }: Environment,
): Resolved {
  const draw = binding.call("rand", ...(seed === undefined ? [] : [literal(seed, LONG)]));
  // One number is drawn for each row, so both bounds must test the same column.
  const drawn = attributeFor(draw);
  const isWithin = binding.call(
    "and",
    binding.call(">=", columnRef(drawn), literal(lower, DOUBLE)),
    binding.call("<", columnRef(drawn), literal(upper, DOUBLE)),
  );
  return stepOver(input, filter(extend(input.plan, [draw], [drawn]), isWithin));
}
