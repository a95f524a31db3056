import type { Position, UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import type { Field } from "../types/sql-type.js";

type Name = readonly string[];
export type Properties = Readonly<Record<string, string>>;

export interface ColumnDefinition extends Field {
  readonly comment?: string;
  /** The SQL text of its DEFAULT. */
  readonly default?: string;
}

/** What ALTER COLUMN sets. A member that is there and undefined is removed. */
export type ColumnChange = Pick<ColumnDefinition, "name"> &
  Partial<Pick<ColumnDefinition, "type" | "comment" | "default">>;

/** What CREATE does about an object that is already there. */
export type IfExists = "fail" | "skip" | "replace";
export type ViewScope = "temporary" | "global" | "persistent";

/** The clauses of CREATE TABLE that follow its columns. */
export interface TableClauses {
  readonly format?: string;
  readonly options: Properties;
  readonly partitionBy: readonly string[];
  readonly location?: string;
  readonly comment?: string;
  readonly properties: Properties;
}

/** `PARTITION (a = 1, b)`. */
export type PartitionSpec = readonly { readonly column: string; readonly value?: UnresolvedExpr }[];

/** A query with the text that it was parsed from, for a view to keep. */
export interface ViewQuery {
  readonly plan: UnresolvedPlan;
  readonly text: string;
  readonly hasParameters: boolean;
}

export type Command = { readonly at?: Position } & (
  | {
      readonly kind: "createView";
      readonly name: Name;
      readonly scope: ViewScope;
      readonly ifExists: IfExists;
      readonly columns?: readonly { readonly name: string; readonly comment?: string }[];
      /** WITH SCHEMA EVOLUTION: its columns are whatever its query gives at the time. */
      readonly evolves?: boolean;
      readonly comment?: string;
      readonly properties: Properties;
      readonly query: ViewQuery;
    }
  | {
      readonly kind: "createSourceView";
      readonly name: Name;
      readonly scope: "temporary" | "global";
      readonly ifExists: IfExists;
      readonly columns?: readonly Field[];
      readonly format: string;
      readonly options: Properties;
    }
  | { readonly kind: "alterView"; readonly name: Name; readonly query: ViewQuery }
  | ({
      readonly kind: "createTable";
      readonly name: Name;
      readonly ifExists: IfExists;
      readonly columns?: readonly ColumnDefinition[];
      readonly like?: Name;
      readonly query?: UnresolvedPlan;
    } & TableClauses)
  | { readonly kind: "addColumns"; readonly name: Name; readonly columns: readonly ColumnDefinition[] }
  /** A property whose value is undefined is removed. */
  | { readonly kind: "setProperties"; readonly name: Name; readonly changes: Partial<Properties> }
  | { readonly kind: "alterColumns"; readonly name: Name; readonly changes: readonly ColumnChange[] }
  | { readonly kind: "comment"; readonly object: "table" | "database"; readonly name: Name; readonly comment?: string }
  | { readonly kind: "rename"; readonly object: "table" | "view"; readonly name: Name; readonly to: Name }
  | {
      readonly kind: "addPartitions";
      readonly name: Name;
      readonly partitions: readonly PartitionSpec[];
      readonly ifNotExists: boolean;
    }
  | {
      readonly kind: "dropPartitions";
      readonly name: Name;
      readonly partitions: readonly PartitionSpec[];
      readonly ifExists: boolean;
    }
  | { readonly kind: "renamePartition"; readonly name: Name; readonly from: PartitionSpec; readonly to: PartitionSpec }
  | { readonly kind: "drop"; readonly object: "table" | "view"; readonly name: Name; readonly ifExists: boolean }
  | {
      readonly kind: "insert";
      readonly name: Name;
      readonly overwrite: boolean;
      readonly partition: PartitionSpec;
      /** Does nothing if the partition has rows. */
      readonly ifNotExists?: boolean;
      readonly columns?: readonly string[] | "byName";
      readonly query: UnresolvedPlan;
    }
  | { readonly kind: "multiInsert"; readonly inserts: readonly Command[] }
  | { readonly kind: "truncate"; readonly name: Name; readonly partition: PartitionSpec }
  /** REFRESH, REPAIR and ANALYZE. Without a name, it is about a path or a whole database. */
  | { readonly kind: "refresh"; readonly name?: Name }
  | {
      readonly kind: "createDatabase";
      readonly name: Name;
      readonly ifExists: IfExists;
      readonly comment?: string;
      readonly properties: Properties;
    }
  | { readonly kind: "alterDatabase"; readonly name: Name; readonly properties: Properties }
  | { readonly kind: "dropDatabase"; readonly name: Name; readonly ifExists: boolean; readonly cascade: boolean }
  | { readonly kind: "use"; readonly name: Name }
  | { readonly kind: "set"; readonly key?: string; readonly value?: string }
  | { readonly kind: "reset"; readonly key?: string }
  | { readonly kind: "cache"; readonly name: Name; readonly lazy: boolean; readonly query?: ViewQuery }
  | { readonly kind: "uncache"; readonly name: Name; readonly ifExists: boolean }
  | { readonly kind: "clearCache" }
  | { readonly kind: "showTables" | "showViews"; readonly database?: Name; readonly pattern?: string }
  | { readonly kind: "showDatabases" | "showCatalogs"; readonly pattern?: string }
  | { readonly kind: "showFunctions"; readonly origin: "ALL" | "USER" | "SYSTEM"; readonly pattern?: string }
  | { readonly kind: "showColumns" | "showCreateTable"; readonly name: Name }
  | { readonly kind: "showPartitions"; readonly name: Name; readonly partition: PartitionSpec }
  | { readonly kind: "showProperties"; readonly name: Name; readonly key?: string }
  | { readonly kind: "showCurrentDatabase" }
  | { readonly kind: "describeTable"; readonly name: Name; readonly extended: boolean; readonly column?: string }
  | { readonly kind: "describeQuery"; readonly query: UnresolvedPlan }
  | { readonly kind: "describeDatabase" | "describeFunction"; readonly name: Name }
  | { readonly kind: "explain"; readonly statement: Statement; readonly analyze: boolean }
);

export type Statement = { readonly kind: "query"; readonly plan: UnresolvedPlan } | Command;

/** The command of one kind. */
export type CommandOf<K extends Command["kind"]> = Command & { readonly kind: K };
