import { type Field, isFloating, type SqlType } from "../../types/sql-type.js";
import {
  type ConversionOptions,
  holdsJson,
  type Json,
  jsonConverter,
  type JsonOptions,
  type MisfitReport,
  parseJson,
} from "../../values/json/index.js";
import { patternFor } from "../../values/text-values.js";
import type { SourceBatch } from "../format.js";
import type { DateOrder } from "../spelling/dates.js";
import { spelledReader, spellingAdvice } from "../spelling/index.js";
import { Cells, ESCAPED, FRACTION, INTEGER, kindSet, MISSING, NESTED, QUOTED, TRUTH } from "../textual/cells.js";
import { ColumnDecoder, type ColumnReading, isUtcZone } from "../textual/column-decoder.js";
import { fieldsToDecode, readRecords, type RecordScanner, type Selection } from "../textual/records.js";
import type { TextRange } from "../textual/text-file.js";
import type { TextWindow } from "../textual/window.js";
import { LinePattern } from "./line-pattern.js";
import { type JsonLayout, JsonRecordReader } from "./record-reader.js";

export interface JsonSpec extends Selection {
  readonly range: TextRange;
  readonly layout: JsonLayout;
  readonly options: JsonOptions;
  readonly dateOrder?: DateOrder;
}

/** Puts the members of records in the columns of their names. */
class JsonScanner implements RecordScanner {
  readonly cells: Cells;
  /** The values of records that needed the full parser, by cell. */
  private readonly parsed = new Map<number, Json>();
  private readonly reader: JsonRecordReader;
  private readonly pattern: LinePattern;
  private readonly firstCells: Map<string, number>;
  /** For each key that the reader has met, the first cell of its column, or -1. */
  private readonly firstCellOfKey: number[] = [];

  constructor(
    names: readonly string[],
    private readonly spec: JsonSpec,
  ) {
    const { range, layout, options } = spec;
    this.cells = new Cells(names.length, range);
    this.reader = new JsonRecordReader(layout, options);
    this.pattern = new LinePattern(this.reader, (key) => ({ kinds: -1, firstCell: this.firstCellOfKey[key] }));
    this.firstCells = new Map(names.map((name, column) => [name, column * this.cells.stride]));
  }

  scan(window: TextWindow): void {
    const { cells, reader } = this;
    this.parsed.clear();
    cells.kinds.fill(MISSING);
    let row = 0;
    for (let state; row < cells.capacity && (state = reader.next(window)) !== "none";) {
      cells.recordStarts[row] = reader.start;
      cells.recordEnds[row] = reader.end;
      if (state === "scanned") this.placeScanned(row);
      else if (state === "parsed") this.placeParsed(row);
      else cells.noteFault(row, reader.fault);
      row = this.pattern.takeLines(window, cells, row + 1, cells.capacity);
      if (row < cells.capacity)
        for (let cell = row; cell < cells.kinds.length; cell += cells.stride) cells.kinds[cell] = MISSING;
    }
    cells.rows = row;
  }

  private placeScanned(row: number): void {
    const { firstCellOfKey } = this;
    const { starts, ends, kinds } = this.cells;
    const { members, used, names } = this.reader.scanner;
    while (firstCellOfKey.length < names.length)
      firstCellOfKey.push(this.firstCells.get(names[firstCellOfKey.length]) ?? -1);
    for (let at = 0; at < used; at += 4) {
      const first = firstCellOfKey[members[at]];
      if (first < 0) continue;
      kinds[first + row] = members[at + 1];
      starts[first + row] = members[at + 2];
      ends[first + row] = members[at + 3];
    }
  }

  private placeParsed(row: number): void {
    const { starts, ends, kinds } = this.cells;
    const { keys, values } = this.reader.parsed;
    keys.forEach((key, index) => {
      const first = this.firstCells.get(key);
      if (first === undefined) return;
      kinds[first + row] = NESTED;
      starts[first + row] = ends[first + row] = 0;
      this.parsed.set(first + row, values[index]);
    });
  }

  valueAt(window: TextWindow, cell: number): Json {
    const { starts, ends, kinds } = this.cells;
    const parsed = this.parsed.get(cell);
    return parsed === undefined
      ? scannedValue(window, kinds[cell], starts[cell], ends[cell], this.spec.options)
      : parsed;
  }
}

/** The value of a member that the scanner found to be valid. */
export function scannedValue(window: TextWindow, kind: number, start: number, end: number, options: JsonOptions): Json {
  const text = window.text(start, end);
  return kind === QUOTED ? text : kind === ESCAPED ? (JSON.parse(text) as string) : (parseJson(text, options) as Json);
}

function directKindsOf(type: SqlType, options: JsonOptions): number {
  switch (type.kind) {
    case "string":
      return holdsJson(type) ? 0 : kindSet(QUOTED, INTEGER, FRACTION, TRUTH);
    case "boolean":
      return kindSet(TRUTH);
    case "date":
    case "timestamp":
    case "timestampNtz":
      return patternFor(type, options) === undefined ? kindSet(QUOTED) : 0;
    default:
      return kindSet(INTEGER, FRACTION);
  }
}

/** With a codec, a value may also be text that spells it, such as `"25"`. */
function conversionOf({ options, dateOrder }: JsonSpec): ConversionOptions {
  if (!options.typed) return options;
  const spelling = { decimalMark: options.decimalMark, dateOrder };
  return {
    ...options,
    readerFor(type, token) {
      if (token === "string") return spelledReader(type, options, spelling);
      // A number does not say whether it counts seconds or milliseconds.
      if (type.kind === "timestamp") return () => undefined;
      return isFloating(type) || type.kind === "binary"
        ? undefined
        : spelledReader(type, options, { decimalMark: "." });
    },
    adviceFor: (type, text) => spellingAdvice(type, text, options, spelling),
  };
}

function readingOf({ name, type }: Field, scanner: JsonScanner, spec: JsonSpec): ColumnReading {
  const { options } = spec;
  const convert = jsonConverter(type, conversionOf(spec), name);
  return {
    type,
    directKinds: directKindsOf(type, options),
    nullWhenEmpty: 0,
    isUtc: isUtcZone(options.timeZone),
    convert(window, cell, row) {
      const report: MisfitReport = {};
      const value = convert(scanner.valueAt(window, cell), report);
      if (report.first) scanner.cells.noteFault(row, report.first);
      return value ?? null;
    },
  };
}

export function readJson(spec: JsonSpec): AsyncIterable<SourceBatch> {
  const decoded = fieldsToDecode(spec);
  const scanner = new JsonScanner(
    decoded.map((index) => spec.fields[index].name),
    spec,
  );
  const decoders = decoded.map((index, column): [number, ColumnDecoder] => [
    index,
    new ColumnDecoder(scanner.cells, column, readingOf(spec.fields[index], scanner, spec)),
  ]);
  return readRecords(spec.range, scanner, spec, new Map(decoders));
}
