import { literal, type Call, type Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import type { Decimal } from "../../types/decimal.js";
import { SparkError } from "../../types/errors.js";
import { BYTE, DOUBLE, INT, decimalType } from "../../types/sql-type.js";
import type { CalendarIntervalValue, Whole } from "../../types/value.js";
import { isInterval } from "../../values/cast-rules.js";
import { isoWeekYear, weekdayOf } from "../../values/datetime/calendar.js";
import { UNIT_SIZE, unitsOf, type IntervalUnit } from "../../values/datetime/interval-units.js";
import { MICROS_PER_MINUTE, microsPast } from "../../values/datetime/micros.js";
import { toLocalMicros } from "../../values/datetime/zones.js";
import { quotient, remainder } from "../../values/whole.js";
import { castArgument, plainArguments } from "../bind-arguments.js";
import { boundCall, isFoldable, textOf } from "../calls.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { computed } from "../results.js";
import { zoneOf } from "./operands.js";

const SPELLINGS = {
  year: "year y years yr yrs",
  yearofweek: "yearofweek",
  quarter: "quarter qtr",
  month: "month mon mons months",
  weekofyear: "week w weeks",
  day: "day d days",
  dayofweek: "dayofweek dow",
  isoWeekday: "dayofweek_iso dow_iso",
  dayofyear: "doy",
  hour: "hour h hours hr hrs",
  minute: "minute m min mins minutes",
  second: "second s sec seconds secs",
};
type FieldName = keyof typeof SPELLINGS;

const SECONDS = decimalType(8, 6);
const INTERVAL_FIELD_TYPES = { year: INT, month: BYTE, day: INT, hour: BYTE, minute: BYTE, second: SECONDS };

function intervalHas({ type }: Expr, field: string): field is IntervalUnit {
  if (type.kind === "yearMonth" || type.kind === "dayTime") return unitsOf(type).includes(field as IntervalUnit);
  return field in INTERVAL_FIELD_TYPES;
}

/** A field that has a function of its own becomes a call of that. */
function bindField([fieldArg, source]: readonly Expr[], context: BindContext, { name }: CallSite): Expr {
  const written = context.evaluate(fieldArg) as string | null;
  if (written === null) return literal(null, DOUBLE);
  const fields = Object.keys(SPELLINGS) as FieldName[];
  const field = fields.find((candidate) => SPELLINGS[candidate].split(" ").includes(written.toLowerCase()));
  const own = (arg: Expr, type: Expr["type"]): Expr =>
    boundCall("extract", [arg], { type, nullable: arg.nullable, options: field }, context);
  if (field && !isInterval(source.type)) {
    if (field === "second") return own(castArgument(name, 1, source, P.anyTimestamp, context), SECONDS);
    if (field !== "yearofweek" && field !== "isoWeekday") return context.call(field, source);
    return own(castArgument(name, 1, source, P.date, context), INT);
  }
  if (field && intervalHas(source, field)) return own(source, INTERVAL_FIELD_TYPES[field]);
  throw new SparkError("INVALID_EXTRACT_FIELD", `Cannot extract \`${written}\` from "${textOf(source)}".`);
}

function intervalField(value: Whole | CalendarIntervalValue, unit: IntervalUnit): Whole {
  if (typeof value === "object") {
    if (unit === "day") return value.days + Number(intervalField(value.micros, unit));
    return intervalField(unit === "year" || unit === "month" ? value.months : value.micros, unit);
  }
  if (unit === "second") return remainder(value, MICROS_PER_MINUTE);
  const count = quotient(value, UNIT_SIZE[unit]);
  return unit === "year" || unit === "day"
    ? count
    : remainder(count, unit === "month" ? 12 : unit === "hour" ? 24 : 60);
}

function fieldReader(call: Call): (value: never) => Whole {
  if (isInterval(call.args[0].type)) return (value: Whole) => intervalField(value, call.options as IntervalUnit);
  if (call.options === "yearofweek") return isoWeekYear;
  if (call.options === "isoWeekday") return (days: number) => weekdayOf(days) + 1;
  const zone = zoneOf(call);
  return (micros: Whole) => microsPast(toLocalMicros(micros, zone), MICROS_PER_MINUTE);
}

const extraction = {
  params: [P.constant(P.string), P.any as P.Parameter<unknown, string | Date>],
  coerce(site: CallSite): readonly Expr[] {
    const args = plainArguments(site);
    if (isFoldable(args[0]) && ["string", "null"].includes(args[0].type.kind)) return args;
    throw new SparkError("NON_FOLDABLE_ARGUMENT", `The field that \`${site.name}\` takes must be constant text.`);
  },
  returns: computed<number | Decimal>(() => INT),
  rewrite: bindField,
} as const;

/**
 * Takes a field from a date, timestamp or interval: YEAR, YEAROFWEEK, QUARTER, MONTH, WEEK, DAY, DOW, DOW_ISO, DOY,
 * HOUR, MINUTE or SECOND. Seconds are a decimal.
 * @example
 * ```sql
 * SELECT extract(SECOND FROM TIMESTAMP '2024-02-29 13:45:30.5') -- 30.500000
 * ```
 */
export const extract = scalar({
  name: "extract",
  aliases: ["datepart"],
  ...extraction,
  text: ([field, source], { name }) => `${name}(${field} FROM ${source})`,
  prepare: (call) => fieldReader(call) as (value: unknown) => Whole,
});

/**
 * Works as `extract`.
 * @example
 * ```sql
 * SELECT date_part('hour', INTERVAL '2 05:30' DAY TO MINUTE) -- 5
 * ```
 */
export const datePart = scalar({ name: "date_part", ...extraction });
