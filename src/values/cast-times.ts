// Casts to dates, timestamps and intervals.
import { SparkError } from "../types/errors.js";
import { isFloating } from "../types/sql-type.js";
import type { Value, Whole } from "../types/value.js";
import { malformed, overflow, type CastSpec, type Convert } from "./cast-faults.js";
import * as datetime from "./datetime/index.js";
import { MICROS_PER_DAY, MICROS_PER_SECOND, UNIT_SIZE, type IntervalType } from "./datetime/index.js";
import { rescale } from "./decimal.js";
import { bitsOf, fitsBits } from "./integers.js";
import { fitsLong, MAX_LONG, MIN_LONG, multiply, remainder, saturateLong, subtract, wrapLong } from "./whole.js";

export function toDate(cast: CastSpec): Convert {
  if (cast.from.kind === "string") return (text: string) => datetime.parseDate(text) ?? malformed(text, cast);
  if (cast.from.kind === "timestampNtz") return (micros: Whole) => datetime.floorUnits(micros, MICROS_PER_DAY);
  const zone = datetime.checkZone(cast.timeZone);
  return (micros: Whole) => datetime.microsToDays(micros, zone);
}

function secondsToTimestamp(cast: CastSpec): Convert {
  const { from } = cast;
  if (from.kind === "decimal") return (value: Whole) => wrapLong(rescale(value, from.scale, 6, "down"));
  if (isFloating(from)) {
    return (seconds: number) => {
      if (!Number.isFinite(seconds)) return malformed(seconds, cast);
      const micros = seconds * MICROS_PER_SECOND;
      return cast.ansi && Math.abs(micros) > 2 ** 63 ? overflow(seconds, cast) : saturateLong(micros);
    };
  }
  return (seconds: Whole) => {
    const micros = multiply(seconds, MICROS_PER_SECOND);
    return fitsLong(micros) ? micros : micros < 0 ? MIN_LONG : MAX_LONG;
  };
}

/** To TIMESTAMP or TIMESTAMP_NTZ. */
export function toTimestamp(cast: CastSpec): Convert {
  const isLocal = cast.to.kind === "timestampNtz";
  const zone = datetime.checkZone(cast.timeZone);
  const fit = (micros: Whole, value: Whole): Whole | null => (fitsLong(micros) ? micros : overflow(value, cast));
  switch (cast.from.kind) {
    case "string":
      if (isLocal) return (text: string) => datetime.parseTimestampNtz(text) ?? malformed(text, cast);
      return (text: string) => datetime.parseTimestamp(text, zone) ?? malformed(text, cast);
    case "date":
      return (days: number) => fit(isLocal ? multiply(days, MICROS_PER_DAY) : datetime.daysToMicros(days, zone), days);
    case "timestamp":
      return (micros: Whole) => fit(datetime.toLocalMicros(micros, zone), micros);
    case "timestampNtz":
      return (micros: Whole) => fit(datetime.fromLocalMicros(micros, zone), micros);
    case "boolean":
      return Number;
    default:
      return secondsToTimestamp(cast);
  }
}

function nullOnError(parse: (text: string) => Value): Convert<string> {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      if (error instanceof SparkError) return null;
      throw error;
    }
  };
}

export const toCalendarInterval = (): Convert => nullOnError(datetime.parseCalendarInterval);

export function toInterval(cast: CastSpec<IntervalType>): Convert {
  const { from, to } = cast;
  const unit = UNIT_SIZE[to.end];
  if (from.kind === "string") {
    const parse = (text: string): Whole => datetime.parseInterval(text, to);
    return cast.orNull ? nullOnError(parse) : parse;
  }
  if (from.kind === to.kind) {
    return (value: Whole) => (to.end === "second" ? value : subtract(value, remainder(value, unit)));
  }
  const scale = from.kind === "decimal" ? from.scale : 0;
  return (count: Whole) => {
    const value = rescale(multiply(count, unit), scale, 0);
    return fitsBits(value, bitsOf(to)) ? value : overflow(count, cast);
  };
}
