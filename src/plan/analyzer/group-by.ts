import { SparkError } from "../../types/errors.js";
import type { Expr } from "../expression.js";
import type { UnresolvedExpr } from "../unresolved-expression.js";
import { columnsUsed } from "./columns-used.js";
import type { Item } from "./block.js";
import { sameName, type Environment, type NodeOf } from "./environment.js";
import { ExpressionTable } from "./expression-table.js";
import { located, quoted } from "./faults.js";
import { resolveGroups, type Groups } from "./grouping-sets.js";

import { findColumn } from "./names.js";
import { checkNoGroupingCall, checkNoGenerator, checkNoWindow, hasAggregate, hasWindow } from "./placement.js";
import type { Finder, Scope } from "./scope.js";
import { type ItemList, beforeGrouping, resolveNamed } from "./select-items.js";
import { expandStar } from "./stars.js";
import { idsOf } from "../walk.js";

/** The position that an integer in SQL's GROUP BY or ORDER BY stands for. A Column that is a literal is no position. */
export function ordinalOf(node: UnresolvedExpr, setting: string, env: Environment): number | undefined {
  const isOrdinal = node.kind === "literal" && node.type.kind === "int" && typeof node.value === "number";
  return isOrdinal && env.binding.settings.get(setting) !== "false" ? (node.value as number) : undefined;
}

export function resolveGroupBy(node: NodeOf<"select">, list: ItemList, outerScope: Scope): Groups {
  const { items } = list;
  const { env, input } = outerScope;
  if (node.groupBy === "all" && !findColumn({ kind: "name", parts: ["all"] }, input, env))
    return groupByAll(list, outerScope);
  const findAlias: Finder = ({ parts }) => {
    const item = parts.length === 1 && items.find(({ attribute }) => sameName(attribute.name, parts[0], env));
    return item ? { expr: beforeGrouping(item, items, "GROUP_BY"), name: parts[0], fields: [] } : undefined;
  };
  const scope = { ...outerScope, findAlias };
  const all = [{ kind: "expression", expr: { kind: "name", parts: ["all"] } }] as const;
  return resolveGroups(node.groupBy === "all" ? all : (node.groupBy ?? []), (key) => {
    try {
      if (key.kind === "star") return expandStar(key, scope).map(({ expr }) => expr);
      const position = ordinalOf(key, "spark.sql.groupByOrdinal", env);
      const expr =
        position === undefined ? resolveNamed(key, "GROUP BY", scope).expr : itemAt(position, node, items, env);
      if (hasAggregate(expr, env))
        throw new SparkError("GROUP_BY_AGGREGATE", `GROUP BY cannot hold an aggregate, as ${quoted(expr)} does.`);
      checkNoWindow(expr, "GROUP BY");
      checkNoGroupingCall(expr);
      const used = idsOf(columnsUsed(expr));
      for (const { generator, generated } of list.generations) {
        if (generated.some(({ id }) => used.has(id))) checkNoGenerator(generator, "GROUP BY", env);
      }
      return [expr];
    } catch (error) {
      throw located(error, key.at);
    }
  });
}

function itemAt(position: number, node: NodeOf<"select">, items: readonly Item[], env: Environment): Expr {
  if (node.items.some(({ kind }) => kind === "star"))
    throw new SparkError("STAR_GROUP_BY_POS", "GROUP BY cannot have positions when the select list has a star.");
  if (position < 1 || position > items.length)
    throw new SparkError(
      "GROUP_BY_POS_OUT_OF_RANGE",
      `GROUP BY position ${position} is not in the select list, whose positions are 1 to ${items.length}.`,
    );
  const expr = beforeGrouping(items[position - 1], items, "GROUP_BY");
  if (!hasAggregate(expr, env)) return expr;
  throw new SparkError("GROUP_BY_POS_AGGREGATE", `GROUP BY ${position} is the aggregate ${quoted(expr)}.`);
}

function groupByAll({ items, generations }: ItemList, { input, env }: Scope): Groups {
  const keys = new ExpressionTable();
  for (const arg of generations.flatMap(({ generator }) => generator.args))
    if (!hasAggregate(arg, env) && !hasWindow(arg)) keys.add(arg);
  const afterGrouping = idsOf(generations.flatMap(({ generated }) => generated));
  for (const item of items) {
    const { expr, attribute } = item;
    checkNoGroupingCall(expr);
    if (hasAggregate(expr, env) || hasWindow(expr) || columnsUsed(expr).some(({ id }) => afterGrouping.has(id)))
      afterGrouping.add(attribute.id);
    else keys.add(beforeGrouping(item, items, "GROUP_BY"));
  }
  const inputIds = idsOf(input.plan.output);
  const readsRows = (expr: Expr): boolean =>
    hasAggregate(expr, env) && expr.kind !== "subquery"
      ? expr.kind !== "aggregate" && expr.kind !== "userAggregate" && expr.args.some(readsRows)
      : columnsUsed(expr).some(({ id }) => inputIds.has(id));
  if (keys.items.length === 0 && items.some(({ expr }) => readsRows(expr)))
    throw new SparkError(
      "UNRESOLVED_ALL_IN_GROUP_BY",
      "GROUP BY ALL finds no item that is free of aggregates, though columns are read outside them. List the keys.",
    );
  return { keys };
}
