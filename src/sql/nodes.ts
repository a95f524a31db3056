import type { Position, UnresolvedCall, UnresolvedExpr } from "../plan/unresolved-expression.js";
import { type SqlType, STRING } from "../types/sql-type.js";
import type { Value } from "../types/value.js";

export function call(name: string, args: readonly UnresolvedExpr[], at?: Position): UnresolvedCall {
  return { kind: "call", name, args, at };
}

export function constant(value: Value, type: SqlType, at?: Position): UnresolvedExpr {
  return { kind: "literal", value, type, at };
}

export const stringConstant = (text: string, at?: Position): UnresolvedExpr => constant(text, STRING, at);

/** The items of `(a, b)`, or any other expression alone. */
export function rowItems(expr: UnresolvedExpr): readonly UnresolvedExpr[] {
  if (expr.kind !== "call" || expr.name !== "struct") return [expr];
  return expr.args.map((item) => (item.kind === "alias" ? item.value : item));
}
