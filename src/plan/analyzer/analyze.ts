import { SparkError } from "../../types/errors.js";
import type { Plan } from "../plan.js";
import type { UnresolvedPlan } from "../unresolved-plan.js";
import { resolveAlias } from "./aliases.js";
import { resolveWith } from "./common-tables.js";
import type { AnalyzerContext } from "./context.js";
import type { Analysis, Environment } from "./environment.js";
import { located } from "./faults.js";
import { resolveLateralView } from "./generators.js";
import { resolveHint, underHint } from "./hints.js";
import { resolveTableFunction, resolveValues } from "./inline-tables.js";
import { resolveJoin } from "./joins.js";
import { resolvePivot } from "./pivot.js";
import { Repetition } from "./repetition.js";
import { exactPlan, movedTo, type Resolved } from "./resolved.js";
import { resolveFilter, resolveLimit, resolveRepartition, resolveSample, resolveSort } from "./row-steps.js";
import { resolveSelect, windowsIn } from "./select.js";
import { resolveSetOperation } from "./set-operations.js";
import { adoptPlan, resolveDeferred, resolveRead, resolveTable } from "./tables.js";
import { attempt, descend, Lookups, runTask, type Task } from "./tasks.js";
import { withTimeWindow } from "./time-windows.js";
import { checkStarOrder } from "./typed-sql.js";
import { resolveUnpivot } from "./unpivot.js";

/** Resolves every name and type in a query, and lowers it to the nodes of plan.ts. */
export async function analyze(plan: UnresolvedPlan, context: AnalyzerContext): Promise<Plan> {
  const { binding } = context;
  const analysis: Analysis = {
    context,
    lookups: new Lookups(),
    repetition: new Repetition(),
    resolve: resolveNode,
    fold: binding.settings.caseSensitive ? (name) => name : (name) => name.toLowerCase(),
    usedIds: new Set(),
    outerAggregates: new Map(),
  };
  try {
    return exactPlan(await runTask(resolveNode(plan, { analysis, binding })));
  } catch (error) {
    // The parser limits the depth of SQL text, but Columns can be nested to any depth.
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw new SparkError("EXPRESSION_TOO_DEEP", "An expression is nested too deeply. Compute it in steps.");
  }
}

function* resolveNode(node: UnresolvedPlan, env: Environment): Task<Resolved> {
  try {
    const inputs: Resolved[] = [];
    let resolved = yield* resolveWithInputs(node, env, inputs);
    const substitute = env.analysis.context.substitute?.(node);
    if (substitute) resolved = movedTo(substitute(exactPlan(resolved)), resolved.columns);
    return node.kind === "resolved" && resolved.lineage ? resolved : { ...resolved, lineage: { node, inputs } };
  } catch (error) {
    throw located(error, node.at);
  }
}

/** `inputs` gains the node's inputs as they are resolved. */
function* resolveWithInputs(node: UnresolvedPlan, env: Environment, inputs: Resolved[]): Task<Resolved> {
  if (node.kind === "table") return yield* resolveTable(node, env);
  if (node.kind === "with") return yield* resolveWith(node, env);
  if (node.kind === "join") return yield* resolveJoin(node, env, inputs);
  if (node.kind === "setOperation" && node.operator === "union" && env.recursion?.root === node)
    return yield* env.recursion.resolveUnion(node, env);
  const inner = innerEnvironment(node, env);
  const references = env.outer?.references ?? [];
  const start = references.length;
  for (const input of node.inputs) inputs.push(yield* descend(resolveNode(input, inner)));
  if (node.kind === "deferred") return yield* resolveDeferred(node, inputs, env);
  const ofInputs = references.length;
  const resolved = yield* attempt(() => resolveStep(node, inputs, env));
  // A subquery's name lists its outer references from the top node down.
  for (const [i, reference] of references.splice(ofInputs).entries()) references.splice(start + i, 0, reference);
  return resolved;
}

function innerEnvironment(node: UnresolvedPlan, env: Environment): Environment {
  if (node.kind === "hint") return underHint(node, env);
  if (node.kind === "select" && node.windows) return { ...env, windows: windowsIn(node, env) };
  if (node.kind !== "sql") return env;
  const { binding, ansiBinding } = env.analysis.context;
  return { ...env, views: node.views, typed: node.typed, binding: node.typed ? ansiBinding : binding };
}

function resolveStep(
  node: Exclude<UnresolvedPlan, { kind: "table" | "with" | "join" | "deferred" }>,
  inputs: readonly Resolved[],
  env: Environment,
): Resolved {
  const [input] = inputs;
  switch (node.kind) {
    case "read":
      return resolveRead(node, env);
    case "resolved":
      return adoptPlan(node, env);
    case "values":
      return resolveValues(node, env);
    case "tableFunction":
      return resolveTableFunction(node, env);
    case "alias":
      return resolveAlias(node, input, env);
    case "select":
      return resolveSelect(...withTimeWindow(node, input, env), env);
    case "filter":
      return resolveFilter(node, input, env);
    case "setOperation":
      if (env.typed) checkStarOrder(node, inputs.map(exactPlan));
      return resolveSetOperation(node, inputs, env);
    case "sort":
      return resolveSort(node, input, env);
    case "limit":
      return resolveLimit(node, input, env);
    case "lateralView":
      return resolveLateralView(node, input, env);
    case "pivot":
      return resolvePivot(node, input, env);
    case "unpivot":
      return resolveUnpivot(node, input, env);
    case "sample":
      return resolveSample(node, input, env);
    case "repartition":
      return resolveRepartition(node, input, env);
    case "hint":
      return resolveHint(node, input, env);
    case "sql":
      return input;
  }
}
