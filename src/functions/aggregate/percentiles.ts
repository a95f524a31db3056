import type { AggregateCall, Expr } from "../../plan/expression.js";
import type { BindContext, CallSite, StateFold } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { arrayType, DAY_TIME, DOUBLE, isDatetime, LONG, type SqlType, YEAR_MONTH } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { decimalToDouble } from "../../values/decimal.js";
import { comparator } from "../../values/ordering.js";
import { truncate } from "../../values/whole.js";
import { plainArguments } from "../bind-arguments.js";
import { typeMismatch, wrongArgumentCount } from "../bind-errors.js";
import { aggregate } from "../define.js";
import * as p from "../parameters.js";
import { computed } from "../results.js";
import { type ApproximatePercentile, type Percentile, typedAs } from "../signatures.js";
import { listFold, soleOrderKey, valuesFold, withinGroupText } from "./gathering.js";
import { rankFinder } from "./selection.js";
import { summable } from "./sums.js";

interface Wanted {
  readonly shares: number | readonly number[];
  readonly descending?: boolean;
}

/** Sorted values, of which the nth may be asked for. */
interface Ranked {
  readonly count: number;
  at(rank: number): Whole;
}

const isDoubles = (type: SqlType): boolean => (type.kind === "array" ? type.element : type).kind === "double";
const shares = p.constant(
  p.matching<number, number | readonly number[]>("DOUBLE or ARRAY<DOUBLE>", isDoubles, DOUBLE, arrayType(DOUBLE)),
);

function wanted([, given]: readonly Expr[], { evaluate }: BindContext, { name, withinGroup }: CallSite): Wanted {
  const value = evaluate(given) as Wanted["shares"] | null;
  if ([value].flat().includes(null)) throw typeMismatch("UNEXPECTED_NULL", name, "the percentage must not be NULL.");
  if ([value!].flat().some((share) => !(share >= 0 && share <= 1)))
    throw typeMismatch("VALUE_OUT_OF_RANGE", name, "the percentage must be from 0 to 1.");
  return { shares: value!, descending: withinGroup?.[0]?.descending };
}

const forEachShare = ({ shares }: Wanted, valueAt: (share: number) => Value): Value =>
  typeof shares === "number" ? valueAt(shares) : shares.map(valueAt);
const likeShares = (type: SqlType, given: Expr | undefined): SqlType =>
  given?.type.kind === "array" ? arrayType(type, false) : type;

function interpolatedType([{ type }, given]: readonly Expr[]): SqlType {
  return likeShares(type.kind === "yearMonth" ? YEAR_MONTH : type.kind === "dayTime" ? DAY_TIME : DOUBLE, given);
}

function ranked(values: readonly Value[], type: SqlType, descending = false): Ranked {
  const sorted = values.some((value) => typeof value === "bigint") && (values.toSorted(comparator(type)) as Whole[]);
  const find = sorted ? (rank: number): Whole => sorted[rank] : rankFinder(values as number[]);
  return { count: values.length, at: (rank) => find(descending ? values.length - 1 - rank : rank) };
}

function weighted(rows: readonly (readonly [Whole, number])[], type: SqlType): Ranked {
  const compare = comparator(type);
  const sorted = rows.toSorted((a, b) => compare(a[0], b[0]));
  let count = 0;
  const ends = sorted.map(([, weight]) => (count += weight));
  return { count, at: (rank) => sorted[ends.findIndex((end) => end > rank)][0] };
}

function percentileOf({ count, at }: Ranked, type: SqlType, options: Wanted, isDiscrete: boolean): Value {
  if (count === 0) return null;
  const number = (rank: number): number =>
    type.kind === "decimal" ? decimalToDouble(at(rank), type.scale) : Number(at(rank));
  return forEachShare(options, (share) => {
    const place = isDiscrete ? Math.max(0, Math.ceil(share * count) - 1) : share * (count - 1);
    const [low, high] = [Math.floor(place), Math.ceil(place)];
    const value = at(low) === at(high) ? number(low) : (high - place) * number(low) + (place - low) * number(high);
    return type.kind === "yearMonth" || type.kind === "dayTime" ? truncate(value) : value;
  });
}

function exactFold({ args, options }: AggregateCall, isDiscrete = false): StateFold {
  const [{ type }, own] = [args[0], (options as Wanted | undefined) ?? { shares: 0.5 }];
  const weight = args.at(2);
  if (!weight || (weight.kind === "literal" && weight.value === 1))
    return valuesFold((values) => percentileOf(ranked(values, type, own.descending), type, own, isDiscrete));
  const row = (value: Whole, _: unknown, times: Whole): [Whole, number] => {
    if (times < 0)
      throw new SparkError(
        "NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION",
        `A frequency for \`percentile\` is ${times}, and must not be negative.`,
      );
    return [value, Number(times)];
  };
  return listFold(row, (rows) => percentileOf(weighted(rows, type), type, own, false));
}

/**
 * Gives the middle value, or the mean of the two in the middle.
 * @example
 * ```sql
 * SELECT median(x) FROM VALUES (1), (2), (4), (9) AS t(x) -- 3.0
 * ```
 */
export const median = aggregate({
  name: "median",
  params: [summable],
  returns: computed<number>(interpolatedType),
  fold: (call) => exactFold(call),
});

/**
 * Gives the exact percentile for a share from 0 to 1, or for each in an array, between two values if need be. The
 * third argument says how many times each value counts.
 * @example
 * ```sql
 * SELECT percentile(x, 0.25) FROM VALUES (0), (8) AS t(x) -- 2.0
 * ```
 */
export const percentile = typedAs<Percentile>(
  aggregate({
    name: "percentile",
    params: [summable, shares, p.optional(p.integral, 1)],
    returns: computed(interpolatedType),
    nullable: "maybe",
    options: wanted,
    fold: (call) => exactFold(call),
  }),
);

const withinGroup = {
  // The values are optional only so that `coerce` can say that WITHIN GROUP is missing.
  params: [summable, p.optional(shares)],
  returns: computed(interpolatedType),
  clauses: ["withinGroup"],
  options: wanted,
  coerce(site: CallSite): Expr[] {
    if (site.args.length !== 1) throw wrongArgumentCount(site.name, 1, site.args.length);
    return [soleOrderKey(site).expr, ...plainArguments(site)];
  },
  text: ([, share]: readonly string[], site: CallSite): string =>
    `${site.name}(${share}) ${withinGroupText(site.withinGroup![0].expr, site.withinGroup![0].descending)}`,
} as const;

/**
 * The standard's form of `percentile`.
 * @example
 * ```sql
 * SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY x) FROM VALUES (0), (8) AS t(x) -- 2.0
 * ```
 */
export const percentileCont = aggregate({ name: "percentile_cont", ...withinGroup, fold: (call) => exactFold(call) });

/**
 * Gives the first value at which the share of the values so far reaches the one given.
 * @example
 * ```sql
 * SELECT percentile_disc(0.75) WITHIN GROUP (ORDER BY x) FROM VALUES (0), (8) AS t(x) -- 8.0
 * ```
 */
export const percentileDisc = aggregate({
  name: "percentile_disc",
  ...withinGroup,
  fold: (call) => exactFold(call, true),
});

/**
 * Gives one of the values, at a share from 0 to 1 or at each in an array. It is exact, whatever accuracy is asked for.
 * @example
 * ```sql
 * SELECT percentile_approx(x, 0.5) FROM VALUES (1), (2), (4), (9) AS t(x) -- 2
 * ```
 */
export const percentileApprox = typedAs<ApproximatePercentile>(
  aggregate({
    name: "percentile_approx",
    aliases: ["approx_percentile"],
    params: [
      { ...summable, accepts: (type: SqlType) => summable.accepts(type) || isDatetime(type) },
      shares,
      p.optional(p.constant(p.matching<Whole, number>("INTEGRAL", p.integral.accepts, LONG)), 10_000),
    ],
    returns: computed(([value, given]) => likeShares(value.type, given)),
    options(args, context, site) {
      const accuracy = Number(context.evaluate(args[2]));
      if (!(accuracy > 0 && accuracy < 2 ** 31))
        throw typeMismatch("VALUE_OUT_OF_RANGE", site.name, "the accuracy must be a positive INT.");
      return wanted(args, context, site);
    },
    text: ([value, share, accuracy], { name }) => `${name}(${value}, ${share}, ${accuracy.replace(/L$/, "")})`,
    fold: ({ args: [{ type }], options }) =>
      valuesFold((values) => {
        const { count, at } = ranked(values, type);
        return count === 0
          ? null
          : forEachShare(options as Wanted, (share) => at(Math.max(0, Math.ceil(share * count) - 1)));
      }),
  }),
);
