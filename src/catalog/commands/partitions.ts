// A partition is the rows that have its values. It has no record of its own, so an empty one does not exist.
import { rowsOf } from "../../batch/read.js";
import { attributeFor, distinct, filter, project } from "../../plan/analyzer/nodes.js";
import { columnRef, type Expr, newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { partitionFolder } from "../../sources/files/partitions.js";
import type { PartitionSpec } from "../../sql/statement.js";
import { SparkError } from "../../types/errors.js";
import { quoteName, STRING } from "../../types/sql-type.js";
import { resolveConstant, storeAs } from "../assignment.js";
import type { Engine } from "../engine.js";
import { bindContext, requireTable } from "../lookup.js";
import { type Name, nameText } from "../names.js";
import { report } from "../plans.js";
import { columnIndex, noRows, type Partitions, scanTable, type Table, writeTable } from "../tables.js";
import type { Handlers } from "./handlers.js";

/** The values that PARTITION (…) gives, by the index of their columns. */
export async function staticPartitions(
  engine: Engine,
  { name, record }: Table,
  spec: PartitionSpec,
): Promise<Partitions> {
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

/** For a command that deletes or rewrites a table's files. */
export function requireManaged(engine: Engine, name: Name, command: string, condition = "TABLE_OPERATION"): Table {
  const table = requireTable(engine, name, command);
  if (table.record.folder !== undefined) return table;
  const reason = `${command} is not supported on ${nameText(name)}, an external table whose data is not the warehouse's to change.`;
  throw new SparkError(`UNSUPPORTED_FEATURE.${condition}`, reason);
}

function isInside(engine: Engine, scan: Plan, partitions: Partitions): Expr {
  const context = bindContext(engine, true);
  return [...partitions]
    .map(([index, value]) => context.call("<=>", columnRef(scan.output[index]), value))
    .reduce((all, test) => context.call("and", all, test));
}

/** The names of the partitions that have these values, as in `year=2024/month=2`. */
async function partitionNames(engine: Engine, table: Table, values: Partitions): Promise<string[]> {
  const { partitionBy } = table.record;
  const context = bindContext(engine, true);
  const scan = await scanTable(engine, table);
  const texts = scan.output.slice(-partitionBy.length).map((column) => context.cast(columnRef(column), STRING));
  const rows = values.size > 0 ? filter(scan, isInside(engine, scan, values)) : scan;
  const names: string[] = [];
  for await (const batch of engine.run(
    distinct(
      project(
        rows,
        texts,
        texts.map((text) => attributeFor(text)),
      ),
    ),
  )) {
    for (const row of rowsOf(
      batch,
      texts.map(({ type }) => type),
    )) {
      names.push(row.map((value, at) => partitionFolder(partitionBy[at], value as string | null)).join("/"));
    }
  }
  return names.sort();
}

export const hasPartition = async (engine: Engine, table: Table, values: Partitions): Promise<boolean> =>
  (await partitionNames(engine, table, values)).length > 0;

/** The values of a PARTITION (…) in which every column that is named has one. With `isWhole`, all must be named. */
async function givenValues(engine: Engine, table: Table, spec: PartitionSpec, isWhole = false): Promise<Partitions> {
  const values = await staticPartitions(engine, table, spec);
  const needed = isWhole ? table.record.partitionBy : spec.map(({ column }) => column);
  if (values.size === needed.length) return values;
  throw new SparkError(
    "INVALID_PARTITION_VALUE",
    `PARTITION needs a value for each of ${needed.map(quoteName).join(", ")}.`,
  );
}

const notFound = ({ name }: Table): SparkError =>
  new SparkError("PARTITIONS_NOT_FOUND", `The table ${nameText(name)} has no such partition.`);

async function checkAbsent(engine: Engine, table: Table, values: Partitions): Promise<void> {
  const found = (await partitionNames(engine, table, values)).at(0);
  if (found !== undefined)
    throw new SparkError(
      "PARTITIONS_ALREADY_EXIST",
      `The table ${nameText(table.name)} already has the partition ${found}.`,
    );
}

export const partitionCommands = {
  async showPartitions({ name, partition }, engine) {
    const table = requireTable(engine, name, "SHOW PARTITIONS");
    if (table.record.partitionBy.length === 0) {
      const condition = "INVALID_PARTITION_OPERATION.PARTITION_SCHEMA_IS_EMPTY";
      throw new SparkError(condition, `The table ${nameText(name)} is not partitioned.`);
    }
    const names = await partitionNames(engine, table, await givenValues(engine, table, partition));
    return report(
      ["partition"],
      names.map((found) => [found]),
    );
  },

  async addPartitions({ name, partitions, ifNotExists }, engine) {
    const table = requireTable(engine, name, "ADD PARTITION");
    for (const spec of partitions) {
      const values = await givenValues(engine, table, spec, true);
      if (!ifNotExists) await checkAbsent(engine, table, values);
    }
  },

  async dropPartitions({ name, partitions, ifExists }, engine) {
    const table = requireManaged(engine, name, "DROP PARTITION");
    const dropped: Partitions[] = [];
    for (const spec of partitions) {
      const values = await givenValues(engine, table, spec);
      if (await hasPartition(engine, table, values)) dropped.push(values);
      else if (!ifExists) throw notFound(table);
    }
    if (dropped.length > 0) await writeTable(engine, table, noRows(table), dropped);
  },

  async renamePartition(command, engine) {
    const table = requireManaged(engine, command.name, "RENAME TO PARTITION");
    const from = await givenValues(engine, table, command.from, true);
    const to = await givenValues(engine, table, command.to, true);
    if (!(await hasPartition(engine, table, from))) throw notFound(table);
    await checkAbsent(engine, table, to);
    const scan = await scanTable(engine, table);
    const exprs = scan.output.map((old, index) => to.get(index) ?? columnRef(old));
    const output = scan.output.map((column) => newAttribute({ ...column, nullable: true }));
    await writeTable(engine, table, project(filter(scan, isInside(engine, scan, from)), exprs, output), [from]);
  },
} satisfies Handlers;
