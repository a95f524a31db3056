// Steps that drop, order or move rows, and keep their type.
import { randomInt } from "node:crypto";
import { expr } from "../../columns/builders.js";
import { Column } from "../../columns/column.js";
import { toNode } from "../../columns/literal.js";
import { aliasNode, callNode } from "../../columns/nodes.js";
import { SortOrder } from "../../columns/sort-order.js";
import type { UnresolvedExpr, UnresolvedSortKey } from "../../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { SparkError } from "../../types/errors.js";
import { given, nodeOf, stepWith } from "../column-arguments.js";
import { aggregate, checkCount, checkFraction, filter, refNode, select, STAR } from "../plans.js";
import { type Query, sameRows } from "../query.js";
import { moveRows } from "./objects.js";
import { decodedAsBefore, withNamed } from "./projections.js";

/** A Column or SQL text, as given or as a function of columns returned it. */
export function conditionNode(condition: unknown): UnresolvedExpr {
  if (typeof condition === "string") return expr(condition).node;
  if (condition instanceof Column) return condition.node;
  throw new SparkError(
    "NOT_COLUMN_OR_STR",
    `A condition must be a Column or SQL text, not ${typeof condition}. Compare columns with .eq() or .gt(), or pass a function of rows to filter().`,
  );
}

export function where(query: Query, condition: unknown): Query {
  return sameRows(
    query,
    stepWith(query, [conditionNode(given(query, condition))], (input, [node]) => filter(input, node)),
  );
}

export function sortKeysOf(query: Query, args: readonly unknown[]): UnresolvedSortKey[] {
  return args
    .flatMap((arg) => given(query, arg))
    .map((key) => (key instanceof SortOrder ? key : new SortOrder(nodeOf(query, key), false, true)).key);
}

function keyedStep(
  query: Query,
  args: readonly unknown[],
  build: (input: UnresolvedPlan, keys: UnresolvedSortKey[]) => UnresolvedPlan,
): Query {
  const keys = sortKeysOf(query, args);
  const step = stepWith(
    query,
    keys.map((key) => key.expr),
    (input, nodes) =>
      build(
        input,
        keys.map((key, index) => ({ ...key, expr: nodes[index] })),
      ),
  );
  return sameRows(query, step);
}

export function sort(query: Query, args: readonly unknown[], global: boolean): Query {
  if (args.length === 0) throw new SparkError("CANNOT_BE_EMPTY", "Sorting needs at least one column.");
  return keyedStep(query, args, (input, keys) => ({ kind: "sort", inputs: [input], keys, global }));
}

/** Takes a count of partitions, keys, or both. */
export function repartition(query: Query, args: readonly unknown[], method: "hash" | "range" | "coalesce"): Query {
  const partitions = typeof args[0] === "number" ? checkCount("The number of partitions", args[0], 1) : undefined;
  const columns = args.slice(partitions === undefined ? 0 : 1);
  if (columns.length > 0)
    return keyedStep(query, columns, (input, keys) => ({
      kind: "repartition",
      inputs: [input],
      method,
      partitions,
      keys,
    }));
  if (method === "range") throw new SparkError("CANNOT_BE_EMPTY", "repartitionByRange() needs at least one column.");
  return moveRows(query, (input) => ({
    kind: "repartition",
    inputs: [input],
    method: method === "hash" ? "roundRobin" : method,
    partitions,
    keys: [],
  }));
}

export function distinct(query: Query): Query {
  return sameRows(query, { kind: "select", inputs: [query.plan], items: [STAR], distinct: true });
}

export function dropDuplicates(query: Query, names: readonly string[]): Query {
  if (names.length === 0) return distinct(query);
  const plan = withNamed(query, names, (input, keys, all) => {
    const items = all.map((column) =>
      keys.includes(column) ? refNode(column) : aliasNode(callNode("first", refNode(column)), column.name),
    );
    return decodedAsBefore(query, input, aggregate(input, keys.map(refNode), items));
  });
  return sameRows(query, plan);
}

/** Chosen once, so that every action on a sample sees the same rows. */
export const newSeed = (): number => randomInt(2 ** 31);

const slice = (query: Query, lower: number, upper: number, seed: number): Query =>
  moveRows(query, (input) => ({ kind: "sample", inputs: [input], lower, upper, seed }));

/**
 * How `sample` draws.
 * @example
 * ```ts
 * await spark.range(100).sample({ fraction: 0.1, seed: 7, withReplacement: true }).show();
 * ```
 */
export interface SampleOptions {
  /** How many times each row is expected to be drawn. */
  readonly fraction: number;
  /** The same seed on the same partitions draws the same rows. */
  readonly seed?: number | undefined;
  /** Whether a row can be drawn more than once, and so `fraction` be above 1. */
  readonly withReplacement?: boolean | undefined;
}

/** An options object, or Spark's arguments in turn. */
export type SampleArguments =
  | [options: SampleOptions]
  | [fraction: number, seed?: number]
  | [withReplacement: boolean, fraction: number, seed?: number];

const MAX_DRAWS = 500;

/** How many times a row is drawn: the number of steps of the Poisson distribution that a random number has passed. */
function drawCount(mean: number, random: UnresolvedExpr): UnresolvedExpr {
  const steps: number[] = [];
  for (
    let chance = Math.exp(-mean), total = chance;
    total < 1 - 1e-12 && steps.length < 4 * MAX_DRAWS;
    total += chance
  ) {
    chance *= mean / steps.push(total);
  }
  return callNode(
    "when",
    ...steps.flatMap((step, count) => [callNode("<", random, toNode(step)), toNode(count)]),
    toNode(false),
    toNode(0),
    toNode(steps.length),
  );
}

function sampleWithReplacement(query: Query, fraction: number, seed: number): Query {
  return moveRows(query, (input) => {
    const drawn = select(input, [STAR, aliasNode(callNode("rand", toNode(seed)), "random")]);
    return withNamed({ ...query, plan: drawn }, undefined, (rows, all) => {
      const copies = callNode(
        "explode",
        callNode("array_repeat", toNode(0), drawCount(fraction, refNode(all.at(-1)!))),
      );
      const view: UnresolvedPlan = {
        kind: "lateralView",
        inputs: [rows],
        call: copies,
        outer: false,
        columns: ["copy"],
      };
      return select(view, all.slice(0, -1).map(refNode));
    });
  });
}

function sampleOptions(args: SampleArguments): SampleOptions {
  const [first, second, third] = args;
  if (typeof first === "object") return first;
  return typeof first === "boolean"
    ? { withReplacement: first, fraction: second!, seed: third }
    : { fraction: first, seed: second };
}

export function sample(query: Query, args: SampleArguments): Query {
  const { fraction, seed = newSeed(), withReplacement } = sampleOptions(args);
  checkFraction("The fraction", fraction, withReplacement ? MAX_DRAWS : 1);
  return withReplacement ? sampleWithReplacement(query, fraction, seed) : slice(query, 0, fraction, seed);
}

export function randomSplit(query: Query, weights: readonly number[], seed = newSeed()): Query[] {
  const total = weights.reduce((sum, weight) => sum + checkFraction("A weight", weight, Number.MAX_VALUE), 0);
  if (total === 0) throw new SparkError("VALUE_OUT_OF_RANGE", "At least one weight must be above 0.");
  let sum = 0;
  return weights.map((weight) => slice(query, sum / total, (sum += weight) / total, seed));
}
