import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { afterAll, expect, onTestFailed, onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "dist/bin.js");

/** A new folder with the given files, which is removed after the tests. */
export function scratchFolder(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "flintset-cli-")));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const UNSET = { NO_COLOR: undefined, FORCE_COLOR: undefined, SPARK_REMOTE: undefined, CI: undefined };

export function start(args, { cwd, env = {}, node = [] }) {
  const child = spawn(process.execPath, [...node, BIN, ...args], { cwd, env: { ...process.env, ...UNSET, ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

/** Runs the command to its end. */
export async function flintset(args, { input = "", ...options }) {
  const child = start(args, options);
  child.stdin.on("error", () => {}).end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { code, stdout, stderr };
}

/** The command with pipes that claim to be one terminal. */
export class Terminal {
  output = "";
  #seen = 0;
  #wake = () => {};

  constructor(args, { cwd, env = {} }) {
    const node = ["--import", new URL("as-terminal.js", import.meta.url).href];
    this.child = start(args, { cwd, node, env: { TERM: "xterm", FLINTSET_HISTORY: join(cwd, "history"), ...env } });
    onTestFailed(() => console.error(`The terminal ended with ${JSON.stringify(this.output.slice(-1000))}`));
    this.closed = once(this.child, "close").then(([code]) => code);
    for (const stream of [this.child.stdout, this.child.stderr])
      stream.setEncoding("utf8").on("data", (chunk) => ((this.output += chunk), this.#wake()));
  }

  /** Waits for output that comes after whatever was last waited for, and gives all up to its end. */
  async sees(pattern) {
    for (;;) {
      const fresh = this.output.slice(this.#seen);
      const match = pattern.exec(fresh);
      if (match) {
        this.#seen += match.index + match[0].length;
        return fresh.slice(0, match.index + match[0].length);
      }
      const hasEnded = await Promise.race([
        new Promise((resolve) => (this.#wake = resolve)),
        this.closed.then(() => true),
      ]);
      if (hasEnded) throw new Error(`${pattern} never came in ${JSON.stringify(fresh)}`);
    }
  }

  press(keys) {
    this.child.stdin.write(keys);
  }

  /** Types a line at the next prompt, and waits for what it should print. */
  async enter(line, expected = undefined) {
    await this.sees(/> /);
    this.press(`${line}\r`);
    await this.sees(/\n/);
    return expected && this.sees(expected);
  }
}

/** The cells of a table that `show` printed, without its heading. */
export const cellsOf = (table) =>
  table
    .split("\n")
    .filter((line) => line.startsWith("|"))
    .slice(1)
    .map((line) =>
      line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );

/** Runs a program of examples/, and gives what it printed. */
export async function runExample(name, { options = [], args = [], env = {} } = {}) {
  const { code, stdout, stderr } = await flintset(["run", ...options, `examples/${name}`, ...args], { cwd: ROOT, env });
  expect({ code, stderr }, stdout).toEqual({ code: 0, stderr: "" });
  return stdout;
}
