import type { Attribute, Expr } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { type Block, inRuns, rowsIn, workingSize } from "../blocks/block.js";
import { typesOf } from "../compile/projector.js";
import type { Part, Route } from "../tasks/task.js";
import { blockInputs, fromPartitions, inPartitions, type Pipeline, pipelineOf, rowsPerPart } from "./pipeline.js";
import type { Query } from "./query.js";
import { runToBlocks } from "./scheduler.js";

/** For each side, its blocks. */
export type Bucket = readonly (readonly Block[])[];

export interface KeyedSide {
  readonly pipeline: Pipeline;
  readonly keys: readonly Expr[];
}

const FIRST_BUCKETS = 32;
const MAX_BUCKETS = 256;
/** A bucket that is still too large after this many cuts has few keys, which no hash will part. */
const MAX_CUTS = 4;

/** The blocks of each partition of a route, each in the order of the input's rows. */
export async function deal(query: Query, pipeline: Pipeline, route: Route, owner: Plan): Promise<Block[][]> {
  const results = await runToBlocks(query, pipeline, { route, owner });
  return Array.from({ length: route.count }, (_, partition) => results.flatMap((blocks) => blocks[partition]));
}

async function hashBuckets(
  query: Query,
  sides: readonly KeyedSide[],
  count: number,
  seed: number,
  owner: Plan,
): Promise<Bucket[]> {
  const dealt: Block[][][] = [];
  for (const { pipeline, keys } of sides)
    dealt.push(await deal(query, pipeline, { kind: "hash", count, keys, seed }, owner));
  return Array.from({ length: count }, (_, bucket) => dealt.map((side) => side[bucket]));
}

/**
 * Brings rows with equal keys together, in buckets that fit in a task's memory as far as the keys allow. `held` picks
 * the sides that the next operator holds in memory.
 */
export async function bucketsByKeys(
  query: Query,
  sides: readonly KeyedSide[],
  owner: Plan,
  held = (bucket: Bucket): Bucket => bucket,
): Promise<Bucket[]> {
  const { limits } = query;
  const size = (bucket: Bucket): number => workingSize(held(bucket).flat());
  const hasKeys = sides[0].keys.length > 0;

  async function cutToFit(bucket: Bucket, cuts: number): Promise<Bucket[]> {
    const [own, rows] = [size(bucket), rowsIn(held(bucket).flat())];
    const isLopsided = cuts === 0 && limits.threads > 1 && rows > 2 * limits.minParallelRows && count === 1;
    if (!hasKeys || cuts === MAX_CUTS || (own <= limits.workMemory && !isLopsided)) return [bucket];
    const pieces = Math.min(
      MAX_BUCKETS,
      Math.max(isLopsided ? FIRST_BUCKETS : 2, Math.ceil((2 * own) / limits.workMemory)),
    );
    const again = sides.map(({ pipeline, keys }, side) => ({
      keys,
      pipeline: fromPartitions(inPartitions(bucket[side], limits), pipeline.output),
    }));
    const fitted: Bucket[] = [];
    for (const piece of await hashBuckets(query, again, pieces, cuts + 1, owner)) {
      fitted.push(...(rowsIn(held(piece).flat()) === rows ? [piece] : await cutToFit(piece, cuts + 1)));
    }
    return fitted;
  }

  const inputRows = sides.flatMap(({ pipeline }) => pipeline.branches).reduce((sum, { rows }) => sum + rows, 0);
  const count = hasKeys && inputRows >= limits.minParallelRows ? Math.max(FIRST_BUCKETS, limits.threads * 4) : 1;
  const buckets: Bucket[] = [];
  for (const bucket of await hashBuckets(query, sides, count, 0, owner)) buckets.push(...(await cutToFit(bucket, 0)));
  return buckets;
}

/** A task for each bucket, or for several small ones. The first side is its input, unless `areAllSides`. */
export function fromBuckets(
  { limits }: Query,
  buckets: readonly Bucket[],
  outputs: readonly (readonly Attribute[])[],
  areAllSides = false,
): Pipeline {
  const rows = rowsIn(buckets.flat(2));
  const partRows = rowsPerPart(rows, limits);
  const parts = inRuns(buckets, 1, (bucket) =>
    Math.max(rowsIn(bucket.flat()) / partRows, workingSize(bucket.flat()) / limits.workMemory),
  ).map((run): Part => {
    const sides = outputs.map((output, side) => ({
      blocks: run.flatMap((bucket) => bucket[side]),
      types: typesOf(output),
    }));
    if (areAllSides) return { inputs: [], sides };
    return { inputs: blockInputs(sides[0]), sides: sides.length > 1 ? sides.slice(1) : undefined };
  });
  return pipelineOf(parts, rows, outputs[0]);
}
