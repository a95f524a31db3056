import type { Position, UnresolvedCall, UnresolvedExpr } from "../plan/unresolved-expression.js";
import { type Cursor, keywords } from "./cursor.js";
import { parseType } from "./data-types.js";
import { parseExpr, parseNamedExpr, parseValue } from "./expressions.js";
import { endsItem, parseIdentifier, seesName } from "./names.js";
import { call, stringConstant } from "./nodes.js";
import { parseSortKey, parseWindow } from "./windows.js";

const DATETIME_UNITS = keywords("YEAR QUARTER MONTH WEEK DAY DAYOFYEAR HOUR MINUTE SECOND MILLISECOND MICROSECOND");
const TRIM_FUNCTIONS = { BOTH: "trim", LEADING: "ltrim", TRAILING: "rtrim" } as const;

/** Built-in functions may be qualified by the namespace that holds them. */
function functionName(parts: readonly string[]): string {
  return parts.join(".").replace(/^(?:system\.)?(?:builtin|session)\./i, "");
}

function parseNullTreatment(cursor: Cursor): { ignoreNulls?: boolean } {
  if (cursor.accept("IGNORE", "NULLS")) return { ignoreNulls: true };
  return cursor.accept("RESPECT", "NULLS") ? { ignoreNulls: false } : {};
}

/** The parentheses of a call, and what is in them. */
export function parseArguments(cursor: Cursor, parts: readonly string[], at: Position): UnresolvedCall {
  cursor.expect("(");
  const quantifier = endsItem(cursor, 1) ? undefined : cursor.acceptOneOf("DISTINCT", "ALL");
  const argNames: (string | undefined)[] = [];
  const parseArgument = (): UnresolvedExpr => {
    const name = cursor.key(1) === "=>" ? parseIdentifier(cursor) : undefined;
    if (name !== undefined) cursor.next();
    argNames.push(name);
    if (cursor.sees("TABLE") && (cursor.key(1) === "(" || seesName(cursor, 1))) {
      throw cursor.unsupported("A TABLE argument");
    }
    return parseExpr(cursor);
  };
  const args = cursor.sees(")") ? [] : cursor.list(parseArgument);
  const nullTreatment = parseNullTreatment(cursor);
  cursor.expect(")");
  return {
    ...call(functionName(parts), args, at),
    ...(quantifier === "DISTINCT" && { distinct: true }),
    ...(argNames.some((name) => name !== undefined) && { argNames }),
    ...nullTreatment,
  };
}

/** A call, with any WITHIN GROUP, FILTER, IGNORE NULLS and OVER. */
export function parseCall(cursor: Cursor, parts: readonly string[], at: Position): UnresolvedExpr {
  let value = parseArguments(cursor, parts, at);
  if (cursor.accept("WITHIN", "GROUP")) {
    cursor.expect("(", "ORDER", "BY");
    value = { ...value, withinGroup: cursor.list(parseSortKey) };
    cursor.expect(")");
  }
  if (cursor.accept("FILTER", "(")) {
    cursor.expect("WHERE");
    value = { ...value, filter: parseExpr(cursor) };
    cursor.expect(")");
  }
  value = { ...value, ...parseNullTreatment(cursor) };
  if (!cursor.sees("OVER") || endsItem(cursor, 1) || cursor.key(1) === "FROM") return value;
  cursor.next();
  return { kind: "over", value, window: parseWindow(cursor), at };
}

/** The keywords and commas that stand directly inside the parentheses of the call that comes next. */
function separators(cursor: Cursor): string[] {
  const keys: string[] = [];
  const end = cursor.afterParentheses(1) - 1;
  for (let ahead = 2; ahead < end; ahead = cursor.key(ahead) === "(" ? cursor.afterParentheses(ahead) : ahead + 1) {
    if (cursor.key(ahead - 1) !== "DISTINCT") keys.push(cursor.key(ahead));
  }
  return keys;
}

const hasCommas = (cursor: Cursor, count: number): boolean =>
  separators(cursor).filter((key) => key === ",").length === count;

const parseOperand = (cursor: Cursor): UnresolvedExpr => cursor.nested(() => parseValue(cursor));

/** Operands with these words between them. Those after the first `required` words may be left out. */
function parseWorded(cursor: Cursor, words: readonly string[], required: number): UnresolvedExpr[] {
  const args = [parseOperand(cursor)];
  for (const [index, word] of words.entries()) {
    if (index >= required && cursor.sees(")")) break;
    cursor.expect(word);
    args.push(parseOperand(cursor));
  }
  return args;
}

function parseTrim(cursor: Cursor, at: Position): UnresolvedExpr {
  const side = cursor.acceptOneOf("BOTH", "LEADING", "TRAILING") ?? "BOTH";
  const characters = cursor.sees("FROM") ? [] : [parseOperand(cursor)];
  cursor.expect("FROM");
  return call(TRIM_FUNCTIONS[side], [...characters, parseOperand(cursor)], at);
}

function parseUnitCall(cursor: Cursor, name: string, at: Position): UnresolvedExpr {
  if (!DATETIME_UNITS.has(cursor.key())) {
    const reason = `The unit must be one of ${[...DATETIME_UNITS].join(", ")}, without quotes.`;
    throw cursor.error("INVALID_PARAMETER_VALUE.DATETIME_UNIT", reason);
  }
  const unit = stringConstant(cursor.next().text);
  cursor.expect(",");
  return call(name, [unit, ...cursor.list(parseExpr)], at);
}

function parseCast(cursor: Cursor, orNull: boolean, at: Position): UnresolvedExpr {
  const value = parseExpr(cursor);
  cursor.expect("AS");
  return { kind: "cast", value, to: parseType(cursor), orNull, at };
}

/** How to read the inside of the call that comes next, if it has syntax of its own. */
function specialForm(cursor: Cursor, at: Position): (() => UnresolvedExpr) | false {
  const key = cursor.key();
  const worded = (marker: string, name: string, words: string[], required: number): (() => UnresolvedExpr) | false =>
    separators(cursor).includes(marker) && (() => call(name, parseWorded(cursor, words, required), at));
  switch (key) {
    case "CAST":
    case "TRY_CAST":
      return () => parseCast(cursor, key === "TRY_CAST", at);
    case "STRUCT":
      return () => call("struct", cursor.sees(")") ? [] : cursor.list(parseNamedExpr), at);
    case "EXTRACT":
      if (cursor.key(3) !== "FROM") return false;
      return () => {
        const field = stringConstant(cursor.next().text);
        cursor.expect("FROM");
        return call("extract", [field, parseOperand(cursor)], at);
      };
    case "POSITION":
      return hasCommas(cursor, 0) && worded("IN", "locate", ["IN"], 1);
    case "SUBSTR":
    case "SUBSTRING":
      return worded("FROM", "substring", ["FROM", "FOR"], 1);
    case "OVERLAY":
      return worded("PLACING", "overlay", ["PLACING", "FROM", "FOR"], 2);
    case "TRIM":
      return separators(cursor).includes("FROM") && (() => parseTrim(cursor, at));
    case "TIMESTAMPADD":
    case "DATEADD":
    case "DATE_ADD":
      return hasCommas(cursor, 2) && (() => parseUnitCall(cursor, "timestampadd", at));
    case "TIMESTAMPDIFF":
    case "DATEDIFF":
    case "DATE_DIFF":
    case "TIMEDIFF":
      return hasCommas(cursor, 2) && (() => parseUnitCall(cursor, "timestampdiff", at));
    default:
      return false;
  }
}

/** A call such as `CAST(a AS INT)` or `TRIM(LEADING 'x' FROM a)`, if one comes next. */
export function parseSpecialCall(cursor: Cursor): UnresolvedExpr | undefined {
  const parseInside = specialForm(cursor, cursor.position);
  if (!parseInside) return undefined;
  cursor.next();
  return cursor.parenthesized(parseInside);
}
