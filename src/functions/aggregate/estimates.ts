import type { StateFold } from "../../plan/function-definition.js";
import {
  arrayType,
  DOUBLE,
  field,
  isDatetime,
  isFloating,
  LONG,
  type SqlType,
  structType,
} from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { decimalToDouble, doubleToDecimal } from "../../values/decimal.js";
import { saturateLong } from "../../values/whole.js";
import { typeMismatch } from "../bind-errors.js";
import { aggregate } from "../define.js";
import * as p from "../parameters.js";
import { computed } from "../results.js";
import { distinctCountFold, indexBitsFor } from "./hyperloglog.js";
import { summable } from "./sums.js";

const DEFAULT_DEVIATION = 0.05;
const [LEAST_INDEX_BITS, MOST_INDEX_BITS] = [4, 27];

/**
 * Estimates the number of distinct values that are not null, in fixed memory. The second argument is the relative
 * standard deviation to allow, 0.05 by default.
 * @example
 * ```sql
 * SELECT approx_count_distinct(x) FROM VALUES (4), (4), (7), (NULL) AS t(x) -- 2
 * ```
 */
export const approxCountDistinct = aggregate({
  name: "approx_count_distinct",
  params: [p.any, p.optional(p.constant(p.double))],
  returns: LONG,
  nullable: "never",
  text: ([value]) => `approx_count_distinct(${value})`,
  options(args, { evaluate }) {
    const bits = indexBitsFor(args.length > 1 ? Number(evaluate(args[1])) : DEFAULT_DEVIATION);
    if (bits >= LEAST_INDEX_BITS && bits <= MOST_INDEX_BITS) return bits;
    throw typeMismatch("VALUE_OUT_OF_RANGE", "approx_count_distinct", "the deviation must be from 0.0001 to 0.39.");
  },
  fold: ({ args, options }) => distinctCountFold(args[0].type, options as number),
});

type Bin = [centre: number, height: number];

/** Ben-Haim and Tom-Tov's streaming histogram: where there is a bin too many, the two nearest become one. */
function histogramFold(type: SqlType, size: number): StateFold<Bin[]> {
  const add = (bins: Bin[], centre: number, height: number): Bin[] => {
    const at = bins.findLastIndex((bin) => bin[0] <= centre);
    if (bins[at]?.[0] === centre) bins[at][1] += height;
    else bins.splice(at + 1, 0, [centre, height]);
    if (bins.length <= size) return bins;
    const gaps = bins.slice(1).map((bin, index) => bin[0] - bins[index][0]);
    const nearest = Math.max(0, gaps.indexOf(Math.min(...gaps)));
    const [[a, ofA], [b, ofB]] = bins.slice(nearest, nearest + 2);
    bins.splice(nearest, 2, [a * (ofA / (ofA + ofB)) + (b / (ofA + ofB)) * ofB, ofA + ofB]);
    return bins;
  };
  const restored = (centre: number): Value => {
    if (isFloating(type)) return type.kind === "float" ? Math.fround(centre) : centre;
    return type.kind === "decimal" ? doubleToDecimal(centre, type.scale) : saturateLong(centre);
  };
  return {
    zero: () => [],
    add: (bins, value: Whole) =>
      add(bins, type.kind === "decimal" ? decimalToDouble(value, type.scale) : Number(value), 1),
    merge: (bins, later) => later.reduce((sofar, [centre, height]) => add(sofar, centre, height), bins),
    finish: (bins) => (bins.length === 0 ? null : bins.map(([centre, height]) => [restored(centre), height])),
  };
}

/**
 * Sums the values up in a number of bins of uneven widths, each a centre `x` and a height `y`.
 * @example
 * ```sql
 * SELECT histogram_numeric(x, 2) FROM VALUES (1), (3), (20) AS t(x) -- [{2, 2.0}, {20, 1.0}]
 * ```
 */
export const histogramNumeric = aggregate({
  name: "histogram_numeric",
  params: [{ ...summable, accepts: (type: SqlType) => summable.accepts(type) || isDatetime(type) }, p.constant(p.int)],
  returns: computed<{ x: unknown; y: number }[]>(([value]) =>
    arrayType(structType([field("x", value.type), field("y", DOUBLE)])),
  ),
  options([, bins], { evaluate }) {
    if (!(Number(evaluate(bins)) >= 2))
      throw typeMismatch("VALUE_OUT_OF_RANGE", "histogram_numeric", "it needs at least 2 bins.");
    return evaluate(bins);
  },
  fold: ({ args, options }) => histogramFold(args[0].type, options as number),
});
