// Runs one compiled example in an empty folder, and compares what it prints with what it says that it prints.
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { format, stripVTControlCharacters } from "node:util";
import { SparkSession } from "flintset";

const TIMEOUT_MS = 120_000;

const squeeze = (text) => stripVTControlCharacters(text).replace(/[\s,]/g, "").replace(/['`]/g, '"');
const patternOf = (claim) =>
  squeeze(claim)
    .replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")
    .replaceAll("…", ".*");

/** Whether `printed` is what `claim` says, apart from spaces, commas and the kind of quotes. `…` stands for anything. */
export const saysTheSame = (claim, printed) => new RegExp(`^${patternOf(claim)}$`).test(squeeze(printed));

/** Settles as the module does, or with the first failure that it leaves unhandled. */
async function importModule(path) {
  let fail;
  const failure = new Promise((_, reject) => (fail = reject));
  const timer = setTimeout(fail, TIMEOUT_MS, new Error("The example did not end."));
  process.on("uncaughtException", fail);
  try {
    await Promise.race([import(pathToFileURL(path).href).then(() => setImmediate()), failure]);
  } finally {
    process.off("uncaughtException", fail);
    clearTimeout(timer);
    await SparkSession.builder().getOrCreate().stop();
  }
}

async function inEmptyFolder(work) {
  const home = process.cwd();
  const folder = mkdtempSync(join(tmpdir(), "flintset-example-"));
  cpSync("examples/data", join(folder, "examples/data"), { recursive: true });
  process.chdir(folder);
  try {
    return await work();
  } finally {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  }
}

async function capturingOutput(work) {
  const printed = { all: "", byLine: new Map() };
  const { write } = process.stdout;
  process.stdout.write = (chunk, ...rest) => {
    printed.all += chunk;
    rest.find((argument) => typeof argument === "function")?.();
    return true;
  };
  globalThis.logAtLine =
    (line) =>
    (...values) => {
      printed.byLine.set(line, `${printed.byLine.get(line) ?? ""}${format(...values)}\n`);
      console.log(...values);
    };
  try {
    await work();
    return printed;
  } finally {
    process.stdout.write = write;
  }
}

/** Gives the example's faults, each with a `line` and a `message`. */
export async function runExample({ module, line, claims, output }) {
  try {
    const { all, byLine } = await inEmptyFolder(() => capturingOutput(() => importModule(module)));
    return [
      ...claims.map((claim) => ({ ...claim, printed: byLine.get(claim.line) ?? "" })),
      { line, text: ["", ...output, ""].join("…"), printed: all },
    ]
      .filter(({ text, printed }) => !saysTheSame(text, printed))
      .map(({ line, text, printed }) => ({ line, message: `It says\n${text}\nbut prints\n${printed}` }));
  } catch (error) {
    return [{ line, message: String(error) }];
  }
}
