import { type Field, field, isNested, NULL, type SqlType, STRING } from "../../types/sql-type.js";
import { cellWriter, type CsvOptions, csvOptions } from "../../values/csv/index.js";
import { badOption, booleanOption, textOption } from "../../values/options.js";
import type { FileFormat, OpenRequest } from "../format.js";
import { corruptField } from "../textual/records.js";
import { estimateRows, splitText } from "../textual/splitting.js";
import { perFile } from "../textual/per-file.js";
import { describeText, openTextFile, type TextFile } from "../textual/text-file.js";
import { createTextWriter, planTextOutput, refuseTypes, type TextOutput, textsOf } from "../textual/text-writer.js";
import { csvRecordFinder } from "./boundaries.js";
import { safeNames } from "./headings.js";
import { type CsvLayout, layoutOf, readOptions } from "./layout.js";
import { type CsvSpec, readCsv } from "./read.js";
import { SEPARATORS } from "./sample.js";
import { inferTypes, settleSpelling } from "./survey.js";

interface CsvWriteSpec {
  readonly fields: readonly Field[];
  readonly options: CsvOptions;
  readonly output: TextOutput;
  readonly hasHeader: boolean;
}

const isRefused = (type: SqlType): boolean =>
  isNested(type) || type.kind === "calendarInterval" || type.kind === "object";

async function inferFields(request: OpenRequest, options: CsvOptions): Promise<Field[]> {
  const open = perFile(async (dataFile): Promise<[TextFile, CsvLayout]> => {
    const file = await openTextFile(dataFile, request.options);
    return [file, await layoutOf(file, request, options)];
  });
  let cells: CsvLayout["firstCells"] = [];
  for (const file of request.files) if ((cells = (await open(file))[1].firstCells).length > 0) break;
  const headings = booleanOption(request.options, "header") ? cells : cells.map(() => null);
  const names = safeNames(headings, options.nullValue, request.settings.caseSensitive);
  const types = names.map((): SqlType => NULL);
  if (booleanOption(request.options, "inferSchema")) {
    for (const file of request.files) await inferTypes(...(await open(file)), types);
  }
  return names.map((name, index) => field(name, types[index].kind === "null" ? STRING : types[index]));
}

/** RFC 4180, and what spreadsheets save. */
export const csv: FileFormat<CsvSpec, CsvWriteSpec> = {
  kind: "file",
  typeForCodec: (wire) => wire.type,

  async open(request) {
    const options = readOptions(request);
    const fields = request.schema ?? (await inferFields(request, options));
    refuseTypes("CSV", fields, isRefused);
    const corrupt = corruptField(fields, options.corruptColumn);
    const open = perFile(async (dataFile) => {
      const file = await openTextFile(dataFile, request.options);
      const layout = await layoutOf(file, { ...request, schema: fields }, options);
      return { file, layout, spelling: request.codec && (await settleSpelling(file, layout, fields)) };
    });
    const first = request.files.length > 0 ? await open(request.files[0]) : undefined;
    const size = request.files.reduce((sum, file) => sum + file.size, 0);
    return {
      fields,
      estimatedRows: first ? estimateRows({ ...first.file, size }, first.layout.recordBytes) : 0,
      notes: first && `${describeText(first.file)}, separator ${JSON.stringify(first.layout.options.separator)}`,
      async splits(dataFile, { columns }) {
        const { file, layout, spelling } = await open(dataFile);
        const finder = csvRecordFinder(file, layout, booleanOption(request.options, "multiLine") ?? false);
        return splitText(file, layout.recordBytes, finder, (range) => ({
          range,
          layout,
          spelling,
          fields,
          columns,
          corrupt,
        }));
      },
    };
  },

  read: readCsv,

  planWrite(request) {
    const { fields, typed, settings } = request;
    refuseTypes("CSV", fields, isRefused);
    // In a file of one column, any other separator would be taken for the file's own.
    const alsoQuotes = fields.length === 1 ? SEPARATORS.join("") : undefined;
    const options = { ...csvOptions(request.options, settings.timeZone), typed, keepsMicros: true, alsoQuotes };
    const ending = textOption(request.options, "extension") ?? "csv";
    if (!/^[a-z]{3}$/i.test(ending)) throw badOption("extension", ending, "three letters");
    const { extension, output } = planTextOutput(`.${ending}`, request);
    return {
      extension,
      spec: { fields, options, output, hasHeader: booleanOption(request.options, "header") ?? typed },
    };
  },

  createWriter({ fields, options, output, hasHeader }, sink) {
    const { separator } = options;
    const writers = fields.map(({ type }) => cellWriter(type, options));
    const writeName = cellWriter(STRING, options);
    const heading = hasHeader ? fields.map(({ name }) => writeName(name)).join(separator) : undefined;
    const linesOf: Parameters<typeof createTextWriter>[2] = ({ columns }) => {
      const cells = columns.map((vector, index) => textsOf(vector, fields[index].type, writers[index]));
      return (row) => {
        let line = cells[0](row);
        for (let index = 1; index < cells.length; index++) line += separator + cells[index](row);
        return line;
      };
    };
    return createTextWriter(output, sink, linesOf, heading);
  },
};
