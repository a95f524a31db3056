// Zones by the names that people write, such as `PDT` and `Central European Time`.
import { checkZone, findZone, type Zone } from "./zones.js";

const JANUARY = Date.UTC(2020, 0, 15) / 1000;
const JULY = Date.UTC(2020, 6, 15) / 1000;

function intlName(zone: Zone, epochSecond: number, locale: string, timeZoneName: "long" | "short"): string {
  const parts = new Intl.DateTimeFormat(locale, { timeZone: zone.id, timeZoneName }).formatToParts(epochSecond * 1000);
  return parts.find(({ type }) => type === "timeZoneName")?.value ?? zone.id;
}

/** The name of a zone while it has the offset. */
export function zoneName(zone: Zone, offset: number, long: boolean): string {
  if (zone.id.endsWith("UTC")) return long ? "Coordinated Universal Time" : "UTC";
  if (zone.fixedOffset !== undefined) return zone.id;
  const [winter, summer] = [JANUARY, JULY].sort((a, b) => zone.offsetAt(a) - zone.offsetAt(b));
  const instant = offset === zone.offsetAt(summer) ? summer : winter;
  const longName = intlName(zone, instant, "en-US", "long");
  if (long) return longName;
  // Each locale abbreviates only the zones near it.
  const short = ["en-US", "en-GB", "en-AU", "en-IN", "en-SG"]
    .map((locale) => intlName(zone, instant, locale, "short"))
    .find((name) => /^[A-Z]+$/.test(name));
  return short ?? (longName.startsWith("GMT") ? longName : longName.replace(/[^A-Z]/g, ""));
}

const NAMED_REGIONS =
  "UTC America/Los_Angeles America/Denver America/Chicago America/New_York America/Anchorage America/Halifax " +
  "Pacific/Honolulu Europe/London Europe/Paris Europe/Bucharest Europe/Lisbon Asia/Kolkata Asia/Shanghai Asia/Tokyo " +
  "Asia/Seoul Asia/Singapore Asia/Hong_Kong Australia/Sydney Australia/Adelaide Australia/Perth Pacific/Auckland";

let byName: Map<string, Zone> | undefined;

function namedZones(): Map<string, Zone> {
  const zones = NAMED_REGIONS.split(" ").map(checkZone).reverse();
  return new Map(
    zones.flatMap((zone) =>
      [JANUARY, JULY].flatMap((instant) =>
        [true, false].map((long) => [zoneName(zone, zone.offsetAt(instant), long), zone] as const),
      ),
    ),
  );
}

const ZONE_TEXT = /(?:UTC|GMT|UT)?[+-]\d\d:\d\d(?::\d\d)?|(?:[A-Z][a-z]+ )+Time|[A-Za-z][\w/+-]*/y;

/** Reads a zone's id at `at`, or its name too if `names` is set. Gives the zone and the length of its text. */
export function readZone(text: string, at: number, names: boolean): [Zone, number] | undefined {
  ZONE_TEXT.lastIndex = at;
  const word = ZONE_TEXT.exec(text)?.[0];
  if (word === undefined) return undefined;
  const isName = names && !/^(Z|UTC|GMT)$|[/\d]/.test(word);
  const zone = (isName ? (byName ??= namedZones()).get(word) : undefined) ?? findZone(word);
  return zone ? [zone, word.length] : undefined;
}
