import type { UnresolvedBound, WindowSpec as Spec } from "../plan/unresolved-expression.js";
import { SparkError } from "../types/errors.js";
import type { Column } from "./column.js";
import { columnNode, sortKey } from "./references.js";
import { toNode } from "./literal.js";
import type { SortOrder } from "./sort-order.js";

/**
 * Whether a frame can miss the row itself. It cannot if it is known to start at or before it, and end at or after it.
 */
type CanBeEmpty<Start extends number, End extends number> = `${Start}` extends `-${string}` | "0"
  ? number extends End
    ? true
    : `${End}` extends `-${string}`
      ? true
      : false
  : true;

function bound(offset: number): UnresolvedBound {
  if (typeof offset !== "number" || Number.isNaN(offset)) {
    throw new SparkError("INVALID_BOUNDARY", `A frame's bound must be a number, not ${String(offset)}.`);
  }
  if (offset === 0) return { kind: "currentRow" };
  if (Math.abs(offset) >= Number.MAX_SAFE_INTEGER)
    return { kind: offset < 0 ? "unboundedPreceding" : "unboundedFollowing" };
  return { kind: offset < 0 ? "preceding" : "following", offset: toNode(Math.abs(offset)) };
}

/**
 * The rows that a window function sees for each row. Start from {@link Window}. `Empty` says whether the frame can
 * hold no rows, which makes an aggregate over it nullable.
 * @example
 * ```ts
 * const lastThree = Window.orderBy("id").rowsBetween(-2, Window.currentRow);
 * await spark.range(5).withColumn("mean", avg("id").over(lastThree)).show();
 * ```
 */
export class WindowSpec<out Empty extends boolean = boolean> {
  /** Only the compiler sees it. */
  declare readonly canBeEmpty?: Empty;
  /** @internal */
  readonly spec: Spec;

  /** @internal */
  constructor(spec: Spec) {
    this.spec = spec;
  }

  /**
   * Gives each value of the columns a window of its own.
   * @example
   * ```ts
   * await spark.range(4).withColumn("n", count().over(Window.partitionBy(col("id").mod(2)))).show();
   * ```
   */
  partitionBy(...columns: (string | Column)[]): WindowSpec<Empty> {
    return new WindowSpec({ ...this.spec, partitionBy: columns.map(columnNode) });
  }

  /**
   * Orders each window. Unless a frame is given, an aggregate then sees the rows up to this one and its ties.
   * @example
   * ```ts
   * await spark.range(4).withColumn("place", rowNumber().over(Window.orderBy(desc("id")))).show();
   * ```
   */
  orderBy(...keys: (string | Column | SortOrder)[]): WindowSpec<Empty> {
    return new WindowSpec({ ...this.spec, orderBy: keys.map(sortKey) });
  }

  /**
   * A frame counted in rows from this one, both ends included. Negative offsets lie before it.
   * @example
   * ```ts
   * await spark.range(4).withColumn("near", sum("id").over(Window.orderBy("id").rowsBetween(-1, 1))).show();
   * ```
   */
  rowsBetween<Start extends number, End extends number>(start: Start, end: End): WindowSpec<CanBeEmpty<Start, End>> {
    return new WindowSpec({ ...this.spec, frame: { unit: "rows", start: bound(start), end: bound(end) } });
  }

  /**
   * A frame of the rows whose sort key lies within these offsets of this row's.
   * @example
   * ```ts
   * await spark.range(4).withColumn("near", sum("id").over(Window.orderBy("id").rangeBetween(-2, 0))).show();
   * ```
   */
  rangeBetween<Start extends number, End extends number>(start: Start, end: End): WindowSpec<CanBeEmpty<Start, End>> {
    return new WindowSpec({ ...this.spec, frame: { unit: "range", start: bound(start), end: bound(end) } });
  }
}

/**
 * The window of all rows, from which others are made, and the names of a frame's special bounds.
 * @example
 * ```ts
 * const soFar = Window.orderBy("id").rowsBetween(Window.unboundedPreceding, Window.currentRow);
 * await spark.range(4).withColumn("total", sum("id").over(soFar)).show();
 * ```
 */
export const Window: WindowSpec<false> & {
  /** The first row of the window. */
  readonly unboundedPreceding: -9007199254740991;
  /** The row that is being computed. */
  readonly currentRow: 0;
  /** The last row of the window. */
  readonly unboundedFollowing: 9007199254740991;
} = Object.assign(new WindowSpec<false>({ partitionBy: [], orderBy: [] }), {
  unboundedPreceding: -9007199254740991,
  currentRow: 0,
  unboundedFollowing: 9007199254740991,
} as const);
