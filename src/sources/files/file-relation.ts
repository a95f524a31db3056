import { constantVector } from "../../batch/build.js";
import { structCodec } from "../../encoders/codec.js";
import type { PortableSplit, Relation, ScanRequest, SourceRequest } from "../../plan/relation.js";
import { SparkError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { type Field, field, type SqlType } from "../../types/sql-type.js";
import type { Value } from "../../types/value.js";
import { booleanOption, textOption } from "../../values/options.js";
import { wireOf } from "../conform.js";
import type { FileFormat, FileTable, SourceBatch } from "../format.js";
import { readError, reading, recordError } from "./errors.js";
import { checkNotReplaced, type ListedFile, listFiles } from "./listing.js";
import { discoverPartitions, passes } from "./partitions.js";

export interface FileSpec extends Pick<ListedFile, "path" | "inode" | "modified"> {
  readonly spec: unknown;
  /** For each column to give: its place in the format's batches, or its partition value. */
  readonly layout: readonly (number | { readonly value: Value; readonly type: SqlType })[];
  /** The conditions of the errors that end the file's rows and not the query. */
  readonly ignored: readonly string[];
}

/** The files as they were at one moment. */
interface Snapshot {
  readonly files: readonly ListedFile[];
  readonly table: FileTable;
  readonly partitionFields: readonly Field[];
  readonly partitionValues: readonly (readonly Value[])[];
}

const signatureOf = (files: readonly ListedFile[]): string =>
  files.map(({ path, size, modified }) => `${path}\0${size}\0${modified}`).join("\0");

/** Files, folders and globs in one format, with their partition columns. */
export async function openFiles(format: FileFormat, request: SourceRequest, settings: Settings): Promise<Relation> {
  const { options } = request;
  const paths = request.paths.length > 0 ? request.paths : [textOption(options, "path") ?? []].flat();
  const place = paths.join(", ");
  const fold = (name: string): string => (settings.caseSensitive ? name : name.toLowerCase());
  const indexIn = (fields: readonly { name: string }[], name: string): number =>
    fields.findIndex((other) => fold(other.name) === fold(name));
  const wire = request.codec && wireOf(request.codec, request.format === "json" ? "json" : "natural");
  const wireFields = wire?.fields.map(({ name, codec }) => field(name, format.typeForCodec?.(codec) ?? codec.type));
  const given = format.typeForCodec && wireFields ? wireFields : request.schema;
  const ignored = [
    ...(booleanOption(options, "ignoreCorruptFiles") ? ["FAILED_READ_FILE.NO_HINT"] : []),
    ...(booleanOption(options, "ignoreMissingFiles") ? ["FAILED_READ_FILE.FILE_NOT_EXIST"] : []),
  ];

  async function snapshotOf(listed: readonly ListedFile[], known: readonly Field[] | undefined): Promise<Snapshot> {
    const files = listed.filter(({ size }) => size > 0);
    const declared = known ?? wireFields ?? [];
    const partitions = discoverPartitions(files, (name) => declared[indexIn(declared, name)]?.type, settings);
    const isData = ({ name }: { name: string }): boolean => indexIn(partitions.fields, name) < 0;
    const schema = (known ?? (files.length === 0 ? wireFields : undefined) ?? emptyFileSchema(listed))?.filter(isData);
    const codec = format.typeForCodec && wire && structCodec(wire.fields.filter(isData), wire.form);
    const table = await reading(files.length === 1 ? files[0].path : place, () =>
      format.open({
        files,
        options,
        settings,
        schema: schema?.map((member) => ({ ...member, nullable: true })),
        codec,
      }),
    );
    return { files, table, partitionFields: partitions.fields, partitionValues: partitions.values };
  }

  /** With no data there is nothing to infer from, though empty text files are a table of no rows. */
  function emptyFileSchema(listed: readonly ListedFile[]): readonly Field[] | undefined {
    if (listed.some(({ size }) => size > 0)) return undefined;
    if (request.format === "text") return [field("value", { kind: "string" })];
    if (listed.length > 0 && format.typeForCodec) return [];
    const reason = paths.length === 0 ? "No path was given." : `There is no ${request.format} data in ${place}.`;
    throw new SparkError(
      "UNABLE_TO_INFER_SCHEMA",
      `${reason} Give a schema, or the option recursiveFileLookup for files in subfolders.`,
    );
  }

  const list = (): Promise<ListedFile[]> => listFiles(paths, options, settings.timeZone);
  const listed = await list();
  let [signature, snapshot] = [signatureOf(listed), await snapshotOf(listed, given)];
  const { table, partitionFields } = snapshot;
  const fields = [
    ...table.fields.map((member) => partitionFields[indexIn(partitionFields, member.name)] ?? member),
    ...partitionFields
      .filter(({ name }) => indexIn(table.fields, name) < 0)
      .map((member) => ({ ...member, name: given?.[indexIn(given, member.name)]?.name ?? member.name })),
  ];

  async function splits(scan: ScanRequest): Promise<PortableSplit[]> {
    // A relation outlives an action, and its files may have been written again since.
    const now = await list();
    if (signatureOf(now) !== signature) [snapshot, signature] = [await snapshotOf(now, fields), signatureOf(now)];
    const { files, table, partitionFields, partitionValues } = snapshot;
    const level = (column: number): number => indexIn(partitionFields, fields[column].name);
    const names = table.fields.map(({ name }) => name);
    const inFile = (column: number): number =>
      names[column] === fields[column].name ? column : names.indexOf(fields[column].name);
    const stored = scan.columns.filter((column) => level(column) < 0);
    const columns = [...new Set(stored.map(inFile))];
    const filters = scan.filters.flatMap((filter) =>
      level(filter.column) < 0 ? [{ ...filter, column: inFile(filter.column) }] : [],
    );
    const pruning = scan.filters.filter(({ column }) => level(column) >= 0);
    const sources = scan.columns.map((column) => ({
      type: fields[column].type,
      level: level(column),
      at: columns.indexOf(inFile(column)),
    }));

    const result: PortableSplit[] = [];
    for (const [index, file] of files.entries()) {
      const values = partitionValues[index];
      if (!pruning.every((filter) => passes(values[level(filter.column)], fields[filter.column].type, filter)))
        continue;
      const layout = sources.map(({ type, level, at }) => (level < 0 ? at : { value: values[level], type }));
      const parts = await reading(file.path, () => table.splits(file, { ...scan, columns, filters })).catch(
        (error: SparkError) => {
          if (ignored.includes(error.condition)) return [];
          throw error;
        },
      );
      for (const { rows, bytes, spec } of parts) {
        result.push({
          rows,
          bytes,
          format: request.format,
          spec: {
            path: file.path,
            inode: file.inode,
            modified: file.modified,
            spec,
            layout,
            ignored,
          } satisfies FileSpec,
        });
      }
    }
    return result;
  }

  return {
    description: `${request.format} ${place}${table.notes ? ` (${table.notes})` : ""}`,
    fields,
    estimatedRows: table.estimatedRows,
    statistics: (column) => (indexIn(partitionFields, fields[column].name) < 0 && table.statistics?.(column)) || {},
    splits,
  };
}

export async function* readFileSplit(format: FileFormat, file: FileSpec): AsyncGenerator<SourceBatch> {
  const { path, spec, layout, ignored } = file;
  try {
    // Splits are ranges of bytes, so those of a file that was saved again would mix old rows and new.
    checkNotReplaced(file);
    for await (const batch of format.read(spec)) {
      const columns = layout.map((source) =>
        typeof source === "number" ? batch.columns[source] : constantVector(source.value, source.type, batch.length),
      );
      const result = { length: batch.length, columns };
      // Not enumerable, so that a batch stays plain data for whatever copies it to another thread.
      yield Object.defineProperties(result, {
        faults: { value: batch.faults },
        errorAt: {
          value: batch.errorAt?.bind(batch) ?? ((_, fault) => Promise.resolve(recordError(fault, { file: path }))),
        } satisfies {
          value: SourceBatch["errorAt"];
        },
      });
    }
    checkNotReplaced(file);
  } catch (cause) {
    const error = readError(path, cause);
    if (!ignored.includes(error.condition)) throw error;
  }
}
