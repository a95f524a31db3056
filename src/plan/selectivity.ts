import { factsOf } from "./column-facts.js";
import type { Call, Expr } from "./expression.js";
import type { Plan } from "./plan.js";

const EQUALITY = 0.05;
const PATTERN = 0.1;
const UNKNOWN = 0.4;

const MIRRORED: Readonly<Record<string, string>> = { "=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** A comparison with a constant, turned so that the constant is on the right. */
export function asBound(expr: Expr): { subject: Expr; op: string; constant: Expr & { kind: "literal" } } | undefined {
  if (expr.kind !== "call" || !Object.hasOwn(MIRRORED, expr.name)) return undefined;
  const [a, b] = expr.args;
  if (b.kind === "literal") return { subject: a, op: expr.name, constant: b };
  return a.kind === "literal" ? { subject: b, op: MIRRORED[expr.name], constant: a } : undefined;
}

function ofEquality(subject: Expr, inputs: readonly Plan[]): number {
  const facts = factsOf(subject, inputs);
  if (facts?.isCounted) return 1 / Math.max(1, facts.distinct);
  return Math.max(EQUALITY, 1 / Math.max(1, facts?.distinct ?? Infinity));
}

/** The share of a column's range that passes an inequality. */
function shareOfRange(expr: Expr, inputs: readonly Plan[]): { id: number; share: number } | undefined {
  const bound = asBound(expr);
  if (bound?.subject.kind !== "column" || bound.op === "=") return undefined;
  const { min, max } = factsOf(bound.subject, inputs) ?? {};
  const { value } = bound.constant;
  if (typeof min !== "number" || typeof max !== "number" || typeof value !== "number") return undefined;
  const below = Math.min(1, Math.max(0, (value - min) / (max - min)));
  return Number.isNaN(below) ? undefined : { id: bound.subject.id, share: bound.op[0] === "<" ? below : 1 - below };
}

/** Two bounds on one column are not independent: together they leave what neither cuts off. */
function ofAll({ args }: Call, inputs: readonly Plan[]): number {
  const ranges = new Map<number, number>();
  let product = 1;
  for (const term of args) {
    const range = shareOfRange(term, inputs);
    if (range) ranges.set(range.id, Math.max(0.001, (ranges.get(range.id) ?? 1) + range.share - 1));
    else product *= selectivity(term, inputs);
  }
  return [...ranges.values()].reduce((all, share) => all * share, product);
}

/** A guess at the share of the inputs' rows for which a condition is true. */
export function selectivity(condition: Expr, inputs: readonly Plan[]): number {
  if (condition.kind !== "call") return UNKNOWN;
  const { args } = condition;
  switch (condition.name) {
    case "and":
      return ofAll(condition, inputs);
    case "or":
      return 1 - args.reduce((none, term) => none * (1 - selectivity(term, inputs)), 1);
    case "not":
      return Math.max(EQUALITY, 1 - selectivity(args[0], inputs));
    case "=":
    case "<=>":
      return ofEquality(args[0].kind === "literal" ? args[1] : args[0], inputs);
    case "in":
      return Math.min(1, (args.length - 1) * ofEquality(args[0], inputs));
    case "isnotnull":
      return 1 - EQUALITY;
    case "isnull":
    case "like":
    case "startswith":
    case "endswith":
    case "contains":
      return PATTERN;
    default:
      return shareOfRange(condition, inputs)?.share ?? UNKNOWN;
  }
}
