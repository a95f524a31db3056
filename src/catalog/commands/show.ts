import type { Plan } from "../../plan/plan.js";
import type { ColumnDefinition, Properties } from "../../sql/statement.js";
import { SparkError } from "../../types/errors.js";
import { BOOLEAN, quoteName, typeSql } from "../../types/sql-type.js";
import { redact } from "../conf.js";
import { listColumns, listFunctions, listTables, type TableSummary } from "../listings.js";
import { requireAny, type Stored } from "../lookup.js";
import { CATALOG, matchesPattern, nameText } from "../names.js";
import { report } from "../plans.js";
import type { Handlers } from "./handlers.js";

const quoteText = (text: string): string => `'${text.replace(/[\\']/g, "\\$&")}'`;
const listOf = (column: string, names: readonly string[]): Plan =>
  report(
    [column],
    names.map((name) => [name]),
  );
const block = (items: readonly string[]): string => `(\n  ${items.join(",\n  ")})`;

function tableList(nameColumn: string, tables: readonly TableSummary[]): Plan {
  const rows = tables.map(({ database, name, isTemporary }) => [database ?? "", name, isTemporary]);
  return report(["namespace", nameColumn, ["isTemporary", BOOLEAN]], rows);
}

function propertiesSql(keyword: string, properties: Properties): string | false {
  const pairs = Object.entries(properties).map(
    ([key, value]) => `${quoteText(key)} = ${quoteText(redact(key, value))}`,
  );
  return pairs.length > 0 && `${keyword} ${block(pairs)}`;
}

function columnSql({ name, type, comment, default: value }: ColumnDefinition): string {
  const words = [
    quoteName(name),
    typeSql(type),
    value && `DEFAULT ${value}`,
    comment && `COMMENT ${quoteText(comment)}`,
  ];
  return words.filter(Boolean).join(" ");
}

function createSql({ name, record }: Stored): string {
  const comment = record.comment !== undefined && `COMMENT ${quoteText(record.comment)}`;
  const properties = propertiesSql("TBLPROPERTIES", record.properties);
  const lines =
    record.kind === "view"
      ? [
          `CREATE VIEW ${nameText(name)} ${block(record.columns.map((column) => quoteName(column.name)))}`,
          comment,
          properties,
          `AS ${record.text}`,
        ]
      : [
          `CREATE TABLE ${CATALOG}.${nameText(name)} ${block(record.columns.map(columnSql))}`,
          `USING ${record.format}`,
          propertiesSql("OPTIONS", record.options),
          record.partitionBy.length > 0 && `PARTITIONED BY (${record.partitionBy.map(quoteName).join(", ")})`,
          comment,
          record.location !== undefined && `LOCATION ${quoteText(record.location)}`,
          properties,
        ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}

export const showCommands = {
  showTables: ({ database, pattern }, engine) => tableList("tableName", listTables(engine, database, pattern)),
  showViews({ database, pattern }, engine) {
    const all = listTables(engine, database, pattern);
    return tableList(
      "viewName",
      all.filter(({ tableType, isTemporary }) => isTemporary || tableType === "VIEW"),
    );
  },
  showDatabases: ({ pattern }, engine) =>
    listOf(
      "namespace",
      engine
        .warehouse()
        .databases()
        .filter((name) => matchesPattern(name, pattern)),
    ),
  showCatalogs: ({ pattern }) => listOf("catalog", matchesPattern(CATALOG, pattern) ? [CATALOG] : []),
  showCurrentDatabase: (_, engine) => report(["catalog", "namespace"], [[CATALOG, engine.database]]),
  showFunctions: ({ origin, pattern }, engine) => listOf("function", listFunctions(engine, origin, pattern)),
  showColumns: async ({ name }, engine) =>
    listOf(
      "col_name",
      (await listColumns(engine, name)).map((column) => column.name),
    ),
  showCreateTable({ name }, engine) {
    const found = requireAny(engine, name);
    if ("record" in found) return listOf("createtab_stmt", [createSql(found)]);
    throw new SparkError("EXPECT_PERMANENT_VIEW_NOT_TEMP", `${nameText(name)} is a temporary view.`);
  },
  showProperties({ name, key }, engine) {
    const found = requireAny(engine, name);
    const properties = new Map(Object.entries("record" in found ? found.record.properties : {}));
    const rows = (key === undefined ? [...properties.keys()].sort() : [key]).map((one) => {
      const value = properties.get(one);
      return [one, value === undefined ? `Table ${nameText(name)} does not have property: ${one}` : redact(one, value)];
    });
    return report(["key", "value"], rows);
  },
} satisfies Handlers;
