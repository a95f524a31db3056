import { type Batch, BATCH_ROWS } from "../../batch/vector.js";
import type { Engine } from "../../catalog/engine.js";
import { isPlainData } from "../../closures/index.js";
import { isObject } from "../../closures/plain-data.js";
import { newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { LocalSplit, Relation } from "../../plan/relation.js";
import { field, OBJECT } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { resolved } from "../plans.js";
import type { Query } from "../query.js";
import { objectsQuery } from "../steps/objects.js";

const BYTES_A_VALUE = 32;

/** Plain data is copied, as it is on its way to a worker, so a function that changes an element spoils no later action. */
function batchOf(values: unknown[]): Batch {
  const data = values.some(isObject) && values.every(isPlainData) ? structuredClone(values) : values;
  return { length: data.length, columns: [{ kind: "values", data: data as Value[] }] };
}

/** An array in exactly so many partitions, cut where Spark cuts it. */
export function sliced(engine: Engine, values: readonly unknown[], slices: number): Query {
  const edge = (slice: number): number => Math.floor((slice * values.length) / slices);
  const split = (start: number, end: number): LocalSplit => ({
    rows: end - start,
    bytes: (end - start) * BYTES_A_VALUE,
    *read(): Generator<Batch> {
      for (let from = start; from < end; from += BATCH_ROWS)
        yield batchOf(values.slice(from, Math.min(from + BATCH_ROWS, end)));
    },
  });
  const relation: Relation = {
    description: `array of ${values.length} in ${slices} ${slices === 1 ? "slice" : "slices"}`,
    fields: [field("value", OBJECT, true)],
    estimatedRows: values.length,
    fixedPartitions: true,
    splits: () => Promise.resolve(Array.from({ length: slices }, (_, slice) => split(edge(slice), edge(slice + 1)))),
  };
  const [scanned, output] = [relation.fields.map(newAttribute), relation.fields.map(newAttribute)];
  const scan: Plan = { kind: "scan", inputs: [], output: scanned, relation, columns: [0], filters: [] };
  // Only the calling thread can read an array. Once its slices are blocks, any thread can take them.
  const blocks: Plan = { kind: "shared", inputs: [], output, rows: { lifetime: "query" }, plan: scan, columns: [0] };
  return objectsQuery(engine, resolved(blocks));
}
