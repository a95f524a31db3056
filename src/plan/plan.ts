import type { UserCode } from "../closures/user-code.js";
import type { Value, Whole } from "../types/value.js";
import type { AggregateCall, Attribute, Call, Expr, Frame, SortKey, UserAggregate } from "./expression.js";
import type { Relation, ScanFilter, WriteJob } from "./relation.js";

/** A resolved logical plan: a small algebra, into which the analyzer lowers everything else. */
export type Plan =
  | Scan
  | Values
  | Range
  | Project
  | Filter
  | Aggregate
  | Join
  | Sort
  | Limit
  | Union
  | Expand
  | Generate
  | Window
  | Repartition
  | Shared
  | Recursive
  | RecursiveRef
  | MapPartitions
  | MapAsync
  | MapGroups
  | Write;

interface Node {
  readonly inputs: readonly Plan[];
  readonly output: readonly Attribute[];
}

/** `output[i]` is field `columns[i]` of the relation. Filters and the limit are hints, so the plan still applies them. */
export interface Scan extends Node {
  readonly kind: "scan";
  readonly relation: Relation;
  readonly columns: readonly number[];
  readonly filters: readonly ScanFilter[];
  readonly limit?: number;
}

/** Constant rows. A SELECT without FROM reads one row of no columns. */
export interface Values extends Node {
  readonly kind: "values";
  readonly rows: readonly (readonly Value[])[];
}

export interface Range extends Node {
  readonly kind: "range";
  readonly start: Whole;
  readonly end: Whole;
  readonly step: Whole;
  readonly partitions?: number;
}

/** `output[i]` is `exprs[i]`. A column that is passed on as it is may keep its id. */
export interface Project extends Node {
  readonly kind: "project";
  readonly exprs: readonly Expr[];
}

/** As in every node that only drops or moves rows, `output` is the input's. */
export interface Filter extends Node {
  readonly kind: "filter";
  readonly condition: Expr;
}

/** Gives the keys, then the aggregates. With no keys there is always one row. Keys of type `object` compare by value. */
export interface Aggregate extends Node {
  readonly kind: "aggregate";
  readonly keys: readonly Expr[];
  readonly aggregates: readonly (AggregateCall | UserAggregate)[];
}

/**
 * - `inner`, `left`, `right`, `full`: the left columns, then the right.
 * - `single`: as `left`, but a second match is the error SCALAR_SUBQUERY_TOO_MANY_ROWS.
 * - `semi`, `anti`: the left columns.
 * - `mark`: the left columns, then a boolean that says whether the row has a match.
 */
export type JoinType = "inner" | "left" | "right" | "full" | "single" | "semi" | "anti" | "mark";

/** Columns keep their ids, and become nullable in `output` on a side that can be missing. */
export interface Join extends Node {
  readonly kind: "join";
  readonly type: JoinType;
  /** Its `=` and `<=>` conjuncts between the two sides become hash keys. */
  readonly condition?: Expr;
  /** For `mark`, IN's test: the mark is the three-valued OR of this over the rows that pass `condition`. */
  readonly membership?: Expr;
  /** The right side refers to the left's columns. The optimizer rewrites it to a plain join. */
  readonly lateral?: true;
  /** The side that a hint asks to hold in memory. */
  readonly broadcast?: "left" | "right";
}

/** Stable. Where it is not `global`, each partition is sorted alone. With `limit`, only that many first rows are needed. */
export interface Sort extends Node {
  readonly kind: "sort";
  readonly keys: readonly SortKey[];
  readonly global: boolean;
  readonly limit?: number;
}

/** `limit` is Infinity for an OFFSET alone. */
export interface Limit extends Node {
  readonly kind: "limit";
  readonly limit: number;
  readonly offset: number;
}

/** UNION ALL, by position. The inputs already have the output's types. */
export interface Union extends Node {
  readonly kind: "union";
}

/** One row for each projection of each input row: grouping sets and UNPIVOT. */
export interface Expand extends Node {
  readonly kind: "expand";
  readonly projections: readonly (readonly Expr[])[];
}

/**
 * `generator` is a call of a generator function, whose struct type lists its columns, or an `object` that is a
 * JavaScript iterable, which gives one column. `output` is any of the input's columns, then all of `generated`.
 */
export interface Generate extends Node {
  readonly kind: "generate";
  readonly generator: Expr;
  readonly generated: readonly Attribute[];
  readonly outer: boolean;
}

export interface WindowCall {
  readonly call: Call | AggregateCall | UserAggregate;
  readonly frame: Frame;
}

/** Gives the input's columns, then one for each function. */
export interface Window extends Node {
  readonly kind: "window";
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly functions: readonly WindowCall[];
  /** Only rows whose rank in their partition is at most this are needed. A hint: the plan still filters. */
  readonly rankLimit?: number;
}

export interface Repartition extends Node {
  readonly kind: "repartition";
  readonly method: "roundRobin" | "hash" | "range" | "coalesce";
  readonly partitions?: number;
  readonly keys: readonly SortKey[];
}

/** Identifies rows that are computed once. The back end keeps them against this object. */
export interface SharedRows {
  /** `query`: for a CTE or subplan that is used twice. `session`: for `cache()`, until it is released. */
  readonly lifetime: "query" | "session";
}

/**
 * Reads rows that are computed once: `output[i]` is column `columns[i]` of `plan`. That plan is no input, so that
 * nothing is pushed into it. Every node with the same `rows` has the same columns in it.
 */
export interface Shared extends Node {
  readonly kind: "shared";
  readonly rows: SharedRows;
  readonly plan: Plan;
  readonly columns: readonly number[];
}

/** A recursive CTE, by UNION ALL. `inputs[1]` is run on the rows of the last round until it gives none. */
export interface Recursive extends Node {
  readonly kind: "recursive";
  readonly loop: number;
  readonly maxLevels: number;
}

/** The rows of the last round of the `recursive` node with the same `loop`, by position. */
export interface RecursiveRef extends Node {
  readonly kind: "recursiveRef";
  readonly loop: number;
}

/** Like the next two nodes, it takes each row as the `object` that `row` gives, and gives one `object` column. */
export interface MapPartitions extends Node {
  readonly kind: "mapPartitions";
  readonly row: Expr;
  readonly code: UserCode<(rows: IterableIterator<unknown>, partition: number) => Iterable<unknown>>;
}

export interface MapAsync extends Node {
  readonly kind: "mapAsync";
  readonly row: Expr;
  readonly code: UserCode<(row: unknown) => unknown>;
  readonly concurrency: number;
}

export interface GroupedSide {
  /** Of the same types on every side. */
  readonly keys: readonly Expr[];
  /** The `object` that the function gets as the key. */
  readonly key: Expr;
  readonly row: Expr;
  readonly orderBy: readonly SortKey[];
}

/** `mapGroups` with one input, and `cogroup` with more: `code(key, ...rowsOfEachSide)`. */
export interface MapGroups extends Node {
  readonly kind: "mapGroups";
  readonly sides: readonly GroupedSide[];
  readonly code: UserCode<(key: unknown, ...sides: IterableIterator<unknown>[]) => unknown>;
  /** Whether the function gives an iterable of rows, not one row. */
  readonly flat: boolean;
}

/** Writes each partition in the task that computes it, and gives one string column: the files written. */
export interface Write extends Node {
  readonly kind: "write";
  readonly job: WriteJob;
}
