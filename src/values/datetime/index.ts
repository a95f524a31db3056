export { civilFromDays, daysFromCivil, isValidDate, plusMonths } from "./calendar.js";
export {
  formatCalendarInterval,
  formatInterval,
  formatIsoCalendarInterval,
  formatIsoInterval,
  parseIsoCalendarInterval,
  parseIsoInterval,
} from "./interval-format.js";
export { parseCalendarInterval, parseInterval, parseIntervalUnits } from "./interval-parse.js";
export { UNIT_SIZE, type IntervalType } from "./interval-units.js";
export { MICROS_PER_DAY, MICROS_PER_SECOND, fitsMicros, floorUnits, joinMicros, microsPast } from "./micros.js";
export {
  formatDate,
  formatTimestamp,
  formatTimestampNtz,
  parseDate,
  parseSpecialDatetime,
  parseTimestamp,
  parseTimestampNtz,
  parseZonelessTimestamp,
  timestampParts,
} from "./text.js";
export { checkZone, daysToMicros, findZone, fromLocalMicros, microsToDays, toLocalMicros } from "./zones.js";
export type { Zone, ZoneLike } from "./zones.js";
export { datePatternFormatter, patternFormatter } from "./pattern-format.js";
export { datePatternParser, patternParser } from "./pattern-parse.js";
