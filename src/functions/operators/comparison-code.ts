import type { CodeWriter } from "../../codegen/code-writer.js";
import type { Expr } from "../../plan/expression.js";
import { isFloating, isNested, type SqlType } from "../../types/sql-type.js";
import { comparator } from "../../values/ordering.js";

export type Comparison = "=" | "<" | "<=" | ">" | ">=";

export const isPrimitive = (type: SqlType): boolean => !isNested(type) && type.kind !== "binary";

/** Against such text, the order of UTF-16 units is the order of code points. */
const isLowText = (expr: Expr): boolean =>
  expr.kind === "literal" && typeof expr.value === "string" && !/[\ud800-\uffff]/.test(expr.value);

/** NaN equals itself, and is above every other number. */
function floatingCode(symbol: Comparison, a: string, b: string): string {
  if (symbol === "=") return `(${a} === ${b} || (${a} !== ${a} && ${b} !== ${b}))`;
  if (symbol === "<") return `(${a} < ${b} || (${b} !== ${b} && ${a} === ${a}))`;
  if (symbol === "<=") return `(${a} <= ${b} || ${b} !== ${b})`;
  return floatingCode(symbol === ">" ? "<" : "<=", b, a);
}

/** Compares two values that are not null. `args` are the expressions that gave them. */
export function comparisonCode(
  symbol: Comparison,
  [a, b]: readonly string[],
  args: readonly Expr[],
  writer: CodeWriter,
): string {
  const { type } = args[0];
  if (isFloating(type)) return floatingCode(symbol, a, b);
  const operator = symbol === "=" ? "===" : symbol;
  const isNative = type.kind === "string" ? symbol === "=" || args.some(isLowText) : isPrimitive(type);
  return isNative ? `(${a} ${operator} ${b})` : `(${writer.constant(comparator(type))}(${a}, ${b}) ${operator} 0)`;
}
