import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { Decimal } from "../../types/decimal.js";
import type { Whole } from "../../types/value.js";
import { isAnsiInterval } from "../../values/cast-rules.js";
import { asDecimalType } from "../../values/decimal-types.js";
import { saturateLong, type Rounding } from "../../values/whole.js";
import { plainArguments } from "../bind-arguments.js";
import { unexpectedType } from "../bind-errors.js";
import { isFoldable, textOf } from "../calls.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { numberLike, type Computed, type NumberLike } from "../results.js";
import type { ScalarSpec } from "../specs.js";
import { alwaysNullable, realFunction, upperCaseText } from "./real-function.js";
import { roundedType, rounder } from "./round-to-scale.js";

const scaled = [P.numeric, P.optional(P.constant(P.int))] as const;

type Rounder = ScalarSpec<typeof scaled, Computed<NumberLike<0>>, "ifAny", false>;

function toNearest(name: string, rounding: Rounding): Rounder {
  return {
    name,
    params: [P.numeric, P.optional(P.constant(P.int), 0)],
    returns: numberLike(0, roundedType),
    isNullable: alwaysNullable,
    prepare: (call) => rounder(call, rounding),
  };
}

/** With a scale, Spark makes a decimal of any number. Typed code keeps the type that TypeScript was told. */
function coerceDirected(site: CallSite, context: BindContext): readonly Expr[] {
  const args = plainArguments(site);
  if (args.length === 1 || site.typed) return args;
  const [value, scale] = args;
  if (scale.type.kind !== "int" || !isFoldable(scale) || context.evaluate(scale) === null) {
    const reason = `The scale of \`${site.name}\` must be a constant INT, and "${textOf(scale)}" is not.`;
    throw new SparkError("NON_FOLDABLE_ARGUMENT", reason);
  }
  const isCastable = T.isNumeric(value.type) || value.type.kind === "string" || value.type.kind === "null";
  return isCastable ? [context.cast(value, asDecimalType(value.type)), scale] : args;
}

function wholeAsLong(whole: number, { name, mode }: Call): Whole {
  if (!mode.ansi || !(Math.abs(whole) > 2 ** 63)) return saturateLong(whole);
  throw new SparkError("ARITHMETIC_OVERFLOW", `The result of \`${name}\`, ${whole}, overflows BIGINT.`);
}

function directed(name: string, rounding: "ceiling" | "floor"): Rounder {
  const toWhole = rounding === "floor" ? Math.floor : Math.ceil;
  return {
    name,
    params: scaled,
    returns: numberLike(0, (args) => {
      const { type } = args[0];
      if (args.length > 1) return roundedType(args);
      return type.kind !== "decimal" ? T.LONG : type.scale === 0 ? type : roundedType(args);
    }),
    isNullable: alwaysNullable,
    coerce: coerceDirected,
    text: (args, site) =>
      args.length === 1 && name !== "ceiling" ? upperCaseText(args, site) : `${name}(${args.join(", ")})`,
    prepare: (call) =>
      call.args.length === 1 && T.isFloating(call.args[0].type)
        ? (value) => wholeAsLong(toWhole(value as number), call)
        : rounder(call, rounding),
  };
}

/**
 * Rounds to a number of decimal places, 0 by default. A tie goes away from zero.
 * @example
 * ```sql
 * SELECT round(2.345, 2), round(1250, -2) -- 2.35 | 1300
 * ```
 */
export const round = scalar(toNearest("round", "halfUp"));

/**
 * Rounds to a number of decimal places, 0 by default. A tie goes to the even digit.
 * @example
 * ```sql
 * SELECT bround(2.345, 2) -- 2.34
 * ```
 */
export const bround = scalar(toNearest("bround", "halfEven"));

/**
 * Rounds up, to a whole number or to a number of decimal places.
 * @example
 * ```sql
 * SELECT ceil(-1.7), ceil(1.231, 2) -- -1 | 1.24
 * ```
 */
export const ceil = scalar(directed("ceil", "ceiling"));

/**
 * Rounds up, as `ceil` does.
 * @example
 * ```sql
 * SELECT ceiling(4.1) -- 5
 * ```
 */
export const ceiling = scalar(directed("ceiling", "ceiling"));

/**
 * Rounds down, to a whole number or to a number of decimal places.
 * @example
 * ```sql
 * SELECT floor(-1.2), floor(1.239, 2) -- -2 | 1.23
 * ```
 */
export const floor = scalar(directed("floor", "floor"));

function nearestEven(x: number): number {
  const nearest = Math.round(x);
  return nearest - x === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

/**
 * The nearest whole number, as a double. A tie goes to the even one.
 * @example
 * ```sql
 * SELECT rint(4.5) -- 4.0
 * ```
 */
export const rint = scalar({ ...realFunction("rint", nearestEven), text: undefined });

const measure = P.matching<Whole, number | bigint | Decimal>(
  "DOUBLE or INTERVAL",
  (type) => type.kind === "double" || isAnsiInterval(type),
  T.DOUBLE,
);
const signOf = {
  params: [measure],
  returns: T.DOUBLE,
  isNullable: alwaysNullable,
  run: (value: Whole): number => Math.sign(Number(value)),
} as const;

/**
 * -1, 0 or 1, as a number or an interval is negative, zero or positive.
 * @example
 * ```sql
 * SELECT signum(-12) -- -1.0
 * ```
 */
export const signum = scalar({ name: "signum", ...signOf, text: upperCaseText });

/**
 * -1, 0 or 1, as `signum` gives.
 * @example
 * ```sql
 * SELECT sign(0.3) -- 1.0
 * ```
 */
export const sign = scalar({ name: "sign", ...signOf });

function bucketOf(value: number, start: number, end: number, count: number): Whole | null {
  if (count <= 0 || count >= 2 ** 63 || value !== value || start === end) return null;
  if (!Number.isFinite(start) || !Number.isFinite(end)) return null;
  if (start < end ? value < start : value > start) return 0;
  if (start < end ? value >= end : value <= end) return saturateLong(count + 1);
  return saturateLong(Math.trunc((count * (value - start)) / (end - start)) + 1);
}

/**
 * Which of some equal buckets between two bounds a value falls in, from 1. Before them it is 0, and after them one
 * more than their count.
 * @example
 * ```sql
 * SELECT width_bucket(35, 0, 100, 10) -- 4
 * ```
 */
export const widthBucket = scalar({
  name: "width_bucket",
  params: [measure, measure, measure, P.long],
  returns: T.LONG,
  nullable: "maybe",
  options(args) {
    const odd = args.findIndex(({ type }, index) => index < 3 && type.kind !== args[0].type.kind);
    if (odd > 0) throw unexpectedType("width_bucket", odd, T.typeSql(args[0].type), args[odd]);
  },
  run: (value, start, end, count) => bucketOf(Number(value), Number(start), Number(end), Number(count)),
});
