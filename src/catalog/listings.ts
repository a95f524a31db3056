// What SHOW, DESCRIBE and `spark.catalog` tell about the catalog.
import { sqlFunctionNames } from "../functions/registry.js";
import type { ColumnDefinition } from "../sql/statement.js";
import type { Engine } from "./engine.js";
import { requireAny, requireDatabase, type Stored } from "./lookup.js";
import { databaseName, GLOBAL_DATABASE, matchesPattern, type Name } from "./names.js";
import { tablePlan } from "./plans.js";
import type { TemporaryView } from "./views.js";

export interface TableSummary {
  readonly name: string;
  /** Null for a temporary view of the session. */
  readonly database: string | null;
  readonly description: string | null;
  readonly tableType: "MANAGED" | "EXTERNAL" | "VIEW" | "TEMPORARY";
  readonly isTemporary: boolean;
}

export function summarize(found: TemporaryView | Stored, global = false): TableSummary {
  if (!("record" in found)) {
    const [database, description] = [global ? GLOBAL_DATABASE : null, found.definition?.comment ?? null];
    return { name: found.name, database, description, tableType: "TEMPORARY", isTemporary: true };
  }
  const { name, record } = found;
  const tableType = record.kind === "view" ? "VIEW" : record.folder === undefined ? "EXTERNAL" : "MANAGED";
  return {
    name: name.table,
    database: name.database,
    description: record.comment ?? null,
    tableType,
    isTemporary: false,
  };
}

/** A database's tables and views, and then the session's temporary views. */
export function listTables(engine: Engine, written: Name = [engine.database], pattern?: string): TableSummary[] {
  const temporary = (views: Engine["views"], global: boolean): TableSummary[] =>
    [...views.keys()].sort().map((key) => summarize(views.get(key)!, global));
  const stored = (database: string): TableSummary[] =>
    engine
      .warehouse()
      .tables(database)
      .flatMap((table) => {
        const record = engine.warehouse().table({ database, table });
        return record ? [summarize({ name: { database, table }, record })] : [];
      });
  const isGlobal = databaseName(written) === GLOBAL_DATABASE;
  const own = isGlobal ? temporary(engine.shared.views, true) : stored(requireDatabase(engine, written).name);
  return [...own, ...temporary(engine.views, false)].filter(({ name }) => matchesPattern(name, pattern));
}

/** A table's columns as they were declared, or a view's as they are now. */
export async function listColumns(
  engine: Engine,
  name: Name,
): Promise<(ColumnDefinition & { isPartition: boolean })[]> {
  const found = requireAny(engine, name);
  const table = "record" in found && found.record.kind === "table" ? found.record : undefined;
  const columns = table?.columns ?? (await engine.analyze(tablePlan(name))).output;
  const declared = "record" in found ? found.record.columns : [];
  return columns.map((column) => ({
    comment: declared.find(({ name }) => name === column.name)?.comment,
    ...column,
    isPartition: table?.partitionBy.includes(column.name) ?? false,
  }));
}

export function listFunctions(engine: Engine, origin: "ALL" | "USER" | "SYSTEM", pattern?: string): string[] {
  const system = sqlFunctionNames();
  const names = new Set([
    ...(origin === "SYSTEM" ? [] : engine.functions.keys()),
    ...(origin === "USER" ? [] : system),
  ]);
  return [...names].filter((name) => matchesPattern(name, pattern)).sort();
}
