import { sameExpr } from "../equality.js";
import { columnRef, type Attribute, type Expr, type FrameBound, type Over } from "../expression.js";
import type { Plan, WindowCall } from "../plan.js";
import { mapSame, update } from "../walk.js";
import { ExpressionTable } from "./expression-table.js";
import { attributeFor } from "./nodes.js";
import { hasWindow } from "./placement.js";

/** Replaces all that a window function reads: its arguments, its keys and the edges of its frame. */
export function mapOver(over: Over, change: (expr: Expr) => Expr): Over {
  const [call, ...keys] = over.args;
  const bound = (end: FrameBound): FrameBound =>
    end.kind === "range" ? { ...end, key: change(end.key), edge: change(end.edge) } : end;
  return {
    ...over,
    args: [{ ...call, args: call.args.map((arg) => change(arg)) }, ...keys.map((key) => change(key))],
    frame: { start: bound(over.frame.start), end: bound(over.frame.end) },
  };
}

function sameKeys(a: Over, b: Over): boolean {
  return (
    a.args.length === b.args.length &&
    JSON.stringify(a.directions) === JSON.stringify(b.directions) &&
    a.args.every((key, i) => i === 0 || sameExpr(key, b.args[i]))
  );
}

/** Moves window functions out of expressions, into a node for each way to partition and sort. */
export function extractWindows(input: Plan, exprs: readonly Expr[]): { plan: Plan; exprs: readonly Expr[] } {
  const found = new ExpressionTable<Over>();
  const attributes: Attribute[] = [];
  const visit = (expr: Expr): Expr => {
    if (expr.kind !== "over") return update(expr, { args: mapSame(expr.args, visit) });
    if (expr.args.some(hasWindow)) return mapOver(expr, visit);
    return columnRef((attributes[found.add(expr)] ??= attributeFor(expr.args[0])));
  };
  const rewritten = mapSame(exprs, visit);
  const groups: number[][] = [];
  for (const [index, over] of found.items.entries())
    if (!groups.find(([first]) => sameKeys(found.items[first], over))?.push(index)) groups.push([index]);
  const plan = groups.reduce((below: Plan, group): Plan => {
    const { args, directions } = found.items[group[0]];
    const orderStart = args.length - directions.length;
    return {
      kind: "window",
      inputs: [below],
      partitionBy: args.slice(1, orderStart),
      orderBy: directions.map((direction, i) => ({ ...direction, expr: args[orderStart + i] })),
      functions: group.map((i) => ({
        call: found.items[i].args[0] as WindowCall["call"],
        frame: found.items[i].frame,
      })),
      output: [...below.output, ...group.map((i) => attributes[i])],
    };
  }, input);
  // A function that held another is left for a node above.
  return found.items.length > 0 && rewritten.some(hasWindow)
    ? extractWindows(plan, rewritten)
    : { plan, exprs: rewritten };
}
