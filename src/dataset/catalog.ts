import { cacheKeyOfName } from "../catalog/commands/caching.js";
import type { Engine } from "../catalog/engine.js";
import { listColumns, listFunctions, listTables, summarize } from "../catalog/listings.js";
import { findAny, requireAny, requireDatabase } from "../catalog/lookup.js";
import { CATALOG, databaseName, matchesPattern } from "../catalog/names.js";
import { setTemporary } from "../catalog/views.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { type Command, parseName, parseSchema } from "../sql/index.js";
import { SparkError } from "../types/errors.js";
import { typeName } from "../types/sql-type.js";
import type { DataFrame } from "./dataset.js";

/** A database, as {@link Catalog} describes it. */
export interface CatalogDatabase {
  /** Its name, in lower case. */
  readonly name: string;
  /** Its COMMENT. */
  readonly description: string | null;
  /** The folder that holds its managed tables. */
  readonly locationUri: string;
}

/** A table or a view, as {@link Catalog} describes it. */
export interface CatalogTable {
  /** Its name, without the database. */
  readonly name: string;
  /** Its database: `global_temp` for a global view, and null for any other temporary one. */
  readonly database: string | null;
  /** Its COMMENT. */
  readonly description: string | null;
  /** Dropping a `MANAGED` table deletes its files. Dropping an `EXTERNAL` one does not. */
  readonly tableType: "MANAGED" | "EXTERNAL" | "VIEW" | "TEMPORARY";
  /** Whether it ends with the session. */
  readonly isTemporary: boolean;
}

/** A column of a table or a view, as {@link Catalog} describes it. */
export interface CatalogColumn {
  /** Its name. */
  readonly name: string;
  /** Its COMMENT. */
  readonly description: string | null;
  /** Its type as text, such as `array<int>`. */
  readonly dataType: string;
  /** Whether it can hold NULL. */
  readonly nullable: boolean;
  /** Whether the table's folders are split by it. */
  readonly isPartition: boolean;
}

/** A function that SQL can call, as {@link Catalog} describes it. */
export interface CatalogFunction {
  /** Its name, in lower case. */
  readonly name: string;
  /** False for a function that was registered in the session. */
  readonly isBuiltIn: boolean;
}

/**
 * A session's databases, tables, views and functions: `spark.catalog`. Names are read as SQL reads them, so they
 * may be qualified or in backticks. In a pattern, `*` is any text and `|` separates choices. Each call takes its turn
 * after the commands that were started before it.
 *
 * @example
 * ```ts
 * spark.range(3).createOrReplaceTempView("numbers");
 * console.log((await spark.catalog.listTables()).map((table) => table.name));
 * ```
 */
export class Catalog {
  readonly #engine: Engine;
  readonly #frameOf: (plan: UnresolvedPlan) => DataFrame;

  /** @internal */
  constructor(engine: Engine, frameOf: (plan: UnresolvedPlan) => DataFrame) {
    this.#engine = engine;
    this.#frameOf = frameOf;
  }

  /**
   * The name of the only catalog, `spark_catalog`.
   * @example
   * ```ts
   * console.log(await spark.catalog.currentCatalog());
   * ```
   */
  currentCatalog(): Promise<string> {
    return this.#ask(() => CATALOG);
  }

  /**
   * The database in which a name with no database is looked up.
   * @example
   * ```ts
   * console.log(await spark.catalog.currentDatabase()); // default
   * ```
   */
  currentDatabase(): Promise<string> {
    return this.#ask((engine) => engine.database);
  }

  /**
   * Does what USE does. It fails if there is no such database.
   * @example
   * ```ts
   * await spark.catalog.setCurrentDatabase("default");
   * ```
   */
  async setCurrentDatabase(name: string): Promise<void> {
    await this.#run({ kind: "use", name: parseName(name) });
  }

  /**
   * The databases whose names fit the pattern, or all, by name.
   * @example
   * ```ts
   * console.log(await spark.catalog.listDatabases("def*"));
   * ```
   */
  listDatabases(pattern?: string): Promise<CatalogDatabase[]> {
    return this.#ask((engine) => {
      const names = engine.warehouse().databases();
      return names.filter((name) => matchesPattern(name, pattern)).map((name) => this.#database([name]));
    });
  }

  /**
   * One database. It fails if there is none of that name.
   * @example
   * ```ts
   * console.log((await spark.catalog.getDatabase("default")).locationUri);
   * ```
   */
  getDatabase(name: string): Promise<CatalogDatabase> {
    return this.#ask(() => this.#database(parseName(name)));
  }

  /**
   * Whether there is a database of that name.
   * @example
   * ```ts
   * console.log(await spark.catalog.databaseExists("default")); // true
   * ```
   */
  databaseExists(name: string): Promise<boolean> {
    return this.#ask((engine) => engine.warehouse().database(databaseName(parseName(name))) !== undefined);
  }

  /**
   * The tables and views of a database, by default the current one, and then the temporary views.
   * @example
   * ```ts
   * console.log(await spark.catalog.listTables("default", "sales*"));
   * ```
   */
  listTables(database?: string, pattern?: string): Promise<CatalogTable[]> {
    return this.#ask((engine) => listTables(engine, database === undefined ? undefined : parseName(database), pattern));
  }

  /**
   * One table or view. It fails if there is none of that name.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceTempView("numbers");
   * console.log((await spark.catalog.getTable("numbers")).isTemporary); // true
   * ```
   */
  getTable(name: string): Promise<CatalogTable> {
    return this.#ask((engine) => {
      const parts = parseName(name);
      return summarize(requireAny(engine, parts), parts.length > 1);
    });
  }

  /**
   * Whether there is a table or a view of that name.
   * @example
   * ```ts
   * console.log(await spark.catalog.tableExists("default.nothing")); // false
   * ```
   */
  tableExists(name: string): Promise<boolean> {
    return this.#ask((engine) => findAny(engine, parseName(name)) !== undefined);
  }

  /**
   * The columns of a table or a view, in order.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceTempView("numbers");
   * console.log(await spark.catalog.listColumns("numbers"));
   * ```
   */
  listColumns(table: string): Promise<CatalogColumn[]> {
    return this.#ask(async (engine) =>
      (await listColumns(engine, parseName(table))).map(({ name, comment, type, nullable, isPartition }) => ({
        name,
        description: comment ?? null,
        dataType: typeName(type),
        nullable,
        isPartition,
      })),
    );
  }

  /**
   * The built-in and registered functions whose names fit the pattern, or all, by name. Functions belong to no
   * database, so `database` need only exist.
   * @example
   * ```ts
   * console.log(await spark.catalog.listFunctions("default", "to_*"));
   * ```
   */
  listFunctions(database?: string, pattern?: string): Promise<CatalogFunction[]> {
    return this.#ask((engine) => {
      if (database !== undefined) requireDatabase(engine, parseName(database));
      return listFunctions(engine, "ALL", pattern).map((name) => ({ name, isBuiltIn: !engine.functions.has(name) }));
    });
  }

  /**
   * One function. It fails if there is none of that name.
   * @example
   * ```ts
   * console.log((await spark.catalog.getFunction("upper")).isBuiltIn); // true
   * ```
   */
  async getFunction(name: string): Promise<CatalogFunction> {
    const found = (await this.listFunctions()).find((each) => each.name === name.toLowerCase());
    if (!found) throw new SparkError("UNRESOLVED_ROUTINE", `There is no function ${JSON.stringify(name)}.`);
    return found;
  }

  /**
   * Whether SQL can call a function of that name.
   * @example
   * ```ts
   * console.log(await spark.catalog.functionExists("UPPER")); // true
   * ```
   */
  functionExists(name: string): Promise<boolean> {
    return this.#ask((engine) => listFunctions(engine, "ALL").includes(name.toLowerCase()));
  }

  /**
   * Creates a table and gives its rows. With a `path` it is an external table over those files, and may take its
   * columns from them. Without one it is an empty managed table. `source` is the format, and `schema` is DDL.
   * @example
   * ```ts
   * await spark.catalog.createTable("notes", { source: "json", schema: "id INT, text STRING" });
   * await spark.execute("DROP TABLE notes");
   * ```
   */
  async createTable(
    name: string,
    table: {
      readonly path?: string;
      readonly source?: string;
      readonly schema?: string;
      readonly description?: string;
      readonly options?: Readonly<Record<string, string>>;
    },
  ): Promise<DataFrame> {
    const parts = parseName(name);
    await this.#run({
      kind: "createTable",
      name: parts,
      ifExists: "fail",
      columns: table.schema === undefined ? undefined : parseSchema(table.schema),
      format: table.source,
      location: table.path,
      comment: table.description,
      options: table.options ?? {},
      partitionBy: [],
      properties: {},
    });
    return this.#frameOf(this.#engine.table(name));
  }

  /**
   * Drops a temporary view and its cached rows. Gives whether there was one.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceTempView("numbers");
   * console.log(await spark.catalog.dropTempView("numbers")); // true
   * ```
   */
  dropTempView(name: string): Promise<boolean> {
    return this.#dropView(name, false);
  }

  /**
   * Drops a global temporary view, named without `global_temp`. Gives whether there was one.
   * @example
   * ```ts
   * console.log(await spark.catalog.dropGlobalTempView("nothing")); // false
   * ```
   */
  dropGlobalTempView(name: string): Promise<boolean> {
    return this.#dropView(name, true);
  }

  /**
   * Keeps the rows of a table or a view from the next time that they are read.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceTempView("numbers");
   * await spark.catalog.cacheTable("numbers");
   * ```
   */
  async cacheTable(name: string): Promise<void> {
    await this.#run({ kind: "cache", name: parseName(name), lazy: true });
  }

  /**
   * Stops caching a table or a view, and frees its rows.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceTempView("numbers");
   * await spark.catalog.uncacheTable("numbers");
   * ```
   */
  async uncacheTable(name: string): Promise<void> {
    await this.#run({ kind: "uncache", name: parseName(name), ifExists: false });
  }

  /**
   * Whether a table or a view is marked for caching.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceTempView("numbers");
   * console.log(await spark.catalog.isCached("numbers")); // false
   * ```
   */
  isCached(name: string): Promise<boolean> {
    return this.#ask((engine) => engine.shared.cache.has(cacheKeyOfName(engine, parseName(name))));
  }

  /**
   * Stops caching every table, view and Dataset.
   * @example
   * ```ts
   * await spark.catalog.clearCache();
   * ```
   */
  async clearCache(): Promise<void> {
    await this.#run({ kind: "clearCache" });
  }

  /**
   * Drops the rows that were cached from a table, so that what another program wrote is seen. A table that is not
   * cached never needs it.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceTempView("numbers");
   * await spark.catalog.refreshTable("numbers");
   * ```
   */
  async refreshTable(name: string): Promise<void> {
    await this.#run({ kind: "refresh", name: parseName(name) });
  }

  #ask<T>(question: (engine: Engine) => T | Promise<T>): Promise<T> {
    return this.#engine.inOrder(() => question(this.#engine));
  }

  #run(command: Command): Promise<unknown> {
    return this.#engine.command(command);
  }

  #dropView(name: string, global: boolean): Promise<boolean> {
    return this.#ask((engine) => setTemporary(engine, parseName(name).join("."), global, undefined));
  }

  #database(written: readonly string[]): CatalogDatabase {
    const { name, record } = requireDatabase(this.#engine, written);
    return { name, description: record.comment ?? null, locationUri: this.#engine.warehouse().databaseFolder(name) };
  }
}
