import { inspect } from "node:util";
import type { UnresolvedExpr, UnresolvedSortKey } from "../plan/unresolved-expression.js";
import { SparkError } from "../types/errors.js";
import { Column } from "./column.js";
import { nameNode } from "./nodes.js";
import { SortOrder } from "./sort-order.js";

/** An argument that is a Column or the name of one. */
export function columnNode(column: unknown): UnresolvedExpr {
  if (typeof column === "string") return nameNode(column);
  if (column instanceof Column) return column.node;
  const given = column instanceof SortOrder ? "a sort order" : inspect(column, { depth: 0 });
  throw new SparkError(
    "NOT_COLUMN_OR_STR",
    `Expected a Column or a column's name, but got ${given}. For a constant, use lit().`,
  );
}

export function sortKey(key: unknown): UnresolvedSortKey {
  return (key instanceof SortOrder ? key : new SortOrder(columnNode(key), false, true)).key;
}
