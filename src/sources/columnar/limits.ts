import { SparkError } from "../../types/errors.js";

/** The most that one page, compressed block, stream or footer may hold once it is unpacked. */
export const MAX_BLOCK_BYTES = 1 << 29;
/** The most values in one page, dictionary or batch of a column. */
export const MAX_BLOCK_VALUES = 1 << 26;
export const MAX_NESTING = 100;

/** A size that a file declares, once it is known to be possible. */
export function checkedSize(size: number | bigint | undefined, most: number, what: string): number {
  if (typeof size !== "number" && typeof size !== "bigint") throw new Error(`${what} is missing.`);
  if (size >= 0 && size <= most) return Number(size);
  throw new Error(`${what} is given as ${size}, where at most ${most} is possible.`);
}

export function checkNesting(depth: number): void {
  if (depth > MAX_NESTING) throw new Error(`its types are nested more than ${MAX_NESTING} deep.`);
}

/** What could not be read back is not written. */
export function checkWrittenSize(bytes: number): void {
  if (bytes <= MAX_BLOCK_BYTES) return;
  throw new SparkError(
    "TASK_WRITE_FAILED",
    `A few rows hold ${bytes} bytes in one column, and the limit is ${MAX_BLOCK_BYTES}.`,
  );
}
