// `CASE x WHEN …`, BETWEEN and `nullif` use an operand more than once, so each level of nesting doubles the tree that
// later stages walk. The operand is resolved once, and a tree that has grown out of all proportion is refused.
import { SparkError } from "../../types/errors.js";
import type { Expr } from "../expression.js";
import type { UnresolvedExpr } from "../unresolved-expression.js";

const MAX_REPEATED_NODES = 100_000;
/** Binding adds casts, and rewrites some functions as formulas. */
const NODES_PER_WRITTEN_NODE = 16;

export class Repetition {
  private readonly resolved = new WeakMap<UnresolvedExpr, { readonly scope: object; readonly expr: Expr }>();
  private readonly sizes = new WeakMap<Expr, number>();
  private written = 0;

  /** What the node came to before, in the same scope. */
  find(node: UnresolvedExpr, scope: object): Expr | undefined {
    const known = this.resolved.get(node);
    return known?.scope === scope ? known.expr : undefined;
  }

  remember(node: UnresolvedExpr, scope: object, expr: Expr): Expr {
    this.written += 1 + (node.kind === "call" ? node.args.length : 1);
    if (this.sizeOf(expr) > MAX_REPEATED_NODES + this.written * NODES_PER_WRITTEN_NODE) {
      const reason =
        "An expression repeats its operands too often, through CASE, BETWEEN or a Column that is used twice at each step. Compute it in steps.";
      throw new SparkError("EXPRESSION_TOO_DEEP", reason);
    }
    this.resolved.set(node, { scope, expr });
    return expr;
  }

  private sizeOf(expr: Expr): number {
    if (expr.args.length === 0) return 1;
    let size = this.sizes.get(expr);
    if (size === undefined) this.sizes.set(expr, (size = expr.args.reduce((sum, arg) => sum + this.sizeOf(arg), 1)));
    return size;
  }
}
