import { resolve } from "node:path";
import { rowsOf } from "../batch/read.js";
import type { Batch } from "../batch/vector.js";
import { analyze } from "../plan/analyzer/analyze.js";
import type { Backend } from "../plan/backend.js";
import { newAttribute } from "../plan/expression.js";
import type { FunctionDefinition } from "../plan/function-definition.js";
import type { Plan } from "../plan/plan.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { ambientSignal, type ProgressHandler, watched, type WatchOptions } from "../progress/watch.js";
import { localPath } from "../sources/files/paths.js";
import { type RunWrite, type WriteRequest, writeSource } from "../sources/index.js";
import { looksLikeCommand, parseName, parseStatement, parseStatements } from "../sql/index.js";
import type { Command, SqlParameters, Statement } from "../sql/index.js";
import { SparkError } from "../types/errors.js";
import { field, STRING } from "../types/sql-type.js";
import { Cache } from "./cache.js";
import { runCommand } from "./commands/index.js";
import { insert } from "./commands/insert.js";
import { saveAsTable, type SaveRequest } from "./commands/tables.js";
import { temporaryName } from "./commands/views.js";
import { Conf } from "./conf.js";
import { analyzerContext } from "./lookup.js";
import { DEFAULT_DATABASE, nameKey } from "./names.js";
import { later, resolved, tablePlan } from "./plans.js";
import { CommandQueue } from "./queue.js";
import { bindSql, checkNoTemporary, type Scope, setTemporary, type ViewMap } from "./views.js";
import { Warehouse } from "./warehouse.js";

/** What a session has in common with those that `newSession` makes from it. */
interface SharedState {
  readonly cache: Cache;
  /** The global temporary views. */
  views: ViewMap;
  /** A relative warehouse stays where it was when the first session started. */
  readonly startFolder: string;
  stopped: boolean;
}

export type ActionOptions = Omit<WatchOptions, "settings">;

export interface SqlOptions {
  /** Views for this query alone. They hide the session's. */
  readonly views?: ReadonlyMap<string, UnresolvedPlan>;
  readonly typed?: boolean;
}

/** A session below the public API: its state, the order of its commands, and the way from a plan to rows. */
export class Engine {
  readonly conf: Conf;
  readonly backend: Backend;
  readonly shared: SharedState;
  readonly queue: CommandQueue;
  /** Whether plans run on a cluster. */
  readonly isRemote: boolean = false;
  /** Users' functions, by their names in lower case. */
  readonly functions = new Map<string, FunctionDefinition>();
  readonly progressHandlers = new Set<ProgressHandler>();
  views: ViewMap = new Map();
  database = DEFAULT_DATABASE;
  /** The outcome of each command that `sql` started and that has not ended, by the plan that `sql` gave. */
  private readonly outcomes = new Map<UnresolvedPlan, Promise<unknown>>();

  constructor(options: {
    conf: Iterable<readonly [string, string]> | Conf;
    backend: Backend;
    shared?: SharedState;
    queue?: CommandQueue;
  }) {
    this.queue = options.queue ?? new CommandQueue();
    this.conf = options.conf instanceof Conf ? options.conf : new Conf(options.conf);
    this.backend = options.backend;
    this.shared = options.shared ?? {
      cache: new Cache(this.backend),
      views: new Map(),
      startFolder: process.cwd(),
      stopped: false,
    };
  }

  /** A session with settings, temporary views and functions of its own. */
  newSession(): Engine {
    return new Engine({ conf: this.conf.fresh(), backend: this.backend, shared: this.shared });
  }

  warehouse(): Warehouse {
    const folder = this.conf.get("spark.sql.warehouse.dir")!;
    return new Warehouse(/^\w{2,}:/.test(folder) ? localPath(folder) : resolve(this.shared.startFolder, folder));
  }

  /** What names mean at this moment. */
  scope(): Scope {
    return { views: this.views, globalViews: this.shared.views, database: this.database };
  }

  /** Starts a command, or binds a query to the views. It never throws: a fault comes from the action. */
  sql(text: string, parameters?: SqlParameters, options: SqlOptions = {}): UnresolvedPlan {
    let statement: Statement;
    try {
      statement = parseStatement(text, parameters);
    } catch (error) {
      const fail = (): Promise<never> => Promise.reject(error);
      return typeof text === "string" && looksLikeCommand(text) ? this.planOf(fail()) : later(fail);
    }
    if (statement.kind === "query") return this.bind(statement.plan, options);
    if (options.views && "query" in statement && statement.query && "kind" in statement.query) {
      statement = { ...statement, query: this.bind(statement.query, options) } as Command;
    }
    return this.planOf(this.command(statement));
  }

  /** Runs statements in order, until one fails. Nothing runs unless all of them parse. */
  async execute(text: string, parameters?: SqlParameters): Promise<void> {
    const statements = parseStatements(text, parameters);
    await this.inOrder(async () => {
      for (const statement of statements) {
        if (statement.kind === "query") await this.drain(await this.analyze(this.bind(statement.plan)));
        else await runCommand(statement, this);
      }
    });
  }

  /** Runs a command after those before it, and gives its result. */
  command(command: Command): Promise<Plan> {
    return this.inOrder(() => runCommand(command, this));
  }

  /** Runs a step after the commands before it, and before any that come later. */
  inOrder<T>(step: () => T | Promise<T>): Promise<T> {
    return this.queue.add(() => {
      this.checkRunning();
      return step();
    });
  }

  table(name: string): UnresolvedPlan {
    try {
      return this.bind(tablePlan(parseName(name)));
    } catch (error) {
      return later(() => Promise.reject(error));
    }
  }

  /** Parsed SQL, bound to the views as they will be when the commands given so far have ended. */
  bind(parsed: UnresolvedPlan, { views, typed }: SqlOptions = {}): UnresolvedPlan {
    let scope = this.scope();
    this.queue.now(() => (scope = this.scope()));
    if (!views) return bindSql(this, parsed, () => scope, typed);
    const own = [...views].map(([name, plan]) => [nameKey(name, this.conf.settings()), { name, plan }] as const);
    return bindSql(this, parsed, () => ({ ...scope, views: new Map([...scope.views, ...own]) }), typed);
  }

  createView(written: string, plan: UnresolvedPlan, { replace, global }: { replace: boolean; global: boolean }): void {
    const name = temporaryName(parseName(written));
    this.queue.now(() => {
      if (!replace) checkNoTemporary(this, name, global);
      setTemporary(this, name, global, { name, plan });
    });
  }

  registerFunction(name: string, definition: FunctionDefinition): void {
    this.queue.now(() => this.functions.set(name.toLowerCase(), definition));
  }

  /** Resolves a plan, once the commands given so far have ended. */
  async analyze(plan: UnresolvedPlan): Promise<Plan> {
    if (this.outcomes.size > 0) this.claimOutcomes(plan);
    await this.queue.settled();
    this.checkRunning();
    return this.resolve(plan);
  }

  protected resolve(plan: UnresolvedPlan): Promise<Plan> {
    return analyze(plan, analyzerContext(this));
  }

  run(plan: Plan, options: ActionOptions = {}): AsyncIterable<Batch> {
    this.checkRunning();
    const settings = this.conf.settings();
    return watched((all) => this.backend.execute(plan, all), { ...options, settings }, this.progressHandlers);
  }

  /** Runs a plan for its effects. */
  async drain(plan: Plan): Promise<void> {
    for await (const batch of this.run(plan)) void batch;
  }

  explain(plan: Plan, options: ActionOptions & { readonly analyze?: boolean } = {}): Promise<string> {
    const { signal = ambientSignal.getStore(), analyze } = options;
    return this.backend.explain(plan, { signal, analyze, settings: this.conf.settings() });
  }

  /** Saves the rows of a plan: all of them, or none. */
  write(plan: Plan, request: Omit<WriteRequest, "fields" | "settings">, options: ActionOptions = {}): Promise<void> {
    const writeFiles: RunWrite = async (job) => {
      const write: Plan = { kind: "write", job, inputs: [plan], output: [newAttribute(field("file", STRING, false))] };
      const files: string[] = [];
      for await (const batch of this.run(write, options)) {
        for (const [file] of rowsOf(batch, [STRING])) files.push(file as string);
      }
      return files;
    };
    const whole = { ...request, fields: plan.output, settings: this.conf.settings(), signal: options.signal };
    return writeSource(whole, writeFiles, () => this.run(plan, options));
  }

  cache(plan: UnresolvedPlan): void {
    this.shared.cache.add(plan);
  }

  uncache(plan: UnresolvedPlan): void {
    this.shared.cache.remove(plan);
  }

  isCached(plan: UnresolvedPlan): boolean {
    return this.shared.cache.has(plan);
  }

  async saveAsTable(plan: UnresolvedPlan, name: string, request: SaveRequest): Promise<void> {
    const parts = parseName(name);
    await this.inOrder(() => saveAsTable(this, plan, parts, request));
  }

  async insertInto(query: UnresolvedPlan, name: string, overwrite: boolean, action?: ActionOptions): Promise<void> {
    const command = { kind: "insert", name: parseName(name), overwrite, partition: [], query } as const;
    await this.inOrder(() => insert(command, this, action));
  }

  /** Lets the commands that were started end, and then stops the back end. */
  async close(): Promise<void> {
    await this.queue.settled();
    this.shared.stopped = true;
    this.shared.cache.clear();
    await this.backend.close();
  }

  private checkRunning(): void {
    if (this.shared.stopped) throw new SparkError("SESSION_STOPPED", "This session has been stopped. Make a new one.");
  }

  /** The result of a command as a plan. A failure is an unhandled rejection unless an action on that plan claims it. */
  protected planOf(result: Promise<Plan>): UnresolvedPlan {
    const plan = later(async () => resolved(await outcome));
    const outcome = result.finally(() => this.outcomes.delete(plan));
    this.outcomes.set(plan, outcome);
    return plan;
  }

  /** An action reports the failure of a command that it reads, though it may first have to wait for later ones. */
  private claimOutcomes(root: UnresolvedPlan): void {
    const plans = new Set([root]);
    for (const plan of plans) {
      this.outcomes.get(plan)?.catch(() => undefined);
      for (const input of plan.inputs) plans.add(input);
    }
  }
}
