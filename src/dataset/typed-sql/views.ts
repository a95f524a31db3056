import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { SparkError } from "../../types/errors.js";
import { Dataset } from "../dataset.js";
import { after, refNode, select } from "../plans.js";
import { queryOf } from "../query.js";
import { type SparkSession, type SqlArguments, sqlParameters } from "../session.js";
import type { CheckedSql, SqlRow, SqlValues } from "./statement.js";

/** An object holds one field of a name. It is the last such column's, as in `Row.toObject`. */
function lastOfEachName(plan: UnresolvedPlan): UnresolvedPlan {
  return after(plan, (input) => {
    const { output } = input.plan;
    const kept = new Map(output.map((column) => [column.name, column]));
    return kept.size === output.length ? input : select(input, [...kept.values()].map(refNode));
  });
}

/**
 * Datasets under the names that SQL knows them by, from {@link SparkSession.withViews}. `Rows` holds the row type of
 * each.
 * @example
 * ```ts
 * const pets = spark.createDataset([{ kind: "cat", kilos: 4 }], z.object({ kind: z.string(), kilos: z.number() }));
 * const heaviest = await spark.withViews({ pets }).sql("SELECT max(kilos) AS kilos FROM pets").first();
 * heaviest satisfies { kilos: number | null };
 * ```
 */
export class TypedViews<in out Rows> {
  readonly #session: SparkSession;
  readonly #plans = new Map<string, UnresolvedPlan>();

  /** @internal */
  constructor(session: SparkSession, views: object) {
    if (typeof views !== "object" || views === null || views instanceof Dataset) {
      throw new SparkError("NOT_A_DATASET", "withViews() takes an object of Datasets, as in withViews({ staff }).");
    }
    this.#session = session;
    const keys = new Set<string>();
    for (const [name, view] of Object.entries(views)) {
      if (!(view instanceof Dataset)) {
        const found = view instanceof Promise ? "a promise" : typeof view;
        throw new SparkError("NOT_A_DATASET", `The view ${JSON.stringify(name)} must be a Dataset, but is ${found}.`);
      }
      if (keys.has(name.toLowerCase())) {
        const reason = `Two views are named ${JSON.stringify(name)}, since SQL ignores letter case. Rename one.`;
        throw new SparkError("TEMP_TABLE_OR_VIEW_ALREADY_EXISTS", reason);
      }
      keys.add(name.toLowerCase());
      this.#plans.set(name, view.query.plan);
    }
  }

  /**
   * A query's rows as plain objects, whose type the compiler reads from the text. An unknown column or view, or a
   * missing parameter, does not compile. What the types cannot follow is `unknown`.
   *
   * The query runs in ANSI mode whatever the session says, and `1.5` is a double.
   * @example
   * ```ts
   * const pets = spark.createDataset([{ kind: "cat", kilos: 4 }], z.object({ kind: z.string(), kilos: z.number() }));
   * const db = spark.withViews({ pets });
   * const heavy = db.sql("SELECT kind, count(*) AS n FROM pets WHERE kilos > :least GROUP BY kind", { least: 3 });
   * console.log(await heavy.collect()); // [ { kind: 'cat', n: 1 } ]
   * ```
   */
  sql<Text extends string, Given extends object | [] | undefined = undefined>(
    text: CheckedSql<Text, Rows>,
    ...parameters: SqlValues<Text, Given>
  ): Dataset<SqlRow<Text, Rows, Given>>;
  sql(text: unknown, ...[parameters]: unknown[]): unknown {
    const { engine } = this.#session;
    const values = sqlParameters(parameters as SqlArguments | undefined);
    const plan = engine.sql(text as string, values, { views: this.#plans, typed: true });
    return new Dataset(this.#session, queryOf(engine, lastOfEachName(plan), "object"));
  }
}
