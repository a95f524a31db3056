import { Cursor, keywords } from "./cursor.js";
import { parseString } from "./literals.js";

/** The only words that can never be a table's alias. */
const JOIN_WORDS = keywords(
  "ANTI CROSS EXCEPT FULL INNER INTERSECT JOIN LATERAL LEFT MINUS NATURAL ON RIGHT SEMI UNION USING",
);
/** Words that are names only where nothing follows that they could govern. */
const CLAUSE_WORDS = keywords(
  `FROM WHERE HAVING QUALIFY WINDOW LIMIT OFFSET UNION EXCEPT INTERSECT MINUS LATERAL SELECT INSERT PIVOT UNPIVOT
   TABLESAMPLE FOR AS`,
);

export function seesName(cursor: Cursor, ahead = 0): boolean {
  const { kind } = cursor.peek(ahead);
  return kind === "word" || kind === "quoted";
}

/** Whether an item of a list can end just before this token. */
export function endsItem(cursor: Cursor, ahead: number): boolean {
  const key = cursor.key(ahead);
  return key === "," || key === ")" || cursor.endsAt(ahead);
}

function parseJoinedText(cursor: Cursor): string {
  let text = "";
  do {
    if (cursor.peek().kind !== "string" && !cursor.seesParameter()) {
      throw cursor.unsupported("IDENTIFIER of anything but strings and parameters joined by || or concat");
    }
    text += parseString(cursor);
  } while (cursor.accept("||"));
  return text;
}

/** `IDENTIFIER('a.' || :b)`: a name that is given as text, and can never be read as anything else. */
function parseIdentifierClause(cursor: Cursor): string[] {
  const at = cursor.position;
  cursor.expect("IDENTIFIER", "(");
  const text = cursor.accept("CONCAT") ? cursor.parenthesizedList(parseJoinedText).join("") : parseJoinedText(cursor);
  cursor.expect(")");
  const inner = new Cursor(text);
  const parts: string[] = [];
  do parts.push(seesName(inner) ? inner.next().text : "");
  while (inner.accept("."));
  if (parts.includes("") || inner.peek().kind !== "end") {
    throw cursor.error("PARSE_SYNTAX_ERROR", `${JSON.stringify(text)} is not a name. Put it in backticks.`, at);
  }
  return parts;
}

export function parseIdentifier(cursor: Cursor): string {
  const at = cursor.position;
  if (cursor.sees("IDENTIFIER", "(")) {
    const parts = parseIdentifierClause(cursor);
    if (parts.length > 1) throw cursor.error("IDENTIFIER_TOO_MANY_NAME_PARTS", "This name must have one part.", at);
    return parts[0];
  }
  if (!seesName(cursor)) throw cursor.expected("a name");
  const { kind, text } = cursor.next();
  if (kind === "word" && /\W/.test(text)) {
    throw cursor.error("INVALID_IDENTIFIER", `The name ${text} is not ASCII, so it must be in backticks.`, at);
  }
  return text;
}

/** Names with dots between them. It stops before the dot of `.*`. */
export function parseQualifiedName(cursor: Cursor): string[] {
  const parts: string[] = [];
  do {
    if (cursor.sees("IDENTIFIER", "(")) parts.push(...parseIdentifierClause(cursor));
    else parts.push(parseIdentifier(cursor));
  } while (seesName(cursor, 1) && cursor.accept("."));
  return parts;
}

/** The name of a table, a view or a database, where a hyphen cannot be a minus. */
export function parseObjectName(cursor: Cursor): string[] {
  const parts = parseQualifiedName(cursor);
  if (cursor.sees("-") && seesName(cursor, 1)) {
    throw cursor.error("INVALID_IDENTIFIER", "A name with a hyphen must be in backticks.");
  }
  return parts;
}

export const parseIdentifierList = (cursor: Cursor): string[] => cursor.parenthesizedList(parseIdentifier);

/** Whether the next word is an alias that has no AS before it, and not the start of a clause. */
export function seesBareAlias(cursor: Cursor, of: "column" | "table"): boolean {
  const key = cursor.key();
  if (!seesName(cursor) || cursor.key(1) === "BY") return false;
  if (of === "table" && (cursor.sees("ASOF", "JOIN") || cursor.key(1) === "NEAREST")) return false;
  if (of === "table" && JOIN_WORDS.has(key)) return false;
  if (!CLAUSE_WORDS.has(key)) return true;
  return (
    endsItem(cursor, 1) || (of === "column" && cursor.key(1) === "FROM" && !/^(UNION|EXCEPT|INTERSECT)$/.test(key))
  );
}

export function parseAlias(cursor: Cursor, of: "column" | "table"): string | undefined {
  return cursor.accept("AS") || seesBareAlias(cursor, of) ? parseIdentifier(cursor) : undefined;
}
