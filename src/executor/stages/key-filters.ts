import { flatten } from "../../batch/concat.js";
import { type Attribute, columnRef, type Expr } from "../../plan/expression.js";
import type { Scan } from "../../plan/plan.js";
import type { ScanFilter } from "../../plan/relation.js";
import { isFloating } from "../../types/sql-type.js";
import { loadBlock } from "../blocks/block.js";
import { typesOf } from "../compile/projector.js";
import type { Block } from "../blocks/block.js";
import { type Pipeline, withBroadcast } from "./pipeline.js";

/** What a join learnt from the side that it computed first: a column of the other must equal one of these rows' `key`. */
export interface KeyFilter {
  readonly column: number;
  readonly key: Attribute;
  readonly blocks: readonly Block[];
  readonly output: readonly Attribute[];
  /** Whether the join that it comes from follows at once, with nothing between that fewer rows would spare. */
  readonly isAtJoin: boolean;
}

/** The filters as they stand below a node whose output is these expressions. */
export function filtersThrough(
  filters: readonly KeyFilter[],
  output: readonly Attribute[],
  exprs: readonly Expr[],
): KeyFilter[] {
  return filters.flatMap((filter) => {
    const expr = exprs[output.findIndex(({ id }) => id === filter.column)];
    return expr?.kind === "column" ? [{ ...filter, column: expr.id }] : [];
  });
}

export const pastWork = (filters: readonly KeyFilter[]): KeyFilter[] =>
  filters.map((filter) => ({ ...filter, isAtJoin: false }));

export function withKeyFilters(pipeline: Pipeline, filters: readonly KeyFilter[]): Pipeline {
  return filters.reduce((filtered, { column, key, blocks, output, isAtJoin }) => {
    const probe = filtered.output.find(({ id }) => id === column);
    if (!probe || isAtJoin) return filtered;
    const keys = [{ probe: columnRef(probe), build: columnRef(key), nullsMatch: false }];
    const spec = {
      kind: "join",
      type: "semi",
      input: filtered.output,
      buildInput: output,
      keys,
      output: filtered.output,
      isOptional: true,
    } as const;
    return withBroadcast(filtered, { blocks, types: typesOf(output) }, (broadcast) => ({ ...spec, broadcast }));
  }, pipeline);
}

/** Finding the bounds of more keys would cost more than they are likely to save. */
const MAX_BOUNDED_ROWS = 200_000;

/** The least and the greatest key, with which a source can pass over whole parts of a file. */
export function scanFiltersOf(filters: readonly KeyFilter[], scan: Scan): ScanFilter[] {
  return filters.flatMap(({ column: id, key, blocks, output }): ScanFilter[] => {
    const column = scan.columns[scan.output.findIndex((attribute) => attribute.id === id)];
    if (column === undefined || isFloating(key.type) || key.type.kind === "boolean") return [];
    let [low, high, rows] = [Infinity, -Infinity, 0];
    for (const block of blocks) {
      const vector = flatten(loadBlock(block, [output.indexOf(key)]).columns[0], key.type);
      if (vector.kind !== "numbers" || (rows += block.rows) > MAX_BOUNDED_ROWS) return [];
      const { data, nulls } = vector;
      for (let row = 0; row < data.length; row++) {
        if (nulls?.[row]) continue;
        low = Math.min(low, data[row]);
        high = Math.max(high, data[row]);
      }
    }
    return low > high
      ? []
      : [
          { column, op: ">=", value: low },
          { column, op: "<=", value: high },
        ];
  });
}
