import type { SqlType } from "../../types/sql-type.js";
import type { Expr } from "../expression.js";
import type { BindContext, FunctionLookup } from "../function-definition.js";
import type { Plan } from "../plan.js";
import type { Relation, SourceRequest } from "../relation.js";
import type { UnresolvedPlan } from "../unresolved-plan.js";

/** A view, a table or a file, as the catalog gives it. */
export interface FoundTable {
  /** Its rows. A `resolved` node will do, and may be given many times: the analyzer copies it with new ids. */
  readonly plan: UnresolvedPlan;
  /** The full name, such as `["spark_catalog", "default", "people"]`. Any tail of it qualifies a column. */
  readonly qualifier: readonly string[];
  /** By position, the n of each column that is declared as CHAR(n). */
  readonly charLengths?: readonly (number | undefined)[];
}

/** All that the analyzer needs from the layers above it. */
export interface AnalyzerContext {
  /** Binds in the session's mode. */
  readonly binding: BindContext;
  /** Binds in ANSI mode whatever the session says, for typed calls and typed SQL. */
  readonly ansiBinding: BindContext;
  /** A user's function or a built-in one, by its name in lower case. */
  readonly findFunction: FunctionLookup;
  /** Built-in functions alone. Typed SQL looks here first, since the compiler gave the call their type. */
  readonly findBuiltin?: FunctionLookup;
  /** The names that `findFunction` knows, for a suggestion when one is misspelt. */
  functionNames(): Iterable<string>;
  /**
   * A view, a table or a file as in ``parquet.`path` ``. CTEs, and then the `views` of an enclosing `sql` node, have
   * been tried. Under such a node `skipTemporary` is set, since a view that was made later must not be seen.
   */
  findTable(name: readonly string[], options: { readonly skipTemporary: boolean }): Promise<FoundTable | undefined>;
  /** The names of views and tables, for a suggestion when one is misspelt. */
  tableNames(): Iterable<string>;
  openSource(request: SourceRequest): Promise<Relation>;
  /** CAST, or TRY_CAST with `orNull`. It checks that the cast is allowed, and sets the text. */
  explicitCast(expr: Expr, type: SqlType, orNull: boolean, binding: BindContext): Expr;
  /** The rows of `cache()`: asked of every node, it gives what to read in the place of the node's resolved plan. */
  substitute?(node: UnresolvedPlan): ((resolved: Plan) => Plan) | undefined;
}
