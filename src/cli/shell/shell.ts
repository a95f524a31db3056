import { createRequire } from "node:module";
import { resolve } from "node:path";
import type { SparkSession, SqlArguments } from "../../dataset/session.js";
import { keywords } from "../../sql/cursor.js";
import { parse, settingsOf, UsageError } from "../arguments.js";
import { printResult } from "../results.js";
import { interruptible, isInterruption, openSession } from "../session.js";
import { endsStatement } from "../sql-text.js";
import { checkedStatements, sqlOverFiles } from "../statements.js";
import { print, report } from "../terminal.js";
import { Completer } from "./completion.js";
import { CELL_WIDTH, display } from "./display.js";
import { entryOf, parseEntry } from "./entry.js";
import { CANCELLED, Prompt } from "./prompt.js";
import { Scope } from "./scope.js";

const SQL_ROWS = 20;
const SQL_VERBS =
  keywords(`SELECT WITH FROM VALUES TABLE SHOW DESCRIBE DESC EXPLAIN CREATE DROP ALTER INSERT TRUNCATE USE SET
  RESET CACHE UNCACHE CLEAR REFRESH`);
const HELP = `spark, sc and all of flintset's exports are in scope, and _ is the last result.
Type TypeScript, with await and import, or SQL that ends in a semicolon:

  const orders = spark.read.json("orders.json")
  SELECT region, count(*) FROM 'orders.csv' GROUP BY ALL;

Tab completes methods, views, columns and paths. Ctrl-C stops a query. Ctrl-D or .exit leaves.
`;

type Work = () => Promise<void>;

/** Ctrl-C in code that does not yield is Node.js's own error. */
const isBreak = (error: unknown): boolean =>
  isInterruption(error) || (error as NodeJS.ErrnoException | null)?.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED";

class Shell {
  private readonly prompt: Prompt;
  /** The lines so far of an entry that needs more. */
  private pending = "";

  constructor(
    private readonly spark: SparkSession,
    private readonly scope: Scope,
    private readonly withStack: boolean,
  ) {
    const completer = new Completer(spark, scope);
    this.prompt = new Prompt((start, line) => {
      const [text, whole] = [this.pending + start, this.pending + line];
      return /\s/.test(text) && this.isSql(text) ? completer.sql(text, whole) : completer.script(text, whole);
    });
  }

  async run(banner: string): Promise<void> {
    const { prompt } = this;
    try {
      if (prompt.isInteractive) {
        await print(banner);
        process.on("uncaughtException", (error) => isBreak(error) || report(error, this.withStack));
      }
      for (let hasMore = true; hasMore;) hasMore = await this.step();
    } finally {
      prompt.close();
    }
  }

  /** Takes one line, and runs the entry if that completes it. In a script, the first error ends the shell. */
  private async step(): Promise<boolean> {
    const { prompt, pending } = this;
    const line = await prompt.next(pending === "" ? "first" : "more");
    this.pending = "";
    if (line === CANCELLED) return true;
    if (line === undefined && prompt.isInteractive) await print("\n");
    if (line === undefined && (pending === "" || prompt.isInteractive)) return false;
    if (pending === "" && /^\s*(\.exit|exit|quit);?\s*$/.test(line!)) return false;
    const text = `${pending}${line ?? ""}\n`;
    try {
      const work = await this.workFor(text, line);
      if (work) await prompt.whileBusy(prompt.isInteractive ? () => interruptible(work) : work);
      else this.pending = text;
    } catch (error) {
      if (!prompt.isInteractive) throw error;
      prompt.discard();
      if (isBreak(error)) await print("Interrupted.\n");
      else report(error, this.withStack);
    }
    return true;
  }

  /** Undefined if the entry needs more lines. */
  private async workFor(text: string, line: string | undefined): Promise<Work | undefined> {
    if (/^\s*(--.*\s*)?$/.test(text) && !/^\s*--[\w$]+;?\s*$/.test(text)) return () => Promise.resolve();
    if (text.trim() === ".help") return () => print(HELP);
    if (this.isSql(text)) {
      const isEnded = line === undefined || endsStatement(text) || (line === "" && this.prompt.isInteractive);
      return isEnded ? () => this.runSql(text) : undefined;
    }
    if (await this.prompt.continues()) return undefined;
    const parsed = await parseEntry(/^\s*\.[A-Za-z_$]/.test(text) ? `_${text.trimStart()}` : text);
    if (!parsed && line === undefined) throw new SyntaxError("The input ends in the middle of a statement.");
    return parsed && (async () => display(await this.scope.run(entryOf(parsed, (name) => this.scope.has(name)))));
  }

  private async runSql(script: string): Promise<void> {
    for (const statement of checkedStatements(script)) {
      const frame = sqlOverFiles(this.spark, statement.text);
      await printResult(frame, statement, SQL_ROWS, CELL_WIDTH);
      if (statement.isQuery) this.scope.remember(frame);
    }
  }

  /** A verb of SQL may also be a variable. It is that, unless a word, a string or a star comes next. */
  private isSql(text: string): boolean {
    const [, word = "", rest] = /^[\s(]*([\w$]+)([^]*)$/.exec(text) ?? [];
    if (!SQL_VERBS.has(word.toUpperCase())) return false;
    return this.scope.has(word)
      ? /^\s+(?!in\b|instanceof\b|as\b)([\w'"`]|\* from\b)/i.test(rest)
      : !/^\s*[=.]/.test(rest);
  }
}

export async function shellCommand(args: readonly string[], exported: object, version: string): Promise<void> {
  const { values, positionals } = parse(args, {});
  if (positionals.length > 0) throw new UsageError("The shell takes no arguments.");
  const spark = openSession(settingsOf(values));
  Object.defineProperty(spark, "sql", {
    value: (text: string, parameters?: SqlArguments) => sqlOverFiles(spark, text, parameters),
  });
  const scope = new Scope({ ...exported, spark, sc: spark.sparkContext, require: createRequire(resolve("shell")) });
  await new Shell(spark, scope, values.stack === true).run(`flintset ${version}. Type TypeScript or SQL, or .help.\n`);
  await spark.stop();
  // Timers and servers that were started in the shell must not keep it open.
  process.exit();
}
