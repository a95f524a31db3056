import { compact, concatBatches } from "../../batch/concat.js";
import { byPartition } from "../../batch/scatter.js";
import { batchSize } from "../../batch/size.js";
import { sliceRows } from "../../batch/take.js";
import type { Batch } from "../../batch/vector.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Block } from "../blocks/block.js";
import { dictionaryEncode } from "../blocks/dictionary-encode.js";
import { packBatch } from "../blocks/pack.js";
import { SpillFile } from "../blocks/spill-file.js";
import { typesOf } from "../compile/projector.js";
import { router } from "./route-rows.js";
import type { Task, TaskContext } from "./task.js";

const BLOCK_ROWS = 1 << 16;
const MAX_PENDING_BYTES = 8 << 20;
/** A smaller cache is read on the calling thread, where it need not be packed. */
const MIN_SHARED_ROWS = 8192;

/** The end of every task: gathers its batches into blocks, a list for each partition of the route. */
export class BlockWriter {
  readonly blocks: Block[][];
  private readonly types: readonly SqlType[];
  private readonly partitionsOf: ((batch: Batch) => Int32Array) | undefined;
  private readonly file: SpillFile;
  private allowance: number;
  private pending: Batch[] = [];
  private pendingRows = 0;
  private pendingBytes = 0;

  constructor(
    task: Task,
    private readonly context: TaskContext,
    private readonly isOnWorker: boolean,
  ) {
    const { route, output, spillFolder } = context.stage;
    this.blocks = Array.from({ length: route?.count ?? 1 }, () => []);
    this.types = typesOf(output);
    this.partitionsOf = route && route.count > 1 ? router(route, task, context) : undefined;
    this.file = new SpillFile(spillFolder);
    this.allowance = task.allowance;
  }

  add(batch: Batch): void {
    this.pending.push(batch);
    this.pendingRows += batch.length;
    this.pendingBytes += batchSize(batch);
    const maxBytes = Math.min(MAX_PENDING_BYTES, this.context.stage.workMemory / 4);
    if (this.pendingRows >= BLOCK_ROWS * (this.partitionsOf ? 4 : 1) || this.pendingBytes >= maxBytes) this.flush();
  }

  flush(): void {
    if (this.pendingRows === 0) return;
    const batch = concatBatches(this.pending, this.types);
    [this.pending, this.pendingRows, this.pendingBytes] = [[], 0, 0];
    if (!this.partitionsOf) return void this.blocks[0].push(this.blockOf(batch));
    const { rows, starts } = byPartition(batch, this.partitionsOf(batch), this.blocks.length);
    for (const [partition, blocks] of this.blocks.entries()) {
      const [from, to] = [starts[partition], starts[partition + 1]];
      if (to > from) blocks.push(this.blockOf(sliceRows(rows, from, to)));
    }
  }

  close(): void {
    this.file.close();
  }

  private blockOf({ length: rows, columns }: Batch): Block {
    const { isCached = false } = this.context.stage;
    const compacted = columns.map((vector, column) =>
      compact(isCached ? dictionaryEncode(vector, this.types[column]) : vector, this.types[column]),
    );
    const batch = { length: rows, columns: compacted };
    const size = batchSize(batch);
    const spills = size > this.allowance && size > 0;
    // Each read of a packed block gets objects of its own, so a user who changes one does not change the cache.
    const isForMany = isCached && (rows >= MIN_SHARED_ROWS || this.types.some(({ kind }) => kind === "object"));
    const packs = spills || this.isOnWorker || isForMany;
    const buffer = packs ? packBatch(batch, this.types, isCached && !spills) : undefined;
    // The task is then run again on the calling thread, where the user gets the real objects.
    if (!buffer && this.isOnWorker) throw new Error("The task's results are more than plain data.");
    if (buffer && spills) return { rows, bytes: buffer.byteLength, spilled: this.file.append(buffer) };
    this.allowance -= size;
    return buffer ? { rows, bytes: buffer.byteLength, buffer } : { rows, bytes: size, batch };
  }
}
