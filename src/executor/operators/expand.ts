import { concatBatches } from "../../batch/concat.js";
import { inOrder } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import type { Attribute, Expr } from "../../plan/expression.js";
import { compileProjector, typesOf } from "../compile/projector.js";
import type { Batches, TaskContext } from "../tasks/task.js";

export interface ExpandSpec {
  readonly input: readonly Attribute[];
  readonly projections: readonly (readonly Expr[])[];
  /** Whether the rows made from one input row must stay together. Grouping sets do not need it. */
  readonly isOrdered: boolean;
}

export async function* expand(
  { input, projections, isOrdered }: ExpandSpec,
  batches: Batches,
  task: TaskContext,
): AsyncGenerator<Batch> {
  const projectors = projections.map((exprs) => compileProjector(input, exprs, task));
  const count = projectors.length;
  for await (const batch of batches) {
    if (isOrdered) {
      const all = concatBatches(
        projectors.map((project) => project(batch)),
        typesOf(projections[0]),
      );
      yield* inOrder(
        all,
        new Int32Array(all.length).map((_, at) => (at % count) * batch.length + Math.floor(at / count)),
      );
    } else {
      for (const project of projectors) yield project(batch);
    }
  }
}
