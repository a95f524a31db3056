// Spark's other names for aggregates.
import { avg, first, last } from "./basic.js";
import { collectList, listagg } from "./collecting.js";
import { boolAnd, boolOr } from "./logic.js";
import { percentileApprox } from "./percentiles.js";
import { stddevSamp, varSamp } from "./statistics.js";

export {
  avg as mean,
  boolAnd as every,
  boolOr as some,
  collectList as arrayAgg,
  first as firstValue,
  last as lastValue,
  listagg as stringAgg,
  percentileApprox as approxPercentile,
  stddevSamp as std,
  stddevSamp as stddev,
  varSamp as variance,
};
