import type { Expr } from "../../plan/expression.js";
import * as T from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import * as P from "../parameters.js";

export const seed = P.optional(P.constant(P.matching<Whole, number | bigint>("INT or BIGINT", T.isIntegral, T.LONG)));

/** A seed that is left out is drawn while binding, so a partition that is computed again gets the same values. */
export function seedOf([given]: readonly (Expr | undefined)[]): Whole {
  return given?.kind === "literal" ? ((given.value as Whole | null) ?? 0) : Math.floor(Math.random() * 2 ** 52);
}
