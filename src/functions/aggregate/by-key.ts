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

/** The state is the best rows so far, as (value, key), the best first. */
function byKeyFold({ args, options }: AggregateCall, sign: number): StateFold<Value[][]> & { seesNulls: true } {
  const [compare, count] = [comparator(args[1].type), (options as number | undefined) ?? 1];
  const offer = (best: Value[][], value: Value, key: Value): Value[][] => {
    if (key === null) return best;
    let at = best.length;
    // Of one row, the last of those that tie wins, as in Spark.
    while (at > 0 && sign * compare(key, best[at - 1][1]) >= (options === undefined ? 0 : Number.MIN_VALUE)) at--;
    if (at < count) best.splice(at, 0, [value, key]);
    if (best.length > count) best.pop();
    return best;
  };
  return {
    seesNulls: true,
    zero: () => [],
    add: offer,
    merge: (best, later) => later.reduce<Value[][]>((sofar, [value, key]) => offer(sofar, value, key), best),
    finish: (best) => (best.length === 0 ? null : options === undefined ? best[0][0] : best.map(([value]) => value)),
  };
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
