import type { Expr } from "../../plan/expression.js";
import type { CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import {
  DATE,
  INT,
  LONG,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  isFloating,
  isIntegral,
  type SqlType,
} from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { checkedTimestamp } from "../../values/datetime/arithmetic.js";
import { MICROS_PER_SECOND, floorUnits } from "../../values/datetime/micros.js";
import { checkZone, fromLocalMicros, toLocalMicros } from "../../values/datetime/zones.js";
import { floorDiv, multiply, powerOfTen, quotient, remainder, saturateLong } from "../../values/whole.js";
import { plainArguments } from "../bind-arguments.js";
import { unexpectedType } from "../bind-errors.js";
import { cached } from "../cached.js";
import { scalar } from "../define.js";
import { plain } from "../naming.js";
import * as P from "../parameters.js";
import { timestampNtz } from "./operands.js";

/**
 * Counts the days from 1970-01-01 to a date.
 * @example
 * ```sql
 * SELECT unix_date(DATE '1970-02-01') -- 31
 * ```
 */
export const unixDate = scalar({
  name: "unix_date",
  params: [P.uncast(P.date)],
  returns: INT,
  inline: ([days]) => days,
});

/**
 * Gives the date so many days after 1970-01-01.
 * @example
 * ```sql
 * SELECT date_from_unix_date(31) -- 1970-02-01
 * ```
 */
export const dateFromUnixDate = scalar({
  name: "date_from_unix_date",
  params: [P.int],
  returns: DATE,
  inline: ([days]) => days,
});

/** Spark casts no argument of these functions. TypeScript cannot tell its types so finely, so a typed call is cast. */
function only(expected: string, accepts: (type: SqlType) => boolean) {
  return (site: CallSite): readonly Expr[] => {
    const [arg] = plainArguments(site);
    if (site.typed || arg.type.kind === "null" || accepts(arg.type)) return [arg];
    throw unexpectedType(site.name, 0, expected, arg);
  };
}

const sinceEpoch = {
  params: [P.anyTimestamp],
  coerce: only("TIMESTAMP", P.anyTimestamp.accepts),
  returns: LONG,
} as const;
const fromCount = { params: [P.long], coerce: only("INTEGRAL", isIntegral), returns: TIMESTAMP } as const;

/**
 * Counts the whole seconds from the start of 1970 in UTC to a timestamp.
 * @example
 * ```sql
 * SELECT unix_seconds(TIMESTAMP '1970-01-01 00:01:00.9Z') -- 60
 * ```
 */
export const unixSeconds = scalar({
  name: "unix_seconds",
  ...sinceEpoch,
  run: (micros) => floorUnits(micros, MICROS_PER_SECOND),
});

/**
 * Counts the whole milliseconds from the start of 1970 in UTC to a timestamp.
 * @example
 * ```sql
 * SELECT unix_millis(TIMESTAMP '1970-01-01 00:00:02.5Z') -- 2500
 * ```
 */
export const unixMillis = scalar({ name: "unix_millis", ...sinceEpoch, run: (micros) => floorDiv(micros, 1000) });

/**
 * Counts the microseconds from the start of 1970 in UTC to a timestamp.
 * @example
 * ```sql
 * SELECT unix_micros(TIMESTAMP '1970-01-01 00:00:02.5Z') -- 2500000
 * ```
 */
export const unixMicros = scalar({ name: "unix_micros", ...sinceEpoch, inline: ([micros]) => micros });

function exactMicros(seconds: Whole, unit: Whole): Whole {
  const scaled = multiply(seconds, MICROS_PER_SECOND);
  if (remainder(scaled, unit) === 0) return checkedTimestamp(quotient(scaled, unit));
  throw new SparkError("INVALID_FRACTION_OF_SECOND", "`timestamp_seconds` takes a decimal with at most six places.");
}

/**
 * Gives the timestamp so many seconds after the start of 1970 in UTC. NaN and infinities give NULL.
 * @example
 * ```sql
 * SELECT timestamp_seconds(86400.5) -- 1970-01-02 00:00:00.5
 * ```
 */
export const timestampSeconds = scalar({
  name: "timestamp_seconds",
  params: [P.numeric],
  coerce: only("NUMERIC", P.numeric.accepts),
  returns: TIMESTAMP,
  nullable: "maybe",
  isNullable: ([seconds]) => seconds.nullable || isFloating(seconds.type),
  prepare({ args: [{ type }] }) {
    if (isFloating(type))
      return (seconds) => (Number.isFinite(seconds) ? saturateLong(Number(seconds) * MICROS_PER_SECOND) : null);
    const unit = powerOfTen(type.kind === "decimal" ? type.scale : 0);
    return (seconds) => exactMicros(seconds, unit);
  },
});

/**
 * Gives the timestamp so many milliseconds after the start of 1970 in UTC.
 * @example
 * ```sql
 * SELECT timestamp_millis(1500) -- 1970-01-01 00:00:01.5
 * ```
 */
export const timestampMillis = scalar({
  name: "timestamp_millis",
  ...fromCount,
  run: (millis) => checkedTimestamp(multiply(millis, 1000)),
});

/**
 * Gives the timestamp so many microseconds after the start of 1970 in UTC.
 * @example
 * ```sql
 * SELECT timestamp_micros(1500) -- 1970-01-01 00:00:00.0015
 * ```
 */
export const timestampMicros = scalar({ name: "timestamp_micros", ...fromCount, inline: ([micros]) => micros });

const zoneNamed = cached(checkZone);
const shifting = { params: [P.timestamp, P.string], returns: TIMESTAMP } as const;

/**
 * Takes a timestamp as a time in UTC, and gives what clocks in a zone show then.
 * @example
 * ```sql
 * SELECT from_utc_timestamp('2024-07-01 12:00:00', 'Europe/Oslo') -- 2024-07-01 14:00:00
 * ```
 */
export const fromUtcTimestamp = scalar({
  name: "from_utc_timestamp",
  ...shifting,
  run: (micros, zone) => checkedTimestamp(toLocalMicros(micros, zoneNamed(zone))),
});

/**
 * Takes a timestamp as a time in a zone, and gives what clocks in UTC show then.
 * @example
 * ```sql
 * SELECT to_utc_timestamp('2024-07-01 14:00:00', 'Europe/Oslo') -- 2024-07-01 12:00:00
 * ```
 */
export const toUtcTimestamp = scalar({
  name: "to_utc_timestamp",
  ...shifting,
  run: (micros, zone) => checkedTimestamp(fromLocalMicros(micros, zoneNamed(zone))),
});

/**
 * Turns a time in one zone into the time in another. With one zone, it converts from the session's.
 * @example
 * ```sql
 * SELECT convert_timezone('Asia/Tokyo', 'Europe/Oslo', TIMESTAMP_NTZ '2024-01-01 09:00:00') -- 2024-01-01 01:00:00
 * ```
 */
export const convertTimezone = scalar({
  name: "convert_timezone",
  params: [plain(P.string), plain(P.string as P.Parameter<string, string | Date>), P.optional(timestampNtz)],
  coerce: (site, context) => [
    ...(site.args.length === 2 ? [context.call("current_timezone")] : []),
    ...plainArguments(site),
  ],
  returns: TIMESTAMP_NTZ,
  run: (from, to, local) => checkedTimestamp(toLocalMicros(fromLocalMicros(local!, from), to)),
});
