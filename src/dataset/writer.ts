import { structCodec } from "../encoders/codec.js";
import type { SaveMode as SourceSaveMode } from "../sources/index.js";
import { SparkError } from "../types/errors.js";
import { type ActionOptions, analyze } from "./analysis.js";
import { columnCodecs } from "./decoding/column-codecs.js";
import type { Query } from "./query.js";
import { pathText, type SourceOptions, type SourcePath, withOptions } from "./source-options.js";

/** What a write does where there is data already. `error` and `errorifexists` are the same. */
export type SaveMode = "append" | "overwrite" | "ignore" | "error" | "errorifexists";

/**
 * A format's options, beside those of any action. `mode` and `partitionBy` act as the writer's methods do.
 * @example
 * ```ts
 * await spark.range(3).write.csv("numbers.csv", { singleFile: true, mode: "overwrite" });
 * ```
 */
export interface WriteOptions extends ActionOptions {
  /** What to do where there is data already. */
  readonly mode?: SaveMode | undefined;
  /** The columns whose values name the folders. */
  readonly partitionBy?: string | readonly string[] | undefined;
  /** Writes one file at the path, and no folder. */
  readonly singleFile?: boolean | undefined;
  /** Whether CSV starts with the columns' names. */
  readonly header?: boolean | undefined;
  /** A codec's name, such as `gzip` or `snappy`. */
  readonly compression?: string | undefined;
  /** Any other option of the format. */
  readonly [option: string]: SourceOptions[string] | readonly string[] | ActionOptions[keyof ActionOptions];
}

const MODES = new Map<string, SourceSaveMode>(
  Object.entries({
    append: "append",
    overwrite: "overwrite",
    ignore: "ignore",
    error: "errorifexists",
    errorifexists: "errorifexists",
    default: "errorifexists",
  } as const),
);

/**
 * Saves a Dataset: all of it, or nothing. {@link Dataset.write} gives a new one, and each setter changes it and gives
 * it back.
 * @example
 * ```ts
 * await spark.createDataFrame([{ year: 2024, sold: 3 }]).write.mode("overwrite").partitionBy("year").json("sales");
 * ```
 */
export class DataFrameWriter {
  readonly #query: Query;
  #format: string | undefined;
  #mode: SourceSaveMode = "errorifexists";
  #options: Record<string, string> = {};
  #partitionBy: readonly string[] = [];

  /** @internal */
  constructor(query: Query) {
    this.#query = query;
  }

  /** Names the format for `save` and `saveAsTable`: `csv`, `json`, `text`, `parquet`, `orc`, `arrow` or `jdbc`. */
  format(name: string): this {
    this.#format = name;
    return this;
  }

  /** Says what to do where there is data already. Left out, that is an error. */
  mode(mode: SaveMode): this {
    const known = MODES.get(String(mode).toLowerCase());
    if (!known)
      throw new SparkError("INVALID_SAVE_MODE", `"${mode}" is no save mode. Use append, overwrite, ignore or error.`);
    this.#mode = known;
    return this;
  }

  /** Sets an option. */
  option(key: string, value: string | number | boolean): this {
    return this.options({ [key]: value });
  }

  /** Sets several options. */
  options(options: SourceOptions): this {
    this.#options = withOptions(this.#options, options);
    return this;
  }

  /** Puts the rows in a folder for each value of the columns, such as `year=2024`. */
  partitionBy(...names: (string | readonly string[])[]): this {
    this.#partitionBy = names.flat();
    return this;
  }

  /**
   * Saves in the format that was named, or else in that of `spark.sql.sources.default`, which is Parquet.
   * @example
   * ```ts
   * await spark.range(3).write.format("json").mode("overwrite").save("numbers");
   * ```
   */
  async save(path?: SourcePath, options: WriteOptions = {}): Promise<void> {
    const query = this.#query;
    const { engine } = query;
    const action = this.#take(options);
    const plan = await analyze(query, query.plan, action);
    const format = this.#format ?? engine.conf.get("spark.sql.sources.default") ?? "parquet";
    const target = {
      format,
      path: path === undefined ? path : pathText(path),
      options: this.#options,
      mode: this.#mode,
      partitionBy: this.#partitionBy,
    };
    const typed = query.layout.current !== "row";
    await engine.write(plan, { ...target, typed, codec: typed ? structCodec(columnCodecs(plan)) : undefined }, action);
  }

  /**
   * Saves as CSV. A typed Dataset has a header unless told otherwise.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").csv("numbers", { sep: ";" });
   * ```
   */
  csv(path: SourcePath, options?: WriteOptions): Promise<void> {
    return this.format("csv").save(path, options);
  }

  /**
   * Saves as JSON, a row on each line.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").json("numbers");
   * ```
   */
  json(path: SourcePath, options?: WriteOptions): Promise<void> {
    return this.format("json").save(path, options);
  }

  /**
   * Saves the only column, which holds strings, as lines.
   * @example
   * ```ts
   * await spark.createDataset(["a", "b"], Encoders.string).write.mode("overwrite").text("lines");
   * ```
   */
  text(path: SourcePath, options?: WriteOptions): Promise<void> {
    return this.format("text").save(path, options);
  }

  /**
   * Saves as Parquet.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").parquet("numbers");
   * ```
   */
  parquet(path: SourcePath, options?: WriteOptions): Promise<void> {
    return this.format("parquet").save(path, options);
  }

  /**
   * Saves as ORC.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").orc("numbers");
   * ```
   */
  orc(path: SourcePath, options?: WriteOptions): Promise<void> {
    return this.format("orc").save(path, options);
  }

  /**
   * Saves as Arrow IPC files.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").arrow("numbers");
   * ```
   */
  arrow(path: SourcePath, options?: WriteOptions): Promise<void> {
    return this.format("arrow").save(path, options);
  }

  /** Saves to a database's table. The options are Spark's, such as `user` and `batchsize`. */
  jdbc(url: string, table: string, options?: WriteOptions): Promise<void> {
    return this.format("jdbc").save(undefined, { ...options, url, dbtable: table });
  }

  /**
   * Saves as a table of the catalog. Appended columns are matched by name.
   * @example
   * ```ts
   * await spark.range(3).write.format("json").mode("overwrite").saveAsTable("saved");
   * await spark.table("saved").show();
   * ```
   */
  async saveAsTable(name: string, options: WriteOptions = {}): Promise<void> {
    const { engine, plan } = this.#query;
    const action = this.#take(options);
    await engine.saveAsTable(plan, name, {
      ...action,
      format: this.#format,
      mode: this.#mode,
      options: this.#options,
      partitionBy: this.#partitionBy,
    });
  }

  /**
   * Adds the rows to a table, or replaces its rows in the mode `overwrite`. Columns are matched by position.
   * @example
   * ```ts
   * await spark.execute("CREATE TABLE IF NOT EXISTS counted (id BIGINT) USING json");
   * await spark.range(3).write.insertInto("counted");
   * ```
   */
  async insertInto(name: string, options?: ActionOptions): Promise<void> {
    await this.#query.engine.insertInto(this.#query.plan, name, this.#mode === "overwrite", options);
  }

  /** Keeps the writer's own options, and gives the action's. */
  #take({ signal, onProgress, mode, partitionBy, ...options }: WriteOptions): ActionOptions {
    if (mode !== undefined) this.mode(mode);
    if (partitionBy !== undefined) this.partitionBy(partitionBy as string[]);
    this.options(options as SourceOptions);
    return { signal, onProgress };
  }
}
