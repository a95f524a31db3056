import type { Batch } from "../batch/vector.js";
import type { Engine } from "../catalog/engine.js";
import { actionSignal, withActionSignal } from "../plan/action-signal.js";
import type { Plan } from "../plan/plan.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import type { ProgressEvent } from "../progress/watch.js";
import { columnCodecs } from "./decoding/column-codecs.js";
import type { Query } from "./query.js";

/**
 * What every action takes.
 * @example
 * ```ts
 * await spark.range(1000).count({ signal: AbortSignal.timeout(5000) });
 * ```
 */
export interface ActionOptions {
  /** Stops the action, which then rejects. The session goes on working. */
  readonly signal?: AbortSignal | undefined;
  /** Called about ten times a second while the action runs, and once at its end. If it throws, the action fails. */
  readonly onProgress?: ((event: ProgressEvent) => void) | undefined;
}

export function analyze(query: Query, plan: UnresolvedPlan, { signal }: ActionOptions = {}): Promise<Plan> {
  const analyzed = async (): Promise<Plan> => {
    const result = await query.engine.analyze(plan);
    if (query.typed) columnCodecs(result);
    return result;
  };
  return withActionSignal(signal, analyzed);
}

/** Runs a plan that the analysis of another needs, as for an inferred schema. The waiting action's signal stops it. */
export function runWhileAnalyzing(engine: Engine, plan: Plan, isTrial = false): AsyncIterable<Batch> {
  return engine.run(plan, { signal: actionSignal(), isTrial });
}
