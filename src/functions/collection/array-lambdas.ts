import { columnRef, type Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { BOOLEAN, typeSql, type SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { widerTypeKeepingText, withNullableMembers } from "../../values/coercion.js";
import { unexpectedType } from "../bind-errors.js";
import { scalar } from "../define.js";
import { sameShape } from "../operators/comparison-operands.js";
import * as P from "../parameters.js";
import { arrayOf, elementOf, sameAs } from "../results.js";
import type { ScalarSpec } from "../specs.js";
import {
  conditionAt,
  elementSlot,
  indexedSlots,
  inputAt,
  lambda,
  lambdaAt,
  lambdaOver,
  VARIABLE_TEXT,
} from "./lambdas.js";
import { typedAs, type Filter, type Quantifier, type Reduction, type Transform, type ZipWith } from "./signatures.js";

/**
 * An array of what a lambda gives for each element. A second parameter gets the index, from 0.
 * @example
 * ```sql
 * SELECT transform(array(10, 20), (x, i) -> x + i) -- [10, 21]
 * ```
 */
export const transform = typedAs<Transform>(
  scalar({
    name: "transform",
    params: [P.array, lambda],
    returns: arrayOf(sameAs(1)),
    coerce(site, context) {
      const list = inputAt(site, 0, P.array, context);
      return [list, lambdaAt(site, 1, indexedSlots(list, site))];
    },
    run: (items, change) => items.map((item, index) => change(item, index)),
  }),
);

/**
 * The elements for which a lambda is true. A second parameter gets the index, from 0.
 * @example
 * ```sql
 * SELECT filter(array(3, 8, 5), x -> x > 4) -- [8, 5]
 * ```
 */
export const filter = typedAs<Filter>(
  scalar({
    name: "filter",
    params: [P.array, lambda],
    returns: arrayOf(elementOf(sameAs(0))),
    coerce(site, context) {
      const list = inputAt(site, 0, P.array, context);
      return [list, conditionAt(site, 1, indexedSlots(list, site), context)];
    },
    run: (items, keep) => items.filter((item, index) => keep(item, index)),
  }),
);

/** `decisive` is the answer for one element that settles the result. */
function quantifier(
  name: string,
  decisive: boolean,
): ScalarSpec<readonly [typeof P.array, typeof lambda], typeof BOOLEAN, "maybe", false> {
  return {
    name,
    params: [P.array, lambda],
    returns: BOOLEAN,
    nullable: "maybe",
    isNullable: (args) => args.some((arg) => arg.nullable),
    coerce(site, context) {
      const list = inputAt(site, 0, P.array, context);
      return [list, conditionAt(site, 1, [elementSlot(list)], context)];
    },
    run(items, test) {
      let result: boolean | null = !decisive;
      for (const item of items) {
        const answer = test(item);
        if (answer === decisive) return decisive;
        if (answer === null) result = null;
      }
      return result;
    },
  };
}

/**
 * Whether a lambda is true for some element. As with OR, the answer may be NULL.
 * @example
 * ```sql
 * SELECT exists(array(3, 8), x -> x > 4) -- true
 * ```
 */
export const exists = typedAs<Quantifier>(scalar(quantifier("exists", true)));

/**
 * Whether a lambda is true for every element. As with AND, the answer may be NULL.
 * @example
 * ```sql
 * SELECT forall(array(3, 8), x -> x > 4) -- false
 * ```
 */
export const forall = typedAs<Quantifier>(scalar(quantifier("forall", false)));

/**
 * An array of what a lambda gives for the elements that two arrays have at each position. The shorter gives NULLs.
 * @example
 * ```sql
 * SELECT zip_with(array(1, 2), array(10, 20), (a, b) -> a * b) -- [10, 40]
 * ```
 */
export const zipWith = typedAs<ZipWith>(
  scalar({
    name: "zip_with",
    params: [P.array, P.array, lambda],
    returns: arrayOf(sameAs(2)),
    coerce(site, context) {
      const lists = [0, 1].map((index) => inputAt(site, index, P.array, context));
      return [
        ...lists,
        lambdaAt(
          site,
          2,
          lists.map((list) => ({ ...elementSlot(list), nullable: true })),
        ),
      ];
    },
    run: (a, b, combine) =>
      Array.from({ length: Math.max(a.length, b.length) }, (_, i) => combine(a[i] ?? null, b[i] ?? null)),
  }),
);

function coerceReduction(site: CallSite, context: BindContext): Expr[] {
  const list = inputAt(site, 0, P.array, context);
  const zero = inputAt(site, 1, P.any, context);
  const mergeInto = (type: SqlType): Expr => lambdaAt(site, 2, [{ type, nullable: true }, elementSlot(list)]);
  let type = withNullableMembers(zero.type);
  // In TypeScript the first state 0 is as much a number as any sum.
  if (site.typed) type = widerTypeKeepingText(type, mergeInto(type).type, true) ?? type;
  const merge = mergeInto(type);
  const fits = sameShape(merge.type, type) || (site.typed && widerTypeKeepingText(merge.type, type, true));
  if (!fits) throw unexpectedType(site.name, 2, typeSql(type), merge);
  const state = [{ type, nullable: true }];
  const finish =
    site.args.length > 3
      ? lambdaAt(site, 3, state)
      : lambdaOver(state, ([last]) => ({ ...columnRef(last), text: VARIABLE_TEXT }));
  return [list, context.cast(zero, type), { ...merge, type, args: [context.cast(merge.args[0], type)] }, finish];
}

const reductionParams = [P.array, P.any, lambda, P.optional(lambda)] as const;

function reduction(name: string): ScalarSpec<typeof reductionParams, ReturnType<typeof sameAs>, "maybe", true> {
  return {
    name,
    params: reductionParams,
    returns: sameAs(3),
    nullable: "maybe",
    seesNulls: true,
    coerce: coerceReduction,
    run: (items, zero, merge, finish) =>
      items && finish!(items.reduce<Value>((state, item) => merge!(state, item), zero)),
  };
}

/**
 * Folds an array: from a first state, a lambda gives the next for each element. A further lambda may finish the last.
 * @example
 * ```sql
 * SELECT aggregate(array(1, 2, 3), 0, (sum, x) -> sum + x, sum -> sum * 2) -- 12
 * ```
 */
export const aggregate = typedAs<Reduction>(scalar(reduction("aggregate")));

/**
 * Folds an array, as `aggregate` does.
 * @example
 * ```sql
 * SELECT reduce(array('a', 'b'), '', (text, x) -> x || text) -- ba
 * ```
 */
export const reduce = typedAs<Reduction>(scalar(reduction("reduce")));
