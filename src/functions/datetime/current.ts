// These give one value for the whole query, so binding turns them into literals.
import { literal } from "../../plan/expression.js";
import { DATE, STRING, TIMESTAMP, TIMESTAMP_NTZ } from "../../types/sql-type.js";
import { checkZone, microsToDays, toLocalMicros } from "../../values/datetime/zones.js";
import { scalar } from "../define.js";

/**
 * Gives the date at the start of the query, in the session's time zone.
 * @example
 * ```sql
 * SELECT current_date() > DATE '2024-01-01' -- true
 * ```
 */
export const currentDate = scalar({
  name: "current_date",
  aliases: ["curdate"],
  params: [],
  returns: DATE,
  text: () => "current_date()",
  rewrite: (_, { now, settings }) => literal(microsToDays(now, settings.timeZone), DATE),
});

/**
 * Gives the instant at which the query started.
 * @example
 * ```sql
 * SELECT current_timestamp() = now() -- true
 * ```
 */
export const currentTimestamp = scalar({
  name: "current_timestamp",
  aliases: ["now"],
  params: [],
  returns: TIMESTAMP,
  rewrite: (_, { now }) => literal(now, TIMESTAMP),
});

/**
 * Gives what clocks in the session's time zone showed at the start of the query.
 * @example
 * ```sql
 * SELECT typeof(localtimestamp()) -- timestamp_ntz
 * ```
 */
export const localtimestamp = scalar({
  name: "localtimestamp",
  params: [],
  returns: TIMESTAMP_NTZ,
  rewrite: (_, { now, settings }) => literal(toLocalMicros(now, settings.timeZone), TIMESTAMP_NTZ),
});

/**
 * Gives the id of the session's time zone.
 * @example
 * ```sql
 * SELECT current_timezone() -- UTC
 * ```
 */
export const currentTimezone = scalar({
  name: "current_timezone",
  params: [],
  returns: STRING,
  rewrite: (_, { settings }) => literal(checkZone(settings.timeZone).id, STRING),
});
