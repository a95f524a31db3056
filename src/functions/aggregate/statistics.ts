import { type Expr, literal } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { DOUBLE, LONG } from "../../types/sql-type.js";
import type { Decimal } from "../../types/decimal.js";
import { aggregate } from "../define.js";
import * as p from "../parameters.js";
import { byRewrite } from "../results.js";
import { pairFold, shapeFold, spreadFold } from "./moments.js";

const ofOne = { params: [p.double], returns: DOUBLE } as const;
const ofTwo = { params: [p.double, p.double], returns: DOUBLE } as const;
const ofNumbers = { params: [p.numeric, p.numeric] } as const;

/** The mean of one of two values, over the rows that have both. */
function pairedMean(value: Expr, other: Expr, { call }: BindContext): Expr {
  return call("avg", call("if", call("isnull", other), literal(null, value.type), value));
}

/**
 * Gives the variance of a sample, or NULL for a single value.
 * @example
 * ```sql
 * SELECT var_samp(x) FROM VALUES (2), (4), (6) AS t(x) -- 4.0
 * ```
 */
export const varSamp = aggregate({
  name: "var_samp",
  aliases: ["variance"],
  ...ofOne,
  nullable: "maybe",
  fold: () => spreadFold((count, squares) => (count === 1 ? null : squares / (count - 1))),
});

/**
 * Gives the variance of a whole population.
 * @example
 * ```sql
 * SELECT var_pop(x) FROM VALUES (1), (5) AS t(x) -- 4.0
 * ```
 */
export const varPop = aggregate({
  name: "var_pop",
  ...ofOne,
  fold: () => spreadFold((count, squares) => squares / count),
});

/**
 * Gives the standard deviation of a sample, or NULL for a single value.
 * @example
 * ```sql
 * SELECT stddev_samp(x) FROM VALUES (2), (4), (6) AS t(x) -- 2.0
 * ```
 */
export const stddevSamp = aggregate({
  name: "stddev_samp",
  aliases: ["stddev", "std"],
  ...ofOne,
  nullable: "maybe",
  fold: () => spreadFold((count, squares) => (count === 1 ? null : Math.sqrt(squares / (count - 1)))),
});

/**
 * Gives the standard deviation of a whole population.
 * @example
 * ```sql
 * SELECT stddev_pop(x) FROM VALUES (1), (5) AS t(x) -- 2.0
 * ```
 */
export const stddevPop = aggregate({
  name: "stddev_pop",
  ...ofOne,
  fold: () => spreadFold((count, squares) => Math.sqrt(squares / count)),
});

/**
 * Measures how lopsided the values are around their mean.
 * @example
 * ```sql
 * SELECT skewness(x) FROM VALUES (2), (4), (6) AS t(x) -- 0.0
 * ```
 */
export const skewness = aggregate({
  name: "skewness",
  ...ofOne,
  nullable: "maybe",
  fold: () => shapeFold((count, squares, cubes) => (Math.sqrt(count) * cubes) / Math.sqrt(squares ** 3)),
});

/**
 * Measures how heavy the tails are, with 0 for a normal distribution.
 * @example
 * ```sql
 * SELECT kurtosis(x) FROM VALUES (2), (4), (6) AS t(x) -- -1.5
 * ```
 */
export const kurtosis = aggregate({
  name: "kurtosis",
  ...ofOne,
  nullable: "maybe",
  fold: () => shapeFold((count, squares, _, fourths) => (count * fourths) / (squares * squares) - 3),
});

/**
 * Gives the covariance of a sample of pairs, or NULL for a single pair.
 * @example
 * ```sql
 * SELECT covar_samp(y, x) FROM VALUES (3, 1), (5, 2), (7, 3) AS t(y, x) -- 2.0
 * ```
 */
export const covarSamp = aggregate({
  name: "covar_samp",
  ...ofTwo,
  nullable: "maybe",
  fold: () => pairFold(({ count, xy }) => (count === 1 ? null : xy / (count - 1))),
});

/**
 * Gives the covariance of a whole population of pairs.
 * @example
 * ```sql
 * SELECT covar_pop(y, x) FROM VALUES (0, 1), (4, 3) AS t(y, x) -- 2.0
 * ```
 */
export const covarPop = aggregate({ name: "covar_pop", ...ofTwo, fold: () => pairFold(({ count, xy }) => xy / count) });

/**
 * Gives Pearson's correlation of pairs, from -1 to 1.
 * @example
 * ```sql
 * SELECT corr(y, x) FROM VALUES (3, 1), (5, 2), (7, 3) AS t(y, x) -- 1.0
 * ```
 */
export const corr = aggregate({
  name: "corr",
  ...ofTwo,
  nullable: "maybe",
  fold: () => pairFold(({ xy, xx, yy }) => (xx * yy === 0 ? null : xy / Math.sqrt(xx * yy))),
});

/**
 * Counts the pairs in which neither value is null.
 * @example
 * ```sql
 * SELECT regr_count(y, x) FROM VALUES (3, 1), (NULL, 2) AS t(y, x) -- 1
 * ```
 */
export const regrCount = aggregate({
  name: "regr_count",
  ...ofNumbers,
  returns: LONG,
  nullable: "never",
  rewrite: (args, { call }) => call("count", ...args),
});

/**
 * Gives the mean of x over the pairs (y, x).
 * @example
 * ```sql
 * SELECT regr_avgx(y, x) FROM VALUES (3, 1), (5, 2), (7, 3) AS t(y, x) -- 2.0
 * ```
 */
export const regrAvgx = aggregate({
  name: "regr_avgx",
  ...ofNumbers,
  returns: byRewrite<number | Decimal>(),
  rewrite: ([y, x], context) => pairedMean(x, y, context),
});

/**
 * Gives the mean of y over the pairs (y, x).
 * @example
 * ```sql
 * SELECT regr_avgy(y, x) FROM VALUES (3, 1), (5, 2), (7, 3) AS t(y, x) -- 5.0
 * ```
 */
export const regrAvgy = aggregate({
  name: "regr_avgy",
  ...ofNumbers,
  returns: byRewrite<number | Decimal>(),
  rewrite: ([y, x], context) => pairedMean(y, x, context),
});

/**
 * Gives the sum of x's squared deviations over the pairs (y, x).
 * @example
 * ```sql
 * SELECT regr_sxx(y, x) FROM VALUES (3, 1), (5, 2), (7, 3) AS t(y, x) -- 2.0
 * ```
 */
export const regrSxx = aggregate({ name: "regr_sxx", ...ofTwo, fold: () => pairFold(({ xx }) => xx) });

/**
 * Gives the sum of y's squared deviations over the pairs (y, x).
 * @example
 * ```sql
 * SELECT regr_syy(y, x) FROM VALUES (3, 1), (5, 2), (7, 3) AS t(y, x) -- 8.0
 * ```
 */
export const regrSyy = aggregate({ name: "regr_syy", ...ofTwo, fold: () => pairFold(({ yy }) => yy) });

/**
 * Gives the sum of the products of the deviations over the pairs (y, x).
 * @example
 * ```sql
 * SELECT regr_sxy(y, x) FROM VALUES (3, 1), (5, 2), (7, 3) AS t(y, x) -- 4.0
 * ```
 */
export const regrSxy = aggregate({ name: "regr_sxy", ...ofTwo, fold: () => pairFold(({ xy }) => xy) });

/**
 * Gives the slope of the least-squares line of y on x.
 * @example
 * ```sql
 * SELECT regr_slope(y, x) FROM VALUES (3, 1), (5, 2), (7, 3) AS t(y, x) -- 2.0
 * ```
 */
export const regrSlope = aggregate({
  name: "regr_slope",
  ...ofTwo,
  nullable: "maybe",
  fold: () => pairFold(({ xy, xx }) => (xx === 0 ? null : xy / xx)),
});

/**
 * Gives the value at x = 0 of the least-squares line of y on x.
 * @example
 * ```sql
 * SELECT regr_intercept(y, x) FROM VALUES (3, 1), (5, 2), (7, 3) AS t(y, x) -- 1.0
 * ```
 */
export const regrIntercept = aggregate({
  name: "regr_intercept",
  ...ofTwo,
  nullable: "maybe",
  fold: () => pairFold(({ xy, xx, meanX, meanY }) => (xx === 0 ? null : meanY - (xy / xx) * meanX)),
});

/**
 * Gives the share of y's variance that the least-squares line on x explains.
 * @example
 * ```sql
 * SELECT regr_r2(y, x) FROM VALUES (3, 1), (5, 2), (7, 3) AS t(y, x) -- 1.0
 * ```
 */
export const regrR2 = aggregate({
  name: "regr_r2",
  ...ofTwo,
  nullable: "maybe",
  fold: () => pairFold(({ xy, xx, yy }) => (xx === 0 ? null : yy === 0 ? 1 : (xy * xy) / (xx * yy))),
});
