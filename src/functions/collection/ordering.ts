import type { Call } from "../../plan/expression.js";
import { SparkError } from "../../types/errors.js";
import { isNumeric } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { comparator, nullsFirst } from "../../values/ordering.js";
import { add } from "../../values/whole.js";
import { XorShiftRandom } from "../../values/xorshift.js";
import { plainArguments } from "../bind-arguments.js";
import { quoteType, typeMismatch, unexpectedType } from "../bind-errors.js";
import { scalar } from "../define.js";
import { emitUnless } from "../emit.js";
import { seed, seedOf } from "../math/seeds.js";
import * as P from "../parameters.js";
import { arrayOf, elementOf, sameAs } from "../results.js";
import { comparableElements, elementType, type Items } from "./elements.js";
import { elementSlot, inputAt, lambda, lambdaAt, lambdaText, VARIABLE_TEXT } from "./lambdas.js";
import { typedAs, type ArraySort } from "./signatures.js";

const ownElements = arrayOf(elementOf(sameAs(0)));

function extremeOf(sign: number): (call: Call) => (items: Items) => Value {
  return ({ type }) => {
    const compare = comparator(type);
    return (items) =>
      items.reduce<Value>(
        (best, item) => (item !== null && (best === null || sign * compare(item, best) > 0) ? item : best),
        null,
      );
  };
}

const extreme = {
  params: [P.array],
  returns: elementOf(sameAs(0)),
  nullable: "maybe",
  options: comparableElements,
} as const;

/**
 * An array's greatest element, leaving out NULLs.
 * @example
 * ```sql
 * SELECT array_max(array(4, NULL, 9)) -- 9
 * ```
 */
export const arrayMax = scalar({ name: "array_max", ...extreme, prepare: extremeOf(1) });

/**
 * An array's least element, leaving out NULLs.
 * @example
 * ```sql
 * SELECT array_min(array(4, NULL, 9)) -- 4
 * ```
 */
export const arrayMin = scalar({ name: "array_min", ...extreme, prepare: extremeOf(-1) });

/**
 * An array in rising order with NULLs first or, given false, in falling order with NULLs last.
 * @example
 * ```sql
 * SELECT sort_array(array(2, NULL, 1), false) -- [2, 1, null]
 * ```
 */
export const sortArray = scalar({
  name: "sort_array",
  params: [P.array, P.optional(P.boolean, true)],
  returns: ownElements,
  coerce(site) {
    const args = plainArguments(site);
    if (args[1]?.type.kind === "string") throw unexpectedType(site.name, 1, "BOOLEAN", args[1]);
    return args;
  },
  options: comparableElements,
  prepare({ args }) {
    const compare = nullsFirst(elementType(args[0]));
    return (items, isRising) => items.toSorted(isRising ? compare : (a, b) => compare(b, a));
  },
});

/** The comparator that Spark shows in the column's name where none was written. */
const DEFAULT_ORDER =
  "(IF(((x IS NULL) AND (x IS NULL)), 0, (IF((x IS NULL), 1, (IF((x IS NULL), -1, (IF((x < x), -1, (IF((x > x), 1, 0))))))))))";

function checkedOrder(order: Value): number {
  if (order !== null) return Number(order);
  throw new SparkError(
    "COMPARATOR_RETURNS_NULL",
    "The lambda of `array_sort` gave NULL. It must give a negative, zero or positive INT.",
  );
}

/**
 * An array in rising order with NULLs last, or in the order of a lambda that compares two elements.
 * @example
 * ```sql
 * SELECT array_sort(array('ccc', 'a', 'bb'), (a, b) -> length(b) - length(a)) -- [ccc, bb, a]
 * ```
 */
export const arraySort = typedAs<ArraySort>(
  scalar({
    name: "array_sort",
    params: [P.array, P.optional(lambda)],
    returns: ownElements,
    coerce(site, context) {
      const list = inputAt(site, 0, P.array, context);
      if (site.args.length === 1) {
        comparableElements([list], context, site);
        return [list];
      }
      const compare = lambdaAt(site, 1, [elementSlot(list), elementSlot(list)]);
      if (compare.type.kind === "int" || (site.typed && isNumeric(compare.type))) return [list, compare];
      throw typeMismatch(
        "UNEXPECTED_RETURN_TYPE",
        site.name,
        `its lambda must give an INT, not ${quoteType(compare.type)}.`,
      );
    },
    text: ([list, compare = lambdaText(DEFAULT_ORDER.replaceAll("x", VARIABLE_TEXT), 2)]) =>
      `array_sort(${list}, ${compare})`,
    prepare({ args }) {
      const compare = comparator(elementType(args[0]));
      const nullsLast = (a: Value, b: Value): number =>
        a === null || b === null ? Number(a === null) - Number(b === null) : compare(a, b);
      return (items, given) => items.toSorted(given ? (a, b) => checkedOrder(given(a, b)) : nullsLast);
    },
  }),
);

/**
 * An array in a random order. A seed makes the order repeat, but not equal Spark's.
 * @example
 * ```sql
 * SELECT sort_array(shuffle(array(1, 2, 3))) -- [1, 2, 3]
 * ```
 */
export const shuffle = scalar({
  name: "shuffle",
  params: [P.array, seed],
  returns: ownElements,
  volatile: true,
  options: (args) => seedOf(args.slice(1)),
  emit({ args, type, options }, emitter) {
    let random: XorShiftRandom | undefined;
    const shuffled = (items: Items, partition: number): Items => {
      random ??= new XorShiftRandom(add(options as Whole, partition));
      const result = [...items];
      for (let last = result.length - 1; last > 0; last--) {
        const other = Math.floor(random.nextDouble() * (last + 1));
        [result[last], result[other]] = [result[other], result[last]];
      }
      return result;
    };
    const { value, isNull } = emitter.emit(args[0]);
    return emitUnless(
      isNull,
      type,
      false,
      emitter,
      () => `${emitter.writer.constant(shuffled)}(${value}, ${emitter.partition})`,
    );
  },
});
