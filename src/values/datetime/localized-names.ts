// Patterns read and write English. For another locale, the names of months and days are exchanged around them.
const ENGLISH = "en-US";

type Exchange = (text: string) => string;

/** The names that a pattern's runs of `M` and `E` stand for, in a fixed order. */
function namesIn(pattern: string, locale: string): string[] {
  const runs = pattern.replace(/'[^']*'/g, "").match(/M{3,}|E+/g) ?? [];
  return runs.flatMap((run) => {
    const [part, count] = run.startsWith("M") ? (["month", 12] as const) : (["weekday", 7] as const);
    // With a day beside it, a month has the form that a date needs.
    const format = new Intl.DateTimeFormat(locale, {
      day: "numeric",
      [part]: run.length > 3 ? "long" : "short",
      calendar: "gregory",
      timeZone: "UTC",
    });
    return Array.from({ length: count }, (_, at) => {
      const day = part === "month" ? Date.UTC(2000, at) : Date.UTC(2000, 0, 1 + at);
      const parts = format.formatToParts(day);
      const index = parts.findIndex(({ type }) => type === part);
      // In 3月, the sign after the number is part of the name.
      return parts[index].value + (/^\d+$/.test(parts[index].value) ? (parts[index + 1]?.value ?? "") : "");
    });
  });
}

function exchange(from: readonly string[], to: readonly string[]): Exchange {
  const names = new Map(from.map((name, at) => [name.toLowerCase(), to[at]]));
  const choices = [...names.keys()].sort((a, b) => b.length - a.length).map((name) => name.replace(/[.()]/g, "\\$&"));
  const pattern = new RegExp(choices.join("|"), "giu");
  return (text) => text.replace(pattern, (name) => names.get(name.toLowerCase()) ?? name);
}

/** Nothing where the pattern has no names, or they are English already. */
export function localizedNames(
  pattern: string,
  locale: string | undefined,
): { toEnglish: Exchange; fromEnglish: Exchange } | undefined {
  if (locale === undefined) return undefined;
  const [english, local] = [namesIn(pattern, ENGLISH), namesIn(pattern, locale)];
  if (english.join() === local.join()) return undefined;
  return { toEnglish: exchange(local, english), fromEnglish: exchange(english, local) };
}
