import type { ShiftFunction } from "../../columns/signatures.js";
import { type Call, type Expr, literal } from "../../plan/expression.js";
import type { BindContext, CallSite, WindowPartition } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { typeSql, DOUBLE, INT, isFloating, NULL } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { canCast } from "../../values/cast-rules.js";
import { subtract } from "../../values/whole.js";
import { plainArguments } from "../bind-arguments.js";
import { unexpectedType, typeMismatch } from "../bind-errors.js";
import { windowFunction } from "../define.js";
import * as p from "../parameters.js";
import { numberLike, sameAs } from "../results.js";

/** Spark lets the ranking functions take arguments, and ignores them. */
const ranking = {
  params: [p.rest(p.any)],
  nullable: "never",
  coerce: (): Expr[] => [],
  text: (_: readonly string[], site: CallSite): string => `${site.name.toUpperCase()}()`,
} as const;

function positive(
  name: string,
  index: number,
): (args: readonly Expr[], context: BindContext, site: CallSite) => boolean {
  return (args, _, site) => {
    const arg = args.at(index);
    if (arg?.kind === "literal" && !(Number(arg.value) > 0))
      throw typeMismatch(
        "VALUE_OUT_OF_RANGE",
        name,
        `argument ${index + 1} must be above 0, but is ${String(arg.value)}.`,
      );
    return site.ignoreNulls === true;
  };
}

/**
 * Numbers the rows of each partition from 1.
 * @example
 * ```sql
 * SELECT row_number() OVER (ORDER BY x) FROM VALUES (5), (5), (9) AS t(x) ORDER BY 1 -- 1 ; 2 ; 3
 * ```
 */
export const rowNumber = windowFunction({
  name: "row_number",
  params: [],
  returns: INT,
  nullable: "never",
  evaluator: () => () => (row) => row + 1,
});

/**
 * Gives a row's place in its partition. Rows that tie share a place, and leave a gap after it.
 * @example
 * ```sql
 * SELECT rank() OVER (ORDER BY x) FROM VALUES (5), (5), (9) AS t(x) ORDER BY 1 -- 1 ; 1 ; 3
 * ```
 */
export const rank = windowFunction({
  name: "rank",
  ...ranking,
  returns: INT,
  evaluator: () => (rows) => (row) => rows.peersStart(row) + 1,
});

/**
 * Like `rank`, with no gap after a tie.
 * @example
 * ```sql
 * SELECT dense_rank() OVER (ORDER BY x) FROM VALUES (5), (5), (9) AS t(x) ORDER BY 1 -- 1 ; 1 ; 2
 * ```
 */
export const denseRank = windowFunction({
  name: "dense_rank",
  ...ranking,
  returns: INT,
  evaluator: () => (rows) => {
    let place = 0;
    return (row) => (rows.peersStart(row) === row ? ++place : place);
  },
});

/**
 * Gives the share of the other rows that come before this one, from 0 to 1.
 * @example
 * ```sql
 * SELECT percent_rank() OVER (ORDER BY x) FROM VALUES (5), (7), (9) AS t(x) ORDER BY 1 -- 0.0 ; 0.5 ; 1.0
 * ```
 */
export const percentRank = windowFunction({
  name: "percent_rank",
  ...ranking,
  returns: DOUBLE,
  evaluator: () => (rows) => (row) => rows.peersStart(row) / Math.max(1, rows.size - 1),
});

/**
 * Gives the share of the rows that come before this one or tie with it.
 * @example
 * ```sql
 * SELECT cume_dist() OVER (ORDER BY x) FROM VALUES (5), (9) AS t(x) ORDER BY 1 -- 0.5 ; 1.0
 * ```
 */
export const cumeDist = windowFunction({
  name: "cume_dist",
  params: [],
  returns: DOUBLE,
  nullable: "never",
  evaluator: () => (rows) => (row) => rows.peersEnd(row) / rows.size,
});

/**
 * Deals the rows out in order to buckets numbered from 1. The first buckets take the rows that are left over.
 * @example
 * ```sql
 * SELECT ntile(2) OVER (ORDER BY x) FROM VALUES (5), (7), (9) AS t(x) ORDER BY 1 -- 1 ; 1 ; 2
 * ```
 */
export const ntile = windowFunction({
  name: "ntile",
  params: [p.optional(p.constant({ ...p.int, fallbacks: [] }))],
  returns: INT,
  nullable: "never",
  coerce: (site) => (site.args.length > 0 ? plainArguments(site) : [literal(1, INT)]),
  options: positive("ntile", 0),
  evaluator: () => (rows) => {
    const buckets = rows.arg(0, 0) as number;
    const [size, larger] = [Math.floor(rows.size / buckets), rows.size % buckets];
    return (row) => 1 + Math.floor(row < larger * (size + 1) ? row / (size + 1) : (row - larger) / size);
  },
});

/** The rows whose first argument is not null, and for each row how many of them come before it. */
function presentRows(rows: WindowPartition): { present: number[]; before: number[] } {
  const [present, before] = [[] as number[], [0]];
  for (let row = 0; row < rows.size; row++) before.push(rows.arg(0, row) === null ? present.length : present.push(row));
  return { present, before };
}

function shifted(direction: number): (call: Call) => (rows: WindowPartition) => (row: number) => Value {
  return ({ options: ignoresNulls }) =>
    (rows) => {
      const offset = direction * (rows.arg(1, 0) as number);
      if (!ignoresNulls || offset === 0)
        return (row) => (row + offset >= 0 && row + offset < rows.size ? rows.arg(0, row + offset) : rows.arg(2, row));
      const { present, before } = presentRows(rows);
      return (row) => {
        const found = present[offset > 0 ? before[row + 1] + offset - 1 : before[row] + offset];
        return found === undefined ? rows.arg(2, row) : rows.arg(0, found);
      };
    };
}

const shifting = {
  params: [p.common(p.any), p.optional(p.constant(p.int)), p.optional(p.common(p.any))],
  returns: sameAs(0),
  nullable: "maybe",
  clauses: ["ignoreNulls"],
  coerce(site: CallSite, context: BindContext): Expr[] {
    const [value, offset = literal(1, INT), fallback = literal(null, NULL)] = plainArguments(site);
    if (value.type.kind === "null") return [value, offset, fallback];
    if (!canCast(fallback.type, value.type, context.settings.ansi))
      throw unexpectedType(site.name, 2, typeSql(value.type), fallback);
    return [value, offset, context.cast(fallback, value.type)];
  },
  options: (_args: readonly Expr[], _: BindContext, site: CallSite): boolean => site.ignoreNulls === true,
} as const;

/**
 * Gives the value of an earlier row: one row back, or as many as the second argument says. The third is the default.
 * @example
 * ```sql
 * SELECT x, lag(x, 1, 0) OVER (ORDER BY x) FROM VALUES (5), (9) AS t(x) ORDER BY 1 -- 5 | 0 ; 9 | 5
 * ```
 */
export const lag = windowFunction({ name: "lag", ...shifting, evaluator: shifted(-1) }) as unknown as ShiftFunction;

/**
 * Gives the value of a later row: one row on, or as many as the second argument says. The third is the default.
 * @example
 * ```sql
 * SELECT x, lead(x) OVER (ORDER BY x) FROM VALUES (5), (9) AS t(x) ORDER BY 1 -- 5 | 9 ; 9 | NULL
 * ```
 */
export const lead = windowFunction({ name: "lead", ...shifting, evaluator: shifted(1) }) as unknown as ShiftFunction;

/**
 * Gives the value of the frame's nth row, counted from 1.
 * @example
 * ```sql
 * SELECT x, nth_value(x, 2) OVER (ORDER BY x) FROM VALUES (5), (7), (9) AS t(x) ORDER BY 1 -- 5 | NULL ; 7 | 7 ; 9 | 7
 * ```
 */
export const nthValue = windowFunction({
  name: "nth_value",
  params: [p.any, p.constant(p.int)],
  returns: sameAs(0),
  nullable: "maybe",
  framed: true,
  clauses: ["ignoreNulls"],
  options: positive("nth_value", 1),
  text: (args, site) => `nth_value(${args.join(", ")})${site.ignoreNulls ? " ignore nulls" : ""}`,
  evaluator:
    ({ options: ignoresNulls }) =>
    (rows) => {
      const skip = (rows.arg(1, 0) as number) - 1;
      const index = ignoresNulls ? presentRows(rows) : undefined;
      return (row) => {
        const found = index ? index.present[index.before[rows.frameStart(row)] + skip] : rows.frameStart(row) + skip;
        return found < rows.frameEnd(row) ? rows.arg(0, found) : null;
      };
    },
});

/**
 * Gives how far a counter has risen since its last reading. It is NULL where the counter was reset: it fell, or the
 * start time in the second argument moved on.
 * @example
 * ```sql
 * SELECT t, counter_diff(c) OVER (ORDER BY t) FROM VALUES (1, 10), (2, 25), (3, 4) AS v(t, c) ORDER BY 1 -- 1 | NULL ; 2 | 15 ; 3 | NULL
 * ```
 */
export const counterDiff = windowFunction({
  name: "counter_diff",
  params: [p.numeric, p.optional(p.anyTimestamp)],
  returns: numberLike(0),
  nullable: "maybe",
  evaluator:
    ({ args, type }) =>
    (rows) => {
      let previous = -1;
      return (row) => {
        const reading = rows.arg(0, row) as Whole | null;
        if (reading === null) return null;
        if (reading < 0)
          throw new SparkError("COUNTER_DIFF_NEGATIVE_COUNTER_VALUE", "A counter's value must not be negative.");
        const before = previous;
        previous = row;
        if (before < 0 || reading < (rows.arg(0, before) as Whole)) return null;
        if (
          args.length > 1 &&
          rows.arg(1, row) !== rows.arg(1, before) &&
          rows.arg(1, row) !== null &&
          rows.arg(1, before) !== null
        )
          return null;
        const earlier = rows.arg(0, before) as Whole;
        const rise = isFloating(type) ? Number(reading) - Number(earlier) : subtract(reading, earlier);
        return type.kind === "float" ? Math.fround(rise as number) : rise;
      };
    },
});
