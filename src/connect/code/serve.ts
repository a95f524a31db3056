// The life of Node.js on an executor: it runs the tasks that Python sends, one at a time, with the embedded executor.
import { readSync, writeSync } from "node:fs";
import { serialize } from "node:v8";
import { batchOfRows } from "../../batch/build.js";
import type { Batch } from "../../batch/vector.js";
import { takeAccumulatorUpdates } from "../../closures/index.js";
import { UserCode } from "../../closures/user-code.js";
import { EmbeddedBackend } from "../../executor/backend.js";
import type { Plan } from "../../plan/plan.js";
import { transformPlan } from "../../plan/walk.js";
import { checkRows } from "../../sources/checked-relation.js";
import type { Settings } from "../../types/settings.js";
import { STRING } from "../../types/sql-type.js";
import { fromArrow, pythonType, toArrow } from "../arrow.js";
import { FRAME } from "./bridge.js";
import { faultJson } from "./faults.js";
import { type OpenStage, openStage } from "./stage.js";

/** Spark does not tell how long a partition is. This is enough for the planner to expect a spill. */
const GUESSED_ROWS = 1_000_000;

class Pipe {
  constructor(
    private readonly input: number,
    private readonly output: number,
  ) {}

  receive(): { kind: number; payload: Buffer } {
    const head = this.#read(5);
    return { kind: head[0], payload: this.#read(head.readUInt32LE(1)) };
  }

  send(kind: number, payload: Uint8Array = new Uint8Array()): void {
    const head = Buffer.alloc(5, kind);
    head.writeUInt32LE(payload.length, 1);
    for (const bytes of [head, payload]) for (let at = 0; at < bytes.length;) at += writeSync(this.output, bytes, at);
  }

  #read(size: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(size);
    for (let at = 0, count; at < size; at += count) {
      // The pipe closes when the Python worker ends.
      if ((count = readSync(this.input, bytes, at, size - at, null)) === 0) process.exit();
    }
    return bytes;
  }
}

async function* inputOf(pipe: Pipe, { input, objects }: OpenStage): AsyncGenerator<Batch> {
  for (;;) {
    pipe.send(FRAME.wanted);
    const { kind, payload } = pipe.receive();
    if (kind === FRAME.end) return;
    for (const batch of await fromArrow(payload, input.length)) yield objects.fromSpark(batch, input);
  }
}

/** The plan over one partition of Spark's. */
function planOver(root: Plan, read: () => AsyncIterable<Batch>, partition: number): Plan {
  return transformPlan(root, (plan): Plan => {
    if (plan.kind === "shared") return { ...plan, plan: planOver(plan.plan, read, partition) };
    if (plan.kind === "mapPartitions") {
      const { value: map, role } = plan.code;
      return { ...plan, code: new UserCode((rows: IterableIterator<unknown>) => map(rows, partition), role) };
    }
    if (plan.kind !== "values") return plan;
    const { output } = plan;
    const splits = [{ rows: GUESSED_ROWS, bytes: GUESSED_ROWS, read }];
    const relation = {
      description: "rows from Spark",
      fields: output,
      estimatedRows: GUESSED_ROWS,
      fixedPartitions: true,
      splits: () => Promise.resolve(splits),
    };
    return { kind: "scan", inputs: [], output, relation, columns: [...output.keys()], filters: [] };
  });
}

function settingsOf({ settings }: OpenStage): Settings {
  // The client has optimized the plan.
  const values = new Map([
    ["flintset.optimizer.enabled", "false"],
    ["flintset.memory.limit", settings.memoryLimit],
  ]);
  return { ...settings, threads: 1, get: (key) => values.get(key) };
}

/** With accumulators there is one more column, which is null but in a last row that has only their updates. */
async function runTask(pipe: Pipe, start: Buffer, library: object): Promise<void> {
  const partition = start.readUInt32LE();
  const stage = await openStage(start.subarray(4), partition, library);
  const { check, objects, hasAccumulators } = stage;
  const plan = planOver(
    stage.plan,
    () => (check ? checkRows(inputOf(pipe, stage), check) : inputOf(pipe, stage)),
    partition,
  );
  const own = plan.output.map(({ type }) => type);
  const types = (hasAccumulators ? [...own, STRING] : own).map(pythonType);
  for await (const batch of new EmbeddedBackend().execute(plan, { settings: settingsOf(stage) })) {
    const { length, columns } = objects.toSpark(batch, own);
    const extra = hasAccumulators ? [{ kind: "values", data: new Array<null>(length).fill(null) } as const] : [];
    pipe.send(FRAME.batch, toArrow({ length, columns: [...columns, ...extra] }, types));
  }
  const updates = takeAccumulatorUpdates();
  if (updates.length === 0) return;
  pipe.send(
    FRAME.batch,
    toArrow(batchOfRows([[...own.map(() => null), serialize(updates).toString("base64")]], types), types),
  );
}

export async function serveTasks(input: number, output: number, library: object): Promise<never> {
  const pipe = new Pipe(input, output);
  for (;;) {
    try {
      await runTask(pipe, pipe.receive().payload, library);
      pipe.send(FRAME.end);
    } catch (error) {
      takeAccumulatorUpdates();
      pipe.send(FRAME.failed, Buffer.from(faultJson(error)));
    }
  }
}
