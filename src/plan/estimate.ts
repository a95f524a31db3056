import { factsOf } from "./column-facts.js";
import type { Expr } from "./expression.js";
import type { Aggregate, Join, Plan } from "./plan.js";
import { selectivity } from "./selectivity.js";
import { columnsOf, conjunctsOf } from "./walk.js";

const estimates = new WeakMap<Plan, number>();

/** Rows for each group, or for each row that a generator is given, where nothing better is known. */
const FAN_OUT = 4;

const sourcesOf = (plan: Plan): readonly Plan[] => (plan.kind === "shared" ? [plan.plan] : plan.inputs);

/** A guess at the rows that a plan gives, for choosing between ways to run it. */
export function estimateRows(root: Plan): number {
  const pending = [root];
  while (!estimates.has(root)) {
    const plan = pending[pending.length - 1];
    const unknown = sourcesOf(plan).filter((source) => !estimates.has(source));
    for (const source of unknown) pending.push(source);
    if (unknown.length === 0) estimates.set(pending.pop()!, Math.min(Number.MAX_SAFE_INTEGER, estimate(plan)));
  }
  return estimates.get(root)!;
}

/** One side of an equality between two plans. */
export interface KeySize {
  readonly distinct: number;
  readonly sourceRows: number;
}

export function keySize(key: Expr, input: Plan): KeySize {
  return factsOf(key, [input]) ?? { distinct: estimateRows(input), sourceRows: estimateRows(input) };
}

/**
 * How many pairs of rows there are for each that matches on some keys. A join mostly follows a foreign key, so the
 * side with fewer values has them all, and several keys together have no more values than their table has rows.
 */
export function pairsPerMatch(keys: readonly (readonly [KeySize, KeySize])[]): number {
  const product = keys.reduce((all, [a, b]) => all * Math.min(a.distinct, b.distinct), 1);
  const tableRows = keys.reduce((most, [a, b]) => Math.max(most, Math.min(a.sourceRows, b.sourceRows)), 1);
  return Math.max(1, Math.min(product, tableRows));
}

function keysOf(condition: Expr, inputs: readonly Plan[]): readonly Expr[] | undefined {
  if (condition.kind !== "call" || (condition.name !== "=" && condition.name !== "<=>")) return undefined;
  const [a, b] = condition.args.map((arg) => {
    const ids = columnsOf([arg]);
    return inputs.findIndex(({ output }) => output.some(({ id }) => ids.has(id)));
  });
  if (a + b !== 1) return undefined;
  return a === 0 ? condition.args : condition.args.toReversed();
}

function estimateJoin({ type, inputs, condition }: Join): number {
  const [left, right] = inputs.map(estimateRows);
  if (type === "single" || type === "mark") return left;
  if (type === "anti") return left / 2;
  const keys: [KeySize, KeySize][] = [];
  let pairs = left * right;
  for (const conjunct of conjunctsOf(condition)) {
    const sides = keysOf(conjunct, inputs);
    if (sides) keys.push([keySize(sides[0], inputs[0]), keySize(sides[1], inputs[1])]);
    else pairs *= selectivity(conjunct, inputs);
  }
  if (type === "semi") return Math.min(left, pairs / pairsPerMatch(keys.map(([own]) => [own, own])));
  const matches = Math.max(Math.min(1, left, right), pairs / pairsPerMatch(keys));
  return Math.max(
    matches,
    type === "left" || type === "full" ? left : 0,
    type === "right" || type === "full" ? right : 0,
  );
}

function estimateGroups({ keys, inputs }: Aggregate, rows: number): number {
  if (keys.length === 0) return 1;
  const groups = keys.reduce((all, key) => {
    const facts = factsOf(key, inputs);
    return all * Math.max(1, facts?.isCounted ? facts.distinct : Math.min(facts?.distinct ?? rows, rows / FAN_OUT));
  }, 1);
  return Math.min(rows, groups);
}

function estimate(plan: Plan): number {
  const rows = sourcesOf(plan).reduce((sum, source) => sum + estimates.get(source)!, 0);
  switch (plan.kind) {
    case "scan":
      return plan.relation.estimatedRows;
    case "values":
      return plan.rows.length;
    case "range":
      return Math.max(0, (Number(plan.end) - Number(plan.start)) / Number(plan.step));
    case "recursiveRef":
      return 1;
    case "filter":
      return Math.max(Math.min(1, rows), rows * selectivity(plan.condition, plan.inputs));
    case "aggregate":
      return estimateGroups(plan, rows);
    case "limit":
      return Math.min(plan.limit, rows);
    case "join":
      return estimateJoin(plan);
    case "expand":
      return rows * plan.projections.length;
    case "generate":
      return rows * FAN_OUT;
    default:
      return rows;
  }
}
