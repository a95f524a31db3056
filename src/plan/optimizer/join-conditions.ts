// Where each condition on or above a join can be tested soonest.
import { sameType } from "../../types/sql-type.js";
import { allOf } from "../analyzer/nodes.js";
import { isVolatile } from "../equality.js";
import type { Expr } from "../expression.js";
import type { BindContext } from "../function-definition.js";
import type { Join, JoinType, Plan } from "../plan.js";
import { asBound } from "../selectivity.js";
import { conjunctsOf, idsOf } from "../walk.js";
import {
  idsRead,
  canFail,
  countsRows,
  isCall,
  isJoinKey,
  readsOnly,
  rejectsNulls,
  substitute,
} from "./expression-facts.js";
import { padsSide } from "./nodes.js";

export interface Placement {
  readonly type: JoinType;
  readonly sides: readonly [Expr[], Expr[]];
  readonly on: Expr[];
  readonly above: Expr[];
}

type SideIds = readonly ReadonlySet<number>[];

/** An outer join whose padded rows are all dropped above need not make them. */
function narrowedType(type: JoinType, conditions: readonly Expr[], ids: SideIds): JoinType {
  if (type !== "left" && type !== "right" && type !== "full") return type;
  const [padsLeft, padsRight] = ids.map(
    (own, side) => padsSide(type, side) && !conditions.some((condition) => rejectsNulls(condition, own)),
  );
  if (padsLeft) return padsRight ? "full" : "right";
  return padsRight ? "left" : "inner";
}

/** What an OR over both sides demands of one: (a1 AND b1) OR (a2 AND b2) gives a1 OR a2. */
function impliedFor(condition: Expr, ids: ReadonlySet<number>, context: BindContext): Expr[] {
  if (condition.kind !== "call" || condition.name !== "or") return [];
  const args: Expr[] = [];
  for (const term of condition.args) {
    const own = allOf(
      conjunctsOf(term).filter((part) => readsOnly(part, ids) && !canFail(part)),
      context,
    );
    if (!own) return [];
    args.push(own);
  }
  return [{ ...condition, args, text: undefined }];
}

function comparesWithConstants(condition: Expr): boolean {
  if (!isCall(condition, "in")) return asBound(condition)?.subject.kind === "column";
  return condition.args.every(({ kind }, i) => kind === (i === 0 ? "column" : "literal"));
}

/** With a = b, what holds of a and a constant holds of b. */
function carriedOver(conditions: readonly Expr[], on: readonly Expr[], to: ReadonlySet<number>): Expr[] {
  const equals = new Map<number, Expr>();
  for (const equality of on) {
    const [a, b] = equality.args;
    if (!isCall(equality, "=") || a.kind !== "column" || b.kind !== "column" || !sameType(a.type, b.type)) continue;
    if (to.has(a.id) !== to.has(b.id)) equals.set(to.has(a.id) ? b.id : a.id, to.has(a.id) ? a : b);
  }
  return conditions
    .filter((condition) => comparesWithConstants(condition) && readsOnly(condition, equals))
    .map((condition) => substitute(condition, equals));
}

/** Whether the condition would be a key of a join within the plan, which without it may be a cross product. */
function isKeyWithin(condition: Expr, root: Plan): boolean {
  if (!isCall(condition, "=")) return false;
  let plan: Plan | undefined = root;
  while (plan?.kind === "join" && plan.type === "inner") {
    const ids: SideIds = plan.inputs.map(({ output }) => idsOf(output));
    if (isJoinKey(condition, ids[0], ids[1])) return true;
    plan = plan.inputs.find((_, side) => readsOnly(condition, ids[side]));
  }
  return false;
}

/** The columns that a join's keys read and can fail on. A test of one may be its guard, as in `s RLIKE … AND int(s) = n`. */
function fragileColumns(conditions: readonly Expr[], [left, right]: SideIds): Set<number> {
  const keys = conditions.filter((condition) => isJoinKey(condition, left, right));
  return new Set(keys.flatMap(({ args }) => args.filter(canFail).flatMap(idsRead)));
}

export function placeConditions(join: Join, incoming: readonly Expr[], context: BindContext): Placement {
  const own = conjunctsOf(join.condition);
  if (own.some(countsRows)) return { type: join.type, sides: [[], []], on: own, above: [...incoming] };
  const ids = join.inputs.map(({ output }) => idsOf(output));
  const type = narrowedType(join.type, incoming, ids);
  const placement: Placement = { type, sides: [[], []], on: [], above: [] };
  const { sides, on, above } = placement;
  const fragile = fragileColumns([...own, ...incoming], ids);
  const isGuard = (condition: Expr): boolean =>
    !isVolatile(condition) && idsRead(condition).some((id) => fragile.has(id));
  /** Moves the condition to a side that it alone reads, or else what it implies for each. */
  const sink = (condition: Expr, allowed: readonly number[]): boolean => {
    const side = allowed.find((index) => readsOnly(condition, ids[index]));
    if (side === undefined) {
      if (!isVolatile(condition))
        for (const index of allowed) sides[index].push(...impliedFor(condition, ids[index], context));
      return false;
    }
    const isSafe =
      !canFail(condition) || isGuard(condition) || (above.length === 0 && isKeyWithin(condition, join.inputs[side]));
    if (isSafe) sides[side].push(condition);
    return isSafe;
  };
  // The sides whose rows are given only with a match, and those whose rows are given as they are.
  const matched = { inner: [0, 1], semi: [0, 1], right: [0], full: [] }[type as string] ?? [1];
  const unpadded = { inner: [0, 1], right: [1], full: [] }[type as string] ?? [0];
  if (type === "inner") {
    for (const condition of [...own, ...incoming]) {
      if (sink(condition, matched)) continue;
      const isKey = isJoinKey(condition, ids[0], ids[1]) && (above.length === 0 || own.includes(condition));
      (isKey || !canFail(condition) ? on : above).push(condition);
    }
  } else {
    for (const condition of own) if (!sink(condition, matched)) on.push(condition);
    // These give every left row, so a condition sees the same rows below them.
    const keepsLeft = type === "left" || type === "single" || type === "mark";
    for (const condition of incoming) {
      if (keepsLeft && above.length === 0 && readsOnly(condition, ids[0])) sides[0].push(condition);
      else if (!sink(condition, unpadded)) above.push(condition);
    }
  }
  const carried = matched.map((side) => carriedOver(sides[1 - side], on, ids[side]));
  for (const [index, side] of matched.entries()) sides[side].unshift(...carried[index]);
  return placement;
}
