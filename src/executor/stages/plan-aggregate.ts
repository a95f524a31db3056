import { newAttribute } from "../../plan/expression.js";
import type { Aggregate } from "../../plan/plan.js";
import { refsTo, typesOf } from "../compile/projector.js";
import { foldingOf } from "../operators/aggregate/folds.js";
import { StateLayout } from "../operators/aggregate/group-states.js";
import { type Pipeline, withFewParts, withOperator } from "./pipeline.js";
import type { Query } from "./query.js";
import { bucketsByKeys, fromBuckets } from "./shuffle.js";

/** Partial states for each partition, a shuffle by key, then a merge. */
export async function planAggregate(query: Query, node: Aggregate, input: Pipeline): Promise<Pipeline> {
  const { keys, aggregates, output } = node;
  const keyColumns = keys.map(({ type, nullable }) => newAttribute({ name: "key", type, nullable }));
  const stateColumns = new StateLayout(aggregates.map(foldingOf)).fields.map(newAttribute);
  const partials = withOperator(
    withFewParts(input, query.limits),
    { kind: "partialAggregate", input: input.output, keys, aggregates },
    [...keyColumns, ...stateColumns],
  );
  const buckets = await bucketsByKeys(query, [{ pipeline: partials, keys: refsTo(keyColumns) }], node);
  const merged = fromBuckets(query, buckets, [partials.output]);
  return withOperator(merged, { kind: "finalAggregate", keyTypes: typesOf(keys), aggregates }, output);
}
