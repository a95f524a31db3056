// Spark 2, Hive and Java's older classes count days before 15 October 1582 in the Julian calendar. Rebasing keeps the
// date and time that the writer saw, and changes the number.
import type { Vector } from "../../batch/vector.js";
import { SparkError } from "../../types/errors.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Whole } from "../../types/value.js";
import {
  checkZone,
  daysFromCivil,
  floorUnits,
  fromLocalMicros,
  joinMicros,
  type Zone,
} from "../../values/datetime/index.js";
import { MICROS_PER_DAY, MICROS_PER_SECOND, microsPast } from "../../values/datetime/micros.js";
import { mapValues } from "./vectors.js";

/** How old dates are counted in a file. `refuse` is for when that is not known. */
export interface OldCalendar {
  readonly zone: string;
  readonly refuse: boolean;
}

export const FIRST_GREGORIAN_DAY = -141_427;
/** Before 1900, Java's older classes also take a zone to have had its present offset. */
export const FIRST_MODERN_MICROS = -2_208_988_800 * MICROS_PER_SECOND;
/** 1 March of the Julian year 0, from which years end with their leap day. */
const JULIAN_ORIGIN = -719_470;
const DAYS_PER_4_YEARS = 1461;

export function rebaseDays(days: number): number {
  if (days >= FIRST_GREGORIAN_DAY) return days;
  const year = Math.floor((4 * (days - JULIAN_ORIGIN) + 3) / DAYS_PER_4_YEARS);
  const sinceMarch = days - JULIAN_ORIGIN - Math.floor((year * DAYS_PER_4_YEARS) / 4);
  return daysFromCivil(year, 3, 1) + sinceMarch;
}

const [JANUARY_2025, JULY_2025] = [1_735_689_600, 1_751_328_000];

export const standardOffset = (zone: Zone): number => Math.min(zone.offsetAt(JANUARY_2025), zone.offsetAt(JULY_2025));

function microsRebaser(zoneName: string): (micros: Whole) => Whole {
  const zone = checkZone(zoneName);
  const offset = standardOffset(zone);
  return (micros) => {
    const local = joinMicros(offset, MICROS_PER_SECOND, micros);
    const days = rebaseDays(floorUnits(local, MICROS_PER_DAY));
    return fromLocalMicros(joinMicros(days, MICROS_PER_DAY, microsPast(local, MICROS_PER_DAY)), zone);
  };
}

/** Dates or timestamps with no nulls, in the calendar that the engine uses. */
export function rebase<V extends Vector>(vector: V, type: SqlType, { zone, refuse }: OldCalendar): V {
  const first = type.kind === "date" ? FIRST_GREGORIAN_DAY : FIRST_MODERN_MICROS;
  if (!("data" in vector) || !(vector.data as readonly Whole[]).some((value) => value < first)) return vector;
  if (refuse) {
    throw new SparkError(
      "INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME",
      "it has dates before 1582-10-15 or timestamps before 1900, and does not say in which calendar. " +
        "Set the options datetimeRebaseMode and int96RebaseMode to LEGACY or CORRECTED.",
    );
  }
  const change = (type.kind === "date" ? rebaseDays : microsRebaser(zone)) as (value: Whole) => Whole;
  return mapValues(vector, type, type, (value: Whole) => (value < first ? change(value) : value)) as V;
}
