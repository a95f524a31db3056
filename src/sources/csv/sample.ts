import { type CsvOptions, CsvTokenizer } from "../../values/csv/index.js";
import type { CellForm } from "../../values/csv/tokenizer.js";
import type { TextWindow } from "../textual/window.js";

/** In order of preference. */
export const SEPARATORS = [",", "\t", ";", "|"];
const SAMPLE_RECORDS = 100;
const SAMPLE_CELLS = 200_000;

export interface SampleRecord {
  readonly cells: readonly (string | null)[];
  readonly count: number;
  /** Where the next record begins. */
  readonly next: number;
  readonly hasStrayQuote: boolean;
  readonly forms: readonly CellForm[];
}

/** A file's first records, as they are with one separator. */
export interface Sample {
  readonly options: CsvOptions;
  readonly records: readonly SampleRecord[];
}

export function sampleOf(window: TextWindow, at: number, options: CsvOptions): Sample {
  const tokenizer = new CsvTokenizer(options, SAMPLE_CELLS);
  const records: SampleRecord[] = [];
  for (
    let cells = 0;
    at < window.end && records.length < SAMPLE_RECORDS && (cells < SAMPLE_CELLS || records.length < 2);
  ) {
    if ((at = tokenizer.read(window.bytes, at, window.end, window.isLast)) < 0) break;
    const { kind, count, hasStrayQuote } = tokenizer;
    if (kind === "cells")
      records.push({
        cells: tokenizer.texts(),
        count,
        next: at,
        hasStrayQuote,
        forms: tokenizer.forms.slice(0, count),
      });
    cells += count;
  }
  return { options, records };
}

/** Excel's first line `sep=;`. */
export function declaredSeparator(window: TextWindow): { separator: string; end: number } | undefined {
  const line = /^"?sep=([\t -~])"?(?:\r\n?|\n)/i.exec(window.text(0, Math.min(window.end, 12)));
  return line ? { separator: line[1], end: line[0].length } : undefined;
}

/** The share of the records that have as many cells as the first, if that has more than one. */
function regularity({ records }: Sample): number {
  if (records.length === 0 || records[0].count === 1) return 0;
  return (
    records.filter(({ count, hasStrayQuote }) => count === records[0].count && !hasStrayQuote).length / records.length
  );
}

/** Whether the commas of the records look like decimal marks or those of prose, and so do not separate cells. */
function hasInnerCommas({ records }: Sample): boolean {
  const cells = records.flatMap((record) => record.cells).filter((cell) => cell?.includes(","));
  return cells.every((cell) => /^\W*\d[\d. ]*,\d+\W*$/.test(cell!) || !/,(?! )/.test(cell!));
}

/** The sample whose separator gives the most regular table. A comma wins unless another is plainly better. */
export function likeliestSample(samples: readonly Sample[], width: number | undefined): Sample {
  const [comma, ...others] = samples;
  const fits = ({ records }: Sample): boolean => records[0]?.count === width;
  if (width === 1 || fits(comma)) return comma;
  const score = (sample: Sample): number => regularity(sample) + (fits(sample) ? 1 : 0);
  const [best] = others.sort((a, b) => score(b) - score(a));
  if (!best || score(best) === 0 || score(best) < score(comma)) return comma;
  return score(best) > score(comma) || hasInnerCommas(best) ? best : comma;
}
