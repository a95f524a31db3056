import type { Batch } from "../batch/vector.js";
import { actionSignal } from "../plan/action-signal.js";
import type { PortableSplit, Relation, SourceRequest, WriteJob } from "../plan/relation.js";
import { internalError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { CHECKED, checkedRelation, type CheckedSpec, checkRows } from "./checked-relation.js";
import { addFileFacts, FILE_FACTS, type FileFactsSpec, withFileFacts } from "./files/file-facts.js";
import { type FileSpec, openFiles, readFileSplit } from "./files/file-relation.js";
import type { Batches, RunWrite, WriteRequest } from "./format.js";
import { formatName, loadFormat } from "./registry.js";
import type { FileJob } from "./write/partition-writer.js";

export type { RunWrite, SaveMode, WriteRequest } from "./format.js";
export { formatName } from "./registry.js";

/** Finds a source's fields. Its rows are not read until its splits are. */
export async function openSource(request: SourceRequest, settings: Settings): Promise<Relation> {
  const format = await loadFormat(request.format);
  const named = { ...request, format: formatName(request.format) };
  const relation =
    format.kind === "file"
      ? await openFiles(format, named, settings)
      : await format.open({ ...named, codec: undefined }, settings, actionSignal());
  const hasBadRecords = format.kind === "file" && format.typeForCodec !== undefined;
  const checked = hasBadRecords || request.codec ? checkedRelation(relation, request, settings) : relation;
  return format.kind === "file" ? { ...checked, withFileFacts: () => withFileFacts(checked) } : checked;
}

/** Reads a split on any thread. */
export async function* readSplit({ format: name, spec }: PortableSplit): AsyncIterable<Batch> {
  if (name === FILE_FACTS) return yield* addFileFacts(readSplit((spec as FileFactsSpec).split), spec as FileFactsSpec);
  if (name === CHECKED) {
    const { split, check } = spec as CheckedSpec;
    return yield* checkRows(readSplit(split), check);
  }
  const format = await loadFormat(name);
  if (format.kind === "file") return yield* readFileSplit(format, spec as FileSpec);
  if (!format.read) throw internalError(`The format ${name} has no portable splits.`);
  yield* format.read(spec);
}

/** Saves a query's rows: all of them, or none. The query is not run where the mode says to leave things as they are. */
export async function writeSource(request: WriteRequest, run: RunWrite, rows: () => Batches): Promise<void> {
  const format = await loadFormat(request.format);
  const named = { ...request, format: formatName(request.format) };
  if (format.kind === "external") return format.write(named, rows);
  const { writeFiles } = await import("./write/index.js");
  return writeFiles(format, named, run);
}

/** Writes one task's rows on any thread, and gives the files that it made. */
export async function writePartition(job: WriteJob, partition: number, batches: Batches): Promise<string[]> {
  const format = await loadFormat(job.format);
  if (format.kind === "external") throw internalError(`The format ${job.format} writes no files.`);
  const { writePartitionFiles } = await import("./write/partition-writer.js");
  return writePartitionFiles(format, job.spec as FileJob, partition, batches);
}
