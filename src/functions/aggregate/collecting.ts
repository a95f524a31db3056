import { sameExpr } from "../../plan/equality.js";
import { type AggregateCall, type Direction, type Expr, literal } from "../../plan/expression.js";
import type { BindContext, CallSite, StateFold } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { arrayType, containsType, field, type ListType, LONG, NULL, STRING, structType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { comparator, directed } from "../../values/ordering.js";
import { plainArguments } from "../bind-arguments.js";
import { typeMismatch, wrongArgumentCount } from "../bind-errors.js";
import { isFoldable, isNullConstant, textOf } from "../calls.js";
import { aggregate } from "../define.js";
import * as p from "../parameters.js";
import { arrayOf, computed, elementOf, sameAs } from "../results.js";
import { listFold, soleOrderKey, tally, valuesFold, withinGroupText } from "./gathering.js";

const keepsNulls = (_args: readonly Expr[], _: BindContext, site: CallSite): boolean => site.ignoreNulls === false;
const hashable = p.matching<Value, unknown>(
  "a type without a MAP",
  (type) => !containsType(type, ({ kind }) => kind === "map"),
);
const collected = {
  returns: arrayOf(sameAs(0), false),
  nullable: "never",
  clauses: ["ignoreNulls"],
  options: keepsNulls,
} as const;

/** RESPECT NULLS lets nulls into the array, so its type must say so. */
function respectingNulls(
  [value]: readonly Expr[],
  context: BindContext,
  site: CallSite,
  name: string,
): Expr | undefined {
  if (site.ignoreNulls !== false) return undefined;
  return { ...(context.call(name, value) as AggregateCall), type: arrayType(value.type), options: true };
}

/**
 * Gathers the values that are not null into an array, in the order of the rows.
 * @example
 * ```sql
 * SELECT collect_list(x) FROM VALUES (3), (NULL), (1), (3) AS t(x) -- [3, 1, 3]
 * ```
 */
export const collectList = aggregate({
  name: "collect_list",
  aliases: ["array_agg"],
  params: [p.any],
  ...collected,
  rewrite: (args, context, site) => respectingNulls(args, context, site, "collect_list"),
  text: ([value]) => `collect_list(${value})`,
  fold: ({ options }) => ({ ...valuesFold((values) => [...values]), seesNulls: options === true }),
});

/** Repeats are dropped now and then, so that the state grows with the distinct values and not with the rows. */
function setFold(
  type: AggregateCall["type"],
  valuesOf: (arg: never) => readonly Value[],
): StateFold<{ values: Value[]; limit: number }> {
  const distinct = (values: readonly Value[]): Value[] =>
    tally(values, (type as ListType).element).map(([value]) => value);
  const grown = (state: { values: Value[]; limit: number }, added: readonly Value[]): typeof state => {
    for (const value of added) state.values.push(value);
    if (state.values.length <= state.limit) return state;
    const values = distinct(state.values);
    return { values, limit: 2 * values.length + 16 };
  };
  return {
    zero: () => ({ values: [], limit: 16 }),
    add: (state, arg) => grown(state, valuesOf(arg)),
    merge: (state, later) => grown(state, later.values),
    finish: ({ values }) => distinct(values),
  };
}

/**
 * Gathers the distinct values that are not null into an array.
 * @example
 * ```sql
 * SELECT collect_set(x) FROM VALUES (1), (NULL), (3), (1) AS t(x) -- [1, 3]
 * ```
 */
export const collectSet = aggregate({
  name: "collect_set",
  params: [hashable],
  ...collected,
  rewrite: (args, context, site) => respectingNulls(args, context, site, "collect_set"),
  fold: ({ type, options }) => ({ ...setFold(type, (value) => [value]), seesNulls: options === true }),
});

/**
 * Gathers the distinct elements of arrays, without nulls, into one array.
 * @example
 * ```sql
 * SELECT collect_union(x) FROM VALUES (array(1, 4)), (array(4, 5)) AS t(x) -- [1, 4, 5]
 * ```
 */
export const collectUnion = aggregate({
  name: "collect_union",
  params: [p.array],
  returns: arrayOf(elementOf(sameAs(0)), false),
  nullable: "never",
  fold: ({ type }) => setFold(type, (items: readonly Value[]) => items.filter((item) => item !== null)),
});

const text = p.matching<string, string>(
  "STRING or BINARY",
  ({ kind }) => kind === "string" || kind === "binary",
  STRING,
);

function listaggArguments(site: CallSite, context: BindContext): Expr[] {
  if (site.args.length < 1 || site.args.length > 2) throw wrongArgumentCount(site.name, "1 or 2", site.args.length);
  const [value, separator = literal(null, NULL)] = plainArguments(site);
  if (!isFoldable(separator))
    throw typeMismatch("NON_FOLDABLE_INPUT", site.name, `the separator "${textOf(separator)}" must be a constant.`);
  if (separator.type.kind !== "null" && (value.type.kind === "binary") !== (separator.type.kind === "binary")) {
    throw typeMismatch("DATA_DIFF_TYPES", site.name, "the values and the separator must both be text, or both binary.");
  }
  const keys = (site.withinGroup ?? []).map(({ expr }) => expr);
  if (site.distinct && keys.some((key) => !sameExpr(key, value))) {
    throw new SparkError(
      "INVALID_WITHIN_GROUP_EXPRESSION.MISMATCH_WITH_DISTINCT_INPUT",
      `With DISTINCT, \`${site.name}\` can be ordered only by its own argument.`,
    );
  }
  return [value, context.cast(separator, value.type.kind === "binary" ? value.type : STRING), ...keys];
}

/**
 * Joins the values that are not null into one string, with an optional separator. WITHIN GROUP orders them.
 * @example
 * ```sql
 * SELECT listagg(x, '+') WITHIN GROUP (ORDER BY x) FROM VALUES ('b'), (NULL), ('a') AS t(x) -- a+b
 * ```
 */
export const listagg = aggregate({
  name: "listagg",
  aliases: ["string_agg"],
  params: [text, p.optional(text), p.rest(p.orderable)],
  returns: computed<string>(([value]) => value.type),
  clauses: ["withinGroup"],
  coerce: listaggArguments,
  options: (_args, _, site): Direction[] =>
    (site.withinGroup ?? []).map(({ descending, nullsFirst }) => ({ descending, nullsFirst })),
  text([value, separator], { name, withinGroup = [] }) {
    const keys = withinGroup.map(
      ({ expr, descending, nullsFirst }) =>
        `${textOf(expr)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`,
    );
    if (keys.length === 0) return `${name}(${value}, ${separator})`;
    return `listagg(${value}, ${separator}) WITHIN GROUP (ORDER BY ${keys.join(", ")})`;
  },
  fold({ args, options, type }) {
    const compares = (options as Direction[]).map((direction, key) => directed(args[key + 2].type, direction));
    const order = (a: Value[], b: Value[]): number =>
      compares.reduce((sofar, compare, key) => sofar || compare(a[key + 2], b[key + 2]), 0);
    const join = (all: readonly Value[][]): Value => {
      const parts = all
        .filter(([value]) => value !== null)
        .sort(order)
        .flatMap(([value, separator], index) => (index > 0 && separator !== null ? [separator, value] : [value]));
      if (parts.length === 0) return null;
      return type.kind === "binary" ? new Uint8Array(Buffer.concat(parts as Uint8Array[])) : parts.join("");
    };
    return { ...listFold((...row: Value[]) => row, join), seesNulls: true };
  },
});

function checkModeArguments(args: readonly Expr[]): readonly Expr[] {
  const flag = args.at(1);
  if (!flag) return args;
  if (!isFoldable(flag))
    throw new SparkError("NON_FOLDABLE_ARGUMENT", "The second argument of `mode` must be a constant.");
  if (isNullConstant(flag)) throw typeMismatch("UNEXPECTED_NULL", "mode", "its second argument must not be NULL.");
  if (flag.type.kind === "boolean") return args;
  throw new SparkError(
    "UNEXPECTED_INPUT_TYPE",
    `The second argument of \`mode\` must be BOOLEAN, but is "${textOf(flag)}".`,
  );
}

/**
 * Gives the most frequent value. Among values that tie, it gives the least, unless WITHIN GROUP orders them downwards.
 * @example
 * ```sql
 * SELECT mode(x) FROM VALUES ('b'), ('a'), ('b') AS t(x) -- b
 * ```
 */
export const mode = aggregate({
  name: "mode",
  params: [p.optional(p.any), p.optional(p.constant(p.boolean))],
  returns: sameAs(0),
  clauses: ["withinGroup"],
  coerce(site) {
    if (site.args.length === 0) return [soleOrderKey(site).expr];
    if (!site.withinGroup?.length) return checkModeArguments(plainArguments(site));
    throw new SparkError(
      "INVALID_WITHIN_GROUP_EXPRESSION.WRONG_NUM_ORDERINGS",
      "`mode` takes an argument or WITHIN GROUP, not both.",
    );
  },
  options: (_args, _, site) => site.withinGroup?.[0]?.descending === true,
  text([value, isDeterministic], { withinGroup, args }) {
    const key = withinGroup?.[0];
    // Spark prints the order the wrong way round.
    return key || isDeterministic === "true"
      ? `mode() ${withinGroupText(key?.expr ?? (args[0] as Expr), !key?.descending)}`
      : `mode(${value})`;
  },
  fold({ type, options: prefersGreatest }) {
    const [compare, sign] = [comparator(type), prefersGreatest ? -1 : 1];
    return valuesFold(
      (values) => tally(values, type).sort((a, b) => b[1] - a[1] || sign * compare(a[0], b[0]))[0]?.[0] ?? null,
    );
  },
});

/**
 * Gives the most frequent values with their counts: five of them, or as many as the second argument says. The counts
 * are exact.
 * @example
 * ```sql
 * SELECT approx_top_k(x, 1) FROM VALUES ('b'), ('a'), ('b') AS t(x) -- [{b, 2}]
 * ```
 */
export const approxTopK = aggregate({
  name: "approx_top_k",
  params: [hashable, p.optional(p.constant(p.int), 5), p.optional(p.constant(p.int), 10_000)],
  returns: computed<{ item: unknown; count: number }[]>(([item]) =>
    arrayType(structType([field("item", item.type), field("count", LONG, false)]), false),
  ),
  nullable: "never",
  options([, count], { evaluate }) {
    if (!(Number(evaluate(count)) > 0))
      throw new SparkError("APPROX_TOP_K_NON_POSITIVE_ARG", "The number of values for `approx_top_k` must be above 0.");
    return evaluate(count);
  },
  fold: ({ args, options }) => ({
    ...valuesFold((values) =>
      tally(values, args[0].type)
        .sort((a, b) => b[1] - a[1])
        .slice(0, options as number),
    ),
    seesNulls: true,
  }),
});
