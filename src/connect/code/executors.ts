import { createHash } from "node:crypto";
import { type Attribute, newAttribute } from "../../plan/expression.js";
import { toStructType } from "../../types/data-types.js";
import { SparkError } from "../../types/errors.js";
import { field, INT, LONG, type SqlType, STRING, structType } from "../../types/sql-type.js";
import { pythonType, wireFields } from "../arrow.js";
import type { Server } from "../server.js";
import { columnName } from "../translate/expression-sql.js";
import { namesOf, select } from "../translate/operators.js";
import * as R from "../translate/relations.js";
import { typeText } from "../translate/sql-text.js";
import { bridgeCommand } from "./bridge.js";
import { NeedsModule } from "./capture.js";
import { indexModules, type ModuleIndex } from "./modules.js";
import { libraryUrl, type Runtime, runtimeWith } from "./runtime.js";
import { packStage, type Stage } from "./stage.js";

const MAP_ARROW_ITER = 207;
/** A larger stage, as with a big broadcast, goes as a file that each executor fetches once. */
const INLINE_BYTES = 256 * 1024;
const WORKER_VERSION = /Python in worker has different version:? \(?(\d+)[., ]+(\d+)/;

/** A guess at first, and then what the last cluster had. */
let likelyPython = "3.12";
let lastObservation = 0;

export interface StageContext {
  /** The classes whose instances may be in the rows. */
  readonly classes: Set<object>;
  /** Gains the names of the metrics that bring accumulators' updates home. */
  readonly observations: Set<string>;
  readonly signal?: AbortSignal;
}

interface Ready {
  readonly node: string;
  readonly runtime: Runtime;
  readonly python: string;
}

/** A column on its way to or from Python, where it has its `pythonType`. */
function passed(name: string, column: Attribute, to: SqlType): string {
  const value = column.type.kind === "yearMonth" ? `CAST(CAST(${name} AS INTERVAL MONTH) AS ${typeText(to)})` : name;
  return `${value} AS ${columnName(column)}`;
}

/** Makes the relations that run JavaScript on a session's executors. */
export class Executors {
  readonly #modules = new Map<string, Promise<ModuleIndex>>();
  /** Packages that some function was found to need. */
  readonly #implied = new Set<string>();
  /** For each `node`, the version of the Python that was seen to start it. */
  readonly #pythons = new Map<string, string>();

  #noted: Map<string, Uint8Array> | undefined;

  constructor(private readonly server: Server) {}

  /** Adds to `files` each one that the work needs on the executors. */
  async notingFiles<T>(files: Map<string, Uint8Array> | undefined, work: () => Promise<T>): Promise<T> {
    this.#noted = files;
    return work().finally(() => (this.#noted = undefined));
  }

  /** The stage's output, from a relation that has these columns. */
  async run(
    input: R.Relation,
    columns: readonly Attribute[],
    stage: Stage,
    context: StageContext,
  ): Promise<R.Relation> {
    const { bytes, hasAccumulators } = await this.#packed(stage, context.classes);
    const ready = await this.ready(context.signal);
    const { output } = stage.plan;
    if (!hasAccumulators) return this.#mapped(input, columns, bytes, output, ready);
    const updates = newAttribute(field("updates", STRING));
    const [name, sql] = [`flintset_accumulators_${++lastObservation}`, columnName(updates)];
    context.observations.add(name);
    const mapped = await this.#mapped(input, columns, bytes, [...output, updates], ready);
    const metrics = [R.expression(`concat_ws(' ', collect_list(${sql})) AS updates`)];
    const observed = R.relation({ common: { planId: lastObservation }, observe: { input: mapped, name, metrics } });
    return select(R.filter(observed, `${sql} IS NULL`), namesOf(output));
  }

  /** Sends flintset to the executors, and tries it there on one row, so that what they lack is said before a long job. */
  async ready(signal?: AbortSignal): Promise<Ready> {
    const { server } = this;
    const node = server.conf.get("flintset.cluster.node") ?? "node";
    const runtime = await runtimeWith(this.#specifiers());
    await this.#upload(`archives/${runtime.name}`, runtime.archive);
    const known = this.#pythons.get(node);
    if (known !== undefined) return { node, runtime, python: known };
    const output = [newAttribute(field("id", LONG))];
    const stage: Stage = {
      input: [LONG],
      plan: { kind: "values", inputs: [], rows: [], output },
      settings: { ansi: true, caseSensitive: false, timeZone: "UTC" },
    };
    const { bytes } = packStage(stage, new Set(), new Map());
    const row = R.renamed(R.relation({ range: { start: 0, end: 1, step: 1, partitions: 1 } }), namesOf(output));
    const attempt = async (python: string): Promise<Ready> => {
      const ready = { node, runtime, python };
      await server.rows(await this.#mapped(row, output, bytes, output, ready), output, signal);
      this.#pythons.set(node, (likelyPython = python));
      return ready;
    };
    // The request must name the workers' version of Python, and only their refusal of another tells it.
    return attempt(likelyPython).catch((error: unknown) => {
      const found = error instanceof SparkError ? WORKER_VERSION.exec(error.message) : null;
      if (!found) throw error;
      return attempt(`${found[1]}.${found[2]}`);
    });
  }

  #upload(name: string, data: Uint8Array): Promise<void> {
    this.#noted?.set(name, data);
    return this.server.client.upload(name, data);
  }

  #specifiers(): string[] {
    const named = (this.server.conf.get("flintset.cluster.modules") ?? "").split(/[\s,]+/).filter(Boolean);
    return [...new Set([...named, ...this.#implied])];
  }

  async #packed(stage: Stage, classes: Set<object>): Promise<ReturnType<typeof packStage>> {
    const specifiers = this.#specifiers();
    try {
      return packStage(stage, classes, await this.#moduleIndex());
    } catch (error) {
      if (!(error instanceof NeedsModule) || specifiers.includes(error.specifier)) throw error;
      this.#implied.add(error.specifier);
      return this.#packed(stage, classes);
    }
  }

  /** A built-in module that the program has loaded since the last action must be in it too. */
  #moduleIndex(): Promise<ModuleIndex> {
    const specifiers = this.#specifiers();
    const key = [(process as { moduleLoadList?: string[] }).moduleLoadList?.length, ...specifiers].join();
    if (!this.#modules.has(key)) {
      this.#modules.clear();
      this.#modules.set(key, indexModules(libraryUrl(), specifiers));
    }
    return this.#modules.get(key)!;
  }

  async #mapped(
    input: R.Relation,
    columns: readonly Attribute[],
    bytes: Buffer,
    output: readonly Attribute[],
    ready: Ready,
  ): Promise<R.Relation> {
    const file =
      bytes.length > INLINE_BYTES ? `flintset-${createHash("sha256").update(bytes).digest("hex")}.stage` : undefined;
    if (file) await this.#upload(`files/${file}`, bytes);
    const fields = wireFields(output.map(({ type }) => pythonType(type)));
    const python = {
      output: { unparsed: { text: typeText(structType(fields)) } },
      evalType: MAP_ARROW_ITER,
      command: bridgeCommand(ready.node, ready.runtime.script, file ?? bytes, toStructType(fields).json()),
      version: ready.python,
    };
    const args = (columns.length > 0 ? namesOf(columns) : ["nothing"]).map(R.expression);
    const mapped = R.relation({
      mapPartitions: {
        input: select(
          input,
          columns.map((column) => passed(columnName(column), column, INT)),
        ),
        function: { name: "javascript", isDeterministic: true, args, python },
      },
    });
    return select(
      mapped,
      output.map((column, at) => passed(fields[at].name, column, column.type)),
    );
  }
}
