import type { MessagePort } from "node:worker_threads";
import { takeAccumulatorUpdates, unpack } from "../../closures/index.js";
import { UserCode } from "../../closures/user-code.js";
import { messageOf, SparkError } from "../../types/errors.js";
import { StageRunner } from "../tasks/stage-runner.js";
import { withCodes } from "./code-boxes.js";
import type { Failure, PortableStage, Reply, Request } from "./protocol.js";

interface OpenStage {
  readonly runner: StageRunner;
  readonly codes: readonly UserCode[];
}

async function open({ stage, code }: PortableStage, loadExports: () => Promise<object>): Promise<OpenStage> {
  if (!code) return { runner: new StageRunner(stage, () => false), codes: [] };
  const values = unpack(code.packed, code.packed.usesExports ? await loadExports() : undefined);
  const codes = values.map((value, index) => new UserCode(value, code.roles[index]));
  return { runner: new StageRunner(withCodes(stage, codes), (own) => code.pure[codes.indexOf(own)]), codes };
}

function failureOf(error: unknown): Failure {
  if (!(error instanceof SparkError)) {
    return { message: messageOf(error), stack: (error as Error | undefined)?.stack };
  }
  const cause =
    error.cause instanceof Error
      ? { message: error.cause.message, code: (error.cause as NodeJS.ErrnoException).code }
      : undefined;
  return { message: error.reason, condition: error.condition, place: error.place, cause };
}

/** A worker's whole life: it runs the tasks that come through the port, one at a time. */
export function serve(port: MessagePort, loadExports: () => Promise<object>): void {
  const stages = new Map<number, Promise<OpenStage>>();
  port.on("message", async (request: Request) => {
    if (request.kind === "forget") return void stages.delete(request.stageId);
    try {
      if (request.stage) stages.set(request.stageId, open(request.stage, loadExports));
      const { runner, codes } = await stages.get(request.stageId)!;
      const result = await runner.run(codes.length > 0 ? withCodes(request.task, codes) : request.task);
      // Copied, not transferred: once a thread has given a buffer away, V8 slows all its typed arrays by a third.
      port.postMessage({ kind: "done", result, updates: takeAccumulatorUpdates() } satisfies Reply);
    } catch (error) {
      takeAccumulatorUpdates();
      port.postMessage({ kind: "failed", failure: failureOf(error) } satisfies Reply);
    }
  });
}
