import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { held } from "./static-types.js";

/** An expression over the columns of a Dataset. `T` is the type of its values, and `U` says where it may stand. */
export class Column<out T = unknown, out U = unknown> {
  /** Only the compiler sees it. */
  declare readonly [held]: { readonly value: T; readonly use: U };

  /** @internal */
  constructor(readonly node: UnresolvedExpr) {}
}
