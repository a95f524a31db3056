import type { SaveRequest } from "../../catalog/commands/tables.js";
import type { ActionOptions, Engine } from "../../catalog/engine.js";
import type { Plan } from "../../plan/plan.js";
import { watched } from "../../progress/watch.js";
import type { SaveMode, WriteRequest } from "../../sources/index.js";
import type { ClusterBackend } from "../backend.js";
import type { Message } from "../client/protocol.js";
import { checkAbsolute } from "./paths.js";

const MODES: Readonly<Record<SaveMode, number>> = { append: 1, overwrite: 2, errorifexists: 3, ignore: 4 };
const [SAVE_AS_TABLE, INSERT_INTO] = [1, 2];
/** RFC 4180, with nothing trimmed. */
const CSV_DEFAULTS = { escape: '"', ignoreleadingwhitespace: "false", ignoretrailingwhitespace: "false" };

/** Saves plans' rows where the server puts them. */
export class Writer {
  constructor(
    private readonly engine: Engine,
    private readonly backend: ClusterBackend,
  ) {}

  save(plan: Plan, request: Omit<WriteRequest, "fields" | "settings">, action: ActionOptions): Promise<void> {
    const { format, path, mode, partitionBy, typed } = request;
    for (const each of [path, request.options.path]) if (each !== undefined) checkAbsolute(each);
    const defaults = format.toLowerCase() === "csv" ? { ...CSV_DEFAULTS, header: String(typed === true) } : {};
    return this.#write(
      plan,
      { format, path, mode: MODES[mode], partitionBy, options: { ...defaults, ...request.options } },
      action,
    );
  }

  saveAsTable(plan: Plan, name: string, { format, mode, options, partitionBy, ...action }: SaveRequest): Promise<void> {
    if (options.path !== undefined) checkAbsolute(options.path);
    return this.#write(
      plan,
      { format, table: { name, method: SAVE_AS_TABLE }, mode: MODES[mode], partitionBy, options },
      action,
    );
  }

  insertInto(plan: Plan, name: string, overwrite: boolean, action: ActionOptions = {}): Promise<void> {
    return this.#write(
      plan,
      { table: { name, method: INSERT_INTO }, mode: overwrite ? MODES.overwrite : MODES.append },
      action,
    );
  }

  async #write(plan: Plan, write: Message, action: ActionOptions): Promise<void> {
    const { engine, backend } = this;
    const run = watched(
      async function* (options) {
        await backend.command(async (translate) => ({ write: { ...write, input: await translate(plan) } }), options);
        yield* [];
      },
      { ...action, settings: engine.conf.settings() },
      engine.progressHandlers,
    );
    for await (const batch of run) void batch;
  }
}
