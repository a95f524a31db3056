import { UserCode, userCodeError } from "../../closures/user-code.js";
import { type Expr, newAttribute, type Reducer, type UserAggregate } from "../../plan/expression.js";
import type { MapPartitions, Plan } from "../../plan/plan.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { SparkError } from "../../types/errors.js";
import { BOOLEAN, OBJECT, type SqlType } from "../../types/sql-type.js";
import { chunks, collect } from "../actions.js";
import type { ActionOptions } from "../analysis.js";
import { after, checkCount, project, resolved } from "../plans.js";
import type { Query } from "../query.js";
import { moveRows, objectsQuery, overRows, rowOf } from "./objects.js";

export type RowFunction = (...args: never[]) => unknown;

const DEFAULT_CONCURRENCY = 8;

export function userFunction<F>(fn: F, method: string): UserCode<F> {
  if (typeof fn !== "function")
    throw new SparkError("NOT_A_FUNCTION", `${method}() takes a function, not ${typeof fn}.`);
  return new UserCode(fn, `the function given to ${method}()`);
}

export function invoke(code: UserCode<RowFunction>, args: readonly Expr[], type: SqlType = OBJECT): Expr {
  return { kind: "invoke", code, args, type, nullable: type === OBJECT };
}

export const objectColumn = (): Plan["output"] => [newAttribute({ name: "value", type: OBJECT, nullable: true })];

export function filterRows(query: Query, test: RowFunction): Query {
  const code = userFunction(test, "filter");
  return moveRows(query, (input) =>
    after(input, ({ plan }) =>
      resolved({
        kind: "filter",
        inputs: [plan],
        output: plan.output,
        condition: invoke(code, [rowOf(query, plan)], BOOLEAN),
      }),
    ),
  );
}

export function mapRows(query: Query, change: RowFunction): UnresolvedPlan {
  const code = userFunction(change, "map");
  return overRows(query, (row, { plan }) => resolved(project(plan, [["value", invoke(code, [row])]])));
}

export function flatMapRows(query: Query, expand: RowFunction): UnresolvedPlan {
  const code = userFunction(expand, "flatMap");
  return overRows(query, (row, { plan }) => {
    const output = objectColumn();
    return resolved({
      kind: "generate",
      inputs: [plan],
      generator: invoke(code, [row]),
      generated: output,
      output,
      outer: false,
    });
  });
}

export function mapPartitions(query: Query, change: RowFunction, method = "mapPartitions"): UnresolvedPlan {
  const code = userFunction(change, method) as MapPartitions["code"];
  return overRows(query, (row, { plan }) =>
    resolved({ kind: "mapPartitions", inputs: [plan], row, code, output: objectColumn() }),
  );
}

export function mapAsync(query: Query, change: RowFunction, concurrency = DEFAULT_CONCURRENCY): UnresolvedPlan {
  const code = userFunction(change as (row: unknown) => unknown, "mapAsync");
  checkCount("The concurrency", concurrency, 1);
  return overRows(query, (row, { plan }) =>
    resolved({ kind: "mapAsync", inputs: [plan], row, code, concurrency, output: objectColumn() }),
  );
}

/**
 * The buffer holds no value or one, so that there need be no zero. It uses nothing but `combine`, so it travels if
 * that does.
 */
function reducerOf(combine: (a: unknown, b: unknown) => unknown): Reducer {
  const reduce = (held: unknown[], value: unknown): unknown[] => {
    held[0] = held.length === 0 ? value : combine(held[0], value);
    return held;
  };
  return {
    zero: () => [],
    reduce,
    merge: (a: unknown[], b: unknown[]) => (b.length === 0 ? a : reduce(a, b[0])),
    finish: (held) => held,
  };
}

/** Gives an aggregate whose result is an array: of the reduced value, or empty. */
export function reduction(combine: RowFunction, method: string): (row: Expr) => UserAggregate {
  const { value, role } = userFunction(combine as (a: unknown, b: unknown) => unknown, method);
  const aggregator = new UserCode(reducerOf(value), role);
  return (row) => ({
    kind: "userAggregate",
    aggregator,
    args: [row],
    type: OBJECT,
    nullable: true,
    distinct: false,
    filtered: false,
  });
}

export async function reduceRows(query: Query, combine: RowFunction, options?: ActionOptions): Promise<unknown> {
  const reduce = reduction(combine, "reduce");
  const plan = overRows(query, (row, input) =>
    resolved({ kind: "aggregate", inputs: [input.plan], keys: [], aggregates: [reduce(row)], output: objectColumn() }),
  );
  const [held] = (await collect(objectsQuery(query.engine, plan), options)) as unknown[][];
  if (held.length === 0) throw new SparkError("EMPTY_DATASET", "reduce() has no value for a Dataset with no rows.");
  return held[0];
}

/** Runs on the calling thread, where the function's effects can be seen. */
export async function forEachRow(query: Query, act: RowFunction, options?: ActionOptions): Promise<void> {
  const { value: call, role } = userFunction(act as (row: unknown) => unknown, "foreach");
  for await (const rows of chunks(query, options)) {
    for (const row of rows) {
      if (options?.signal?.aborted) break;
      try {
        const result = call(row);
        if (result instanceof Promise) await result;
      } catch (error) {
        throw userCodeError(role, error);
      }
    }
  }
  options?.signal?.throwIfAborted();
}

/** Each partition's rows are gathered where they are computed, and handed over here one partition at a time. */
export async function forEachPartition(query: Query, act: RowFunction, options?: ActionOptions): Promise<void> {
  const { value: call, role } = userFunction(
    act as (rows: IterableIterator<unknown>, partition: number) => unknown,
    "foreachPartition",
  );
  const gather = (rows: Iterable<unknown>, partition: number): unknown[] => [[[...rows], partition]];
  for await (const partitions of chunks(
    objectsQuery(query.engine, mapPartitions(query, gather, "foreachPartition")),
    options,
  )) {
    for (const [rows, partition] of partitions as [unknown[], number][]) {
      try {
        await call(rows.values(), partition);
      } catch (error) {
        throw userCodeError(role, error);
      }
    }
  }
}
