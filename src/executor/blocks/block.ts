import type { Batch } from "../../batch/vector.js";
import { unpackBatch } from "./pack.js";
import { readSpilled, type SpillPlace } from "./spill-file.js";

/** Rows that wait between two stages. Exactly one of `batch`, `buffer` and `spilled` holds them. */
export interface Block {
  readonly rows: number;
  readonly bytes: number;
  /** Made on the calling thread, and packed only if a worker needs it. */
  readonly batch?: Batch;
  readonly buffer?: ArrayBufferLike;
  readonly spilled?: SpillPlace;
  /** Read more than once, so no task may take it away. */
  readonly isKept?: boolean;
}

export function loadBlock(block: Block, columns?: readonly number[]): Batch {
  const { batch, rows } = block;
  if (batch) return columns ? { length: rows, columns: columns.map((column) => batch.columns[column]) } : batch;
  return unpackBatch(block.buffer ?? readSpilled(block.spilled!, block.bytes), rows, columns);
}

export const rowsIn = (blocks: readonly Block[]): number => blocks.reduce((sum, block) => sum + block.rows, 0);
export const bytesIn = (blocks: readonly Block[]): number => blocks.reduce((sum, block) => sum + block.bytes, 0);
export const kept = (blocks: readonly Block[]): Block[] => blocks.map((block) => ({ ...block, isKept: true }));

/** What a hash table or a sort needs for each row, beside the row itself. */
const WORK_BYTES_PER_ROW = 32;

/** The memory that it takes to work on all the rows at once: a copy of them in one piece, and tables over that. */
export const workingSize = (blocks: readonly Block[]): number =>
  2 * bytesIn(blocks) + WORK_BYTES_PER_ROW * rowsIn(blocks);

/** Cuts a list into runs, in order, each as long as it can be without weighing more than `limit`. */
export function inRuns<T>(items: readonly T[], limit: number, weigh: (item: T) => number): T[][] {
  const runs: T[][] = [];
  let weight = Infinity;
  for (const item of items) {
    const own = weigh(item);
    if (runs.length === 0 || weight + own > limit) {
      runs.push([]);
      weight = 0;
    }
    runs.at(-1)!.push(item);
    weight += own;
  }
  return runs;
}
