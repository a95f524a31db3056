import type { Batch } from "../batch/vector.js";
import { rowsOf } from "../batch/read.js";
import type { Conf } from "../catalog/conf.js";
import { actionSignal } from "../plan/action-signal.js";
import type { RunOptions } from "../plan/backend.js";
import { decodeArrow } from "../sources/arrow/ipc.js";
import type { Field } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import { fromArrow } from "./arrow.js";
import type { Channel } from "./client/channel.js";
import { Client } from "./client/client.js";
import type { AnalyzeResponse, ExecuteResponse, Message, Response } from "./client/protocol.js";
import { DEFAULT_RETRIES } from "./client/retry.js";
import { type ServerField, serverFields } from "./server-types.js";
import type { Relation } from "./translate/relations.js";

/** Settings that mean nothing to a server, or that only whoever starts it may choose. */
const CLIENT_SETTING = /^flintset\.|^spark\.(master|remote|app\.name|sql\.warehouse\.dir)$/;
const EXPLAIN_SIMPLE = 1;

export interface RequestOptions extends Omit<RunOptions, "settings"> {
  /** Sees the value of each observed metric. */
  readonly onObserved?: (name: string, value: string) => void;
}

/** A session on the server, in terms of relations and batches. Each request first brings its settings up to date. */
export class Server {
  readonly client: Client;
  /** Grows with each command, after which a schema that was known may be another. */
  epoch = 0;
  #sent = new Map<string, string>();
  #sending: Promise<void> = Promise.resolve();

  constructor(
    channel: Channel,
    readonly conf: Conf,
    sessionId?: string,
  ) {
    this.client = new Client(channel, () => Number(conf.get("flintset.cluster.retries") ?? DEFAULT_RETRIES), sessionId);
  }

  async schemaOf(root: Relation, signal?: AbortSignal): Promise<ServerField[]> {
    return serverFields((await this.analyze({ schema: { plan: { root } } }, signal)).schema!.type);
  }

  async explain(root: Relation, signal?: AbortSignal): Promise<string> {
    return (await this.analyze({ explain: { plan: { root }, mode: EXPLAIN_SIMPLE } }, signal)).explain!.text;
  }

  async analyze(request: Message, signal = actionSignal()): Promise<AnalyzeResponse> {
    await this.sendSettings(signal);
    return this.client.call<AnalyzeResponse>("AnalyzePlan", request, signal);
  }

  /** The first `width` columns of a relation's rows. */
  async *batches(root: Relation, width: number, options: RequestOptions = {}): AsyncGenerator<Batch> {
    for await (const bytes of this.#streams(root, options)) yield* await fromArrow(bytes, width);
  }

  /** A small result as objects, for a relation whose columns are not known. */
  async records(root: Relation): Promise<Record<string, Value>[]> {
    const records: Record<string, Value>[] = [];
    for await (const bytes of this.#streams(root, {})) {
      const { fields, batches } = await decodeArrow(bytes);
      for (const row of batches.flatMap((batch) =>
        rowsOf(
          batch,
          fields.map(({ type }) => type),
        ),
      ))
        records.push(Object.fromEntries(fields.map(({ name }, at) => [name, row[at]])));
    }
    return records;
  }

  async rows(root: Relation, fields: readonly Pick<Field, "type">[], signal = actionSignal()): Promise<Value[][]> {
    const types = fields.map(({ type }) => type);
    const parts: Value[][][] = [];
    for await (const batch of this.batches(root, types.length, { signal })) parts.push(rowsOf(batch, types));
    return parts.flat();
  }

  /** For a SQL command, it gives the relation that holds the result. */
  async command(command: Message, options: RequestOptions = {}): Promise<Relation | undefined> {
    let result: Relation | undefined;
    try {
      for await (const { sqlCommandResult } of this.#execute({ command }, options))
        result ??= sqlCommandResult?.relation;
    } finally {
      this.epoch++;
    }
    return result;
  }

  /** @param isStrict Whether a value that the server refuses is an error, and not a warning. */
  sendSettings(signal = actionSignal(), isStrict = false): Promise<void> {
    const sent = this.#sending.then(() => this.#sendChanges(isStrict, signal));
    this.#sending = sent.catch(() => undefined);
    return sent;
  }

  async #sendChanges(isStrict: boolean, signal: AbortSignal | undefined): Promise<void> {
    const wanted = new Map(Object.entries(this.conf.getAll()).filter(([key]) => !CLIENT_SETTING.test(key)));
    const keys = [...this.#sent.keys()].filter((key) => !wanted.has(key));
    const pairs = [...wanted]
      .filter(([key, value]) => this.#sent.get(key) !== value)
      .map(([key, value]) => ({ key, value }));
    if (keys.length + pairs.length === 0) return;
    const send = (operation: Message): Promise<Response & { warnings?: string[] }> =>
      this.client.call("Config", { operation }, signal);
    if (pairs.length > 0) {
      const { warnings = [] } = await send({ set: { pairs, silent: !isStrict } });
      // A warning quotes the value, which may be a secret.
      for (const { key } of pairs.filter(({ key }) =>
        warnings.some((text) => text.startsWith(`Failed to set ${key} `)),
      ))
        process.emitWarning(`The cluster did not accept the setting ${key}.`, "SparkWarning");
    }
    this.#sent = wanted;
    this.epoch++;
    if (keys.length > 0) await send({ unset: { keys } });
  }

  /** A batch that is too large for one message comes in parts. */
  async *#streams(root: Relation, options: RequestOptions): AsyncGenerator<Uint8Array> {
    const parts: Uint8Array[] = [];
    for await (const { arrowBatch } of this.#execute({ root }, options)) {
      if (!arrowBatch?.data || parts.push(arrowBatch.data) < (arrowBatch.chunks ?? 1)) continue;
      yield parts.length === 1 ? parts.pop()! : Buffer.concat(parts.splice(0));
    }
  }

  async *#execute(plan: Message, { signal, onProgress, onObserved }: RequestOptions): AsyncGenerator<ExecuteResponse> {
    signal?.throwIfAborted();
    await this.sendSettings(signal);
    for await (const response of this.client.execute(plan, signal)) {
      for (const { name, values } of response.observed ?? []) onObserved?.(name, values?.[0].string ?? "");
      const stages = response.progress?.stages ?? [];
      const sum = (key: keyof (typeof stages)[number]): number =>
        stages.reduce((all, stage) => all + (stage[key] ?? 0), 0);
      if (stages.length > 0)
        onProgress?.({
          rows: 0,
          bytes: sum("bytesRead"),
          completedTasks: sum("completedTasks"),
          totalTasks: sum("tasks"),
        });
      yield response;
    }
  }
}
