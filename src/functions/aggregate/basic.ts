import { type Expr, literal } from "../../plan/expression.js";
import type { BindContext, CallSite, SlotFold, StateFold } from "../../plan/function-definition.js";
import { DOUBLE, INT, LONG } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { plainArguments } from "../bind-arguments.js";
import { aggregate } from "../define.js";
import * as p from "../parameters.js";
import { numberLike, sameAs } from "../results.js";
import { extremeFold } from "./extremes.js";
import { averageFold, meanOf, summable, sumFold, sumType } from "./sums.js";

const counter: SlotFold = {
  width: 1,
  add(slots, at) {
    slots[at]++;
  },
  merge(slots, at, other, from) {
    slots[at] += other[from];
  },
  finish: (slots, at) => slots[at],
};

/**
 * Counts the rows in which no argument is null. With no argument, as with `*`, it counts all rows.
 * @example
 * ```sql
 * SELECT count(*), count(x), count(DISTINCT x) FROM VALUES (4), (4), (NULL) AS t(x) -- 3 | 2 | 1
 * ```
 */
export const count = aggregate({
  name: "count",
  params: [p.rest(p.any)],
  returns: LONG,
  nullable: "never",
  coerce: (site) => (site.args.length > 0 ? plainArguments(site) : [literal(1, INT)]),
  fold: () => counter,
});

/**
 * Counts the rows in which a condition is true.
 * @example
 * ```sql
 * SELECT count_if(x > 1) FROM VALUES (1), (2), (3), (NULL) AS t(x) -- 2
 * ```
 */
export const countIf = aggregate({
  name: "count_if",
  params: [p.boolean],
  returns: LONG,
  nullable: "never",
  fold: () => ({ ...counter, add: (slots: Float64Array, at: number, holds: boolean) => void (holds && slots[at]++) }),
});

/** Spark adds up text, timestamps and untyped NULLs as doubles. */
const textAsDouble = (site: CallSite, context: BindContext): Expr[] =>
  plainArguments(site).map((arg) =>
    ["string", "null", "timestamp"].includes(arg.type.kind) ? context.cast(arg, DOUBLE) : arg,
  );

/**
 * Adds up numbers or intervals. Integers and decimals are added exactly.
 * @example
 * ```sql
 * SELECT sum(x) FROM VALUES (1.25), (2.50), (NULL) AS t(x) -- 3.75
 * ```
 */
export const sum = aggregate({
  name: "sum",
  params: [summable],
  returns: numberLike(0, sumType),
  coerce: textAsDouble,
  fold: (call) => sumFold(call, false),
});

/**
 * Like `sum`, but gives NULL where the total overflows.
 * @example
 * ```sql
 * SELECT try_sum(x) FROM VALUES (9223372036854775807), (2) AS t(x) -- NULL
 * ```
 */
export const trySum = aggregate({
  name: "try_sum",
  params: [summable],
  returns: numberLike(0, sumType),
  nullable: "maybe",
  coerce: textAsDouble,
  fold: (call) => sumFold(call, true),
});

/**
 * Gives the mean: a decimal for decimals, an interval for intervals, and otherwise a double.
 * @example
 * ```sql
 * SELECT avg(x) FROM VALUES (2), (5), (NULL) AS t(x) -- 3.5
 * ```
 */
export const avg = aggregate({
  name: "avg",
  aliases: ["mean"],
  params: [summable],
  returns: meanOf,
  coerce: textAsDouble,
  fold: (call) => averageFold(call, false),
});

/**
 * Like `avg`, but gives NULL where the total overflows.
 * @example
 * ```sql
 * SELECT try_avg(x) FROM VALUES (INTERVAL '2147483647' MONTH), (INTERVAL '9' MONTH) AS t(x) -- NULL
 * ```
 */
export const tryAvg = aggregate({
  name: "try_avg",
  params: [summable],
  returns: meanOf,
  nullable: "maybe",
  coerce: textAsDouble,
  fold: (call) => averageFold(call, true),
});

/**
 * Gives the least value.
 * @example
 * ```sql
 * SELECT min(x) FROM VALUES ('pear'), ('fig'), (NULL) AS t(x) -- fig
 * ```
 */
export const min = aggregate({
  name: "min",
  params: [p.orderable],
  returns: sameAs(0),
  fold: ({ type }) => extremeFold(type, -1),
});

/**
 * Gives the greatest value. NaN is greater than any number.
 * @example
 * ```sql
 * SELECT max(x) FROM VALUES (7), (12), (NULL) AS t(x) -- 12
 * ```
 */
export const max = aggregate({
  name: "max",
  params: [p.orderable],
  returns: sameAs(0),
  fold: ({ type }) => extremeFold(type, 1),
});

const skipsNulls = (args: readonly Expr[], _: BindContext, site: CallSite): boolean =>
  site.ignoreNulls ?? (args[1]?.kind === "literal" && args[1].value === true);

/** The state is undefined until there is a value, which may be null. */
function positional(keepsFirst: boolean, ignoresNulls: unknown): StateFold<Value | undefined> & { seesNulls: boolean } {
  const pick = (sofar: Value | undefined, next: Value | undefined): Value | undefined =>
    next === undefined || (keepsFirst && sofar !== undefined) ? sofar : next;
  return { seesNulls: !ignoresNulls, zero: () => undefined, add: pick, merge: pick, finish: (value) => value ?? null };
}

const byPosition = {
  params: [p.any, p.optional(p.constant(p.boolean))],
  returns: sameAs(0),
  clauses: ["ignoreNulls"],
  options: skipsNulls,
  text: ([value]: readonly string[], site: CallSite): string => `${site.name}(${value})`,
} as const;

/**
 * Gives the first value in the order of the rows, or with a second argument of true the first that is not null.
 * @example
 * ```sql
 * SELECT first(x), first(x, true) FROM VALUES (NULL), (8), (3) AS t(x) -- NULL | 8
 * ```
 */
export const first = aggregate({
  name: "first",
  aliases: ["first_value"],
  ...byPosition,
  fold: ({ options }) => positional(true, options),
});

/**
 * Gives the last value in the order of the rows, or with a second argument of true the last that is not null.
 * @example
 * ```sql
 * SELECT last(x), last(x, true) FROM VALUES (8), (3), (NULL) AS t(x) -- NULL | 3
 * ```
 */
export const last = aggregate({
  name: "last",
  aliases: ["last_value"],
  ...byPosition,
  fold: ({ options }) => positional(false, options),
});

/**
 * Gives some value of the group, or with a second argument of true one that is not null.
 * @example
 * ```sql
 * SELECT any_value(x, true) FROM VALUES (NULL), (6) AS t(x) -- 6
 * ```
 */
export const anyValue = aggregate({
  name: "any_value",
  ...byPosition,
  fold: ({ options }) => positional(true, options),
});
