import type { UnresolvedExpr, UnresolvedSortKey } from "../plan/unresolved-expression.js";
import { withoutAlias } from "./nodes.js";

/**
 * A column with a direction, as `desc()` and `asc()` give it.
 * @example
 * ```ts
 * await spark.range(3).orderBy(desc("id")).show();
 * ```
 */
export class SortOrder {
  /** Keeps other objects from passing for one. */
  declare private readonly isSortOrder: true;
  /** @internal */
  readonly key: UnresolvedSortKey;

  /** @internal */
  constructor(node: UnresolvedExpr, descending: boolean, nullsFirst: boolean) {
    this.key = { expr: withoutAlias(node), descending, nullsFirst };
  }
}
