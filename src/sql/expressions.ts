import { depthOfLink } from "../plan/chains.js";
import type { Position, UnresolvedExpr } from "../plan/unresolved-expression.js";
import { BOOLEAN } from "../types/sql-type.js";
import { type Cursor, keywords } from "./cursor.js";
import { parseString } from "./literals.js";
import { endsItem, parseAlias, parseIdentifierList } from "./names.js";
import { call, constant, rowItems, stringConstant } from "./nodes.js";
import { parsePostfix } from "./primaries.js";
import { parseQuery, seesQuery } from "./queries.js";

/** Operators on values, from the loosest to the tightest. */
const LEVELS = ["= == <=> <> != < <= > >= !< !>", "|", "^", "&", "<< >> >>>", "+ - ||", "* / % DIV"];
const PRECEDENCE = new Map(LEVELS.flatMap((keys, level) => keys.split(" ").map((key) => [key, level] as const)));

const FUNCTION_NAMES: Readonly<Record<string, string>> = {
  "==": "=",
  "!<": ">=",
  "!>": "<=",
  DIV: "div",
};
const PREFIX_NAMES = { "-": "negative", "+": "positive", "~": "~" } as const;
const PREDICATE_WORDS = keywords("BETWEEN IN LIKE ILIKE RLIKE REGEXP");

const negateIf = (negated: boolean, expr: UnresolvedExpr): UnresolvedExpr =>
  negated ? call("not", [expr], expr.at) : expr;

export function parseExpr(cursor: Cursor): UnresolvedExpr {
  return cursor.nested(() => parseJunction(cursor, "OR"));
}

/** An expression with any alias, or a generator with several. */
export function parseNamedExpr(cursor: Cursor): UnresolvedExpr {
  const value = parseExpr(cursor);
  if (value.kind === "star") return value;
  if (cursor.sees("AS", "(")) cursor.next();
  if (cursor.sees("(")) return { kind: "alias", value, names: parseIdentifierList(cursor), at: value.at };
  const name = parseAlias(cursor, "column");
  return name === undefined ? value : { kind: "alias", value, names: [name], at: value.at };
}

/** Any number of operands make one call, so a long generated condition is a flat one. */
function parseJunction(cursor: Cursor, word: "AND" | "OR"): UnresolvedExpr {
  const operands: UnresolvedExpr[] = [];
  do operands.push(word === "OR" ? parseJunction(cursor, "AND") : parseNegation(cursor));
  while (cursor.accept(word));
  return operands.length === 1 ? operands[0] : call(word.toLowerCase(), operands, operands[0].at);
}

function parseNegation(cursor: Cursor): UnresolvedExpr {
  const key = cursor.key();
  if ((key !== "NOT" && key !== "!") || endsItem(cursor, 1)) {
    return cursor.apart(() => parsePredicate(cursor, parseValue(cursor)));
  }
  const at = cursor.position;
  cursor.next();
  return call("not", [cursor.nested(() => parseNegation(cursor))], at);
}

/** An expression with no predicate or logical operator at its top, and no operator looser than `least`. */
export function parseValue(cursor: Cursor, least = 0): UnresolvedExpr {
  let left = parsePrefixed(cursor);
  for (;;) {
    const key = cursor.key();
    const level = PRECEDENCE.get(key);
    if (level === undefined || level < least || (key === "DIV" && endsItem(cursor, 1))) return left;
    const at = cursor.position;
    const operands = [left];
    do {
      cursor.next();
      operands.push(cursor.apart(() => parseValue(cursor, level + 1)));
    } while (key === "||" && cursor.sees("||"));
    cursor.deepen(depthOfLink(key.toLowerCase()));
    if (key === "!=" || key === "<>") left = negateIf(true, call("=", operands, at));
    else left = key === "||" ? concatenation(operands, at) : call(FUNCTION_NAMES[key] ?? key, operands, at);
  }
}

const MAX_NESTED_CONCAT = 8;

/** Spark nests `a || b || c`, which shows in a column's name. A long chain is one call, so that it is no deep tree. */
function concatenation(operands: readonly UnresolvedExpr[], at: Cursor["position"]): UnresolvedExpr {
  if (operands.length > MAX_NESTED_CONCAT) return call("concat", operands, at);
  return operands.reduce((left, right) => call("concat", [left, right], at));
}

function parsePrefixed(cursor: Cursor): UnresolvedExpr {
  const key = cursor.key();
  if (key !== "-" && key !== "+" && key !== "~") return parsePostfix(cursor);
  if (key === "-" && cursor.peek(1).kind === "number") return parsePostfix(cursor);
  const at = cursor.position;
  cursor.next();
  const args = [cursor.nested(() => parsePrefixed(cursor))];
  return { kind: "call", name: PREFIX_NAMES[key], args, isPrefix: true, at };
}

function acceptNot(cursor: Cursor): boolean {
  if (cursor.sees("!")) throw cursor.error("SYNTAX_DISCONTINUED.BANG_EQUALS_NOT", "Write NOT here in place of '!'.");
  return cursor.accept("NOT");
}

function parsePredicate(cursor: Cursor, value: UnresolvedExpr): UnresolvedExpr {
  const key = cursor.key();
  const word = key === "NOT" || key === "!" ? cursor.key(1) : key;
  if ((key !== "IS" && !PREDICATE_WORDS.has(word)) || endsItem(cursor, 1)) return value;
  const at = cursor.position;
  if (cursor.accept("IS")) return parseIs(cursor, value, at);
  const negated = acceptNot(cursor);
  cursor.next();
  switch (word) {
    case "BETWEEN": {
      const lower = parseValue(cursor);
      cursor.expect("AND");
      return negateIf(negated, call("between", [value, lower, parseValue(cursor)], at));
    }
    case "IN":
      return negateIf(negated, parseIn(cursor, value, at));
    case "RLIKE":
    case "REGEXP":
      return negateIf(negated, call("rlike", [value, parseValue(cursor)], at));
    default:
      return parseLike(cursor, (...rest) => negateIf(negated, call(word.toLowerCase(), [value, ...rest], at)));
  }
}

function parseIs(cursor: Cursor, value: UnresolvedExpr, at: Position): UnresolvedExpr {
  const negated = acceptNot(cursor);
  const word = cursor.expectOneOf("NULL", "TRUE", "FALSE", "UNKNOWN", "DISTINCT");
  if (word === "NULL" || word === "UNKNOWN") return call(negated ? "isnotnull" : "isnull", [value], at);
  if (word !== "DISTINCT") return negateIf(negated, call("<=>", [value, constant(word === "TRUE", BOOLEAN)], at));
  cursor.expect("FROM");
  return negateIf(!negated, call("<=>", [value, parseValue(cursor)], at));
}

function parseIn(cursor: Cursor, value: UnresolvedExpr, at: Position): UnresolvedExpr {
  if (cursor.sees("(") && seesQuery(cursor, 1)) {
    return { kind: "subquery", form: "in", plan: cursor.parenthesized(parseQuery), values: rowItems(value), at };
  }
  if (cursor.sees("(", ")"))
    throw cursor.error("INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE", "IN needs at least one value.");
  return call("in", [value, ...cursor.parenthesizedList(parseExpr)], at);
}

function parseLike(cursor: Cursor, test: (...patternAndEscape: UnresolvedExpr[]) => UnresolvedExpr): UnresolvedExpr {
  const at = cursor.position;
  const quantifier = cursor.key(1) === "(" && cursor.acceptOneOf("ANY", "SOME", "ALL");
  if (quantifier) {
    if (cursor.sees("(", ")")) {
      throw cursor.error("INVALID_SQL_SYNTAX.EMPTY_QUANTIFIED_PATTERN", `${quantifier} needs at least one pattern.`);
    }
    const tests = cursor.parenthesizedList(parseExpr).map((pattern) => test(pattern));
    return tests.length === 1 ? tests[0] : call(quantifier === "ALL" ? "and" : "or", tests, at);
  }
  const pattern = parseValue(cursor);
  if (!cursor.accept("ESCAPE")) return test(pattern);
  const escapeAt = cursor.position;
  const escape = parseString(cursor);
  if (escape.length !== 1) throw cursor.error("INVALID_ESC", "ESCAPE takes exactly one character.", escapeAt);
  return test(pattern, stringConstant(escape, escapeAt));
}
