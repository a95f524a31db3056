import { toNode } from "../columns/literal.js";
import { aliasNode, callNode } from "../columns/nodes.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { DOUBLE, STRING } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import { engineRows } from "./actions.js";
import type { ActionOptions } from "./analysis.js";
import { nodeOf, stepWith } from "./column-arguments.js";
import type { DataFrame, Dataset } from "./dataset.js";
import { aggregate, checkFraction, filter, select, STAR } from "./plans.js";
import { type Query, queryOf, sameRows } from "./query.js";
import type { Name } from "./row-types.js";
import { fillMissing } from "./steps/missing-values.js";
import { castNode, pivotPlan } from "./steps/reshape.js";
import { newSeed } from "./steps/rows.js";

const MAX_ACCURACY = 2 ** 31 - 1;

const named = (name: string): UnresolvedExpr => ({ kind: "name", parts: [name] });

const double = (value: number): UnresolvedExpr => ({ kind: "literal", value, type: DOUBLE });

const countRows = (): UnresolvedExpr => callNode("count", toNode(1));

/** One row with the values that at least that share of the rows have. */
function frequentValues(input: UnresolvedPlan, column: UnresolvedExpr, support: number, name: string): UnresolvedPlan {
  const counts = aggregate(input, [column], [aliasNode(column, "item"), aliasNode(countRows(), "n")]);
  const total: UnresolvedExpr = {
    kind: "over",
    value: callNode("sum", named("n")),
    window: { partitionBy: [], orderBy: [] },
  };
  const frequent = filter(
    select(counts, [STAR, aliasNode(total, "total")]),
    callNode(">=", named("n"), callNode("*", named("total"), double(support))),
  );
  return aggregate(frequent, [], [aliasNode(callNode("collect_list", named("item")), `${name}_freqItems`)]);
}

/**
 * Statistics of columns. {@link Dataset.stat} gives them.
 * @example
 * ```ts
 * console.log(await spark.range(101).stat.approxQuantile("id", [0.5], 0)); // [ 50 ]
 * ```
 */
export class DataFrameStatFunctions<in out T> {
  readonly #dataset: Dataset<T>;
  readonly #query: Query;

  /** @internal */
  constructor(dataset: Dataset<T>) {
    this.#dataset = dataset;
    this.#query = dataset.query;
  }

  /**
   * The values at these ranks, from 0 to 1, each within `relativeError` of its rank. Nulls and NaN are left out, and a
   * column with no other values gives none.
   * @example
   * ```ts
   * console.log(await spark.range(1000).stat.approxQuantile("id", [0.25, 0.75], 0.01));
   * ```
   */
  approxQuantile(
    name: Name<T>,
    probabilities: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Promise<number[]>;
  /** The same for several columns, in one pass. */
  approxQuantile(
    names: readonly Name<T>[],
    probabilities: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Promise<number[][]>;
  async approxQuantile(
    names: string | readonly string[],
    probabilities: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Promise<unknown> {
    const ranks = callNode("array", ...probabilities.map((rank) => double(checkFraction("A probability", rank))));
    const accuracy = toNode(Math.min(Math.ceil(1 / checkFraction("The relative error", relativeError)), MAX_ACCURACY));
    const quantiles = (column: UnresolvedExpr): UnresolvedExpr =>
      callNode("percentile_approx", callNode("nanvl", column, castNode(toNode(null), DOUBLE)), ranks, accuracy);
    const lists = (await this.#aggregate([names].flat(), (columns) => columns.map(quantiles), options)).map(
      (list) => list ?? [],
    );
    return typeof names === "string" ? lists[0] : lists;
  }

  /**
   * Pearson's correlation of two columns, or NaN where it has none. As in Spark, null counts as 0.
   * @example
   * ```ts
   * console.log(await spark.range(5).withColumn("twice", col("id").multiply(2)).stat.corr("id", "twice")); // 1
   * ```
   */
  async corr(a: Name<T>, b: Name<T>, options?: ActionOptions): Promise<number> {
    const correlation = (columns: UnresolvedExpr[]): UnresolvedExpr[] => {
      const [x, y] = columns.map(nullAsZero);
      return [callNode("covar_pop", x, y), callNode("var_pop", x), callNode("var_pop", y)];
    };
    const [shared, ofX, ofY] = (await this.#aggregate([a, b], correlation, options)) as number[];
    return shared / Math.sqrt(ofX * ofY);
  }

  /**
   * The sample covariance of two columns. As in Spark, null counts as 0.
   * @example
   * ```ts
   * console.log(await spark.range(5).stat.cov("id", "id")); // 2.5
   * ```
   */
  async cov(a: Name<T>, b: Name<T>, options?: ActionOptions): Promise<number> {
    const [covariance] = await this.#aggregate(
      [a, b],
      (columns) => [callNode("covar_samp", ...columns.map(nullAsZero))],
      options,
    );
    return (covariance as number | null) ?? 0;
  }

  /**
   * How often each pair of values occurs: a row for each value of `a`, and a column for each of `b`.
   * @example
   * ```ts
   * await spark.createDataFrame([{ size: "S", colour: "red" }]).stat.crosstab("size", "colour").show();
   * ```
   */
  crosstab(a: Name<T>, b: Name<T>): DataFrame {
    const query = this.#query;
    const counts = stepWith(query, [nodeOf(query, a), nodeOf(query, b)], (input, columns) => {
      const [row, column] = columns.map((node) => callNode("coalesce", castNode(node, STRING), toNode("null")));
      const groupBy = [aliasNode(row, `${a}_${b}`)];
      return pivotPlan(query, input, { groupBy, column, aggregates: [countRows()] });
    });
    return this.#dataset.derive(queryOf(query.engine, fillMissing(queryOf(query.engine, counts), 0, undefined)));
  }

  /**
   * One row with an array for each column, of the values that at least `support` of the rows have.
   * @example
   * ```ts
   * await spark.createDataset([1, 1, 1, 2], Encoders.int).stat.freqItems(["value"], 0.5).show();
   * ```
   */
  freqItems(names: readonly Name<T>[], support = 0.01): DataFrame {
    const query = this.#query;
    checkFraction("The support", support);
    const plan = stepWith(
      query,
      names.map((name) => nodeOf(query, name)),
      (input, columns) =>
        columns
          .map((column, index) => frequentValues(input, column, support, names[index]))
          .reduce((left, right) => ({ kind: "join", type: "cross", inputs: [left, right] }), {
            kind: "values",
            inputs: [],
            rows: [[]],
          }),
    );
    return this.#dataset.derive(queryOf(query.engine, plan));
  }

  /**
   * A sample with a fraction of its own for each value of a column. Rows with any other value are left out.
   * @example
   * ```ts
   * const pets = spark.createDataFrame([{ kind: "cat" }, { kind: "dog" }]);
   * await pets.stat.sampleBy("kind", { cat: 1, dog: 0.5 }, 42).show();
   * ```
   */
  sampleBy(
    name: Name<T>,
    fractions: ReadonlyMap<unknown, number> | Readonly<Record<string, number>>,
    seed: number = newSeed(),
  ): Dataset<T> {
    const query = this.#query;
    const strata: [unknown, number][] =
      fractions instanceof Map ? [...(fractions as Map<unknown, number>)] : Object.entries(fractions);
    const plan = stepWith(query, [nodeOf(query, name)], (input, [column]) => {
      const key = fractions instanceof Map ? column : castNode(column, STRING);
      const branches = strata.flatMap(([value, fraction]) => [
        callNode("<=>", key, toNode(value)),
        double(checkFraction("A fraction", fraction)),
      ]);
      const fraction = callNode("when", toNode(false), double(0), ...branches, double(0));
      return filter(input, callNode("<", callNode("rand", toNode(seed)), fraction));
    });
    return this.#dataset.derive(sameRows(query, plan));
  }

  async #aggregate(
    names: readonly string[],
    build: (columns: UnresolvedExpr[]) => UnresolvedExpr[],
    options?: ActionOptions,
  ): Promise<Value[]> {
    const query = this.#query;
    const columns = names.map((name) => nodeOf(query, name));
    const plan = stepWith(query, columns, (input, nodes) =>
      aggregate(input, [], build(nodes.map((node) => castNode(node, DOUBLE)))),
    );
    return (await engineRows(query, plan, options)).rows[0];
  }
}

const nullAsZero = (column: UnresolvedExpr): UnresolvedExpr => callNode("coalesce", column, double(0));
