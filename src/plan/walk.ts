import type { Attribute, Expr, FrameBound, SortKey } from "./expression.js";
import type { Aggregate, Plan, WindowCall } from "./plan.js";

/** Like `Array.map`, but gives the same array when no item changed. */
export function mapSame<T>(items: readonly T[], change: (item: T, index: number) => T): readonly T[] {
  let changed: T[] | undefined;
  for (let i = 0; i < items.length; i++) {
    const item = change(items[i], i);
    if (item !== items[i]) (changed ??= [...items])[i] = item;
  }
  return changed ?? items;
}

/** The node with some members replaced, or the node itself if they are what it has. */
export function update<T extends object>(node: T, members: Partial<T>): T {
  for (const key in members) if (members[key] !== node[key]) return { ...node, ...members };
  return node;
}

/** Rewrites an expression from its leaves up. It does not enter a subquery's plan. */
export function transformExpr(expr: Expr, rule: (expr: Expr) => Expr): Expr {
  const args = mapSame(expr.args, (arg) => transformExpr(arg, rule));
  return rule(args === expr.args ? expr : { ...expr, args });
}

export function someExpr(expr: Expr, test: (expr: Expr) => boolean): boolean {
  return test(expr) || expr.args.some((arg) => someExpr(arg, test));
}

/** The ids of the columns that expressions take from outside themselves. It does not enter a subquery's plan. */
export function columnsOf(exprs: readonly Expr[], ids = new Set<number>()): Set<number> {
  for (const expr of exprs) {
    if (expr.kind === "column") ids.add(expr.id);
    columnsOf(expr.args, ids);
    if (expr.kind === "lambda") for (const { id } of expr.parameters) ids.delete(id);
  }
  return ids;
}

export const idsOf = (attributes: readonly Attribute[]): Set<number> => new Set(attributes.map(({ id }) => id));

/** Rewrites a plan from its leaves up, with no recursion, since a plan may be thousands of nodes deep. */
export function transformPlan(root: Plan, rule: (plan: Plan) => Plan): Plan {
  const done = new Map<Plan, Plan>();
  const pending = [root];
  while (pending.length > 0) {
    const plan = pending[pending.length - 1];
    const waiting = plan.inputs.filter((input) => !done.has(input));
    if (waiting.length > 0) {
      pending.push(...waiting.reverse());
      continue;
    }
    pending.pop();
    if (!done.has(plan))
      done.set(plan, rule(update(plan, { inputs: mapSame(plan.inputs, (input) => done.get(input)!) })));
  }
  return done.get(root)!;
}

/** Replaces each expression that the node itself holds. */
export function mapExprs(plan: Plan, change: (expr: Expr) => Expr): Plan {
  const all = (exprs: readonly Expr[]): readonly Expr[] => mapSame(exprs, (expr) => change(expr));
  const sorted = (keys: readonly SortKey[]): readonly SortKey[] =>
    mapSame(keys, (key) => update(key, { expr: change(key.expr) }));
  const bound = (end: FrameBound): FrameBound =>
    end.kind === "range" ? update(end, { key: change(end.key), edge: change(end.edge) }) : end;
  switch (plan.kind) {
    case "project":
      return update(plan, { exprs: all(plan.exprs) });
    case "filter":
      return update(plan, { condition: change(plan.condition) });
    case "aggregate":
      return update(plan, { keys: all(plan.keys), aggregates: all(plan.aggregates) as Aggregate["aggregates"] });
    case "join":
      return update(plan, {
        condition: plan.condition && change(plan.condition),
        membership: plan.membership && change(plan.membership),
      });
    case "sort":
    case "repartition":
      return update(plan, { keys: sorted(plan.keys) });
    case "expand":
      return update(plan, { projections: mapSame(plan.projections, all) });
    case "generate":
      return update(plan, { generator: change(plan.generator) });
    case "window":
      return update(plan, {
        partitionBy: all(plan.partitionBy),
        orderBy: sorted(plan.orderBy),
        functions: mapSame(plan.functions, (item) =>
          update(item, {
            call: change(item.call) as WindowCall["call"],
            frame: update(item.frame, { start: bound(item.frame.start), end: bound(item.frame.end) }),
          }),
        ),
      });
    case "mapPartitions":
    case "mapAsync":
      return update(plan, { row: change(plan.row) });
    case "mapGroups":
      return update(plan, {
        sides: mapSame(plan.sides, (side) =>
          update(side, {
            keys: all(side.keys),
            key: change(side.key),
            row: change(side.row),
            orderBy: sorted(side.orderBy),
          }),
        ),
      });
    default:
      return plan;
  }
}

/** The expressions that the node itself holds. */
export function exprsOf(plan: Plan): Expr[] {
  const exprs: Expr[] = [];
  mapExprs(plan, (expr) => (exprs.push(expr), expr));
  return exprs;
}

/** The parts of a condition that must all hold. */
export function conjunctsOf(condition: Expr | undefined): Expr[] {
  if (!condition) return [];
  return condition.kind === "call" && condition.name === "and" ? condition.args.flatMap(conjunctsOf) : [condition];
}
