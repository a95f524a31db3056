import type { Repartition } from "../../plan/plan.js";
import { fromPartitions, partCount, type Pipeline } from "./pipeline.js";
import { byRanges, withKeyColumns } from "./plan-sort.js";
import type { Query } from "./query.js";
import { materialize, runToBlocks } from "./scheduler.js";
import { deal } from "./shuffle.js";

export async function planRepartition(query: Query, node: Repartition, input: Pipeline): Promise<Pipeline> {
  const count = node.partitions ?? query.limits.threads;
  if (node.method === "coalesce") {
    if (partCount(input) <= count) return { ...input, isFixed: true };
    const parts = await runToBlocks(query, input, { owner: node });
    const edge = (index: number): number => Math.floor((index * parts.length) / count);
    return fromPartitions(
      Array.from({ length: count }, (_, index) => parts.slice(edge(index), edge(index + 1)).flat(2)),
      input.output,
      true,
    );
  }
  if (node.method === "range") {
    const [keyed, keys] = withKeyColumns(input, node.keys);
    return fromPartitions(
      await byRanges(query, await materialize(query, keyed, node), keyed, keys, count, node, true),
      keyed.output,
      true,
    );
  }
  const keys = node.keys.map(({ expr }) => expr);
  const route =
    node.method === "hash"
      ? ({ kind: "hash", count, keys, seed: -1 } as const)
      : ({ kind: "roundRobin", count } as const);
  return fromPartitions(await deal(query, input, route, node), input.output, true);
}
