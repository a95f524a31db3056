import { closeSync, mkdirSync, openSync, readSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import { threadId } from "node:worker_threads";
import { messageOf, SparkError } from "../../types/errors.js";

export interface SpillPlace {
  readonly file: string;
  readonly offset: number;
}

let fileCount = 0;

function spillError(doing: string, file: string, cause: unknown): SparkError {
  const isFull = ["ENOSPC", "EDQUOT", "EFBIG"].includes((cause as NodeJS.ErrnoException).code ?? "");
  const why = isFull ? "the disk is full" : messageOf(cause);
  return new SparkError(
    isFull ? "SPILL_DISK_FULL" : "SPILL_FAILED",
    `Could not ${doing} rows that do not fit in memory in ${dirname(file)}: ${why}. ` +
      "Set spark.local.dir to a folder with room, or raise flintset.memory.limit.",
    { cause, place: { file } },
  );
}

/** One task's file of blocks. It and its folder are made on first use, for their owner's eyes only. */
export class SpillFile {
  private readonly file: string;
  private descriptor: number | undefined;
  size = 0;

  constructor(folder: string) {
    this.file = join(folder, `${threadId}-${fileCount++}`);
  }

  append(buffer: ArrayBufferLike): SpillPlace {
    const place = { file: this.file, offset: this.size };
    const bytes = new Uint8Array(buffer);
    try {
      if (this.descriptor === undefined) {
        mkdirSync(dirname(this.file), { recursive: true, mode: 0o700 });
        this.descriptor = openSync(this.file, "wx", 0o600);
      }
      for (let done = 0; done < bytes.length;) done += writeSync(this.descriptor, bytes, done);
    } catch (error) {
      throw spillError("keep", this.file, error);
    }
    this.size += bytes.length;
    return place;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

export function readSpilled({ file, offset }: SpillPlace, size: number): ArrayBuffer {
  const bytes = new Uint8Array(size);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    for (let done = 0; done < size;) {
      const read = readSync(descriptor, bytes, done, size - done, offset + done);
      if (read === 0) throw new Error("the file was cut short");
      done += read;
    }
    return bytes.buffer;
  } catch (error) {
    throw spillError("read back", file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
