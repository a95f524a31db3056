import { rowsOf } from "../batch/read.js";
import { resolved } from "../catalog/plans.js";
import type { Plan } from "../plan/plan.js";
import { errorAt } from "../plan/position.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import type { SqlParameters } from "../sql/index.js";
import { toStructType } from "../types/data-types.js";
import { SparkError } from "../types/errors.js";
import type { SqlType } from "../types/sql-type.js";
import type { Value } from "../types/value.js";
import type { ClusterBackend } from "./backend.js";
import type { BoundQuery } from "./bound-query.js";
import { offsetOf } from "./client/errors.js";
import type { Message } from "./client/protocol.js";
import { clusterTable, type RelationMaker, scanOf } from "./cluster-table.js";
import type { ClusterEngine } from "./engine.js";
import type { ServerField } from "./server-types.js";
import * as R from "./translate/relations.js";
import { literalSql, nameSql } from "./translate/sql-text.js";

/** Gives an error of the server's its line and column in the user's text, which `skipped` code points came before. */
export function placed(error: unknown, sql: string, skipped = 0): unknown {
  const start = error instanceof SparkError ? offsetOf(error) : undefined;
  if (start === undefined || start < skipped) return error;
  return errorAt(error as SparkError, { sql, offset: [...sql].slice(0, start - skipped).join("").length });
}

/** A parameter must be a literal, and SQL has none for NaN or infinity. */
const parameterOf = (value: Value, type: SqlType): Message =>
  type.kind === "double" && value !== null ? { literal: { double: value } } : R.expression(literalSql(value, type));

/** The query's Dataset views are common tables around it, so that they hide the server's views and change none. */
const prefixOf = ({ views }: BoundQuery, names: readonly string[]): string =>
  views.length === 0
    ? ""
    : `WITH ${views.map(({ name }, at) => `${nameSql(name)} AS (SELECT * FROM ${names[at]})`).join(", ")} (`;

function relationOf(query: BoundQuery, inputs: readonly R.Relation[], values: R.SqlValues | undefined): R.Relation {
  const { text } = query.sql;
  return R.sqlOver(inputs, (names) => (inputs.length === 0 ? text : `${prefixOf(query, names)}${text}\n)`), values);
}

/** Makes leaves of a plan from SQL text and tables that the server resolves. */
export class Queries {
  readonly #schemas = new WeakMap<BoundQuery, { readonly epoch: number; readonly fields: readonly ServerField[] }>();

  constructor(
    private readonly engine: ClusterEngine,
    private readonly backend: ClusterBackend,
  ) {}

  plan(query: BoundQuery): UnresolvedPlan {
    return {
      kind: "deferred",
      inputs: query.views.map(({ plan }) => plan),
      build: async (views) =>
        resolved(
          await this.#scan(
            query,
            views.map(({ plan }) => plan),
          ),
        ),
    };
  }

  async table(name: readonly string[]): Promise<Plan> {
    return this.scanOf(R.sql(`SELECT * FROM ${name.map(nameSql).join(".")}`), name.join("."));
  }

  async scanOf(relation: R.Relation, description: string): Promise<Plan> {
    return scanOf(clusterTable(description, await this.backend.server.schemaOf(relation), () => relation));
  }

  /** Before a view on the server changes: each query that reads it gets a view of its own, which Spark resolves now. */
  async pinReadersOf(key: string): Promise<void> {
    for (const query of this.engine.queries.reading(key)) {
      const view = R.uniqueName();
      try {
        const views = await Promise.all(query.views.map(({ plan }) => this.engine.analyze(plan)));
        const make = this.#maker(query, views, await this.valuesOf(query.sql.parameters));
        const options = { settings: this.engine.conf.settings() };
        await this.backend.command(
          async (translate) => ({ createView: { input: await make(translate), name: view } }),
          options,
        );
        query.pinned = { view };
      } catch (error) {
        query.pinned = { error };
      }
    }
  }

  async valuesOf(parameters: SqlParameters | undefined): Promise<R.SqlValues | undefined> {
    const items = [...(parameters?.values() ?? [])];
    if (!parameters || items.length === 0) return undefined;
    const plan = await this.engine.analyze({
      kind: "select",
      items,
      inputs: [{ kind: "values", rows: [[]], inputs: [] }],
    });
    const types = plan.output.map(({ type }) => type);
    let values: Message[] = [];
    for await (const batch of this.backend.computeHere(plan, { settings: this.engine.conf.settings() }))
      values = rowsOf(batch, types)[0].map((value, at) => parameterOf(value, types[at]));
    return "get" in parameters ? new Map([...parameters.keys()].map((name, at) => [name, values[at]])) : values;
  }

  #maker(query: BoundQuery, views: readonly Plan[], values: R.SqlValues | undefined): RelationMaker {
    return async (translate) => {
      const { pinned } = query;
      if (pinned && "error" in pinned) throw pinned.error;
      if (pinned) return R.sql(`SELECT * FROM ${pinned.view}`);
      const inputs: R.Relation[] = [];
      for (const view of views) inputs.push(await translate(view));
      return relationOf(query, inputs, values);
    };
  }

  async #scan(query: BoundQuery, views: readonly Plan[]): Promise<Plan> {
    const { server } = this.backend;
    const make = this.#maker(query, views, await this.valuesOf(query.sql.parameters));
    // Another session's global view may hold JavaScript, and each session has files of its own.
    if (/global_temp/i.test(query.sql.text))
      for (const [name, data] of this.engine.globalFiles) await server.client.upload(name, data);
    await server.sendSettings();
    if (this.#schemas.get(query)?.epoch !== server.epoch)
      this.#schemas.set(query, { epoch: server.epoch, fields: await this.#schemaOf(query, make) });
    return scanOf(clusterTable("a SQL query", this.#schemas.get(query)!.fields, make));
  }

  /** Empty tables stand in for the views, so that nothing is uploaded or read to learn the columns. */
  async #schemaOf(query: BoundQuery, make: RelationMaker): Promise<ServerField[]> {
    const { server } = this.backend;
    const { text } = query.sql;
    const empty = ({ output }: Plan): Promise<R.Relation> =>
      Promise.resolve(R.relation({ local: { schema: toStructType(output).json() } }));
    try {
      return await server.schemaOf(await make(empty));
    } catch (error) {
      const isSyntax = error instanceof SparkError && error.condition.startsWith("PARSE_");
      if (!isSyntax || query.views.length === 0)
        throw placed(error, text, [...prefixOf(query, query.views.map(R.uniqueName))].length);
      // The text alone gives a message that does not speak of what was put around it.
      throw await server.schemaOf(R.sql(text)).then(
        () => error,
        (own: unknown) => placed(own, text),
      );
    }
  }
}
