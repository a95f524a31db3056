import { rowNumbers } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import type { Direction } from "../../plan/expression.js";
import type { SqlType } from "../../types/sql-type.js";
import { type Comparator, directed } from "../../values/ordering.js";
import { RadixSorter } from "./radix.js";
import { type Level, levelsOf } from "./sort-words.js";

export interface Ordering extends Direction {
  readonly type: SqlType;
}

export interface Sorted {
  readonly order: Int32Array;
  /** For each place in the order, the first key that differs from the row before, or the number of keys if none does. */
  readonly breaks: Uint16Array;
}

/** A stable sort by radix, one word of one key at a time. Only rows that tie go on to the next word. */
export function sortRows(keys: Batch, orderings: readonly Ordering[]): Sorted {
  const sorter = new RadixSorter(rowNumbers(keys.length));
  const { rows, words } = sorter;
  const breaks = new Uint16Array(keys.length).fill(orderings.length, 1);
  const levels: { level: Level; key: number }[] = [];
  const pending = orderings.length > 0 && keys.length > 1 ? [0, keys.length, 0, 0] : [];
  while (pending.length > 0) {
    const depth = pending.pop()!;
    const index = pending.pop()!;
    const to = pending.pop()!;
    const from = pending.pop()!;
    if (index === levels.length) {
      // A later key is prepared only if some rows tie on those before it.
      const key = (levels.at(-1)?.key ?? -1) + 1;
      if (key === orderings.length) continue;
      levels.push(...levelsOf(keys.columns[key], orderings[key].type, orderings[key]).map((level) => ({ level, key })));
    }
    const { level, key } = levels[index];
    level.fill(words, rows, from, to, depth);
    sorter.sort(from, to);
    for (let start = from, end = from + 1; end <= to; end++) {
      if (end < to && words[end] === words[start]) continue;
      if (end < to) breaks[end] = key;
      if (end - start > 1) {
        // Where one word told no rows apart, as at the start of URLs, the next ones are unlikely to.
        const isAll = end - start === to - from;
        if (!level.continues(words[start])) pending.push(start, end, index + 1, 0);
        else pending.push(start, end, index, isAll ? level.skipShared!(rows, start, end, depth + 1) : depth + 1);
      }
      start = end;
    }
  }
  return { order: rows, breaks };
}

/** The same order, for single values. */
export const orderingComparator = (ordering: Ordering): Comparator => directed(ordering.type, ordering);

export const orderingsOf = (keys: readonly (Direction & { readonly expr: { readonly type: SqlType } })[]): Ordering[] =>
  keys.map(({ expr, descending, nullsFirst }) => ({ type: expr.type, descending, nullsFirst }));
