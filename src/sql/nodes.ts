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

/** The items of each row that was written in parentheses. A call of named_struct looks the same, and is one value. */
const writtenRows = new WeakMap<UnresolvedExpr, readonly UnresolvedExpr[]>();

const withoutAlias = (item: UnresolvedExpr): UnresolvedExpr => (item.kind === "alias" ? item.value : item);

function fieldName(item: UnresolvedExpr, index: number): string {
  if (item.kind === "alias") return item.names[0];
  if (item.kind === "name") return item.parts[item.parts.length - 1];
  const key = item.kind === "extract" && item.key.kind === "literal" ? item.key.value : undefined;
  return typeof key === "string" ? key : `col${index + 1}`;
}

/** `(a, b)`, which is `named_struct('a', a, 'b', b)`. */
export function row(items: readonly UnresolvedExpr[], at: Position): UnresolvedExpr {
  if (items.some(({ kind }) => kind === "star")) return call("struct", items, at);
  const args = items.flatMap((item, index) => [stringConstant(fieldName(item, index)), withoutAlias(item)]);
  const expr = call("named_struct", args, at);
  writtenRows.set(expr, items);
  return expr;
}

/** The items of `(a, b)` or `struct(a, b)`, or any other expression alone. */
export function rowItems(expr: UnresolvedExpr): readonly UnresolvedExpr[] {
  const items = expr.kind === "call" && expr.name === "struct" ? expr.args : writtenRows.get(expr);
  return items?.map(withoutAlias) ?? [expr];
}
