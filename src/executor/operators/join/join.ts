import type { Batch } from "../../../batch/vector.js";
import type { Attribute, Expr } from "../../../plan/expression.js";
import type { JoinType } from "../../../plan/plan.js";
import { inRuns, workingSize } from "../../blocks/block.js";
import { compileProjector } from "../../compile/projector.js";
import type { Batches, BlockList, TaskContext } from "../../tasks/task.js";
import { BuildTable, type JoinKey } from "./build-table.js";
import { Prober } from "./prober.js";

export interface JoinSpec {
  /** With the streamed side as the left. */
  readonly type: Exclude<JoinType, "right">;
  readonly input: readonly Attribute[];
  readonly buildInput: readonly Attribute[];
  readonly keys: readonly JoinKey[];
  /** What the keys leave of the condition. */
  readonly condition?: Expr;
  readonly membership?: Expr;
  /** Any columns of the two sides, and for a mark join then the mark. */
  readonly output: readonly Attribute[];
  /** Which of the stage's broadcasts is the build side. Without it, that is the task's own side. */
  readonly broadcast?: number;
  /** For a semi join that only thins rows for a later one. It gives up if it finds that it drops few. */
  readonly isOptional?: boolean;
}

const TRIAL_ROWS = 16_384;
const USELESS_SHARE = 0.7;

/**
 * A hash join, or with no keys a nested loop. A partition of the build side that does not fit in memory, as one huge
 * key makes it, is taken in pieces, and the streamed side is read once for each.
 */
export async function* join(spec: JoinSpec, batches: Batches, task: TaskContext): AsyncGenerator<Batch> {
  const { type, keys, broadcast } = spec;
  const buildKeysOf = compileProjector(
    spec.buildInput,
    keys.map(({ build }) => build),
    task,
  );
  const build = (side: BlockList): BuildTable =>
    new BuildTable(side, keys, buildKeysOf, type === "left" || type === "single" || type === "full");
  const prober = new Prober(spec, task);
  const side = broadcast === undefined ? task.sides[0] : task.stage.broadcasts[broadcast];
  const isWhole = broadcast !== undefined || side.blocks.length === 0;
  const pieces = isWhole ? [side.blocks] : inRuns(side.blocks, task.stage.workMemory, (block) => workingSize([block]));
  const carried: Uint8Array[] = [];
  let [seen, given] = [0, 0];

  for (const [index, blocks] of pieces.entries()) {
    const table = broadcast === undefined ? build({ ...side, blocks }) : task.perStage(spec, () => build(side));
    const buildMatches = type === "full" ? new Uint8Array(table.size) : undefined;
    let count = 0;
    for await (const batch of index === 0 ? batches : task.reread()) {
      if (spec.isOptional && seen >= TRIAL_ROWS && given > seen * USELESS_SHARE) {
        yield batch;
        continue;
      }
      seen += batch.length;
      const matches =
        pieces.length > 1 ? (carried[count++] ??= new Uint8Array(batch.length)) : new Uint8Array(batch.length);
      for (const result of prober.probe(batch, table, matches, index === pieces.length - 1, buildMatches)) {
        given += result.length;
        if (result.length > 0) yield result;
        await task.checkpoint();
      }
    }
    if (buildMatches) yield* prober.unmatchedBuildRows(table, buildMatches);
  }
}
