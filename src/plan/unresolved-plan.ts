import type { Plan } from "./plan.js";
import type { SourceRequest } from "./relation.js";
import type {
  Position,
  UnresolvedCall,
  UnresolvedExpr,
  UnresolvedSortKey,
  WindowSpec,
} from "./unresolved-expression.js";

type Exprs = readonly UnresolvedExpr[];
type Names = readonly string[];

export type UnresolvedJoinType = "inner" | "cross" | "left" | "right" | "full" | "semi" | "anti";

/** One item of GROUP BY. The grouping sets of a query are the cross product of its items' sets. */
export type Grouping =
  | { readonly kind: "expression"; readonly expr: UnresolvedExpr }
  | { readonly kind: "rollup" | "cube"; readonly items: readonly Exprs[] }
  /** `columns` are those written before GROUPING SETS, which fix the order of the grouping id's bits. */
  | { readonly kind: "sets"; readonly sets: readonly (Exprs | Grouping)[]; readonly columns?: Exprs };

export interface CommonTable {
  readonly name: string;
  readonly columns?: Names;
  readonly plan: UnresolvedPlan;
  readonly maxLevels?: number;
}

/** A query as SQL text or Dataset calls give it. Every child that is read as rows is in `inputs`. */
export type UnresolvedPlan = { readonly inputs: readonly UnresolvedPlan[]; readonly at?: Position } &
  /** A CTE, a view, a table, or a file as in ``parquet.`path` ``. */
  (
    | { readonly kind: "table"; readonly name: Names }
    | { readonly kind: "read"; readonly source: SourceRequest }
    /** VALUES. A SELECT without FROM reads one row of no columns. */
    | { readonly kind: "values"; readonly rows: readonly Exprs[]; readonly names?: Names }
    /** `range(…)`, a generator or a UDTF in FROM. */
    | { readonly kind: "tableFunction"; readonly call: UnresolvedCall }
    | { readonly kind: "alias"; readonly name?: string; readonly columns?: Names }
    /** A whole SELECT block but its WHERE, which is a filter below. Without `groupBy`, it aggregates if an item does. */
    | {
        readonly kind: "select";
        readonly items: Exprs;
        readonly distinct?: boolean;
        readonly groupBy?: readonly Grouping[] | "all";
        readonly having?: UnresolvedExpr;
        readonly qualify?: UnresolvedExpr;
        readonly windows?: ReadonlyMap<string, WindowSpec | string>;
      }
    | { readonly kind: "filter"; readonly condition: UnresolvedExpr }
    | {
        readonly kind: "join";
        readonly type: UnresolvedJoinType;
        readonly condition?: UnresolvedExpr;
        readonly using?: Names | "natural";
        readonly lateral?: boolean;
      }
    /** Two inputs, or any number for `union`. */
    | { readonly kind: "setOperation"; readonly operator: "union" | "intersect" | "except"; readonly all: boolean }
    | { readonly kind: "sort"; readonly keys: readonly UnresolvedSortKey[]; readonly global: boolean }
    | { readonly kind: "limit"; readonly limit?: UnresolvedExpr; readonly offset?: UnresolvedExpr }
    | { readonly kind: "with"; readonly tables: readonly CommonTable[]; readonly recursive: boolean }
    | {
        readonly kind: "lateralView";
        readonly call: UnresolvedCall;
        readonly outer: boolean;
        readonly name?: string;
        readonly columns: Names;
      }
    /** Without `groupBy`, rows are grouped by every column that the pivot does not use. Values and aggregates may have aliases. */
    | {
        readonly kind: "pivot";
        readonly groupBy?: Exprs;
        readonly column: UnresolvedExpr;
        readonly values: Exprs;
        readonly aggregates: Exprs;
      }
    /** Without `ids`, all other columns are kept. Without `groups`, all other columns are unpivoted. */
    | {
        readonly kind: "unpivot";
        readonly ids?: Exprs;
        readonly groups?: readonly { readonly columns: Exprs; readonly alias?: string }[];
        readonly nameColumn: string;
        readonly valueColumns: Names;
        readonly keepNulls: boolean;
      }
    /** Keeps the rows whose random number lies from `lower` up to `upper`. */
    | { readonly kind: "sample"; readonly lower: number; readonly upper: number; readonly seed?: number }
    | {
        readonly kind: "repartition";
        readonly method: "roundRobin" | "hash" | "range" | "coalesce";
        readonly partitions?: number;
        readonly keys: readonly UnresolvedSortKey[];
      }
    | { readonly kind: "hint"; readonly name: string; readonly args: Exprs }
    /**
     * A step that can be built only when its inputs' columns are known, such as a row function or `na.fill`. The
     * analyzer resolves the inputs and hands each over as a `resolved` node, which keeps its qualifiers.
     */
    | {
        readonly kind: "deferred";
        readonly build: (inputs: readonly ResolvedInput[]) => UnresolvedPlan | Promise<UnresolvedPlan>;
      }
    /** A query that was given as text. `inputs[0]` is its parse; `views` are the temporary views as they were then. */
    | { readonly kind: "sql"; readonly views: (name: Names) => UnresolvedPlan | undefined; readonly typed?: boolean }
    | ResolvedInput
  );

/** A resolved plan inside an unresolved one. Columns that keep the id of a deferred step's input keep their qualifiers. */
export interface ResolvedInput {
  readonly kind: "resolved";
  readonly inputs: readonly [];
  readonly plan: Plan;
}
