import { deserialize } from "node:v8";
import type { Batch } from "../batch/vector.js";
import { type AccumulatorUpdate, applyAccumulatorUpdates } from "../closures/index.js";
import { UserCode } from "../closures/user-code.js";
import { EmbeddedBackend } from "../executor/backend.js";
import { bindContextOf } from "../executor/optimize.js";
import type { Backend, RunOptions } from "../plan/backend.js";
import { type Expr, literal, newAttribute } from "../plan/expression.js";
import type { Plan, SharedRows } from "../plan/plan.js";
import { someExpr } from "../plan/walk.js";
import { field, OBJECT } from "../types/sql-type.js";
import type { Message } from "./client/protocol.js";
import { scanOf } from "./cluster-table.js";
import { Executors } from "./code/executors.js";
import type { RequestOptions, Server } from "./server.js";
import type { Relation } from "./translate/relations.js";
import { isOpaque } from "./translate/sql-text.js";
import { type Cluster, type Persisted, prepared, readsCluster, Translation } from "./translate/translation.js";

const isWork = (expr: Expr): boolean =>
  expr.kind === "call"
    ? expr.name !== "struct" && expr.name !== "get_field"
    : !["column", "literal", "convert"].includes(expr.kind);
const isCheck = (expr: Expr): boolean => expr.kind === "convert" && expr.direction === "conform";

/**
 * Whether the client makes the node's rows: its own rows, `mapAsync`, and the checks of rows that come to it anyway.
 * A Dataset that is only read and collected so needs no Node.js on the executors.
 */
async function isAtHome(plan: Plan): Promise<boolean> {
  if (plan.kind === "mapAsync" || plan.kind === "values") return true;
  if (plan.kind === "scan") return !(await readsCluster(plan));
  if (plan.kind === "limit") return isAtHome(plan.inputs[0]);
  if (plan.kind !== "project" || plan.exprs.some((expr) => someExpr(expr, isWork))) return false;
  const checks =
    plan.exprs.some((expr) => someExpr(expr, isCheck)) && !plan.inputs[0].output.some(({ type }) => isOpaque(type));
  return checks || isAtHome(plan.inputs[0]);
}

/** Runs plans on a Spark cluster. */
export class ClusterBackend implements Backend, Cluster {
  readonly executors: Executors;
  readonly #embedded = new EmbeddedBackend();

  constructor(
    readonly server: Server,
    readonly persisted: Map<SharedRows, Promise<Persisted>>,
  ) {
    this.executors = new Executors(server);
  }

  async *execute(given: Plan, options: RunOptions): AsyncGenerator<Batch> {
    options.signal?.throwIfAborted();
    const plan = prepared(given, bindContextOf(options.settings));
    yield* (await isAtHome(plan)) ? this.runAtHome(plan, options) : this.#fetch(plan, options);
  }

  async *runAtHome(root: Plan, options: RunOptions): AsyncGenerator<Batch> {
    const fed = async (plan: Plan, most: number): Promise<Plan> => {
      if (await isAtHome(plan)) {
        const needed = plan.kind === "limit" ? plan.offset + Math.min(plan.limit, most) : most;
        return { ...plan, inputs: await Promise.all(plan.inputs.map((input) => fed(input, needed))) };
      }
      const { output } = plan;
      const limited: Plan = { kind: "limit", inputs: [plan], output, limit: most, offset: 0 };
      const split = { rows: 1, bytes: 1, read: (signal: AbortSignal) => this.#fetch(limited, { ...options, signal }) };
      return scanOf(
        {
          description: "rows from the cluster",
          fields: output,
          estimatedRows: 1,
          splits: () => Promise.resolve([split]),
        },
        output,
      );
    };
    yield* this.computeHere(await fed(root, Infinity), options);
  }

  /** Runs a plan as it is, on the calling thread. */
  computeHere(plan: Plan, { settings, signal }: RunOptions): AsyncIterable<Batch> {
    const get = (key: string): string | undefined =>
      key === "flintset.optimizer.enabled" ? "false" : settings.get(key);
    return this.#embedded.execute(plan, { signal, settings: { ...settings, threads: 1, get } });
  }

  /** Runs a command that reads plans, such as a write. */
  async command(
    build: (translate: (plan: Plan) => Promise<Relation>) => Promise<Message>,
    options: RunOptions,
  ): Promise<Relation | undefined> {
    const translation = new Translation(this, options);
    return this.server.command(await build(translation.namedRelationOf), observing(translation, options));
  }

  async explain(plan: Plan, options: RunOptions & { readonly analyze?: boolean }): Promise<string> {
    if (options.analyze) for await (const batch of this.execute(plan, options)) void batch;
    return this.server.explain(await new Translation(this, options, true).namedRelationOf(plan), options.signal);
  }

  /** Spark Connect does not tell it, so each partition gives a row. */
  async partitionCount(plan: Plan, options: RunOptions): Promise<number> {
    const code = new UserCode(() => [0], "the count of partitions");
    const output = [newAttribute(field("value", OBJECT))];
    let count = 0;
    for await (const { length } of this.execute(
      { kind: "mapPartitions", inputs: [plan], row: literal(null, OBJECT), code, output },
      options,
    ))
      count += length;
    return count;
  }

  /** The server drops what is left when the session ends. */
  release(rows: SharedRows): void {
    this.persisted
      .get(rows)
      ?.then(({ relation, server }) => server.analyze({ unpersist: { relation } }))
      .catch(() => undefined);
    this.persisted.delete(rows);
  }

  async close(): Promise<void> {
    await Promise.all([this.server.client.close(), this.#embedded.close()]);
  }

  async *#fetch(plan: Plan, options: RunOptions): AsyncGenerator<Batch> {
    const translation = new Translation(this, options);
    const relation = await translation.relationOf(plan);
    const types = plan.output.map(({ type }) => type);
    for await (const batch of this.server.batches(relation, types.length, observing(translation, options)))
      yield translation.objects.fromSpark(batch, types);
  }
}

/** Cached rows report their metrics again, so only those of this action's own stages count, and each only once. */
function observing({ observations }: Translation, options: RunOptions): RequestOptions {
  const onObserved = (name: string, value: string): void => {
    if (options.isTrial || !observations.delete(name)) return;
    for (const task of value.split(" ").filter(Boolean))
      applyAccumulatorUpdates(deserialize(Buffer.from(task, "base64")) as AccumulatorUpdate[]);
  };
  return { ...options, onObserved };
}
