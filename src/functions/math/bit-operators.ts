import { INT, isIntegral } from "../../types/sql-type.js";
import { toWhole, type Whole } from "../../types/value.js";
import { plainArguments } from "../bind-arguments.js";
import { scalar } from "../define.js";
import { infixText, numericOperands, wrongOperands } from "../operators/operands.js";
import * as P from "../parameters.js";
import { numberLike, type Computed, type NumberLike } from "../results.js";
import type { ScalarSpec } from "../specs.js";
import { highHalf } from "./bit-operations.js";

const params = [P.integral, P.integral] as const;

function bitOperator(
  name: "&" | "|" | "^",
  onWords: (a: number, b: number) => number,
  onBigints: (a: bigint, b: bigint) => bigint,
): ScalarSpec<typeof params, Computed<NumberLike<0>>, "ifAny", false> {
  const onLongs = (a: Whole, b: Whole): Whole => {
    if (typeof a === "number" && typeof b === "number") {
      const result = onWords(highHalf(a), highHalf(b)) * 2 ** 32 + (onWords(a, b) >>> 0);
      if (Number.isSafeInteger(result)) return result;
    }
    return toWhole(onBigints(BigInt(a), BigInt(b)));
  };
  return {
    name,
    params,
    returns: numberLike(0),
    coerce(site, context) {
      const operands = numericOperands(site, plainArguments(site), INT, context);
      if (!isIntegral(operands[0].type)) throw wrongOperands(name, operands, "integers");
      return operands;
    },
    text: infixText(name),
    inline: ([a, b], { type }, writer) =>
      type.kind === "long" ? `${writer.constant(onLongs)}(${a}, ${b})` : `${a} ${name} ${b}`,
  };
}

/**
 * The bits that are set in both integers.
 * @example
 * ```sql
 * SELECT 12 & 10 -- 8
 * ```
 */
export const bitwiseAnd = scalar(
  bitOperator(
    "&",
    (a, b) => a & b,
    (a, b) => a & b,
  ),
);

/**
 * The bits that are set in either integer.
 * @example
 * ```sql
 * SELECT 12 | 10 -- 14
 * ```
 */
export const bitwiseOr = scalar(
  bitOperator(
    "|",
    (a, b) => a | b,
    (a, b) => a | b,
  ),
);

/**
 * The bits that are set in just one of two integers.
 * @example
 * ```sql
 * SELECT 12 ^ 10 -- 6
 * ```
 */
export const bitwiseXor = scalar(
  bitOperator(
    "^",
    (a, b) => a ^ b,
    (a, b) => a ^ b,
  ),
);
