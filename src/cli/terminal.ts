// Standard output and standard error, with the usual manners.
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { printable } from "../dataset/table-text.js";
import { SparkError } from "../types/errors.js";

export const EXIT = { failure: 1, usage: 2, interrupted: 130, closedPipe: 141 } as const;

/** Follows NO_COLOR, FORCE_COLOR and TERM. An empty NO_COLOR counts as none. */
export function hasColors(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, ...env } = process.env;
  return !NO_COLOR && stream.isTTY === true && stream.hasColors(env);
}

/** Lines that cannot act on a terminal. */
export const printableLines = (text: string): string => text.replace(/[^\n\t]+/g, printable);

let isClosed = false;

/** Whether the reader of standard output has left, as `head` does. */
export const isOutputClosed = (): boolean => isClosed;

/** A closed pipe is no error. Any other failure to print, such as a full disk, is. */
export function watchOutput(whenClosed: () => void = () => {}): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    isClosed = true;
    if (error.code === "EPIPE") return whenClosed();
    report(error, false);
    process.exit(EXIT.failure);
  });
}

/** Resolves when the text has been taken, so that a slow reader slows the query down. */
export function print(text: string | Uint8Array): Promise<void> {
  return new Promise((resolve) => {
    if (isClosed) return resolve();
    process.stdout.write(text, (error) => {
      if (error) isClosed = true;
      resolve();
    });
  });
}

const OWN_FOLDER = new URL(import.meta.url.includes("/chunks/") ? ".." : ".", import.meta.url).href;

/** The innermost line of the user's own files in the error's stack, or in its cause's. */
function userLine(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const frames = [...(error.stack ?? "").matchAll(/^(?: +at .*?)?(file:\/\/\S+?):(\d+)(?::\d+\)?)?$/gm)];
  const own = frames.find(([, url]) => !url.startsWith(OWN_FOLDER) && !url.includes("/node_modules/"));
  const place = own && `${relative(".", fileURLToPath(own[1]))}:${own[2]}`;
  return (error instanceof SparkError ? userLine(error.cause) : undefined) ?? place;
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return typeof error === "string" ? error : inspect(error);
  const line = userLine(error);
  const name = error instanceof SparkError || error.name === "Error" ? "" : `${error.name}: `;
  return `${name}${error.message}${line ? `\n    at ${line}` : ""}`;
}

export function report(error: unknown, withStack: boolean): void {
  const label = hasColors(process.stderr) ? "\x1b[31merror:\x1b[39m" : "error:";
  process.stderr.write(`${label} ${printableLines(withStack ? inspect(error) : describe(error))}\n`);
}
