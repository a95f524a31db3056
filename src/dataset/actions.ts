import { getHeapStatistics } from "node:v8";
import { rowsOf, valuesOf } from "../batch/read.js";
import type { Batch } from "../batch/vector.js";
import { toNode } from "../columns/literal.js";
import { callNode } from "../columns/nodes.js";
import { batchDecoder } from "../encoders/compile.js";
import type { Plan } from "../plan/plan.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { SparkError } from "../types/errors.js";
import { OBJECT } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import { type ActionOptions, analyze } from "./analysis.js";
import { codecOfRows } from "./decoding/row-codec.js";
import { checkCount, limit, select } from "./plans.js";
import type { Query } from "./query.js";

/** Somewhat under the length at which V8 ends the process instead of growing an array. */
const MAX_COLLECTED = 100_000_000;
/** The most of the heap's limit that is for new objects, and cannot hold results. Node.js 23 raised it. */
const YOUNG_HEAP = (Number.parseInt(process.versions.node) < 23 ? 48 : 192) * 2 ** 20;
const FULL_HEAP = 0.8;

type Decode = (batch: Batch, into: unknown[]) => void;

function decodeObjects(batch: Batch, into: unknown[]): void {
  for (const value of valuesOf(batch.columns[0], OBJECT)) into.push(value);
}

/** The plan that gives the rows in whichever form needs no schema to be inferred. */
export const cheapestPlan = (query: Query): UnresolvedPlan => query.objects ?? query.plan;

async function open(query: Query, options: ActionOptions, rows?: number): Promise<[AsyncIterable<Batch>, Decode]> {
  const all = cheapestPlan(query);
  const plan = await analyze(query, rows === undefined ? all : limit(all, rows), options);
  const decode = query.objects ? decodeObjects : batchDecoder(codecOfRows(query, plan));
  return [query.engine.run(plan, options), decode];
}

/** What the heap has for objects that last. V8 tells only the sum of that and the part for new ones. */
function oldHeapLimit(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ");
  const megabytes = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const { heap_size_limit: whole } = getHeapStatistics();
  return megabytes ? Math.min(whole, Number(megabytes) * 2 ** 20) : Math.max(whole - YOUNG_HEAP, whole / 2);
}

/** Gives a check to make after each batch. A heap that was already full is no reason to refuse a small result. */
function heapGuard(): (rows: number) => void {
  const before = getHeapStatistics().used_heap_size;
  const limit = oldHeapLimit();
  return (rows) => {
    const used = getHeapStatistics().used_heap_size;
    // An array that grows is copied into one half as long again.
    const needed = used + rows * 12;
    if (rows < MAX_COLLECTED && (needed < FULL_HEAP * limit || used - before < limit / 20)) return;
    throw new SparkError(
      "RESULT_TOO_LARGE",
      `collect() has ${rows} rows so far, and the JavaScript heap cannot hold many more. Go through the rows with "for await", save them with write, use limit(), or raise --max-old-space-size.`,
    );
  };
}

export async function collect(query: Query, options: ActionOptions = {}, most?: number): Promise<unknown[]> {
  const [batches, decode] = await open(
    query,
    options,
    most === undefined ? most : checkCount("The number of rows", most, 0),
  );
  const rows: unknown[] = [];
  const checkHeap = heapGuard();
  for await (const batch of batches) {
    decode(batch, rows);
    checkHeap(rows.length);
  }
  return rows;
}

/** The rows, some thousands at a time. */
export async function* chunks(query: Query, options: ActionOptions = {}): AsyncGenerator<unknown[], void, undefined> {
  const [batches, decode] = await open(query, options);
  for await (const batch of batches) {
    const rows: unknown[] = [];
    decode(batch, rows);
    yield rows;
  }
}

/** The rows one by one. An async generator would take several promises for each. */
export function iterate(query: Query, options?: ActionOptions): AsyncIterableIterator<unknown> {
  const source = chunks(query, options);
  let rows: unknown[] = [];
  let at = 0;
  let refill: Promise<boolean | undefined> | undefined;
  const iterator: Required<Omit<AsyncIterableIterator<unknown>, "throw">> = {
    next() {
      if (at < rows.length) return Promise.resolve({ value: rows[at++], done: false });
      refill ??= source
        .next()
        .then(({ value, done }) => (([rows, at] = [value ?? [], 0]), done))
        .finally(() => (refill = undefined));
      return refill.then((done) => (done ? { value: undefined, done } : iterator.next()));
    },
    async return() {
      await source.return();
      rows = [];
      return { value: undefined, done: true };
    },
    [Symbol.asyncIterator]: () => iterator,
  };
  return iterator;
}

export async function first(query: Query, options?: ActionOptions): Promise<unknown> {
  const rows = await collect(query, options, 1);
  if (rows.length === 0)
    throw new SparkError("EMPTY_DATASET", "The Dataset has no first row. Use take(1) where it may be empty.");
  return rows[0];
}

export async function tail(query: Query, count: number, options: ActionOptions = {}): Promise<unknown[]> {
  checkCount("The number of rows", count, 0);
  const [batches, decode] = await open(query, options);
  const kept: Batch[] = [];
  let length = 0;
  for await (const batch of batches) {
    kept.push(batch);
    length += batch.length;
    while (kept.length > 0 && length - kept[0].length >= count) length -= kept.shift()!.length;
  }
  const rows: unknown[] = [];
  for (const batch of kept) decode(batch, rows);
  return rows.slice(Math.max(rows.length - count, 0));
}

export async function valuesIn(plan: Plan, batches: AsyncIterable<Batch>): Promise<Value[][]> {
  const types = plan.output.map(({ type }) => type);
  const rows: Value[][][] = [];
  for await (const batch of batches) rows.push(rowsOf(batch, types));
  return rows.flat();
}

/** The engine values of a small result. */
export async function engineRows(
  query: Query,
  unresolved: UnresolvedPlan,
  options: ActionOptions = {},
): Promise<{ plan: Plan; rows: Value[][] }> {
  const plan = await analyze(query, unresolved, options);
  return { plan, rows: await valuesIn(plan, query.engine.run(plan, options)) };
}

export async function count(query: Query, options?: ActionOptions, most?: number): Promise<number> {
  const input = most === undefined ? cheapestPlan(query) : limit(cheapestPlan(query), most);
  const { rows } = await engineRows(query, select(input, [callNode("count", toNode(1))]), options);
  return Number(rows[0][0]);
}
