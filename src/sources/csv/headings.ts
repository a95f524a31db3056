import type { CsvOptions } from "../../values/csv/index.js";
import { likeliestSample, type Sample, type SampleRecord } from "./sample.js";

export interface Headings {
  readonly options: CsvOptions;
  readonly record: SampleRecord;
  /** For each name, its cell, or -1. */
  readonly positions: readonly number[];
  /** A name that more than one cell has. */
  readonly repeated?: string;
}

const tidy = (text: string | null): string => (text ?? "").normalize("NFC").trim();

function placesOf(cells: readonly string[]): Map<string, number[]> {
  const places = new Map<string, number[]>();
  for (const [at, cell] of cells.entries()) (places.get(cell) ?? places.set(cell, []).get(cell)!).push(at);
  return places;
}

function matchRecord(options: CsvOptions, record: SampleRecord, names: readonly string[]): Headings {
  // After a space, a quote is no longer the start of a quoted cell.
  const cells = record.cells.map((cell) => tidy(tidy(cell).replace(/^"(.*)"$/, "$1")));
  const [exact, folded] = [placesOf(cells), placesOf(cells.map((cell) => cell.toLowerCase()))];
  const places = names.map((name) => exact.get(tidy(name)) ?? folded.get(tidy(name).toLowerCase()) ?? [-1]);
  const repeated = names.find((_, index) => places[index].length > 1);
  return { options, record, positions: places.map(([first]) => first), repeated };
}

/** The first record, with any separator, that has the most of the names. */
export function findHeadings(
  samples: readonly Sample[],
  names: readonly string[],
  isNeeded: readonly boolean[],
): Headings {
  const score = ({ positions }: Pick<Headings, "positions">): number =>
    positions.reduce((sum, position, index) => sum + (position < 0 ? 0 : isNeeded[index] ? names.length : 1), 0);
  const perfect = score({ positions: names.map(() => 0) });
  // With one column, the separator is whichever the values do not have.
  const isUncut = ({ records }: Sample): boolean => records.every(({ count }) => count === 1);
  const first =
    (samples[0].records[0].count === 1 && names.length === 1 && samples.find(isUncut)) ||
    likeliestSample(samples, undefined);
  let best = matchRecord(first.options, first.records[0], names);
  for (let row = 0; score(best) < perfect && samples.some(({ records }) => row < records.length); row++) {
    for (const { options, records } of samples) {
      const headings = row < records.length ? matchRecord(options, records[row], names) : best;
      if (score(headings) > score(best)) best = headings;
    }
  }
  return best;
}

/** Spark's names for the columns of a heading row: empty ones are numbered, and so are those that repeat. */
export function safeNames(cells: readonly (string | null)[], nullValue: string, isCaseSensitive: boolean): string[] {
  const keys = cells.map((cell) => (isCaseSensitive ? (cell ?? "") : (cell ?? "").toLowerCase()));
  const places = placesOf(keys);
  return cells.map((cell, at) =>
    !cell || cell === nullValue ? `_c${at}` : places.get(keys[at])!.length > 1 ? cell + at : cell,
  );
}

/** Whether the first record is one cell of text above a table: narrower than most rows, or with an empty row under it. */
export function beginsWithTitle([first, ...rest]: readonly SampleRecord[]): boolean {
  const filled = ({ cells }: SampleRecord): number => cells.filter((cell) => cell?.trim()).length;
  if (rest.length < 2 || !first.cells[0] || filled(first) > 1) return false;
  return (
    (first.count === 1 || filled(rest[0]) === 0) && rest.filter((record) => filled(record) > 1).length * 2 > rest.length
  );
}

/** Whether a space follows each separator, in the headings and under them, so that it is part of the separator. */
export function hasSpacedSeparators(samples: readonly Sample[], { options, record }: Headings): boolean {
  const below = samples.find((sample) => sample.options === options)!.records.filter(({ next }) => next > record.next);
  const isSpaced = (cell: string | null | undefined): boolean => cell?.startsWith(" ") ?? true;
  return (
    record.count > 1 &&
    record.cells.slice(1).every((cell) => cell && isSpaced(cell)) &&
    // A quote must follow its separator at once to count as one, so some programs leave the space out there.
    below.every(({ cells, forms }) => isSpaced(cells[1]) || forms[1] !== "bare")
  );
}
