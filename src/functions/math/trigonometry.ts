import { DOUBLE } from "../../types/sql-type.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { realFunction, upperCaseText } from "./real-function.js";

/**
 * The ratio of a circle's circumference to its diameter.
 * @example
 * ```sql
 * SELECT round(pi(), 5) -- 3.14159
 * ```
 */
export const pi = scalar({ name: "pi", params: [], returns: DOUBLE, text: upperCaseText, run: () => Math.PI });

/**
 * The sine of an angle in radians.
 * @example
 * ```sql
 * SELECT sin(pi() / 2) -- 1.0
 * ```
 */
export const sin = scalar(realFunction("sin", Math.sin));

/**
 * The cosine of an angle in radians.
 * @example
 * ```sql
 * SELECT cos(pi()) -- -1.0
 * ```
 */
export const cos = scalar(realFunction("cos", Math.cos));

/**
 * The tangent of an angle in radians.
 * @example
 * ```sql
 * SELECT round(tan(1), 4) -- 1.5574
 * ```
 */
export const tan = scalar(realFunction("tan", Math.tan));

/**
 * The cotangent of an angle in radians.
 * @example
 * ```sql
 * SELECT round(cot(2), 4) -- -0.4577
 * ```
 */
export const cot = scalar(realFunction("cot", (x) => 1 / Math.tan(x)));

/**
 * The secant of an angle in radians.
 * @example
 * ```sql
 * SELECT sec(pi()) -- -1.0
 * ```
 */
export const sec = scalar(realFunction("sec", (x) => 1 / Math.cos(x)));

/**
 * The cosecant of an angle in radians.
 * @example
 * ```sql
 * SELECT csc(pi() / 2) -- 1.0
 * ```
 */
export const csc = scalar(realFunction("csc", (x) => 1 / Math.sin(x)));

/**
 * The angle in radians that has this sine. Outside -1 to 1 it is NaN.
 * @example
 * ```sql
 * SELECT degrees(asin(1)) -- 90.0
 * ```
 */
export const asin = scalar(realFunction("asin", Math.asin));

/**
 * The angle in radians that has this cosine. Outside -1 to 1 it is NaN.
 * @example
 * ```sql
 * SELECT degrees(acos(-1)) -- 180.0
 * ```
 */
export const acos = scalar(realFunction("acos", Math.acos));

/**
 * The angle in radians that has this tangent.
 * @example
 * ```sql
 * SELECT degrees(atan(1)) -- 45.0
 * ```
 */
export const atan = scalar(realFunction("atan", Math.atan));

/**
 * The angle in radians from the x axis to a point, given as y and then x.
 * @example
 * ```sql
 * SELECT degrees(atan2(1, -1)) -- 135.0
 * ```
 */
export const atan2 = scalar({
  name: "atan2",
  params: [P.double, P.double],
  returns: DOUBLE,
  text: upperCaseText,
  // Adding 0 makes -0 count as 0, as in Spark.
  run: (y, x) => Math.atan2(y + 0, x + 0),
});

/**
 * The hyperbolic sine.
 * @example
 * ```sql
 * SELECT round(sinh(1), 4) -- 1.1752
 * ```
 */
export const sinh = scalar(realFunction("sinh", Math.sinh));

/**
 * The hyperbolic cosine.
 * @example
 * ```sql
 * SELECT round(cosh(1), 4) -- 1.5431
 * ```
 */
export const cosh = scalar(realFunction("cosh", Math.cosh));

/**
 * The hyperbolic tangent.
 * @example
 * ```sql
 * SELECT tanh(100) -- 1.0
 * ```
 */
export const tanh = scalar(realFunction("tanh", Math.tanh));

/**
 * The inverse of `sinh`.
 * @example
 * ```sql
 * SELECT round(asinh(2), 4) -- 1.4436
 * ```
 */
export const asinh = scalar(realFunction("asinh", Math.asinh));

/**
 * The inverse of `cosh`. Below 1 it is NaN.
 * @example
 * ```sql
 * SELECT round(acosh(2), 4) -- 1.317
 * ```
 */
export const acosh = scalar(realFunction("acosh", Math.acosh));

/**
 * The inverse of `tanh`. Outside -1 to 1 it is NaN.
 * @example
 * ```sql
 * SELECT atanh(1) -- Infinity
 * ```
 */
export const atanh = scalar(realFunction("atanh", Math.atanh));

/**
 * Turns radians to degrees.
 * @example
 * ```sql
 * SELECT degrees(pi() / 4) -- 45.0
 * ```
 */
export const degrees = scalar(realFunction("degrees", (x) => x * (180 / Math.PI)));

/**
 * Turns degrees to radians.
 * @example
 * ```sql
 * SELECT radians(90) = pi() / 2 -- true
 * ```
 */
export const radians = scalar(realFunction("radians", (x) => x * (Math.PI / 180)));

/**
 * The length of a right triangle's longest side, from the other two.
 * @example
 * ```sql
 * SELECT hypot(5, 12) -- 13.0
 * ```
 */
export const hypot = scalar({
  name: "hypot",
  params: [P.double, P.double],
  returns: DOUBLE,
  text: upperCaseText,
  run: Math.hypot,
});
