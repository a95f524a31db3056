// What the client needs to know of SQL text that the server runs. Tokens tell it, for any of Spark's statements.
import { parseStatement, type SqlParameters } from "../sql/index.js";
import { type Token, tokenize } from "../sql/lexer.js";

const QUERY_START = new Set(["SELECT", "WITH", "VALUES", "TABLE", "FROM", "MAP", "REDUCE", "("]);
const CHANGE = /(^| )(INSERT (INTO|OVERWRITE|WITH)|MERGE (INTO|WITH)|DELETE FROM|UPDATE \S*( \S*){0,6} SET) /;
const BEFORE_TABLE = new Set(
  "FROM JOIN , ( TABLE VIEW EXISTS INTO OVERWRITE USING DESC DESCRIBE EXTENDED FORMATTED IN LIKE".split(" "),
);
const VIEW_CHANGE =
  /^(?:CREATE (?:OR REPLACE )?(?:TEMP|TEMPORARY) (?:VIEW|TABLE)|(?:DROP|ALTER) (?:VIEW|TABLE))(?: IF(?: NOT)? EXISTS)?(?= )/;

const isName = ({ kind }: Token): boolean => kind === "word" || kind === "quoted";

function tablesIn(parsed: unknown): string[] {
  const names: string[] = [];
  const parts = new Set([parsed]);
  for (const part of parts) {
    if (typeof part !== "object" || part === null || ArrayBuffer.isView(part)) continue;
    const { kind, name } = part as { kind?: unknown; name?: readonly string[] };
    if (kind === "table" && name?.length === 1) names.push(name[0]);
    for (const member of part instanceof Map ? part.values() : Object.values(part)) parts.add(member);
  }
  return names;
}

export class SqlText {
  /** Without a closing semicolon. */
  readonly text: string;
  readonly #tokens: readonly Token[];
  /** Those outside any parentheses. */
  readonly #outer: readonly Token[];

  /** It throws where a string or a comment is never closed. */
  constructor(
    text: string,
    readonly parameters?: SqlParameters,
  ) {
    const tokens = tokenize(text).slice(0, -1);
    let end = text.length;
    while (tokens.at(-1)?.key === ";") end = tokens.pop()!.offset;
    let depth = 0;
    this.text = text.slice(0, end);
    this.#tokens = tokens;
    this.#outer = tokens.filter(({ key }) => (key === "(" ? depth++ : key === ")" ? --depth : depth) === 0);
  }

  get verb(): string {
    return this.#tokens.at(0)?.key ?? "";
  }

  /** Text with no statement counts as one, so that its error comes from the action. */
  get isQuery(): boolean {
    return this.#tokens.length === 0 || (QUERY_START.has(this.verb) && !CHANGE.test(this.#keys()));
  }

  get listsViews(): boolean {
    return /^SHOW (TABLES|VIEWS|TABLE EXTENDED)\b/.test(this.#keys());
  }

  /** The temporary view that it makes, changes or drops, if there is one of that name. */
  get changedView(): string | undefined {
    const start = VIEW_CHANGE.exec(this.#keys())?.[0].split(" ").length;
    return start === undefined || this.#tokens.at(start + 1)?.key === "." ? undefined : this.#tokens.at(start)?.text;
  }

  /** Where the query in a command such as INSERT starts. */
  get queryOffset(): number | undefined {
    const starts = ({ key }: Token, at: number): boolean =>
      at > 0 &&
      (key === "SELECT" ||
        key === "VALUES" ||
        (["WITH", "FROM", "("].includes(key) && this.#outer[at - 1].key === "AS"));
    return QUERY_START.has(this.verb) ? undefined : this.#outer.find(starts)?.offset;
  }

  /** The one-part names that it may read as tables. Where flintset cannot parse it, there may be others among them. */
  tables(): string[] {
    try {
      if (this.isQuery) return tablesIn(parseStatement(this.text, this.parameters));
    } catch {
      // The server knows more SQL, and has the last word on what is wrong.
    }
    return this.#tokens
      .filter((token, at) => at > 0 && isName(token) && BEFORE_TABLE.has(this.#tokens[at - 1].key))
      .map(({ text }) => text);
  }

  calls(isWanted: (name: string) => boolean): boolean {
    return this.#tokens.some(
      (token, at) => isName(token) && this.#tokens.at(at + 1)?.key === "(" && isWanted(token.text.toLowerCase()),
    );
  }

  /** The statements between its semicolons, each with its own share of the `?` parameters. A script is one. */
  statements(): SqlText[] {
    if (this.verb === "BEGIN") return [this];
    const statements: SqlText[] = [];
    let [start, used, markers, isEmpty] = [0, 0, 0, true];
    for (const { key, offset, end } of [...this.#tokens, { key: ";", offset: this.text.length, end: 0 }]) {
      if (key === "?") markers++;
      if (key !== ";") isEmpty = false;
      if (key !== ";") continue;
      const own =
        this.parameters && "slice" in this.parameters ? this.parameters.slice(used, markers) : this.parameters;
      if (!isEmpty) statements.push(new SqlText(this.text.slice(start, offset), own));
      [start, used, isEmpty] = [end, markers, true];
    }
    return statements;
  }

  #keys(): string {
    return this.#outer.map(({ key }) => key).join(" ");
  }
}
