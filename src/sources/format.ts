import type { Batch } from "../batch/vector.js";
import type { Codec, StructCodec } from "../encoders/codec.js";
import type { Relation, ScanRequest, SourceRequest, WriteJob } from "../plan/relation.js";
import type { SparkError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import type { Field, SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import type { Options } from "../values/options.js";

/** What a module in `registry.ts` gives. */
export type Format = FileFormat | ExternalFormat;

export interface DataFile {
  /** Absolute. */
  readonly path: string;
  readonly size: number;
}

export interface OpenRequest {
  /** In order, and without empty files. There are none only where `schema` is given. */
  readonly files: readonly DataFile[];
  readonly options: Options;
  readonly settings: Settings;
  /** The fields that the user asked for, without partition columns. The table must have exactly these. */
  readonly schema?: readonly Field[];
  /** For a format with `typeForCodec`: the encoded side of the user's codec, from which `schema` was made. */
  readonly codec?: StructCodec;
}

/**
 * A kind of file. Listing, partition folders, codecs, staging and publishing are done for it, and any error that
 * it throws is made a `SparkError` that names the file. Specs are plain data, since they cross to workers.
 */
export interface FileFormat<ReadSpec = unknown, WriteSpec = unknown> {
  readonly kind: "file";
  /** For files with no types of their own: the type to read a field as. Otherwise a codec meets the inferred fields. */
  typeForCodec?(wire: Codec): SqlType;
  /** Infers or merges the schema. */
  open(request: OpenRequest): Promise<FileTable<ReadSpec>>;
  /** Runs on any thread. */
  read(spec: ReadSpec): AsyncIterable<SourceBatch> | Iterable<SourceBatch>;
  /** Checks the fields and options before anything is written. The extension is such as `.snappy.parquet`. */
  planWrite(request: FileWriteRequest): { readonly extension: string; readonly spec: WriteSpec };
  /** Runs on any thread, once for each file. */
  createWriter(spec: WriteSpec, sink: ByteSink): FileWriter | Promise<FileWriter>;
}

/** Why a record is bad. */
export interface Fault {
  readonly reason: string;
  readonly field?: string;
  /** The condition of the error, if it is not that of a malformed record. */
  readonly condition?: string;
  readonly cause?: unknown;
  /** Where in the record's text the fault lies, in bytes. */
  readonly offset?: number;
}

/** Rows, with what is known of their records. That is only good until the next batch is asked for. */
export interface SourceBatch extends Batch {
  /** The rows that could not be read in full. The option `mode` decides what becomes of them. */
  readonly faults?: ReadonlyMap<number, Fault>;
  errorAt?(row: number, fault: Fault): Promise<SparkError>;
}

export interface FileTable<ReadSpec = unknown> {
  readonly fields: readonly Field[];
  readonly estimatedRows: number;
  /** What was detected, for `explain()`. */
  readonly notes?: string;
  readonly statistics?: Relation["statistics"];
  /** The request's columns and filters are by position in `fields`. */
  splits(file: DataFile, request: ScanRequest): Promise<readonly FileSplit<ReadSpec>[]>;
}

export interface FileSplit<ReadSpec = unknown> {
  readonly rows: number;
  readonly bytes: number;
  readonly spec: ReadSpec;
}

export interface FileWriteRequest {
  /** Without partition columns. */
  readonly fields: readonly Field[];
  readonly options: Options;
  readonly settings: Settings;
  /** Whether the rows are a typed Dataset's. */
  readonly typed: boolean;
  readonly codec?: Codec;
}

/** Appends to a file. The bytes may be reused as soon as `write` returns. */
export interface ByteSink {
  write(bytes: Uint8Array): void;
}

export interface FileWriter {
  write(batch: Batch): void | Promise<void>;
  /** Writes what is left. It is not called after a failure, so a writer holds nothing but memory. */
  finish(): void | Promise<void>;
}

export type SaveMode = "append" | "overwrite" | "errorifexists" | "ignore";

export type PartitionValues = readonly (Field & { readonly value: Value })[];

export interface WriteRequest {
  readonly format: string;
  /** A file format needs this, or the option `path`. */
  readonly path?: string;
  readonly options: Options;
  readonly mode: SaveMode;
  readonly partitionBy: readonly string[];
  /** For the mode `overwrite`: only the partitions that have all the values of one of these are replaced. */
  readonly replaces?: readonly PartitionValues[];
  /** The columns of the batches that `writePartition` will get. */
  readonly fields: readonly Field[];
  readonly settings: Settings;
  /** Whether the rows are a typed Dataset's: CSV then has a header, and doubles are spelt as in JavaScript. */
  readonly typed?: boolean;
  /** A typed Dataset's codec, which tells the strings that hold JSON. */
  readonly codec?: Codec;
  readonly signal?: AbortSignal;
}

/** Runs a `Write` node with the job over the query, and gives all the strings that it put out. */
export type RunWrite = (job: WriteJob) => Promise<readonly string[]>;

/** A source that is not files, such as a database. Its splits carry its own name as their `format`. */
export interface ExternalFormat {
  readonly kind: "external";
  /** A codec is applied for it, so `request.codec` is never set. */
  open(request: SourceRequest, settings: Settings, signal?: AbortSignal): Promise<Relation>;
  /** Only needed where the relation gives portable splits. */
  read?(spec: unknown): AsyncIterable<Batch>;
  /** `rows` runs the query. Its batches come to the calling thread, where one transaction can take them all. */
  write(request: WriteRequest, rows: () => Batches): Promise<void>;
}

export type Batches = AsyncIterable<Batch> | Iterable<Batch>;
