import type { Question } from "../connect/catalog.js";
import type { ClusterEngine } from "../connect/engine.js";
import { nameSql, stringSql } from "../connect/translate/sql-text.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { parseName, parseSchema } from "../sql/index.js";
import { typeSql } from "../types/sql-type.js";
import {
  Catalog,
  type CatalogColumn,
  type CatalogDatabase,
  type CatalogFunction,
  type CatalogTable,
} from "./catalog.js";
import type { DataFrame } from "./dataset.js";

type ServerTable = Omit<CatalogTable, "database"> & { readonly namespace: readonly string[] | null };

/** Views that flintset makes for its own use. */
const HIDDEN = /^flintset_[\da-f]{32}$/;

const quoted = (name: string): string => parseName(name).map(nameSql).join(".");

const databaseOf = ({ name, description, locationUri }: CatalogDatabase): CatalogDatabase => ({
  name,
  description,
  locationUri,
});

function tableOf({ name, namespace, description, tableType, isTemporary }: ServerTable): CatalogTable {
  return { name, database: namespace?.at(-1) ?? null, description, tableType, isTemporary };
}

/** @internal The catalog of a session on a cluster: the server's, with the views and functions that the client holds. */
export class ClusterCatalog extends Catalog {
  readonly #engine: ClusterEngine;
  readonly #frameOf: (plan: UnresolvedPlan) => DataFrame;

  constructor(engine: ClusterEngine, frameOf: (plan: UnresolvedPlan) => DataFrame) {
    super(engine, frameOf);
    this.#engine = engine;
    this.#frameOf = frameOf;
  }

  override currentCatalog(): Promise<string> {
    return this.#onlyValue("SELECT current_catalog()");
  }

  override currentDatabase(): Promise<string> {
    return this.#onlyValue("SELECT current_schema()");
  }

  override async setCurrentDatabase(name: string): Promise<void> {
    await this.#engine.execute(`USE ${quoted(name)}`);
  }

  override async listDatabases(pattern?: string): Promise<CatalogDatabase[]> {
    return (await this.#ask<CatalogDatabase>("listDatabases", pattern)).map(databaseOf);
  }

  override async getDatabase(name: string): Promise<CatalogDatabase> {
    return databaseOf((await this.#ask<CatalogDatabase>("getDatabase", name))[0]);
  }

  override databaseExists(name: string): Promise<boolean> {
    return this.#test("databaseExists", name);
  }

  override async listTables(database?: string, pattern?: string): Promise<CatalogTable[]> {
    return (await this.#ask<ServerTable>("listTables", database, pattern))
      .filter(({ name }) => !HIDDEN.test(name))
      .map(tableOf);
  }

  override async getTable(name: string): Promise<CatalogTable> {
    return tableOf((await this.#ask<ServerTable>("getTable", name))[0]);
  }

  override tableExists(name: string): Promise<boolean> {
    const engine = this.#engine;
    return engine.inOrder(
      () => engine.views.has(engine.keyOf(parseName(name).join("."))) || this.#test("tableExists", name),
    );
  }

  override async listColumns(table: string): Promise<CatalogColumn[]> {
    const columns = await this.#ask<CatalogColumn>("listColumns", table);
    return columns.map(({ name, description, dataType, nullable, isPartition }) => ({
      name,
      description,
      dataType,
      nullable,
      isPartition,
    }));
  }

  override async listFunctions(database?: string, pattern?: string): Promise<CatalogFunction[]> {
    const theirs = await this.#ask<{ name: string; className: string | null; isTemporary: boolean }>(
      "listFunctions",
      database,
      pattern,
    );
    const own = (await super.listFunctions(undefined, pattern)).filter(({ isBuiltIn }) => !isBuiltIn);
    const others = theirs.filter(({ name }) => !this.#engine.functions.has(name));
    return [
      ...others.map(({ name, className, isTemporary }) => ({
        name,
        isBuiltIn: isTemporary && (className ?? "org.apache.spark.").startsWith("org.apache.spark."),
      })),
      ...own,
    ];
  }

  override functionExists(name: string): Promise<boolean> {
    return this.#engine.inOrder(
      () => this.#engine.functions.has(name.toLowerCase()) || this.#test("functionExists", name),
    );
  }

  override async createTable(
    name: string,
    { path, source, schema, description, options = {} }: Parameters<Catalog["createTable"]>[1],
  ): Promise<DataFrame> {
    const columns =
      schema === undefined ? [] : parseSchema(schema).map(({ name, type }) => `${nameSql(name)} ${typeSql(type)}`);
    const pairs = Object.entries(options).map((pair) => pair.map(stringSql).join(" = "));
    const clauses = [
      columns.length > 0 && `(${columns.join(", ")})`,
      `USING ${quoted(source ?? this.#engine.conf.get("spark.sql.sources.default")!)}`,
      pairs.length > 0 && `OPTIONS (${pairs.join(", ")})`,
      path !== undefined && `LOCATION ${stringSql(path)}`,
      description !== undefined && `COMMENT ${stringSql(description)}`,
    ];
    await this.#engine.execute(`CREATE TABLE ${quoted(name)} ${clauses.filter(Boolean).join(" ")}`);
    return this.#frameOf(this.#engine.table(name));
  }

  override dropTempView(name: string): Promise<boolean> {
    return this.#engine.inOrder(async () => {
      const bare = parseName(name).join(".");
      const wasHere = await (await this.#engine.remote()).commands.dropView(bare);
      return (await this.#test("dropTempView", bare)) || wasHere;
    });
  }

  override async dropGlobalTempView(name: string): Promise<boolean> {
    return this.#test("dropGlobalTempView", parseName(name).join("."));
  }

  override async cacheTable(name: string): Promise<void> {
    await this.#engine.execute(`CACHE LAZY TABLE ${quoted(name)}`);
  }

  override async uncacheTable(name: string): Promise<void> {
    await this.#engine.execute(`UNCACHE TABLE ${quoted(name)}`);
  }

  override isCached(name: string): Promise<boolean> {
    return this.#test("isCached", name);
  }

  override clearCache(): Promise<void> {
    return this.#engine.inOrder(() => (this.#engine.shared.cache.clear(), this.#engine.execute("CLEAR CACHE")));
  }

  override async refreshTable(name: string): Promise<void> {
    await this.#engine.execute(`REFRESH TABLE ${quoted(name)}`);
  }

  #ask<T>(question: Question, key?: string, value?: string): Promise<T[]> {
    return this.#engine.inOrder(
      async () => (await (await this.#engine.remote()).catalog.ask(question, key, value)) as T[],
    );
  }

  async #test(question: Question, name: string): Promise<boolean> {
    return (await this.#ask<{ value: boolean }>(question, name))[0].value;
  }

  #onlyValue(query: string): Promise<string> {
    return this.#engine.inOrder(async () => (await (await this.#engine.remote()).catalog.onlyValue(query)) as string);
  }
}
