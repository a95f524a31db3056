import type { Position, UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { type Cursor, keywords } from "./cursor.js";
import { parseExpr, parseNamedExpr } from "./expressions.js";
import { parseGroupBy } from "./grouping.js";
import { endsItem, parseIdentifier, seesName } from "./names.js";
import { parseFrom } from "./relations.js";
import { parseLateralViews } from "./reshaping.js";
import { parseWindowClause } from "./windows.js";

interface Hint {
  readonly name: string;
  readonly args: readonly UnresolvedExpr[];
  readonly at: Position;
}

/** These act on the result. Any other hint is about the tables in FROM. */
const PARTITIONING_HINTS = keywords("COALESCE REPARTITION REPARTITION_BY_RANGE REBALANCE");

function parseHints(cursor: Cursor): Hint[] {
  const hints: Hint[] = [];
  while (cursor.accept("/*+")) {
    do {
      const at = cursor.position;
      const name = parseIdentifier(cursor);
      hints.push({ name, args: cursor.sees("(") ? cursor.parenthesizedList(parseExpr) : [], at });
      cursor.deepen();
      cursor.accept(",");
    } while (!cursor.accept("*/"));
  }
  return hints;
}

function underHints(plan: UnresolvedPlan, hints: readonly Hint[], partitioning: boolean): UnresolvedPlan {
  return hints
    .filter(({ name }) => PARTITIONING_HINTS.has(name.toUpperCase()) === partitioning)
    .reduceRight((input: UnresolvedPlan, hint) => ({ kind: "hint", ...hint, inputs: [input] }), plan);
}

function parseItems(cursor: Cursor): UnresolvedExpr[] {
  const items = [parseNamedExpr(cursor)];
  while (cursor.sees(",")) {
    const isTable = cursor.key(2) === "(" || (seesName(cursor, 2) && !["FROM", "AS"].includes(cursor.key(2)));
    if (cursor.key(1) === "FROM" && isTable) {
      throw cursor.error("TRAILING_COMMA_IN_SELECT", "Remove the comma that stands before FROM.");
    }
    cursor.next();
    items.push(parseNamedExpr(cursor));
  }
  return items;
}

/** One SELECT block. `leadingFrom` is its input where FROM was written first. */
export function parseSelect(cursor: Cursor, leadingFrom?: UnresolvedPlan): UnresolvedPlan {
  const at = cursor.position;
  cursor.expect("SELECT");
  const hints = parseHints(cursor);
  if (cursor.sees("TRANSFORM", "(") && cursor.key(cursor.afterParentheses(1)) === "USING") {
    throw cursor.unsupported("SELECT TRANSFORM with a script");
  }
  const isColumn = endsItem(cursor, 1) || cursor.key(1) === "FROM";
  const distinct = !isColumn && cursor.acceptOneOf("DISTINCT", "ALL") === "DISTINCT";
  const items = parseItems(cursor);

  const from = leadingFrom ?? (cursor.accept("FROM") ? parseFrom(cursor) : undefined);
  let input = underHints(parseLateralViews(cursor, from ?? { kind: "values", rows: [[]], inputs: [] }), hints, false);
  if (cursor.accept("WHERE"))
    input = { kind: "filter", at: cursor.position, condition: parseExpr(cursor), inputs: [input] };
  const groupBy = cursor.accept("GROUP", "BY") ? parseGroupBy(cursor) : undefined;
  const having = cursor.accept("HAVING") ? parseExpr(cursor) : undefined;
  const windows = parseWindowClause(cursor);
  const qualify = cursor.accept("QUALIFY") ? parseExpr(cursor) : undefined;
  return underHints(
    { kind: "select", items, distinct, groupBy, having, windows, qualify, inputs: [input], at },
    hints,
    true,
  );
}
