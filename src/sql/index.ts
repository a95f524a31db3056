import type { UnresolvedExpr } from "../plan/unresolved-expression.js";
import type { Field, SqlType } from "../types/sql-type.js";
import { parseOneStatement } from "./commands.js";
import { Cursor, type SqlParameters } from "./cursor.js";
import { parseField, parseType } from "./data-types.js";
import { parseNamedExpr } from "./expressions.js";
import { parseObjectName } from "./names.js";
import type { Statement } from "./statement.js";

export { looksLikeCommand } from "./commands.js";
export type { SqlParameters } from "./cursor.js";
export type { Command, Statement } from "./statement.js";

function parseWhole<T>(cursor: Cursor, parse: (cursor: Cursor) => T): T {
  const result = parse(cursor);
  while (cursor.sees(";")) cursor.next();
  if (cursor.peek().kind !== "end") throw cursor.expected("nothing more");
  return result;
}

/** Exactly one statement, which may end in a semicolon. */
export function parseStatement(text: string, parameters?: SqlParameters): Statement {
  const cursor = new Cursor(text, parameters);
  if (cursor.peek().kind === "end") throw cursor.error("PARSE_EMPTY_STATEMENT", "The SQL text holds no statement.");
  return parseWhole(cursor, parseOneStatement);
}

/** Any number of statements with semicolons between them. Each `?` takes the next parameter, across statements. */
export function parseStatements(text: string, parameters?: SqlParameters): Statement[] {
  const cursor = new Cursor(text, parameters);
  const statements: Statement[] = [];
  while (cursor.peek().kind !== "end") {
    if (cursor.accept(";")) continue;
    statements.push(cursor.apart(() => parseOneStatement(cursor)));
    if (!cursor.endsAt()) throw cursor.expected("';' or nothing more");
  }
  return statements;
}

/** An item of a SELECT list: it may have an alias, or be a star. */
export const parseExpression = (text: string): UnresolvedExpr => parseWhole(new Cursor(text), parseNamedExpr);

export const parseDataType = (text: string): SqlType => parseWhole(new Cursor(text), parseType);

/** The parts of a name such as ``db.`my table` ``. */
export const parseName = (text: string): string[] => parseWhole(new Cursor(text), parseObjectName);

/** A type, or a list of fields as a struct: both `ARRAY<INT>` and `a INT, b STRING`. */
export function parseTypeOrSchema(text: string): SqlType {
  const cursor = new Cursor(text);
  const isType = cursor.endsAt(1) || ["<", "<>", "("].includes(cursor.key(1));
  if (isType) return parseWhole(cursor, parseType);
  return { kind: "struct", fields: parseWhole(cursor, () => cursor.list(parseField)) };
}

/** The fields of `a INT, b STRING` or of `STRUCT<a: INT, b: STRING>`. */
export function parseSchema(ddl: string): readonly Field[] {
  const type = parseTypeOrSchema(ddl);
  if (type.kind === "struct") return type.fields;
  throw new Cursor(ddl).expected("names with their types, as in `a INT, b STRING`");
}
