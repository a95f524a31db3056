import type { ColumnDefinition, Properties } from "../../sql/statement.js";
import { SparkError } from "../../types/errors.js";
import { quoteName, typeName } from "../../types/sql-type.js";
import { redact } from "../conf.js";
import type { Engine } from "../engine.js";
import { listColumns, listFunctions, summarize } from "../listings.js";
import { requireAny, requireDatabase, type Stored } from "../lookup.js";
import { CATALOG, nameText } from "../names.js";
import { report } from "../plans.js";
import type { Handlers } from "./handlers.js";

const HEADINGS = ["col_name", "data_type", "comment"];

const columnRow = ({ name, type, comment }: ColumnDefinition): (string | null)[] => [
  name,
  typeName(type),
  comment ?? null,
];

function propertiesText(properties: Properties): string | undefined {
  const pairs = Object.entries(properties).map(([key, value]) => `${key}=${redact(key, value)}`);
  return pairs.length > 0 ? `[${pairs.join(", ")}]` : undefined;
}

function details(engine: Engine, stored: Stored): string[][] {
  const { name, record } = stored;
  const table = record.kind === "table" ? record : undefined;
  const facts = {
    Catalog: CATALOG,
    Database: name.database,
    Table: name.table,
    Type: summarize(stored).tableType,
    Provider: table?.format,
    Comment: record.comment,
    "View Text": record.kind === "view" ? record.text : undefined,
    "Table Properties": propertiesText(record.properties),
    Location: table && engine.warehouse().pathOf(name, table),
    "Storage Properties": table && propertiesText(table.options),
  };
  const rows = Object.entries(facts).flatMap(([key, value]) => (value === undefined ? [] : [[key, value, ""]]));
  return [["", "", ""], ["# Detailed Table Information", "", ""], ...rows];
}

export const describeCommands = {
  async describeTable({ name, extended, column }, engine) {
    const columns = await listColumns(engine, name);
    if (column !== undefined) {
      const one = columns.find((each) => each.name.toLowerCase() === column.toLowerCase());
      if (!one) throw new SparkError("COLUMN_NOT_FOUND", `${nameText(name)} has no column ${quoteName(column)}.`);
      return report(
        ["info_name", "info_value"],
        columnRow(one).map((value, index) => [HEADINGS[index], value ?? "NULL"]),
      );
    }
    const rows = columns.map(columnRow);
    const partitions = columns.filter(({ isPartition }) => isPartition).map(columnRow);
    if (partitions.length > 0) {
      rows.push(["# Partition Information", "", ""], ["# col_name", "data_type", "comment"], ...partitions);
    }
    const found = requireAny(engine, name);
    return report(HEADINGS, extended && "record" in found ? [...rows, ...details(engine, found)] : rows);
  },
  describeQuery: async ({ query }, engine) => report(HEADINGS, (await engine.analyze(query)).output.map(columnRow)),
  describeDatabase(command, engine) {
    const { name, record } = requireDatabase(engine, command.name);
    const facts = {
      "Catalog Name": CATALOG,
      "Namespace Name": name,
      Comment: record.comment ?? "",
      Location: engine.warehouse().databaseFolder(name),
      Properties: propertiesText(record.properties) ?? "",
    };
    return report(["info_name", "info_value"], Object.entries(facts));
  },
  describeFunction(command, engine) {
    const name = command.name.join(".").toLowerCase();
    if (!listFunctions(engine, "ALL").includes(name)) {
      throw new SparkError("UNRESOLVED_ROUTINE", `There is no function ${nameText(command.name)}.`);
    }
    const origin = engine.functions.has(name) ? "registered in this session" : "built in";
    return report(["function_desc"], [[`Function: ${name}`], [`Origin: ${origin}`]]);
  },
  /** A command is never run. Where it has a query, that is what is explained. */
  async explain({ statement, analyze }, engine) {
    const query = statement.kind === "query" ? statement.plan : "query" in statement ? statement.query : undefined;
    const plan = query && (await engine.analyze("text" in query ? query.plan : query));
    const heading = statement.kind === "query" ? "" : `Command: ${statement.kind}\n`;
    return report(["plan"], [[heading + (plan ? await engine.explain(plan, { analyze }) : "")]]);
  },
} satisfies Handlers;
