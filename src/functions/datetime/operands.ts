// What the date and time functions share.
import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { DATE, TIMESTAMP, TIMESTAMP_NTZ, field, structType, type SqlType } from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { UTC, checkZone, type Zone } from "../../values/datetime/zones.js";
import { fitsLong, wrapInt } from "../../values/whole.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { textOf } from "../calls.js";
import * as P from "../parameters.js";

export const timestampNtz = P.ofTypes<Whole, string | Date>(TIMESTAMP_NTZ);
export const dateOrTimestamp = P.ofTypes<Whole, string | Date>(TIMESTAMP, TIMESTAMP_NTZ, DATE);

/** The zone whose clocks show a call's argument. A TIMESTAMP_NTZ already holds what clocks show, as if in UTC. */
export const zoneOf = ({ args, mode }: Call, index = 0): Zone =>
  args[index].type.kind === "timestampNtz" ? UTC : checkZone(mode.timeZone);

/** For a function that fails on bad values under ANSI mode, and gives NULL for them otherwise. */
export const nullUnlessAnsi = {
  nullable: "maybe",
  isNullable: (args: readonly Expr[], { settings }: BindContext): boolean =>
    !settings.ansi || args.some((arg) => arg.nullable),
} as const;

export function nullOnError<A extends unknown[]>(run: (...args: A) => Value): (...args: A) => Value {
  return (...args) => {
    try {
      return run(...args);
    } catch (error) {
      // As in Spark, an unknown zone is a fault of the query and not of the row.
      if (error instanceof SparkError && error.condition !== "INVALID_TIMEZONE") return null;
      throw error;
    }
  };
}

/** Months and days have 32 bits, and microseconds 64. */
export function checkedInterval(amount: Whole, bits: 32 | 64): Whole {
  if (bits === 64 ? fitsLong(amount) : wrapInt(amount) === amount) return amount;
  throw new SparkError(
    "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION",
    "The result lies outside the range of an interval.",
  );
}

export function mismatchedOperands(operator: string, left: Expr, right: Expr): SparkError {
  const reason = `it does not apply to ${quoteType(left.type)} and ${quoteType(right.type)}.`;
  return typeMismatch("BINARY_OP_DIFF_TYPES", `${textOf(left)} ${operator} ${textOf(right)}`, reason);
}

export const windowType = (time: SqlType): SqlType => structType([field("start", time), field("end", time)]);
