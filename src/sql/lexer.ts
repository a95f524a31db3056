import { errorAt } from "../plan/position.js";
import { SparkError } from "../types/errors.js";

export interface Token {
  readonly kind: "word" | "quoted" | "string" | "number" | "symbol" | "end";
  /** As written, but for strings and quoted names, which have lost their quotes and escapes. */
  readonly text: string;
  /** What the grammar matches: a word in upper case, or a symbol. Empty for the other kinds. */
  readonly key: string;
  readonly offset: number;
  readonly end: number;
}

const SPACE = /\s+/y;
const WORD = /[\p{L}\w]+/uy;
/** Digits that run into a word are part of a name, as in `2nd`. */
const NUMBER =
  /(?:(?:\d+\.\d*|\.\d+)(?:E[+-]?\d+)?(?:BD|[DF])?|\d+(?:[YSL]|(?:E[+-]?\d+)?(?:BD|[DF])?))(?![\p{L}\w])/iuy;
const SYMBOL = /<=>|>>>|<<|>>|<=|>=|<>|!=|!<|!>|==|=>|->|\|\||\|>|::|[^]/uy;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|([01][0-7]{2})|([^]))/y;

/** `\%` and `\_` keep their backslash, for LIKE. */
const ESCAPED: Readonly<Record<string, string>> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

function matchAt(pattern: RegExp, sql: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(sql);
}

function unclosed(what: string, sql: string, offset: number): SparkError {
  return errorAt(new SparkError("PARSE_SYNTAX_ERROR", `Syntax error: this ${what} is never closed.`), { sql, offset });
}

/** A string or a name in backticks. In both, a doubled quote stands for one. */
function readQuoted(sql: string, offset: number): Token {
  const quote = sql[offset];
  const kind = quote === "`" ? "quoted" : "string";
  let text = "";
  let from = offset + 1;
  for (let at = from; at < sql.length; at++) {
    if (sql[at] === quote) {
      text += sql.slice(from, at);
      if (sql[at + 1] !== quote) return { kind, text, key: "", offset, end: at + 1 };
      from = ++at;
    } else if (sql[at] === "\\" && kind === "string") {
      const match = matchAt(ESCAPE, sql, at);
      if (!match) break;
      const [whole, unit, point, octal, letter] = match;
      text += sql.slice(from, at);
      if (letter !== undefined) text += ESCAPED[letter] ?? letter;
      else text += String.fromCodePoint(octal ? parseInt(octal, 8) : parseInt(unit ?? point, 16));
      from = at + whole.length;
      at = from - 1;
    }
  }
  throw unclosed(kind === "string" ? "string" : "quoted name", sql, offset);
}

function readRawString(sql: string, offset: number): Token {
  const close = sql.indexOf(sql[offset + 1], offset + 2);
  if (close < 0) throw unclosed("string", sql, offset);
  return { kind: "string", text: sql.slice(offset + 2, close), key: "", offset, end: close + 1 };
}

/** A backslash at the end of the line carries the comment on to the next. */
function endOfLineComment(sql: string, offset: number): number {
  let at = offset;
  while (at < sql.length && sql[at] !== "\r" && (sql[at] !== "\n" || sql[at - 1] === "\\")) at++;
  return at;
}

/** Comments nest, but a hint inside one opens nothing. */
function endOfBlockComment(sql: string, offset: number): number {
  let depth = 1;
  for (let at = offset + 2; at < sql.length; at++) {
    if (sql.startsWith("*/", at)) {
      if (--depth === 0) return at + 2;
      at++;
    } else if (sql.startsWith("/*", at) && sql[at + 2] !== "+") {
      depth++;
      at++;
    }
  }
  throw errorAt(new SparkError("UNCLOSED_BRACKETED_COMMENT", "This comment has no closing */."), { sql, offset });
}

function plainToken(kind: Token["kind"], text: string, offset: number): Token {
  return { kind, text, key: kind === "number" ? "" : text.toUpperCase(), offset, end: offset + text.length };
}

function readToken(sql: string, offset: number, inHint: boolean): Token {
  const first = sql[offset];
  if (first === "'" || first === '"' || first === "`") return readQuoted(sql, offset);
  if ((first === "r" || first === "R") && (sql[offset + 1] === "'" || sql[offset + 1] === '"')) {
    return readRawString(sql, offset);
  }
  if (sql.startsWith("/*+", offset)) return plainToken("symbol", "/*+", offset);
  if (inHint && sql.startsWith("*/", offset)) return plainToken("symbol", "*/", offset);
  const number = first <= "9" && matchAt(NUMBER, sql, offset);
  if (number) return plainToken("number", number[0], offset);
  const word = matchAt(WORD, sql, offset);
  if (word) return plainToken("word", word[0], offset);
  return plainToken("symbol", matchAt(SYMBOL, sql, offset)![0], offset);
}

/** The tokens of the text, then one of kind `end`. A character that SQL has no use for is a symbol of its own. */
export function tokenize(sql: string): Token[] {
  const tokens: Token[] = [];
  let inHint = false;
  let offset = 0;
  while (offset < sql.length) {
    if (matchAt(SPACE, sql, offset)) offset = SPACE.lastIndex;
    else if (sql.startsWith("--", offset)) offset = endOfLineComment(sql, offset);
    else if (sql.startsWith("/*", offset) && sql[offset + 2] !== "+") offset = endOfBlockComment(sql, offset);
    else {
      const token = readToken(sql, offset, inHint);
      if (token.key === "/*+" || token.key === "*/") inHint = token.key === "/*+";
      tokens.push(token);
      offset = token.end;
    }
  }
  tokens.push(plainToken("end", "", sql.length));
  return tokens;
}
