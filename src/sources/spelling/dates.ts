import { MONTH_NAMES } from "../../values/datetime/calendar.js";
import { isValidDate } from "../../values/datetime/index.js";

export type DateOrder = "dayFirst" | "monthFirst";

const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?`;
const MONTH = String.raw`(?<name>\p{L}{3,10})\.?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|\.)?`;
const YEAR = String.raw`(?<year>\d{4})`;
const REST = String.raw`(?:(?:,? |T|_| at )(?<time>.+)|(?<zone>Z))?$`;
const FORMS = [
  String.raw`${YEAR} ?[-/.年년] ?(?<month>\d\d?) ?[-/.月월] ?(?<day>\d\d?)[.日일]?`,
  String.raw`(?<first>\d\d?)(?<gap>[-/.]) ?(?<second>\d\d?)\k<gap> ?${YEAR}\.?`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)`,
  String.raw`${DAY}[-/ ]?(?:of |de )?${MONTH}[-/, ]{0,2}(?:de )?${YEAR}`,
  String.raw`${MONTH}[-/ ]${DAY}[-/, ]{1,2}${YEAR}`,
  String.raw`${YEAR}[-/ ]${MONTH}[-/ ]${DAY}`,
].map((form) => new RegExp(`^${WEEKDAY}${form}${REST}`, "iu"));

const TIME = /^(\d\d?)(?:[:.h]?(\d\d)(?:[:.]?(\d\d)(?:[.,](\d+))?)?)? ?(?:([ap])\.? ?m\.?)? ?(.*)$/i;
const LONGEST_DATE = 100;
const LANGUAGES = ["de", "fr", "es", "it", "pt", "nl"];
let foreignMonths: readonly (readonly string[])[] | undefined;

function monthNamed(word: string): number {
  const find = (names: readonly string[]): number =>
    names.findIndex((name) => name.toLowerCase().startsWith(word.toLowerCase())) + 1;
  if (find(MONTH_NAMES) > 0) return find(MONTH_NAMES);
  foreignMonths ??= LANGUAGES.map((language) => {
    const names = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
    return MONTH_NAMES.map((_, month) => names.format(Date.UTC(2000, month)));
  });
  return foreignMonths.map(find).find((month) => month > 0) ?? 0;
}

function partsOf(text: string): Partial<Record<string, string>> | undefined {
  if (text.length > LONGEST_DATE) return undefined;
  const tidy = text.normalize("NFKC").trim().replace(/\s+/g, " ");
  for (const form of FORMS) {
    const parts = form.exec(tidy)?.groups;
    if (parts) return parts;
  }
  return undefined;
}

const pad = (value: number | string): string => String(value).padStart(2, "0");

function isoTime(text: string): string | undefined {
  const parts = TIME.exec(text);
  if (!parts) return undefined;
  const [, hour, minute, second = "00", fraction, half, zone] = parts as (string | undefined)[];
  if (half === undefined ? minute === undefined : Number(hour) > 12) return undefined;
  const hours = half === undefined ? Number(hour) : (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0);
  return `${pad(hours)}:${minute ?? "00"}:${second}${fraction === undefined ? "" : `.${fraction}`}${zone}`;
}

/** A date as people write it, with any time after it, in ISO 8601. Nothing if it is none, or needs an order. */
export function isoDatetime(text: string, order: DateOrder | undefined): { date: string; time?: string } | undefined {
  const parts = partsOf(text);
  if (!parts) return undefined;
  const { first, second, name } = parts;
  if (first !== undefined && order === undefined && Number(first) !== Number(second)) return undefined;
  const day = Number(parts.day ?? (order === "monthFirst" ? second : first));
  const month =
    name === undefined ? Number(parts.month ?? (order === "monthFirst" ? first : second)) : monthNamed(name);
  if (!isValidDate(Number(parts.year), month, day)) return undefined;
  const date = `${parts.year}-${pad(month)}-${pad(day)}`;
  if (parts.time === undefined) return parts.zone === undefined ? { date } : { date, time: "00:00:00Z" };
  const time = isoTime(parts.time);
  return time === undefined ? undefined : { date, time };
}

/** Settles whether a file's dates have the day or the month first, by those that are valid only one way. */
export class OrderPoll {
  private dayFirst = 0;
  private monthFirst = 0;
  /** Whether a date such as `03/04/2024` was seen, which reads both ways. */
  hasTie = false;

  add(text: string): void {
    if (/^\d{4}/.test(text)) return;
    const [byDay, byMonth] = [isoDatetime(text, "dayFirst")?.date, isoDatetime(text, "monthFirst")?.date];
    if (byDay === byMonth) return;
    if (byMonth === undefined) this.dayFirst++;
    else if (byDay === undefined) this.monthFirst++;
    else this.hasTie = true;
  }

  get order(): DateOrder | undefined {
    if (this.dayFirst === this.monthFirst) return undefined;
    return this.dayFirst > this.monthFirst ? "dayFirst" : "monthFirst";
  }
}
