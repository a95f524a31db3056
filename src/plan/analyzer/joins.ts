import { SparkError } from "../../types/errors.js";
import { columnRef, type Attribute, type Expr } from "../expression.js";
import type { Join } from "../plan.js";
import { outerColumns } from "./columns-used.js";
import { checkLateralIsDeterministic, checkCorrelation } from "./correlation.js";
import { sameName, type Environment, type NodeOf } from "./environment.js";
import { asCondition, resolveExpr, scopeOf } from "./expressions.js";
import { located, quoted, quotedName } from "./faults.js";
import { columnsNamed } from "./names.js";
import { allOf, attributeFor, extend } from "./nodes.js";
import { checkRowWise, isRandom } from "./placement.js";
import { newColumn, nullableAttribute, nullableColumn, type Column, type Resolved } from "./resolved.js";
import { attempt, descend, type Task } from "./tasks.js";
import { idsOf } from "../walk.js";

/** The side's columns as they are after a join in which it can be missing. */
function optional({ plan, columns, hidden = [] }: Resolved): Side {
  return {
    output: plan.output.map(nullableAttribute),
    columns: columns.map(nullableColumn),
    hidden: hidden.map(nullableColumn),
  };
}

const required = ({ plan, columns, hidden = [] }: Resolved): Side => ({ output: plan.output, columns, hidden });

interface Side {
  readonly output: readonly Attribute[];
  readonly columns: readonly Column[];
  readonly hidden: readonly Column[];
}

export function* resolveJoin(node: NodeOf<"join">, env: Environment, inputs: Resolved[]): Task<Resolved> {
  if (node.lateral && (node.using || !["inner", "cross", "left"].includes(node.type)))
    throw new SparkError(
      node.using ? "INCOMPATIBLE_JOIN_TYPES" : "INVALID_LATERAL_JOIN_TYPE",
      "A LATERAL join must be inner, cross or left outer, and have neither NATURAL nor USING.",
    );
  const left = yield* descend(env.analysis.resolve(node.inputs[0], env));
  const rightEnv = node.lateral ? { ...env, outer: { scope: scopeOf(left, env), references: [] } } : env;
  const right = yield* descend(env.analysis.resolve(node.inputs[1], rightEnv));
  inputs.push(left, right);
  return yield* attempt(() => join(node, left, right, env));
}

function join(node: NodeOf<"join">, left: Resolved, right: Resolved, env: Environment): Resolved {
  const type = node.type === "cross" ? "inner" : node.type;
  const keepsRight = type !== "semi" && type !== "anti";
  const leftSide = type === "right" || type === "full" ? optional(left) : required(left);
  const rightSide = type === "left" || type === "full" ? optional(right) : required(right);
  const pairs = node.using && usingPairs(node.using, left, right, env);
  const equalities = pairs?.map(([l, r]) =>
    env.binding.call("=", columnRef(left.columns[l].attribute), columnRef(right.columns[r].attribute)),
  );
  const condition = allOf([...(equalities ?? []), ...resolveCondition(node, left, right, env)], env.binding);
  const leftIds = node.lateral && idsOf(left.plan.output);
  const isLateral = leftIds && outerColumns(right.plan).some(({ id }) => leftIds.has(id));
  if (isLateral) checkCorrelation(right.plan);
  if (node.lateral) checkLateralIsDeterministic(left.plan, right.plan);
  const broadcast = right.broadcast ? "right" : left.broadcast ? "left" : undefined;
  const plan: Join = {
    kind: "join",
    inputs: [left.plan, right.plan],
    type,
    output: keepsRight ? [...leftSide.output, ...rightSide.output] : leftSide.output,
    ...(condition && { condition }),
    ...(isLateral && { lateral: true }),
    ...(broadcast && { broadcast }),
  };
  const other = keepsRight ? rightSide : { output: [], columns: [], hidden: [] };
  if (pairs) return mergeKeys(plan, pairs, leftSide, other, env);
  return { plan, columns: [...leftSide.columns, ...other.columns], hidden: [...leftSide.hidden, ...other.hidden] };
}

function resolveCondition(node: NodeOf<"join">, left: Resolved, right: Resolved, env: Environment): Expr[] {
  if (!node.condition) return [];
  const both: Resolved = {
    plan: left.plan,
    columns: [...left.columns, ...right.columns],
    hidden: [...(left.hidden ?? []), ...(right.hidden ?? [])],
    lineage: { node, inputs: [left, right] },
  };
  try {
    const condition = checkRowWise(resolveExpr(node.condition, scopeOf(both, env)), "ON", env);
    if (!isRandom(condition)) return [asCondition(condition, "ON", env)];
    throw new SparkError(
      "INVALID_NON_DETERMINISTIC_EXPRESSIONS",
      `The join condition ${quoted(condition)} is not deterministic. Select the random value first.`,
    );
  } catch (error) {
    throw located(error, node.condition.at);
  }
}

/** For each shared name, its position on the left and on the right. */
function usingPairs(
  using: readonly string[] | "natural",
  left: Resolved,
  right: Resolved,
  env: Environment,
): number[][] {
  const names =
    using === "natural"
      ? left.columns
          .map(({ attribute }) => attribute.name)
          .filter((name) => columnsNamed(right.columns, name, env).length)
      : using;
  const position = (name: string, { columns }: Resolved, side: string): number => {
    const index = columns.findIndex(({ attribute }) => sameName(attribute.name, name, env));
    if (index >= 0) return index;
    const known = columns.map(({ attribute }) => quotedName([attribute.name])).join(", ");
    throw new SparkError(
      "UNRESOLVED_USING_COLUMN_FOR_JOIN",
      `USING column ${quotedName([name])} is not on the ${side} side of the join, which has: [${known}].`,
    );
  };
  return [...new Set(names)].map((name) => [position(name, left, "left"), position(name, right, "right")]);
}

/** Each shared column is given once, before the rest. The copies that are left out can be named with a qualifier. */
function mergeKeys(plan: Join, pairs: number[][], left: Side, right: Side, { binding }: Environment): Resolved {
  const leftKeys = pairs.map(([l]) => left.columns[l]);
  const rightKeys = right.columns.length > 0 ? pairs.map(([, r]) => right.columns[r]) : [];
  const keys = new Set([...leftKeys, ...rightKeys]);
  const rest = [...left.columns, ...right.columns].filter((column) => !keys.has(column));
  const hidden = [...left.hidden, ...right.hidden];
  if (plan.type === "right") return { plan, columns: [...rightKeys, ...rest], hidden: [...leftKeys, ...hidden] };
  if (plan.type !== "full") return { plan, columns: [...leftKeys, ...rest], hidden: [...rightKeys, ...hidden] };
  const exprs = leftKeys.map(({ attribute }, i) =>
    binding.call("coalesce", columnRef(attribute), columnRef(rightKeys[i].attribute)),
  );
  const merged = exprs.map((expr, i) => attributeFor(expr, leftKeys[i].attribute.name));
  return {
    plan: extend(plan, exprs, merged),
    columns: [...merged.map((attribute) => newColumn(attribute)), ...rest],
    hidden: [...keys, ...hidden],
  };
}
