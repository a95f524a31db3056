import { valuesOf } from "../../../batch/read.js";
import { inSlices, takeRows } from "../../../batch/take.js";
import type { Batch } from "../../../batch/vector.js";
import type { Expr, SortKey } from "../../../plan/expression.js";
import type { Value } from "../../../types/value.js";
import { nullsFirst } from "../../../values/ordering.js";
import { type Block, loadBlock } from "../../blocks/block.js";
import { orderingsOf, sortRows } from "../../sort/sort-rows.js";

export type ValueAt = (row: number) => Value;
export type Evaluate = (exprs: readonly Expr[]) => (batch: Batch) => Batch;

/** Rows in the order of a window's partition keys, then its order keys. */
export interface SortedRows {
  readonly length: number;
  batches(): Iterable<Batch>;
  column(expr: Expr): ValueAt;
  /** The first row after this one that differs from it in any of the first `keys` keys. */
  runEnd(row: number, keys: number): number;
}

export function sortedInMemory(unsorted: Batch, keys: readonly SortKey[], evaluate: Evaluate): SortedRows {
  const { order, breaks } = sortRows(evaluate(keys.map(({ expr }) => expr))(unsorted), orderingsOf(keys));
  const sorted = takeRows(unsorted, order);
  return {
    length: sorted.length,
    batches: () => inSlices(sorted),
    column(expr) {
      if (expr.kind === "literal") return () => expr.value;
      const values = valuesOf(evaluate([expr])(sorted).columns[0], expr.type);
      return (row) => values[row];
    },
    runEnd(row, count) {
      let end = row + 1;
      while (end < breaks.length && breaks[end] >= count) end++;
      return end;
    },
  };
}

/** A column is read at a few places at once: the current row, and each end of its frame. */
const PAGES = 4;

/** Blocks that are already sorted and too many for memory. Each column keeps only the blocks that it last read. */
export function sortedInBlocks(blocks: readonly Block[], keys: readonly SortKey[], evaluate: Evaluate): SortedRows {
  let length = 0;
  const firsts = blocks.map(({ rows }) => (length += rows) - rows);
  function column(expr: Expr): ValueAt {
    const project = evaluate([expr]);
    const pages: { first: number; values: readonly Value[] }[] = [];
    return (row) => {
      for (const { first, values } of pages)
        if (row >= first && row < first + values.length) return values[row - first];
      const index = firsts.findLastIndex((first) => first <= row);
      const values = valuesOf(project(loadBlock(blocks[index])).columns[0], expr.type);
      if (pages.unshift({ first: firsts[index], values }) > PAGES) pages.pop();
      return values[row - firsts[index]];
    };
  }
  const [readers, compares] = [keys.map(({ expr }) => column(expr)), keys.map(({ expr }) => nullsFirst(expr.type))];
  return {
    length,
    *batches() {
      for (const block of blocks) yield* inSlices(loadBlock(block));
    },
    column,
    runEnd(row, count) {
      const own = readers.slice(0, count).map((read) => read(row));
      let end = count === 0 ? length : row + 1;
      while (end < length && own.every((value, key) => compares[key](value, readers[key](end)) === 0)) end++;
      return end;
    },
  };
}
