// What a name means, for the analyzer and for commands.
import { evaluateConstant } from "../executor/evaluate.js";
import { createBindContext } from "../functions/bind-context.js";
import { explicitCast } from "../functions/operators/cast.js";
import { findSqlFunction, sqlFunctionNames } from "../functions/registry.js";
import type { AnalyzerContext, FoundTable } from "../plan/analyzer/context.js";
import type { BindContext } from "../plan/function-definition.js";
import type { UnresolvedPlan } from "../plan/unresolved-plan.js";
import { formatName, openSource } from "../sources/index.js";
import { parseStatement } from "../sql/index.js";
import { SparkError } from "../types/errors.js";
import type { Engine } from "./engine.js";
import {
  CATALOG,
  checkStorable,
  databaseName,
  databaseNotFound,
  GLOBAL_DATABASE,
  type Name,
  nameText,
  qualify,
  type TableName,
  tableNotFound,
} from "./names.js";
import { resolved } from "./plans.js";
import type { DatabaseRecord, TableRecord, ViewRecord } from "./records.js";
import { scanTable, type Table } from "./tables.js";
import { expandView, findTemporary, readTemporary, type TemporaryView, tooDeep } from "./views.js";

/** Only views that read each other in a circle, which two processes can bring about, are read this often. */
const MAX_VIEW_READS = 10_000;

export interface Stored {
  readonly name: TableName;
  readonly record: TableRecord | ViewRecord;
}

function findStored(engine: Engine, written: Name): Stored | undefined {
  const name = qualify(written, engine.database);
  const record = name && engine.warehouse().table(name);
  return name && record && { name, record };
}

/** A temporary view hides a table of the same name. */
export function findAny(engine: Engine, name: Name): TemporaryView | Stored | undefined {
  return findTemporary(engine, name) ?? findStored(engine, name);
}

export function requireAny(engine: Engine, name: Name): TemporaryView | Stored {
  const found = findAny(engine, name);
  if (!found) throw tableNotFound(name);
  return found;
}

/** For a command that needs a table, and not a view. */
export function requireTable(engine: Engine, name: Name, command: string): Table {
  const found = requireAny(engine, name);
  if ("record" in found && found.record.kind === "table") return { name: found.name, record: found.record };
  const reason = `${command} needs a table, and ${nameText(name)} is a view.`;
  throw new SparkError("EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE", reason);
}

export function requireDatabase(engine: Engine, written: Name): { name: string; record: DatabaseRecord } {
  const name = databaseName(written);
  const record = engine.warehouse().database(name);
  if (!record) throw databaseNotFound(name);
  return { name, record };
}

const tooManyParts = (written: Name): SparkError =>
  new SparkError("REQUIRES_SINGLE_PART_NAMESPACE", `${nameText(written)} has more parts than database.table.`);

/** The place for a table or a view that is to be made. */
export function placeFor(engine: Engine, written: Name): TableName {
  const name = qualify(written, engine.database);
  if (!name) throw tooManyParts(written);
  checkStorable(name.table);
  requireDatabase(engine, [name.database]);
  return name;
}

function readStoredView(engine: Engine, name: TableName, record: ViewRecord): UnresolvedPlan {
  const statement = parseStatement(record.text);
  if (statement.kind !== "query")
    throw new SparkError("INVALID_VIEW_TEXT", `The view ${nameText(name)} holds no query.`);
  const scope = { views: new Map(), globalViews: new Map(), database: record.database };
  return expandView(engine, nameText(name), statement.plan, record, scope);
}

/** ``format.`path` ``. */
function findFiles(name: Name): FoundTable | undefined {
  if (name.length !== 2) return undefined;
  try {
    const source = { format: formatName(name[0]), paths: [name[1]], options: {} };
    return { plan: { kind: "read", source, inputs: [] }, qualifier: name };
  } catch {
    return undefined;
  }
}

export function bindContext(engine: Engine, ansi: boolean, now = Date.now() * 1000): BindContext {
  const settings = { ...engine.conf.settings(), ansi };
  return createBindContext({ settings, now, currentDatabase: engine.database, evaluate: evaluateConstant });
}

/** For one analysis. `onStored` sees each table and stored view that is read. */
export function analyzerContext(engine: Engine, onStored?: (name: TableName) => void): AnalyzerContext {
  const settings = engine.conf.settings();
  const { cache } = engine.shared;
  const binding = bindContext(engine, settings.ansi);
  let viewReads = 0;

  async function findTable(written: Name, skipTemporary: boolean): Promise<FoundTable | undefined> {
    const view = skipTemporary ? undefined : findTemporary(engine, written);
    if (view) {
      const qualifier = written.length > 1 ? [GLOBAL_DATABASE, view.name] : [view.name];
      return { plan: readTemporary(engine, view, engine.scope()), qualifier };
    }
    const stored = findStored(engine, written);
    if (!stored && !qualify(written, engine.database)) throw tooManyParts(written);
    if (!stored) return engine.warehouse().database(written[0].toLowerCase()) ? undefined : findFiles(written);
    const { name, record } = stored;
    onStored?.(name);
    if (record.kind === "view" && ++viewReads > MAX_VIEW_READS) throw tooDeep(nameText(name));
    const plan =
      record.kind === "view"
        ? readStoredView(engine, name, record)
        : resolved(await scanTable(engine, { name, record }));
    const charLengths =
      record.kind === "table"
        ? record.columns.map(({ type }) =>
            type.kind === "string" && type.bound?.padded ? type.bound.length : undefined,
          )
        : undefined;
    return { plan: cache.through(nameText(name), plan), qualifier: [CATALOG, name.database, name.table], charLengths };
  }

  return {
    binding,
    ansiBinding: settings.ansi ? binding : bindContext(engine, true, binding.now),
    findFunction: (name) => engine.functions.get(name) ?? findSqlFunction(name),
    findBuiltin: findSqlFunction,
    functionNames: () => [...engine.functions.keys(), ...sqlFunctionNames()],
    findTable: (name, { skipTemporary }) => findTable(name, skipTemporary),
    tableNames: () => [
      ...[...engine.views.values()].map(({ name }) => name),
      ...engine.warehouse().tables(engine.database),
    ],
    openSource: (request) => openSource(request, settings),
    explicitCast,
    substitute: (node) => (cache.has(node) ? (plan) => cache.read(node, plan) : undefined),
  };
}
