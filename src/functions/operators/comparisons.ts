import { anyNull } from "../../codegen/code-writer.js";
import type { Expr } from "../../plan/expression.js";
import { BOOLEAN } from "../../types/sql-type.js";
import { plainArguments } from "../bind-arguments.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import type { ScalarSpec } from "../specs.js";
import { comparisonCode, type Comparison } from "./comparison-code.js";
import { comparisonOperands } from "./comparison-operands.js";
import { once } from "./once.js";
import { infixText } from "./operands.js";

const params = [P.any, P.any] as const;

function comparison(name: Comparison): ScalarSpec<typeof params, typeof BOOLEAN, "ifAny", false> {
  return {
    name,
    params,
    returns: BOOLEAN,
    coerce: (site, context) => comparisonOperands(name, plainArguments(site), context),
    text: infixText(name),
    inline: (codes, { args }, writer) => comparisonCode(name, codes, args, writer),
  };
}

/**
 * Whether two values are equal. NaN equals NaN.
 * @example
 * ```sql
 * SELECT 2 = 2.0 -- true
 * ```
 */
export const equalTo = scalar({ ...comparison("="), aliases: ["=="] });

/**
 * Whether the first value comes before the second. Text is ordered by code point.
 * @example
 * ```sql
 * SELECT 'Z' < 'a' -- true
 * ```
 */
export const lessThan = scalar(comparison("<"));

/**
 * Whether the first value comes before the second, or equals it.
 * @example
 * ```sql
 * SELECT 3 <= 3 -- true
 * ```
 */
export const atMost = scalar(comparison("<="));

/**
 * Whether the first value comes after the second. NaN is above every number.
 * @example
 * ```sql
 * SELECT double('NaN') > 1e300 -- true
 * ```
 */
export const greaterThan = scalar(comparison(">"));

/**
 * Whether the first value comes after the second, or equals it.
 * @example
 * ```sql
 * SELECT DATE '2024-02-29' >= '2024-03-01' -- false
 * ```
 */
export const atLeast = scalar(comparison(">="));

/**
 * Whether two values differ.
 * @example
 * ```sql
 * SELECT 1 != 2 -- true
 * ```
 */
export const notEqualTo = scalar({
  name: "!=",
  aliases: ["<>"],
  params,
  returns: BOOLEAN,
  text: (args) => `(NOT ${infixText("=")(args)})`,
  rewrite: (args, context) => context.call("not", context.call("=", ...args)),
});

/**
 * Whether two values are equal, or both NULL. It is never NULL itself.
 * @example
 * ```sql
 * SELECT NULL <=> NULL -- true
 * ```
 */
export const nullSafeEqualTo = scalar({
  name: "<=>",
  params,
  returns: BOOLEAN,
  nullable: "never",
  coerce: (site, context) => comparisonOperands("<=>", plainArguments(site), context),
  text: infixText("<=>"),
  emit({ args }, emitter) {
    const [a, b] = args.map((arg) => emitter.emit(arg));
    const equal = comparisonCode("=", [a.value, b.value], args, emitter.writer);
    return {
      value: emitter.writer.variable(`${anyNull([a, b])} ? ${a.isNull} && ${b.isNull} : ${equal}`),
      isNull: "false",
    };
  },
});

/**
 * Whether two values are equal, or both NULL, as `<=>` tells.
 * @example
 * ```sql
 * SELECT equal_null(1, NULL) -- false
 * ```
 */
export const equalNull = scalar({
  name: "equal_null",
  params,
  returns: BOOLEAN,
  nullable: "never",
  rewrite: (args, context) => context.call("<=>", ...args),
});

/**
 * Whether a value lies between two others, both included.
 * @example
 * ```sql
 * SELECT 5 BETWEEN 1 AND 5 -- true
 * ```
 */
export const between = scalar({
  name: "between",
  params: [P.any, P.any, P.any],
  returns: BOOLEAN,
  nullable: "maybe",
  rewrite([value, low, high], context) {
    const test = (subject: Expr): Expr =>
      context.call("and", context.call(">=", subject, low), context.call("<=", subject, high));
    return once(value, test, context);
  },
});
