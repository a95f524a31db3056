// Functions that test for, replace or give NULL and NaN.
import { literal, type Expr } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { BOOLEAN, DOUBLE, FLOAT, INT } from "../../types/sql-type.js";
import { plainArguments } from "../bind-arguments.js";
import { scalar } from "../define.js";
import { assign } from "../emit.js";
import * as P from "../parameters.js";
import { commonType, computed, numberLike, sameAs } from "../results.js";
import { once } from "./once.js";
import { emitSteps } from "./steps.js";

const alternative = P.common(P.any);
const floating = P.ofTypes<number, number>(DOUBLE, FLOAT);

/**
 * Whether a value is NULL.
 * @example
 * ```sql
 * SELECT isnull(NULL) -- true
 * ```
 */
export const isnull = scalar({
  name: "isnull",
  params: [P.any],
  returns: BOOLEAN,
  nullable: "never",
  text: ([value]) => `(${value} IS NULL)`,
  emit: ({ args }, emitter) => ({ value: emitter.emit(args[0]).isNull, isNull: "false" }),
});

/**
 * Whether a value is anything but NULL.
 * @example
 * ```sql
 * SELECT isnotnull('') -- true
 * ```
 */
export const isnotnull = scalar({
  name: "isnotnull",
  params: [P.any],
  returns: BOOLEAN,
  nullable: "never",
  text: ([value]) => `(${value} IS NOT NULL)`,
  emit: ({ args }, emitter) => ({
    value: emitter.writer.variable(`!${emitter.emit(args[0]).isNull}`),
    isNull: "false",
  }),
});

/**
 * Whether a number is NaN. NULL is not.
 * @example
 * ```sql
 * SELECT isnan(sqrt(-1)) -- true
 * ```
 */
export const isnan = scalar({
  name: "isnan",
  params: [floating],
  returns: BOOLEAN,
  nullable: "never",
  emit({ args }, emitter) {
    const { value, isNull } = emitter.emit(args[0]);
    return { value: emitter.writer.variable(`!${isNull} && ${value} !== ${value}`), isNull: "false" };
  },
});

/**
 * The first argument that is not NULL. Those after it are not evaluated.
 * @example
 * ```sql
 * SELECT coalesce(NULL, 4, 5) -- 4
 * ```
 */
export const coalesce = scalar({
  name: "coalesce",
  params: [alternative, P.rest(alternative)],
  returns: commonType,
  nullable: "ifAll",
  emit({ args, type, nullable }, emitter) {
    const result = emitter.result(type);
    emitSteps(args, emitter, (code, stop) => {
      assign(result, code, emitter);
      emitter.writer.line(`if (!${code.isNull}) ${stop}`);
    });
    return nullable ? result : { value: result.value, isNull: "false" };
  },
});

const firstOfTwo = {
  params: [alternative, alternative],
  returns: commonType,
  nullable: "ifAll",
  rewrite: (args: readonly Expr[], context: BindContext): Expr => context.call("coalesce", ...args),
} as const;

/**
 * The first argument, or the second if the first is NULL.
 * @example
 * ```sql
 * SELECT nvl(NULL, 'none') -- none
 * ```
 */
export const nvl = scalar({ name: "nvl", ...firstOfTwo });

/**
 * The first argument, or the second if the first is NULL, as `nvl` gives.
 * @example
 * ```sql
 * SELECT ifnull(3, 0) -- 3
 * ```
 */
export const ifnull = scalar({ name: "ifnull", ...firstOfTwo });

/**
 * The second argument if the first is not NULL, and else the third.
 * @example
 * ```sql
 * SELECT nvl2('x', 'set', 'unset') -- set
 * ```
 */
export const nvl2 = scalar({
  name: "nvl2",
  params: [P.any, alternative, alternative],
  returns: commonType,
  nullable: "maybe",
  rewrite: ([test, ...values], context) => context.call("when", context.call("isnotnull", test), ...values),
});

function nullWhereEqual(value: Expr, other: Expr, context: BindContext): Expr {
  return once(
    value,
    (own) => context.call("when", context.call("=", own, other), literal(null, own.type), own),
    context,
  );
}

/**
 * NULL if the two arguments are equal, and else the first.
 * @example
 * ```sql
 * SELECT nullif('n/a', 'n/a') -- NULL
 * ```
 */
export const nullif = scalar({
  name: "nullif",
  params: [P.any, P.any],
  returns: sameAs(0),
  nullable: "maybe",
  rewrite: ([value, other], context) => nullWhereEqual(value, other, context),
});

const ZERO = literal(0, INT);
const anyNumber = { ...P.numeric, accepts: P.any.accepts };

/**
 * NULL for 0, and else the number.
 * @example
 * ```sql
 * SELECT nullifzero(0.0) -- NULL
 * ```
 */
export const nullifzero = scalar({
  name: "nullifzero",
  params: [anyNumber],
  returns: sameAs(0),
  nullable: "maybe",
  rewrite: ([value], context) => nullWhereEqual(value, ZERO, context),
});

/**
 * 0 for NULL, and else the number.
 * @example
 * ```sql
 * SELECT zeroifnull(NULL) -- 0
 * ```
 */
export const zeroifnull = scalar({
  name: "zeroifnull",
  params: [anyNumber],
  returns: numberLike(0),
  nullable: "never",
  rewrite: ([value], context) => context.call("coalesce", value, ZERO),
});

/**
 * The first argument, or the second if the first is NaN.
 * @example
 * ```sql
 * SELECT nanvl(sqrt(-1), 0) -- 0.0
 * ```
 */
export const nanvl = scalar({
  name: "nanvl",
  params: [floating, floating],
  returns: computed<number>(([value]) => value.type),
  coerce(site, context) {
    const args = plainArguments(site);
    return args.every(({ type }) => type.kind === "float")
      ? args
      : args.map((arg) => (arg.type.kind === "float" ? context.cast(arg, DOUBLE) : arg));
  },
  rewrite: ([value, other], context) =>
    once(value, (own) => context.call("when", context.call("isnan", own), other, own), context),
});
