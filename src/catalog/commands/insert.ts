import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import type { CommandOf } from "../../sql/statement.js";
import { assignColumns, defaultOf } from "../assignment.js";
import { matchedByName } from "../by-name.js";
import type { ActionOptions, Engine } from "../engine.js";
import { requireTable } from "../lookup.js";
import type { Name } from "../names.js";
import {
  columnIndex,
  noRows,
  type Partitions,
  sourceAsTable,
  type Table,
  type WriteMode,
  writeTable,
} from "../tables.js";
import { cacheKeyOf, findTemporary } from "../views.js";
import type { Handlers } from "./handlers.js";
import { hasPartition, requireManaged, staticPartitions } from "./partitions.js";

const isDefault = (expr: UnresolvedExpr): boolean =>
  expr.kind === "name" && expr.parts.length === 1 && expr.parts[0].toUpperCase() === "DEFAULT";

/** Puts each column's default in the place of the word DEFAULT, in VALUES or a select list. */
async function withDefaults(
  engine: Engine,
  table: Table,
  query: UnresolvedPlan,
  targets: readonly string[],
): Promise<UnresolvedPlan> {
  const rows = query.kind === "values" ? query.rows : query.kind === "select" ? [query.items] : [];
  if (!rows.some((row) => row.some(isDefault))) return query;
  if (query.kind === "select") {
    // A column of that name comes first, and a star leaves the positions unknown.
    const names = (await engine.analyze(query.inputs[0])).output.map(({ name }) => name.toUpperCase());
    if (names.includes("DEFAULT") || query.items.some(({ kind }) => kind === "star")) return query;
  }
  const { columns } = table.record;
  const defaults: UnresolvedExpr[] = [];
  for (const target of targets) {
    defaults.push({
      kind: "resolved",
      expr: await defaultOf(engine, columns[columnIndex(engine, columns, target, table.name)]),
    });
  }
  const filled = rows.map((row) => row.map((expr, at) => (isDefault(expr) ? (defaults[at] ?? expr) : expr)));
  return query.kind === "values"
    ? { ...query, rows: filled }
    : query.kind === "select"
      ? { ...query, items: filled[0] }
      : query;
}

async function targetOf(engine: Engine, name: Name): Promise<Table> {
  const view = findTemporary(engine, name);
  const source = view?.plan.kind === "read" ? await sourceAsTable(engine, view.name, view.plan.source) : undefined;
  const table = source ?? requireTable(engine, name, "INSERT");
  const { record } = table;
  // Overwriting keeps the definition of a table in a database server, as it does that of any other.
  return { ...table, record: { ...record, options: { truncate: "true", ...record.options } } };
}

const overwriting = (fixed: Partitions): WriteMode => (fixed.size > 0 ? [fixed] : "overwrite");

function overwritesDynamically(engine: Engine, { record }: Table, fixed: Partitions): boolean {
  const mode = record.options.partitionoverwritemode ?? engine.conf.get("spark.sql.sources.partitionOverwriteMode")!;
  return mode.toLowerCase() === "dynamic" && fixed.size < record.partitionBy.length;
}

export async function insert(
  { name, overwrite, partition, ifNotExists, columns, query }: CommandOf<"insert">,
  engine: Engine,
  action?: ActionOptions,
): Promise<void> {
  const table = await targetOf(engine, name);
  const fixed = await staticPartitions(engine, table, partition);
  if (ifNotExists && (await hasPartition(engine, table, fixed))) return;
  const open = table.record.columns.filter((_, index) => !fixed.has(index)).map((column) => column.name);
  const listed = columns === "byName" ? undefined : (columns ?? open);
  const given = await engine.analyze(listed ? await withDefaults(engine, table, query, listed) : query);
  const named = listed ? given : matchedByName(engine, table, given);
  const rows = await assignColumns(engine, table, named, listed ?? given.output.map((column) => column.name), fixed);
  if (!overwrite) await writeTable(engine, table, rows, "append", action);
  else if (overwritesDynamically(engine, table, fixed)) await writeTable(engine, table, rows, "partitions", action);
  else await writeTable(engine, table, rows, overwriting(fixed), action);
  const view = findTemporary(engine, name);
  if (view) engine.shared.cache.refresh(cacheKeyOf(view));
}

export const insertCommands = {
  insert,
  async multiInsert({ inserts }, engine) {
    for (const command of inserts) await engine.command(command);
  },
  async truncate({ name, partition }, engine) {
    const table = requireManaged(engine, name, "TRUNCATE TABLE", "TRUNCATE_EXTERNAL_TABLE");
    const fixed = await staticPartitions(engine, table, partition);
    await writeTable(engine, table, noRows(table), overwriting(fixed));
  },
} satisfies Handlers;
