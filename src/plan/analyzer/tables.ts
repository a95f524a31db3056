// Rows that come from outside the query: views, tables, files, and plans that are already resolved.
import { SparkError } from "../../types/errors.js";
import { newAttribute } from "../expression.js";
import { freshIds } from "../fresh-ids.js";
import type { Plan } from "../plan.js";
import type { UnresolvedPlan } from "../unresolved-plan.js";
import { qualify } from "./aliases.js";
import { findCommonTable } from "./common-tables.js";
import type { Environment, NodeOf } from "./environment.js";
import { didYouMean, quotedName } from "./faults.js";
import { exactPlan, fromPlan, movedTo, columnWithId, newColumn, withAttribute, type Resolved } from "./resolved.js";
import { attempt, descend, type Task } from "./tasks.js";

/** A view means the same wherever it is used, so it sees nothing of the query around it. */
const viewEnvironment = ({ analysis, openViews, restarts }: Environment): Environment => ({
  analysis,
  restarts,
  binding: analysis.context.binding,
  openViews,
});

export function* resolveTable({ name }: NodeOf<"table">, env: Environment): Task<Resolved> {
  const { analysis, views, openViews = [] } = env;
  const common = name.length === 1 ? findCommonTable(name[0], env) : undefined;
  if (common) return qualify(common.source.use(), name, env);
  const view = views?.(name);
  if (view) return qualify(yield* descend(analysis.resolve(view, viewEnvironment(env))), name, env);
  const options = { skipTemporary: views !== undefined };
  const key = JSON.stringify([name, options]);
  const found = yield* attempt(() => analysis.lookups.get(key, () => analysis.context.findTable(name, options)));
  if (!found) {
    const hint = didYouMean(name[name.length - 1], analysis.context.tableNames());
    throw new SparkError("TABLE_OR_VIEW_NOT_FOUND", `The table or view ${quotedName(name)} cannot be found.${hint}`);
  }
  if (openViews.includes(key)) throw new SparkError("RECURSIVE_VIEW", `The view ${quotedName(name)} reads itself.`);
  const inner = { ...viewEnvironment(env), openViews: [...openViews, key] };
  const table = qualify(yield* descend(analysis.resolve(found.plan, inner)), found.qualifier, env);
  const { charLengths } = found;
  return charLengths
    ? { ...table, columns: table.columns.map((column, i) => ({ ...column, charLength: charLengths[i] })) }
    : table;
}

export function resolveRead({ source }: NodeOf<"read">, { analysis }: Environment): Resolved {
  const relation = analysis.lookups.get(source, () => analysis.context.openSource(source));
  const output = relation.fields.map(newAttribute);
  return fromPlan({ kind: "scan", inputs: [], relation, columns: output.map((_, i) => i), filters: [], output });
}

interface Built {
  readonly node: UnresolvedPlan;
  readonly inputs: readonly Resolved[];
  readonly plans: readonly Plan[];
}

export function* resolveDeferred(
  step: NodeOf<"deferred">,
  inputs: readonly Resolved[],
  env: Environment,
): Task<Resolved> {
  const { analysis } = env;
  const resolveBuilt = (built: Built): Task<Resolved> =>
    descend(
      analysis.resolve(built.node, {
        ...env,
        deferred: { inputs: built.inputs, plans: built.plans, unused: new Set(built.plans) },
      }),
    );
  // Where resolution starts again after each wait, an asynchronous step is built once, and copied for each use.
  const known = env.restarts ? analysis.lookups.peek<Built>(step) : undefined;
  if (known) {
    const resolved = yield* resolveBuilt(known);
    return movedTo(freshIds(exactPlan(resolved)), resolved.columns);
  }
  const plans = inputs.map(exactPlan);
  const node = step.build(plans.map((plan) => ({ kind: "resolved", inputs: [], plan })));
  if (!(node instanceof Promise)) return yield* resolveBuilt({ node, inputs, plans });
  const finish = async (): Promise<Built> => ({ node: await node, inputs, plans });
  return yield* resolveBuilt(yield* attempt(() => analysis.lookups.get(env.restarts ? step : node, finish)));
}

/** Takes a plan as it is if its ids are new to the query, and else a copy. */
export function adoptPlan(given: NodeOf<"resolved">, { analysis: { usedIds }, deferred }: Environment): Resolved {
  const { plan } = given;
  const inputs = deferred?.inputs ?? [];
  const whole = inputs.find((input) => isExactPlanOf(plan, input));
  if (whole && deferred?.unused.delete(plan)) return whole;
  const inherited: Plan[] = [];
  const ids = new Set<number>();
  let repeatsInput = false;
  const pending = [plan];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (deferred?.unused.delete(node)) inherited.push(node);
    else {
      repeatsInput ||= deferred?.plans.includes(node) ?? false;
      for (const { id } of node.output) ids.add(id);
      for (const input of node.inputs) pending.push(input);
    }
  }
  for (const { output } of inherited) for (const { id } of output) ids.delete(id);
  const isRepeat = repeatsInput || [...ids].some((id) => usedIds.has(id));
  for (const id of ids) usedIds.add(id);
  if (isRepeat) return fromPlan(freshIds(plan));
  const columns = plan.output.map((attribute) => {
    const known = inputs.map((input) => columnWithId(input.columns, attribute.id)).find(Boolean);
    return known ? withAttribute(known, attribute) : newColumn(attribute);
  });
  return { plan, columns, lineage: { node: given, inputs } };
}

const isExactPlanOf = (plan: Plan, input: Resolved): boolean => plan === input.plan || plan.inputs[0] === input.plan;
