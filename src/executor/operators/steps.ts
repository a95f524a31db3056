import type { Batch } from "../../batch/vector.js";
import type { Attribute } from "../../plan/expression.js";
import { compileSteps, refsTo, type Step } from "../compile/projector.js";
import type { Batches, TaskContext } from "../tasks/task.js";

export interface StepsSpec {
  readonly input: readonly Attribute[];
  readonly steps: readonly Step[];
  readonly output: readonly Attribute[];
}

/** A run of filters and projections, users' row functions among them, as one loop. */
export async function* steps(spec: StepsSpec, batches: Batches, task: TaskContext): AsyncGenerator<Batch> {
  const run = compileSteps(spec.input, spec.steps, refsTo(spec.output), task);
  for await (const batch of batches) {
    const result = run(batch);
    if (result.length > 0) yield result;
  }
}
