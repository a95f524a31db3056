import { vectorOf } from "../../batch/build.js";
import { type Field, STRING } from "../../types/sql-type.js";
import { SparkError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import type { Options } from "../../values/options.js";
import type { SourceBatch } from "../format.js";
import type { Cells } from "./cells.js";
import type { ColumnDecoder } from "./column-decoder.js";
import type { TextRange } from "./text-file.js";
import { errorAt, type TextWindow, windowsOf } from "./window.js";

/** Adds a window's whole records to its cells, until they are full, and moves the window's position past them. */
export interface RecordScanner {
  readonly cells: Cells;
  scan(window: TextWindow): void;
}

/** Gives the window each time that the scanner's cells hold new records. */
export async function* scanRecords(range: TextRange, scanner: RecordScanner): AsyncGenerator<TextWindow> {
  const { cells } = scanner;
  for await (const window of windowsOf(range)) {
    do {
      cells.clear();
      scanner.scan(window);
      if (cells.rows > 0) yield window;
    } while (cells.rows === cells.capacity);
  }
}

/** The columns that a split gives. */
export interface Selection {
  readonly fields: readonly Field[];
  readonly columns: readonly number[];
  /** The field that takes the text of a bad record, or -1. */
  readonly corrupt: number;
}

export function corruptField(fields: readonly Field[], name: string): number {
  const index = fields.findIndex((member) => member.name === name);
  if (index < 0 || fields[index].type.kind === "string") return index;
  throw new SparkError(
    "INVALID_CORRUPT_RECORD_TYPE",
    `The column ${name} holds corrupt records, so it must be a string.`,
  );
}

/** The fields to decode. Whether a record is corrupt depends on all of them. */
export function fieldsToDecode({ fields, columns, corrupt }: Selection): number[] {
  return (columns.includes(corrupt) ? fields.map((_, index) => index) : columns).filter((index) => index !== corrupt);
}

/** `decoders` has one for each of `fieldsToDecode`, by field. */
export async function* readRecords(
  range: TextRange,
  scanner: RecordScanner,
  { columns }: Selection,
  decoders: ReadonlyMap<number, Pick<ColumnDecoder, "decode">>,
): AsyncGenerator<SourceBatch> {
  const { cells } = scanner;
  const { faults, recordStarts, recordEnds } = cells;
  for await (const window of scanRecords(range, scanner)) {
    const vectors = new Map(Array.from(decoders, ([index, decoder]) => [index, decoder.decode(window)]));
    const corruptText = (_: unknown, row: number): string | null =>
      faults.has(row) ? window.text(recordStarts[row], recordEnds[row]) : null;
    yield {
      length: cells.rows,
      columns: columns.map(
        (index) => vectors.get(index) ?? vectorOf(Array.from({ length: cells.rows }, corruptText), STRING),
      ),
      faults,
      errorAt: (row, fault) => errorAt(range, window.origin + recordStarts[row] + (fault.offset ?? 0), fault),
    };
  }
}

const SESSION_DEFAULTS = {
  columnnameofcorruptrecord: "spark.sql.columnNameOfCorruptRecord",
  ignorenullfields: "spark.sql.jsonGenerator.ignoreNullFields",
};

/** The options, with those that the session's settings give where they are left out. */
export function withSessionDefaults(options: Options, settings: Settings): Options {
  const defaults = Object.entries(SESSION_DEFAULTS).map(([option, key]) => [option, settings.get(key)]);
  return { ...(Object.fromEntries(defaults.filter(([, value]) => value !== undefined)) as Options), ...options };
}
