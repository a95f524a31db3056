// From an analyzed plan to a Spark Connect relation, for one action.
import { batchOfRows } from "../../batch/build.js";
import type { Batch } from "../../batch/vector.js";
import { bindContextOf } from "../../executor/optimize.js";
import type { RunOptions } from "../../plan/backend.js";
import { type Attribute, columnRef, newAttribute } from "../../plan/expression.js";
import type { BindContext } from "../../plan/function-definition.js";
import { mergeProjections } from "../../plan/optimizer/rules/merge-projections.js";
import { narrowDecodedRows } from "../../plan/optimizer/rules/narrow-decoded-rows.js";
import { pruneColumns } from "../../plan/optimizer/rules/prune-columns.js";
import { pushDownFilters } from "../../plan/optimizer/rules/push-down-filters.js";
import { unnestSubqueries } from "../../plan/optimizer/rules/unnest-subqueries.js";
import type { Plan, Scan, Shared, SharedRows } from "../../plan/plan.js";
import type { PortableSplit, Split } from "../../plan/relation.js";
import { transformPlan } from "../../plan/walk.js";
import { CHECKED, type CheckedSpec, type RowCheck } from "../../sources/checked-relation.js";
import { readSplit } from "../../sources/index.js";
import { type ClusterSplit, ON_CLUSTER } from "../cluster-table.js";
import { clientClasses } from "../code/classes.js";
import type { Executors } from "../code/executors.js";
import { ObjectFormat } from "../code/objects.js";
import type { Server } from "../server.js";
import { columnName } from "./expression-sql.js";
import { projectOf } from "./hoist.js";
import { type Batches, localPartitions, localRows, type Upload } from "./local-rows.js";
import { namesOf, select, sparkOperator } from "./operators.js";
import * as R from "./relations.js";
import { Separation } from "./separate.js";
import { typeText } from "./sql-text.js";

/** A relation that the server has been asked to keep. Only the very same one finds those rows. */
export interface Persisted {
  readonly relation: R.Relation;
  readonly output: readonly Attribute[];
  readonly classes: ReadonlySet<object>;
  readonly server: Server;
}

export interface Cluster {
  readonly server: Server;
  readonly executors: Executors;
  readonly persisted: Map<SharedRows, Promise<Persisted>>;
  /** The rows of a `mapAsync` node, which runs on the client. */
  runAtHome(plan: Plan, options: RunOptions): AsyncIterable<Batch>;
}

/** JavaScript steps that later ones may still join, so that values pass between them as they are. */
interface OpenStage {
  readonly source: R.Relation;
  readonly columns: readonly Attribute[];
  readonly check?: RowCheck;
  readonly plan: Plan;
  /** Whether it groups rows, after which the embedded executor has partitions of its own. */
  readonly isGrouped?: boolean;
}

type Rows = R.Relation | OpenStage;

const isStage = (rows: Rows): rows is OpenStage => !(rows instanceof Uint8Array);
const leafOf = (output: readonly Attribute[]): Plan => ({ kind: "values", inputs: [], rows: [], output });
const isClusterSplit = (split: Split): boolean =>
  "format" in split &&
  (split.format === ON_CLUSTER || (split.format === CHECKED && isClusterSplit((split.spec as CheckedSpec).split)));

/** Spark cannot see into JavaScript, so these rules must run here. All other optimizing is left to it. */
export function prepared(plan: Plan, context: BindContext): Plan {
  const unnested = unnestSubqueries(pruneColumns(narrowDecodedRows(plan)), context);
  return mergeProjections(pruneColumns(pushDownFilters(unnested, context)));
}

export async function readsCluster({ relation, columns }: Scan): Promise<boolean> {
  return (await relation.splits({ columns, filters: [], threads: 1 })).some(isClusterSplit);
}

export class Translation {
  readonly classes = new Set<object>();
  readonly observations = new Set<string>();
  readonly objects = new ObjectFormat(clientClasses(this.classes));
  readonly #context: BindContext;
  readonly #separation: Separation;
  readonly #shared = new Map<SharedRows, Promise<Pick<Persisted, "relation" | "output">>>();

  /** @param isDry For `explain()`: the client's own rows are not read. */
  constructor(
    private readonly cluster: Cluster,
    private readonly options: RunOptions,
    private readonly isDry = false,
  ) {
    this.#context = bindContextOf(options.settings);
    this.#separation = new Separation(this.#context);
  }

  /** The relation has the plan's columns in order, named by their ids. */
  readonly relationOf = async (plan: Plan): Promise<R.Relation> =>
    select(
      await this.#closed(await this.#rowsOf(this.#separation.of(prepared(plan, this.#context)))),
      namesOf(plan.output),
    );

  /** With the columns' own names, for a view or a file. */
  readonly namedRelationOf = async (plan: Plan): Promise<R.Relation> => {
    const relation = await this.relationOf(plan);
    return plan.output.length === 0
      ? relation
      : R.renamed(
          relation,
          plan.output.map(({ name }) => name),
        );
  };

  async #rowsOf(plan: Plan): Promise<Rows> {
    // Each await empties the stack, so a plan may be of any depth.
    await Promise.resolve();
    if (plan.kind === "scan") return this.#scan(plan);
    if (plan.kind === "shared") return this.#sharedRows(plan);
    if (plan.kind === "values")
      return localRows(
        [
          batchOfRows(
            plan.rows,
            plan.output.map(({ type }) => type),
          ),
        ],
        plan.output,
        this.#upload(),
      );
    if (plan.kind === "mapAsync") return this.#local(() => this.cluster.runAtHome(plan, this.options), plan.output);
    if (plan.kind === "mapGroups" && plan.inputs.length > 1) return this.#cogroup(plan);
    if (plan.inputs.length !== 1) {
      const inputs: R.Relation[] = [];
      for (const input of plan.inputs) inputs.push(await this.#closed(await this.#rowsOf(input)));
      return sparkOperator(plan, inputs);
    }
    const [{ output: columns }] = plan.inputs;
    const below = await this.#rowsOf(plan.inputs[0]);
    const onlyPicks = plan.kind === "project" && plan.exprs.every(({ kind }) => kind === "column");
    if (!this.#separation.runsInNode(plan) && !(onlyPicks && isStage(below)))
      return sparkOperator(plan, [await this.#closed(below)]);
    const stage: OpenStage =
      isStage(below) && !(below.isGrouped && plan.kind === "mapPartitions")
        ? below
        : { source: await this.#closed(below), columns, plan: leafOf(columns) };
    const isGrouped = stage.isGrouped === true || ["aggregate", "mapGroups", "window"].includes(plan.kind);
    return { ...stage, plan: { ...plan, inputs: [stage.plan] }, isGrouped };
  }

  #closed(rows: Rows): R.Relation | Promise<R.Relation> {
    if (!isStage(rows)) return rows;
    const { source, columns, check, plan } = rows;
    const { ansi, caseSensitive, timeZone } = this.options.settings;
    const settings = { ansi, caseSensitive, timeZone, memoryLimit: this.options.settings.get("flintset.memory.limit") };
    const stage = { input: columns.map(({ type }) => type), check, plan, settings };
    return this.cluster.executors.run(source, columns, stage, {
      classes: this.classes,
      observations: this.observations,
      signal: this.options.signal,
    });
  }

  /** Each input reads the one `shared` node that has the rows of all sides. */
  async #cogroup(plan: Plan): Promise<Rows> {
    let shared = plan;
    while (shared.kind !== "shared") [shared] = shared.inputs;
    const columns = shared.plan.output;
    const source = await this.#closed(await this.#rowsOf(shared.plan));
    const overLeaf = transformPlan(plan, (node) =>
      node.kind === "shared" ? { ...node, plan: leafOf(columns) } : node,
    );
    return { source, columns, plan: overLeaf, isGrouped: true };
  }

  #upload(): Upload {
    return { client: this.cluster.server.client, objects: this.objects };
  }

  /** A dry run has a row of nulls, since Spark would optimize a plan over no rows away. */
  #local(read: () => Batches, output: readonly Attribute[]): Promise<R.Relation> {
    const nulls = (): Batch =>
      batchOfRows(
        [output.map(() => null)],
        output.map(({ type }) => type),
      );
    return localRows(this.isDry ? [nulls()] : read(), output, this.#upload());
  }

  async #scan({ relation, columns, output }: Scan): Promise<Rows> {
    const splits = await relation.splits({ columns, filters: [], threads: 1 });
    if (splits.some(isClusterSplit)) return this.#clusterRows(splits[0] as PortableSplit, output);
    const { signal = new AbortController().signal } = this.options;
    const readers = splits.map((split) => (): Batches => ("read" in split ? split.read(signal) : readSplit(split)));
    if (relation.fixedPartitions && !this.isDry) return localPartitions(readers, output, this.#upload());
    return this.#local(async function* () {
      for (const read of readers) for await (const batch of read()) yield (signal.throwIfAborted(), batch);
    }, output);
  }

  async #clusterRows({ format, spec }: PortableSplit, output: readonly Attribute[]): Promise<Rows> {
    if (format === CHECKED) {
      const { split, check } = spec as CheckedSpec;
      const { fields, columns: positions } = split.spec as ClusterSplit;
      const columns = positions.map((position) => newAttribute(fields[position]));
      return {
        source: await this.#closed(await this.#clusterRows(split, columns)),
        columns,
        check,
        plan: leafOf(output),
      };
    }
    const { make, fields, columns } = spec as ClusterSplit;
    const whole = await make(this.namedRelationOf);
    const valueOf = (position: number): string =>
      fields[position].isCast ? `CAST(f${position} AS ${typeText(fields[position].type)})` : `f${position}`;
    const numbered =
      fields.length === 0
        ? whole
        : R.renamed(
            whole,
            fields.map((_, position) => `f${position}`),
          );
    return select(
      numbered,
      columns.map((position, at) => `${valueOf(position)} AS ${columnName(output[at])}`),
    );
  }

  async #sharedRows(node: Shared): Promise<R.Relation> {
    const { rows, plan } = node;
    if (!this.#shared.has(rows)) {
      const translated = async (): Promise<Pick<Persisted, "relation" | "output">> =>
        rows.lifetime === "session" && !this.isDry
          ? this.#persisted(node)
          : { relation: await this.relationOf(plan), output: plan.output };
      this.#shared.set(rows, translated());
    }
    const { relation, output } = await this.#shared.get(rows)!;
    const picked = projectOf(
      plan,
      node.columns.map((position) => columnRef(output[position])),
      node.output,
    );
    return sparkOperator(picked, [relation]);
  }

  async #persisted({ rows, plan }: Shared): Promise<Persisted> {
    const { persisted, server } = this.cluster;
    const persist = async (): Promise<Persisted> => {
      const relation = await this.relationOf(plan);
      await server.analyze({ persist: { relation } }, this.options.signal);
      return { relation, output: plan.output, classes: new Set(this.classes), server };
    };
    if (!persisted.has(rows)) {
      persisted.set(rows, persist());
      persisted.get(rows)!.catch(() => persisted.delete(rows));
    }
    const kept = await persisted.get(rows)!;
    for (const prototype of kept.classes) this.classes.add(prototype);
    return kept;
  }
}
