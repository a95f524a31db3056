import { later } from "../catalog/plans.js";
import type { TemporaryView } from "../catalog/views.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { parseStatement } from "../sql/index.js";
import { unsupported } from "../types/errors.js";
import type { ClusterEngine } from "./engine.js";
import type { SqlText } from "./statements.js";

/** A query's text, with what its names meant when it was given. */
export class BoundQuery {
  /** The Datasets' views that it reads. */
  views: readonly TemporaryView[] = [];
  /** The keys of the other names, which the server looks up. */
  serverNames: readonly string[] = [];
  /** Spark cannot call JavaScript by name, so a query that does is parsed and analyzed on the client. */
  clientPlan: UnresolvedPlan | undefined;
  /** A view that stands for the query since one that it reads has changed, or what was wrong with it then. */
  pinned: { readonly view: string } | { readonly error: unknown } | undefined;

  constructor(readonly sql: SqlText) {}

  bind(engine: ClusterEngine): void {
    const { sql } = this;
    if (sql.calls((name) => engine.functions.has(name))) return void (this.clientPlan = parsedHere(engine, sql));
    const keys = [...new Set(sql.tables().map((name) => engine.keyOf(name)))];
    this.views = keys.flatMap((key) => engine.views.get(key) ?? []);
    this.serverNames = keys.filter((key) => !engine.views.has(key));
    if (this.serverNames.length > 0) engine.queries.add(this);
  }
}

function parsedHere(engine: ClusterEngine, { text, parameters }: SqlText): UnresolvedPlan {
  try {
    const statement = parseStatement(text, parameters);
    if (statement.kind !== "query") throw unsupported("On a cluster, a JavaScript function in this statement");
    return engine.bind(statement.plan);
  } catch (error) {
    return later(() => Promise.reject(error));
  }
}

/** The queries that some Dataset still holds. */
export class LiveQueries {
  readonly #all = new Set<WeakRef<BoundQuery>>();
  readonly #collected = new FinalizationRegistry<WeakRef<BoundQuery>>((reference) => this.#all.delete(reference));

  add(query: BoundQuery): void {
    const reference = new WeakRef(query);
    this.#all.add(reference);
    this.#collected.register(query, reference);
  }

  /** Those that still look the name up on the server. */
  reading(key: string): BoundQuery[] {
    return [...this.#all]
      .flatMap((reference) => reference.deref() ?? [])
      .filter(({ pinned, serverNames }) => !pinned && serverNames.includes(key));
  }
}
