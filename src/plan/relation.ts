import type { Batch } from "../batch/vector.js";
import type { Codec } from "../encoders/codec.js";
import type { Field } from "../types/sql-type.js";
import type { Value } from "../types/value.js";

/** A test of one of a relation's fields, with SQL's meaning. Values have the field's type, and are not null. */
export type ScanFilter = { readonly column: number } & (
  | { readonly op: "=" | "<" | "<=" | ">" | ">=" | "startsWith"; readonly value: Value }
  | { readonly op: "in"; readonly values: readonly Value[] }
  | { readonly op: "isNull" | "isNotNull" }
);

export interface ScanRequest {
  /** The fields to give, in this order. With none, batches still have their lengths. */
  readonly columns: readonly number[];
  /** The source may leave out rows that fail any of these. It need not: the plan tests them again. */
  readonly filters: readonly ScanFilter[];
  /** Only this many first rows are needed. It is never given with filters. */
  readonly limit?: number;
  readonly threads: number;
}

interface SplitSize {
  /** Estimates. They decide whether workers are worth starting, and how splits are shared out. */
  readonly rows: number;
  readonly bytes: number;
}

/** A part of a scan that any thread can read, through `readSplit`. Plain data, apart from `UserCode` boxes. */
export interface PortableSplit extends SplitSize {
  readonly format: string;
  readonly spec: unknown;
}

/** A part that only the calling thread can read: an array, a stream or a database connection. */
export interface LocalSplit extends SplitSize {
  read(signal: AbortSignal): AsyncIterable<Batch> | Iterable<Batch>;
}

export type Split = PortableSplit | LocalSplit;

/** A table that has been opened, so that its fields are known. */
export interface Relation {
  /** For `explain()`: the format, the place, and what was detected. Never a password. */
  readonly description: string;
  readonly fields: readonly Field[];
  readonly estimatedRows: number;
  /** Whether its splits are partitions that a user chose, which must not be joined. */
  readonly fixedPartitions?: boolean;
  /** An estimate of a field's distinct values and its bounds, as far as the source knows them for free. */
  statistics?(column: number): { readonly distinct?: number; readonly min?: Value; readonly max?: Value };
  /** For files: the same rows with more fields after these, named after the functions such as `input_file_name`. */
  withFileFacts?(): Relation;
  /** The splits, in row order. Each should take some tens of milliseconds to read. */
  splits(request: ScanRequest): Promise<readonly Split[]>;
}

/** What `writePartition` needs on any thread. Plain data. A task that is run again must replace its files. */
export interface WriteJob {
  readonly format: string;
  readonly spec: unknown;
  /** Whether all rows must go through one task, in order. */
  readonly singleTask: boolean;
  /** Whether each task writes a file in each of many folders, so that fewer tasks are better. */
  readonly isPartitioned?: boolean;
}

/** A source that is named but not yet opened. */
export interface SourceRequest {
  readonly format: string;
  readonly paths: readonly string[];
  /** Keys are in lower case. */
  readonly options: Readonly<Record<string, string>>;
  readonly schema?: readonly Field[];
  /** From `read.schema(codec)`: a struct codec. The relation then gives checked values of its fields. */
  readonly codec?: Codec;
}
