import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import { SparkError } from "../types/errors.js";
import { mapChildren } from "./nodes.js";

/** Well within what the stack allows to every walk over an expression. */
const MAX_DEPTH = 1024;

const depths = new WeakMap<UnresolvedExpr, number>();

function depthOf(node: UnresolvedExpr): number {
  if (node.kind === "literal" || node.kind === "name") return 0;
  let depth = depths.get(node) ?? 0;
  if (depth > 0) return depth;
  mapChildren(node, (child) => ((depth = Math.max(depth, depthOf(child))), child));
  depths.set(node, depth + 1);
  return depth + 1;
}

export function checkDepth(node: UnresolvedExpr): void {
  if (depthOf(node) <= MAX_DEPTH) return;
  throw new SparkError(
    "EXPRESSION_TOO_DEEP",
    `A Column may be nested at most ${MAX_DEPTH} deep. Compute it in steps, with withColumn().`,
  );
}
