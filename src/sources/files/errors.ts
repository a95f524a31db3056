import { actionSignal } from "../../plan/action-signal.js";
import { type ErrorPlace, messageOf, SparkError } from "../../types/errors.js";
import type { Fault } from "../format.js";

/** The code of a failed system call, such as `ENOENT`. */
export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | null)?.code;

export const isMissing = (error: unknown): boolean => errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR";

export function unreadable(file: string, reason: string, cause?: unknown): SparkError {
  return new SparkError("FAILED_READ_FILE.NO_HINT", `Cannot read ${file}: ${reason}`, {
    place: { file },
    ...(cause === undefined ? {} : { cause }),
  });
}

export function recordError({ condition, reason, field, cause }: Fault, { file, line }: ErrorPlace): SparkError {
  const where = [file, line && `line ${line}`, field && `field ${field}`].filter(Boolean).join(", ");
  return new SparkError(condition ?? "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", `${where}: ${reason}`, {
    place: { ...(file && { file }), ...(line && { line }), ...(field && { field }) },
    ...(cause === undefined ? {} : { cause }),
  });
}

/** Any error met while reading a file, as one that names the file. */
export function readError(file: string, error: unknown): SparkError {
  if (error instanceof SparkError) {
    if (error.place.file !== undefined) return error;
    const reason = error.reason.includes(file) ? error.reason : `Cannot read ${file}: ${error.reason}`;
    return new SparkError(error.condition, reason, { cause: error.cause, place: { ...error.place, file } });
  }
  if (!isMissing(error)) return unreadable(file, messageOf(error), error);
  return new SparkError("FAILED_READ_FILE.FILE_NOT_EXIST", `${file} was removed while it was being read.`, {
    cause: error,
    place: { file },
  });
}

/** Runs a step of reading a file, so that whatever it throws names the file. */
export async function reading<T>(file: string, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    actionSignal()?.throwIfAborted();
    throw readError(file, error);
  }
}

/** A failed system call as an error that names what was being saved. Other errors are the query's own. */
export function writeError(file: string, error: unknown): unknown {
  if (error instanceof SparkError || (error as NodeJS.ErrnoException | null)?.syscall === undefined) return error;
  const isFull = errorCode(error) === "ENOSPC" || errorCode(error) === "EDQUOT";
  const reason = `Cannot write ${file}: ${isFull ? "the disk is full" : messageOf(error)}.`;
  return new SparkError("TASK_WRITE_FAILED", reason, { cause: error, place: { file } });
}
