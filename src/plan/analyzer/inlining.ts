import { SparkError } from "../../types/errors.js";
import type { Expr } from "../expression.js";
import type { Item } from "./block.js";
import { replaceColumns } from "./columns-used.js";

/** Aliases that each use the last twice double in size at every step. */
const MAX_INLINED_NODES = 100_000;

const sizes = new WeakMap<Expr, number>();

function sizeOf(expr: Expr): number {
  let size = sizes.get(expr);
  if (size === undefined) sizes.set(expr, (size = expr.args.reduce((total, arg) => total + sizeOf(arg), 1)));
  return size;
}

const known = new WeakMap<readonly Item[], Map<number, Expr>>();

/** What each item computes from the input alone, by its id. The trees share parts, so building them is cheap. */
function inlinedItems(items: readonly Item[]): Map<number, Expr> {
  const exprs = known.get(items) ?? new Map<number, Expr>();
  if (!known.has(items))
    for (const { expr, attribute } of items) exprs.set(attribute.id, replaceColumns(expr, ({ id }) => exprs.get(id)));
  known.set(items, exprs);
  return exprs;
}

/** What an item computes, with no reference to earlier items, unless that is too large to walk. */
export function inlinedIfSmall(item: Item, items: readonly Item[]): Expr | undefined {
  const expr = inlinedItems(items).get(item.attribute.id) ?? item.expr;
  return expr === item.expr || sizeOf(expr) <= MAX_INLINED_NODES ? expr : undefined;
}

export function inlined(item: Item, items: readonly Item[]): Expr {
  const expr = inlinedIfSmall(item, items);
  if (expr) return expr;
  throw new SparkError(
    "EXPRESSION_TOO_DEEP",
    `The item \`${item.attribute.name}\` is built on too many earlier ones to be used here. Select it in a subquery.`,
  );
}
