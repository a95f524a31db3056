import { columnRef, type Expr, newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { UnresolvedExpr } from "../../plan/unresolved-expression.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import type { CommandOf, PartitionSpec } from "../../sql/statement.js";
import { SparkError } from "../../types/errors.js";
import { quoteName } from "../../types/sql-type.js";
import { assignColumns, defaultOf, resolveConstant, storeAs } from "../assignment.js";
import type { ActionOptions, Engine } from "../engine.js";
import { bindContext, requireTable } from "../lookup.js";
import { nameText } from "../names.js";
import { columnIndex, noRows, scanTable, type Table, writeTable } from "../tables.js";
import type { Handlers } from "./handlers.js";

type Partitions = ReadonlyMap<number, Expr>;

/** The values that PARTITION (…) gives, by the index of their columns. */
async function staticPartitions(engine: Engine, { name, record }: Table, spec: PartitionSpec): Promise<Partitions> {
  const values = new Map<number, Expr>();
  for (const { column, value } of spec) {
    const index = columnIndex(engine, record.columns, column, name);
    if (!record.partitionBy.includes(record.columns[index].name)) {
      throw new SparkError("NON_PARTITION_COLUMN", `${quoteName(column)} is no partition column of ${nameText(name)}.`);
    }
    const constant = value && (await resolveConstant(engine, value));
    if (value && !constant) throw new SparkError("INVALID_PARTITION_VALUE", `${quoteName(column)} needs a constant.`);
    if (constant) values.set(index, storeAs(engine, constant, record.columns[index]));
  }
  return values;
}

const isDefault = (expr: UnresolvedExpr): boolean =>
  expr.kind === "name" && expr.parts.length === 1 && expr.parts[0].toUpperCase() === "DEFAULT";

/** Puts each column's default in the place of the word DEFAULT in VALUES. */
async function withDefaults(
  engine: Engine,
  table: Table,
  query: UnresolvedPlan,
  targets: readonly string[],
): Promise<UnresolvedPlan> {
  if (query.kind !== "values" || !query.rows.some((row) => row.some(isDefault))) return query;
  const { columns } = table.record;
  const defaults: UnresolvedExpr[] = [];
  for (const target of targets) {
    defaults.push({
      kind: "resolved",
      expr: await defaultOf(engine, columns[columnIndex(engine, columns, target, table.name)]),
    });
  }
  return {
    ...query,
    rows: query.rows.map((row) => row.map((expr, at) => (isDefault(expr) ? (defaults[at] ?? expr) : expr))),
  };
}

/** The table's rows outside the partitions that have these values. */
async function rowsOutside(engine: Engine, table: Table, partitions: Partitions): Promise<Plan> {
  const context = bindContext(engine, true);
  const scan = await scanTable(engine, table);
  const inside = [...partitions]
    .map(([index, value]) => context.call("<=>", columnRef(scan.output[index]), value))
    .reduce((all, test) => context.call("and", all, test));
  return { kind: "filter", condition: context.call("not", inside), inputs: [scan], output: scan.output };
}

/** Overwriting static partitions writes the whole table again, with the rows of the others, so that it is one step. */
async function withKeptRows(engine: Engine, table: Table, rows: Plan, fixed: Partitions): Promise<Plan> {
  if (fixed.size === 0) return rows;
  return {
    kind: "union",
    inputs: [await rowsOutside(engine, table, fixed), rows],
    output: rows.output.map(newAttribute),
  };
}

function overwritesDynamically(engine: Engine, { record }: Table, fixed: Partitions): boolean {
  const mode = record.options.partitionoverwritemode ?? engine.conf.get("spark.sql.sources.partitionOverwriteMode")!;
  return mode.toLowerCase() === "dynamic" && fixed.size < record.partitionBy.length;
}

export async function insert(
  { name, overwrite, partition, columns, query }: CommandOf<"insert">,
  engine: Engine,
  action?: ActionOptions,
): Promise<void> {
  const table = requireTable(engine, name, "INSERT");
  const fixed = await staticPartitions(engine, table, partition);
  const open = table.record.columns.filter((_, index) => !fixed.has(index)).map((column) => column.name);
  const listed = columns === "byName" ? undefined : (columns ?? open);
  const given = await engine.analyze(listed ? await withDefaults(engine, table, query, listed) : query);
  const rows = await assignColumns(engine, table, given, listed ?? given.output.map((column) => column.name), fixed);
  if (!overwrite) await writeTable(engine, table, rows, "append", action);
  else if (overwritesDynamically(engine, table, fixed)) await writeTable(engine, table, rows, "partitions", action);
  else await writeTable(engine, table, await withKeptRows(engine, table, rows, fixed), "overwrite", action);
}

export const insertCommands = {
  insert,
  async multiInsert({ inserts }, engine) {
    for (const command of inserts) await engine.command(command);
  },
  async truncate({ name, partition }, engine) {
    const table = requireTable(engine, name, "TRUNCATE TABLE");
    if (table.record.folder === undefined) {
      const reason = `${nameText(name)} is an external table, whose data is not the warehouse's to delete.`;
      throw new SparkError("UNSUPPORTED_FEATURE.TRUNCATE_EXTERNAL_TABLE", reason);
    }
    const fixed = await staticPartitions(engine, table, partition);
    await writeTable(
      engine,
      table,
      fixed.size > 0 ? await rowsOutside(engine, table, fixed) : noRows(table),
      "overwrite",
    );
  },
} satisfies Handlers;
