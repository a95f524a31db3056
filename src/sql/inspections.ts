import { parsePartitionSpec, acceptDatabaseWord, parsePropertyKey } from "./clauses.js";
import type { Cursor } from "./cursor.js";
import { parseString } from "./literals.js";
import { parseIdentifier, parseObjectName, seesName } from "./names.js";
import { parseQuery, seesQuery } from "./queries.js";
import type { Command } from "./statement.js";

function parsePattern(cursor: Cursor): string | undefined {
  if (!cursor.accept("LIKE") && cursor.endsAt()) return undefined;
  return seesName(cursor) ? parseIdentifier(cursor) : parseString(cursor);
}

const parseDatabase = (cursor: Cursor): string[] | undefined =>
  cursor.acceptOneOf("FROM", "IN") && parseObjectName(cursor);

export function parseShow(cursor: Cursor): Command {
  const listed = cursor.acceptOneOf("TABLES", "VIEWS");
  if (listed) {
    const kind = listed === "TABLES" ? "showTables" : "showViews";
    return { kind, database: parseDatabase(cursor), pattern: parsePattern(cursor) };
  }
  if (cursor.acceptOneOf("DATABASES", "SCHEMAS", "NAMESPACES")) {
    parseDatabase(cursor);
    return { kind: "showDatabases", pattern: parsePattern(cursor) };
  }
  if (cursor.accept("CATALOGS")) return { kind: "showCatalogs", pattern: parsePattern(cursor) };
  if (cursor.accept("CURRENT")) {
    cursor.expectOneOf("DATABASE", "SCHEMA", "NAMESPACE");
    return { kind: "showCurrentDatabase" };
  }
  if (cursor.accept("COLUMNS")) {
    cursor.expectOneOf("FROM", "IN");
    const table = parseObjectName(cursor);
    const database = parseDatabase(cursor);
    return { kind: "showColumns", name: database ? [...database, ...table.slice(-1)] : table };
  }
  if (cursor.accept("CREATE", "TABLE")) return { kind: "showCreateTable", name: parseObjectName(cursor) };
  if (cursor.accept("PARTITIONS"))
    return { kind: "showPartitions", name: parseObjectName(cursor), partition: parsePartitionSpec(cursor) };
  if (cursor.accept("TBLPROPERTIES")) {
    const name = parseObjectName(cursor);
    return { kind: "showProperties", name, key: cursor.sees("(") ? cursor.parenthesized(parsePropertyKey) : undefined };
  }
  if (cursor.sees("TABLE", "EXTENDED")) throw cursor.unsupported("SHOW TABLE EXTENDED");
  const origin = cursor.acceptOneOf("ALL", "USER", "SYSTEM") ?? "ALL";
  if (cursor.accept("FUNCTIONS")) {
    parseDatabase(cursor);
    return { kind: "showFunctions", origin, pattern: parsePattern(cursor) };
  }
  throw cursor.peek().kind === "word" ? cursor.unsupported(`SHOW ${cursor.key()}`) : cursor.expected("what to show");
}

export function parseDescribe(cursor: Cursor): Command {
  const acceptBeforeName = (...words: string[]): boolean => !cursor.endsAt(1) && !!cursor.acceptOneOf(...words);
  if (acceptDatabaseWord(cursor)) {
    acceptBeforeName("EXTENDED");
    return { kind: "describeDatabase", name: parseObjectName(cursor) };
  }
  if (acceptBeforeName("FUNCTION")) {
    acceptBeforeName("EXTENDED");
    return { kind: "describeFunction", name: seesName(cursor) ? parseObjectName(cursor) : [cursor.next().text] };
  }
  if (acceptBeforeName("QUERY") || (!acceptBeforeName("TABLE") && (cursor.sees("(") || seesQuery(cursor, 0)))) {
    return { kind: "describeQuery", query: parseQuery(cursor) };
  }
  const extended = acceptBeforeName("EXTENDED", "FORMATTED");
  const name = parseObjectName(cursor);
  if (cursor.sees("PARTITION", "(") || cursor.sees("AS", "JSON")) {
    throw cursor.unsupported(`DESCRIBE … ${cursor.sees("AS") ? "AS JSON" : "PARTITION"}`);
  }
  return { kind: "describeTable", name, extended, column: seesName(cursor) ? parseIdentifier(cursor) : undefined };
}
