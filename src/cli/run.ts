import { realpathSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { submitSettings } from "../dataset/submitted.js";
import { firstPositional, parse, settingsOf, UsageError } from "./arguments.js";
import { enableTypeScript } from "./typescript/register.js";

/** The program runs in this process, and owns its signals and its exit code. */
export async function runCommand(args: readonly string[]): Promise<void> {
  const at = firstPositional(args);
  submitSettings(settingsOf(parse(args.slice(0, at), {}).values));
  const [file, ...rest] = args.slice(at);
  if (file === undefined) throw new UsageError("Name the program to run.");
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new Error(`There is no file ${file}.`);
  const path = realpathSync(file);
  process.argv = [process.argv[0], path, ...rest];
  enableTypeScript();
  await import(pathToFileURL(path).href);
}
