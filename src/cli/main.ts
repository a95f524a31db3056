import { readFileSync } from "node:fs";
import { COMMON_OPTIONS, firstPositional, UsageError } from "./arguments.js";
import { HELP } from "./help.js";
import { runCommand } from "./run.js";
import { schemaCommand } from "./schema.js";
import { isInterruption } from "./session.js";
import { shellCommand } from "./shell/shell.js";
import { sqlCommand } from "./sql.js";
import { EXIT, print, report, watchOutput } from "./terminal.js";

type Name = keyof typeof HELP;

const isName = (word: string): word is Name => Object.hasOwn(HELP, word);

function version(): string {
  const manifest = readFileSync(new URL("../package.json", import.meta.url), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}

/** The arguments that are flintset's, and not those of a program that it runs. */
function ownArguments(name: string, args: readonly string[]): readonly string[] {
  const end = name === "run" ? firstPositional(args) : args.indexOf("--");
  return end < 0 ? args : args.slice(0, end);
}

/** @param exported The package's exports, which the shell puts in scope. */
export async function main(argv: readonly string[], exported: object): Promise<void> {
  const at = firstPositional(argv);
  const [name = "shell", args] = [argv.at(at), argv.toSpliced(at, 1)];
  const own = ownArguments(name, args);
  const has = (flag: "help" | "version"): boolean =>
    own.includes(`--${flag}`) || own.includes(`-${COMMON_OPTIONS[flag].short}`);
  const withStack = own.includes("--stack");

  function fail(error: unknown): never {
    if (isInterruption(error)) process.exit(EXIT.interrupted);
    report(error, withStack);
    if (!(error instanceof UsageError)) process.exit(EXIT.failure);
    process.stderr.write(`Try "flintset ${isName(name) && name !== "shell" ? `${name} ` : ""}--help".\n`);
    process.exit(EXIT.usage);
  }

  // A program is stopped as SIGPIPE would stop it. The other commands only stop printing.
  watchOutput(name === "run" ? () => process.exit(EXIT.closedPipe) : undefined);
  // A program, or the shell, may have a handler of its own.
  process.on("uncaughtException", (error) => process.listenerCount("uncaughtException") === 1 && fail(error));
  try {
    if (has("version")) await print(`${version()}\n`);
    else if (has("help") || name === "help") await print(`${HELP[[name, ...args].find(isName) ?? "shell"]}\n`);
    else if (name === "shell") await shellCommand(args, exported, version());
    else if (name === "sql") await sqlCommand(args);
    else if (name === "run") await runCommand(args);
    else if (name === "schema") await schemaCommand(args);
    else throw new UsageError(`There is no command "${name}". The commands are sql, run and schema.`);
  } catch (error) {
    fail(error);
  }
}
