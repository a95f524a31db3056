/// <reference lib="esnext.disposable" preserve="true" />
import type { Engine } from "../catalog/engine.js";
import { toNode } from "../columns/literal.js";
import { ClusterEngine } from "../connect/engine.js";
import { rowCodec } from "../encoders/codec.js";
import { codecOf, type EncoderLike, type Infer, type ZodLike, type ZodOutput } from "../encoders/encoder.js";
import type { ProgressEvent } from "../progress/watch.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { parseSchema, type SqlParameters } from "../sql/index.js";
import { StructType, toFields } from "../types/data-types.js";
import { arrowQuery } from "./arrow.js";
import type { ArrowTable } from "./arrow-table.js";
import { sharedSession, SparkSessionBuilder } from "./builder.js";
import { Catalog } from "./catalog.js";
import { ClusterCatalog } from "./cluster-catalog.js";
import { RuntimeConfig } from "./conf.js";
import { type DataFrame, Dataset } from "./dataset.js";
import { localQuery, type RowSource } from "./local-source.js";
import { checkCount } from "./plans.js";
import { queryOf } from "./query.js";
import { withColumns } from "./rdd/conversions.js";
import { RDD } from "./rdd/rdd.js";
import { SparkContext } from "./rdd/spark-context.js";
import { DataFrameReader } from "./reader.js";
import { toFrame } from "./steps/projections.js";
import { userFunction } from "./steps/row-functions.js";
import { TypedViews } from "./typed-sql/views.js";
import { UDFRegistration } from "./udf-registration.js";

/**
 * Values for the markers in SQL text: an object for `:name`, or an array for `?`. They are never read as SQL.
 * @example
 * ```ts
 * await spark.sql("SELECT :low + 1 AS next", { low: 41 }).show();
 * ```
 */
export type SqlArguments = Readonly<Record<string, unknown>> | readonly unknown[];

/** @internal */
export function sqlParameters(values: SqlArguments | undefined): SqlParameters | undefined {
  if (values === undefined) return undefined;
  return Array.isArray(values)
    ? values.map(toNode)
    : new Map(Object.entries(values).map(([name, value]) => [name, toNode(value)]));
}

/**
 * Where Datasets come from. A session has its own settings, temporary views and functions.
 * @example
 * ```ts
 * const session = SparkSession.builder().master("local[*]").create();
 * await session.sql("SELECT 'hello' AS greeting").show();
 * await session.stop();
 * ```
 */
export class SparkSession implements AsyncDisposable {
  /** The session's settings. */
  readonly conf: RuntimeConfig;
  /** The session's views, tables, databases and functions. */
  readonly catalog: Catalog;
  /** Makes users' functions callable from SQL. */
  readonly udf: UDFRegistration;
  /** Makes RDDs, broadcasts and accumulators. */
  readonly sparkContext: SparkContext = new SparkContext(this);
  /** @internal */
  readonly engine: Engine;
  /** Shared with the sessions from `newSession`, which stop together. */
  readonly #life: { stopped?: Promise<void> };

  /** Sessions come from {@link SparkSession.builder}, not from `new`. */
  constructor(useBuilder: never);
  /** @internal */
  constructor(engine: Engine, life?: { stopped?: Promise<void> });
  constructor(engine: Engine, life = {}) {
    this.engine = engine;
    this.conf = new RuntimeConfig(engine);
    const frameOf = (plan: UnresolvedPlan): DataFrame => new Dataset(this, queryOf(engine, plan));
    this.catalog = engine instanceof ClusterEngine ? new ClusterCatalog(engine, frameOf) : new Catalog(engine, frameOf);
    this.udf = new UDFRegistration(engine);
    this.#life = life;
  }

  /**
   * Starts to describe a session.
   * @example
   * ```ts
   * await SparkSession.builder().appName("report").create().stop();
   * ```
   */
  static builder(): SparkSessionBuilder {
    return new SparkSessionBuilder();
  }

  /** The session that `getOrCreate` shares, unless there is none or it has stopped. */
  static getActiveSession(): SparkSession | undefined {
    return sharedSession();
  }

  /** Reads files, tables and databases. */
  get read(): DataFrameReader {
    return new DataFrameReader(this);
  }

  /** A DataFrame with no rows and no columns. */
  get emptyDataFrame(): DataFrame {
    return this.createDataFrame([], new StructType());
  }

  /** Whether {@link SparkSession.stop} has been called. */
  get isStopped(): boolean {
    return this.#life.stopped !== undefined;
  }

  /**
   * A session with its own settings, temporary views and functions, which shares this one's threads, tables and global
   * views.
   * @example
   * ```ts
   * await spark.newSession().sql("SELECT 1").show();
   * ```
   */
  newSession(): SparkSession {
    return new SparkSession(this.engine.newSession(), this.#life);
  }

  /**
   * The whole numbers from `start` up to but not including `end`, in the column `id`. One argument is the end.
   * @example
   * ```ts
   * console.log(await spark.range(1, 10, 4).collect()); // [ 1, 5, 9 ]
   * ```
   */
  range(
    start: number | bigint,
    end?: number | bigint,
    step: number | bigint = 1,
    partitions?: number,
  ): Dataset<number> {
    const bounds = end === undefined ? [0, start, step] : [start, end, step];
    const args = partitions === undefined ? bounds : [...bounds, checkCount("The number of partitions", partitions, 1)];
    return new Dataset(
      this,
      queryOf(
        this.engine,
        { kind: "tableFunction", inputs: [], call: { kind: "call", name: "range", args: args.map(toNode) } },
        "value",
      ),
    );
  }

  /** A Dataset of values in this process, whose schema is inferred from them. */
  createDataset<T>(rows: RowSource<T>): Dataset<T>;
  /** Values of a Zod schema. It acts as the next form does, and suits helpers that are generic in the schema. */
  createDataset<S extends ZodLike & EncoderLike>(
    rows: RowSource<NoInfer<ZodOutput<S>>>,
    schema: S,
  ): Dataset<ZodOutput<S>>;
  /**
   * A Dataset of values in this process. They are read and checked as an action needs them, so a stream is never held
   * whole. A generator or a stream can be read once: `cache()` it, or pass a function that makes one.
   * @example
   * ```ts
   * await spark.createDataset([{ name: "Ada" }], z.object({ name: z.string() })).show();
   * ```
   */
  createDataset<E extends EncoderLike>(rows: RowSource<NoInfer<Infer<E>>>, encoder: E): Dataset<Infer<E>>;
  createDataset(rows: RowSource<unknown>, encoder?: EncoderLike): unknown {
    if (rows instanceof RDD) return encoder === undefined ? rows.toDS() : rows.toDS(encoder);
    return new Dataset(this, localQuery(this.engine, rows, encoder === undefined ? encoder : codecOf(encoder)));
  }

  /**
   * A DataFrame of objects, arrays or Rows. The schema is a StructType, DDL text or just the columns' names; what it
   * leaves out is inferred.
   * @example
   * ```ts
   * await spark.createDataFrame([[1, "Ada"], [2, "Alan"]], "id INT, name STRING").show();
   * ```
   */
  createDataFrame(rows: RowSource<unknown>, schema?: StructType | string | readonly string[]): DataFrame {
    const fields =
      typeof schema === "string" ? parseSchema(schema) : schema instanceof StructType ? toFields(schema) : undefined;
    const codec = fields && rowCodec(fields);
    const query =
      rows instanceof RDD
        ? withColumns(rows.query, rows.given, true, codec)
        : localQuery(this.engine, rows, codec, true);
    return new Dataset(this, toFrame(query, Array.isArray(schema) ? (schema as string[]) : []));
  }

  /**
   * The rows of an Arrow table: one of the Flechette library, as Arquero's `toArrow` gives, or the bytes of an Arrow
   * IPC stream or file. Bytes are not copied, so they must not be changed afterwards.
   * @example
   * ```ts
   * const table = await spark.range(3).toArrow();
   * await spark.fromArrow(table).where("id > 0").show();
   * ```
   */
  fromArrow(table: ArrowTable | Uint8Array | ArrayBuffer): DataFrame {
    return new Dataset(this, arrowQuery(this.engine, table));
  }

  /**
   * A Dataset with the encoder's columns and no rows.
   * @example
   * ```ts
   * await spark.emptyDataset(z.object({ id: z.int() })).printSchema();
   * ```
   */
  emptyDataset<E extends EncoderLike>(encoder: E): Dataset<Infer<E>> {
    return this.createDataset([], encoder);
  }

  /**
   * A table or a view.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceTempView("numbers");
   * await spark.table("numbers").show();
   * ```
   */
  table(name: string): DataFrame {
    return new Dataset(this, queryOf(this.engine, this.engine.table(name)));
  }

  /**
   * The result of a SQL statement. Views are bound now. A command such as INSERT starts now, and later actions wait
   * for it.
   * @example
   * ```ts
   * await spark.sql("SELECT id FROM range(5) WHERE id > :least", { least: 2 }).show();
   * ```
   */
  sql(text: string, parameters?: SqlArguments): DataFrame {
    return new Dataset(this, queryOf(this.engine, this.engine.sql(text, sqlParameters(parameters))));
  }

  /**
   * Names Datasets for typed SQL, whose result type the compiler works out. The names hide the session's views, and
   * add none to it.
   * @example
   * ```ts
   * const pets = spark.createDataset([{ kind: "cat", kilos: 4 }], z.object({ kind: z.string(), kilos: z.number() }));
   * const [pet] = await spark.withViews({ pets }).sql("SELECT upper(kind) AS kind FROM pets").collect();
   * console.log(pet?.kind.length); // 3
   * ```
   */
  withViews<Rows>(views: { readonly [Name in keyof Rows]: Dataset<Rows[Name]> }): TypedViews<Rows> {
    return new TypedViews(this, views);
  }

  /**
   * Runs one statement, or several with semicolons between them, and waits for them.
   * @example
   * ```ts
   * await spark.execute("CREATE OR REPLACE TEMP VIEW one AS SELECT 1 AS n; CACHE TABLE one");
   * ```
   */
  async execute(text: string, parameters?: SqlArguments): Promise<void> {
    await this.engine.execute(text, sqlParameters(parameters));
  }

  /**
   * Calls the handler about ten times a second while any query of this session runs, and once when each ends. If it
   * throws, that query fails.
   * @example
   * ```ts
   * spark.registerProgressHandler(({ rows, fraction }) => console.error(`${rows} rows, ${fraction * 100}%`));
   * await spark.range(1000).count();
   * ```
   */
  registerProgressHandler(handler: (event: ProgressEvent) => void): void {
    this.engine.progressHandlers.add(userFunction(handler, "registerProgressHandler").value);
  }

  /** Stops calling the handler, from the next query on. */
  removeProgressHandler(handler: (event: ProgressEvent) => void): void {
    this.engine.progressHandlers.delete(handler);
  }

  /**
   * Ends the session's threads and frees its cached rows. An idle session does not keep the process alive, so a script
   * may leave this out.
   * @example
   * ```ts
   * await SparkSession.builder().create().stop();
   * ```
   */
  stop(): Promise<void> {
    return (this.#life.stopped ??= this.engine.close());
  }

  /** Stops the session at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }
}
