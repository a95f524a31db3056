import { applyAccumulatorUpdates } from "../../closures/index.js";
import type { UserCode } from "../../closures/user-code.js";
import { SparkError } from "../../types/errors.js";
import type { SqlType } from "../../types/sql-type.js";
import type { Block } from "../blocks/block.js";
import { packBatch } from "../blocks/pack.js";
import type { BlockList, Stage, Task, TaskResult } from "../tasks/task.js";
import { withoutCodes } from "./code-boxes.js";
import type { Failure, PortableStage } from "./protocol.js";
import { type Job, workerPool } from "./worker-pool.js";

let lastStageId = 0;

/** Makes blocks ready to be sent, and notes whether any cannot be. */
class Parcel {
  readonly transfer: ArrayBuffer[] = [];
  isSendable = true;

  /** A task that may be run again here must leave its input behind. */
  constructor(private readonly mayTake: boolean) {}

  block(block: Block, types: readonly SqlType[]): Block {
    let { buffer } = block;
    if (block.batch) {
      buffer = packBatch(block.batch, types, false);
      this.isSendable &&= buffer !== undefined;
    } else if (buffer instanceof ArrayBuffer && (block.isKept || !this.mayTake)) {
      buffer = buffer.slice(0);
    }
    if (buffer instanceof ArrayBuffer) this.transfer.push(buffer);
    return { ...block, batch: undefined, buffer };
  }

  list({ blocks, types }: BlockList): BlockList {
    return { blocks: blocks.map((block) => this.block(block, types)), types };
  }
}

function errorOf({ message, condition, place, cause, stack }: Failure): SparkError {
  if (condition === undefined)
    return new SparkError("INTERNAL_ERROR", message, { cause: Object.assign(new Error(message), { stack }) });
  return new SparkError(
    condition,
    message,
    cause ? { place, cause: Object.assign(new Error(cause.message), { code: cause.code }) } : { place },
  );
}

/** Runs one stage's tasks on the workers. */
export class RemoteStage {
  private readonly id = ++lastStageId;
  private readonly portable: PortableStage | undefined;
  /** Users' throws and users' objects are real only on the calling thread, so such a task may have to run again there. */
  private readonly mayRerun: boolean;

  constructor(
    stage: Stage,
    private readonly codes: readonly UserCode[],
    code: PortableStage["code"],
    private readonly threads: number,
    private readonly signal: AbortSignal,
  ) {
    const parcel = new Parcel(true);
    const broadcasts = stage.broadcasts.map((list) => parcel.list(list));
    const own = { ...stage, broadcasts };
    this.portable = parcel.isSendable ? { stage: code ? withoutCodes(own, codes) : own, code } : undefined;
    this.mayRerun = code !== undefined || stage.output.some(({ type }) => type.kind === "object");
  }

  /** Gives undefined if the task must run on the calling thread instead. `taskOf` is called when it starts. */
  async run(taskOf: () => Task): Promise<TaskResult | undefined> {
    if (!this.portable) return undefined;
    const reply = await workerPool.run(
      { stageId: this.id, stage: this.portable, signal: this.signal, prepare: () => this.prepare(taskOf()) },
      this.threads,
    );
    if (!reply) return undefined;
    if (reply.kind === "failed") {
      if (this.mayRerun) return undefined;
      throw errorOf(reply.failure);
    }
    applyAccumulatorUpdates(reply.updates);
    return reply.result;
  }

  close(): void {
    workerPool.forget(this.id);
  }

  private prepare(task: Task): ReturnType<Job["prepare"]> {
    const parcel = new Parcel(!this.mayRerun);
    const inputs = task.inputs.map((input) =>
      input.kind === "block" ? { ...input, block: parcel.block(input.block, input.types) } : input,
    );
    const sent = { ...task, inputs, sides: task.sides?.map((side) => parcel.list(side)) };
    return parcel.isSendable
      ? { task: this.codes.length > 0 ? withoutCodes(sent, this.codes) : sent, transfer: parcel.transfer }
      : undefined;
  }
}
