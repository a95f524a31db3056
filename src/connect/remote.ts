// All of a cluster session that is loaded only when it is first used.
import type { Conf } from "../catalog/conf.js";
import { analyzerContext } from "../catalog/lookup.js";
import { resolved } from "../catalog/plans.js";
import { findTemporary } from "../catalog/views.js";
import { analyze } from "../plan/analyzer/analyze.js";
import type { AnalyzerContext } from "../plan/analyzer/context.js";
import type { Plan, SharedRows } from "../plan/plan.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import type { Address } from "./address.js";
import { ClusterBackend } from "./backend.js";
import { ServerCatalog } from "./catalog.js";
import { Channel } from "./client/channel.js";
import { Commands } from "./commands.js";
import type { ClusterEngine } from "./engine.js";
import { Reader } from "./files/reader.js";
import { Writer } from "./files/writer.js";
import { Queries } from "./queries.js";
import { ServerFunctions } from "./server-functions.js";
import { Server } from "./server.js";
import type { Persisted } from "./translate/translation.js";

export class Remote {
  readonly queries: Queries;
  readonly commands: Commands;
  readonly catalog: ServerCatalog;
  readonly writer: Writer;
  readonly #reader: Reader;
  readonly #functions: ServerFunctions;

  constructor(
    private readonly engine: ClusterEngine,
    readonly backend: ClusterBackend,
  ) {
    this.queries = new Queries(engine, backend);
    this.commands = new Commands(engine, backend, this.queries);
    this.catalog = new ServerCatalog(engine, backend.server, this.commands);
    this.writer = new Writer(engine, backend);
    this.#reader = new Reader(backend.server);
    this.#functions = new ServerFunctions(backend.server);
  }

  analyze(plan: UnresolvedPlan): Promise<Plan> {
    const { engine } = this;
    const local = analyzerContext(engine);
    const context: AnalyzerContext = {
      ...local,
      findFunction: (name) => local.findFunction(name) ?? this.#functions.find(name),
      findTable: async (name, options) =>
        !options.skipTemporary && findTemporary(engine, name)
          ? local.findTable(name, options)
          : { plan: resolved(await this.queries.table(name)), qualifier: name },
      tableNames: () => [],
      openSource: (request) => this.#reader.open(request),
    };
    return this.#functions.whileLearning(() => analyze(plan, context));
  }
}

/** A connection, and the sessions that use it. They end together. */
export class Connection {
  readonly #channel: Channel;
  readonly #backends: ClusterBackend[] = [];
  readonly #persisted = new Map<SharedRows, Promise<Persisted>>();

  constructor(address: Address, conf: Conf) {
    this.#channel = new Channel(address, conf.get("flintset.cluster.caFile"));
  }

  open(engine: ClusterEngine, sessionId: string | undefined): Remote {
    const backend = new ClusterBackend(new Server(this.#channel, engine.conf, sessionId), this.#persisted);
    this.#backends.push(backend);
    return new Remote(engine, backend);
  }

  async close(): Promise<void> {
    await Promise.all(this.#backends.map((backend) => backend.close()));
    this.#channel.close();
  }
}
