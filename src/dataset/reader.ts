import { hasUnknownType, rowsReadFor, spreadsToColumns } from "../encoders/codec.js";
import { codecOf, type EncoderLike, type Infer, type ZodLike, type ZodOutput } from "../encoders/encoder.js";

import type { SourceRequest } from "../plan/relation.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { parseSchema } from "../sql/index.js";
import { StructType, toFields } from "../types/data-types.js";
import type { Row } from "../types/row.js";
import { Dataset } from "./dataset.js";
import { decodeAs } from "./decoding/decode-as.js";
import { select } from "./plans.js";
import { layoutOf, type Query, queryOf } from "./query.js";
import type { SparkSession } from "./session.js";
import { pathText, type SourceOptions, type SourcePath, withOptions } from "./source-options.js";
import { conform } from "./steps/conform.js";
import { withInferredParts } from "./steps/objects.js";

/** Paths, or arrays of them, and then any options. */
type Sources = (SourcePath | readonly SourcePath[] | SourceOptions | undefined)[];

const isPath = (source: unknown): source is SourcePath => typeof source === "string" || source instanceof URL;

/**
 * Reads files, tables and databases. {@link SparkSession.read} gives a new one, and each setter changes it and gives
 * it back. Nothing is opened until an action runs.
 * @example
 * ```ts
 * await spark.range(3).write.mode("overwrite").csv("numbers", { header: true });
 * await spark.read.schema(z.object({ id: z.int() })).csv("numbers").show();
 * ```
 */
export class DataFrameReader<T = Row> {
  readonly #session: SparkSession;
  #format: string | undefined;
  #options: Record<string, string> = {};
  #schema: Pick<SourceRequest, "schema" | "codec"> = {};

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session;
  }

  /** Names the format for {@link DataFrameReader.load}: `csv`, `json`, `text`, `parquet`, `orc`, `arrow` or `jdbc`. */
  format(name: string): this {
    this.#format = name;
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

  /** Gives the columns as a schema or as DDL text, such as `id INT, name STRING`, so that none is inferred. */
  schema(schema: StructType | string): DataFrameReader;
  /** Reads rows of a Zod schema. It acts as the next form does, and suits helpers that are generic in the schema. */
  schema<S extends ZodLike & EncoderLike>(schema: S): DataFrameReader<ZodOutput<S>>;
  /**
   * Gives the rows a type. CSV headings are then matched by name, and a bad record is an error that names its file,
   * line and field.
   */
  schema<E extends EncoderLike>(encoder: E): DataFrameReader<Infer<E>>;
  schema(schema: StructType | string | EncoderLike): unknown {
    if (typeof schema === "string") this.#schema = { schema: parseSchema(schema) };
    else this.#schema = schema instanceof StructType ? { schema: toFields(schema) } : { codec: codecOf(schema) };
    return this;
  }

  /**
   * Reads in the format that was named, or else in that of `spark.sql.sources.default`, which is Parquet.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").json("numbers");
   * await spark.read.format("json").load("numbers").show();
   * ```
   */
  load(...sources: Sources): Dataset<T> {
    return new Dataset(this.#session, this.#read(this.#format, sources));
  }

  /**
   * Reads CSV. The encoding, the separator and compression are detected. Without an encoder, `header` and
   * `inferSchema` are off.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").csv("numbers", { header: true });
   * await spark.read.csv("numbers", { header: true, inferSchema: true }).show();
   * ```
   */
  csv(...sources: Sources): Dataset<T> {
    return new Dataset(this.#session, this.#read("csv", sources));
  }

  /**
   * Reads JSON: a value on each line, an array, or indented values.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").json("numbers");
   * await spark.read.json("numbers").show();
   * ```
   */
  json(...sources: Sources): Dataset<T> {
    return new Dataset(this.#session, this.#read("json", sources));
  }

  /**
   * Reads Parquet.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").parquet("numbers");
   * await spark.read.parquet("numbers").show();
   * ```
   */
  parquet(...sources: Sources): Dataset<T> {
    return new Dataset(this.#session, this.#read("parquet", sources));
  }

  /**
   * Reads ORC.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").orc("numbers");
   * await spark.read.orc("numbers").show();
   * ```
   */
  orc(...sources: Sources): Dataset<T> {
    return new Dataset(this.#session, this.#read("orc", sources));
  }

  /**
   * Reads Arrow IPC files and streams.
   * @example
   * ```ts
   * await spark.range(3).write.mode("overwrite").arrow("numbers");
   * await spark.read.arrow("numbers").show();
   * ```
   */
  arrow(...sources: Sources): Dataset<T> {
    return new Dataset(this.#session, this.#read("arrow", sources));
  }

  /**
   * Reads each line as a row with the column `value`.
   * @example
   * ```ts
   * await spark.createDataset(["a", "b"], Encoders.string).write.mode("overwrite").text("lines");
   * await spark.read.text("lines").show();
   * ```
   */
  text(...sources: Sources): Dataset<T> {
    return new Dataset(this.#session, this.#read("text", sources));
  }

  /**
   * Reads each line as a string.
   * @example
   * ```ts
   * await spark.createDataset(["a", "b"], Encoders.string).write.mode("overwrite").text("lines");
   * console.log(await spark.read.textFile("lines").collect()); // [ 'a', 'b' ]
   * ```
   */
  textFile(...sources: Sources): Dataset<string> {
    const { engine, plan } = this.#read("text", sources);
    return new Dataset(this.#session, queryOf(engine, select(plan, [{ kind: "name", parts: ["value"] }]), "value"));
  }

  /**
   * Reads a database's table, or a query in parentheses. The options are Spark's, such as `user` and
   * `partitionColumn`.
   */
  jdbc(url: string, table: string, options?: SourceOptions): Dataset<T> {
    return new Dataset(this.#session, this.#read("jdbc", [options, { url, dbtable: table }]));
  }

  /**
   * Reads a table or a view.
   * @example
   * ```ts
   * spark.range(3).createOrReplaceTempView("numbers");
   * await spark.read.table("numbers").show();
   * ```
   */
  table(name: string): Dataset<T> {
    const { query } = this.#session.table(name);
    return new Dataset(this.#session, this.#schema.codec ? conform(query, this.#schema.codec) : query);
  }

  #read(named: string | undefined, sources: Sources): Query {
    const { engine } = this.#session;
    const items = sources.flat();
    const options = items.reduce<Record<string, string>>(
      (all, item) => (isPath(item) ? all : withOptions(all, item)),
      this.#options,
    );
    const request = {
      format: named ?? engine.conf.get("spark.sql.sources.default") ?? "parquet",
      paths: items.filter(isPath).map(pathText),
      options,
    };
    const read = (schema: Partial<SourceRequest>): UnresolvedPlan => ({
      kind: "read",
      inputs: [],
      source: { ...request, ...schema },
    });
    const { codec } = this.#schema;
    if (!codec) return queryOf(engine, read(this.#schema));
    if (!spreadsToColumns(codec)) {
      const rows = rowsReadFor(codec);
      // A schema that does not tell its fields still needs their names, and numbers for its numbers.
      const isOpaque = request.format === "csv" && codec.entry && !codec.entry.wire;
      const inferring = { options: isOpaque ? { header: "true", inferschema: "true", ...options } : options };
      return conform(queryOf(engine, read(rows ? { codec: rows } : inferring)), codec);
    }
    const query = queryOf(engine, decodeAs(read({ codec }), codec.fields), layoutOf(codec));
    return hasUnknownType(codec) ? withInferredParts(query, codec) : query;
  }
}
