import { concatBatches, flatten } from "../../batch/concat.js";
import { rowsOf } from "../../batch/read.js";
import { takeRows } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import { type Attribute, columnRef, newAttribute, type SortKey } from "../../plan/expression.js";
import type { Plan, Sort } from "../../plan/plan.js";
import { type Block, loadBlock, rowsIn, workingSize } from "../blocks/block.js";
import { compileProjector, typesOf } from "../compile/projector.js";
import { orderingsOf, sortRows } from "../sort/sort-rows.js";
import type { RangeBound } from "../tasks/task.js";
import {
  blockInputs,
  fromPartitions,
  inPartitions,
  type Pipeline,
  pipelineOf,
  withFewParts,
  withOperator,
  withSteps,
} from "./pipeline.js";
import type { Query } from "./query.js";
import { materialize, runToBlocks } from "./scheduler.js";
import { deal } from "./shuffle.js";

const SAMPLES_PER_RANGE = 64;
const MAX_RANGES = 2048;
/** Past this many rows, the arrays of a sort fall out of the CPU's cache. */
const RANGE_ROWS = 1 << 19;
/** A larger limit is served by a full sort, which can spill. */
const MAX_TOP_ROWS = 100_000;

/** Makes every key a column, so that a costly or random one is computed once. */
export function withKeyColumns(input: Pipeline, keys: readonly SortKey[]): [Pipeline, SortKey[]] {
  const computed = keys.filter(({ expr }) => expr.kind !== "column");
  if (computed.length === 0) return [input, [...keys]];
  const attributes = computed.map(({ expr: { type, nullable } }) => newAttribute({ name: "key", type, nullable }));
  return [
    withSteps(input, [{ attributes, exprs: computed.map(({ expr }) => expr) }], [...input.output, ...attributes]),
    keys.map((key) => (computed.includes(key) ? { ...key, expr: columnRef(attributes[computed.indexOf(key)]) } : key)),
  ];
}

function sampleBounds(
  blocks: readonly Block[],
  { output }: Pipeline,
  keys: readonly SortKey[],
  count: number,
): RangeBound[] {
  const keysOf = compileProjector(
    output,
    keys.map(({ expr }) => expr),
    { partition: 0, isPure: () => false },
  );
  const [orderings, total] = [orderingsOf(keys), rowsIn(blocks)];
  const types = typesOf(orderings);
  const stride = Math.max(1, total / (count * SAMPLES_PER_RANGE));
  // The jitter keeps data that repeats with a period from fooling the sample.
  const places = Array.from({ length: Math.floor(total / stride) }, (_, index) =>
    Math.floor((index + ((index * 0.618034) % 1)) * stride),
  );
  const samples: Batch[] = [];
  let [next, firstRow] = [0, 0];
  for (const block of blocks) {
    const from = next;
    while (places[next] < firstRow + block.rows) next++;
    if (next > from) {
      const { length, columns } = takeRows(
        keysOf(loadBlock(block)),
        Int32Array.from(places.slice(from, next), (place) => place - firstRow),
      );
      samples.push({ length, columns: columns.map((vector, key) => flatten(vector, types[key])) });
    }
    firstRow += block.rows;
  }
  const all = concatBatches(samples, types);
  const { order } = sortRows(all, orderings);
  const chosen = new Int32Array(all.length === 0 ? 0 : count - 1).map(
    (_, bound) => order[Math.floor(((bound + 1) * order.length - 1) / count)],
  );
  return rowsOf(takeRows(all, chosen), types).map((values, bound) => ({ keys: values, row: places[chosen[bound]] }));
}

/** Deals rows out to ranges of their keys, which must be columns. With `keepsTies`, equal keys share a range. */
export async function byRanges(
  query: Query,
  blocks: readonly Block[],
  input: Pipeline,
  keys: readonly SortKey[],
  count: number,
  owner: Plan,
  keepsTies = false,
): Promise<Block[][]> {
  if (count === 1) return [[...blocks]];
  const sampled = sampleBounds(blocks, input, keys, count);
  const bounds = keepsTies ? sampled.map((bound) => ({ ...bound, row: Infinity })) : sampled;
  let rows = 0;
  const parts = inPartitions(blocks, query.limits).map((own) => ({
    inputs: blockInputs({ blocks: own, types: typesOf(input.output) }),
    firstRow: (rows += rowsIn(own)) - rowsIn(own),
  }));
  const route = {
    kind: "range",
    count,
    keys: keys.map(({ expr }) => expr),
    orderings: orderingsOf(keys),
    bounds,
  } as const;
  return deal(query, pipelineOf(parts, rows, input.output), route, owner);
}

/** Ranges that each fit in a task's memory, and that sorted one by one are the sorted whole. */
async function inSortedRanges(query: Query, input: Pipeline, keys: readonly SortKey[], owner: Plan): Promise<Pipeline> {
  const { threads, minParallelRows, workMemory } = query.limits;
  const blocks = await materialize(query, input, owner);
  const rows = rowsIn(blocks);
  const forSpeed = Math.max(threads > 1 && rows >= minParallelRows * 2 ? threads * 2 : 1, Math.ceil(rows / RANGE_ROWS));
  const count = Math.max(
    1,
    Math.min(MAX_RANGES, rows, Math.max(forSpeed, Math.ceil((1.5 * workingSize(blocks)) / workMemory))),
  );
  const ranges = await byRanges(query, blocks, input, keys, count, owner);
  return withOperator(fromPartitions(ranges, input.output), { kind: "sort", input: input.output, keys });
}

/** Partitions that a user chose may be of any size. One that does not fit in memory is sorted as a whole Dataset is. */
async function sortEach(query: Query, node: Sort, input: Pipeline): Promise<Pipeline> {
  const { output } = input;
  const sorted = (rows: Pipeline): Pipeline => withOperator(rows, { kind: "sort", input: output, keys: node.keys });
  if (!input.isFixed) return sorted(input);
  const partitions = (await runToBlocks(query, input, { owner: node })).map((blocks) => blocks.flat());
  if (partitions.every((blocks) => workingSize(blocks) <= query.limits.workMemory))
    return sorted(fromPartitions(partitions, output, true));
  const results: Block[][] = [];
  for (const blocks of partitions) results.push(await sortBlocks(query, blocks, output, node.keys, node));
  return fromPartitions(results, output, true);
}

/** Sorts any number of rows within the memory limit. */
export async function sortBlocks(
  query: Query,
  blocks: readonly Block[],
  output: readonly Attribute[],
  by: readonly SortKey[],
  owner: Plan,
): Promise<Block[]> {
  if (by.length === 0) return [...blocks];
  const [keyed, keys] = withKeyColumns(fromPartitions(inPartitions(blocks, query.limits), output), by);
  return materialize(query, withSteps(await inSortedRanges(query, keyed, keys, owner), [], output), owner);
}

export async function planSort(query: Query, node: Sort, unkeyed: Pipeline): Promise<Pipeline> {
  if (!node.global) return sortEach(query, node, unkeyed);
  const [input, keys] = withKeyColumns(unkeyed, node.keys);
  if (node.limit === undefined || node.limit > MAX_TOP_ROWS || keys.length === 0)
    return inSortedRanges(query, input, keys, node);
  const top = { kind: "sort", input: input.output, keys, limit: node.limit } as const;
  const best = await materialize(query, withOperator(withFewParts(input, query.limits), top), node);
  return withOperator(fromPartitions([best], input.output), top);
}
