import { batchOfRows } from "../../batch/build.js";
import type { Range, Scan, Values } from "../../plan/plan.js";
import type { ScanFilter } from "../../plan/relation.js";
import { toWhole } from "../../types/value.js";
import { batchSize } from "../../batch/size.js";
import { typesOf } from "../compile/projector.js";
import type { Part } from "../tasks/task.js";
import { fromPartitions, type Pipeline, pipelineOf, rowsPerPart } from "./pipeline.js";
import type { Query } from "./query.js";

export async function planScan(
  query: Query,
  { relation, columns, filters, limit, output }: Scan,
  learnt: readonly ScanFilter[] = [],
): Promise<Pipeline> {
  const all = limit === undefined ? [...filters, ...learnt] : filters;
  const splits = await relation.splits({ columns, filters: all, limit, threads: query.limits.threads });
  const parts = splits.map((split): Part => ({ inputs: [{ kind: "split", split }] }));
  return pipelineOf(
    parts,
    splits.reduce((sum, { rows }) => sum + rows, 0),
    output,
    relation.fixedPartitions,
  );
}

export function planValues({ limits }: Query, { rows, output }: Values): Pipeline {
  const size = rowsPerPart(rows.length, limits);
  const partitions = Array.from({ length: Math.ceil(rows.length / size) }, (_, part) => {
    const batch = batchOfRows(rows.slice(part * size, (part + 1) * size), typesOf(output));
    return [{ rows: batch.length, bytes: batchSize(batch), batch, isKept: true }];
  });
  return fromPartitions(partitions, output);
}

export function planRange({ limits }: Query, { partitions, output, ...range }: Range): Pipeline {
  const [start, end, step] = [range.start, range.end, range.step].map(BigInt);
  const count = (end - start + step - (step > 0n ? 1n : -1n)) / step;
  const rows = count > 0n ? count : 0n;
  const length = partitions ?? Math.ceil(Number(rows) / rowsPerPart(Number(rows), limits));
  const edge = (part: number): bigint => (BigInt(part) * rows) / BigInt(length);
  const at = (part: number): Part => ({
    inputs: [
      {
        kind: "range",
        start: toWhole(start + edge(part) * step),
        step: range.step,
        rows: Number(edge(part + 1) - edge(part)),
      },
    ],
  });
  return pipelineOf({ length, at }, Number(rows), output, partitions !== undefined);
}
