import { quoteName } from "../types/sql-type.js";
import type { Cursor } from "./cursor.js";
import { parseType } from "./data-types.js";
import { parseExpr, parseValue } from "./expressions.js";
import { parseString } from "./literals.js";
import { endsItem, parseIdentifier, parseQualifiedName } from "./names.js";
import { parseQuery } from "./queries.js";
import type { ColumnDefinition, PartitionSpec, Properties, ViewQuery } from "./statement.js";

export const acceptDatabaseWord = (cursor: Cursor): boolean =>
  !cursor.endsAt(1) && cursor.acceptOneOf("DATABASE", "SCHEMA", "NAMESPACE") !== undefined;

export const parseComment = (cursor: Cursor): string | undefined =>
  cursor.accept("COMMENT") ? parseString(cursor) : undefined;

export function parsePropertyKey(cursor: Cursor): string {
  return cursor.peek().kind === "string" ? cursor.next().text : parseQualifiedName(cursor).join(".");
}

function parsePropertyValue(cursor: Cursor): string {
  if (cursor.sees("TRUE") || cursor.sees("FALSE")) return cursor.next().text.toLowerCase();
  const sign = cursor.accept("-") ? "-" : "";
  return sign + (cursor.peek().kind === "number" ? cursor.next().text : parseString(cursor));
}

/** `(key [=] value, …)`. */
export function parseProperties(cursor: Cursor): Properties {
  const entries = new Map<string, string>();
  cursor.parenthesizedList(() => {
    const at = cursor.position;
    const key = parsePropertyKey(cursor);
    if (entries.has(key)) throw cursor.error("DUPLICATE_KEY", `The key ${JSON.stringify(key)} is given twice.`, at);
    cursor.accept("=");
    entries.set(key, parsePropertyValue(cursor));
  });
  return Object.fromEntries(entries);
}

/** The text of the expression after DEFAULT. */
export function parseDefault(cursor: Cursor): string {
  const [start, { parameterCount }] = [cursor.peek(), cursor];
  parseExpr(cursor);
  if (cursor.parameterCount > parameterCount) throw cursor.unsupported("A parameter in DEFAULT");
  return cursor.textFrom(start);
}

export function parseColumnDefinition(cursor: Cursor): ColumnDefinition {
  if (/^(CONSTRAINT|PRIMARY|FOREIGN)$/.test(cursor.key()) && !endsItem(cursor, 2)) {
    throw cursor.unsupported("A table constraint");
  }
  let column: ColumnDefinition = { name: parseIdentifier(cursor), type: parseType(cursor), nullable: true };
  for (;;) {
    if (cursor.accept("NOT", "NULL")) column = { ...column, nullable: false };
    else if (cursor.sees("COMMENT")) column = { ...column, comment: parseComment(cursor) };
    else if (cursor.accept("DEFAULT")) column = { ...column, default: parseDefault(cursor) };
    else if (cursor.sees("FIRST") || cursor.sees("AFTER"))
      throw cursor.unsupported("Placing a column with FIRST or AFTER");
    else if (/^(GENERATED|PRIMARY|UNIQUE|REFERENCES|CHECK|CONSTRAINT)$/.test(cursor.key())) {
      throw cursor.unsupported(`${cursor.key()} on a column`);
    } else return column;
  }
}

/** `PARTITION (…)`, or nothing. */
export function parsePartitionSpec(cursor: Cursor): PartitionSpec {
  if (!cursor.accept("PARTITION")) return [];
  const seen = new Set<string>();
  return cursor.parenthesizedList(() => {
    const at = cursor.position;
    const column = parseIdentifier(cursor);
    if (seen.has(column.toLowerCase()))
      throw cursor.error("DUPLICATE_KEY", `PARTITION names ${quoteName(column)} twice.`, at);
    seen.add(column.toLowerCase());
    return { column, value: cursor.accept("=") ? parseValue(cursor) : undefined };
  });
}

export function parseViewQuery(cursor: Cursor): ViewQuery {
  const [start, { parameterCount }] = [cursor.peek(), cursor];
  const plan = parseQuery(cursor);
  return { plan, text: cursor.textFrom(start), hasParameters: cursor.parameterCount > parameterCount };
}
