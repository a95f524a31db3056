import { withActionSignal } from "../../plan/action-signal.js";
import type { UnresolvedPlan } from "../../plan/unresolved-plan.js";
import { formatName, type SaveMode } from "../../sources/index.js";
import type { CommandOf } from "../../sql/statement.js";
import { SparkError, unsupported } from "../../types/errors.js";
import type { Options } from "../../values/options.js";
import { assignColumns } from "../assignment.js";
import type { ActionOptions, Engine } from "../engine.js";
import { findAny, placeFor, requireAny } from "../lookup.js";
import { alreadyExists, type Name, nameText, type TableName, tableNotFound } from "../names.js";
import { tablePlan } from "../plans.js";
import { createTable, readFields, type Table, type TableRequest, writeTable } from "../tables.js";
import { checkNoTemporary, setTemporary } from "../views.js";
import type { Handlers } from "./handlers.js";

export interface SaveRequest extends ActionOptions {
  readonly format?: string;
  readonly mode: SaveMode;
  readonly options: Options;
  readonly partitionBy: readonly string[];
}

export function dropStored(engine: Engine, name: TableName): void {
  engine.warehouse().drop(name);
  forget(engine, name);
}

function forget({ shared }: Engine, name: TableName): void {
  shared.cache.remove(nameText(name));
  shared.cache.tableChanged(nameText(name));
}

function checkAppend({ name, record }: Table, { format, partitionBy }: SaveRequest): void {
  const differs = (what: string, own: string): SparkError =>
    new SparkError("INCOMPATIBLE_DATA_FOR_TABLE.LAYOUT", `The table ${nameText(name)} has another ${what}: ${own}.`);
  if (format !== undefined && formatName(format) !== record.format) throw differs("format", record.format);
  if (partitionBy.length > 0 && partitionBy.join().toLowerCase() !== record.partitionBy.join().toLowerCase()) {
    throw differs("list of partition columns", `(${record.partitionBy.join(", ")})`);
  }
}

/** Appending matches columns by name. Overwriting replaces the table's definition too. */
export async function saveAsTable(
  engine: Engine,
  plan: UnresolvedPlan,
  written: Name,
  request: SaveRequest,
): Promise<void> {
  const name = placeFor(engine, written);
  const record = engine.warehouse().table(name);
  if (record && request.mode === "ignore") return;
  if (record && (request.mode === "errorifexists" || record.kind === "view")) throw alreadyExists(name);
  const rows = await withActionSignal(request.signal, () => engine.analyze(plan));
  if (record?.kind !== "table" || request.mode === "overwrite") {
    return createTable(engine, name, { ...request, properties: {}, rows, replace: request.mode === "overwrite" });
  }
  const table = { name, record };
  checkAppend(table, request);
  const { columns } = record;
  const targets = (rows.output.length === columns.length ? rows.output : columns).map((column) => column.name);
  await writeTable(engine, table, await assignColumns(engine, table, rows, targets), "append", request);
}

/** What CREATE TABLE … LIKE copies. */
async function likeness(engine: Engine, command: CommandOf<"createTable">, like: Name): Promise<Partial<TableRequest>> {
  const found = requireAny(engine, like);
  if (!("record" in found) || found.record.kind === "view") {
    return { columns: readFields((await engine.analyze(tablePlan(like))).output) };
  }
  const { columns, partitionBy, format, options } = found.record;
  return { columns, partitionBy, ...(command.format === undefined && { format, options }) };
}

export const tableCommands = {
  async createTable(command, engine) {
    const name = placeFor(engine, command.name);
    const old = engine.warehouse().table(name);
    if (old && command.ifExists === "skip") return;
    if (old && (command.ifExists === "fail" || old.kind === "view")) throw alreadyExists(name);
    const copied = command.like && (await likeness(engine, command, command.like));
    const rows = command.query && (await engine.analyze(command.query));
    await createTable(engine, name, { ...command, ...copied, rows, replace: command.ifExists === "replace" });
  },
  drop({ object, name, ifExists }, engine) {
    const found = findAny(engine, name);
    if (!found && !ifExists) throw tableNotFound(name);
    if (!found) return;
    if (!("record" in found)) return void setTemporary(engine, found.name, name.length > 1, undefined);
    if (object === "view" && found.record.kind === "table") {
      throw new SparkError("WRONG_COMMAND_FOR_OBJECT_TYPE", `${nameText(name)} is a table. Use DROP TABLE.`);
    }
    dropStored(engine, found.name);
  },
  rename({ object, name, to }, engine) {
    const found = requireAny(engine, name);
    if ("record" in found) {
      const { kind } = found.record;
      if (kind !== object) {
        const condition =
          kind === "view" ? "EXPECT_TABLE_NOT_VIEW.USE_ALTER_VIEW" : "EXPECT_VIEW_NOT_TABLE.USE_ALTER_TABLE";
        throw new SparkError(condition, `${nameText(name)} is a ${kind}. Use ALTER ${kind.toUpperCase()}.`);
      }
      const target = placeFor(engine, to.length === 1 ? [found.name.database, ...to] : to);
      if (target.database !== found.name.database) throw unsupported("Moving a table to another database");
      engine.warehouse().rename(found.name, target);
      return forget(engine, found.name);
    }
    const [newName, global] = [to[to.length - 1], name.length > 1];
    checkNoTemporary(engine, newName, global);
    setTemporary(engine, found.name, global, undefined);
    setTemporary(engine, newName, global, { ...found, name: newName });
  },
  setProperties({ name, changes }, engine) {
    const found = requireAny(engine, name);
    if (!("record" in found)) throw unsupported("TBLPROPERTIES on a temporary view");
    const entries = Object.entries({ ...found.record.properties, ...changes });
    const properties = Object.fromEntries(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
    engine.warehouse().put(found.name, { ...found.record, properties }, true);
  },
} satisfies Handlers;
