import { DOUBLE, LONG } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { multiply } from "../../values/whole.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import type { ScalarSpec } from "../specs.js";
import { realFunction, upperCaseText } from "./real-function.js";

/** A logarithm, which is NULL at and below `limit`. */
function logarithm(
  name: string,
  of: (x: number) => number,
  limit = 0,
): ScalarSpec<readonly [typeof P.double], typeof DOUBLE, "maybe", false> {
  return { ...realFunction(name, of), nullable: "maybe", run: (x) => (x <= limit ? null : of(x)) };
}

/**
 * The base of natural logarithms.
 * @example
 * ```sql
 * SELECT ln(e()) -- 1.0
 * ```
 */
export const e = scalar({ name: "e", params: [], returns: DOUBLE, text: upperCaseText, run: () => Math.E });

/**
 * The square root. Below 0 it is NaN.
 * @example
 * ```sql
 * SELECT sqrt(81) -- 9.0
 * ```
 */
export const sqrt = scalar(realFunction("sqrt", Math.sqrt));

/**
 * The cube root.
 * @example
 * ```sql
 * SELECT cbrt(-8) -- -2.0
 * ```
 */
export const cbrt = scalar(realFunction("cbrt", Math.cbrt));

/**
 * e to a power.
 * @example
 * ```sql
 * SELECT round(exp(2), 3) -- 7.389
 * ```
 */
export const exp = scalar(realFunction("exp", Math.exp));

/**
 * e to a power, less 1, with no loss of digits near 0.
 * @example
 * ```sql
 * SELECT expm1(1e-20) -- 1.0E-20
 * ```
 */
export const expm1 = scalar(realFunction("expm1", Math.expm1));

const raising = { params: [P.double, P.double], returns: DOUBLE, run: Math.pow } as const;

/**
 * The first number to the power of the second.
 * @example
 * ```sql
 * SELECT pow(2, 10) -- 1024.0
 * ```
 */
export const pow = scalar({ name: "pow", ...raising });

/**
 * The first number to the power of the second, as `pow` gives.
 * @example
 * ```sql
 * SELECT power(9, 0.5) -- 3.0
 * ```
 */
export const power = scalar({ name: "power", ...raising, text: upperCaseText });

/**
 * The natural logarithm, or NULL for a number that is not positive.
 * @example
 * ```sql
 * SELECT ln(0) -- NULL
 * ```
 */
export const ln = scalar({ ...logarithm("ln", Math.log), text: undefined });

/**
 * The logarithm to base 10, or NULL for a number that is not positive.
 * @example
 * ```sql
 * SELECT log10(1000) -- 3.0
 * ```
 */
export const log10 = scalar(logarithm("log10", Math.log10));

/**
 * The logarithm to base 2, or NULL for a number that is not positive.
 * @example
 * ```sql
 * SELECT log2(1024) -- 10.0
 * ```
 */
export const log2 = scalar(logarithm("log2", (x) => Math.log(x) / Math.LN2));

/**
 * The natural logarithm of 1 plus a number, with no loss of digits near 0. At and below -1 it is NULL.
 * @example
 * ```sql
 * SELECT log1p(1e-20) -- 1.0E-20
 * ```
 */
export const log1p = scalar(logarithm("log1p", Math.log1p, -1));

/**
 * The logarithm of the second number to the base of the first, or the natural logarithm of a single one. It is NULL
 * unless they are positive.
 * @example
 * ```sql
 * SELECT log(2, 32) -- 5.0
 * ```
 */
export const log = scalar({
  name: "log",
  params: [P.double, P.optional(P.double)],
  returns: DOUBLE,
  nullable: "maybe",
  text: (args, site) => upperCaseText(args.length === 1 ? ["E()", ...args] : args, site),
  rewrite: (args, context) => (args.length === 1 ? context.call("ln", ...args) : undefined),
  run: (base, x) => (base <= 0 || x! <= 0 ? null : Math.log(x!) / Math.log(base)),
});

const MAX_FACTORIAL = 20;
const factorialOf = (n: number): Whole => (n === 0 ? 1 : multiply(n, factorialOf(n - 1)));

/**
 * The product of the whole numbers up to this one. Outside 0 to 20 it is NULL.
 * @example
 * ```sql
 * SELECT factorial(6) -- 720
 * ```
 */
export const factorial = scalar({
  name: "factorial",
  params: [P.int],
  returns: LONG,
  nullable: "maybe",
  run: (n) => (n < 0 || n > MAX_FACTORIAL ? null : factorialOf(n)),
});
