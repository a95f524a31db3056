import { isDeepStrictEqual } from "node:util";
import { sameType } from "../types/sql-type.js";
import type { Expr } from "./expression.js";
import { someExpr } from "./walk.js";

/** Whether two evaluations for one row can differ, or be told apart by a user's function. */
export function isVolatile(expr: Expr): boolean {
  return someExpr(expr, (node) => node.kind === "invoke" || (node.kind === "call" && node.volatile === true));
}

const heights = new WeakMap<Expr, number>();

/** It tells the links of a long chain apart without a walk down both. */
function heightOf(expr: Expr): number {
  if (expr.args.length === 0) return 0;
  let height = heights.get(expr);
  if (height === undefined) {
    height = 0;
    for (const arg of expr.args) height = Math.max(height, heightOf(arg) + 1);
    heights.set(expr, height);
  }
  return height;
}

/** Whether two expressions are the same computation, whatever their text, nullability and lambda parameters' ids. */
export function sameExpr(a: Expr, b: Expr, renamed?: Map<number, number>): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind || a.args.length !== b.args.length || heightOf(a) !== heightOf(b)) return false;
  if (a.kind === "lambda" && b.kind === "lambda") {
    renamed ??= new Map();
    for (const [index, { id }] of a.parameters.entries()) renamed.set(id, b.parameters[index]?.id);
  }
  return sameNode(a, b, renamed) && a.args.every((arg, index) => sameExpr(arg, b.args[index], renamed));
}

function sameNode(a: Expr, b: Expr, renamed: Map<number, number> | undefined): boolean {
  const agree = <T extends Expr>(node: T, ...keys: (keyof T)[]): boolean =>
    keys.every((key) => node[key] === (b as T)[key] || isDeepStrictEqual(node[key], (b as T)[key])) &&
    sameType(a.type, b.type);
  switch (a.kind) {
    case "column":
      return (renamed?.get(a.id) ?? a.id) === (b as typeof a).id;
    case "literal":
      return Object.is(a.value, (b as typeof a).value)
        ? sameType(a.type, b.type)
        : typeof a.value === "object" && agree(a, "value");
    case "call":
      return agree(a, "name", "options", "mode");
    case "aggregate":
      return agree(a, "name", "options", "mode", "distinct", "filtered");
    case "userAggregate":
      return a.aggregator.value === (b as typeof a).aggregator.value && agree(a, "distinct", "filtered");
    case "invoke":
      return a.code.value === (b as typeof a).code.value && agree(a);
    case "convert":
      return a.codec === (b as typeof a).codec && agree(a, "direction", "fields");
    case "over":
      return agree(a, "directions", "frame");
    case "subquery":
      return a.plan === (b as typeof a).plan && agree(a, "form");
    case "lambda":
      return true;
  }
}
