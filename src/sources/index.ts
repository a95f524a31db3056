import type { Batch } from "../batch/vector.js";
import type { PortableSplit, Relation, SourceRequest, WriteJob } from "../plan/relation.js";
import { unsupported } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import type { Batches, RunWrite, WriteRequest } from "./format.js";

export type { RunWrite, SaveMode, WriteRequest } from "./format.js";
export { formatName } from "./registry.js";

export function openSource(request: SourceRequest, settings: Settings): Promise<Relation> {
  throw unsupported(`${request.format} ${settings.timeZone}`);
}
export function readSplit(split: PortableSplit): AsyncIterable<Batch> {
  throw unsupported(split.format);
}
/** Saves a query's rows: all of them, or none. `run` is not called where the mode says to leave things as they are. */
export function writeSource(request: WriteRequest, run: RunWrite): Promise<void> {
  throw unsupported(request.format + run.name);
}
export function writePartition(job: WriteJob, partition: number, batches: Batches): Promise<string[]> {
  throw unsupported(`${job.format} ${partition} ${typeof batches}`);
}
