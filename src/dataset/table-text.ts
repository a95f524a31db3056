// Draws cells as Spark's show() does.

/** Hangul, CJK and full-width forms. A character beyond 16 bits counts two by its length. */
const WIDE =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE10-\uFE19\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6]/g;
/** Control characters, and the marks that would reorder the rest of the line. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;
const ESCAPES: Readonly<Record<string, string>> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\f": "\\f",
  "\b": "\\b",
  "\v": "\\v",
  "\x07": "\\a",
};
const LEAST_WIDTH = 3;

/** How many cells of a line a text takes. */
export type Measure = (text: string) => number;

export const sparkWidth: Measure = (text) => text.length + (text.match(WIDE)?.length ?? 0);

/** A terminal differs from Spark's count over emoji, combining marks and narrow characters beyond 16 bits. */
export async function measureFor(rows: readonly (readonly string[])[]): Promise<Measure> {
  const isAscii = rows.every((row) => row.every((text) => /^[ -~]*$/.test(text)));
  return isAscii ? sparkWidth : (await import("string-width")).default;
}

const widest = (texts: readonly string[], widthOf: Measure): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(text)), LEAST_WIDTH);

function pad(text: string, width: number, toRight: boolean, widthOf: Measure): string {
  const gap = " ".repeat(Math.max(width - widthOf(text), 0));
  return toRight ? gap + text : text + gap;
}

/** Text that cannot act on a terminal. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`,
  );
}

/** Printable text of at most `width` characters, if that is above 0. */
export function fitCell(value: string, width: number): string {
  const text = printable(value);
  if (width <= 0 || text.length <= width) return text;
  const ellipsis = width > 3 ? "..." : "";
  return text.slice(0, width - ellipsis.length).replace(/[\uD800-\uDBFF]$/, "") + ellipsis;
}

export function drawTable(
  names: readonly string[],
  rows: readonly (readonly string[])[],
  toRight: boolean,
  widthOf: Measure,
): string {
  const widths = names.map((name, column) => widest([name, ...rows.map((row) => row[column])], widthOf));
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+\n`;
  const line = (cells: readonly string[]): string =>
    `|${cells.map((cell, column) => pad(cell, widths[column], toRight, widthOf)).join("|")}|\n`;
  return rule + line(names) + rule + rows.map(line).join("") + rule;
}

export function drawRecords(names: readonly string[], rows: readonly (readonly string[])[], widthOf: Measure): string {
  const [nameWidth, valueWidth] = [widest(names, widthOf), widest(rows.flat(), widthOf)];
  const record = (row: readonly string[], index: number): string[] => [
    `${`-RECORD ${index}`.padEnd(nameWidth + valueWidth + 5, "-")}\n`,
    ...row.map(
      (cell, column) =>
        ` ${pad(names[column], nameWidth, false, widthOf)} | ${pad(cell, valueWidth, false, widthOf)} \n`,
    ),
  ];
  return rows.flatMap(record).join("");
}
