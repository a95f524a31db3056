import { depthOfLink } from "../plan/chains.js";
import type { Position, UnresolvedExpr } from "../plan/unresolved-expression.js";
import { BOOLEAN, NULL } from "../types/sql-type.js";
import { parseCall, parseSpecialCall } from "./calls.js";
import { type Cursor, keywords } from "./cursor.js";
import { parseType } from "./data-types.js";
import { parseExpr, parseNamedExpr, parseValue } from "./expressions.js";
import { parseInterval, seesInterval } from "./intervals.js";
import { parseNumber, parseString, parseTypedLiteral } from "./literals.js";
import { endsItem, parseIdentifier, parseIdentifierList, parseQualifiedName, seesName } from "./names.js";
import { call, constant, row, stringConstant } from "./nodes.js";
import { parseQuery, seesQuery } from "./queries.js";

const LITERAL_TYPES = keywords("DATE TIMESTAMP TIMESTAMP_LTZ TIMESTAMP_NTZ X");

/** A primary expression, then any `[key]`, `.field` and `::type`. */
export function parsePostfix(cursor: Cursor): UnresolvedExpr {
  let value = parsePrimary(cursor);
  for (;;) {
    const at = cursor.position;
    if (cursor.accept("[")) {
      value = { kind: "extract", value, key: cursor.nested(() => parseValue(cursor)), at };
      cursor.expect("]");
    } else if (cursor.accept(".")) value = { kind: "extract", value, key: stringConstant(parseIdentifier(cursor)), at };
    else if (cursor.accept("::")) value = { kind: "cast", value, to: parseType(cursor), orNull: false, at };
    else if (cursor.sees("COLLATE") && seesName(cursor, 1)) throw cursor.unsupported("COLLATE");
    else if (cursor.sees(":")) {
      throw cursor.error("COLUMN_IS_NOT_VARIANT_TYPE", "':' reads a path in a VARIANT, which is not supported.");
    } else return value;
    cursor.deepen(depthOfLink("postfix"));
  }
}

function parsePrimary(cursor: Cursor): UnresolvedExpr {
  const { kind, key } = cursor.peek();
  if (kind === "number" || key === "-") return parseNumber(cursor);
  const at = cursor.position;
  if (kind === "string") return stringConstant(parseString(cursor), at);
  if (seesName(cursor)) return parseKeywordForm(cursor, at) ?? parseNamed(cursor, at);
  if (key === "(") return parseParenthesized(cursor, at);
  if (cursor.accept("*")) return parseStar(cursor, [], at);
  if (cursor.seesParameter()) return cursor.parameter();
  throw cursor.expected("an expression");
}

/** What starts with a keyword. Anywhere else, the same word is a plain name. */
function parseKeywordForm(cursor: Cursor, at: Position): UnresolvedExpr | undefined {
  const key = cursor.key();
  if (cursor.key(1) === ".") return undefined;
  if (cursor.accept("NULL")) return constant(null, NULL, at);
  if (cursor.acceptOneOf("TRUE", "FALSE")) return constant(key === "TRUE", BOOLEAN, at);
  if (key === "CASE" && !endsItem(cursor, 1) && cursor.key(1) !== "FROM") return parseCase(cursor, at);
  if (key === "INTERVAL" && seesInterval(cursor)) return parseInterval(cursor);
  if (cursor.peek(1).kind === "string" || (LITERAL_TYPES.has(key) && cursor.seesParameter(1))) {
    return parseTypedLiteral(cursor);
  }
  if (cursor.key(1) !== "(") return undefined;
  if (key === "EXISTS" && seesQuery(cursor, 2)) {
    cursor.next();
    return { kind: "subquery", form: "exists", plan: cursor.parenthesized(parseQuery), values: [], at };
  }
  return parseSpecialCall(cursor);
}

function parseNamed(cursor: Cursor, at: Position): UnresolvedExpr {
  if (cursor.key(1) === "->") return parseLambda(cursor, [parseIdentifier(cursor)], at);
  const parts = parseQualifiedName(cursor);
  if (cursor.accept(".", "*")) return parseStar(cursor, parts, at);
  return cursor.sees("(") ? parseCall(cursor, parts, at) : { kind: "name", parts, at };
}

function parseLambda(cursor: Cursor, parameters: readonly string[], at: Position): UnresolvedExpr {
  cursor.expect("->");
  return { kind: "lambda", parameters, body: parseExpr(cursor), at };
}

function parseStar(cursor: Cursor, qualifier: readonly string[], at: Position): UnresolvedExpr {
  if (!cursor.sees("EXCEPT", "(") || seesQuery(cursor, 2)) return { kind: "star", qualifier, at };
  cursor.next();
  return { kind: "star", qualifier, except: cursor.parenthesizedList(parseQualifiedName), at };
}

function parseParenthesized(cursor: Cursor, at: Position): UnresolvedExpr {
  if (cursor.key(cursor.afterParentheses()) === "->") return parseLambda(cursor, parseIdentifierList(cursor), at);
  if (seesQuery(cursor, 1)) {
    return { kind: "subquery", form: "scalar", plan: cursor.parenthesized(parseQuery), values: [], at };
  }
  const items = cursor.parenthesizedList(parseNamedExpr);
  if (items.length > 1) return row(items, at);
  if (items[0].kind !== "alias") return items[0];
  throw cursor.error("PARSE_SYNTAX_ERROR", "Syntax error: an alias cannot stand inside parentheses.", at);
}

function parseCase(cursor: Cursor, at: Position): UnresolvedExpr {
  cursor.expect("CASE");
  const subject = cursor.sees("WHEN") ? undefined : parseExpr(cursor);
  const args: UnresolvedExpr[] = [];
  do {
    cursor.expect("WHEN");
    const test = parseExpr(cursor);
    cursor.expect("THEN");
    args.push(subject ? call("=", [subject, test], test.at) : test, parseExpr(cursor));
  } while (cursor.sees("WHEN"));
  if (cursor.accept("ELSE")) args.push(parseExpr(cursor));
  cursor.expect("END");
  return call("when", args, at);
}
