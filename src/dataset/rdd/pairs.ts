// Steps over [key, value] pairs, and the set operations that group by the whole value. Keys compare by value.
import { UserCode } from "../../closures/user-code.js";
import type { Reducer, UserAggregate } from "../../plan/expression.js";
import { OBJECT } from "../../types/sql-type.js";
import type { Query } from "../query.js";
import { distinctKeys, groupsByKey, mapGroups, type SortedGroups } from "../steps/keyed-groups.js";
import { objectsQuery, overRows } from "../steps/objects.js";
import { invoke, objectColumn, type RowFunction } from "../steps/row-functions.js";
import { mapped, pairsOf, same, sortBy, zipWithIndex } from "./steps.js";

type Pair = readonly [unknown, unknown];
type Values = Iterable<unknown>;

export function keyOf(pair: Pair): unknown {
  if (!Array.isArray(pair) || pair.length !== 2) throw new TypeError("An element is not a [key, value] pair.");
  return pair[0];
}

export const valueOf = (pair: Pair): unknown => pair[1];

const KEY = new UserCode(keyOf, "the reading of keys");
const VALUE = new UserCode(valueOf, "the reading of values");

export interface Combiner<V, C> {
  readonly create: (value: V) => C;
  readonly add: (combined: C, value: V) => C;
  readonly merge: (a: C, b: C) => C;
}

/** The buffer is an array that is empty or holds the combined value, so that any value can be combined. */
function reducerOf({ create, add, merge }: Combiner<unknown, unknown>): Reducer {
  return {
    zero: () => [],
    reduce: (held: unknown[], value: unknown) => {
      held[0] = held.length === 0 ? create(value) : add(held[0], value);
      return held;
    },
    merge: (a: unknown[], b: unknown[]) => {
      if (b.length > 0) a[0] = a.length === 0 ? b[0] : merge(a[0], b[0]);
      return a;
    },
    finish: (held: unknown[]) => held[0],
  };
}

/** Combines within each partition first, so that only one value for each key is shuffled. */
export function combineByKey<V, C>(query: Query, combiner: Combiner<V, C>, method: string): Query {
  const aggregator = new UserCode(
    reducerOf(combiner as Combiner<unknown, unknown>),
    `the function given to ${method}()`,
  );
  const pairs = overRows(query, (row, { plan }) => {
    const combined: UserAggregate = {
      kind: "userAggregate",
      aggregator,
      args: [invoke(VALUE, [row])],
      type: OBJECT,
      nullable: true,
      distinct: false,
      filtered: false,
    };
    const output = [...objectColumn(), ...objectColumn()];
    return pairsOf({ kind: "aggregate", inputs: [plan], keys: [invoke(KEY, [row])], aggregates: [combined], output });
  });
  return objectsQuery(query.engine, pairs);
}

const byKey = (query: Query): SortedGroups => ({
  groups: { ...groupsByKey(query, keyOf, undefined), key: KEY, changes: [VALUE] },
  order: [],
});

const byValue = (query: Query): SortedGroups => ({ groups: groupsByKey(query, same, undefined), order: [] });

function grouped(sides: readonly SortedGroups[], expand: RowFunction, method: string): Query {
  return objectsQuery(sides[0].groups.query.engine, mapGroups(sides, expand, method, true));
}

export const groupByKey = (query: Query): Query =>
  grouped([byKey(query)], (key: unknown, values: Values) => [[key, [...values]]], "groupByKey");

export const cogroup = (queries: readonly Query[]): Query =>
  grouped(queries.map(byKey), (key: unknown, ...sides: Values[]) => [[key, sides.map((side) => [...side])]], "cogroup");

/** A side that is kept is paired with null where the other has no value. */
export function join(left: Query, right: Query, keepsLeft: boolean, keepsRight: boolean): Query {
  function* matches(key: unknown, lefts: Values, others: Values): Generator<unknown> {
    const rights = [...others];
    let hasLeft = false;
    for (const own of lefts) {
      hasLeft = true;
      for (const other of rights) yield [key, [own, other]];
      if (keepsLeft && rights.length === 0) yield [key, [own, null]];
    }
    if (keepsRight && !hasLeft) for (const other of rights) yield [key, [null, other]];
  }
  return grouped([byKey(left), byKey(right)], matches, "join");
}

function isEmpty(values: Values): boolean {
  for (const _ of values) return false;
  return true;
}

/** The pairs whose key the right side has, or those whose key it lacks. */
export function filterByKeys(left: Query, right: Query, isWanted: boolean): Query {
  function* kept(key: unknown, values: Values, others: Values): Generator<unknown> {
    if (isEmpty(others) !== isWanted) for (const value of values) yield [key, value];
  }
  return grouped([byKey(left), byKey(right)], kept, "subtractByKey");
}

export const distinct = (query: Query): Query => distinctKeys(byValue(query).groups);

export const subtract = (left: Query, right: Query): Query =>
  grouped(
    [left, right].map(byValue),
    (_: unknown, own: Values, others: Values) => (isEmpty(others) ? own : []),
    "subtract",
  );

export const intersection = (left: Query, right: Query): Query =>
  grouped(
    [left, right].map(byValue),
    (value: unknown, own: Values, others: Values) => (isEmpty(own) || isEmpty(others) ? [] : [value]),
    "intersection",
  );

/** Pairs by position, however the two are partitioned. */
export function zip(left: Query, right: Query): Query {
  const numbered = (query: Query): SortedGroups =>
    byKey(mapped(zipWithIndex(query), (pair: Pair) => [pair[1], pair[0]]));
  function atIndex(index: number, lefts: Values, rights: Values): unknown[] {
    const pair = [...lefts, ...rights];
    if (pair.length < 2) throw new RangeError("The two RDDs must have the same number of elements.");
    return [[index, pair]];
  }
  return mapped(sortBy(grouped([left, right].map(numbered), atIndex, "zip"), keyOf, true), valueOf);
}
