import type { Decimal } from "../../types/decimal.js";
import { SparkError } from "../../types/errors.js";
import { assign } from "../emit.js";
import { textOf } from "../calls.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { byRewrite, sameAs, type Computed } from "../results.js";
import { type Calculation, type Division, typedAs } from "../signatures.js";
import type { ScalarSpec } from "../specs.js";
import { bindArithmetic } from "./arithmetic-binding.js";
import { arithmeticCode } from "./arithmetic-code.js";
import type { Operator } from "./arithmetic-types.js";
import { infixText, isTemporal } from "./operands.js";
import type { Expr } from "../../plan/expression.js";

/** Binding checks the two sides together. */
const operand = P.matching<never, number | bigint | Decimal>("ANY", () => true);
const params = [operand, operand] as const;

type Arithmetic = ScalarSpec<typeof params, Computed<unknown>, "maybe", false>;

function operator(name: Operator): Arithmetic {
  return {
    name,
    params,
    returns: byRewrite(),
    nullable: "maybe",
    rewrite: (args, context, site) => bindArithmetic(name, args, site, false, context),
    inline: arithmeticCode,
    text(args, site, _, bound) {
      if (site.name !== name || name === "pmod") return `${site.name}(${args.join(", ")})`;
      return name !== "div" && (site.args as Expr[]).some(isTemporal) ? textOf(bound) : infixText(name)(args);
    },
  };
}

function tolerant(name: string, symbol: Operator): Arithmetic {
  return {
    name,
    params,
    returns: byRewrite(),
    nullable: "maybe",
    rewrite: (args, context, site) => bindArithmetic(symbol, args, site, true, context),
  };
}

/**
 * Adds two numbers, or an interval to a date, timestamp or interval.
 * @example
 * ```sql
 * SELECT 1.25 + 2 -- 3.25
 * ```
 */
export const plus = scalar(operator("+"));

/**
 * Subtracts numbers, dates, timestamps or intervals.
 * @example
 * ```sql
 * SELECT 7 - 9 -- -2
 * ```
 */
export const minus = scalar(operator("-"));

/**
 * Multiplies two numbers, or an interval by a number.
 * @example
 * ```sql
 * SELECT 1.5 * 1.5 -- 2.25
 * ```
 */
export const times = scalar(operator("*"));

/**
 * Divides. The result is a double, unless an operand is a decimal or an interval.
 * @example
 * ```sql
 * SELECT 7 / 2 -- 3.5
 * ```
 */
export const dividedBy = scalar(operator("/"));

/**
 * The remainder of a division, with the sign of the dividend.
 * @example
 * ```sql
 * SELECT -7 % 3 -- -1
 * ```
 */
export const modulo = scalar({ ...operator("%"), aliases: ["mod"] });

/**
 * Divides and drops the fraction, giving a BIGINT.
 * @example
 * ```sql
 * SELECT 7 div 2 -- 3
 * ```
 */
export const div = scalar(operator("div"));

/**
 * The remainder of a division, never negative for a positive divisor.
 * @example
 * ```sql
 * SELECT pmod(-7, 3) -- 2
 * ```
 */
export const pmod = typedAs<Calculation<never>>(scalar(operator("pmod")));

/**
 * Adds, and gives NULL on overflow.
 * @example
 * ```sql
 * SELECT try_add(127Y, 1Y) -- NULL
 * ```
 */
export const tryAdd = typedAs<Calculation<null>>(scalar(tolerant("try_add", "+")));

/**
 * Subtracts, and gives NULL on overflow.
 * @example
 * ```sql
 * SELECT try_subtract(10, 4) -- 6
 * ```
 */
export const trySubtract = typedAs<Calculation<null>>(scalar(tolerant("try_subtract", "-")));

/**
 * Multiplies, and gives NULL on overflow.
 * @example
 * ```sql
 * SELECT try_multiply(100000, 100000) -- NULL
 * ```
 */
export const tryMultiply = typedAs<Calculation<null>>(scalar(tolerant("try_multiply", "*")));

/**
 * Divides, and gives NULL for a divisor of 0.
 * @example
 * ```sql
 * SELECT try_divide(5, 0) -- NULL
 * ```
 */
export const tryDivide = typedAs<Division>(scalar(tolerant("try_divide", "/")));

/**
 * The remainder of a division, or NULL for a divisor of 0.
 * @example
 * ```sql
 * SELECT try_mod(9, 4) -- 1
 * ```
 */
export const tryMod = typedAs<Calculation<null>>(scalar(tolerant("try_mod", "%")));

/** Its argument, or NULL where computing that fails. */
export const tryEval = scalar({
  name: "try_eval",
  internal: true,
  params: [P.any],
  returns: sameAs(0),
  nullable: "maybe",
  emit({ args, type }, emitter) {
    const result = emitter.result(type);
    emitter.branch("try", () => assign(result, emitter.emit(args[0]), emitter));
    emitter.writer.line(
      `catch (error) { if (!(error instanceof ${emitter.writer.constant(SparkError)})) throw error; }`,
    );
    return result;
  },
});
