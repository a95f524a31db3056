import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { civilFromDays, daysFromCivil, isoWeek, weekdayOf } from "../../src/values/datetime/calendar.js";
import * as D from "../../src/values/datetime/index.js";

const RUNS = { seed: 7, numRuns: 500 };
const MILLIS_PER_DAY = 86_400_000;
const micros = (iso: string): number => Date.parse(iso) * 1000;

describe("the calendar", () => {
  test("agrees with Date over all of Date's range", () => {
    const property = fc.property(fc.integer({ min: -1e8, max: 1e8 }), (days) => {
      const date = new Date(days * MILLIS_PER_DAY);
      expect(civilFromDays(days)).toEqual({
        year: date.getUTCFullYear(),
        month: date.getUTCMonth() + 1,
        day: date.getUTCDate(),
      });
      expect((weekdayOf(days) + 1) % 7).toBe(date.getUTCDay());
    });
    fc.assert(property, RUNS);
  });

  test("reads back every date and timestamp that it writes", () => {
    fc.assert(
      fc.property(fc.integer(), (days) => D.parseDate(D.formatDate(days)) === days),
      RUNS,
    );
    const longs = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
    fc.assert(
      fc.property(longs, (value) => BigInt(D.parseTimestamp(D.formatTimestamp(value, "+05:30"), "+05:30")!) === value),
      RUNS,
    );
  });

  test("numbers weeks as ISO 8601 does", () => {
    const weeks = [daysFromCivil(2021, 1, 3), daysFromCivil(2021, 1, 4), daysFromCivil(2024, 12, 30)].map(isoWeek);
    expect(weeks).toEqual([53, 1, 1]);
  });

  test.each(["", "24-01-01", "2023-02-29", "2024-13-01", "2024-01-01x", "2024-01 x", "9999999-01-01"])(
    "refuses the date %j",
    (text) => {
      expect(D.parseDate(text)).toBeNull();
    },
  );

  test.each([
    ["2024", "2024-01-01T00:00:00Z"],
    [" 2024-2-9 3:4 ", "2024-02-09T03:04:00Z"],
    ["2024-02-09T03:04:05.5+1:00", "2024-02-09T02:04:05.500Z"],
    ["2024-07-01 12:00:00 Europe/Oslo", "2024-07-01T10:00:00Z"],
    ["2024-07-01 12:00:00PST", "2024-07-01T19:00:00Z"],
  ])("reads the timestamp %j", (text, iso) => {
    expect(D.parseTimestamp(text, "UTC")).toBe(micros(iso));
  });
});

describe("time zones", () => {
  test.each(["America/Los_Angeles", "Australia/Lord_Howe", "Africa/Casablanca", "Pacific/Apia"])(
    "%s agrees with Intl",
    (timeZone) => {
      const intl = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "medium" });
      const property = fc.property(fc.integer({ min: -6e9, max: 4e10 }), (second) => {
        expect(D.formatTimestamp(D.joinMicros(second, 1e6), timeZone)).toBe(intl.format(second * 1000));
      });
      fc.assert(property, { ...RUNS, numRuns: 200 });
    },
  );

  test("a skipped time moves forward, and a repeated one is the earlier", () => {
    expect(D.parseTimestamp("2024-03-31 02:30:00", "Europe/Oslo")).toBe(micros("2024-03-31T01:30:00Z"));
    expect(D.parseTimestamp("2024-10-27 02:30:00", "Europe/Oslo")).toBe(micros("2024-10-27T00:30:00Z"));
    expect(D.parseTimestamp("2024-10-27 03:00:00", "Europe/Oslo")).toBe(micros("2024-10-27T02:00:00Z"));
  });

  test.each(["", "Mars/Olympus", "europe/oslo", "+19:00", "UTC+1:2:3"])("refuses %j", (id) => {
    expect(() => D.checkZone(id)).toThrow("[INVALID_TIMEZONE]");
  });
});

describe("intervals", () => {
  const DAY_TIME = { kind: "dayTime", start: "day", end: "second" } as const;

  test("read back what is written, as SQL and as ISO 8601", () => {
    const property = fc.property(
      fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
      fc.integer(),
      (value, months) => {
        expect(BigInt(D.parseInterval(D.formatInterval(value, DAY_TIME), DAY_TIME))).toBe(value);
        expect(BigInt(D.parseIsoInterval(D.formatIsoInterval(value, "dayTime"), "dayTime")!)).toBe(value);
        expect(D.parseIsoInterval(D.formatIsoInterval(months, "yearMonth"), "yearMonth")).toBe(months);
      },
    );
    fc.assert(property, RUNS);
  });

  test("a multi-unit literal's type spans its units", () => {
    expect(D.parseIntervalUnits("1 week -1 minutes")).toEqual({
      value: (7 * 1440 - 1) * 60e6,
      type: { kind: "dayTime", start: "day", end: "minute" },
    });
  });

  test.each(["1 24:00:00", "1", "INTERVAL '1 00:00:00'", "200000000 00:00:00"])("refuse %j", (text) => {
    expect(() => D.parseInterval(text, DAY_TIME)).toThrow("[INVALID_INTERVAL_FORMAT");
  });
});

describe("patterns", () => {
  const instant = micros("2024-07-04T22:05:09.120Z");

  test.each([
    ["yyyy-MM-dd'T'HH:mm:ss.SSSXXX", "2024-07-04T15:05:09.120-07:00"],
    ["EEEE, d MMM yy h a", "Thursday, 4 Jul 24 3 PM"],
    ["G QQQ DDD ''k''", "AD Q3 186 '15'"],
    ["z|zzzz|VV|O|Z|x", "PDT|Pacific Daylight Time|America/Los_Angeles|GMT-7|-0700|-07"],
  ])("write %s", (pattern, text) => {
    expect(D.patternFormatter(pattern, "America/Los_Angeles")(instant)).toBe(text);
  });

  test.each([
    ["yyyyMMddHHmm", "202407041505", "2024-07-04T15:05:00Z"],
    ["d/M/yy[ HH:mm]", "4/7/24", "2024-07-04T00:00:00Z"],
    ["MMMM d, y hh:mm a", "JULY 4, 2024 12:05 am", "2024-07-04T00:05:00Z"],
    ["yyyy-DDD HH:mm:ss.SSSSXX", "2024-186 15:05:09.12-0700", "2024-07-04T22:05:09.120Z"],
    ["yyyy-MM-dd HH z", "2024-07-04 15 CEST", "2024-07-04T13:00:00Z"],
  ])("read %s", (pattern, text, iso) => {
    expect(D.patternParser(pattern, "UTC")(text)).toBe(micros(iso));
  });

  test.each([
    ["yyyy-MM-dd", "2024-7-04"],
    ["yyyy-MM-dd", "2024-07-04 "],
    ["yyyy", "20245"],
    ["HH a", "15 AM"],
    ["hh", "13"],
  ])("%s does not read %j", (pattern, text) => {
    expect(D.patternParser(pattern, "UTC")(text)).toBeNull();
  });

  test("say why a pattern is refused", () => {
    expect(() => D.patternFormatter("YYYY-MM-dd")).toThrow(/INCONSISTENT_BEHAVIOR_CROSS_VERSION.*Use 'y' for the year/);
    expect(() => D.patternParser("yyyy-MM-ddTHH")).toThrow(/INVALID_DATETIME_PATTERN.*single quotes/);
  });
});
