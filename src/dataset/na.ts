import type { Base } from "../columns/static-types.js";
import type { Certain, Doubtful } from "./certainty.js";
import type { Dataset } from "./dataset.js";
import { sameRows } from "./query.js";
import type { Field, Fields, Name, NoSuchColumn, Others, RowOf, Unnamed } from "./row-types.js";
import { dropMissing, fillMissing, replaceValues } from "./steps/missing-values.js";

type Scalar = string | number | bigint | boolean;

type Checked<T, Names extends readonly unknown[]> = [Names] extends [never] ? Name<T> : Certain<Names>;

type Without<T, K> = [T] extends [Unnamed]
  ? NonNullable<T>
  : RowOf<Others<T, K> | (K extends keyof T ? Field<K, unknown extends T[K] ? unknown : NonNullable<T[K]>> : never)>;

/** A value that the column's type already allows adds nothing to it. */
type Holding<Own, V> = unknown extends Own
  ? unknown
  : | NonNullable<Own>
    | (V extends number | bigint ? (V extends Own ? never : Extract<Base<NonNullable<Own>>, number | bigint>) : V);

/** A number fills columns of numbers and of bigints, a string those of strings, and a boolean those of booleans. */
type Takes<Own, V> = [NonNullable<Own>] extends [V extends number | bigint ? number | bigint : Base<V>] ? true : false;

type FilledField<T, K, V, Kept> = K extends keyof T
  ? Takes<T[K], V> extends true
    ? Field<K, Holding<T[K], V> | (K extends Kept ? T[K] : never)>
    : Fields<T, K>
  : never;

/** Of the columns `K`, those that are `Kept` may not be filled after all. */
type Filled<T, K, V, Kept = never> = [T] extends [Unnamed] ? T : RowOf<Others<T, K> | FilledField<T, K, V, Kept>>;

type Fillers<T> = [T] extends [Unnamed]
  ? Readonly<Record<string, unknown>>
  : { readonly [K in keyof T]?: Base<NonNullable<T[K]>> };

type FilledBy<T, F> = [T] extends [Unnamed]
  ? T
  : RowOf<
      | Others<T, keyof F>
      | {
          [K in keyof F & keyof T]: Field<
            K,
            Holding<T[K], NonNullable<F[K]>> | (undefined extends F[K] ? T[K] : never)
          >;
        }[keyof F & keyof T]
    >;

type Replaced<T, K, V> = [T] extends [Unnamed]
  ? T
  : RowOf<
      | Others<T, K>
      | (K extends keyof T
          ? Field<K, T[K] | (V extends null ? null : Takes<T[K], V> extends true ? Holding<T[K], V> : never)>
          : never)
    >;

/**
 * Operators for missing values, which are nulls and NaN. {@link Dataset.na} gives them.
 * @example
 * ```ts
 * await spark.createDataFrame([{ n: 1 }, { n: null }]).na.fill(0).show();
 * ```
 */
export class DataFrameNaFunctions<in out T> {
  readonly #dataset: Dataset<T>;

  /** @internal */
  constructor(dataset: Dataset<T>) {
    this.#dataset = dataset;
  }

  /** The same, in Spark's other spelling. */
  drop<const Names extends readonly Name<T>[] = never>(
    how: "any",
    names?: Names,
  ): Dataset<Without<T, Checked<T, Names>>>;
  /** Drops the rows that miss all the values, or that have fewer than a number of them. */
  drop(how: "all" | number, names?: readonly Name<T>[]): Dataset<T>;
  /**
   * Drops the rows that miss a value in any of the named columns, or in any column at all. Those columns are then not
   * nullable.
   * @example
   * ```ts
   * await spark.createDataFrame([{ a: 1, b: null }, { a: 2, b: 3 }]).na.drop(["b"]).show();
   * ```
   */
  drop<const Names extends readonly (Name<T> | NoSuchColumn)[] = never>(
    names?: Names,
  ): Dataset<Without<T, Checked<T, Names>>>;
  drop(first?: string | number | readonly unknown[], second?: readonly unknown[]): unknown {
    const { query } = this.#dataset;
    const [how = "any", names] = typeof first === "object" ? [undefined, first] : [first, second];
    return this.#dataset.derive(sameRows(query, dropMissing(query, how, names as string[] | undefined)));
  }

  /**
   * Fills the missing values of those columns whose type the value has: of the named ones, or of all.
   * @example
   * ```ts
   * await spark.createDataFrame([{ n: 1, s: "a" }, { n: null, s: null }]).na.fill("none").na.fill({ n: 0 }).show();
   * ```
   */
  fill<const V extends Scalar, const Names extends readonly Name<T>[] = never>(
    value: V,
    names?: Names,
  ): Dataset<[Names] extends [never] ? Filled<T, Name<T>, V> : Filled<T, Names[number], V, Doubtful<Names>>>;
  /** Fills each named column with a value of its own. */
  fill<const F extends Fillers<T>>(values: F & Record<Exclude<keyof F, Name<T>>, never>): Dataset<FilledBy<T, F>>;
  fill(value: unknown, names?: readonly string[]): unknown {
    const { query } = this.#dataset;
    return this.#dataset.derive(sameRows(query, fillMissing(query, value, names)));
  }

  /**
   * Replaces values in the named columns, or with `"*"` in all that have their type.
   * @example
   * ```ts
   * const answers = spark.createDataFrame([{ answer: "n/a" }, { answer: "y" }]);
   * await answers.na.replace("answer", { "n/a": null, y: "yes" }).show();
   * ```
   */
  replace<K extends Name<T> | "*", const V extends Scalar | null>(
    names: K | readonly K[],
    replacements: ReadonlyMap<Scalar, V> | Readonly<Record<string, V>>,
  ): Dataset<Replaced<T, K extends "*" ? keyof T : K, V>>;
  replace(names: string | readonly string[], replacements: object): unknown {
    const { query } = this.#dataset;
    const pairs =
      replacements instanceof Map ? [...(replacements as Map<unknown, unknown>)] : Object.entries(replacements);
    return this.#dataset.derive(
      sameRows(query, replaceValues(query, names === "*" ? undefined : [names].flat(), pairs)),
    );
  }
}
