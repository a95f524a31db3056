import { SparkError } from "../../types/errors.js";
import type { Expr } from "../expression.js";
import type { UnresolvedExpr } from "../unresolved-expression.js";
import { lowerBlock, type Block, type Item } from "./block.js";
import { columnsUsed } from "./columns-used.js";
import type { Environment, NodeOf } from "./environment.js";
import { asCondition, resolveExpr, scopeOf } from "./expressions.js";
import { located } from "./faults.js";
import { resolveGroupBy } from "./group-by.js";

import type { Groups } from "./grouping-sets.js";
import { exprOfMatch, findColumn } from "./names.js";
import { checkComparable, distinct, keepOnly } from "./nodes.js";
import { checkNoWindow, hasAggregate, hasWindow } from "./placement.js";
import {
  columnWithId,
  movedTo,
  newColumn,
  nullableColumn,
  withAttribute,
  type Column,
  type Resolved,
} from "./resolved.js";
import type { Finder, Match, Scope } from "./scope.js";
import { beforeGrouping, ItemList } from "./select-items.js";

/** A query's own definitions come first, and so hide those around it. */
export function windowsIn({ windows }: NodeOf<"select">, { windows: outer }: Environment): Scope["windows"] {
  return windows && outer
    ? new Map([...windows, ...[...outer].filter(([name]) => !windows.has(name))])
    : (windows ?? outer);
}

export function resolveSelect(node: NodeOf<"select">, rows: Resolved, env: Environment): Resolved {
  // Grouping sets put NULL in their keys, and what is computed from a key must be bound knowing that.
  const hasSets = node.groupBy !== "all" && node.groupBy?.some(({ kind }) => kind !== "expression");
  const input = hasSets
    ? { ...rows, columns: rows.columns.map(nullableColumn), hidden: rows.hidden?.map(nullableColumn) }
    : rows;
  const scope: Scope = { ...scopeOf(input, env), windows: windowsIn(node, env), subqueries: node.groupBy && [] };
  const list = new ItemList(node.items, { ...scope, lendsAggregates: node.groupBy !== undefined });
  const { generations, hasLateralAliases } = list;
  const exprs = [...list.items.map(({ expr }) => expr), ...generations.map(({ generator }) => generator)];
  const aggregates = node.groupBy ?? node.having ?? exprs.some((expr) => hasAggregate(expr, env));
  const groups = aggregates ? resolveGroupBy(node, list, scope) : undefined;
  const items = groups ? list.items : keepingIds(list.items);
  let block: Block = { scope, items, generations, hasLateralAliases, groups };
  const selected = { plan: input.plan, columns: items.map((item) => columnOf(item, input)) };
  if (groups && node.having) {
    // The faults of the select list come before those of HAVING.
    lowerBlock(block);
    block = { ...block, having: resolveHaving(node.having, block, groups, selected) };
  }
  if (node.qualify) block = { ...block, qualify: resolveQualify(node.qualify, block, selected) };
  const result = movedTo(lowerBlock(block), selected.columns);
  if (!node.distinct) return { ...result, block, broadcast: input.broadcast };
  const plan = keepOnly(result.plan, result.plan.output.slice(0, items.length));
  checkComparable(plan.output);
  return movedTo(distinct(plan), result.columns);
}

function columnOf({ expr, attribute, column }: Item, input: Resolved): Column {
  if (column) return withAttribute(column, attribute);
  const renamed = expr.kind === "column" ? columnWithId(input.columns, expr.id) : undefined;
  return { ...newColumn(attribute), charLength: renamed?.charLength };
}

/** A match among the items, as the argument of an aggregate must have it: over the rows, not the groups. */
export function overRows(match: Match | undefined, items: readonly Item[]): Match | undefined {
  const item = items.find(({ attribute }) => attribute.id === match?.column?.attribute.id);
  return match && item ? { ...match, expr: beforeGrouping(item, items, "AGGREGATE_FUNC") } : match;
}

/** A column that is passed on under its own name keeps its id, the first time that it is selected. */
function keepingIds(items: readonly Item[]): Item[] {
  const kept = new Set<number>();
  return items.map((item) => {
    const attribute = item.column?.attribute;
    if (attribute?.name !== item.attribute.name || kept.has(attribute.id)) return item;
    kept.add(attribute.id);
    return { expr: item.expr, attribute, column: item.column, at: item.at };
  });
}

/** The first match. A search that fails, by ambiguity say, counts only if no later one succeeds. */
export function firstMatch(
  { env, needsParts }: Pick<Scope, "env" | "needsParts">,
  searches: readonly (() => Match | undefined)[],
): Match | undefined {
  let fault: SparkError | undefined;
  let unfit: Match | undefined;
  for (const search of searches) {
    try {
      const match = search();
      if (!match) continue;
      const { kind } = exprOfMatch(match, env).type;
      if (!needsParts || kind === "array" || kind === "map" || kind === "struct") return match;
      unfit ??= match;
    } catch (error) {
      if (!(error instanceof SparkError)) throw error;
      fault ??= error;
    }
  }
  if (fault) throw fault;
  return unfit;
}

/** In HAVING a name is first a column that is grouped by, then an item, then any column. */
function resolveHaving(node: UnresolvedExpr, block: Block, groups: Groups, selected: Resolved): Expr {
  const { input, env } = block.scope;
  const resolvePreferring = (preferred: readonly Expr[]): Expr => {
    const ids = new Set(preferred.flatMap(columnsUsed).map(({ id }) => id));
    const find: Finder = (name, { inAggregate }) => {
      const column = (): Match | undefined => findColumn(name, input, env);
      const grouped = (): Match | undefined => {
        const match = column();
        return inAggregate || (match?.column && ids.has(match.column.attribute.id)) ? match : undefined;
      };
      const item = (): Match | undefined => {
        const match = findColumn(name, selected, env);
        return inAggregate ? overRows(match, block.items) : match;
      };
      return firstMatch({ env }, [grouped, item]) ?? column();
    };
    const expr = resolveExpr(node, {
      ...block.scope,
      input: selected,
      refusesStars: true,
      find,
      lendsAggregates: true,
    });
    checkNoWindow(expr, "HAVING");
    return asCondition(expr, "HAVING", env);
  };
  const checked = (having: Expr): Expr => {
    lowerBlock({ ...block, having });
    return having;
  };
  const keys = groups.keys.items;
  const having = resolvePreferring(keys);
  try {
    return checked(having);
  } catch (error) {
    if (!(error instanceof SparkError)) throw error;
  }
  try {
    // A column that is only part of a key gives way to an item of its name.
    return checked(resolvePreferring(keys.filter(({ kind }) => kind === "column")));
  } catch (error) {
    throw located(error, node.at);
  }
}

function resolveQualify(node: UnresolvedExpr, { scope, items }: Block, selected: Resolved): Expr {
  const { env } = scope;
  const expr = resolveExpr(node, { ...scope, findAlias: (name) => findColumn(name, selected, env) });
  if (hasWindow(expr) || items.some((item) => hasWindow(item.expr))) return asCondition(expr, "QUALIFY", env);
  throw new SparkError(
    "QUALIFY_REQUIRES_WINDOW_FUNCTION",
    "QUALIFY needs a window function, in itself or among the items.",
  );
}
