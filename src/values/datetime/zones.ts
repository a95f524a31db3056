import { SparkError } from "../../types/errors.js";
import type { Whole } from "../../types/value.js";
import { DAYS_PER_400_YEARS, daysFromCivil } from "./calendar.js";
import { MICROS_PER_DAY, MICROS_PER_SECOND, SECONDS_PER_DAY, floorUnits, joinMicros, twoDigits } from "./micros.js";

export interface Zone {
  /** As Java spells it. */
  readonly id: string;
  /** Seconds ahead of UTC, if that never changes. */
  readonly fixedOffset?: number;
  /** Seconds ahead of UTC at an instant. */
  offsetAt(epochSecond: number): number;
}

/** A zone, or its id. Code that runs for each row saves a look-up by holding the zone. */
export type ZoneLike = Zone | string;

// prettier-ignore
const SHORT_IDS = new Map(Object.entries({
  ACT: "Australia/Darwin", AET: "Australia/Sydney", AGT: "America/Argentina/Buenos_Aires", ART: "Africa/Cairo",
  AST: "America/Anchorage", BET: "America/Sao_Paulo", BST: "Asia/Dhaka", CAT: "Africa/Harare", CNT: "America/St_Johns",
  CST: "America/Chicago", CTT: "Asia/Shanghai", EAT: "Africa/Addis_Ababa", ECT: "Europe/Paris", EST: "-05:00",
  HST: "-10:00", IET: "America/Indiana/Indianapolis", IST: "Asia/Kolkata", JST: "Asia/Tokyo", MIT: "Pacific/Apia",
  MST: "-07:00", NET: "Asia/Yerevan", NST: "Pacific/Auckland", PLT: "Asia/Karachi", PNT: "America/Phoenix",
  PRT: "America/Puerto_Rico", PST: "America/Los_Angeles", SST: "Pacific/Guadalcanal", VST: "Asia/Ho_Chi_Minh",
}));

const OFFSET = /^([+-])(?:(\d\d?)(?::(\d\d?)|:(\d\d):(\d\d))?|(\d\d)(\d\d)(\d\d)?)$/;
export const MAX_OFFSET = 18 * 3600;

function parseOffset(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (!match) return undefined;
  const [hours, minutes = 0, seconds = 0] = match.slice(2).filter(Boolean).map(Number);
  const total = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || total > MAX_OFFSET) return undefined;
  return match[1] === "-" ? 0 - total : total;
}

/** `+01:00`, with seconds only if there are any. */
function offsetText(offset: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 === 0 ? [] : [size % 60])];
  return (offset < 0 ? "-" : "+") + parts.map(twoDigits).join(":");
}

function fixedZone(offset: number, prefix = ""): Zone {
  return {
    id: offset === 0 ? prefix || "Z" : prefix + offsetText(offset),
    fixedOffset: offset,
    offsetAt: () => offset,
  };
}

export const UTC = fixedZone(0, "UTC");

/** About six days: no zone has changed its offset twice in so short a time. */
const SPAN = 2 ** 19;
const BEFORE_ANY_CHANGE = daysFromCivil(1800, 1, 1) * SECONDS_PER_DAY;
/** From here on only yearly rules apply, so offsets repeat with the calendar. */
const RULES_ONLY = daysFromCivil(2100, 1, 1) * SECONDS_PER_DAY;
const CYCLE = DAYS_PER_400_YEARS * SECONDS_PER_DAY;

interface Span {
  readonly before: number;
  readonly changesAt: number;
  readonly after: number;
}

/** Intl tells one offset in some microseconds, so each span of time is asked about once. */
class RegionZone implements Zone {
  readonly id: string;
  readonly #format: Intl.DateTimeFormat;
  readonly #spans = new Map<number, Span>();

  constructor(id: string, format: Intl.DateTimeFormat) {
    this.id = id;
    this.#format = format;
  }

  offsetAt(epochSecond: number): number {
    const second =
      epochSecond > RULES_ONLY
        ? RULES_ONLY + ((epochSecond - RULES_ONLY) % CYCLE)
        : Math.max(epochSecond, BEFORE_ANY_CHANGE);
    const index = Math.floor(second / SPAN) | 0;
    const span = this.#spans.get(index) ?? this.#explore(index);
    return second < span.changesAt ? span.before : span.after;
  }

  #explore(index: number): Span {
    let low = index * SPAN;
    let high = low + SPAN;
    const before = this.#ask(low);
    const after = this.#ask(high);
    while (before !== after && high - low > 1) {
      const middle = (low + high) / 2;
      if (this.#ask(middle) === before) low = middle;
      else high = middle;
    }
    const span = { before, changesAt: high, after };
    this.#spans.set(index, span);
    return span;
  }

  #ask(epochSecond: number): number {
    const text = this.#format.format(epochSecond * 1000);
    return parseOffset(text.slice(text.indexOf("GMT") + 3)) ?? 0;
  }
}

function regionZone(id: string): Zone | null {
  if (!/^[A-Z][\w/+-]+$/.test(id)) return null;
  try {
    const format = new Intl.DateTimeFormat("en-US", { timeZone: id, timeZoneName: "longOffset", year: "numeric" });
    const known = format.resolvedOptions().timeZone;
    // Intl ignores letter case, and Java does not.
    return known !== id && known.toLowerCase() === id.toLowerCase() ? null : new RegionZone(id, format);
  } catch {
    return null;
  }
}

function createZone(text: string): Zone | null {
  const id = SHORT_IDS.get(text) ?? text;
  if (id === "Z") return fixedZone(0);
  if (id === "Etc/UTC") return fixedZone(0, id);
  const fixed = /^(UTC|GMT|UT|)([+-].*|)$/.exec(id);
  if (!fixed || id === "") return regionZone(id);
  const offset = fixed[2] === "" ? 0 : parseOffset(fixed[2]);
  return offset === undefined ? null : fixedZone(offset, fixed[1]);
}

/** Ids come from data too, so the number kept is bounded. */
const MAX_KEPT_ZONES = 4096;
const zones = new Map<string, Zone | null>();

/** The zone with an id that Java knows: a region, a short id such as `PST`, or an offset. */
export function findZone(id: string): Zone | null {
  if (id === "UTC") return UTC;
  let zone = zones.get(id);
  if (zone === undefined) {
    if (zones.size >= MAX_KEPT_ZONES) zones.clear();
    zones.set(id, (zone = createZone(id)));
  }
  return zone;
}

export function checkZone(zone: ZoneLike): Zone {
  if (typeof zone !== "string") return zone;
  const found = findZone(zone);
  if (found) return found;
  throw new SparkError(
    "INVALID_TIMEZONE",
    `'${zone}' is not a time zone. Give a region, such as 'America/Los_Angeles', or an offset from -18:00 to +18:00.`,
  );
}

export function offsetOf(micros: Whole, zone: Zone): number {
  return zone.fixedOffset ?? zone.offsetAt(floorUnits(micros, MICROS_PER_SECOND));
}

/** What clocks in the zone show at an instant, as a TIMESTAMP_NTZ. */
export function toLocalMicros(micros: Whole, zone: ZoneLike): Whole {
  const offset = offsetOf(micros, checkZone(zone));
  return offset === 0 ? micros : joinMicros(offset, MICROS_PER_SECOND, micros);
}

function offsetForLocal(localSecond: number, zone: Zone, preferred: number | undefined): number {
  const before = zone.offsetAt(localSecond - SECONDS_PER_DAY);
  const after = zone.offsetAt(localSecond + SECONDS_PER_DAY);
  if (before === after || zone.offsetAt(localSecond - after) !== after) return before;
  return preferred !== after && zone.offsetAt(localSecond - before) === before ? before : after;
}

/**
 * The instant at which clocks in the zone show `local`. As in java.time, a time that is skipped moves forward by the
 * length of the gap, and one that comes twice is the earlier, unless the later has the `preferredOffset`.
 */
export function fromLocalMicros(local: Whole, zone: ZoneLike, preferredOffset?: number): Whole {
  const rules = checkZone(zone);
  const offset = rules.fixedOffset ?? offsetForLocal(floorUnits(local, MICROS_PER_SECOND), rules, preferredOffset);
  return offset === 0 ? local : joinMicros(-offset, MICROS_PER_SECOND, local);
}

/** The start of a day in the zone. It may not fit a TIMESTAMP: see `fitsMicros`. */
export const daysToMicros = (days: number, zone: ZoneLike): Whole =>
  fromLocalMicros(joinMicros(days, MICROS_PER_DAY), zone);

export const microsToDays = (micros: Whole, zone: ZoneLike): number =>
  floorUnits(toLocalMicros(micros, zone), MICROS_PER_DAY);
