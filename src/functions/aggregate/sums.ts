import { numberArrayOf } from "../../batch/vector.js";
import type { AggregateCall, Expr } from "../../plan/expression.js";
import type { SlotFold } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import {
  DOUBLE,
  type FixedPointType,
  isFloating,
  isIntegral,
  isNumeric,
  LONG,
  type SqlType,
} from "../../types/sql-type.js";
import type { Value, Whole } from "../../types/value.js";
import { isAnsiInterval } from "../../values/cast-rules.js";
import { boundedDecimal } from "../../values/decimal-types.js";
import { decimalOverflow, fitsPrecision } from "../../values/decimal.js";
import { divide, fitsLong, multiply, powerOfTen, wrapLong } from "../../values/whole.js";
import type { Decimal } from "../../types/decimal.js";
import * as p from "../parameters.js";
import { computed } from "../results.js";
import { addExactly, exactTotal, mergeExactly, NARROW_SUM_SLOTS, SUM_SLOTS } from "./exact-sum.js";

export const summable = p.matching<Whole, number | bigint | Decimal>(
  "NUMERIC or INTERVAL",
  (type) => isNumeric(type) || isAnsiInterval(type),
  DOUBLE,
);

export function sumType([{ type }]: readonly Expr[]): SqlType {
  if (type.kind === "decimal") return boundedDecimal(type.precision + 10, type.scale);
  return isAnsiInterval(type) ? type : isIntegral(type) ? LONG : DOUBLE;
}

function averageType([{ type }]: readonly Expr[]): SqlType {
  if (type.kind === "decimal") return boundedDecimal(type.precision + 4, type.scale + 4);
  if (type.kind === "yearMonth") return { kind: "yearMonth", start: "year", end: "month" };
  return type.kind === "dayTime" ? { kind: "dayTime", start: "day", end: "second" } : DOUBLE;
}

export const meanOf = computed<{ arithmetic: "quotient" }>(averageType);

/** Slot 0 counts the values, and the rest hold their sum. */
function totalFold(input: SqlType, finish: (total: Whole, count: number) => Value): SlotFold {
  if (isFloating(input)) {
    return {
      width: 2,
      add(slots, at, value: number) {
        slots[at]++;
        slots[at + 1] += value;
      },
      merge(slots, at, other, from) {
        slots[at] += other[from];
        slots[at + 1] += other[from + 1];
      },
      finish: (slots, at) => (slots[at] === 0 ? null : finish(slots[at + 1], slots[at])),
    };
  }
  return {
    width: 1 + SUM_SLOTS,
    add(slots, at, value: Whole) {
      slots[at]++;
      addExactly(slots, at + 1, value);
    },
    merge(slots, at, other, from) {
      slots[at] += other[from];
      mergeExactly(slots, at + 1, other, from + 1);
    },
    finish: (slots, at) => (slots[at] === 0 ? null : finish(exactTotal(slots, at + 1), slots[at])),
  };
}

/** The total if the type holds it, and else what Spark makes of an overflow. */
function inRange(total: Whole, type: SqlType, { mode, name }: AggregateCall, orNull: boolean): Whole | null {
  const fits =
    type.kind === "decimal"
      ? fitsPrecision(total, type.precision)
      : type.kind === "yearMonth"
        ? total === (Number(total) | 0)
        : fitsLong(total);
  if (fits) return total;
  if (orNull || (type.kind === "decimal" && !mode.ansi)) return null;
  if (type.kind === "decimal") throw decimalOverflow(total, type);
  if (isAnsiInterval(type))
    throw new SparkError(
      "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION",
      `The total of the intervals in ${name}() is too long.`,
    );
  if (!mode.ansi) return wrapLong(total);
  throw new SparkError(
    "ARITHMETIC_OVERFLOW",
    `The sum ${total} does not fit in a BIGINT. Use try_sum to get NULL instead, or cast to DECIMAL.`,
  );
}

/** A sum is NULL until it has a value. Its slot starts as 0, so a total of zero is kept as -0 to tell them apart. */
const marked = (total: number): number => (total === 0 ? -0 : total);
const isEmpty = (slots: Float64Array, at: number): boolean => Object.is(slots[at], 0);

const doubleSum: SlotFold = {
  width: 1,
  add(slots, at, value: number) {
    slots[at] = marked(slots[at] + value);
  },
  merge(slots, at, other, from) {
    if (!isEmpty(other, from)) slots[at] = marked(slots[at] + other[from]);
  },
  finish: (slots, at) => (isEmpty(slots, at) ? null : slots[at] + 0),
};

function wholeSum(width: number, finish: (total: Whole) => Value): SlotFold {
  return {
    width,
    add(slots, at, value: Whole) {
      const total = typeof value === "number" ? slots[at] + value : Infinity;
      if (total !== 0 && Math.abs(total) <= Number.MAX_SAFE_INTEGER) return void (slots[at] = total);
      addExactly(slots, at, value);
      slots[at] = marked(slots[at]);
    },
    merge(slots, at, other, from) {
      if (isEmpty(other, from)) return;
      mergeExactly(slots, at, other, from, width);
      slots[at] = marked(slots[at]);
    },
    finish: (slots, at) => (isEmpty(slots, at) ? null : finish(exactTotal(slots, at, width))),
  };
}

const isNarrow = (type: SqlType): boolean => numberArrayOf(type) === Int32Array;

export function sumFold(call: AggregateCall, orNull: boolean): SlotFold {
  const { type } = call.args[0];
  if (isFloating(type)) return doubleSum;
  return wholeSum(isNarrow(type) ? NARROW_SUM_SLOTS : SUM_SLOTS, (total) => inRange(total, call.type, call, orNull));
}

export function averageFold(call: AggregateCall, orNull: boolean): SlotFold {
  const { type } = call.args[0];
  if (call.type.kind === "double")
    return totalFold(isNarrow(type) ? DOUBLE : type, (total, count) => Number(total) / count);
  const [totalType, shift] = [
    sumType(call.args),
    type.kind === "decimal" ? powerOfTen((call.type as FixedPointType).scale - type.scale) : 1,
  ];
  return totalFold(type, (total, count) => {
    const checked = inRange(total, totalType, call, orNull);
    return checked === null ? null : inRange(divide(multiply(checked, shift), count), call.type, call, orNull);
  });
}
