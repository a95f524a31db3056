// Finds the schema of rows that a function made, by reading the first of them.
import { valuesOf } from "../../batch/read.js";
import type { Batch } from "../../batch/vector.js";
import type { Engine } from "../../catalog/engine.js";
import { isPure, pack } from "../../closures/index.js";
import { UserCode } from "../../closures/user-code.js";
import { type Codec, hasUnknownType } from "../../encoders/codec.js";
import { CodecInference } from "../../encoders/infer.js";
import type { Plan } from "../../plan/plan.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { exprsOf, someExpr, transformPlan } from "../../plan/walk.js";
import { OBJECT } from "../../types/sql-type.js";
import { runWhileAnalyzing } from "../analysis.js";
import { isStream, scanStream } from "../local-relation.js";
import { resolved } from "../plans.js";
import { encodeObjects } from "./encode.js";

/** The most rows that are read in search of a field's first value. */
const MAX_SAMPLED_ROWS = 100_000;

/** Steps that give their first rows early, or whose partitions are a user's choice and must be kept. */
const RECOMPUTED = new Set<Plan["kind"]>([
  "scan",
  "values",
  "range",
  "project",
  "filter",
  "generate",
  "union",
  "limit",
  "shared",
  "mapPartitions",
  "repartition",
]);

export interface InferenceOptions {
  readonly hint?: Codec;
  readonly tuples?: boolean;
}

function addUserCode(part: unknown, found: UserCode[]): void {
  if (part instanceof UserCode) found.push(part);
  else if (typeof part === "object" && part !== null)
    for (const member of Object.values(part)) addUserCode(member, found);
}

/** The plan's users' functions, and whether its first rows can be computed again at little cost and with no effect. */
function survey(root: Plan): { code: UserCode[]; repeatable: boolean } {
  const code: UserCode[] = [];
  let repeatable = true;
  transformPlan(root, (plan) => {
    if (!RECOMPUTED.has(plan.kind) || (plan.kind === "scan" && isStream(plan.relation))) repeatable = false;
    if ("code" in plan) code.push(plan.code);
    for (const top of exprsOf(plan)) {
      someExpr(
        top,
        (expr) => (
          addUserCode(expr.kind === "invoke" ? expr.code : expr.kind === "convert" && expr.codec, code),
          false
        ),
      );
    }
    return plan;
  });
  return { code, repeatable: repeatable && code.every(isPure) };
}

/** Whether some of the rows pass through the client anyway, in a way that may not be repeated. */
function passesClient(root: Plan): boolean {
  let passes = false;
  transformPlan(
    root,
    (plan) => ((passes ||= plan.kind === "mapAsync" || (plan.kind === "scan" && isStream(plan.relation))), plan),
  );
  return passes;
}

const objectsIn = (batch: Batch): readonly unknown[] => valuesOf(batch.columns[0], OBJECT);

/** A run that was paused when its schema was known. */
interface Paused {
  readonly read: Batch[];
  readonly rest: AsyncIterator<Batch>;
}

async function* resume({ read, rest }: Paused): AsyncGenerator<Batch> {
  try {
    yield* read;
    yield* { [Symbol.asyncIterator]: () => rest };
  } finally {
    await rest.return?.();
  }
}

const abandoned = new FinalizationRegistry<AsyncIterator<Batch>>((rest) => void rest.return?.().catch(() => {}));

/**
 * The columns of a plan of JavaScript values. A function with effects is never called twice for a row on its account.
 */
export class InferredColumns {
  #codec: Promise<Codec> | undefined;
  #paused: Paused | undefined;

  constructor(private readonly engine: Engine) {}

  async of(objects: Plan, options: InferenceOptions): Promise<{ plan: UnresolvedPlan; codec: Codec }> {
    const { hint } = options;
    if (hint && !hasUnknownType(hint)) return { plan: encodeObjects(objects, hint), codec: hint };
    const { code, repeatable } = survey(objects);
    // To keep a cluster's rows would be to bring them all to the client, so there the first ones are computed twice.
    const isTrial = this.engine.isRemote && !passesClient(objects);
    this.#codec ??= this.#infer(objects, options, repeatable || isTrial, isTrial).catch((error: unknown) => {
      this.#codec = undefined;
      throw error;
    });
    const codec = await this.#codec;
    if (!this.#paused) return { plan: encodeObjects(objects, codec), codec };
    const packed = pack(code);
    const description = `rows kept from inferring a schema${packed.ok ? "" : `, on the calling thread: ${packed.reason}`}`;
    return { plan: resolved(scanStream(description, (signal) => this.#read(objects, signal), codec)), codec };
  }

  async #infer(objects: Plan, options: InferenceOptions, repeatable: boolean, isTrial: boolean): Promise<Codec> {
    const sampled: Plan = isTrial
      ? { kind: "limit", inputs: [objects], output: objects.output, limit: MAX_SAMPLED_ROWS, offset: 0 }
      : objects;
    const inference = new CodecInference({ ...options, rule: "map" });
    const paused: Paused = { read: [], rest: runWhileAnalyzing(this.engine, sampled, isTrial)[Symbol.asyncIterator]() };
    try {
      for (let rows = 0; rows === 0 || (rows < MAX_SAMPLED_ROWS && !inference.settled);) {
        const next = await paused.rest.next();
        if (next.done) break;
        for (const value of objectsIn(next.value)) inference.add(value);
        paused.read.push(next.value);
        rows += next.value.length;
      }
      const codec = inference.codec();
      if (!repeatable) abandoned.register(this, (this.#paused = paused).rest, paused);
      return codec;
    } finally {
      if (this.#paused !== paused) await paused.rest.return?.();
    }
  }

  /** The first scan goes on from where inference stopped. Any other starts again. */
  async *#read(objects: Plan, signal: AbortSignal): AsyncGenerator<readonly unknown[]> {
    const paused = this.#paused;
    this.#paused = undefined;
    if (paused) abandoned.unregister(paused);
    for await (const batch of paused ? resume(paused) : this.engine.run(objects, { signal })) yield objectsIn(batch);
  }
}
