// Steps over rows as JavaScript values. None of them needs a schema.
import { valuesOf } from "../../batch/read.js";
import { UserCode } from "../../closures/user-code.js";
import { Encoders } from "../../encoders/encoders.js";
import { columnRef } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { Decimal } from "../../types/decimal.js";
import { OBJECT } from "../../types/sql-type.js";
import { cheapestPlan, collect } from "../actions.js";
import { type ActionOptions, runWhileAnalyzing } from "../analysis.js";
import { after, checkCount, project, refNode, renamed, resolved, resolvedNode, select } from "../plans.js";
import type { Query } from "../query.js";
import { asObjects, objectsQuery, overRows, resultsQuery, rowOf } from "../steps/objects.js";
import {
  invoke,
  mapPartitions,
  mapRows,
  objectColumn,
  type RowFunction,
  userFunction,
} from "../steps/row-functions.js";
import { sortParts } from "./sort-keys.js";

export const same = <T>(value: T): T => value;

export const mapped = (query: Query, change: RowFunction): Query => objectsQuery(query.engine, mapRows(query, change));

export const perPartition = (query: Query, change: RowFunction, method: string): Query =>
  objectsQuery(query.engine, mapPartitions(query, change, method));

/** Checks a user's function that is about to be wrapped in one of ours. */
export const checked = <F>(fn: F, method: string): F => userFunction(fn, method).value;

export const partitionCount = (count: number): number => checkCount("The number of partitions", count, 1);

export function union(queries: readonly Query[]): Query {
  const inputs = queries.map(asObjects);
  return objectsQuery(queries[0].engine, { kind: "setOperation", operator: "union", all: true, inputs });
}

const PAIR = new UserCode((left: unknown, right: unknown) => [left, right], "the pairing of values");

export const pairsOf = (plan: Plan): UnresolvedPlan =>
  resolved(project(plan, [["value", invoke(PAIR, plan.output.map(columnRef))]]));

export function cartesian(left: Query, right: Query): Query {
  const inputs = [renamed(asObjects(left), ["left"]), renamed(asObjects(right), ["right"])];
  return objectsQuery(
    left.engine,
    after({ kind: "join", type: "cross", inputs }, ({ plan }) => pairsOf(plan)),
  );
}

/** Stable, in either direction. */
export function sortBy(query: Query, key: RowFunction, ascending: boolean, partitions?: number): Query {
  const code = userFunction(key, "sortBy");
  const count = partitions === undefined ? undefined : partitionCount(partitions);
  const sorted = overRows(query, (row, { plan }) => {
    const rows = project(plan, [["value", row]]);
    const value = columnRef(rows.output[0]);
    const keyed = project(rows, [
      ["value", value],
      ["key", invoke(code, [value])],
    ]);
    const parts = project(keyed, [
      ["value", columnRef(keyed.output[0])],
      ...sortParts(columnRef(keyed.output[1])).map((part, index) => [`key ${index}`, part] as const),
    ]);
    const [result, ...columns] = parts.output.map(refNode);
    const keys = columns.map((expr) => ({ expr, descending: !ascending, nullsFirst: ascending }));
    const input: UnresolvedPlan = count
      ? { kind: "repartition", inputs: [resolved(parts)], method: "range", partitions: count, keys }
      : resolved(parts);
    return select({ kind: "sort", inputs: [input], keys, global: !count }, [result]);
  });
  return objectsQuery(query.engine, sorted);
}

/** Rows with equal keys end in the same partition. */
export function hashPartitions(query: Query, key: RowFunction, partitions: number): Query {
  const code = userFunction(key, "partitionBy");
  const count = partitionCount(partitions);
  const dealt = after(asObjects(query), (input) => {
    const expr = resolvedNode(invoke(code, [columnRef(input.plan.output[0])]));
    const keys = [{ expr, descending: false, nullsFirst: true }];
    return { kind: "repartition", inputs: [input], method: "hash", partitions: count, keys };
  });
  return objectsQuery(query.engine, dealt);
}

function sizeOfPartition(rows: IterableIterator<unknown>, partition: number): [number, number][] {
  let size = 0;
  while (!rows.next().done) size++;
  return [[partition, size]];
}

type PartitionFunction = (rows: IterableIterator<unknown>, partition: number) => Iterable<unknown>;

/** A step that is built from the size of each partition. As in Spark, counting them takes a pass of its own. */
function withPartitionSizes(query: Query, method: string, build: (sizes: number[]) => PartitionFunction): Query {
  const { engine } = query;
  const step = after(cheapestPlan(query), async ({ plan }) => {
    const row = rowOf(query, plan);
    const over = (change: PartitionFunction): Plan => {
      const code = userFunction(change, method);
      return { kind: "mapPartitions", inputs: [plan], row, code, output: objectColumn() };
    };
    const sizes: number[] = [];
    for await (const batch of runWhileAnalyzing(engine, over(sizeOfPartition))) {
      for (const [partition, size] of valuesOf(batch.columns[0], OBJECT) as number[][]) sizes[partition] = size;
    }
    return resolved(over(build(Array.from(sizes, (size) => size ?? 0))));
  });
  return objectsQuery(engine, step);
}

export function zipWithIndex(query: Query): Query {
  return withPartitionSizes(query, "zipWithIndex", (sizes) => {
    const starts = [0];
    for (const size of sizes) starts.push(starts.at(-1)! + size);
    return function* (rows, partition) {
      let index = starts[partition];
      for (const row of rows) yield [row, index++];
      if (index !== starts[partition + 1])
        throw new Error("The rows changed between two passes over them. Call cache() before numbering them.");
    };
  });
}

/** Unlike a Dataset's, it computes every element, since programs count an RDD to make its functions run. */
export async function count(query: Query, options?: ActionOptions): Promise<number> {
  const sizes = (await collect(perPartition(query, sizeOfPartition, "count"), options)) as [number, number][];
  return sizes.reduce((sum, [, size]) => sum + size, 0);
}

function lineOf(value: unknown): string {
  if (typeof value !== "object" || value instanceof Decimal) return String(value);
  if (value instanceof Date) return value.toISOString();
  return JSON.stringify(value, (_, item: unknown) => {
    if (typeof item === "bigint") return String(item);
    return item instanceof Map || item instanceof Set ? [...item] : item;
  });
}

export const lines = (query: Query): Query => resultsQuery(query.engine, mapRows(query, lineOf), Encoders.string);
