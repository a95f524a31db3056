// What a rule must know of an expression before it moves it.
import { isPure } from "../../closures/index.js";
import { isFloating, MAX_PRECISION } from "../../types/sql-type.js";
import { canUpCast } from "../../values/cast-rules.js";
import type { Attribute, Call, Expr } from "../expression.js";
import { columnsOf, someExpr, transformExpr } from "../walk.js";

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** Calls that never fail, and that are NULL whenever an argument is. */
const TOTAL_AND_STRICT = `
  = < <= > >= not upper lower length substring substr trim ltrim rtrim contains startswith endswith instr
  year quarter month day dayofmonth dayofweek dayofyear hour minute second datediff get_field`;
const TOTAL = words(`${TOTAL_AND_STRICT} <=> and or in when coalesce isnull isnotnull isnan greatest least concat_ws`);
const STRICT = words(`${TOTAL_AND_STRICT} + - * / % div negative abs cast like ilike rlike round concat`);

export const isCall = (expr: Expr, name: string): boolean => expr.kind === "call" && expr.name === name;

function isTotal({ name, args, type, mode }: Call): boolean {
  switch (name) {
    case "+":
    case "-":
    case "*":
      return !mode.ansi || isFloating(type) || (type.kind === "decimal" && type.precision < MAX_PRECISION);
    case "/":
    case "%":
      return !mode.ansi || (isFloating(type) && args[1].kind === "literal" && args[1].value !== 0);
    case "cast":
      return canUpCast(args[0].type, type);
    case "like":
    case "ilike":
      return args.length === 2 && args[1].kind === "literal" && !(args[1].value as string | null)?.includes("\\");
    default:
      return TOTAL.has(name);
  }
}

function remembering<T>(compute: (expr: Expr) => T): (expr: Expr) => T {
  const known = new WeakMap<Expr, T>();
  return (expr) => {
    if (!known.has(expr)) known.set(expr, compute(expr));
    return known.get(expr)!;
  };
}

/** Whether some row may make it raise an error. If so, it must see no row that it would not have seen. */
export const canFail = remembering((expr) =>
  someExpr(expr, (node) => (node.kind === "call" ? !isTotal(node) : node.kind !== "column" && node.kind !== "literal")),
);

export const idsRead = remembering((expr): readonly number[] => [...columnsOf([expr])]);

export const readsOnly = (expr: Expr, ids: { has(id: number): boolean }): boolean =>
  idsRead(expr).every((id) => ids.has(id));

/** Whether it would show if it were evaluated for fewer rows: it draws random numbers, or a user's function has effects. */
export function countsRows(expr: Expr): boolean {
  return someExpr(expr, (node) =>
    node.kind === "invoke" ? !isPure(node.code) : node.kind === "call" && node.volatile === true,
  );
}

function isNullWithout(expr: Expr, ids: ReadonlySet<number>): boolean {
  if (expr.kind === "column") return ids.has(expr.id);
  if (expr.kind !== "call") return false;
  if (expr.name === "in") return expr.args.length > 1 && isNullWithout(expr.args[0], ids);
  return STRICT.has(expr.name) && expr.args.some((arg) => isNullWithout(arg, ids));
}

/** Whether the condition cannot be true when all of these columns are NULL. */
export function rejectsNulls(condition: Expr, ids: ReadonlySet<number>): boolean {
  if (condition.kind === "call") {
    const { name, args } = condition;
    if (name === "and") return args.some((term) => rejectsNulls(term, ids));
    if (name === "or") return args.every((term) => rejectsNulls(term, ids));
    if (name === "isnotnull") return isNullWithout(args[0], ids);
    if (name === "not" && isCall(args[0], "isnull")) return isNullWithout(args[0].args[0], ids);
  }
  return isNullWithout(condition, ids);
}

export function sizeOf(expr: Expr): number {
  return expr.args.reduce((size, arg) => size + sizeOf(arg), 1);
}

/** What each of a node's columns is, in terms of its input. */
export function definitionsOf(output: readonly Attribute[], exprs: readonly Expr[]): Map<number, Expr> {
  const definitions = new Map<number, Expr>();
  for (const [index, expr] of exprs.entries()) definitions.set(output[index].id, expr);
  return definitions;
}

export function substitute(expr: Expr, definitions: ReadonlyMap<number, Expr>): Expr {
  return transformExpr(expr, (node) => {
    if (node.kind !== "column") return node;
    const definition = definitions.get(node.id) ?? node;
    return definition.kind === "column" && definition.id === node.id ? node : definition;
  });
}

/** Whether it is an equality that a join of these two sides can use as a hash key. */
export function isJoinKey(expr: Expr, left: ReadonlySet<number>, right: ReadonlySet<number>): boolean {
  if (!isCall(expr, "=") && !isCall(expr, "<=>")) return false;
  const [a, b] = expr.args;
  if (idsRead(a).length === 0 || idsRead(b).length === 0) return false;
  return (readsOnly(a, left) && readsOnly(b, right)) || (readsOnly(a, right) && readsOnly(b, left));
}
