// Which expressions Spark computes, and which need Node.js on the executors.
import { findBuiltin, findSqlFunction } from "../../functions/registry.js";
import type { Expr } from "../../plan/expression.js";
import { someExpr } from "../../plan/walk.js";
import { canUpCast } from "../../values/cast-rules.js";
import { hasOwnForm, ON_SERVER } from "./expression-sql.js";
import { isOpaque } from "./sql-text.js";

/** Calls that give the same in and out of ANSI mode. */
const MODELESS = new Set(
  "= != <=> < <= > >= and or not in between when if isnull isnotnull coalesce struct get_field".split(" "),
);

/** They must stay under the condition that guards them, wherever that is computed. */
const RAISING = new Set(["raise_error", "assert_true"]);

/** Of an aggregate or a window function. Spark has `product` only in its Dataset API. */
export const isFoldedInNode = (call: Expr): boolean =>
  call.kind === "userAggregate" || isOpaque(call.type) || (call.kind === "aggregate" && call.name === "product");

export class Placement {
  /** @param ansi The session's mode, in which the server binds every call. */
  constructor(private readonly ansi: boolean) {}

  readonly needsNode = (expr: Expr): boolean => someExpr(expr, this.#isForNode);

  /** Random numbers and the like depend on Spark's partitions. */
  readonly needsSpark = (expr: Expr): boolean =>
    someExpr(
      expr,
      (part) => "mode" in part && (part.options === ON_SERVER || ("volatile" in part && !RAISING.has(part.name))),
    );

  readonly #isForNode = (expr: Expr): boolean => {
    if (expr.kind === "column" || expr.kind === "lambda") return false;
    if (expr.kind === "aggregate") return isFoldedInNode(expr);
    if (expr.kind === "literal") return isOpaque(expr.type) && expr.value !== null;
    if (expr.kind !== "call") return true;
    if (expr.options === ON_SERVER || expr.volatile) return false;
    if (isOpaque(expr.type) || expr.args.some(({ type }) => isOpaque(type))) return true;
    if (findBuiltin(expr.name)?.kind === "window") return false;
    // A call that only binding makes, and that SQL has no words for.
    if (!hasOwnForm(expr.name) && !findSqlFunction(expr.name)) return true;
    // `fromJson` and `fromCsv` with a codec are stricter than Spark's.
    if ((expr.options as { typed?: boolean } | undefined)?.typed) return true;
    if (expr.name === "to_timestamp" && expr.type.kind === "timestampNtz" && expr.options !== this.ansi) return true;
    const isModeless = MODELESS.has(expr.name) || (expr.name === "cast" && canUpCast(expr.args[0].type, expr.type));
    return expr.mode.ansi !== this.ansi && !isModeless;
  };
}
