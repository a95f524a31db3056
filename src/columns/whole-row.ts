import type { UnresolvedExpr } from "../plan/unresolved-expression.js";

/**
 * Stands for the row as an `object`, which an Aggregator's column reads. The Dataset that is given the column replaces
 * it.
 */
export const WHOLE_ROW: UnresolvedExpr = { kind: "name", parts: ["the whole row"] };
