import {
  acceptDatabaseWord,
  parseColumnDefinition,
  parseComment,
  parseDefault,
  parsePartitionSpec,
  parseProperties,
  parsePropertyKey,
  parseViewQuery,
} from "./clauses.js";
import type { Cursor } from "./cursor.js";
import { parseType } from "./data-types.js";
import { parseString } from "./literals.js";
import { parseIdentifier, parseObjectName, seesName } from "./names.js";
import { seesQuery } from "./queries.js";
import type { ColumnChange, Command, PartitionSpec } from "./statement.js";

function parseColumnChange(cursor: Cursor): ColumnChange {
  const name = parseIdentifier(cursor);
  if (cursor.accept("TYPE")) return { name, type: parseType(cursor) };
  if (cursor.sees("COMMENT")) return { name, comment: parseComment(cursor) };
  if (cursor.accept("SET", "DEFAULT")) return { name, default: parseDefault(cursor) };
  if (cursor.accept("DROP", "DEFAULT")) return { name, default: undefined };
  if (cursor.key(1) === "NOT" || cursor.sees("FIRST") || cursor.sees("AFTER") || cursor.sees("."))
    throw cursor.unsupported("Altering a column's place, fields or nullability");
  if (!seesName(cursor)) throw cursor.expected("TYPE, COMMENT, SET DEFAULT or DROP DEFAULT");
  // Hive's form gives the whole column again.
  const at = cursor.position;
  const { name: newName, type, comment } = parseColumnDefinition(cursor);
  if (newName.toLowerCase() === name.toLowerCase()) return { name, type, ...(comment !== undefined && { comment }) };
  throw cursor.error("NOT_SUPPORTED_CHANGE_COLUMN", "Renaming a column is not supported.", at);
}

function parsePartitions(cursor: Cursor): PartitionSpec[] {
  const partitions: PartitionSpec[] = [];
  do {
    if (!cursor.sees("PARTITION")) throw cursor.expected("PARTITION");
    partitions.push(parsePartitionSpec(cursor));
    if (cursor.sees("LOCATION")) throw cursor.unsupported("LOCATION on a partition");
  } while (cursor.accept(",") || cursor.sees("PARTITION"));
  return partitions;
}

function parsePartitionChange(cursor: Cursor, name: string[]): Command | undefined {
  if (cursor.accept("RECOVER", "PARTITIONS")) return { kind: "refresh", name };
  if (cursor.sees("PARTITION") && cursor.key(cursor.afterParentheses(1)) === "RENAME") {
    const from = parsePartitionSpec(cursor);
    cursor.expect("RENAME", "TO");
    if (!cursor.sees("PARTITION")) throw cursor.expected("PARTITION");
    return { kind: "renamePartition", name, from, to: parsePartitionSpec(cursor) };
  }
  if (cursor.key(1) !== "PARTITION" && cursor.key(1) !== "IF") return undefined;
  if (cursor.accept("ADD")) {
    return {
      kind: "addPartitions",
      name,
      ifNotExists: cursor.accept("IF", "NOT", "EXISTS"),
      partitions: parsePartitions(cursor),
    };
  }
  if (!cursor.accept("DROP")) return undefined;
  const [ifExists, partitions] = [cursor.accept("IF", "EXISTS"), parsePartitions(cursor)];
  cursor.accept("PURGE");
  return { kind: "dropPartitions", name, partitions, ifExists };
}

function parseTableChange(cursor: Cursor, name: string[]): Command | undefined {
  if (cursor.accept("ADD", "COLUMNS") || cursor.accept("ADD", "COLUMN")) {
    const columns = cursor.sees("(")
      ? cursor.parenthesizedList(parseColumnDefinition)
      : cursor.list(parseColumnDefinition);
    return { kind: "addColumns", name, columns };
  }
  if (!cursor.acceptOneOf("ALTER", "CHANGE")) return parsePartitionChange(cursor, name);
  cursor.accept("COLUMN");
  return { kind: "alterColumns", name, changes: cursor.list(parseColumnChange) };
}

function parseAlterDatabase(cursor: Cursor): Command {
  const name = parseObjectName(cursor);
  if (cursor.sees("SET", "LOCATION")) throw cursor.unsupported("LOCATION on a database");
  if (cursor.sees("UNSET")) throw cursor.unsupported("ALTER DATABASE … UNSET");
  cursor.expect("SET");
  cursor.expectOneOf("DBPROPERTIES", "PROPERTIES");
  return { kind: "alterDatabase", name, properties: parseProperties(cursor) };
}

export function parseAlter(cursor: Cursor): Command {
  if (acceptDatabaseWord(cursor)) return parseAlterDatabase(cursor);
  const word = cursor.expectOneOf("TABLE", "VIEW");
  const name = parseObjectName(cursor);
  if (cursor.accept("RENAME", "TO"))
    return { kind: "rename", object: word === "VIEW" ? "view" : "table", name, to: parseObjectName(cursor) };
  if (cursor.accept("SET", "TBLPROPERTIES")) return { kind: "setProperties", name, changes: parseProperties(cursor) };
  if (cursor.accept("UNSET", "TBLPROPERTIES")) {
    cursor.accept("IF", "EXISTS");
    const keys = cursor.parenthesizedList(parsePropertyKey);
    return { kind: "setProperties", name, changes: Object.fromEntries(keys.map((key) => [key, undefined])) };
  }
  if (word === "VIEW" && !cursor.sees("WITH", "SCHEMA") && (cursor.accept("AS") || seesQuery(cursor, 0))) {
    return { kind: "alterView", name, query: parseViewQuery(cursor) };
  }
  const command = word === "TABLE" ? parseTableChange(cursor, name) : undefined;
  if (command) return command;
  if (cursor.peek().kind !== "word") throw cursor.expected("what to alter");
  throw cursor.unsupported(
    `ALTER ${word} … ${cursor.key()} ${cursor.peek(1).kind === "word" ? cursor.key(1) : ""}`.trim(),
  );
}

/** What follows COMMENT. */
export function parseCommentOn(cursor: Cursor): Command {
  cursor.expect("ON");
  if (cursor.sees("COLUMN")) throw cursor.unsupported("COMMENT ON COLUMN");
  const object = acceptDatabaseWord(cursor) ? "database" : "table";
  if (object === "table") cursor.expect("TABLE");
  const name = parseObjectName(cursor);
  cursor.expect("IS");
  return { kind: "comment", object, name, comment: cursor.accept("NULL") ? undefined : parseString(cursor) };
}
