import { SparkError } from "../../types/errors.js";
import { type Field, field, STRING } from "../../types/sql-type.js";
import { lineSeparatorOption } from "../../values/csv/options.js";
import { booleanOption } from "../../values/options.js";
import type { FileFormat } from "../format.js";
import { BARE, Cells, kindSet } from "../textual/cells.js";
import { ColumnDecoder } from "../textual/column-decoder.js";
import { LineReader } from "../textual/lines.js";
import { readRecords, type RecordScanner } from "../textual/records.js";
import { estimateRows, lineFinder, splitText } from "../textual/splitting.js";
import { describeText, openTextFile, type TextRange } from "../textual/text-file.js";
import { createTextWriter, planTextOutput, refuseTypes, type TextOutput, textsOf } from "../textual/text-writer.js";
import type { TextWindow } from "../textual/window.js";

interface TextSpec {
  readonly range: TextRange;
  readonly columns: readonly number[];
  readonly isWhole: boolean;
  readonly lineSeparator?: string;
}

const LINE_BYTES = 60;

function checkFields(fields: readonly Field[]): void {
  if (fields.length !== 1) {
    throw new SparkError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", `Text has one column, and this has ${fields.length}.`);
  }
  refuseTypes("Text", fields, ({ kind }) => kind !== "string");
}

function lineScanner({ range, isWhole, lineSeparator }: TextSpec): RecordScanner {
  const cells = new Cells(1, range);
  const lines = new LineReader(lineSeparator);
  function add(start: number, end: number): void {
    cells.starts[cells.rows] = cells.recordStarts[cells.rows] = start;
    cells.ends[cells.rows] = end;
    cells.kinds[cells.rows++] = BARE;
  }
  function scan(window: TextWindow): void {
    if (!isWhole) while (cells.rows < cells.capacity && lines.next(window)) add(lines.start, lines.end);
    else if (window.isLast && window.position < window.end) add(0, (window.position = window.end));
  }
  return { cells, scan };
}

/** A row for each line, or with `wholetext` for each file. */
export const text: FileFormat<TextSpec, TextOutput> = {
  kind: "file",

  async open({ files, options, schema = [field("value", STRING)] }) {
    checkFields(schema);
    const [isWhole, lineSeparator] = [booleanOption(options, "wholetext") ?? false, lineSeparatorOption(options)];
    const size = files.reduce((sum, file) => sum + file.size, 0);
    return {
      fields: schema,
      estimatedRows: isWhole ? files.length : estimateRows({ size }, LINE_BYTES),
      notes: files.length > 0 ? describeText(await openTextFile(files[0], options)) : undefined,
      async splits(dataFile, { columns }) {
        const file = await openTextFile(dataFile, options);
        const finder = isWhole || (lineSeparator ?? "\n") !== "\n" ? undefined : lineFinder(file);
        return splitText(file, LINE_BYTES, finder, (range) => ({ range, columns, isWhole, lineSeparator }));
      },
    };
  },

  read(spec) {
    const scanner = lineScanner(spec);
    const reading = { type: STRING, directKinds: kindSet(BARE), nullWhenEmpty: 0, convert: () => "" };
    const decoders = new Map(spec.columns.map((column) => [column, new ColumnDecoder(scanner.cells, 0, reading)]));
    return readRecords(spec.range, scanner, { fields: [], columns: spec.columns, corrupt: -1 }, decoders);
  },

  planWrite(request) {
    checkFields(request.fields);
    const { extension, output } = planTextOutput(".txt", request);
    return { extension, spec: output };
  },

  createWriter: (output, sink) =>
    createTextWriter(output, sink, ({ columns }) =>
      textsOf(columns[0], STRING, (value) => (value as string | null) ?? ""),
    ),
};
