import { Column } from "../columns/column.js";
import { toNode } from "../columns/literal.js";
import { callNode, nameNode, withoutAlias } from "../columns/nodes.js";
import type { Numeric } from "../columns/operator-types.js";
import { columnNode } from "../columns/references.js";
import type { Held, Settled, Shown, ValueOf } from "../columns/static-types.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { Grouping, UnresolvedPlan } from "../plan/unresolved-plan.js";
import { SparkError } from "../types/errors.js";
import type { Row } from "../types/row.js";
import { isNumeric } from "../types/sql-type.js";
import type { Certain, Doubtful, Sole } from "./certainty.js";
import { callWithColumns, given, namedNodes, nodeOf, stepWith } from "./column-arguments.js";
import { type DataFrame, Dataset } from "./dataset.js";
import { aggregate, refNode } from "./plans.js";
import { namedRows, type Query, queryOf } from "./query.js";
import type {
  AllUsable,
  Columns,
  Computed,
  Field,
  Fields,
  InAgg,
  Name,
  Nullable,
  Perhaps,
  Picked,
  RowOf,
  Unnamed,
  Usable,
} from "./row-types.js";
import type { SparkSession } from "./session.js";
import { selectColumns, withNamed } from "./steps/projections.js";
import { pivotPlan } from "./steps/reshape.js";

type Nodes = readonly UnresolvedExpr[];

/** @internal */
export interface Groups {
  readonly query: Query;
  readonly keys: Nodes;
  /** Plain keys, a kind of subtotals, or grouping sets. */
  readonly form: "keys" | "rollup" | "cube" | readonly Nodes[];
  /** Whether the compiler knows the keys' names: from the input's fields, or from an object of columns. */
  readonly naming: "fields" | "object" | "none";
  readonly pivot?: { readonly column: UnresolvedExpr; readonly values?: readonly unknown[] };
}

/** @internal */
export function groupedBy(
  query: Query,
  args: readonly unknown[],
  kind: "keys" | "rollup" | "cube" | readonly (readonly unknown[])[],
): Groups {
  const nodes = (columns: readonly unknown[]): Nodes => columns.map((column) => nodeOf(query, column));
  const form = typeof kind === "string" ? kind : kind.map(nodes);
  if (typeof args[0] !== "function")
    return { query, form, keys: nodes(args), naming: args.every((arg) => typeof arg === "string") ? "fields" : "none" };
  const keys = given(query, args[0]);
  if (keys instanceof Column || Array.isArray(keys)) return { query, form, keys: nodes([keys].flat()), naming: "none" };
  return { query, form, keys: namedNodes(keys), naming: "object" };
}

function grouping({ form }: Groups, keys: Nodes, members: Nodes): Grouping[] {
  if (form === "keys") return keys.map((expr) => ({ kind: "expression", expr }));
  if (typeof form === "string") return keys.length === 0 ? [] : [{ kind: form, items: keys.map((key) => [key]) }];
  const remaining = [...members];
  return [{ kind: "sets", sets: form.map((set) => remaining.splice(0, set.length)) }];
}

function aggregated(groups: Groups, aggregates: Nodes, query = groups.query): UnresolvedPlan {
  const { keys, form, pivot } = groups;
  const extra = pivot ? [pivot.column] : typeof form === "string" ? [] : form.flat();
  return stepWith(query, [...keys, ...aggregates, ...extra], (input, nodes) => {
    const items = nodes.slice(0, keys.length + aggregates.length);
    const [ownKeys, rest] = [nodes.slice(0, keys.length), nodes.slice(items.length)];
    if (!pivot)
      return { kind: "select", inputs: [input], items, groupBy: grouping(groups, ownKeys.map(withoutAlias), rest) };
    return pivotPlan(
      query,
      input,
      { groupBy: ownKeys, column: rest[0], aggregates: items.slice(keys.length) },
      pivot.values?.map(toNode),
    );
  });
}

/** Columns, or Spark's map from columns to the names of functions. */
function aggregateColumns(args: readonly unknown[]): unknown[] {
  return args.flatMap((arg) => {
    if (typeof arg !== "object" || arg === null || arg instanceof Column) return [arg];
    return Object.entries(arg).map(([name, fn]) =>
      fn instanceof Column ? fn.as(name) : new Column(callNode(String(fn), nameNode(name))),
    );
  });
}

/** @internal */
export function aggregateAll(query: Query, args: readonly unknown[]): Query {
  return selectColumns(query, aggregateColumns(args), (input, items) => aggregate(input, [], items));
}

type Totalled<Keys, Total> = null extends Total ? (Keys extends Row ? Row : RowOf<Nullable<Fields<Keys>>>) : Keys;

type KeysOf<T, R, K extends readonly unknown[]> = [R] extends [never]
  ? [K[number]] extends [string]
    ? Picked<T, K>
    : Row
  : R extends Held | readonly unknown[]
    ? Row
    : Shown<RowOf<Computed<R, null>>>;

/** The groups by a function's result `R`, or else by the names or Columns `K`. `Total` is null where there are subtotals. */
export type GroupedBy<T, R, K extends readonly unknown[], Total> = RelationalGroupedDataset<
  T,
  Totalled<KeysOf<T, R, K>, Total>
>;

/** With no keys there is one group, which may be empty. */
type Grouped<Keys, R> = Keys extends Row
  ? Row
  : RowOf<Fields<Keys> | Computed<R, [keyof Keys] extends [never] ? null : never>>;

type Label = string | number | bigint | boolean | null;

type Pivoted<Keys, Labels extends readonly Label[], R> = Keys extends Row
  ? Row
  : string extends `${Labels[number]}`
    ? Record<string, unknown>
    : `${number}` extends `${Labels[number]}`
      ? Record<string, unknown>
      : RowOf<Fields<Keys> | LabelFields<Certain<Labels>, R> | Perhaps<LabelFields<Doubtful<Labels>, R>>>;

type LabelFields<L, R> = L extends Label ? PivotFields<`${L}`, R> : never;

type PivotFields<L extends string, R> = R extends Held
  ? Field<L, Settled<ValueOf<R>, null> | null>
  : {
      [K in keyof R & string]: Field<
        [Sole<keyof R>] extends [never] ? `${L}_${K}` : L,
        Settled<ValueOf<R[K]>, null> | null
      >;
    }[keyof R & string];

type NumberName<T> = T extends Unnamed
  ? string
  : { [K in keyof T & string]: NonNullable<T[K]> extends Numeric ? K : never }[keyof T & string];

/**
 * Rows of type `T` in groups, whose keys are the fields of `Keys`. {@link Dataset.groupBy} gives one.
 * @example
 * ```ts
 * await spark.range(10).groupBy(col("id").mod(3).as("rest")).agg(sum("id"), max("id")).show();
 * ```
 */
export class RelationalGroupedDataset<in out T, in out Keys = Row> {
  readonly #session: SparkSession;
  readonly #groups: Groups;

  /** @internal */
  constructor(session: SparkSession, groups: Groups) {
    this.#session = session;
    this.#groups = groups;
  }

  /**
   * One row for each group: its keys, and the aggregates that a function of columns names. A group is never empty, so
   * a sum of values that are not null is not null. Columns, or a map such as `{ age: "max" }`, give a DataFrame.
   * @example
   * ```ts
   * const pets = spark.createDataset([{ kind: "cat", kilos: 4 }], z.object({ kind: z.string(), kilos: z.number() }));
   * await pets.groupBy("kind").agg((c) => ({ mean: avg(c.kilos), n: count() })).show();
   * ```
   */
  agg<First extends Column | Readonly<Record<string, string | Column>> = never, R extends Record<string, Held> = never>(
    first: (First & Usable<First, InAgg, T>) | ((columns: Columns<T, keyof Keys>) => R & AllUsable<R, InAgg, T>),
    ...rest: Column[]
  ): Dataset<[R] extends [never] ? Row : Grouped<Keys, R>>;
  agg(...aggregates: unknown[]): unknown {
    return aggregateGroups(this.#session, this.#groups, aggregates);
  }

  /**
   * The number of rows in each group, as `count`.
   * @example
   * ```ts
   * await spark.createDataFrame([{ kind: "cat" }, { kind: "cat" }]).groupBy("kind").count().show();
   * ```
   */
  count(): Dataset<Grouped<Keys, { count: number }>>;
  count(): unknown {
    return aggregateGroups(this.#session, this.#groups, [countRows]);
  }

  /**
   * The sums of the named columns, or of all numeric ones.
   * @example
   * ```ts
   * await spark.createDataFrame([{ kind: "cat", kilos: 4 }]).groupBy("kind").sum("kilos").show();
   * ```
   */
  sum(...names: NumberName<T>[]): DataFrame {
    return aggregateNumbers(this.#session, this.#groups, "sum", names);
  }

  /**
   * The means of the named columns, or of all numeric ones.
   * @example
   * ```ts
   * await spark.createDataFrame([{ kind: "cat", kilos: 4 }]).groupBy("kind").avg("kilos").show();
   * ```
   */
  avg(...names: NumberName<T>[]): DataFrame {
    return aggregateNumbers(this.#session, this.#groups, "avg", names);
  }

  /**
   * Another name for {@link RelationalGroupedDataset.avg}.
   * @example
   * ```ts
   * await spark.createDataFrame([{ kind: "cat", kilos: 4 }]).groupBy("kind").mean().show();
   * ```
   */
  mean(...names: NumberName<T>[]): DataFrame {
    return this.avg(...names);
  }

  /**
   * The least values of the named columns, or of all numeric ones.
   * @example
   * ```ts
   * await spark.createDataFrame([{ kind: "cat", kilos: 4 }]).groupBy("kind").min("kilos").show();
   * ```
   */
  min(...names: NumberName<T>[]): DataFrame {
    return aggregateNumbers(this.#session, this.#groups, "min", names);
  }

  /**
   * The greatest values of the named columns, or of all numeric ones.
   * @example
   * ```ts
   * await spark.createDataFrame([{ kind: "cat", kilos: 4 }]).groupBy("kind").max("kilos").show();
   * ```
   */
  max(...names: NumberName<T>[]): DataFrame {
    return aggregateNumbers(this.#session, this.#groups, "max", names);
  }

  /**
   * Gives each of the values a column of its own. Left out, they are found by reading the rows, and the result is a
   * DataFrame.
   * @example
   * ```ts
   * const sales = spark.createDataFrame([{ year: 2024, shop: "a", sold: 3 }]);
   * await sales.groupBy("year").pivot("shop", ["a", "b"]).sum("sold").show();
   * ```
   */
  pivot<K extends Name<T> | Column, const L extends readonly PivotValue<T, K>[] = never>(
    column: K,
    values?: L,
  ): [L] extends [never]
    ? PivotedDataset<T, Row, []>
    : [L] extends [infer Labels extends readonly Label[]]
      ? PivotedDataset<T, Keys, Labels>
      : PivotedDataset<T, Row, []>;
  pivot(column: unknown, values?: readonly unknown[]): unknown {
    const groups = this.#groups;
    if (groups.form !== "keys")
      throw new SparkError("UNSUPPORTED_FEATURE.PIVOT_AFTER_GROUP_BY", "pivot() can follow only groupBy().");
    return new PivotedDataset(this.#session, { ...groups, pivot: { column: nodeOf(groups.query, column), values } });
  }
}

type PivotValue<T, K> = T extends Unnamed ? unknown : K extends keyof T ? T[K] : unknown;

/**
 * Groups whose aggregates get a column for each of the `Labels`. {@link RelationalGroupedDataset.pivot} gives one.
 * @example
 * ```ts
 * await spark.createDataFrame([{ year: 2024, shop: "a" }]).groupBy("year").pivot("shop").count().show();
 * ```
 */
export class PivotedDataset<in out T, in out Keys, in out Labels extends readonly Label[]> {
  readonly #session: SparkSession;
  readonly #groups: Groups;

  /** @internal */
  constructor(session: SparkSession, groups: Groups) {
    this.#session = session;
    this.#groups = groups;
  }

  /**
   * One row for each group. One aggregate's columns are named by the labels, and those of several as `label_name`. A
   * label that a group lacks gives null.
   * @example
   * ```ts
   * const sales = spark.createDataFrame([{ year: 2024, shop: "a", sold: 3 }]);
   * await sales.groupBy("year").pivot("shop", ["a", "b"]).agg(sum("sold")).show();
   * ```
   */
  agg<R extends Held | Record<string, Held> = never>(
    first:
      Column | Readonly<Record<string, string | Column>> | ((columns: Columns<T>) => R & AllUsable<R, "aggregate", T>),
    ...rest: Column[]
  ): Dataset<[R] extends [never] ? Row : Pivoted<Keys, Labels, R>>;
  agg(...aggregates: unknown[]): unknown {
    return aggregateGroups(this.#session, this.#groups, aggregates);
  }

  /**
   * The number of rows with each label.
   * @example
   * ```ts
   * await spark.createDataFrame([{ year: 2024, shop: "a" }]).groupBy("year").pivot("shop", ["a"]).count().show();
   * ```
   */
  count(): Dataset<Pivoted<Keys, Labels, Held<number>>>;
  count(): unknown {
    return aggregateGroups(this.#session, this.#groups, [countRows]);
  }

  /** As {@link RelationalGroupedDataset.sum}, for each label. */
  sum(...names: NumberName<T>[]): DataFrame {
    return aggregateNumbers(this.#session, this.#groups, "sum", names);
  }

  /** As {@link RelationalGroupedDataset.avg}, for each label. */
  avg(...names: NumberName<T>[]): DataFrame {
    return aggregateNumbers(this.#session, this.#groups, "avg", names);
  }

  /** Another name for {@link PivotedDataset.avg}. */
  mean(...names: NumberName<T>[]): DataFrame {
    return this.avg(...names);
  }

  /** As {@link RelationalGroupedDataset.min}, for each label. */
  min(...names: NumberName<T>[]): DataFrame {
    return aggregateNumbers(this.#session, this.#groups, "min", names);
  }

  /** As {@link RelationalGroupedDataset.max}, for each label. */
  max(...names: NumberName<T>[]): DataFrame {
    return aggregateNumbers(this.#session, this.#groups, "max", names);
  }
}

const countRows = (): unknown => ({ count: new Column(callNode("count", toNode(1))) });

function aggregateGroups(session: SparkSession, groups: Groups, args: readonly unknown[]): unknown {
  const { query, naming, pivot } = groups;
  if (typeof args[0] !== "function")
    return new Dataset(session, queryOf(query.engine, aggregated(groups, aggregateColumns(args).map(columnNode))));
  const result = callWithColumns(args[0] as () => unknown, query);
  const isNamed = !(result instanceof Column) && !Array.isArray(result);
  const plan = aggregated(groups, isNamed ? namedNodes(result) : [result].flat().map(columnNode));
  const isKnown = pivot ? pivot.values?.every((value) => value === null || typeof value !== "object") : isNamed;
  if (!isKnown || naming === "none") return new Dataset(session, queryOf(query.engine, plan));
  return new Dataset(session, naming === "object" ? queryOf(query.engine, plan, "object") : namedRows([query], plan));
}

function aggregateNumbers(session: SparkSession, groups: Groups, fn: string, names: readonly string[]): DataFrame {
  const { query } = groups;
  const plan = withNamed(query, names.length > 0 ? names : undefined, (input, chosen) => {
    const other = names.length > 0 ? chosen.find(({ type }) => !isNumeric(type)) : undefined;
    if (other)
      throw new SparkError(
        "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE",
        `${fn}() of groups takes numeric columns, and "${other.name}" is not. Use agg() for it.`,
      );
    return aggregated(
      groups,
      chosen.filter(({ type }) => isNumeric(type)).map((column) => callNode(fn, refNode(column))),
      { ...query, plan: input },
    );
  });
  return new Dataset(session, queryOf(query.engine, plan));
}
