import { depthOfLink, MAX_DEPTH } from "../plan/chains.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import { SparkError } from "../types/errors.js";
import { mapChildren } from "./nodes.js";

/** A Column that is used twice counts twice, as each walk over the tree meets it twice. */
const MAX_CALLS = 500_000;

interface Extent {
  readonly depth: number;
  readonly calls: number;
}

const LEAF: Extent = { depth: 0, calls: 0 };
const extents = new WeakMap<UnresolvedExpr, Extent>();

function extentOf(node: UnresolvedExpr): Extent {
  if (node.kind === "literal" || node.kind === "name") return LEAF;
  const known = extents.get(node);
  if (known) return known;
  const extent = { depth: 0, calls: 1 };
  mapChildren(node, (child) => {
    const { depth, calls } = extentOf(child);
    const link = depthOfLink(node.kind === "call" && child === node.args[0] ? node.name : node.kind);
    extent.depth = Math.max(extent.depth, depth + link);
    extent.calls += calls;
    return child;
  });
  extents.set(node, extent);
  return extent;
}

export function checkDepth(node: UnresolvedExpr): void {
  const { depth, calls } = extentOf(node);
  if (depth <= MAX_DEPTH && calls <= MAX_CALLS) return;
  const limit =
    depth > MAX_DEPTH
      ? `be nested at most ${MAX_DEPTH / 2} deep, or chain ${MAX_DEPTH} operators`
      : `hold at most ${MAX_CALLS} calls, counting each use of a part`;
  throw new SparkError("EXPRESSION_TOO_DEEP", `A Column may ${limit}. Compute it in steps, with withColumn().`);
}
