// What the command line does to SQL text before the parser sees it. Lines and columns stay where they were.
import { keywords } from "../sql/cursor.js";
import { type Token, tokenize } from "../sql/lexer.js";
import { formatByName } from "./data-files.js";

/** A file that the text reads, and the name of the view that now stands in its place. */
export interface FileReference {
  readonly view: string;
  readonly path: string;
  readonly format?: string;
}

/** Functions whose arguments have a FROM. */
const TAKES_FROM = keywords("EXTRACT TRIM SUBSTRING SUBSTR OVERLAY");
const ENDS_FROM = keywords(
  "SELECT WHERE GROUP HAVING QUALIFY WINDOW ORDER SORT CLUSTER DISTRIBUTE LIMIT VALUES LATERAL ;",
);

/** The positions of the tokens at which a table's name would start. */
function tablePlaces(tokens: readonly Token[]): number[] {
  const places: number[] = [];
  const levels = [{ isCall: false, inFrom: false }];
  tokens.forEach(({ key }, at) => {
    const [level, before] = [levels.at(-1)!, tokens[at - 1]?.key ?? ";"];
    if (key === "(") levels.push({ isCall: TAKES_FROM.has(before), inFrom: false });
    else if (key === ")" && levels.length > 1) levels.pop();
    else if (ENDS_FROM.has(key)) level.inFrom = false;
    else if (key === "JOIN" || (key === "FROM" && before !== "DISTINCT" && !level.isCall)) {
      level.inFrom = true;
      places.push(at + 1);
    } else if ((key === "," && level.inFrom) || (before === ";" && /^(DESC|DESCRIBE|TABLE)$/.test(key))) {
      places.push(at + 1);
    }
  });
  return places;
}

/** `'a.csv'`, `` `a.csv` `` or ``csv.`a` ``, and the token that ends it. */
function referenceAt(tokens: readonly Token[], at: number): [FileReference, Token] | undefined {
  const [first, dot, last] = tokens.slice(at, at + 3);
  if (first.kind === "string" || (first.kind === "quoted" && formatByName(first.text)))
    return [{ view: first.text, path: first.text }, first];
  if (first.key !== "CSV" || dot.key !== "." || last.kind !== "quoted") return undefined;
  return [{ view: `csv.${last.text}`, path: last.text, format: "csv" }, last];
}

/** Puts the name of a view in the place of each file. Text that cannot be read is left for the parser to refuse. */
export function withFileViews(sql: string): { text: string; files: FileReference[] } {
  const tokens = tokensOf(sql) ?? [];
  const files: FileReference[] = [];
  let [text, from] = ["", 0];
  for (const at of tablePlaces(tokens)) {
    const [file, last] = referenceAt(tokens, at) ?? [];
    if (!file || !last) continue;
    // Views' names ignore letter case, and paths do not.
    const isTaken = (view: string): boolean =>
      files.some((other) => other.view.toLowerCase() === view.toLowerCase() && other.path !== file.path);
    let { view } = file;
    while (isTaken(view)) view += "+";
    files.push({ ...file, view });
    text += `${sql.slice(from, tokens[at].offset)}\`${view.replaceAll("`", "``")}\``;
    from = last.end;
  }
  return { text: text + sql.slice(from), files };
}

function tokensOf(sql: string): Token[] | undefined {
  try {
    return tokenize(sql);
  } catch {
    return undefined;
  }
}

export const endsStatement = (sql: string): boolean => tokensOf(sql)?.at(-2)?.key === ";";

/** Each statement, after as many line breaks and spaces as keep its errors' places true. */
export function splitStatements(sql: string): string[] {
  const statements: string[] = [];
  let start: number | undefined;
  let [lines, lineStart] = [0, 0];
  for (const { key, kind, offset } of tokenize(sql)) {
    if (key !== ";" && kind !== "end") start ??= offset;
    else if (start !== undefined) {
      for (let next; (next = sql.indexOf("\n", lineStart) + 1) > 0 && next <= start; lineStart = next) lines++;
      statements.push("\n".repeat(lines) + " ".repeat(start - lineStart) + sql.slice(start, offset));
      start = undefined;
    }
  }
  return statements;
}
