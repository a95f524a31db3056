import { readdirSync } from "node:fs";
import { Column } from "../../columns/column.js";
import { Dataset } from "../../dataset/dataset.js";
import { RDD } from "../../dataset/rdd/rdd.js";
import type { SparkSession } from "../../dataset/session.js";
import { printable } from "../../dataset/table-text.js";
import { quoteName } from "../../types/sql-type.js";
import { readFile } from "../data-files.js";
import { withFileViews } from "../sql-text.js";
import type { Scope } from "./scope.js";

/** What may follow, and the end of the line that each of those starts with. */
export type Completions = [candidates: string[], start: string];

/** Finding columns may mean reading a file, and the prompt is frozen meanwhile. */
const PATIENCE_MILLISECONDS = 2000;
const SQL_WORDS =
  `SELECT DISTINCT FROM WHERE GROUP ORDER BY HAVING LIMIT JOIN LEFT RIGHT FULL USING UNION EXCEPT INTERSECT
  WITH CASE WHEN THEN ELSE BETWEEN NULL OVER PARTITION CREATE REPLACE TEMPORARY VIEW TABLE TABLES INSERT INTO VALUES
  DESCRIBE EXPLAIN SHOW DROP`.split(/\s+/);
/** Members that are public only so that flintset's own parts can reach them. */
const INTERNAL = new Set(["constructor", "query", "engine", "derive", "given", "node"]);

function membersOf(value: unknown): string[] {
  const names: string[] = [];
  const isList = Array.isArray(value) || typeof value === "string" || ArrayBuffer.isView(value);
  let owner: unknown =
    value === undefined || value === null ? null : isList ? Object.getPrototypeOf(value) : Object(value);
  for (; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner))
    names.push(...Object.getOwnPropertyNames(owner));
  const isPlain = typeof value === "object" && value && Object.getPrototypeOf(value) === Object.prototype;
  return names.filter((name) => /^[A-Za-z$][\w$]*$/.test(name) && (isPlain || !INTERNAL.has(name)));
}

function pathsFrom(start: string): string[] {
  const folder = start.slice(0, start.lastIndexOf("/") + 1);
  try {
    return readdirSync(folder || ".", { withFileTypes: true })
      .filter(({ name }) => !name.startsWith(".") || start.startsWith(`${folder}.`))
      .map((entry) => `${folder}${entry.name}${entry.isDirectory() ? "/" : ""}`);
  } catch {
    return [];
  }
}

/** What stands after the last quote that is still open, and before it. */
function openString(text: string): { before: string; inside: string } | undefined {
  const match = /^((?:[^"'`]|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`]*`)*)["'`]([^]*)$/.exec(text);
  const closed = text.replace(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`]*`/g, "");
  return match && /["'`]/.test(closed) ? { before: match[1], inside: match[2] } : undefined;
}

function matching(candidates: readonly string[], start: string): Completions {
  const found = candidates.filter((candidate) => candidate.startsWith(start) && printable(candidate) === candidate);
  return [[...new Set(found)].sort(), start];
}

async function orNothing(names: Promise<string[]>): Promise<string[]> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<string[]>((resolve) => (timer = setTimeout(resolve, PATIENCE_MILLISECONDS, [])));
  return Promise.race([names.catch(() => []), late]).finally(() => clearTimeout(timer));
}

/** Completes names, members, views, columns and paths. The code on the line is not run. */
export class Completer {
  constructor(
    private readonly spark: SparkSession,
    private readonly scope: Scope,
  ) {}

  /**
   * @param text The entry up to the cursor.
   * @param whole The entry with what follows the cursor, where a query's tables may be.
   */
  async sql(text: string, whole: string): Promise<Completions> {
    const quoted = openString(text);
    if (quoted) return matching(pathsFrom(quoted.inside), quoted.inside);
    const start = /[\p{L}\w]*$/u.exec(text)![0];
    const tables = await this.tables();
    if (/\b(from|join|table|into|describe|desc)\s+\w*$/i.test(text)) return matching(tables.map(quoteName), start);
    const words = new Set(whole.toLowerCase().match(/[\p{L}\w]+/gu));
    const named = tables.filter((name) => words.has(name.toLowerCase()));
    const files = withFileViews(whole).files.map(({ path, format }) => readFile(this.spark, path, format, {}));
    const views = named.length + files.length > 0 ? named : tables;
    const columns = await this.columnsOf([...files, ...views.map((name) => this.spark.table(quoteName(name)))]);
    const own = matching([...columns, ...tables].map(quoteName), start);
    if (own[0].length > 0 || start === "") return own;
    const functions = await orNothing(this.spark.catalog.listFunctions().then((all) => all.map(({ name }) => name)));
    return matching([...SQL_WORDS, ...SQL_WORDS.map((word) => word.toLowerCase()), ...functions], start);
  }

  async script(text: string, whole: string): Promise<Completions> {
    const quoted = openString(text);
    if (quoted) {
      const { before, inside } = quoted;
      if (/\b(sql|execute)\(\s*$/.test(before))
        return this.sql(inside, whole.slice(before.length + 1).replace(/["`]\).*$/, ""));
      if (/\btable\(\s*$/.test(before)) return matching(await this.tables(), inside);
      if (/\b(csv|json|parquet|orc|arrow|text|textFile|load|save)\(\s*$/.test(before))
        return matching(pathsFrom(inside), inside);
      return matching(await this.columnsIn(before), inside);
    }
    const [, chain, start] = /((?:[\w$]*\.)*)([\w$]*)$/.exec(text)!;
    if (chain === "") return start === "" ? [[], ""] : matching([...this.scope.names, ...membersOf(globalThis)], start);
    const [root, ...keys] = chain.split(".").slice(0, -1);
    // What a call returns is not known, but a chain of calls mostly goes on as it began.
    if (root === "") return matching(membersOf((/\bsc\.|\.rdd\b/.test(text) ? RDD : Dataset).prototype), start);
    const isParameter = new RegExp(`[(,]\\s*${root.replaceAll("$", "\\$")}\\s*(,[^)]*)?\\)?\\s*=>`).test(text);
    if (isParameter)
      return matching(keys.length === 0 ? await this.columnsIn(text) : membersOf(Column.prototype), start);
    try {
      const value = keys.reduce((owner, key) => (owner as Record<string, unknown>)[key], this.scope.valueOf(root));
      return matching(membersOf(value), start);
    } catch {
      return [[], start];
    }
  }

  private tables(): Promise<string[]> {
    return orNothing(this.spark.catalog.listTables().then((all) => all.map(({ name }) => name)));
  }

  /** The columns of the Datasets that the code names. */
  private columnsIn(code: string): Promise<string[]> {
    const names = new Set(code.match(/(?<![.\w$])[A-Za-z_$][\w$]*/g));
    const values = [...names].filter((name) => this.scope.names.has(name)).map((name) => this.scope.valueOf(name));
    return this.columnsOf(values.filter((value) => value instanceof Dataset));
  }

  /** The columns of a function's results are left out, since finding them would run it. */
  private async columnsOf(datasets: readonly Pick<Dataset<unknown>, "columns" | "query">[]): Promise<string[]> {
    const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
    const known = datasets.filter(({ query }) => !query.objects);
    return (await Promise.all(known.map((dataset) => orNothing(dataset.columns({ signal }))))).flat();
  }
}
