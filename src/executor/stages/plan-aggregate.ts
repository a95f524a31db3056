import { type Attribute, columnRef, type Expr, newAttribute } from "../../plan/expression.js";
import type { Aggregate } from "../../plan/plan.js";
import { columnsOf } from "../../plan/walk.js";
import { refsTo, typesOf } from "../compile/projector.js";
import { foldingOf, hasSlots } from "../operators/aggregate/folds.js";
import { StateLayout } from "../operators/aggregate/group-states.js";
import type { GroupingSets } from "./grouping-sets.js";
import { type Pipeline, withFewParts, withOperator, withSteps } from "./pipeline.js";
import type { Query } from "./query.js";
import { bucketsByKeys, fromBuckets } from "./shuffle.js";

/** What a key can take in a table that has just grown. */
const MOST_BYTES_PER_KEY = 256;

const columnsFor = (keys: readonly Expr[]): Attribute[] =>
  keys.map(({ type, nullable }) => newAttribute({ name: "key", type, nullable }));

/** Gives keys, and then partial states. */
function folded({ aggregates }: Aggregate, rows: Pipeline, keys: readonly Expr[], merges = false): Pipeline {
  const states = new StateLayout(aggregates.map(foldingOf)).fields.map(newAttribute);
  const output = [...columnsFor(keys), ...states];
  return withOperator(rows, { kind: "partialAggregate", input: rows.output, keys, aggregates, merges }, output);
}

const keysIn = ({ output }: Pipeline, { keys }: Aggregate): Expr[] => refsTo(output.slice(0, keys.length));

async function shuffled(query: Query, node: Aggregate, pipeline: Pipeline): Promise<Pipeline> {
  const buckets = await bucketsByKeys(query, [{ pipeline, keys: keysIn(pipeline, node) }], node);
  return fromBuckets(query, buckets, [pipeline.output]);
}

const finished = ({ keys, aggregates, output }: Aggregate, partials: Pipeline, expectedGroups: number): Pipeline =>
  withOperator(partials, { kind: "finalAggregate", keyTypes: typesOf(keys), aggregates, expectedGroups }, output);

async function merged(query: Query, node: Aggregate, partials: Pipeline): Promise<Pipeline> {
  const buckets = await shuffled(query, node, partials);
  const [{ rows, parts }] = buckets.branches;
  const expectedGroups = Math.min(rows / Math.max(1, parts.length), query.limits.workMemory / MOST_BYTES_PER_KEY);
  return finished(node, buckets, expectedGroups);
}

/** Partial states for each partition, a shuffle by key, then a merge. Where states keep every row, the rows are shuffled. */
export async function planAggregate(query: Query, node: Aggregate, input: Pipeline): Promise<Pipeline> {
  const { keys, aggregates } = node;
  const keepsRows = aggregates.map(foldingOf).some(({ fold }) => !hasSlots(fold) && fold.keepsRows);
  if (keys.length === 0 || !keepsRows)
    return merged(query, node, folded(node, withFewParts(input, query.limits), keys));
  const [read, keyColumns] = [columnsOf(aggregates), columnsFor(keys)];
  const carried = [...keyColumns, ...input.output.filter(({ id }) => read.has(id))];
  const rows = await shuffled(query, node, withSteps(input, [{ attributes: keyColumns, exprs: keys }], carried));
  return finished(node, folded(node, rows, keysIn(rows, node)), 0);
}

/** The same from rows that are not yet copied for each set. */
export function planGroupingSets(
  query: Query,
  node: Aggregate,
  { finest, carried, sets }: GroupingSets,
  input: Pipeline,
): Promise<Pipeline> {
  const finestColumns = columnsFor(finest);
  const step = { attributes: [...finestColumns, ...carried.attributes], exprs: [...finest, ...carried.exprs] };
  const groups = folded(
    node,
    withFewParts(withSteps(input, [step], step.attributes), query.limits),
    refsTo(finestColumns),
  );
  const states = groups.output.slice(finest.length);
  const projections = sets.map((set) => [
    ...set.map((key) => (typeof key === "number" ? columnRef(groups.output[key]) : key)),
    ...refsTo(states),
  ]);
  const copies = withOperator(groups, { kind: "expand", input: groups.output, projections, isOrdered: false }, [
    ...columnsFor(node.keys),
    ...states.map(newAttribute),
  ]);
  return merged(query, node, folded(node, copies, keysIn(copies, node), true));
}
