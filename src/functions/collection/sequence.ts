import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { CalendarIntervalValue, Value, Whole } from "../../types/value.js";
import { isInterval } from "../../values/cast-rules.js";
import { commonTypeOf } from "../../values/coercion.js";
import * as datetime from "../../values/datetime/index.js";
import { MICROS_PER_DAY } from "../../values/datetime/index.js";
import { add, multiply, quotient, remainder, subtract } from "../../values/whole.js";
import { plainArguments } from "../bind-arguments.js";
import { quoteType, typeMismatch } from "../bind-errors.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { arrayOf, commonType } from "../results.js";
import { checkSize } from "./elements.js";

/** Enough to tell a step's direction and to bound the count of steps. */
const MIN_MICROS_PER_MONTH = 28 * MICROS_PER_DAY;

function coerce(site: CallSite, context: BindContext): Expr[] {
  const args = plainArguments(site);
  const hasInterval = args.length === 3 && isInterval(args[2].type);
  const shared = hasInterval ? args.slice(0, 2) : args;
  const type = commonTypeOf(
    shared.map((arg) => arg.type),
    context.settings.ansi,
  );
  if (type && (T.isIntegral(type) ? !hasInterval : T.isDatetime(type) && shared.length === 2)) {
    return args.map((arg, index) => (index < shared.length ? context.cast(arg, type) : arg));
  }
  const given = args.map((arg) => quoteType(arg.type)).join(", ");
  throw typeMismatch(
    "SEQUENCE_WRONG_INPUT_TYPES",
    site.name,
    `it takes integers, or two dates or timestamps and an interval, not ${given}.`,
  );
}

/** How many steps at most lie from the start to the stop, both included. */
function countSteps(start: Whole, stop: Whole, step: Whole): number {
  if (start === stop) return 1;
  if (step === 0 || start < stop !== step > 0) {
    throw new SparkError("ILLEGAL_SEQUENCE_BOUNDARIES", "The step of `sequence` must lead from its start to its stop.");
  }
  return checkSize("sequence", Number(quotient(subtract(stop, start), step)) + 1);
}

function integers(start: Whole, stop: Whole, step: Whole = start <= stop ? 1 : -1): Whole[] {
  const values = new Array<Whole>(countSteps(start, stop, step));
  for (let index = 0; index < values.length; index++) values[index] = add(start, multiply(step, index));
  return values;
}

function asCalendarInterval(step: Value, { kind }: T.SqlType): CalendarIntervalValue {
  if (kind === "calendarInterval") return step as CalendarIntervalValue;
  if (kind === "yearMonth") return { months: step as number, days: 0, micros: 0 };
  return {
    months: 0,
    days: Number(quotient(step as Whole, MICROS_PER_DAY)),
    micros: remainder(step as Whole, MICROS_PER_DAY),
  };
}

/** Each instant is counted from the start, so that a short month does not pull later ones back. */
function instants(
  start: Whole,
  stop: Whole,
  { months, days, micros }: CalendarIntervalValue,
  zone: datetime.ZoneLike,
): Whole[] {
  const stride = add(add(multiply(months, MIN_MICROS_PER_MONTH), multiply(days, MICROS_PER_DAY)), micros);
  // A change of the clocks can make room for one more.
  const most = countSteps(start, stop, stride) + Number(start !== stop);
  const local = datetime.toLocalMicros(start, zone);
  const [day, time] = [datetime.floorUnits(local, MICROS_PER_DAY), datetime.microsPast(local, MICROS_PER_DAY)];
  const values: Whole[] = [];
  for (let index = 0; index < most; index++) {
    const shifted = datetime.plusMonths(day, months * index) + days * index;
    const base =
      shifted === day ? start : datetime.fromLocalMicros(datetime.joinMicros(shifted, MICROS_PER_DAY, time), zone);
    const value = add(base, multiply(micros, index));
    if (stride > 0 ? value > stop : value < stop) break;
    values.push(value);
  }
  return values;
}

function prepare({ args, mode }: Call): (start: Whole, stop: Whole, step?: Value) => Whole[] {
  const { type } = args[0];
  if (T.isIntegral(type)) return (start, stop, step) => integers(start, stop, step as Whole | undefined);
  const zone = datetime.checkZone(type.kind === "timestamp" ? mode.timeZone : "UTC");
  return (start, stop, step) => {
    const interval =
      step === undefined
        ? { months: 0, days: start <= stop ? 1 : -1, micros: 0 }
        : asCalendarInterval(step, args[2].type);
    if (type.kind !== "date") return instants(start, stop, interval, zone);
    if (interval.months === 0 && interval.days === 0) {
      throw new SparkError("ILLEGAL_SEQUENCE_BOUNDARIES", "The step of a `sequence` of dates must be a day or more.");
    }
    const midnights = instants(multiply(start, MICROS_PER_DAY), multiply(stop, MICROS_PER_DAY), interval, zone);
    return midnights.map((micros) => datetime.floorUnits(micros, MICROS_PER_DAY));
  };
}

const limit = P.common(P.matching<Whole, number | bigint | string | Date>("ANY", () => true));

/**
 * The integers, dates or timestamps from a start to a stop, both included. The step is 1, or one day, toward the stop
 * unless it is given.
 * @example
 * ```sql
 * SELECT sequence(10, 4, -3) -- [10, 7, 4]
 * ```
 */
export const sequence = scalar({
  name: "sequence",
  params: [limit, limit, P.optional(P.any)],
  returns: arrayOf(commonType, false),
  coerce,
  prepare,
});
