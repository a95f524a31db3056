import { type Expr, newAttribute } from "../../plan/expression.js";
import type { Aggregate } from "../../plan/plan.js";
import { columnsOf } from "../../plan/walk.js";
import { refsTo, typesOf } from "../compile/projector.js";
import { foldingOf, hasSlots } from "../operators/aggregate/folds.js";
import { StateLayout } from "../operators/aggregate/group-states.js";
import { type Pipeline, withFewParts, withOperator, withSteps } from "./pipeline.js";
import type { Query } from "./query.js";
import { bucketsByKeys, fromBuckets } from "./shuffle.js";

/** What a key can take in a table that has just grown. */
const MOST_BYTES_PER_KEY = 256;

/** Partial states for each partition, a shuffle by key, then a merge. Where states keep every row, the rows are shuffled. */
export async function planAggregate(query: Query, node: Aggregate, input: Pipeline): Promise<Pipeline> {
  const { keys, aggregates, output } = node;
  const keyColumns = keys.map(({ type, nullable }) => newAttribute({ name: "key", type, nullable }));
  const foldings = aggregates.map(foldingOf);
  const stateColumns = new StateLayout(foldings).fields.map(newAttribute);
  const folded = (rows: Pipeline, by: readonly Expr[]): Pipeline =>
    withOperator(rows, { kind: "partialAggregate", input: rows.output, keys: by, aggregates }, [
      ...keyColumns,
      ...stateColumns,
    ]);
  const shuffled = async (pipeline: Pipeline): Promise<Pipeline> =>
    fromBuckets(query, await bucketsByKeys(query, [{ pipeline, keys: refsTo(keyColumns) }], node), [pipeline.output]);

  let partials: Pipeline;
  let expectedGroups = 0;
  if (keys.length > 0 && foldings.some(({ fold }) => !hasSlots(fold) && fold.keepsRows)) {
    const read = columnsOf(aggregates);
    const carried = [...keyColumns, ...input.output.filter(({ id }) => read.has(id))];
    partials = folded(
      await shuffled(withSteps(input, [{ attributes: keyColumns, exprs: keys }], carried)),
      refsTo(keyColumns),
    );
  } else {
    partials = await shuffled(folded(withFewParts(input, query.limits), keys));
    const [{ rows, parts }] = partials.branches;
    expectedGroups = Math.min(rows / Math.max(1, parts.length), query.limits.workMemory / MOST_BYTES_PER_KEY);
  }
  return withOperator(
    partials,
    { kind: "finalAggregate", keyTypes: typesOf(keys), aggregates, expectedGroups },
    output,
  );
}
