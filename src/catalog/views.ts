import { type Attribute, columnRef } from "../plan/expression.js";
import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { SparkError } from "../types/errors.js";
import { quoteName, sameType } from "../types/sql-type.js";
import type { Engine } from "./engine.js";
import { GLOBAL_DATABASE, type Name, nameKey } from "./names.js";
import { afterResolving, tablePlan } from "./plans.js";
import type { ViewColumn, ViewRecord } from "./records.js";

/** The most views that may be defined one upon another. */
const MAX_VIEW_DEPTH = 100;

export interface TemporaryView {
  readonly name: string;
  readonly plan: UnresolvedPlan;
  /** For a view made in SQL, whose plan is its parse: the names in it are looked up at each use. */
  readonly definition?: ViewRecord;
}

/** Never changed, only replaced, so that holding one keeps the views as they were. */
export type ViewMap = ReadonlyMap<string, TemporaryView>;

/** What names in SQL text mean. */
export interface Scope {
  readonly views: ViewMap;
  readonly globalViews: ViewMap;
  readonly database: string;
  /** Sees each temporary view that is read. */
  readonly onView?: (view: TemporaryView) => void;
  readonly depth?: number;
}

export function findTemporary(engine: Engine, name: Name, scope: Scope = engine.scope()): TemporaryView | undefined {
  const key = nameKey(name[name.length - 1], engine.conf.settings());
  if (name.length === 1) return scope.views.get(key);
  return name.length === 2 && name[0].toLowerCase() === GLOBAL_DATABASE ? scope.globalViews.get(key) : undefined;
}

/** Adds or replaces a temporary view, or drops it. Gives whether there was one. */
export function setTemporary(engine: Engine, name: string, global: boolean, view: TemporaryView | undefined): boolean {
  const owner = global ? engine.shared : engine;
  const views = new Map(owner.views);
  const key = nameKey(name, engine.conf.settings());
  const old = views.get(key);
  if (view) views.set(key, view);
  else views.delete(key);
  owner.views = views;
  if (!old) return false;
  // A Dataset's cache is the Dataset's to drop: a new view may well be built on it.
  if (old.definition || !view) engine.shared.cache.remove(cacheKeyOf(old));
  for (const other of [...engine.views.values(), ...engine.shared.views.values()]) {
    if (other.definition) engine.shared.cache.refresh(other);
  }
  return true;
}

export function checkNoTemporary(engine: Engine, name: string, global: boolean): void {
  if (!findTemporary(engine, global ? [GLOBAL_DATABASE, name] : [name])) return;
  const reason = `The temporary view ${quoteName(name)} already exists. Drop it, replace it, or choose another name.`;
  throw new SparkError("TEMP_TABLE_OR_VIEW_ALREADY_EXISTS", reason);
}

export const cacheKeyOf = (view: TemporaryView): object => (view.definition ? view : view.plan);

/** Parsed SQL, with its names bound to a scope. The scope is asked for only when the plan is analyzed. */
export function bindSql(engine: Engine, parsed: UnresolvedPlan, scopeOf: () => Scope, typed?: boolean): UnresolvedPlan {
  const views = (name: Name): UnresolvedPlan | undefined => {
    const scope = scopeOf();
    const view = findTemporary(engine, name, scope);
    if (view) return readTemporary(engine, view, scope);
    return name.length === 1 && scope.database !== engine.database ? tablePlan([scope.database, name[0]]) : undefined;
  };
  return { kind: "sql", views, typed, inputs: [parsed] };
}

export function readTemporary(engine: Engine, view: TemporaryView, scope: Scope): UnresolvedPlan {
  scope.onView?.(view);
  if (!view.definition) return view.plan;
  const depth = (scope.depth ?? 0) + 1;
  if (depth > MAX_VIEW_DEPTH) throw tooDeep(view.name);
  return engine.shared.cache.through(
    view,
    expandView(engine, view.name, view.plan, view.definition, { ...scope, depth }),
  );
}

export function tooDeep(name: string): SparkError {
  const reason = `The view ${name} reads itself, or stands on more than ${MAX_VIEW_DEPTH} levels of views.`;
  return new SparkError("VIEW_EXCEED_MAX_NESTED_DEPTH", reason);
}

function findSource(column: ViewColumn, position: number, output: readonly Attribute[]): Attribute | undefined {
  const isSource = ({ name }: Attribute): boolean => name.toLowerCase() === column.source.toLowerCase();
  const inPlace = output.at(position);
  // A name that was made from an expression can change with the settings.
  const isGenerated = /\W/.test(column.source);
  if (inPlace && isSource(inPlace)) return inPlace;
  return output.find(isSource) ?? (isGenerated ? inPlace : undefined);
}

/** A view's query, made to give the columns that it had when the view was made. */
export function expandView(
  engine: Engine,
  name: string,
  parsed: UnresolvedPlan,
  { columns, database, evolves }: ViewRecord,
  scope: Scope,
): UnresolvedPlan {
  const query = bindSql(engine, parsed, () => ({ ...scope, database }));
  if (evolves) return query;
  return afterResolving(query, (input) => {
    const items = columns.map((column, position): UnresolvedExpr => {
      const source = findSource(column, position, input.plan.output);
      if (!source) {
        const reason = `The query of the view ${name} no longer has a column ${quoteName(column.source)}. Create the view again.`;
        throw new SparkError("INCOMPATIBLE_VIEW_SCHEMA_CHANGE", reason);
      }
      const read: UnresolvedExpr = { kind: "resolved", expr: columnRef(source) };
      const cast: UnresolvedExpr = { kind: "cast", value: read, to: column.type, orNull: false, typed: true };
      return { kind: "alias", value: sameType(source.type, column.type) ? read : cast, names: [column.name] };
    });
    return { kind: "select", items, inputs: [input] };
  });
}
