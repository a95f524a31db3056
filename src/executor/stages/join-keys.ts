import type { Attribute, Expr } from "../../plan/expression.js";
import { columnsOf, idsOf, someExpr } from "../../plan/walk.js";
import { sameType } from "../../types/sql-type.js";
import type { JoinKey } from "../operators/join/build-table.js";

const isRandom = (expr: Expr): boolean => someExpr(expr, (node) => node.kind === "call" && node.volatile === true);

/** The condition as a hash key, if it is an equality with one side of the join on each hand. */
export function asJoinKey(
  condition: Expr,
  probe: readonly Attribute[],
  build: readonly Attribute[],
): JoinKey | undefined {
  if (condition.kind !== "call" || (condition.name !== "=" && condition.name !== "<=>") || isRandom(condition))
    return undefined;
  const [a, b] = condition.args;
  if (!sameType(a.type, b.type)) return undefined;
  const reads = (expr: Expr, side: readonly Attribute[]): boolean => {
    const [ids, own] = [columnsOf([expr]), idsOf(side)];
    return ids.size > 0 && [...ids].every((id) => own.has(id));
  };
  const nullsMatch = condition.name === "<=>";
  if (reads(a, probe) && reads(b, build)) return { probe: a, build: b, nullsMatch };
  return reads(b, probe) && reads(a, build) ? { probe: b, build: a, nullsMatch } : undefined;
}
