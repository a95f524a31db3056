import { acceptDatabaseWord, parseColumnDefinition, parseComment, parseProperties, parseViewQuery } from "./clauses.js";
import type { Cursor } from "./cursor.js";
import { parsePlainNumber, parseString } from "./literals.js";
import { parseIdentifierList, endsItem, parseIdentifier, parseObjectName, parseQualifiedName } from "./names.js";
import { parseQuery, seesQuery } from "./queries.js";
import type { ColumnDefinition, Command, IfExists, Properties, TableClauses, ViewScope } from "./statement.js";
import { parseSortKey } from "./windows.js";

const OTHER_OBJECTS = /^(FUNCTION|PROCEDURE|VARIABLE|INDEX|MATERIALIZED|STREAMING|ROLE|MACRO|FLOW)$/;

function refuseOtherObjects(cursor: Cursor, verb: string): void {
  if (OTHER_OBJECTS.test(cursor.key())) throw cursor.unsupported(`${verb} ${cursor.key()}`);
}

function parseIfExists(cursor: Cursor, replace: boolean): IfExists {
  if (replace && cursor.sees("IF", "NOT")) throw cursor.expected("a name, since OR REPLACE excludes IF NOT EXISTS");
  if (cursor.accept("IF", "NOT", "EXISTS")) return "skip";
  return replace ? "replace" : "fail";
}

function parseSourceView(cursor: Cursor, name: string[], scope: "temporary" | "global", ifExists: IfExists): Command {
  const columns = cursor.sees("(") ? cursor.parenthesizedList(parseColumnDefinition) : undefined;
  cursor.expect("USING");
  const format = parseQualifiedName(cursor).join(".");
  const options = cursor.accept("OPTIONS") ? parseProperties(cursor) : {};
  return { kind: "createSourceView", name, scope, ifExists, columns, format, options };
}

const parseViewColumn = (cursor: Cursor): { name: string; comment?: string } => ({
  name: parseIdentifier(cursor),
  comment: parseComment(cursor),
});

function parseCreateView(cursor: Cursor, scope: ViewScope, replace: boolean): Command {
  const ifExists = parseIfExists(cursor, replace);
  const name = parseObjectName(cursor);
  if (scope !== "persistent" && cursor.key(cursor.sees("(") ? cursor.afterParentheses() : 0) === "USING") {
    return parseSourceView(cursor, name, scope, ifExists);
  }
  const columns = cursor.sees("(") ? cursor.parenthesizedList(parseViewColumn) : undefined;
  let comment: string | undefined;
  let evolves = false;
  let properties: Properties = {};
  while (!cursor.accept("AS")) {
    if (cursor.sees("COMMENT")) comment = parseComment(cursor);
    else if (cursor.accept("TBLPROPERTIES")) properties = parseProperties(cursor);
    else if (cursor.accept("WITH", "SCHEMA", "EVOLUTION")) evolves = true;
    else if (cursor.accept("WITH", "SCHEMA", "COMPENSATION")) evolves = false;
    else if (cursor.sees("WITH", "SCHEMA")) throw cursor.unsupported(`WITH SCHEMA ${cursor.key(2)}`);
    else throw cursor.expected("AS");
  }
  return {
    kind: "createView",
    name,
    scope,
    ifExists,
    columns,
    evolves,
    comment,
    properties,
    query: parseViewQuery(cursor),
  };
}

/** A partition column that is given with a type is added to `columns`. */
function parsePartitionColumn(cursor: Cursor, columns: ColumnDefinition[]): string {
  if (cursor.key(1) === "(") throw cursor.unsupported("Partitioning by a transform");
  if (endsItem(cursor, 1)) return parseIdentifier(cursor);
  const column = parseColumnDefinition(cursor);
  columns.push(column);
  return column.name;
}

/** Buckets and clusters arrange files, and change no query's rows, so they are read and left out. */
function skipBuckets(cursor: Cursor): void {
  parseIdentifierList(cursor);
  if (cursor.accept("SORTED", "BY")) cursor.parenthesizedList(parseSortKey);
  cursor.expect("INTO");
  parsePlainNumber(cursor);
  cursor.expect("BUCKETS");
}

function parseTableClauses(cursor: Cursor, columns: ColumnDefinition[]): TableClauses {
  const clauses: { -readonly [K in keyof TableClauses]: TableClauses[K] } = {
    options: {},
    partitionBy: [],
    properties: {},
  };
  const seen = new Set<string>();
  for (;;) {
    const key = cursor.key();
    if (seen.has(key)) throw cursor.error("DUPLICATE_CLAUSES", `${key} is given twice.`);
    seen.add(key);
    if (cursor.accept("USING") || cursor.accept("STORED", "AS")) clauses.format = parseQualifiedName(cursor).join(".");
    else if (cursor.accept("OPTIONS")) clauses.options = parseProperties(cursor);
    else if (cursor.accept("TBLPROPERTIES")) clauses.properties = parseProperties(cursor);
    else if (cursor.accept("LOCATION")) clauses.location = parseString(cursor);
    else if (key === "COMMENT") clauses.comment = parseComment(cursor);
    else if (cursor.accept("PARTITIONED", "BY")) {
      clauses.partitionBy = cursor.parenthesizedList(() => parsePartitionColumn(cursor, columns));
    } else if (cursor.accept("CLUSTERED", "BY")) skipBuckets(cursor);
    else if (cursor.accept("CLUSTER", "BY")) cursor.parenthesizedList(parseQualifiedName);
    else if (/^(SKEWED|ROW|STORED|DEFAULT)$/.test(key)) {
      throw cursor.unsupported(`${key} ${cursor.key(1)} in CREATE TABLE`);
    } else return clauses;
  }
}

function parseCreateTable(cursor: Cursor, replace: boolean): Command {
  const ifExists = parseIfExists(cursor, replace);
  const name = parseObjectName(cursor);
  const like = cursor.accept("LIKE") ? parseObjectName(cursor) : undefined;
  const listed = !like && cursor.sees("(") && !seesQuery(cursor, 1);
  const columns = listed ? cursor.parenthesizedList(parseColumnDefinition) : [];
  const clauses = parseTableClauses(cursor, columns);
  const hasQuery = !like && (cursor.accept("AS") || cursor.sees("(") || seesQuery(cursor, 0));
  if (hasQuery && columns.length > 0) throw cursor.unsupported("A list of columns in CREATE TABLE … AS SELECT");
  const query = hasQuery ? parseQuery(cursor) : undefined;
  return { kind: "createTable", name, ifExists, like, query, ...clauses, ...(columns.length > 0 && { columns }) };
}

function parseCreateDatabase(cursor: Cursor): Command {
  const ifExists = parseIfExists(cursor, false);
  const name = parseObjectName(cursor);
  const comment = parseComment(cursor);
  const hasProperties = cursor.accept("WITH", "DBPROPERTIES") || cursor.accept("WITH", "PROPERTIES");
  const properties = hasProperties ? parseProperties(cursor) : {};
  if (cursor.sees("LOCATION")) throw cursor.unsupported("LOCATION on a database");
  return { kind: "createDatabase", name, ifExists, comment, properties };
}

export function parseCreate(cursor: Cursor): Command {
  const replace = cursor.accept("OR", "REPLACE");
  if (!replace && acceptDatabaseWord(cursor)) return parseCreateDatabase(cursor);
  const global = cursor.accept("GLOBAL");
  const temporary = global ? cursor.expectOneOf("TEMPORARY", "TEMP") : cursor.acceptOneOf("TEMPORARY", "TEMP");
  refuseOtherObjects(cursor, "CREATE");
  if (temporary && cursor.accept("TABLE")) {
    const name = parseObjectName(cursor);
    if (cursor.key(cursor.sees("(") ? cursor.afterParentheses() : 0) !== "USING")
      throw cursor.unsupported("CREATE TEMPORARY TABLE without USING");
    return parseSourceView(cursor, name, "temporary", replace ? "replace" : "fail");
  }
  if (cursor.accept("EXTERNAL", "TABLE") || cursor.expectOneOf("TABLE", "VIEW") === "TABLE") {
    return parseCreateTable(cursor, replace);
  }
  return parseCreateView(cursor, global ? "global" : temporary ? "temporary" : "persistent", replace);
}

export function parseDrop(cursor: Cursor): Command {
  cursor.acceptOneOf("TEMPORARY", "TEMP");
  refuseOtherObjects(cursor, "DROP");
  const word = acceptDatabaseWord(cursor) ? "DATABASE" : cursor.expectOneOf("TABLE", "VIEW", "DATABASE");
  const ifExists = cursor.accept("IF", "EXISTS");
  const name = parseObjectName(cursor);
  if (word === "DATABASE") {
    return { kind: "dropDatabase", name, ifExists, cascade: cursor.acceptOneOf("CASCADE", "RESTRICT") === "CASCADE" };
  }
  if (word === "TABLE") cursor.accept("PURGE");
  return { kind: "drop", object: word === "TABLE" ? "table" : "view", name, ifExists };
}
