import type { Call, Expr } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import {
  DATE,
  LONG,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  isDatetime,
  isNumeric,
  type SqlType,
} from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import { checkedTimestamp } from "../../values/datetime/arithmetic.js";
import { MICROS_PER_SECOND, joinMicros } from "../../values/datetime/micros.js";
import { patternFormatter } from "../../values/datetime/pattern-format.js";
import { patternParser } from "../../values/datetime/pattern-parse.js";
import { daysToMicros } from "../../values/datetime/zones.js";
import { quotient } from "../../values/whole.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { cached } from "../cached.js";
import { boundCall } from "../calls.js";
import { scalar } from "../define.js";
import { explicitCast } from "../operators/cast.js";
import * as P from "../parameters.js";
import type { Optional, SharedSpec } from "../shared-spec.js";
import { nullUnlessAnsi, zoneOf } from "./operands.js";

const DEFAULT_PATTERN = "yyyy-MM-dd HH:mm:ss";

const formattersOf = ({ mode }: Call): ((pattern: string) => (micros: Whole) => string) =>
  cached((pattern: string) => patternFormatter(pattern, mode.timeZone));

/**
 * Writes a date or timestamp by a datetime pattern, in the session's time zone.
 * @example
 * ```sql
 * SELECT date_format('2024-02-29 13:45:00', 'EEE, d MMMM yyyy h:mm a') -- Thu, 29 February 2024 1:45 PM
 * ```
 */
export const dateFormat = scalar({
  name: "date_format",
  params: [P.timestamp, P.string],
  returns: STRING,
  prepare(call) {
    const formatterOf = formattersOf(call);
    return (micros, pattern) => formatterOf(pattern)(micros);
  },
});

/**
 * Writes the time so many seconds after the start of 1970 in UTC, by a datetime pattern and in the session's time
 * zone.
 * @example
 * ```sql
 * SELECT from_unixtime(86400) -- 1970-01-02 00:00:00
 * ```
 */
export const fromUnixtime = scalar({
  name: "from_unixtime",
  params: [P.long, P.optional(P.string, DEFAULT_PATTERN)],
  returns: STRING,
  prepare(call) {
    const formatterOf = formattersOf(call);
    return (seconds, pattern = DEFAULT_PATTERN) =>
      formatterOf(pattern)(checkedTimestamp(joinMicros(seconds, MICROS_PER_SECOND)));
  },
});

const textOrDatetime = P.matching<string | Whole, string | Date>(
  "STRING, DATE or TIMESTAMP",
  (type) => type.kind === "string" || isDatetime(type),
  STRING,
);

/** Where Spark does not take a number for its text. */
const onlyTextOrDatetime: P.Parameter<string | Whole, string | Date> = P.withoutFallbacks({
  ...textOrDatetime,
  accepts: (type: SqlType) => type.kind === "null" || textOrDatetime.accepts(type),
});

/** Reads text by a pattern. A date or timestamp is taken as it is, whatever the pattern. */
function timestampReader(call: Call, throws: boolean): (value: string | Whole, pattern?: string) => Whole | null {
  const { kind } = call.args[0].type;
  const zone = call.type.kind === "timestampNtz" ? undefined : zoneOf(call);
  if (kind === "date") return (days) => checkedTimestamp(daysToMicros(days as number, zone ?? "UTC"));
  if (kind !== "string") return (micros) => micros as Whole;
  const parserOf = cached((pattern: string) => patternParser(pattern, zone));
  return (text, pattern = DEFAULT_PATTERN) => {
    const micros = parserOf(pattern)(text as string);
    if (micros !== null || !throws) return micros;
    const reason = `'${text}' does not fit the pattern '${pattern}'. \`try_to_timestamp\` gives NULL for such text.`;
    throw new SparkError("CANNOT_PARSE_TIMESTAMP", reason);
  };
}

type Convertible = P.Parameter<string | Whole, string | Date | number | bigint>;

/** With no pattern it is a cast. With one, each of these functions becomes a call of `to_timestamp`. */
function conversion<const T extends SqlType>(
  name: string,
  type: T,
): SharedSpec<readonly [Convertible, Optional<typeof P.string>], T, "maybe"> {
  const orNull = name.startsWith("try_");
  function rewrite([value, pattern]: readonly Expr[], context: BindContext): Expr {
    const takesSeconds = !pattern && type.kind === "timestamp" && isNumeric(value.type);
    const source = takesSeconds ? value : castArgument(name, 0, value, textOrDatetime, context);
    if (!pattern) return explicitCast(source, type, orNull, context);
    const args = [source, pattern];
    const throws = context.settings.ansi && !orNull;
    const nullable = !throws || args.some((arg) => arg.nullable);
    const readAs = type.kind === "date" ? TIMESTAMP : type;
    return context.cast(boundCall("to_timestamp", args, { type: readAs, nullable, options: throws }, context), type);
  }
  const value = P.any as Convertible;
  return { name, params: [value, P.optional(P.string)], returns: type, nullable: "maybe", rewrite } as const;
}

/**
 * Reads a timestamp by a datetime pattern, or as a cast does. Malformed text is an error, or NULL with ANSI mode off.
 * @example
 * ```sql
 * SELECT to_timestamp('29.02.2024 13:45', 'dd.MM.yyyy HH:mm') -- 2024-02-29 13:45:00
 * ```
 */
export const toTimestamp = scalar({
  ...conversion("to_timestamp", TIMESTAMP),
  aliases: ["to_timestamp_ltz"],
  prepare: (call) => timestampReader(call, call.options === true),
});

/**
 * Works as `to_timestamp`, but gives NULL for malformed text.
 * @example
 * ```sql
 * SELECT try_to_timestamp('soon') -- NULL
 * ```
 */
export const tryToTimestamp = scalar(conversion("try_to_timestamp", TIMESTAMP));

/**
 * Works as `to_timestamp`, but gives a timestamp with no time zone.
 * @example
 * ```sql
 * SELECT to_timestamp_ntz('2024-02-29T13:45:00+09:00') -- 2024-02-29 13:45:00
 * ```
 */
export const toTimestampNtz = scalar(conversion("to_timestamp_ntz", TIMESTAMP_NTZ));

/**
 * Reads a date by a datetime pattern, or as a cast does. Malformed text is an error, or NULL with ANSI mode off.
 * @example
 * ```sql
 * SELECT to_date('29 Feb 2024', 'd MMM yyyy') -- 2024-02-29
 * ```
 */
export const toDate = scalar(conversion("to_date", DATE));

/**
 * Works as `to_date`, but gives NULL for malformed text.
 * @example
 * ```sql
 * SELECT try_to_date('2023-02-29') -- NULL
 * ```
 */
export const tryToDate = scalar(conversion("try_to_date", DATE));

/**
 * Counts the seconds from the start of 1970 in UTC to a date, a timestamp, or text in a datetime pattern.
 * @example
 * ```sql
 * SELECT to_unix_timestamp('02/01/1970', 'dd/MM/yyyy') -- 86400
 * ```
 */
export const toUnixTimestamp = scalar({
  name: "to_unix_timestamp",
  params: [onlyTextOrDatetime, P.optional(P.uncast(P.string), DEFAULT_PATTERN)],
  returns: LONG,
  ...nullUnlessAnsi,
  prepare(call) {
    const read = timestampReader(call, call.mode.ansi);
    return (value, pattern) => {
      const micros = read(value, pattern);
      return micros === null ? null : quotient(micros, MICROS_PER_SECOND);
    };
  },
});

/**
 * Works as `to_unix_timestamp`. With no argument it counts to the start of the query.
 * @example
 * ```sql
 * SELECT unix_timestamp('1970-01-01 00:01:00') -- 60
 * ```
 */
export const unixTimestamp = scalar({
  name: "unix_timestamp",
  params: [P.optional(onlyTextOrDatetime), P.optional(P.uncast(P.string), DEFAULT_PATTERN)],
  coerce: (site, context) => (site.args.length === 0 ? [context.call("current_timestamp")] : plainArguments(site)),
  returns: LONG,
  nullable: "maybe",
  rewrite: (args, context) => context.call("to_unix_timestamp", ...args),
});
