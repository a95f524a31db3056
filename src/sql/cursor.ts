import { MAX_DEPTH } from "../plan/chains.js";
import { errorAt, mayHoldPassword } from "../plan/position.js";
import type { Position, UnresolvedExpr } from "../plan/unresolved-expression.js";
import { SparkError, unsupported } from "../types/errors.js";
import { type Token, tokenize } from "./lexer.js";

/** Values for `?`, in order, or for `:name`. */
export type SqlParameters = readonly UnresolvedExpr[] | ReadonlyMap<string, UnresolvedExpr>;

/** The most levels of parentheses, calls and subqueries inside one another. */
export const MAX_NESTING = 256;

/** A set of keywords, from a list with spaces between them. */
export const keywords = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** The parser's place in the tokens. It never goes back, so parsing takes linear time. */
export class Cursor {
  private readonly tokens: Token[];
  /** For the index of each `(`, that of its `)`. */
  private readonly closers = new Map<number, number>();
  private index = 0;
  private nesting = 0;
  /** The height of the tallest tree built so far inside the innermost `apart` call. */
  private height = 0;
  private positionalCount = 0;
  /** How many parameter markers have been read. */
  parameterCount = 0;

  constructor(
    readonly sql: string,
    private readonly parameters?: SqlParameters,
  ) {
    this.tokens = tokenize(sql);
    const open: number[] = [];
    this.tokens.forEach(({ key }, index) => {
      if (key === "(") open.push(index);
      else if (key === ")") this.closers.set(open.pop() ?? -1, index);
    });
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  key(ahead = 0): string {
    return this.peek(ahead).key;
  }

  get position(): Position {
    return { sql: this.sql, offset: this.peek().offset };
  }

  next(): Token {
    return this.tokens[this.index < this.tokens.length - 1 ? this.index++ : this.index];
  }

  /** Whether these keywords or symbols come next, in order. */
  sees(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.key(ahead) === key);
  }

  accept(...keys: string[]): boolean {
    const seen = this.sees(...keys);
    if (seen) this.index += keys.length;
    return seen;
  }

  /** Takes whichever one of the keys comes next. */
  acceptOneOf<K extends string>(...keys: K[]): K | undefined {
    return keys.includes(this.key() as K) ? (this.next().key as K) : undefined;
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) throw this.expected(/\w/.test(key) ? key : `'${key}'`);
  }

  expectOneOf<K extends string>(...keys: K[]): K {
    const key = this.acceptOneOf(...keys);
    if (key === undefined) throw this.expected(keys.join(" or "));
    return key;
  }

  /** Takes the `>` that ends a type, though it was read as the start of `>>` or `>=`. */
  expectClosingAngle(): void {
    const token = this.peek();
    if (token.key.length < 2 || token.key[0] !== ">") return this.expect(">");
    const rest = token.key.slice(1);
    this.tokens[this.index] = { ...token, text: rest, key: rest, offset: token.offset + 1 };
  }

  /** Whether the statement ends at this token. */
  endsAt(ahead = 0): boolean {
    return this.peek(ahead).kind === "end" || this.key(ahead) === ";";
  }

  /** How far ahead the token after the parentheses that open at `ahead` is. */
  afterParentheses(ahead = 0): number {
    return (this.closers.get(this.index + ahead) ?? this.tokens.length) - this.index + 1;
  }

  /** The text from the start of a token to the end of the last one taken. */
  textFrom(start: Token): string {
    return this.sql.slice(start.offset, Math.max(start.offset, this.tokens[this.index - 1]?.end ?? 0));
  }

  list<T>(item: (cursor: Cursor) => T): T[] {
    const items = [item(this)];
    while (this.accept(",")) items.push(item(this));
    return items;
  }

  parenthesized<T>(inside: (cursor: Cursor) => T): T {
    this.expect("(");
    const result = inside(this);
    this.expect(")");
    return result;
  }

  parenthesizedList<T>(item: (cursor: Cursor) => T): T[] {
    return this.parenthesized(() => this.list(item));
  }

  /** Every cycle of the grammar passes through this, which keeps the stack within bounds. */
  nested<T>(parse: () => T): T {
    if (++this.nesting > MAX_NESTING) throw this.tooDeep(`nested more than ${MAX_NESTING} levels deep`);
    const result = this.apart(parse, 1);
    this.nesting--;
    return result;
  }

  /** Measures a subtree apart from its siblings, so that their heights are not added up. */
  apart<T>(parse: () => T, levels = 0): T {
    const siblings = this.height;
    this.height = 0;
    const result = parse();
    this.height = Math.max(siblings, this.height + levels);
    return result;
  }

  /** Counts a node that a loop puts on top of what it has built. */
  deepen(levels = 1): void {
    this.height += levels;
    if (this.height > MAX_DEPTH) throw this.tooDeep(`a chain of more than ${MAX_DEPTH / levels} operators or joins`);
  }

  seesParameter(ahead = 0): boolean {
    return this.key(ahead) === "?" || (this.key(ahead) === ":" && this.peek(ahead + 1).kind === "word");
  }

  /** Takes `?` or `:name`, and gives its value. */
  parameter(): UnresolvedExpr {
    const { position, parameters } = this;
    const name = this.next().key === ":" ? this.next().text : undefined;
    this.parameterCount++;
    if (name === undefined) this.positionalCount++;
    if (this.positionalCount > 0 && this.positionalCount < this.parameterCount) {
      throw this.error("INVALID_QUERY_MIXED_QUERY_PARAMETERS", "Use either ? or :name parameters, not both.", position);
    }
    let value: UnresolvedExpr | undefined;
    if (parameters && "get" in parameters) value = name === undefined ? undefined : parameters.get(name);
    else if (name === undefined) value = parameters?.[this.positionalCount - 1];
    if (value) return value;
    const which = name === undefined ? `number ${this.positionalCount}` : `:${name}`;
    throw this.error("UNBOUND_SQL_PARAMETER", `No value was given for the parameter ${which}.`, position);
  }

  error(condition: string, reason: string, at: Position = this.position): SparkError {
    return errorAt(new SparkError(condition, reason), at);
  }

  expected(what: string): SparkError {
    if (this.sees("$", "{")) return this.unsupported("Substituting ${…} in place of a parameter");
    const { kind, offset, end } = this.peek();
    const text = this.sql.slice(offset, Math.min(end, offset + 40)).replace(/\p{Cc}/gu, " ");
    const found = kind === "end" ? "end of input" : mayHoldPassword(this.sql) ? "this place" : `'${text}'`;
    return this.error("PARSE_SYNTAX_ERROR", `Syntax error at or near ${found}: expected ${what}.`);
  }

  unsupported(feature: string): SparkError {
    return errorAt(unsupported(feature), this.position);
  }

  private tooDeep(what: string): SparkError {
    return this.error("FAILED_TO_PARSE_TOO_COMPLEX", `The statement is too complex: it is ${what}.`);
  }
}
