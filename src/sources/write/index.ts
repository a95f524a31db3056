import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { SparkError } from "../../types/errors.js";
import { isNested, quoteName, typeSql } from "../../types/sql-type.js";
import { badOption, booleanOption, choiceOption, integerOption, textOption } from "../../values/options.js";
import { writeError } from "../files/errors.js";
import { namesValues } from "../files/partitions.js";
import { localPath } from "../files/paths.js";
import { setAsideData } from "../files/work-area.js";
import type { FileFormat, RunWrite, WriteRequest } from "../format.js";
import { type FileJob, writePartitionFiles } from "./partition-writer.js";
import { type Publication, publish } from "./publish.js";
import { Staging } from "./staging.js";
import { realTarget, refusePrecious } from "./target.js";

/** Stages a query's rows as files, and then publishes them. */
export async function writeFiles(format: FileFormat, request: WriteRequest, run: RunWrite): Promise<void> {
  const given = request.path ?? textOption(request.options, "path");
  if (given === undefined) throw new SparkError("INVALID_PATH", "There is no path to write to. Give one to save().");
  const path = localPath(given);
  try {
    await stageAndPublish(format, { ...request, options: { ...request.options, path } }, realTarget(path), run);
  } catch (error) {
    throw writeError(path, error);
  }
}

async function stageAndPublish(
  format: FileFormat,
  request: WriteRequest,
  target: string,
  run: RunWrite,
): Promise<void> {
  const { options, settings, codec, typed = false } = request;
  const isSingleFile = booleanOption(options, "singleFile") ?? false;
  if (isSingleFile && request.partitionBy.length > 0) throw badOption("singleFile", "true", "false with partitionBy");
  const columns = splitColumns(request);
  const fields = columns.dataColumns.map((column) => request.fields[column]);
  const { extension, spec } = format.planWrite({ fields, options, settings, typed, codec });
  const mostRecords =
    integerOption(options, "maxRecordsPerFile") ?? Number(settings.get("spark.sql.files.maxRecordsPerFile") ?? 0);
  const isDynamic = overwritesDynamically(request);
  if (!mayWrite(request, target, isSingleFile) && setAsideData(target) === undefined) return;

  const staging = new Staging(target);
  try {
    if (!(await staging.exclusively(() => mayWrite(request, target, isSingleFile)))) return;
    const job: FileJob = {
      ...columns,
      target,
      folder: staging.data,
      suffix: staging.id + extension,
      spec,
      maxRecordsPerFile: mostRecords > 0 && !isSingleFile ? mostRecords : Infinity,
      timeZone: textOption(options, "timeZone") ?? settings.timeZone,
    };
    let files = await run({
      format: request.format,
      spec: job,
      singleTask: isSingleFile,
      isPartitioned: request.partitionBy.length > 0,
    });
    // A file with no rows still tells a reader the columns.
    if (files.length === 0 && request.partitionBy.length === 0)
      files = await writePartitionFiles(format, job, 0, [], true);
    await staging.exclusively(() => {
      if (mayWrite(request, target, isSingleFile))
        publish(staging, { target, files, isSingleFile, keeps: keptData(request, isDynamic ? files : undefined) });
    });
  } finally {
    staging.close();
  }
}

/** Whether to go on, by the mode and by what is at the target now. */
function mayWrite({ mode }: WriteRequest, target: string, isSingleFile: boolean): boolean {
  if (!existsSync(target)) return true;
  if (mode === "ignore") return false;
  const refuse = (advice: string): SparkError =>
    new SparkError("PATH_ALREADY_EXISTS", `Path ${target} already exists. ${advice}`, { place: { file: target } });
  if (mode === "errorifexists") throw refuse('Set the mode "overwrite" to replace it.');
  refusePrecious(target);
  if (mode === "append" && (isSingleFile || !statSync(target).isDirectory())) {
    throw refuse("Rows can only be appended to a folder, and without singleFile.");
  }
  return true;
}

function overwritesDynamically({ options, settings, partitionBy }: WriteRequest): boolean {
  const overwriting =
    choiceOption(options, "partitionOverwriteMode", ["static", "dynamic"]) ??
    settings.get("spark.sql.sources.partitionOverwriteMode")?.toLowerCase();
  return overwriting === "dynamic" && partitionBy.length > 0;
}

/** With `newFiles`, the partitions that got one are replaced. */
function keptData({ mode, replaces, settings }: WriteRequest, newFiles?: readonly string[]): Publication["keeps"] {
  if (mode === "append") return () => true;
  if (replaces) return (folders) => !replaces.some((values) => namesValues(folders, values, settings.timeZone));
  const written = newFiles && new Set(newFiles.map((file) => dirname(file)));
  return written && ((folders) => !written.has(join(...folders)));
}

function splitColumns({
  fields,
  partitionBy,
  settings,
}: WriteRequest): Pick<FileJob, "dataColumns" | "partitionColumns"> {
  const fold = (name: string): string => (settings.caseSensitive ? name : name.toLowerCase());
  const names = fields.map(({ name }) => fold(name));
  for (const list of [names, partitionBy.map(fold)]) {
    const repeated = new Set(list).size < list.length && list.find((name, index) => list.indexOf(name) !== index);
    if (typeof repeated === "string") {
      throw new SparkError("COLUMN_ALREADY_EXISTS", `The column ${quoteName(repeated)} would be written twice.`);
    }
  }
  const partitionColumns = partitionBy.map((name) => {
    const column = names.indexOf(fold(name));
    if (column < 0) {
      const reason = `The partition column ${quoteName(name)} is not among ${fields.map((member) => quoteName(member.name)).join(", ")}.`;
      throw new SparkError("PARTITION_COLUMN_NOT_FOUND_IN_SCHEMA", reason);
    }
    const { type } = fields[column];
    if (isNested(type) || type.kind === "binary" || type.kind === "object") {
      throw new SparkError(
        "INVALID_PARTITION_COLUMN_DATA_TYPE",
        `A column of the type ${typeSql(type)} cannot name a folder.`,
      );
    }
    return { ...fields[column], column };
  });
  const dataColumns = fields
    .map((_, column) => column)
    .filter((column) => !partitionColumns.some((other) => other.column === column));
  if (dataColumns.length > 0) return { dataColumns, partitionColumns };
  throw fields.length > 0
    ? new SparkError("ALL_PARTITION_COLUMNS_NOT_ALLOWED", "Not every column can be a partition column.")
    : new SparkError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", "There are no columns to write.");
}
