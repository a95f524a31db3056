import { parseArgs, type ParseArgsConfig } from "node:util";
import { messageOf } from "../types/errors.js";

/** A command line that makes no sense. It ends the process with code 2. */
export class UsageError extends Error {}

export type OptionTable = NonNullable<ParseArgsConfig["options"]>;

export const COMMON_OPTIONS = {
  master: { type: "string" },
  remote: { type: "string" },
  conf: { type: "string", short: "c", multiple: true },
  stack: { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const satisfies OptionTable;

type Parsed<T extends OptionTable> = ReturnType<
  typeof parseArgs<{ options: typeof COMMON_OPTIONS & T; allowPositionals: true }>
>;

export function parse<const T extends OptionTable>(args: readonly string[], own: T): Parsed<T> {
  try {
    return parseArgs({ args: [...args], options: { ...COMMON_OPTIONS, ...own }, allowPositionals: true });
  } catch (error) {
    // Node.js goes on to give advice that is meant for other programs.
    throw new UsageError(messageOf(error).replace(/\. To specify a positional[^]*/, "."));
  }
}

/** Where the first argument is that is neither a common option nor its value, or else the end. */
export function firstPositional(args: readonly string[]): number {
  const { tokens } = parseArgs({ args: [...args], options: COMMON_OPTIONS, strict: false, tokens: true });
  return tokens.find(({ kind }) => kind === "positional")?.index ?? args.length;
}

/** The values of a repeated `--option key=value`. A faulty one is not printed, since it may be a secret. */
export function pairsOf(option: string, values: readonly string[] = []): [string, string][] {
  return values.map((pair) => {
    const at = pair.indexOf("=");
    if (at < 1) throw new UsageError(`--${option} takes key=value.`);
    return [pair.slice(0, at), pair.slice(at + 1)];
  });
}

export function oneOf<const T extends string>(option: string, value: string, choices: readonly T[]): T {
  const choice = choices.find((known) => known === value.toLowerCase());
  if (choice === undefined) throw new UsageError(`--${option} takes one of ${choices.join(", ")}, not "${value}".`);
  return choice;
}

export function settingsOf({ master, remote, conf }: Parsed<Record<never, never>>["values"]): [string, string][] {
  if (master !== undefined && remote !== undefined) throw new UsageError("Give --master or --remote, not both.");
  const settings = new Map(pairsOf("conf", conf));
  if (master !== undefined) settings.set("spark.master", master);
  if (remote !== undefined) settings.set("spark.remote", remote);
  return [...settings];
}
