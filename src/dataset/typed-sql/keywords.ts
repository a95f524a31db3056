// Few of Spark's keywords are reserved, so what a word means depends on whether an operand is due.

/**
 * What may follow an operand, with the token that stands for it. An operand is due after each. Operators that have
 * the same effect on types share a token, and a semicolon starts each clause.
 */
export interface Infix
  extends
    Record<"AND" | "OR", "AND">,
    Record<"=" | "==" | "<>" | "!=" | "<" | "<=" | ">" | ">=" | "!<" | "!>", "=">,
    Record<"LIKE" | "ILIKE" | "RLIKE" | "REGEXP" | "ESCAPE" | "BETWEEN", "=">,
    Record<"+" | "-", "+">,
    Record<"*" | "%", "*">,
    Record<"&" | "|" | "^", "&">,
    Record<"EXCEPT" | "MINUS" | "INTERSECT", "SET KEEP">,
    Record<"LIMIT" | "OFFSET", "; LIMIT">,
    Record<"ROWS" | "RANGE", "; FRAME"> {
  UNION: "SET UNION";
  SELECT: "SELECT";
  FROM: "; FROM";
  WHERE: "; WHERE";
  HAVING: "; HAVING";
  WINDOW: "; WINDOW";
  QUALIFY: "; QUALIFY";
  WHEN: "; WHEN";
  THEN: "; THEN";
  ELSE: "; ELSE";
  ON: "ON";
  USING: "USING";
  IN: "IN";
  IS: "IS";
  FOR: "FOR";
  DIV: "DIV";
  "/": "/";
  "||": "||";
  "<=>": "<=>";
  ",": ",";
}

/** The words that stand before BY. */
export interface Ordering extends Record<"ORDER" | "SORT" | "CLUSTER" | "DISTRIBUTE", "; ORDER"> {
  GROUP: "; GROUP";
  PARTITION: "; PARTITION";
}

type QueryStart = "SELECT" | "VALUES" | "TABLE";

/** The words that are keywords though an operand is due, by the token before them. `(` is also the start of the text. */
export interface Prefix extends Record<"SET UNION" | "SET KEEP", QueryStart | "ALL" | "DISTINCT"> {
  "(": QueryStart | "WITH" | "FROM" | "WHERE" | "WHEN" | "ALL" | "DISTINCT" | "ROWS" | "RANGE";
  SELECT: "ALL" | "DISTINCT";
  WITH: "RECURSIVE";
  "; FRAME": "BETWEEN";
  "; FROM": "VALUES" | "LATERAL";
  ",": "LATERAL" | "VALUES";
}

/** A keyword needs something to govern. Before one of these, it is a name. */
export type ItemEnd = "," | ")" | ";" | "" | "FROM" | "AS";

/** A word before a string, with the token for that literal. */
export interface TypedLiteral extends Record<"DATE" | "TIMESTAMP_NTZ" | "BOTH" | "LEADING" | "TRAILING", "'"> {
  TIMESTAMP: "TIMESTAMP";
  TIMESTAMP_LTZ: "TIMESTAMP";
  X: "BINARY";
}

export interface Constant extends Record<"TRUE" | "FALSE", "TRUE"> {
  NULL: "NULL";
}

export type JoinWord = "NATURAL" | "INNER" | "CROSS" | "LEFT" | "RIGHT" | "FULL" | "OUTER" | "SEMI" | "ANTI" | "JOIN";

export type IntervalUnit =
  `${"YEAR" | "MONTH" | "WEEK" | "DAY" | "HOUR" | "MINUTE" | "SECOND" | "MILLISECOND" | "MICROSECOND"}${"" | "S"}`;
