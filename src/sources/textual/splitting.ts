import type { FileSplit } from "../format.js";
import { canSplit, plainChunks, type TextFile, type TextRange } from "./text-file.js";
import type { TextWindow } from "./window.js";

const SPLIT_BYTES = 1 << 22;
const MOST_SPLITS = 4096;
/** What text is taken to shrink by, where only its compressed size is known. */
const COMPRESSION_RATIO = 4;

/** Gives the start of a record at or after `offset`. `known` is the start of some earlier record. */
export type RecordFinder = (offset: number, known: number) => number;

export const estimateRows = (file: Pick<TextFile, "size" | "compression">, recordBytes: number): number =>
  Math.ceil((file.size * (file.compression ? COMPRESSION_RATIO : 1)) / recordBytes);

/** The mean length of the first lines. */
export function meanLineBytes({ bytes, end }: TextWindow): number {
  let [lines, at] = [0, 0];
  for (; at < end && lines < 100; lines++) at = bytes.indexOf(10, at) + 1;
  return Math.max(1, at / Math.max(lines, 1));
}

/** Cuts a file at records. The cuts do not depend on the number of threads, so neither do results. */
export function splitText<Spec>(
  file: TextFile,
  recordBytes: number,
  findRecord: RecordFinder | undefined,
  specOf: (range: TextRange) => Spec,
): FileSplit<Spec>[] {
  const count = findRecord && canSplit(file) ? Math.min(Math.ceil(file.size / SPLIT_BYTES), MOST_SPLITS) : 1;
  const splits: FileSplit<Spec>[] = [];
  for (let [index, from] = [1, 0]; from < file.size; index++) {
    const offset = Math.floor((file.size * index) / count);
    if (offset <= from) continue;
    const to = findRecord && index < count ? findRecord(offset, from) : file.size;
    const rows = estimateRows({ size: to - from, compression: file.compression }, recordBytes);
    splits.push({ rows, bytes: to - from, spec: specOf({ file, from, to }) });
    from = to;
  }
  return splits;
}

/** The first place of a byte from `from` up to `to`, or `to`. */
export function findByte(path: string, byte: number, from: number, to: number, chunkBytes = 4096): number {
  for (const chunk of plainChunks(path, from, to, chunkBytes)) {
    const at = chunk.indexOf(byte);
    if (at >= 0) return from + at;
    from += chunk.length;
  }
  return to;
}

export const lineFinder =
  ({ path, size }: TextFile) =>
  (offset: number): number =>
    Math.min(findByte(path, 10, offset, size) + 1, size);
