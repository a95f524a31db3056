import type { ColumnChange, ColumnDefinition } from "../../sql/statement.js";
import { SparkError, unsupported } from "../../types/errors.js";
import { quoteName, typeSql } from "../../types/sql-type.js";
import { assignColumns } from "../assignment.js";
import type { Engine } from "../engine.js";
import { requireAny, requireDatabase, requireTable } from "../lookup.js";
import { nameText } from "../names.js";
import type { TableRecord } from "../records.js";
import { checkColumns, columnIndex, scanTable, type Table, writeTable } from "../tables.js";
import type { Handlers } from "./handlers.js";
import { requireManaged } from "./partitions.js";

function store(engine: Engine, { name, record }: Table): void {
  engine.warehouse().put(name, record, true);
  engine.shared.cache.tableChanged(nameText(name));
}

/** The old rows must show the new columns' defaults, so they are written again, to a folder that then takes over. */
async function rewrite(engine: Engine, old: Table, record: TableRecord): Promise<void> {
  await engine.warehouse().withNewFolder(old.name, async (folder) => {
    const table = { name: old.name, record: { ...record, folder } };
    const targets = old.record.columns.map(({ name }) => name);
    await writeTable(
      engine,
      table,
      await assignColumns(engine, table, await scanTable(engine, old), targets),
      "overwrite",
    );
    store(engine, table);
  });
}

function changed(column: ColumnDefinition, change: ColumnChange): ColumnDefinition {
  if (!change.type || typeSql(change.type) === typeSql(column.type)) return { ...column, ...change, name: column.name };
  const reason = `Changing ${quoteName(column.name)} from ${typeSql(column.type)} to ${typeSql(change.type)} is not supported. Create the table again, with a CAST.`;
  throw new SparkError("NOT_SUPPORTED_CHANGE_COLUMN", reason);
}

export const alterCommands = {
  async addColumns(command, engine) {
    const hasDefaults = command.columns.some((column) => column.default !== undefined);
    const table = hasDefaults
      ? requireManaged(engine, command.name, "DEFAULT in ADD COLUMNS")
      : requireTable(engine, command.name, "ADD COLUMNS");
    const { name, record } = table;
    const added = command.columns.map((column) => ({ ...column, nullable: true }));
    const columns = record.columns.toSpliced(record.columns.length - record.partitionBy.length, 0, ...added);
    await checkColumns(engine, columns);
    if (hasDefaults) await rewrite(engine, table, { ...record, columns });
    else store(engine, { name, record: { ...record, columns } });
  },

  async alterColumns(command, engine) {
    const { name, record } = requireTable(engine, command.name, "ALTER COLUMN");
    const columns = [...record.columns];
    for (const change of command.changes) {
      const index = columnIndex(engine, columns, change.name, name);
      columns[index] = changed(columns[index], change);
    }
    await checkColumns(engine, columns);
    store(engine, { name, record: { ...record, columns } });
  },

  comment({ object, name, comment }, engine) {
    if (object === "database") {
      const database = requireDatabase(engine, name);
      return void engine.warehouse().putDatabase(database.name, { ...database.record, comment }, true);
    }
    const found = requireAny(engine, name);
    if (!("record" in found)) throw unsupported("COMMENT ON a temporary view");
    engine.warehouse().put(found.name, { ...found.record, comment }, true);
  },
} satisfies Handlers;
