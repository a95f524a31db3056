import { typeSql } from "../../types/sql-type.js";
import type { Expr } from "../expression.js";
import type { Plan } from "../plan.js";
import { exprsOf, transformPlan } from "../walk.js";

/** Numbers things by identity, and texts and numbers by value. */
class Numbering {
  private readonly numbers = new Map<unknown, number>();

  of(thing: unknown): number {
    if (!this.numbers.has(thing)) this.numbers.set(thing, this.numbers.size);
    return this.numbers.get(thing)!;
  }
}

/** All that a node holds apart from its inputs and expressions. A node of any other kind is like no other. */
function settingsOf(plan: Plan): readonly unknown[] {
  switch (plan.kind) {
    case "scan":
      return [plan.relation, plan.columns.join()];
    case "shared":
      return [plan.rows, plan.columns.join()];
    case "range":
      return [plan.start, plan.end, plan.step];
    case "join":
      return [plan.type, plan.condition === undefined];
    case "aggregate":
      return [plan.keys.length];
    case "project":
    case "filter":
    case "union":
      return [];
    default:
      return [plan];
  }
}

function partsOf(expr: Expr, positions: ReadonlyMap<number, number>): readonly unknown[] {
  if (expr.kind === "column") return [positions.get(expr.id) ?? expr];
  if (expr.kind === "literal") return [Object.is(expr.value, -0) ? expr : expr.value];
  if (expr.kind === "aggregate")
    return [expr.name, expr.options, expr.mode.ansi, expr.mode.timeZone, expr.distinct, expr.filtered];
  return expr.kind === "call" && !expr.volatile ? [expr.name, expr.options, expr.mode.ansi, expr.mode.timeZone] : [{}];
}

/** Gives two nodes the same number only if they compute the same rows, whatever their columns' ids. */
export function fingerprintsOf(root: Plan): Map<Plan, number> {
  const numbering = new Numbering();
  const numbers = (things: readonly unknown[]): string => things.map((thing) => numbering.of(thing)).join();
  const prints = new Map<Plan, number>();
  transformPlan(root, (plan) => {
    const positions = new Map(plan.inputs.flatMap(({ output }) => output).map(({ id }, position) => [id, position]));
    const text = (expr: Expr): string =>
      `${numbers([expr.kind, typeSql(expr.type), ...partsOf(expr, positions)])}(${expr.args.map(text).join()})`;
    const inputs = plan.inputs.map((input) => prints.get(input));
    prints.set(
      plan,
      numbering.of(`${plan.kind} ${numbers(settingsOf(plan))} ${inputs.join()} ${exprsOf(plan).map(text).join()}`),
    );
    return plan;
  });
  return prints;
}
