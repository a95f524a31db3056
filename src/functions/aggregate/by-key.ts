import type { ColumnFunction } from "../../columns/column-function.js";
import type { AggregateCall, Expr } from "../../plan/expression.js";
import type { BindContext, CallSite, StateFold } from "../../plan/function-definition.js";
import { arrayType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { comparator } from "../../values/ordering.js";
import { typeMismatch } from "../bind-errors.js";
import { aggregate } from "../define.js";
import * as p from "../parameters.js";
import { sameAs } from "../results.js";

const MAX_BY_COUNT = 100_000;

type Best = [value: Value, key: Value];

/** The last of the rows that tie wins, as in Spark. */
function bestRowFold(compare: (a: Value, b: Value) => number, sign: number): StateFold<Best> {
  const offer = (best: Best, value: Value, key: Value): Best => {
    if (key === null || (best[1] !== null && sign * compare(key, best[1]) < 0)) return best;
    best[0] = value;
    best[1] = key;
    return best;
  };
  return {
    zero: () => [null, null],
    add: offer,
    merge: (best, later) => offer(best, ...later),
    finish: ([value]) => value,
  };
}

/** The state is the best rows so far, the best first. */
function bestRowsFold(compare: (a: Value, b: Value) => number, sign: number, count: number): StateFold<Value[][]> {
  const offer = (best: Value[][], value: Value, key: Value): Value[][] => {
    if (key === null) return best;
    let at = best.length;
    while (at > 0 && sign * compare(key, best[at - 1][1]) > 0) at--;
    if (at < count) best.splice(at, 0, [value, key]);
    if (best.length > count) best.pop();
    return best;
  };
  return {
    zero: () => [],
    add: offer,
    merge: (best, later) => later.reduce<Value[][]>((sofar, [value, key]) => offer(sofar, value, key), best),
    finish: (best) => (best.length === 0 ? null : best.map(([value]) => value)),
  };
}

function byKeyFold({ args, options }: AggregateCall, sign: number): StateFold & { seesNulls: true } {
  const compare = comparator(args[1].type);
  const fold = options === undefined ? bestRowFold(compare, sign) : bestRowsFold(compare, sign, options as number);
  return { ...fold, seesNulls: true };
}

function topCount(args: readonly Expr[], { evaluate }: BindContext, { name }: CallSite): number | undefined {
  if (args.length < 3) return undefined;
  const count = evaluate(args[2]) as number | null;
  if (count === null || count < 1 || count > MAX_BY_COUNT)
    throw typeMismatch("VALUE_OUT_OF_RANGE", name, `argument 3 must be from 1 to ${MAX_BY_COUNT}.`);
  return count;
}

const byKey = {
  params: [p.any, p.orderable, p.optional(p.constant(p.int))],
  returns: sameAs(0),
  nullable: "maybe",
  options: topCount,
  rewrite(args: readonly Expr[], context: BindContext, site: CallSite): Expr | undefined {
    if (args.length < 3) return undefined;
    const single = context.call(site.name, args[0], args[1]) as AggregateCall;
    return { ...single, type: arrayType(single.type), options: topCount(args, context, site) };
  },
} as const;

/** In TypeScript they take no count, since that changes the result's type. */
type OfOneRow = ColumnFunction<"aggregate", readonly [typeof p.any, typeof p.orderable], typeof byKey.returns, "maybe">;

/**
 * Gives the value in the row with the greatest key. In SQL, a third argument gives an array for that many rows.
 * @example
 * ```sql
 * SELECT max_by(name, age) FROM VALUES ('Ada', 36), ('Bo', 51) AS t(name, age) -- Bo
 * ```
 */
export const maxBy = aggregate({ name: "max_by", ...byKey, fold: (call) => byKeyFold(call, 1) }) as unknown as OfOneRow;

/**
 * Gives the value in the row with the least key. In SQL, a third argument gives an array for that many rows.
 * @example
 * ```sql
 * SELECT min_by(name, age) FROM VALUES ('Ada', 36), ('Bo', 51) AS t(name, age) -- Ada
 * ```
 */
export const minBy = aggregate({
  name: "min_by",
  ...byKey,
  fold: (call) => byKeyFold(call, -1),
}) as unknown as OfOneRow;
