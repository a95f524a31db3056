import { numberArrayOf } from "../../batch/vector.js";
import type { Window } from "../../plan/plan.js";
import { workingSize } from "../blocks/block.js";
import { typesOf } from "../compile/projector.js";
import { windowKeys } from "../operators/window/window.js";
import { type Pipeline, pipelineOf, withFewParts, withOperator } from "./pipeline.js";
import { sortBlocks } from "./plan-sort.js";
import type { Query } from "./query.js";
import { type Bucket, bucketsByKeys, fromBuckets } from "./shuffle.js";

const MAX_RANK_LIMIT = 100;

function thinned(query: Query, { partitionBy, orderBy: [key], rankLimit }: Window, input: Pipeline): Pipeline {
  if (!key || !rankLimit || rankLimit > MAX_RANK_LIMIT || !numberArrayOf(key.expr.type)) return input;
  return withOperator(withFewParts(input, query.limits), {
    kind: "rankFilter",
    input: input.output,
    partitionBy,
    key,
    limit: rankLimit,
  });
}

/** Shuffles by the partition keys. A bucket that one huge partition keeps from fitting in memory is sorted on disk. */
export async function planWindow(query: Query, node: Window, input: Pipeline): Promise<Pipeline> {
  const { partitionBy, orderBy, functions } = node;
  const { output } = input;
  const buckets = await bucketsByKeys(query, [{ pipeline: thinned(query, node, input), keys: partitionBy }], node);
  const fits = ([blocks]: Bucket): boolean => workingSize(blocks) <= query.limits.workMemory;
  const branches = [...fromBuckets(query, buckets.filter(fits), [output]).branches];
  for (const [blocks] of buckets.filter((bucket) => !fits(bucket))) {
    const sorted = await sortBlocks(query, blocks, output, windowKeys(node), node);
    branches.push(
      ...pipelineOf([{ inputs: [], sides: [{ blocks: sorted, types: typesOf(output) }] }], 0, output).branches,
    );
  }
  const results = node.output.slice(node.output.length - functions.length);
  return withOperator(
    { branches, output, isFixed: false },
    { kind: "window", input: output, partitionBy, orderBy, functions },
    [...output, ...results],
  );
}
