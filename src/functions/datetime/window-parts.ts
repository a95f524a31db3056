// What the analyzer computes `window` and `session_window` with.
import type { Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import * as T from "../../types/sql-type.js";
import type { CalendarIntervalValue, Whole } from "../../types/value.js";
import { checkedTimestamp, plusInterval } from "../../values/datetime/arithmetic.js";
import { parseCalendarInterval } from "../../values/datetime/interval-parse.js";
import { MICROS_PER_DAY, joinMicros } from "../../values/datetime/micros.js";
import { abs, add, floorMod, subtract } from "../../values/whole.js";
import { plainArguments } from "../bind-arguments.js";
import { typeMismatch } from "../bind-errors.js";
import { cached } from "../cached.js";
import { generator, scalar, windowFunction } from "../define.js";
import * as P from "../parameters.js";
import { computed, sameAs } from "../results.js";
import { windowType, zoneOf } from "./operands.js";

type Duration = string | Whole | CalendarIntervalValue;
type Window = readonly [start: Whole, end: Whole];

const duration = P.ofTypes<Duration, string>(T.STRING, T.DAY_TIME, T.CALENDAR_INTERVAL);
const parsed = cached(parseCalendarInterval);
/** A row is repeated for each window that holds it. */
const MAX_OVERLAP = 1_000_000;

function intervalOf(value: Duration): CalendarIntervalValue {
  if (typeof value === "string") return parsed(value);
  return typeof value === "object" ? value : { months: 0, days: 0, micros: value };
}

/** A window of windows goes by their times. */
function withTime(site: CallSite, context: BindContext): readonly Expr[] {
  const [time, ...others] = plainArguments(site);
  return [time.type.kind === "struct" ? context.call("window_time", time) : time, ...others];
}

function windowSizes([, ...durations]: readonly Expr[], context: BindContext): Whole[] {
  const [length, slide = length, offset = 0] = durations.map((arg) => {
    const { months, days, micros } = intervalOf((context.evaluate(arg) as Duration | null) ?? 0);
    if (months === 0) return joinMicros(days, MICROS_PER_DAY, micros);
    throw new SparkError("CANNOT_PARSE_INTERVAL", "A window cannot be measured in months. Use `time_bucket` for that.");
  });
  if (length <= 0 || slide <= 0 || Number(length) / Number(slide) > MAX_OVERLAP) {
    throw typeMismatch(
      "VALUE_OUT_OF_RANGE",
      "window",
      `its length must be from 1 to ${MAX_OVERLAP} times a slide that is above 0.`,
    );
  }
  if (slide <= length && abs(offset) < slide) return [length, slide, offset];
  throw typeMismatch(
    "PARAMETER_CONSTRAINT_VIOLATION",
    "window",
    "its slide must be no more than its length, and more than its offset.",
  );
}

export const timeWindows = generator({
  name: "time_windows",
  internal: true,
  params: [P.anyTimestamp, P.constant(duration), P.optional(P.constant(duration)), P.optional(P.constant(duration))],
  coerce: withTime,
  options: windowSizes,
  returns: computed(([time]) => T.structType([T.field("window", windowType(time.type), false)])),
  generator({ options }) {
    const [length, slide, offset] = options as Whole[];
    return (time: Whole | null) => {
      if (time === null) return [];
      const rows: [Window][] = [];
      let start = subtract(time, floorMod(subtract(time, offset), slide));
      for (; add(start, length) > time; start = subtract(start, slide)) {
        rows.push([[checkedTimestamp(start), checkedTimestamp(add(start, length))]]);
      }
      return rows;
    };
  },
});

/** The session that a row would have alone. NULL if its gap is not above 0. */
export const sessionOfRow = scalar({
  name: "session_of_row",
  internal: true,
  params: [P.anyTimestamp, duration],
  coerce: withTime,
  returns: computed(([time]) => windowType(time.type)),
  nullable: "maybe",
  prepare(call) {
    const zone = zoneOf(call);
    return (time, gap) => {
      const { months, days, micros } = intervalOf(gap);
      const end = plusInterval(time, months, days, micros, zone);
      return end > time ? [time, end] : null;
    };
  },
});

/** Over sessions in order: the union of those that touch each row's. */
export const mergeSessions = windowFunction({
  name: "merge_sessions",
  internal: true,
  params: [P.struct],
  returns: sameAs(0),
  nullable: "never",
  evaluator: () => (partition) => {
    let session: Window;
    let next = 0;
    const own = (row: number): Window => partition.arg(0, row) as Window;
    return (row) => {
      if (row < next) return session;
      session = own(row);
      for (next = row + 1; next < partition.size && own(next)[0] <= session[1]; next++) {
        if (own(next)[1] > session[1]) session = [session[0], own(next)[1]];
      }
      return session;
    };
  },
});
