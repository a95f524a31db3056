import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { Grouping } from "../plan/unresolved-plan.js";
import type { Cursor } from "./cursor.js";
import { parseExpr } from "./expressions.js";
import { seesQuery } from "./queries.js";

/** `(a, b)`, `()`, or one expression, which may itself start with a parenthesis. */
function parseSet(cursor: Cursor): UnresolvedExpr[] {
  if (cursor.accept("(", ")")) return [];
  const isList =
    cursor.sees("(") && [",", ")"].includes(cursor.key(cursor.afterParentheses())) && !seesQuery(cursor, 1);
  return isList ? cursor.parenthesizedList(parseExpr) : [parseExpr(cursor)];
}

/** ROLLUP, CUBE or GROUPING SETS, if one comes next. */
function parseAnalytic(cursor: Cursor): Grouping | undefined {
  const at = cursor.position;
  if (cursor.accept("GROUPING", "SETS")) {
    const sets = cursor.nested(() => cursor.parenthesizedList(() => parseAnalytic(cursor) ?? parseSet(cursor)));
    return { kind: "sets", sets };
  }
  const word = cursor.key(1) === "(" && cursor.acceptOneOf("ROLLUP", "CUBE");
  if (!word) return undefined;
  const items = cursor.parenthesizedList(parseSet);
  if (items.some((item) => item.length === 0)) {
    throw cursor.error("INVALID_SQL_SYNTAX.EMPTY_GROUPING_SET", `${word} cannot hold an empty set.`, at);
  }
  return { kind: word === "CUBE" ? "cube" : "rollup", items };
}

/** What follows GROUP BY. */
export function parseGroupBy(cursor: Cursor): readonly Grouping[] | "all" {
  const isAll = cursor.sees("ALL");
  const items = cursor.list((): Grouping => parseAnalytic(cursor) ?? { kind: "expression", expr: parseExpr(cursor) });
  const exprs = items.flatMap((item) => (item.kind === "expression" ? [item.expr] : []));
  if (exprs.length < items.length) return items;
  if (cursor.accept("WITH", "ROLLUP")) return [{ kind: "rollup", items: exprs.map((expr) => [expr]) }];
  if (cursor.accept("WITH", "CUBE")) return [{ kind: "cube", items: exprs.map((expr) => [expr]) }];
  if (cursor.accept("GROUPING", "SETS")) {
    const sets = { kind: "sets", sets: cursor.parenthesizedList(parseSet), columns: exprs } as const;
    return [sets];
  }
  const [first] = exprs;
  return isAll && exprs.length === 1 && first.kind === "name" && first.parts.length === 1 ? "all" : items;
}
