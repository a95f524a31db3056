import { runCommand } from "../catalog/commands/index.js";
import type { SqlOptions } from "../catalog/engine.js";
import { constantRows } from "../catalog/plans.js";
import { setTemporary } from "../catalog/views.js";
import type { Plan } from "../plan/plan.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { type Command, parseStatement } from "../sql/index.js";
import { unsupported } from "../types/errors.js";
import { STRING } from "../types/sql-type.js";
import type { ClusterBackend } from "./backend.js";
import type { ClusterEngine } from "./engine.js";
import { placed, type Queries } from "./queries.js";
import type { SqlText } from "./statements.js";
import * as R from "./translate/relations.js";
import { nameSql } from "./translate/sql-text.js";

function parsedCommand({ text, parameters }: SqlText): Command | undefined {
  try {
    const statement = parseStatement(text, parameters);
    return statement.kind === "query" ? undefined : statement;
  } catch {
    return undefined;
  }
}

/** Runs SQL commands on the server, with the views that they need. Each method is called in the session's queue. */
export class Commands {
  constructor(
    private readonly engine: ClusterEngine,
    private readonly backend: ClusterBackend,
    private readonly queries: Queries,
  ) {}

  async run(sql: SqlText, options: SqlOptions = {}): Promise<Plan> {
    const { engine, backend, queries } = this;
    const setting = sql.verb === "SET" || sql.verb === "RESET" ? parsedCommand(sql) : undefined;
    if (setting?.kind === "reset" || (setting?.kind === "set" && setting.value !== undefined))
      return this.#set(setting);
    const readsOwnViews = options.views !== undefined && sql.queryOffset !== undefined;
    if (readsOwnViews || sql.calls((name) => engine.functions.has(name))) return this.#runOverOwnQuery(sql, options);
    await this.publish(sql.listsViews ? [...engine.views.keys()] : sql.tables());
    const changed = sql.changedView && engine.keyOf(sql.changedView);
    if (changed && engine.serverViews.has(changed)) await queries.pinReadersOf(changed);
    const input = R.sql(sql.text, await queries.valuesOf(sql.parameters));
    const result = await backend.server
      .command({ sql: { input } })
      .catch((error: unknown) => Promise.reject(placed(error, sql.text)));
    if (changed && sql.verb === "CREATE") engine.serverViews.add(changed);
    if (changed && sql.verb === "DROP") engine.serverViews.delete(changed);
    if (sql.verb === "USE")
      [[engine.database]] = (await backend.server.rows(R.sql("SELECT current_schema()"), [
        { type: STRING },
      ])) as string[][];
    return queries.scanOf(result!, "the result of a command");
  }

  /** Moves those of the names that are Datasets' views to the server. */
  async publish(names: readonly string[]): Promise<void> {
    const { engine } = this;
    for (const key of names.map((name) => engine.keyOf(name))) {
      const view = engine.views.get(key);
      if (!view) continue;
      await this.queries.pinReadersOf(key);
      await this.createView(view.name, view.plan, { replace: true, global: false });
      engine.views = new Map([...engine.views].filter(([other]) => other !== key));
      engine.serverViews.add(key);
    }
  }

  async createView(
    name: string,
    given: UnresolvedPlan,
    { replace, global }: { replace: boolean; global: boolean },
  ): Promise<void> {
    const plan = await this.engine.analyze(given);
    const quoted = nameSql(name);
    await this.backend.executors.notingFiles(global ? this.engine.globalFiles : undefined, () =>
      this.backend.command(
        async (translate) => ({
          createView: { input: await translate(plan), name: quoted, isGlobal: global, replace },
        }),
        { settings: this.engine.conf.settings() },
      ),
    );
  }

  async dropView(name: string): Promise<boolean> {
    const key = this.engine.keyOf(name);
    if (this.engine.serverViews.delete(key)) await this.queries.pinReadersOf(key);
    return setTemporary(this.engine, name, false, undefined);
  }

  /** The client's settings are the ones that count, since its analyzer reads them too. */
  async #set(command: Command & { readonly key?: string }): Promise<Plan> {
    const { conf } = this.engine;
    const before = command.key === undefined ? undefined : conf.get(command.key);
    await this.backend.server.sendSettings();
    const result = await runCommand(command, this.engine);
    try {
      await this.backend.server.sendSettings(undefined, true);
    } catch (error) {
      if (command.key !== undefined && before !== undefined) conf.set(command.key, before);
      else if (command.key !== undefined) conf.unset(command.key);
      throw error;
    }
    return result;
  }

  /** The query in the command is analyzed here, and the server runs the rest of it over the result. */
  async #runOverOwnQuery(sql: SqlText, options: SqlOptions): Promise<Plan> {
    const { engine } = this;
    const command = parsedCommand(sql);
    if (command?.kind === "createView" && command.scope !== "persistent") {
      const view: UnresolvedPlan = {
        kind: "alias",
        columns: command.columns?.map(({ name }) => name),
        inputs: [engine.bind(command.query.plan, options)],
      };
      const [name, replace] = [command.name.join("."), command.ifExists === "replace"];
      await engine.analyze(view);
      if (command.scope === "global") await this.createView(name, view, { replace, global: true });
      else engine.createView(nameSql(name), view, { replace, global: false });
      return constantRows([], []);
    }
    const start = sql.queryOffset;
    if (start === undefined || command?.kind === "createView")
      throw unsupported(
        "On a cluster, a JavaScript function anywhere but in a query, a temporary view, INSERT or CREATE TABLE AS",
      );
    const plan = await engine.analyze(engine.sql(sql.text.slice(start), sql.parameters, options));
    const result = await this.backend.command(
      async (translate) => ({
        sql: {
          input: R.sqlOver([await translate(plan)], ([rows]) => `${sql.text.slice(0, start)} SELECT * FROM ${rows}`),
        },
      }),
      { settings: engine.conf.settings() },
    );
    return this.queries.scanOf(result!, "the result of a command");
  }
}
