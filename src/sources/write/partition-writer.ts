import { closeSync, fsyncSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { valueReader } from "../../batch/read.js";
import { batchSize } from "../../batch/size.js";
import { sliceRows, takeRows } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import type { Field } from "../../types/sql-type.js";
import { toText } from "../../values/cast.js";
import { errorCode, writeError } from "../files/errors.js";
import { partitionFolder } from "../files/partitions.js";
import type { Batches, ByteSink, FileFormat, FileWriter } from "../format.js";

/** What a task needs to write its files. */
export interface FileJob {
  /** The path that the user named, for errors. */
  readonly target: string;
  /** The staging folder. */
  readonly folder: string;
  /** What ends each file's name: the write's id and the extension. */
  readonly suffix: string;
  readonly spec: unknown;
  readonly dataColumns: readonly number[];
  readonly partitionColumns: readonly (Field & { readonly column: number })[];
  readonly maxRecordsPerFile: number;
  readonly timeZone: string;
}

const FLUSH_BYTES = 1 << 18;
/** The rows of further partition folders are held, up to a bound, and then written a folder at a time. */
const MOST_OPEN_FILES = 128;
const MOST_HELD_BYTES = 1 << 25;

/** Holds no descriptor between writes, so that neither many partitions nor a failure can leave too many open. */
class FileSink implements ByteSink {
  private pieces: Uint8Array[] = [];
  private held = 0;
  /** A task that is run again replaces its file. */
  private flags = "w";

  constructor(private readonly path: string) {}

  write(bytes: Uint8Array): void {
    this.held += bytes.length;
    this.pieces.push(this.held < FLUSH_BYTES ? Buffer.from(bytes) : bytes);
    if (this.held >= FLUSH_BYTES) this.flush(false);
  }

  flush(isLast: boolean): void {
    const descriptor = openSync(this.path, this.flags);
    try {
      for (const piece of this.pieces) writeFileSync(descriptor, piece);
      if (isLast) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    [this.pieces, this.held, this.flags] = [[], 0, "a"];
  }
}

interface OpenFile {
  readonly sink: FileSink;
  readonly writer: FileWriter;
  rows: number;
}

/** The rows of a batch for each partition folder. */
function groupRows(batch: Batch, { partitionColumns, timeZone }: FileJob): Map<string, number[]> {
  const levels = partitionColumns.map(({ name, type, column }) => {
    const [read, write] = [valueReader(batch.columns[column], type), toText(type, { ansi: true, timeZone })];
    const folders = new Map<unknown, string>();
    return (row: number): string => {
      const value = read(row);
      let folder = folders.get(value);
      if (folder === undefined)
        folders.set(value, (folder = partitionFolder(name, value === null ? null : write(value))));
      return folder;
    };
  });
  const groups = new Map<string, number[]>();
  for (let row = 0; row < batch.length; row++) {
    const folder = levels.length === 1 ? levels[0](row) : levels.map((level) => level(row)).join("/");
    (groups.get(folder) ?? groups.set(folder, []).get(folder)!).push(row);
  }
  return groups;
}

/** One level at a time, so that a task that outlives a failed write cannot make its staging folder again. */
function makeFolders(root: string, folder: string): void {
  for (const name of folder === "" ? [] : folder.split("/")) {
    try {
      mkdirSync((root = join(root, name)));
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
    }
  }
}

/** Gives the files, relative to the staging folder. With no rows there are none, unless `evenIfEmpty`. */
export async function writePartitionFiles(
  format: FileFormat,
  job: FileJob,
  partition: number,
  batches: Batches,
  evenIfEmpty = false,
): Promise<string[]> {
  const open = new Map<string, OpenFile>();
  const written: string[] = [];
  const held = new Map<string, [Batch, number[]][]>();
  let heldBytes = 0;

  async function end(folder: string): Promise<void> {
    const { writer, sink } = open.get(folder)!;
    open.delete(folder);
    await writer.finish();
    sink.flush(true);
  }

  async function begin(folder: string): Promise<OpenFile> {
    makeFolders(job.folder, folder);
    const numbers = `${String(partition).padStart(5, "0")}-${String(written.length).padStart(6, "0")}`;
    written.push(join(folder, `part-${numbers}-${job.suffix}`));
    const sink = new FileSink(join(job.folder, written.at(-1)!));
    const file = { sink, writer: await format.createWriter(job.spec, sink), rows: 0 };
    open.set(folder, file);
    return file;
  }

  async function write(folder: string, batch: Batch): Promise<void> {
    for (let done = 0; done < batch.length;) {
      const file = open.get(folder) ?? (await begin(folder));
      const length = Math.min(batch.length - done, job.maxRecordsPerFile - file.rows);
      await file.writer.write(length === batch.length ? batch : sliceRows(batch, done, done + length));
      done += length;
      if ((file.rows += length) === job.maxRecordsPerFile) await end(folder);
    }
  }

  async function writeHeld(): Promise<void> {
    for (const [folder, pieces] of held) {
      for (const [batch, rows] of pieces) await write(folder, takeRows(batch, Int32Array.from(rows)));
      if (open.has(folder)) await end(folder);
    }
    held.clear();
    heldBytes = 0;
  }

  async function distribute(batch: Batch, data: Batch): Promise<void> {
    for (const [folder, rows] of groupRows(batch, job)) {
      const hasTurn = !held.has(folder) && (open.has(folder) || open.size < MOST_OPEN_FILES);
      if (hasTurn) await write(folder, takeRows(data, Int32Array.from(rows)));
      else (held.get(folder) ?? held.set(folder, []).get(folder)!).push([data, rows]);
    }
    if (held.size > 0 && (heldBytes += batchSize(batch)) > MOST_HELD_BYTES) await writeHeld();
  }

  try {
    if (evenIfEmpty) await begin("");
    for await (const batch of batches) {
      const data = { length: batch.length, columns: job.dataColumns.map((column) => batch.columns[column]) };
      await (job.partitionColumns.length === 0 ? write("", data) : distribute(batch, data));
    }
    await writeHeld();
    for (const folder of open.keys()) await end(folder);
  } catch (error) {
    throw writeError(job.target, error);
  }
  return written;
}
