import { valuesOf } from "../../batch/read.js";
import { type Codec, spreadsToColumns } from "../../encoders/codec.js";
import { containsType, type Field, field, type SqlType, structType } from "../../types/sql-type.js";
import { lineSeparatorOption } from "../../values/csv/options.js";
import { JSON_TEXT, type JsonOptions, jsonOptions, JsonShape, jsonWriter } from "../../values/json/index.js";
import { booleanOption } from "../../values/options.js";
import type { FileFormat } from "../format.js";
import { perFile } from "../textual/per-file.js";
import { corruptField, withSessionDefaults } from "../textual/records.js";
import { estimateRows, lineFinder, meanLineBytes, splitText } from "../textual/splitting.js";
import { describeText, openTextFile, wholeOf } from "../textual/text-file.js";
import { createTextWriter, planTextOutput, refuseTypes, type TextOutput } from "../textual/text-writer.js";
import { lookAtStart } from "../textual/window.js";
import { inferFile } from "./infer.js";
import { type JsonSpec, readJson } from "./read.js";
import { hasRecordALine } from "./record-reader.js";
import { settleDateOrder, withFileKeys } from "./survey.js";

interface JsonWriteSpec {
  readonly fields: readonly Field[];
  readonly options: JsonOptions;
  readonly output: TextOutput;
}

const STREAM_RECORD_BYTES = 150;

/** The codec's type, with the strings that hold JSON marked. */
function typeWithJson(codec: Codec): SqlType {
  const { type } = codec;
  if (codec.kind === "scalar") return codec.form === "json" ? JSON_TEXT : type;
  if (codec.kind === "array" && type.kind === "array") return { ...type, element: typeWithJson(codec.element) };
  if (codec.kind === "map" && type.kind === "map") return { ...type, value: typeWithJson(codec.value) };
  return codec.kind === "struct"
    ? structType(codec.fields.map(({ name, codec }) => field(name, typeWithJson(codec))))
    : type;
}

/** A record on each line, an array of records, or indented records. */
export const json: FileFormat<JsonSpec, JsonWriteSpec> = {
  kind: "file",
  typeForCodec: typeWithJson,

  async open({ files, schema, codec, settings, options: given }) {
    const options = {
      ...jsonOptions(withSessionDefaults(given, settings), settings.timeZone),
      keepsText: true,
      typed: codec !== undefined,
    };
    const multiLine = booleanOption(given, "multiLine");
    const lineSeparator = lineSeparatorOption(given)?.replace(/^\r?\n$/, "") || undefined;
    const open = perFile(async (dataFile) => {
      const file = await openTextFile(dataFile, given);
      return lookAtStart(file, (window) => {
        const isLines =
          multiLine === undefined ? lineSeparator !== undefined || hasRecordALine(window, options) : !multiLine;
        return {
          file,
          layout: { isLines, lineSeparator },
          recordBytes: isLines ? meanLineBytes(window) : STREAM_RECORD_BYTES,
        };
      });
    });

    const shape = new JsonShape(options);
    for (const dataFile of schema ? [] : files) {
      const { file, layout } = await open(dataFile);
      await inferFile(file, layout, options, shape);
    }
    const inferred = shape.type();
    const fields = schema ?? (inferred?.kind === "struct" ? inferred.fields : []);
    const corrupt = corruptField(fields, options.corruptColumn);
    const survey = perFile(async (dataFile): Promise<Pick<JsonSpec, "fields" | "dateOrder">> => {
      if (!codec) return { fields };
      const { file, layout } = await open(dataFile);
      const keyed = await withFileKeys(fields, file, layout, options);
      const dateOrder = await settleDateOrder({ range: wholeOf(file), layout, options, fields: keyed, corrupt });
      return { fields: keyed, dateOrder };
    });
    const first = files.length > 0 ? await open(files[0]) : undefined;
    const size = files.reduce((sum, file) => sum + file.size, 0);
    return {
      fields,
      estimatedRows: first ? estimateRows({ ...first.file, size }, first.recordBytes) : 0,
      notes: first && `${describeText(first.file)}, ${first.layout.isLines ? "a record a line" : "multi-line"}`,
      async splits(dataFile, { columns }) {
        const { file, layout, recordBytes } = await open(dataFile);
        const finder = layout.isLines && lineSeparator === undefined ? lineFinder(file) : undefined;
        const spec = { layout, options, columns, corrupt, ...(await survey(dataFile)) };
        return splitText(file, recordBytes, finder, (range) => ({ ...spec, range }));
      },
    };
  },

  read: readJson,

  planWrite(request) {
    const { codec, typed, settings } = request;
    refuseTypes("JSON", request.fields, (type) => containsType(type, ({ kind }) => kind === "object"));
    const codecs = new Map(
      !codec
        ? []
        : spreadsToColumns(codec)
          ? codec.fields.map((member) => [member.name, member.codec])
          : [["value", codec]],
    );
    const fields = request.fields.map((member) => {
      const known = codecs.get(member.name);
      return known && !containsType(known.type, ({ kind }) => kind === "object")
        ? { ...member, type: typeWithJson(known) }
        : member;
    });
    const options = {
      ...jsonOptions(withSessionDefaults(request.options, settings), settings.timeZone),
      typed,
      keepsMicros: true,
    };
    const { extension, output } = planTextOutput(".json", request);
    return { extension, spec: { fields, options, output } };
  },

  createWriter({ fields, options, output }, sink) {
    const write = jsonWriter(structType(fields), options);
    return createTextWriter(output, sink, (batch) => {
      const columns = batch.columns.map((vector, index) => valuesOf(vector, fields[index].type));
      return (row) => write(columns.map((values) => values[row]));
    });
  },
};
