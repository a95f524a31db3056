import { sameType } from "../../types/sql-type.js";
import { sameExpr } from "../equality.js";
import type { Expr } from "../expression.js";

const COMMUTATIVE = new Set(["+", "*", "=", "<=>", "and", "or", "&", "|", "^"]);

const ASSOCIATIVE = new Set(["+", "*", "and", "or", "&", "|", "^"]);
const hashes = new WeakMap<Expr, number>();

function textHash(text: string): number {
  let hash = 0;
  for (let i = 0; i < Math.min(text.length, 64); i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

/** The arguments, with those of a chain such as `a + b + c` side by side. A decimal's rounding depends on the order. */
function operands(expr: Expr): readonly Expr[] {
  if (expr.kind !== "call" || !ASSOCIATIVE.has(expr.name) || expr.type.kind === "decimal") return expr.args;
  const isLink = (arg: Expr): boolean => arg.kind === "call" && arg.name === expr.name && sameType(arg.type, expr.type);
  const found: Expr[] = [];
  const pending = [...expr.args];
  for (let arg = pending.pop(); arg; arg = pending.pop()) {
    if (isLink(arg)) pending.push(...arg.args);
    else found.push(arg);
  }
  return found;
}

/** The order of arguments does not count, nor does a lambda's body, whose parameters differ in their ids. */
function hashOf(expr: Expr): number {
  if (expr.kind === "column") return expr.id;
  if (expr.kind === "literal") return typeof expr.value === "object" ? 0 : textHash(String(expr.value));
  if (expr.kind === "lambda") return 0;
  let hash = hashes.get(expr);
  if (hash === undefined) {
    const sum = operands(expr).reduce((total, arg) => (total + hashOf(arg)) | 0, 0);
    hashes.set(expr, (hash = Math.imul(sum, 0x01000193) ^ textHash("name" in expr ? expr.name : expr.kind)));
  }
  return hash;
}

function haveSameOperands(a: Expr, b: Expr): boolean {
  const unmatched = [...operands(b)];
  for (const operand of operands(a)) {
    const index = unmatched.findIndex((other) => hashOf(other) === hashOf(operand) && equivalent(operand, other, true));
    if (index < 0) return false;
    unmatched.splice(index, 1);
  }
  return unmatched.length === 0;
}

/** With `regroups`, `a + (b + c)` is `(c + a) + b`, as it is to Spark among the keys of GROUP BY. */
function equivalent(a: Expr, b: Expr, regroups: boolean): boolean {
  if (sameExpr(a, b)) return true;
  if (regroups && a.kind === "call" && b.kind === "call" && sameExpr({ ...a, args: [] }, { ...b, args: [] })) {
    if (COMMUTATIVE.has(a.name)) return haveSameOperands(a, b);
    return a.args.length === b.args.length && a.args.every((arg, i) => equivalent(arg, b.args[i], true));
  }
  if (a.kind !== "call" || !COMMUTATIVE.has(a.name) || a.args.length !== 2) return false;
  return sameExpr({ ...a, args: [a.args[1], a.args[0]] }, b);
}

/** A list of different expressions, in which one is found in constant time. */
export class ExpressionTable<T extends Expr = Expr> {
  readonly items: T[] = [];
  private readonly buckets = new Map<number, number[]>();

  /** The position of the expression, or -1. */
  indexOf(expr: Expr, regroups = false): number {
    if (this.items.length === 0) return -1;
    return this.buckets.get(hashOf(expr))?.find((index) => equivalent(this.items[index], expr, regroups)) ?? -1;
  }

  /** Adds the expression unless it is there, and gives its position. */
  add(expr: T): number {
    const known = this.indexOf(expr);
    if (known >= 0) return known;
    const index = this.items.push(expr) - 1;
    if (!this.buckets.get(hashOf(expr))?.push(index)) this.buckets.set(hashOf(expr), [index]);
    return index;
  }
}
