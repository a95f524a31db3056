import type { Value } from "../types/value.js";
import type { Commands } from "./commands.js";
import type { ClusterEngine } from "./engine.js";
import type { Server } from "./server.js";
import { relation, sql } from "./translate/relations.js";

export type Question =
  | "listDatabases"
  | "listTables"
  | "listFunctions"
  | "listColumns"
  | "getDatabase"
  | "getTable"
  | "databaseExists"
  | "tableExists"
  | "functionExists"
  | "dropTempView"
  | "dropGlobalTempView"
  | "isCached";

/** Spark's Catalog, as the server answers for it. */
export class ServerCatalog {
  constructor(
    private readonly engine: ClusterEngine,
    private readonly server: Server,
    private readonly commands: Commands,
  ) {}

  /** The rows of the answer, by column name. Some questions act, so each is asked once, and the answer tells its columns. */
  async ask(question: Question, key?: string, value?: string): Promise<Record<string, Value>[]> {
    const views =
      question === "listTables"
        ? [...this.engine.views.keys()]
        : /^(listColumns|getTable|isCached)$/.test(question)
          ? [key!]
          : [];
    await this.commands.publish(views);
    return this.server.records(relation({ catalog: { [question]: { key, value } } }));
  }

  /** The only value of a query's only row. */
  async onlyValue(query: string): Promise<Value> {
    return Object.values((await this.server.records(sql(query)))[0])[0];
  }
}
