import { literal, type Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { DAY_TIME, YEAR_MONTH } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { SPANS, checkedTimestamp, plusDayTime, plusInterval, spansBetween } from "../../values/datetime/arithmetic.js";
import { MICROS_PER_DAY } from "../../values/datetime/micros.js";
import { daysToMicros } from "../../values/datetime/zones.js";
import { floorDiv, floorMod, multiply, subtract } from "../../values/whole.js";
import { plainArguments } from "../bind-arguments.js";
import { typeMismatch } from "../bind-errors.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { sameAs } from "../results.js";
import { zoneOf } from "./operands.js";

const exactTimestamp = { ...P.anyTimestamp, fallbacks: [] };

function withOrigin(site: CallSite, context: BindContext): readonly Expr[] {
  const [size, given, origin] = plainArguments(site);
  const time = given.type.kind === "null" ? context.cast(given, P.timestamp.fallbacks[0]) : given;
  if (!exactTimestamp.accepts(time.type)) return [size, time];
  const epoch = time.type.kind === "timestamp" ? daysToMicros(0, context.settings.timeZone) : 0;
  const text = time.type.kind === "timestamp" ? "TIMESTAMP '1970-01-01 00:00:00'" : undefined;
  return [size, time, origin ? context.cast(origin, time.type) : { ...literal(epoch, time.type), text }];
}

/** The start of the bucket that holds `time`. The guess at its number may be off by one. */
function settle(guess: number, time: Whole, startOf: (bucket: number) => Whole): Whole {
  const next = startOf(guess + 1);
  if (next <= time) return next;
  const start = startOf(guess);
  return start <= time ? start : startOf(guess - 1);
}

/**
 * Gives the start of the bucket that holds a timestamp. Buckets are as long as an interval, and one starts at the
 * origin, by default the start of 1970.
 * @example
 * ```sql
 * SELECT time_bucket(INTERVAL 20 MINUTES, TIMESTAMP '2024-02-29 13:45:30') -- 2024-02-29 13:40:00
 * ```
 */
export const timeBucket = scalar({
  name: "time_bucket",
  params: [
    P.constant(P.ofTypes<Whole, string>(DAY_TIME, YEAR_MONTH)),
    exactTimestamp,
    P.optional(P.constant(exactTimestamp)),
  ],
  coerce: withOrigin,
  options([size], context): undefined {
    const length = context.evaluate(size) as Whole | null;
    if (length !== null && length <= 0)
      throw typeMismatch("VALUE_OUT_OF_RANGE", "time_bucket", "a bucket must be longer than 0.");
  },
  returns: sameAs(1),
  prepare(call) {
    const zone = zoneOf(call, 1);
    if (call.args[0].type.kind === "yearMonth") {
      return (size, time, origin = 0) => {
        const guess = Number(floorDiv(spansBetween(origin, time, SPANS.month, zone), size));
        return settle(guess, time, (bucket) => plusInterval(origin, bucket * Number(size), 0, 0, zone));
      };
    }
    return (size, time, origin = 0) => {
      const elapsed = subtract(time, origin);
      if (size < MICROS_PER_DAY) return checkedTimestamp(subtract(time, floorMod(elapsed, size)));
      return settle(Number(floorDiv(elapsed, size)), time, (bucket) =>
        plusDayTime(origin, multiply(bucket, size), zone),
      );
    };
  },
});
