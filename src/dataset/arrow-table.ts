/**
 * A table of Flechette, the Arrow library, by its everyday members. Cast it to `Table` from `@uwdata/flechette` for the
 * rest: that package's declarations compile only with `skipLibCheck`, so flintset's do not import them.
 * @example
 * ```ts
 * const table: ArrowTable = await spark.range(3).toArrow();
 * console.log(table.numRows); // 3
 * ```
 */
export interface ArrowTable extends Iterable<Record<string, unknown>> {
  /** The number of rows. */
  readonly numRows: number;
  /** The number of columns. */
  readonly numCols: number;
  /** The columns' names. */
  readonly names: readonly PropertyKey[];
  /** The column of that name. */
  getChild(
    name: string,
  ): Iterable<unknown> & { readonly length: number; at(index: number): unknown; toArray(): ArrayLike<unknown> };
  /** Each column's values, by its name. */
  toColumns(): Record<string, ArrayLike<unknown>>;
  /** The rows as objects. */
  toArray(): Record<string, unknown>[];
}
