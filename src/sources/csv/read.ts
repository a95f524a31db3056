import { constantVector } from "../../batch/build.js";
import { type Field, isFloating, typeName } from "../../types/sql-type.js";
import { cellReader, cellText } from "../../values/csv/index.js";
import { excerpt, patternFor, type TextReader } from "../../values/text-values.js";
import type { SourceBatch } from "../format.js";
import { spelledReader, type Spelling, spellingAdvice } from "../spelling/index.js";
import { BARE, kindSet, QUOTED } from "../textual/cells.js";
import { ColumnDecoder, type ColumnReading, isUtcZone } from "../textual/column-decoder.js";
import { fieldsToDecode, readRecords, type Selection } from "../textual/records.js";
import type { TextRange } from "../textual/text-file.js";
import type { CsvLayout } from "./layout.js";
import { CsvScanner } from "./scanner.js";
import { rawText } from "./survey.js";

export interface CsvSpec extends Selection {
  readonly range: TextRange;
  readonly layout: CsvLayout;
  /** Set where the file is read with a codec. */
  readonly spelling?: Spelling;
}

export function readCsv(spec: CsvSpec): AsyncIterable<SourceBatch> {
  const decoded = fieldsToDecode(spec);
  const scanner = new CsvScanner(
    spec.layout,
    spec.range,
    new Set(decoded.map((index) => spec.layout.positions[index])),
  );
  const decoders = decoded.map((index): [number, Pick<ColumnDecoder, "decode">] => {
    const [member, position] = [spec.fields[index], spec.layout.positions[index]];
    if (position < 0) return [index, { decode: () => constantVector(null, member.type, scanner.cells.rows) }];
    return [index, new ColumnDecoder(scanner.cells, position, readingOf(member, spec, scanner))];
  });
  return readRecords(spec.range, scanner, spec, new Map(decoders));
}

function readerOf({ type }: Field, { layout: { options }, spelling }: CsvSpec): TextReader {
  const asSpark = cellReader(type, options);
  const asSpelled = spelling && spelledReader(type, options, spelling);
  if (!asSpelled) return asSpark;
  const words = isFloating(type) ? [options.nanValue, options.positiveInf, options.negativeInf] : [];
  return (text) => (words.includes(text) ? asSpark : asSpelled)(text);
}

function readingOf(member: Field, spec: CsvSpec, scanner: CsvScanner): ColumnReading {
  const { name, type } = member;
  const { spelling } = spec;
  const { options } = spec.layout;
  const read = readerOf(member, spec);
  const keepsEmpty = spelling !== undefined && options.emptyValue === undefined;
  const isDirect =
    patternFor(type, options) === undefined &&
    (spelling !== undefined || type.kind !== "decimal" || options.decimalMark !== ",");
  return {
    type,
    directKinds: isDirect ? kindSet(BARE, QUOTED) : 0,
    nullWhenEmpty: kindSet(BARE),
    nullText: Buffer.from(options.nullValue),
    decimalMark: (spelling?.decimalMark ?? ".").charCodeAt(0),
    isUtc: isUtcZone(options.timeZone),
    convert(window, cell, row) {
      const raw = rawText(scanner, window, cell);
      const text = keepsEmpty && raw === "" ? raw : cellText(raw, options);
      const value = text === null ? null : read(text);
      if (value !== undefined) return value;
      const advice = spelling ? spellingAdvice(type, text!, options, spelling) : "";
      return scanner.cells.noteFault(row, {
        field: name,
        reason: `${excerpt(text!)} cannot be read as ${typeName(type)}.${advice}`,
      });
    },
  };
}
