// Rows that the server has: a table, files, or the result of SQL text. To the analyzer they are one more relation.
import { type Attribute, newAttribute } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import type { Relation as Source } from "../plan/relation.js";
import type { ServerField } from "./server-types.js";
import type { Relation } from "./translate/relations.js";

/** The `format` of its only split. */
export const ON_CLUSTER = "cluster";
/** The server has statistics, and does its own planning. */
const UNKNOWN_ROWS = 1_000_000;

/** Builds the relation when an action starts. `translate` is for the plans of the Datasets that it reads. */
export type RelationMaker = (translate: (plan: Plan) => Promise<Relation>) => Relation | Promise<Relation>;

export interface ClusterSplit {
  readonly make: RelationMaker;
  readonly fields: readonly ServerField[];
  readonly columns: readonly number[];
}

export function clusterTable(description: string, fields: readonly ServerField[], make: RelationMaker): Source {
  return {
    description,
    fields,
    estimatedRows: UNKNOWN_ROWS,
    splits: ({ columns }) =>
      Promise.resolve([
        { format: ON_CLUSTER, rows: UNKNOWN_ROWS, bytes: 0, spec: { make, fields, columns } satisfies ClusterSplit },
      ]),
  };
}

export function scanOf(relation: Source, output: readonly Attribute[] = relation.fields.map(newAttribute)): Plan {
  return { kind: "scan", inputs: [], relation, output, columns: [...output.keys()], filters: [] };
}
