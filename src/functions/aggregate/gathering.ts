import type { Expr, SortKey } from "../../plan/expression.js";
import type { CallSite, StateFold } from "../../plan/function-definition.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { nullsFirst } from "../../values/ordering.js";
import { SparkError } from "../../types/errors.js";
import { textOf } from "../calls.js";

/** Keeps something of every row. `finish` must leave the list as it is. */
export function listFold<T>(itemOf: (...args: never[]) => T, finish: (items: readonly T[]) => Value): StateFold<T[]> {
  return {
    keepsRows: true,
    zero: () => [],
    add: (items, ...args) => (items.push(itemOf(...args)), items),
    merge(items, later) {
      for (const item of later) items.push(item);
      return items;
    },
    finish,
  };
}

/** `listFold` for one argument, with no call for each row. */
export function valuesFold(finish: (values: readonly Value[]) => Value): StateFold<Value[]> {
  return { ...listFold((value: Value) => value, finish), add: (values, value: Value) => (values.push(value), values) };
}

/** Each distinct value with how often it comes, in the order in which they first do. */
export function tally(values: readonly Value[], type: SqlType): [Value, number][] {
  if (!values.some((value) => typeof value === "object" && value !== null)) {
    const counts = new Map<Value, number>();
    for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
    return [...counts];
  }
  const compare = nullsFirst(type);
  const runs: [first: number, count: number][] = [];
  for (const index of [...values.keys()].sort((a, b) => compare(values[a], values[b]))) {
    const last = runs.at(-1);
    if (last && compare(values[last[0]], values[index]) === 0) last[1]++;
    else runs.push([index, 1]);
  }
  return runs.sort((a, b) => a[0] - b[0]).map(([first, count]) => [values[first], count]);
}

/** The one key of a WITHIN GROUP clause, for a function of the sorted values. */
export function soleOrderKey({ name, withinGroup = [], distinct }: CallSite): SortKey {
  const refuse = (kind: string, reason: string): SparkError =>
    new SparkError(`INVALID_WITHIN_GROUP_EXPRESSION.${kind}`, `\`${name}\` ${reason}.`);
  if (withinGroup.length === 0) throw refuse("WITHIN_GROUP_MISSING", "needs WITHIN GROUP (ORDER BY …)");
  if (withinGroup.length > 1) throw refuse("WRONG_NUM_ORDERINGS", "takes one key in WITHIN GROUP");
  if (distinct) throw refuse("DISTINCT_UNSUPPORTED", "cannot take both DISTINCT and WITHIN GROUP");
  return withinGroup[0];
}

export const withinGroupText = (key: Expr, descending: boolean): string =>
  `WITHIN GROUP (ORDER BY ${textOf(key)}${descending ? " DESC" : ""})`;
