import { Conf } from "../catalog/conf.js";
import { type ActionOptions, Engine, type SqlOptions } from "../catalog/engine.js";
import type { SaveRequest } from "../catalog/commands/tables.js";
import { nameKey } from "../catalog/names.js";
import { later } from "../catalog/plans.js";
import type { Backend } from "../plan/backend.js";
import type { Plan } from "../plan/plan.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import type { WriteRequest } from "../sources/index.js";
import { parseName, type SqlParameters } from "../sql/index.js";
import { SparkError } from "../types/errors.js";
import { quoteName } from "../types/sql-type.js";
import { type Address, parseAddress } from "./address.js";
import { BoundQuery, LiveQueries } from "./bound-query.js";
import type { Connection, Remote } from "./remote.js";
import { SqlText } from "./statements.js";

/** What the sessions from `newSession` have in common. */
interface Family {
  readonly address: Address;
  readonly globalFiles: Map<string, Uint8Array>;
  connection?: Promise<Connection>;
}

/** A back end that is loaded when it is first used. */
function backendOf(load: () => Promise<Backend>, loaded: () => Promise<Connection> | undefined): Backend {
  return {
    async *execute(plan, options) {
      yield* (await load()).execute(plan, options);
    },
    explain: async (plan, options) => (await load()).explain(plan, options),
    partitionCount: async (plan, options) => (await load()).partitionCount(plan, options),
    release: (rows) =>
      void load().then(
        (backend) => backend.release(rows),
        () => undefined,
      ),
    close: async () => (await loaded()?.catch(() => undefined))?.close(),
  };
}

/**
 * A session on a Spark Connect server. SQL text goes there as it is, and Dataset steps are analyzed here, over
 * relations whose columns the server tells. A Dataset's temporary view stays here until a command needs it there.
 */
export class ClusterEngine extends Engine {
  override readonly isRemote = true;
  /** The keys of the temporary views that the server has. */
  readonly serverViews = new Set<string>();
  readonly queries = new LiveQueries();
  readonly #family: Family;
  readonly #sessionId: string | undefined;
  #remote: Promise<Remote> | undefined;

  private constructor(conf: Conf, family: Family, parent?: ClusterEngine) {
    const backend = backendOf(
      async () => (await this.remote()).backend,
      () => family.connection,
    );
    // One queue, so that a global view is on the server before another session reads it.
    super({ conf, backend, shared: parent?.shared, queue: parent?.queue });
    this.#family = family;
    this.#sessionId = parent ? undefined : family.address.sessionId;
  }

  /** It throws if the connection string is wrong, and sends nothing until an action or a command does. */
  static connect(url: string, settings: Iterable<readonly [string, string]>): ClusterEngine {
    const address = parseAddress(url);
    const own = [...settings].filter(([key]) => key !== "spark.master" && key !== "spark.remote");
    return new ClusterEngine(new Conf([...own, ["spark.remote", `sc://${address.endpoint}`]]), {
      address,
      globalFiles: new Map(),
    });
  }

  /** The files that the JavaScript in global views needs on the executors, by name. */
  get globalFiles(): Map<string, Uint8Array> {
    return this.#family.globalFiles;
  }

  remote(): Promise<Remote> {
    const family = this.#family;
    family.connection ??= import("./remote.js").then(({ Connection }) => new Connection(family.address, this.conf));
    return (this.#remote ??= family.connection.then((connection) => connection.open(this, this.#sessionId)));
  }

  keyOf(name: string): string {
    return nameKey(name, this.conf.settings());
  }

  override newSession(): Engine {
    return new ClusterEngine(this.conf.fresh(), this.#family, this);
  }

  override sql(text: string, parameters?: SqlParameters, options: SqlOptions = {}): UnresolvedPlan {
    let sql: SqlText;
    try {
      sql = new SqlText(text, parameters);
    } catch {
      return super.sql(text, parameters, options);
    }
    if (!sql.isQuery) return this.planOf(this.inOrder(async () => (await this.remote()).commands.run(sql, options)));
    return options.typed || options.views ? super.sql(text, parameters, options) : this.query(sql);
  }

  /** A query, bound to the views as they will be when the commands given so far have ended. */
  query(sql: SqlText): UnresolvedPlan {
    const query = new BoundQuery(sql);
    this.queue.now(() => query.bind(this));
    return later(async () => query.clientPlan ?? (await this.remote()).queries.plan(query));
  }

  override async execute(text: string, parameters?: SqlParameters): Promise<void> {
    const statements = new SqlText(text, parameters).statements();
    await this.inOrder(async () => {
      for (const sql of statements) {
        if (sql.isQuery) await this.drain(await this.analyze(this.query(sql)));
        else await (await this.remote()).commands.run(sql);
      }
    });
  }

  override table(name: string): UnresolvedPlan {
    try {
      const parts = parseName(name);
      const query = this.query(
        new SqlText(`SELECT * FROM ${parts.map((part) => `\`${part.replaceAll("`", "``")}\``).join(".")}`),
      );
      return { kind: "alias", name: parts.at(-1), inputs: [query] };
    } catch (error) {
      return later(() => Promise.reject(error));
    }
  }

  override createView(written: string, plan: UnresolvedPlan, options: { replace: boolean; global: boolean }): void {
    const name = parseName(written).join(".");
    if (options.global)
      return void this.inOrder(async () => (await this.remote()).commands.createView(name, plan, options));
    this.queue.now(() => {
      if (options.replace || !this.serverViews.has(this.keyOf(name))) return;
      throw new SparkError(
        "TEMP_TABLE_OR_VIEW_ALREADY_EXISTS",
        `The temporary view ${quoteName(name)} already exists. Drop it, replace it, or choose another name.`,
      );
    });
    super.createView(written, plan, options);
    // The server's own views may read the one that this replaces. A command that is under way may be making it.
    if (this.serverViews.has(this.keyOf(name)) || this.queue.mustWait)
      void this.inOrder(
        async () => this.serverViews.has(this.keyOf(name)) && (await this.remote()).commands.publish([name]),
      );
  }

  protected override async resolve(plan: UnresolvedPlan): Promise<Plan> {
    return (await this.remote()).analyze(plan);
  }

  override async write(
    plan: Plan,
    request: Omit<WriteRequest, "fields" | "settings">,
    options: ActionOptions = {},
  ): Promise<void> {
    await (await this.remote()).writer.save(plan, request, options);
  }

  override async saveAsTable(plan: UnresolvedPlan, name: string, request: SaveRequest): Promise<void> {
    await this.inOrder(async () => (await this.remote()).writer.saveAsTable(await this.analyze(plan), name, request));
  }

  override async insertInto(
    plan: UnresolvedPlan,
    name: string,
    overwrite: boolean,
    action?: ActionOptions,
  ): Promise<void> {
    await this.inOrder(async () =>
      (await this.remote()).writer.insertInto(await this.analyze(plan), name, overwrite, action),
    );
  }
}
