import { inSlices } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import type { Plan, Recursive, Shared } from "../../plan/plan.js";
import { SparkError } from "../../types/errors.js";
import { kept, loadBlock, rowsIn } from "../blocks/block.js";
import { BlockStore } from "../blocks/block-store.js";
import { typesOf } from "../compile/projector.js";
import { optimizePlan } from "../optimize.js";
import { blockInputs, fromBatches, inPartitions, type Pipeline, pipelineOf } from "./pipeline.js";
import type { Query, StoredRows } from "./query.js";
import { materialize, runToBlocks } from "./scheduler.js";

/** Plans a node to give exactly its output's columns. */
type PlanWhole = (node: Plan) => Promise<Pipeline>;

async function computeRows(query: Query, node: Shared, planWhole: PlanWhole, cache?: BlockStore): Promise<StoredRows> {
  const pipeline = await planWhole(optimizePlan(node.plan, query.bindContext));
  const results = await runToBlocks(query, pipeline, { owner: node, cache });
  return { partitions: results.map((blocks) => kept(blocks.flat())), isFixed: pipeline.isFixed };
}

async function cachedRows(query: Query, node: Shared, planWhole: PlanWhole): Promise<StoredRows> {
  const { caches, memory } = query.engine;
  // If another action fails to fill the cache, perhaps only because it was stopped, this one tries for itself.
  for (let filling; (filling = caches.get(node.rows));) {
    const rows = await filling.rows.catch(() => undefined);
    if (rows) return rows;
  }
  const store = new BlockStore(memory, query.limits.spillFolder);
  const rows = computeRows(query, node, planWhole, store).catch((error: unknown) => {
    caches.delete(node.rows);
    store.dispose();
    throw error;
  });
  caches.set(node.rows, { store, rows });
  return rows;
}

export async function planShared(query: Query, node: Shared, planWhole: PlanWhole): Promise<Pipeline> {
  const compute = node.rows.lifetime === "session" ? cachedRows : computeRows;
  if (!query.shared.has(node.rows)) query.shared.set(node.rows, compute(query, node, planWhole));
  const { partitions, isFixed } = await query.shared.get(node.rows)!;
  const types = typesOf(node.plan.output);
  const parts = (isFixed ? partitions : inPartitions(partitions.flat(), query.limits)).map((blocks) => ({
    inputs: blockInputs({ blocks, types }, node.columns),
  }));
  return pipelineOf(parts, rowsIn(partitions.flat()), node.output, isFixed);
}

/** A round is computed only when the rows before it have been read, so a LIMIT can end a recursion that has no end. */
export function planRecursive(query: Query, node: Recursive, planWhole: PlanWhole): Pipeline {
  async function* rounds(): AsyncGenerator<Batch> {
    let blocks = await materialize(query, await planWhole(node.inputs[0]), node);
    for (let level = 1; rowsIn(blocks) > 0; level++) {
      for (const block of blocks) yield* inSlices(loadBlock(block));
      if (level > node.maxLevels) {
        throw new SparkError(
          "RECURSION_LEVEL_LIMIT_EXCEEDED",
          `A recursive CTE still gave rows after ${node.maxLevels} levels. Raise spark.sql.cteRecursionLevelLimit if it does end.`,
        );
      }
      query.loops.set(node.loop, kept(blocks));
      const last = blocks;
      blocks = await materialize(query, await planWhole(node.inputs[1]), node);
      query.store.release(last);
    }
  }
  return fromBatches(rounds, node.output);
}
